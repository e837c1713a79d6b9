//! The ordered map that keeps its allocator and context. Each call forwards to the unmanaged map.

const compat = @import("../compat.zig");
const inferred = @import("../context.zig").inferred;
const Allocator = @import("std").mem.Allocator;
const Oom = Allocator.Error;

/// `Custom` with an allocator and a context of its own.
pub fn Managed(comptime K: type, comptime V: type, comptime Context: type, comptime store_hash: bool) type {
    return struct {
        unmanaged: Unmanaged,
        allocator: Allocator,
        ctx: Context,

        const Self = @This();

        pub const Unmanaged = @import("unmanaged.zig").Custom(K, V, Context, store_hash);
        pub const Data = Unmanaged.Data;
        pub const DataList = Unmanaged.DataList;
        pub const Entry = Unmanaged.Entry;
        pub const GetOrPutResult = Unmanaged.GetOrPutResult;
        pub const Hash = Unmanaged.Hash;
        pub const Iterator = Unmanaged.Iterator;
        pub const KV = Unmanaged.KV;

        pub fn init(allocator: Allocator) Self {
            return initContext(allocator, inferred(Context, Context, "initContext"));
        }

        pub fn initContext(allocator: Allocator, ctx: Context) Self {
            return Unmanaged.empty.promoteContext(allocator, ctx);
        }

        pub fn deinit(self: *Self) void {
            self.clearAndFree();
            self.* = undefined;
        }

        pub fn move(self: *Self) Self {
            return self.unmanaged.move().promoteContext(self.allocator, self.ctx);
        }

        /// std's managed map, or its unmanaged one where that is all it has.
        pub const Std = if (compat.array_hash_map_is_managed) Unmanaged.Std.Managed else Unmanaged.Std;

        /// It takes an allocator first if std's map keeps none.
        pub const fromStd = if (compat.array_hash_map_is_managed) fromStdManaged else fromStdUnmanaged;
        fn fromStdManaged(source: *Std) Oom!Self {
            return (try Unmanaged.fromStdContext(source.allocator, &source.unmanaged, source.ctx)).promoteContext(source.allocator, source.ctx);
        }
        fn fromStdUnmanaged(allocator: Allocator, source: *Std) Oom!Self {
            return (try Unmanaged.fromStd(allocator, source)).promote(allocator);
        }

        pub fn intoStd(self: *Self) Oom!Std {
            const map = try self.unmanaged.intoStdContext(self.allocator, self.ctx);
            return if (compat.array_hash_map_is_managed) map.promoteContext(self.allocator, self.ctx) else map;
        }

        pub fn clone(self: Self) Oom!Self {
            return self.cloneWithAllocator(self.allocator);
        }

        pub fn cloneWithAllocator(self: Self, allocator: Allocator) Oom!Self {
            return (try self.unmanaged.cloneContext(allocator, self.ctx)).promoteContext(allocator, self.ctx);
        }

        pub fn cloneWithContext(self: Self, ctx: anytype) Oom!Managed(K, V, @TypeOf(ctx), store_hash) {
            return self.cloneWithAllocatorAndContext(self.allocator, ctx);
        }

        pub fn cloneWithAllocatorAndContext(self: Self, allocator: Allocator, ctx: anytype) Oom!Managed(K, V, @TypeOf(ctx), store_hash) {
            // Keys of no size cannot be hashed again; their stored hashes are all there is.
            if (@sizeOf(K) == 0 and @TypeOf(ctx) == Context)
                return (try self.unmanaged.cloneContext(allocator, ctx)).promoteContext(allocator, ctx);
            var copy: Managed(K, V, @TypeOf(ctx), store_hash) = .initContext(allocator, ctx);
            try copy.putBatch(self.keys(), self.values());
            return copy;
        }

        pub fn lockPointers(self: *Self) void {
            return self.unmanaged.lockPointers();
        }

        pub fn unlockPointers(self: *Self) void {
            return self.unmanaged.unlockPointers();
        }

        pub fn clearRetainingCapacity(self: *Self) void {
            return self.unmanaged.clearRetainingCapacity();
        }

        pub fn clearAndFree(self: *Self) void {
            return self.unmanaged.clearAndFree(self.allocator);
        }

        pub fn count(self: Self) usize {
            return self.unmanaged.count();
        }

        pub fn capacity(self: Self) usize {
            return self.unmanaged.capacity();
        }

        pub fn iterator(self: *const Self) Iterator {
            return self.unmanaged.iterator();
        }

        pub fn ensureTotalCapacity(self: *Self, total: usize) Oom!void {
            return self.unmanaged.ensureTotalCapacityContext(self.allocator, total, self.ctx);
        }

        pub fn ensureUnusedCapacity(self: *Self, additional: usize) Oom!void {
            return self.unmanaged.ensureUnusedCapacityContext(self.allocator, additional, self.ctx);
        }

        pub fn getOrPut(self: *Self, key: K) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContext(self.allocator, key, self.ctx);
        }

        pub fn getOrPutAdapted(self: *Self, key: anytype, ctx: anytype) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutContextAdapted(self.allocator, key, ctx, self.ctx);
        }

        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityContext(key, self.ctx);
        }

        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return self.unmanaged.getOrPutAssumeCapacityAdapted(key, ctx);
        }

        pub fn getOrPutValue(self: *Self, key: K, value: V) Oom!GetOrPutResult {
            return self.unmanaged.getOrPutValueContext(self.allocator, key, value, self.ctx);
        }

        pub fn put(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putContext(self.allocator, key, value, self.ctx);
        }

        pub fn putNoClobber(self: *Self, key: K, value: V) Oom!void {
            return self.unmanaged.putNoClobberContext(self.allocator, key, value, self.ctx);
        }

        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityContext(key, value, self.ctx);
        }

        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.unmanaged.putAssumeCapacityNoClobberContext(key, value, self.ctx);
        }

        pub fn fetchPut(self: *Self, key: K, value: V) Oom!?KV {
            return self.unmanaged.fetchPutContext(self.allocator, key, value, self.ctx);
        }

        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.unmanaged.fetchPutAssumeCapacityContext(key, value, self.ctx);
        }

        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.unmanaged.getEntryAdapted(key, self.ctx);
        }
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            return self.unmanaged.getEntryAdapted(key, ctx);
        }

        pub fn get(self: Self, key: K) ?V {
            return self.unmanaged.getAdapted(key, self.ctx);
        }
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            return self.unmanaged.getAdapted(key, ctx);
        }

        pub fn getPtr(self: Self, key: K) ?*V {
            return self.unmanaged.getPtrAdapted(key, self.ctx);
        }
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            return self.unmanaged.getPtrAdapted(key, ctx);
        }

        pub fn getKey(self: Self, key: K) ?K {
            return self.unmanaged.getKeyAdapted(key, self.ctx);
        }
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            return self.unmanaged.getKeyAdapted(key, ctx);
        }

        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, self.ctx);
        }
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            return self.unmanaged.getKeyPtrAdapted(key, ctx);
        }

        pub fn contains(self: Self, key: K) bool {
            return self.unmanaged.containsAdapted(key, self.ctx);
        }
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.containsAdapted(key, ctx);
        }

        pub fn getIndex(self: Self, key: K) ?usize {
            return self.unmanaged.getIndexAdapted(key, self.ctx);
        }
        pub fn getIndexAdapted(self: Self, key: anytype, ctx: anytype) ?usize {
            return self.unmanaged.getIndexAdapted(key, ctx);
        }

        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.unmanaged.getBatchContext(key_list, results, self.ctx);
        }

        pub fn keys(self: Self) []K {
            return self.unmanaged.keys();
        }

        pub fn values(self: Self) []V {
            return self.unmanaged.values();
        }

        pub fn getIndexBatch(self: Self, key_list: []const K, results: []?usize) void {
            return self.unmanaged.getIndexBatchContext(key_list, results, self.ctx);
        }

        pub fn putBatch(self: *Self, key_list: []const K, value_list: []const V) Oom!void {
            return self.unmanaged.putBatchContext(self.allocator, key_list, value_list, self.ctx);
        }

        pub fn swapRemove(self: *Self, key: K) bool {
            return self.unmanaged.swapRemoveContext(key, self.ctx);
        }
        pub fn swapRemoveAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.swapRemoveContextAdapted(key, ctx, self.ctx);
        }

        pub fn orderedRemove(self: *Self, key: K) bool {
            return self.unmanaged.orderedRemoveContext(key, self.ctx);
        }
        pub fn orderedRemoveAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.orderedRemoveContextAdapted(key, ctx, self.ctx);
        }

        pub fn fetchSwapRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchSwapRemoveContext(key, self.ctx);
        }
        pub fn fetchSwapRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchSwapRemoveContextAdapted(key, ctx, self.ctx);
        }

        pub fn fetchOrderedRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchOrderedRemoveContext(key, self.ctx);
        }
        pub fn fetchOrderedRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchOrderedRemoveContextAdapted(key, ctx, self.ctx);
        }

        pub fn swapRemoveAt(self: *Self, index: usize) void {
            return self.unmanaged.swapRemoveAtContext(index, self.ctx);
        }

        pub fn orderedRemoveAt(self: *Self, index: usize) void {
            return self.unmanaged.orderedRemoveAtContext(index, self.ctx);
        }

        pub fn pop(self: *Self) ?KV {
            return self.unmanaged.popContext(self.ctx);
        }

        pub fn reIndex(self: *Self) Oom!void {
            return self.unmanaged.reIndexContext(self.allocator, self.ctx);
        }

        pub fn sort(self: *Self, sort_ctx: anytype) void {
            return self.unmanaged.sortContext(sort_ctx, self.ctx);
        }

        pub fn shrinkRetainingCapacity(self: *Self, new_len: usize) void {
            return self.unmanaged.shrinkRetainingCapacityContext(new_len, self.ctx);
        }

        pub fn shrinkAndFree(self: *Self, new_len: usize) void {
            return self.unmanaged.shrinkAndFreeContext(self.allocator, new_len, self.ctx);
        }
    };
}
