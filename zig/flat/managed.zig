//! The flat map that keeps its allocator and context. Each call forwards to the unmanaged map.

const compat = @import("../compat.zig");
const context = @import("../context.zig");
const inferred = context.inferred;
const Allocator = @import("std").mem.Allocator;
const Oom = Allocator.Error;

/// `HashMapUnmanaged` with an allocator and a context of its own.
pub fn HashMap(comptime K: type, comptime V: type, comptime Context: type, comptime max_load_percentage: u64) type {
    return struct {
        /// The map itself, without the allocator and the context.
        unmanaged: Unmanaged,
        /// What every call allocates from.
        allocator: Allocator,
        /// What hashes and compares the keys.
        ctx: Context,

        const Self = @This();

        /// The same map, given its allocator at each call.
        pub const Unmanaged = @import("unmanaged.zig").HashMapUnmanaged(K, V, Context, max_load_percentage);
        /// Pointers to an entry. They hold until the map grows or the entry is removed.
        pub const Entry = Unmanaged.Entry;
        /// Pointers to an entry, and whether it was there before. If not, its value is still undefined.
        pub const GetOrPutResult = Unmanaged.GetOrPutResult;
        /// What the context's `hash` returns.
        pub const Hash = Unmanaged.Hash;
        /// Yields each `Entry`, in no particular order.
        pub const Iterator = Unmanaged.Iterator;
        /// A copy of an entry.
        pub const KV = Unmanaged.KV;
        /// Yields a pointer to each key.
        pub const KeyIterator = Unmanaged.KeyIterator;
        /// A number of entries.
        pub const Size = Unmanaged.Size;
        /// Yields a pointer to each value.
        pub const ValueIterator = Unmanaged.ValueIterator;

        /// An empty map, which allocates nothing yet. The context must have no state.
        pub fn init(allocator: Allocator) Self {
            return initContext(allocator, inferred(Context, Context, "initContext"));
        }

        /// An empty map with this context, which allocates nothing yet.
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

        /// The std map that this one stands in for.
        pub const Std = Unmanaged.Std.Managed;

        /// Beyond std: moves the entries out of std's map, and leaves it empty. After an error it is unchanged.
        pub fn fromStd(source: *Std) Oom!Self {
            const ctx: Context = if (@TypeOf(source.ctx) == Context) source.ctx else .{};
            const unmanaged = try Unmanaged.fromStdContext(source.allocator, &source.unmanaged, ctx);
            return unmanaged.promoteContext(source.allocator, ctx);
        }

        /// Beyond std: the reverse of `fromStd`.
        pub fn intoStd(self: *Self) Oom!Std {
            const unmanaged = try self.unmanaged.intoStdContext(self.allocator, self.ctx);
            return unmanaged.promoteContext(self.allocator, context.ofStd(K, self.ctx));
        }

        /// A shallow copy, on the same allocator.
        pub fn clone(self: Self) Oom!Self {
            return self.cloneWithAllocator(self.allocator);
        }

        /// A shallow copy, on another allocator.
        pub fn cloneWithAllocator(self: Self, allocator: Allocator) Oom!Self {
            return self.cloneWithAllocatorAndContext(allocator, self.ctx);
        }

        /// A shallow copy whose keys are hashed by another context.
        pub fn cloneWithContext(self: Self, ctx: anytype) Oom!HashMap(K, V, @TypeOf(ctx), max_load_percentage) {
            return self.cloneWithAllocatorAndContext(self.allocator, ctx);
        }

        /// A shallow copy with another allocator and another context.
        pub fn cloneWithAllocatorAndContext(
            self: Self,
            allocator: Allocator,
            ctx: anytype,
        ) Oom!HashMap(K, V, @TypeOf(ctx), max_load_percentage) {
            return (try self.unmanaged.cloneContext(allocator, ctx)).promoteContext(allocator, ctx);
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            return self.unmanaged.lockPointers();
        }

        /// Ends what `lockPointers` began.
        pub fn unlockPointers(self: *Self) void {
            return self.unmanaged.unlockPointers();
        }

        /// Removes every entry and keeps the memory.
        pub fn clearRetainingCapacity(self: *Self) void {
            return self.unmanaged.clearRetainingCapacity();
        }

        /// Removes every entry and frees the memory. The map stays usable.
        pub fn clearAndFree(self: *Self) void {
            return self.unmanaged.clearAndFree(self.allocator);
        }

        /// How many entries there are.
        pub fn count(self: Self) Size {
            return self.unmanaged.count();
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) Size {
            return self.unmanaged.capacity();
        }

        /// Iterates over the entries. Any may be removed on the way, but an insert that grows the map ends its use.
        pub fn iterator(self: *const Self) Iterator {
            return self.unmanaged.iterator();
        }

        /// Makes room for so many entries in all.
        pub fn ensureTotalCapacity(self: *Self, total: Size) Oom!void {
            return self.unmanaged.ensureTotalCapacityContext(self.allocator, total, self.ctx);
        }

        /// Makes room for so many more entries.
        pub fn ensureUnusedCapacity(self: *Self, additional: Size) Oom!void {
            return self.unmanaged.ensureUnusedCapacityContext(self.allocator, additional, self.ctx);
        }

        /// Finds the key, or adds it with a value left for the caller to set. Nothing moves if it is present.
        pub fn getOrPut(self: *Self, key: K) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContext(self.allocator, key, self.ctx);
        }

        /// As `getOrPut`, by a key of any type and a context for it. The caller sets a new entry's key.
        pub fn getOrPutAdapted(self: *Self, key: anytype, ctx: anytype) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContextAdapted(self.allocator, key, ctx, self.ctx);
        }

        /// As `getOrPut`, within the reserved capacity. Going beyond it panics in every build mode.
        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityContext(key, self.ctx);
        }

        /// As `getOrPutAdapted`, within the reserved capacity.
        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityAdapted(key, ctx);
        }

        /// Finds the key, or adds it with this value.
        pub fn getOrPutValue(self: *Self, key: K, value: V) Oom!Entry {
            return self.unmanaged.getOrPutValueContext(self.allocator, key, value, self.ctx);
        }

        /// Sets the value of a key. A key that is already there is kept.
        pub fn put(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putContext(self.allocator, key, value, self.ctx);
        }

        /// As `put`, for a key that must be absent.
        pub fn putNoClobber(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putNoClobberContext(self.allocator, key, value, self.ctx);
        }

        /// As `put`, within the reserved capacity. Going beyond it panics in every build mode.
        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityContext(key, value, self.ctx);
        }

        /// As `putAssumeCapacity`, for a key that must be absent.
        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityNoClobberContext(key, value, self.ctx);
        }

        /// As `put`, returning the pair that was there.
        pub fn fetchPut(self: *Self, key: K, value: V) Oom!?KV {
            return self.unmanaged.fetchPutContext(self.allocator, key, value, self.ctx);
        }

        /// As `fetchPut`, within the reserved capacity.
        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.unmanaged.fetchPutAssumeCapacityContext(key, value, self.ctx);
        }

        /// Pointers to the key and its value, or null if it is absent.
        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.unmanaged.getEntryAdapted(key, self.ctx);
        }

        /// As `getEntry`, by a key of any type and a context that hashes and compares it.
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            return self.unmanaged.getEntryAdapted(key, ctx);
        }

        /// A copy of the key's value, or null if it is absent.
        pub fn get(self: Self, key: K) ?V {
            return self.unmanaged.getAdapted(key, self.ctx);
        }

        /// As `get`, by a key of any type and a context that hashes and compares it.
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            return self.unmanaged.getAdapted(key, ctx);
        }

        /// A pointer to the key's value, or null if it is absent. It holds until the map grows.
        pub fn getPtr(self: Self, key: K) ?*V {
            return self.unmanaged.getPtrAdapted(key, self.ctx);
        }

        /// As `getPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            return self.unmanaged.getPtrAdapted(key, ctx);
        }

        /// The map's own key that equals this one.
        pub fn getKey(self: Self, key: K) ?K {
            return self.unmanaged.getKeyAdapted(key, self.ctx);
        }

        /// As `getKey`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            return self.unmanaged.getKeyAdapted(key, ctx);
        }

        /// A pointer to the map's own key that equals this one.
        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, self.ctx);
        }

        /// As `getKeyPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, ctx);
        }

        /// Whether the map has this key.
        pub fn contains(self: Self, key: K) bool {
            return self.unmanaged.containsAdapted(key, self.ctx);
        }

        /// As `contains`, by a key of any type and a context that hashes and compares it.
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.containsAdapted(key, ctx);
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.unmanaged.getBatchContext(key_list, results, self.ctx);
        }

        /// As `iterator`, for the keys alone.
        pub fn keyIterator(self: Self) KeyIterator {
            return self.unmanaged.keyIterator();
        }

        /// As `iterator`, for the values alone.
        pub fn valueIterator(self: Self) ValueIterator {
            return self.unmanaged.valueIterator();
        }

        /// Removes the key, and returns whether it was there. No other entry moves.
        pub fn remove(self: *Self, key: K) bool {
            return self.unmanaged.removeAdapted(key, self.ctx);
        }

        /// As `remove`, by a key of any type and a context that hashes and compares it.
        pub fn removeAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.removeAdapted(key, ctx);
        }

        /// As `remove`, returning the pair.
        pub fn fetchRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchRemoveAdapted(key, self.ctx);
        }

        /// As `fetchRemove`, by a key of any type and a context that hashes and compares it.
        pub fn fetchRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchRemoveAdapted(key, ctx);
        }

        /// Removes the entry whose key this is, without hashing.
        pub fn removeByPtr(self: *Self, key_ptr: compat.KeyPointer(K)) void {
            return self.unmanaged.removeByPtr(key_ptr);
        }

        /// Beyond std: moves to the smallest table that holds the entries.
        pub fn shrinkToFit(self: *Self) Oom!void {
            return self.unmanaged.shrinkToFitContext(self.allocator, self.ctx);
        }

        /// Places every entry by its present hash. Removals never call for it; only keys changed in place do.
        pub fn rehash(self: *Self) void {
            return self.unmanaged.rehash(self.ctx);
        }
    };
}
