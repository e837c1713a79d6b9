//! The flat map that keeps its allocator and context. Each call forwards to the unmanaged map.

const compat = @import("../compat.zig");
const inferred = @import("../context.zig").inferred;
const Allocator = @import("std").mem.Allocator;
const Oom = Allocator.Error;

/// `HashMapUnmanaged` with an allocator and a context of its own.
pub fn HashMap(comptime K: type, comptime V: type, comptime Context: type, comptime max_load_percentage: u64) type {
    return struct {
        unmanaged: Unmanaged,
        allocator: Allocator,
        ctx: Context,

        const Self = @This();

        pub const Unmanaged = @import("unmanaged.zig").HashMapUnmanaged(K, V, Context, max_load_percentage);
        pub const Entry = Unmanaged.Entry;
        pub const GetOrPutResult = Unmanaged.GetOrPutResult;
        pub const Hash = Unmanaged.Hash;
        pub const Iterator = Unmanaged.Iterator;
        pub const KV = Unmanaged.KV;
        pub const KeyIterator = Unmanaged.KeyIterator;
        pub const Size = Unmanaged.Size;
        pub const ValueIterator = Unmanaged.ValueIterator;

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

        pub const Std = Unmanaged.Std.Managed;

        pub fn fromStd(source: *Std) Oom!Self {
            return (try Unmanaged.fromStdContext(source.allocator, &source.unmanaged, source.ctx)).promoteContext(source.allocator, source.ctx);
        }

        pub fn intoStd(self: *Self) Oom!Std {
            return (try self.unmanaged.intoStdContext(self.allocator, self.ctx)).promoteContext(self.allocator, self.ctx);
        }

        pub fn clone(self: Self) Oom!Self {
            return self.cloneWithAllocator(self.allocator);
        }

        pub fn cloneWithAllocator(self: Self, allocator: Allocator) Oom!Self {
            return self.cloneWithAllocatorAndContext(allocator, self.ctx);
        }

        pub fn cloneWithContext(self: Self, ctx: anytype) Oom!HashMap(K, V, @TypeOf(ctx), max_load_percentage) {
            return self.cloneWithAllocatorAndContext(self.allocator, ctx);
        }

        pub fn cloneWithAllocatorAndContext(self: Self, allocator: Allocator, ctx: anytype) Oom!HashMap(K, V, @TypeOf(ctx), max_load_percentage) {
            return (try self.unmanaged.cloneContext(allocator, ctx)).promoteContext(allocator, ctx);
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

        pub fn count(self: Self) Size {
            return self.unmanaged.count();
        }

        pub fn capacity(self: Self) Size {
            return self.unmanaged.capacity();
        }

        pub fn iterator(self: *const Self) Iterator {
            return self.unmanaged.iterator();
        }

        pub fn ensureTotalCapacity(self: *Self, total: Size) Oom!void {
            return self.unmanaged.ensureTotalCapacityContext(self.allocator, total, self.ctx);
        }

        pub fn ensureUnusedCapacity(self: *Self, additional: Size) Oom!void {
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

        pub fn getOrPutValue(self: *Self, key: K, value: V) Oom!Entry {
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

        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.unmanaged.getBatchContext(key_list, results, self.ctx);
        }

        pub fn keyIterator(self: Self) KeyIterator {
            return self.unmanaged.keyIterator();
        }

        pub fn valueIterator(self: Self) ValueIterator {
            return self.unmanaged.valueIterator();
        }

        pub fn remove(self: *Self, key: K) bool {
            return self.unmanaged.removeAdapted(key, self.ctx);
        }
        pub fn removeAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return self.unmanaged.removeAdapted(key, ctx);
        }

        pub fn fetchRemove(self: *Self, key: K) ?KV {
            return self.unmanaged.fetchRemoveAdapted(key, self.ctx);
        }
        pub fn fetchRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return self.unmanaged.fetchRemoveAdapted(key, ctx);
        }

        pub fn removeByPtr(self: *Self, key_ptr: compat.KeyPointer(K)) void {
            return self.unmanaged.removeByPtr(key_ptr);
        }

        pub fn shrinkToFit(self: *Self) Oom!void {
            return self.unmanaged.shrinkToFitContext(self.allocator, self.ctx);
        }

        pub fn rehash(self: *Self) void {
            return self.unmanaged.rehash(self.ctx);
        }
    };
}
