//! The ordered map that keeps its allocator and context. Each call forwards to the unmanaged map.

const compat = @import("../compat.zig");
const context = @import("../context.zig");
const Allocator = @import("std").mem.Allocator;
const Oom = Allocator.Error;

/// `Custom` with an allocator and a context of its own.
pub fn Managed(comptime K: type, comptime V: type, comptime Context: type, comptime store_hash: bool) type {
    return struct {
        /// The entries and their index.
        unmanaged: Unmanaged,
        /// Where all of the map's memory comes from.
        allocator: Allocator,
        /// Hashes and compares the keys.
        ctx: Context,

        const Self = @This();
        const memory = @import("memory.zig").Memory(Unmanaged, K, V, Context);

        /// The same map without an allocator or a context.
        pub const Unmanaged = @import("unmanaged.zig").Custom(K, V, Context, store_hash);
        /// One row of `entries`.
        pub const Data = Unmanaged.Data;
        /// The type of `entries`, which keeps an array for each field of `Data`.
        pub const DataList = Unmanaged.DataList;
        /// Pointers to a key and its value in the map.
        pub const Entry = Unmanaged.Entry;
        /// An entry and its place in the order. Unless `found_existing`, the caller must set its value.
        pub const GetOrPutResult = Unmanaged.GetOrPutResult;
        /// What an entry keeps of its hash: `u32` if the map stores hashes, and otherwise `void`.
        pub const Hash = Unmanaged.Hash;
        /// The result of `iterator`.
        pub const Iterator = Unmanaged.Iterator;
        /// A key and its value, copied out of the map.
        pub const KV = Unmanaged.KV;

        /// An empty map, which owns no memory yet. The context must have no state.
        pub fn init(allocator: Allocator) Self {
            return initContext(allocator, context.inferred(Context, Context, "initContext"));
        }

        /// An empty map that hashes and compares with `ctx`. It owns no memory yet.
        pub fn initContext(allocator: Allocator, ctx: Context) Self {
            return Unmanaged.empty.promoteContext(allocator, ctx);
        }

        /// Frees the map's own memory, but nothing that its keys or values point to.
        pub fn deinit(self: *Self) void {
            self.clearAndFree();
            self.* = undefined;
        }

        /// Hands over the contents and leaves this map empty.
        pub fn move(self: *Self) Self {
            return self.unmanaged.move().promoteContext(self.allocator, self.ctx);
        }

        /// std's managed map, or its unmanaged one where that is all it has.
        pub const Std = if (compat.array_hash_map_is_managed) Unmanaged.Std.Managed else Unmanaged.Std;

        /// Beyond std: takes over the entries of std's map without copying them, and leaves it empty. It takes an
        /// allocator first if std's map keeps none. After an error that map is unchanged.
        pub const fromStd = if (compat.array_hash_map_is_managed) fromStdManaged else fromStdUnmanaged;

        fn fromStdManaged(source: *Std) Oom!Self {
            const ctx: Context = if (comptime context.isImplied(K, Context)) .{} else source.ctx;
            const map = try Unmanaged.fromStdContext(source.allocator, &source.unmanaged, ctx);
            return map.promoteContext(source.allocator, ctx);
        }

        fn fromStdUnmanaged(allocator: Allocator, source: *Std) Oom!Self {
            return (try Unmanaged.fromStd(allocator, source)).promote(allocator);
        }

        /// Beyond std: hands the entries to a new map of std's without copying them, and is left empty. After an
        /// error it is unchanged.
        pub fn intoStd(self: *Self) Oom!Std {
            const map = try self.unmanaged.intoStdContext(self.allocator, self.ctx);
            if (!compat.array_hash_map_is_managed) return map;
            return map.promoteContext(self.allocator, context.ofStd(K, self.ctx));
        }

        /// A copy with memory of its own, from the same allocator. What the keys and values point to is shared.
        pub fn clone(self: Self) Oom!Self {
            return self.cloneWithAllocator(self.allocator);
        }

        /// As `clone`, with memory from another allocator.
        pub fn cloneWithAllocator(self: Self, allocator: Allocator) Oom!Self {
            return (try self.unmanaged.cloneContext(allocator, self.ctx)).promoteContext(allocator, self.ctx);
        }

        /// As `clone`, for a map that hashes and compares with `ctx`.
        pub fn cloneWithContext(self: Self, ctx: anytype) Oom!Managed(K, V, @TypeOf(ctx), store_hash) {
            return self.cloneWithAllocatorAndContext(self.allocator, ctx);
        }

        /// As `clone`, with another allocator and another context.
        pub fn cloneWithAllocatorAndContext(
            self: Self,
            allocator: Allocator,
            ctx: anytype,
        ) Oom!Managed(K, V, @TypeOf(ctx), store_hash) {
            if (@TypeOf(ctx) != Context) {
                var copy: Managed(K, V, @TypeOf(ctx), store_hash) = .initContext(allocator, ctx);
                try copy.putBatch(self.keys(), self.values());
                return copy;
            }
            var copy = try self.unmanaged.cloneContext(allocator, ctx);
            memory.changeContext(&copy, self.ctx, ctx);
            return copy.promoteContext(allocator, ctx);
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            return self.unmanaged.lockPointers();
        }

        /// Undoes one `lockPointers`.
        pub fn unlockPointers(self: *Self) void {
            return self.unmanaged.unlockPointers();
        }

        /// Removes every entry, and keeps the memory.
        pub fn clearRetainingCapacity(self: *Self) void {
            return self.unmanaged.clearRetainingCapacity();
        }

        /// Removes every entry, and frees the memory. The map stays usable.
        pub fn clearAndFree(self: *Self) void {
            return self.unmanaged.clearAndFree(self.allocator);
        }

        /// The number of entries.
        pub fn count(self: Self) usize {
            return self.unmanaged.count();
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) usize {
            return self.unmanaged.capacity();
        }

        /// Goes through the entries in order. An insert or a removal invalidates it.
        pub fn iterator(self: *const Self) Iterator {
            return self.unmanaged.iterator();
        }

        /// Makes room for this many entries in all, so that the `AssumeCapacity` calls can add them.
        pub fn ensureTotalCapacity(self: *Self, total: usize) Oom!void {
            return self.unmanaged.ensureTotalCapacityContext(self.allocator, total, self.ctx);
        }

        /// Makes room for this many more entries, so that the `AssumeCapacity` calls can add them.
        pub fn ensureUnusedCapacity(self: *Self, additional: usize) Oom!void {
            return self.unmanaged.ensureUnusedCapacityContext(self.allocator, additional, self.ctx);
        }

        /// Finds the key, or appends it with an undefined value for the caller to set. If the key is present it
        /// cannot fail, and nothing moves.
        pub fn getOrPut(self: *Self, key: K) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContext(self.allocator, key, self.ctx);
        }

        /// Finds a key of another type, or appends an entry whose key and value the caller must set. `ctx` hashes
        /// that key and compares it with stored ones.
        pub fn getOrPutAdapted(self: *Self, key: anytype, ctx: anytype) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContextAdapted(self.allocator, key, ctx, self.ctx);
        }

        /// Finds the key, or appends it with an undefined value, within the reserved capacity. Going beyond that
        /// stops the program in every build mode.
        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityContext(key, self.ctx);
        }

        /// Finds a key of another type, or appends an entry whose key and value the caller must set. It needs
        /// reserved capacity. `ctx` hashes that key and compares it with stored ones.
        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityAdapted(key, ctx);
        }

        /// Finds the key, or appends it with this value.
        pub fn getOrPutValue(self: *Self, key: K, value: V) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutValueContext(self.allocator, key, value, self.ctx);
        }

        /// Sets the value of a key. A new key goes last; one that is present keeps its place and its stored key.
        pub fn put(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putContext(self.allocator, key, value, self.ctx);
        }

        /// Appends a key that must be absent, with its value.
        pub fn putNoClobber(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putNoClobberContext(self.allocator, key, value, self.ctx);
        }

        /// Sets the value of a key, within the reserved capacity. It never allocates.
        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityContext(key, value, self.ctx);
        }

        /// Appends a key that must be absent, with its value, within the reserved capacity.
        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityNoClobberContext(key, value, self.ctx);
        }

        /// Sets the value of a key, and returns the pair that was there, if any.
        pub fn fetchPut(self: *Self, key: K, value: V) Oom!?KV {
            return self.unmanaged.fetchPutContext(self.allocator, key, value, self.ctx);
        }

        /// Sets the value of a key within the reserved capacity, and returns the pair that was there, if any.
        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.unmanaged.fetchPutAssumeCapacityContext(key, value, self.ctx);
        }

        /// Pointers to the stored key and its value, or null if the key is absent.
        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.unmanaged.getEntryAdapted(key, self.ctx);
        }

        /// Pointers to the stored key and its value, or null if the key is absent. The key may be of any type that
        /// `ctx` hashes and compares with stored keys.
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            return self.unmanaged.getEntryAdapted(key, ctx);
        }

        /// A copy of the key's value, or null if the key is absent.
        pub fn get(self: Self, key: K) ?V {
            return self.unmanaged.getAdapted(key, self.ctx);
        }

        /// A copy of the key's value, or null if the key is absent. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            return self.unmanaged.getAdapted(key, ctx);
        }

        /// A pointer to the key's value, or null if the key is absent. Growth, removal and sorting invalidate it.
        pub fn getPtr(self: Self, key: K) ?*V {
            return self.unmanaged.getPtrAdapted(key, self.ctx);
        }

        /// A pointer to the key's value, or null if the key is absent. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            return self.unmanaged.getPtrAdapted(key, ctx);
        }

        /// A copy of the stored key that equals this one, or null.
        pub fn getKey(self: Self, key: K) ?K {
            return self.unmanaged.getKeyAdapted(key, self.ctx);
        }

        /// A copy of the stored key that equals this one, or null. The key may be of any type that `ctx` hashes and
        /// compares with stored keys.
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            return self.unmanaged.getKeyAdapted(key, ctx);
        }

        /// A pointer to the stored key that equals this one, or null. After changing its hash, call `reIndex`.
        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, self.ctx);
        }

        /// A pointer to the stored key that equals this one, or null. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, ctx);
        }

        /// Whether the key is present.
        pub fn contains(self: Self, key: K) bool {
            return self.unmanaged.containsAdapted(key, self.ctx);
        }

        /// Whether the key is present. The key may be of any type that `ctx` hashes and compares with stored keys.
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.containsAdapted(key, ctx);
        }

        /// The key's place in `keys` and `values`, or null if it is absent.
        pub fn getIndex(self: Self, key: K) ?usize {
            return self.unmanaged.getIndexAdapted(key, self.ctx);
        }

        /// The key's place in `keys` and `values`, or null if it is absent. The key may be of any type that `ctx`
        /// hashes and compares with stored keys.
        pub fn getIndexAdapted(self: Self, key: anytype, ctx: anytype) ?usize {
            return self.unmanaged.getIndexAdapted(key, ctx);
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.unmanaged.getBatchContext(key_list, results, self.ctx);
        }

        /// The keys in order, in the map's own array. After changing what one hashes to, call `reIndex`.
        pub fn keys(self: Self) []K {
            return self.unmanaged.keys();
        }

        /// The values in the order of their keys, in the map's own array.
        pub fn values(self: Self) []V {
            return self.unmanaged.values();
        }

        /// Beyond std: `getIndex` for each key, but quicker on a large map. The slices have one length.
        pub fn getIndexBatch(self: Self, key_list: []const K, results: []?usize) void {
            return self.unmanaged.getIndexBatchContext(key_list, results, self.ctx);
        }

        /// Beyond std: `put` for each pair in turn, but quicker on a large map. It first makes room for them all,
        /// so it puts all or none. The slices have one length, and must not be the map's own.
        pub fn putBatch(self: *Self, key_list: []const K, value_list: []const V) Oom!void {
            return self.unmanaged.putBatchContext(self.allocator, key_list, value_list, self.ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. Returns whether it was there.
        pub fn swapRemove(self: *Self, key: K) bool {
            return self.unmanaged.swapRemoveContext(key, self.ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `ctx` hashes and compares with stored keys.
        pub fn swapRemoveAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.swapRemoveContextAdapted(key, ctx, self.ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. Returns whether it was there.
        pub fn orderedRemove(self: *Self, key: K) bool {
            return self.unmanaged.orderedRemoveContext(key, self.ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `ctx`
        /// hashes and compares with stored keys.
        pub fn orderedRemoveAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.orderedRemoveContextAdapted(key, ctx, self.ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. Returns the pair, if any.
        pub fn fetchSwapRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchSwapRemoveContext(key, self.ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `ctx` hashes and compares with stored keys.
        pub fn fetchSwapRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchSwapRemoveContextAdapted(key, ctx, self.ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. Returns the pair, if any.
        pub fn fetchOrderedRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchOrderedRemoveContext(key, self.ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `ctx`
        /// hashes and compares with stored keys.
        pub fn fetchOrderedRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchOrderedRemoveContextAdapted(key, ctx, self.ctx);
        }

        /// Removes the entry at `index` in constant time, moving the last entry into its place.
        pub fn swapRemoveAt(self: *Self, index: usize) void {
            return self.unmanaged.swapRemoveAtContext(index, self.ctx);
        }

        /// Removes the entry at `index` in linear time, keeping the order of the rest.
        pub fn orderedRemoveAt(self: *Self, index: usize) void {
            return self.unmanaged.orderedRemoveAtContext(index, self.ctx);
        }

        /// Removes and returns the last entry, or null if the map is empty.
        pub fn pop(self: *Self) ?KV {
            return self.unmanaged.popContext(self.ctx);
        }

        /// Makes the map whole again after its entries or their keys were changed directly.
        pub fn reIndex(self: *Self) Oom!void {
            return self.unmanaged.reIndexContext(self.allocator, self.ctx);
        }

        /// Sorts the entries, keeping the order of ties. `sort_ctx.lessThan(a_index, b_index)` compares two.
        pub fn sort(self: *Self, sort_ctx: anytype) void {
            return self.unmanaged.sortContext(sort_ctx, self.ctx);
        }

        /// Keeps only the first `new_len` entries, and all of the memory.
        pub fn shrinkRetainingCapacity(self: *Self, new_len: usize) void {
            return self.unmanaged.shrinkRetainingCapacityContext(new_len, self.ctx);
        }

        /// Keeps only the first `new_len` entries, and only the memory that they need.
        pub fn shrinkAndFree(self: *Self, new_len: usize) void {
            return self.unmanaged.shrinkAndFreeContext(self.allocator, new_len, self.ctx);
        }
    };
}
