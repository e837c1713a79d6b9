//! The calls of the flat map that is given its allocator each time.

const std = @import("std");
const c = @import("../c/table.zig");
const copyEntries = @import("../results.zig").copyEntries;
const compat = @import("../compat.zig");
const inferred = @import("../context.zig").inferred;
const Allocator = std.mem.Allocator;
const Oom = Allocator.Error;
const assert = std.debug.assert;

/// A map that keeps its entries in the table itself, in no particular order.
///
/// `Context` has `hash(self, key) u64` and `eql(self, a, b) bool`. `max_load_percentage` is checked
/// as std checks it but changes nothing: the core picks the load.
///
/// Calls come in families. The plain one needs a context without state, `…Context` takes one, and
/// `…Adapted` takes a key of any type with a context for it. After an error the map is unchanged.
pub fn HashMapUnmanaged(comptime K: type, comptime V: type, comptime Context: type, comptime max_load_percentage: u64) type {
    if (max_load_percentage == 0 or max_load_percentage > 99) @compileError("max_load_percentage must be from 1 to 99");
    return struct {
        /// Null while the map owns no memory.
        table: ?*c.ziron_table = null,
        size: Size = 0,
        /// How many more entries fit.
        available: Size = 0,
        pointer_stability: std.debug.SafetyLock = .{},

        const Self = @This();
        const engine = @import("engine.zig").Engine(Self, K, V, Context);
        const Walk = @import("engine.zig").Walk;
        const exchange = @import("../results.zig").Results(Self, K, V).exchange;

        pub const empty: Self = .{};

        pub const Managed = @import("managed.zig").HashMap(K, V, Context, max_load_percentage);
        /// std's map with the same parameters.
        pub const Std = std.HashMapUnmanaged(K, V, Context, max_load_percentage);
        pub const Size = u32;
        pub const Hash = u64;
        pub const Entry = struct { key_ptr: *K, value_ptr: *V };
        pub const KV = struct { key: K, value: V };
        pub const GetOrPutResult = struct { key_ptr: *K, value_ptr: *V, found_existing: bool };

        pub const Iterator = struct {
            hm: *const Self,
            /// The first slot that has not been looked at.
            index: Size = 0,
            walk: Walk = .{},

            pub fn next(it: *Iterator) ?Entry {
                const table = it.hm.table orelse return null;
                return engine.entryAt(table, it.walk.next(table, &it.index) orelse return null);
            }
        };

        pub const KeyIterator = PartIterator(K, engine.keyAt);
        pub const ValueIterator = PartIterator(V, engine.valueAt);

        fn PartIterator(comptime Part: type, comptime partAt: anytype) type {
            return struct {
                table: ?*const c.ziron_table,
                /// How many are still to come, if the map does not change.
                len: usize = 0,
                index: Size = 0,
                walk: Walk = .{},

                pub fn next(it: *@This()) ?*Part {
                    const table = it.table orelse return null;
                    const slot = it.walk.next(table, &it.index);
                    it.len = if (slot == null) 0 else it.len -| 1;
                    return partAt(table, slot orelse return null);
                }
            };
        }

        /// Frees the map's own memory, but nothing that its keys or values point to.
        pub fn deinit(self: *Self, allocator: Allocator) void {
            self.clearAndFree(allocator);
            self.* = undefined;
        }

        /// The same map, keeping an allocator and a context.
        pub fn promote(self: Self, allocator: Allocator) Managed {
            return self.promoteContext(allocator, inferred(Context, Context, "promoteContext"));
        }
        pub fn promoteContext(self: Self, allocator: Allocator, ctx: Context) Managed {
            return .{ .unmanaged = self, .allocator = allocator, .ctx = ctx };
        }

        /// A shallow copy.
        pub fn clone(self: Self, allocator: Allocator) Oom!Self {
            return self.cloneContext(allocator, inferred(Context, Context, "cloneContext"));
        }
        pub fn cloneContext(self: Self, allocator: Allocator, new_ctx: anytype) Oom!HashMapUnmanaged(K, V, @TypeOf(new_ctx), max_load_percentage) {
            // Another context may hash differently, and a sparse table is not worth copying whole.
            if (@TypeOf(new_ctx) == Context and @sizeOf(Context) == 0 and self.size > self.capacity() / 4)
                return engine.cloneBytes(self, allocator);
            return copyEntries(HashMapUnmanaged(K, V, @TypeOf(new_ctx), max_load_percentage), allocator, &self, new_ctx);
        }

        /// Hands over the contents and leaves this map empty.
        pub fn move(self: *Self) Self {
            self.pointer_stability.assertUnlocked();
            defer self.* = .empty;
            return self.*;
        }

        /// Beyond std: moves the entries out of std's map, and leaves it empty. `allocator` is that
        /// map's. After an error it is unchanged.
        pub fn fromStd(allocator: Allocator, source: *Std) Oom!Self {
            return fromStdContext(allocator, source, inferred(Context, Context, "fromStdContext"));
        }
        pub fn fromStdContext(allocator: Allocator, source: *Std, ctx: Context) Oom!Self {
            const map = try copyEntries(Self, allocator, source, ctx);
            source.clearAndFree(allocator);
            return map;
        }

        /// Beyond std: the reverse of `fromStd`.
        pub fn intoStd(self: *Self, allocator: Allocator) Oom!Std {
            return self.intoStdContext(allocator, inferred(Context, Context, "intoStdContext"));
        }
        pub fn intoStdContext(self: *Self, allocator: Allocator, ctx: Context) Oom!Std {
            const map = try copyEntries(Std, allocator, self, ctx);
            self.clearAndFree(allocator);
            return map;
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            compat.lockPointers(&self.pointer_stability);
        }
        pub fn unlockPointers(self: *Self) void {
            compat.unlockPointers(&self.pointer_stability);
        }

        pub fn count(self: Self) Size {
            return self.size;
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) Size {
            return self.size + self.available;
        }

        /// Any entry may be removed during the walk. An insert that grows the map ends its use.
        pub fn iterator(self: *const Self) Iterator {
            return .{ .hm = self };
        }
        pub fn keyIterator(self: Self) KeyIterator {
            return .{ .table = self.table, .len = self.size };
        }
        pub fn valueIterator(self: Self) ValueIterator {
            return .{ .table = self.table, .len = self.size };
        }

        /// Makes room for `new_size` entries in all.
        pub fn ensureTotalCapacity(self: *Self, allocator: Allocator, new_size: Size) Oom!void {
            return self.ensureTotalCapacityContext(allocator, new_size, inferred(Context, Context, "ensureTotalCapacityContext"));
        }
        pub fn ensureTotalCapacityContext(self: *Self, allocator: Allocator, new_size: Size, ctx: Context) Oom!void {
            self.pointer_stability.assertUnlocked();
            if (new_size > self.capacity()) try engine.resize(self, allocator, new_size, ctx);
        }

        pub fn ensureUnusedCapacity(self: *Self, allocator: Allocator, additional_size: Size) Oom!void {
            return self.ensureUnusedCapacityContext(allocator, additional_size, inferred(Context, Context, "ensureUnusedCapacityContext"));
        }
        pub fn ensureUnusedCapacityContext(self: *Self, allocator: Allocator, additional_size: Size, ctx: Context) Oom!void {
            return self.ensureTotalCapacityContext(allocator, self.size +| additional_size, ctx);
        }

        /// Beyond std: moves to the smallest table that holds the entries.
        pub fn shrinkToFit(self: *Self, allocator: Allocator) Oom!void {
            return self.shrinkToFitContext(allocator, inferred(Context, Context, "shrinkToFitContext"));
        }
        pub fn shrinkToFitContext(self: *Self, allocator: Allocator, ctx: Context) Oom!void {
            return engine.resize(self, allocator, self.size, ctx);
        }

        /// Finds the key, or adds it with a value left for the caller to set. It cannot fail, and nothing
        /// moves, if the key is present.
        pub fn getOrPut(self: *Self, allocator: Allocator, key: K) Oom!GetOrPutResult {
            return self.getOrPutContext(allocator, key, inferred(Context, Context, "getOrPutContext"));
        }
        pub fn getOrPutContext(self: *Self, allocator: Allocator, key: K, ctx: Context) Oom!GetOrPutResult {
            return engine.resultAt(self, try engine.placeOrGrow(self, allocator, key, ctx, ctx, .write));
        }

        /// As `getOrPut`, but the caller must also set the key of a new entry.
        pub fn getOrPutAdapted(self: *Self, allocator: Allocator, key: anytype, key_ctx: anytype) Oom!GetOrPutResult {
            return self.getOrPutContextAdapted(allocator, key, key_ctx, inferred(Context, Context, "getOrPutContextAdapted"));
        }
        pub fn getOrPutContextAdapted(self: *Self, allocator: Allocator, key: anytype, key_ctx: anytype, ctx: Context) Oom!GetOrPutResult {
            return engine.resultAt(self, try engine.placeOrGrow(self, allocator, key, key_ctx, ctx, .leave));
        }

        /// As `getOrPut`, within the reserved capacity. Going beyond it panics in every build mode.
        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.getOrPutAssumeCapacityContext(key, inferred(Context, Context, "getOrPutAssumeCapacityContext"));
        }
        pub fn getOrPutAssumeCapacityContext(self: *Self, key: K, ctx: Context) GetOrPutResult {
            return engine.resultAt(self, engine.placeOrPanic(self, key, ctx, .write));
        }
        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return engine.resultAt(self, engine.placeOrPanic(self, key, ctx, .leave));
        }

        /// Sets the value of a key. A key that is already there is kept.
        pub fn put(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putContext(allocator, key, value, inferred(Context, Context, "putContext"));
        }
        pub fn putContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            _ = engine.setValue(self, try engine.placeOrGrow(self, allocator, key, ctx, ctx, .write), value);
        }

        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityContext(key, value, inferred(Context, Context, "putAssumeCapacityContext"));
        }
        pub fn putAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) void {
            _ = engine.setValue(self, engine.placeOrPanic(self, key, ctx, .write), value);
        }

        /// As `put`, for a key that must be absent.
        pub fn putNoClobber(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putNoClobberContext(allocator, key, value, inferred(Context, Context, "putNoClobberContext"));
        }
        pub fn putNoClobberContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            try self.ensureUnusedCapacityContext(allocator, 1, ctx);
            self.putAssumeCapacityNoClobberContext(key, value, ctx);
        }

        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityNoClobberContext(key, value, inferred(Context, Context, "putAssumeCapacityNoClobberContext"));
        }
        pub fn putAssumeCapacityNoClobberContext(self: *Self, key: K, value: V, ctx: Context) void {
            if (std.debug.runtime_safety) assert(!self.containsContext(key, ctx));
            _ = engine.setValue(self, engine.add(self, key, ctx, .write).orPanic(), value);
        }

        /// As `put`, returning the pair that was there.
        pub fn fetchPut(self: *Self, allocator: Allocator, key: K, value: V) Oom!?KV {
            return self.fetchPutContext(allocator, key, value, inferred(Context, Context, "fetchPutContext"));
        }
        pub fn fetchPutContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!?KV {
            return exchange(try self.getOrPutContext(allocator, key, ctx), value);
        }

        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.fetchPutAssumeCapacityContext(key, value, inferred(Context, Context, "fetchPutAssumeCapacityContext"));
        }
        pub fn fetchPutAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) ?KV {
            return exchange(self.getOrPutAssumeCapacityContext(key, ctx), value);
        }

        /// Finds the key, or adds it with this value.
        pub fn getOrPutValue(self: *Self, allocator: Allocator, key: K, value: V) Oom!Entry {
            return self.getOrPutValueContext(allocator, key, value, inferred(Context, Context, "getOrPutValueContext"));
        }
        pub fn getOrPutValueContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!Entry {
            const result = try self.getOrPutContext(allocator, key, ctx);
            if (!result.found_existing) result.value_ptr.* = value;
            return .{ .key_ptr = result.key_ptr, .value_ptr = result.value_ptr };
        }

        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.getEntryContext(key, inferred(Context, Context, "getEntryContext"));
        }
        pub fn getEntryContext(self: Self, key: K, ctx: Context) ?Entry {
            return self.getEntryAdapted(key, ctx);
        }
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            const slot = engine.find(self, key, ctx) orelse return null;
            return engine.entryAt(self.table.?, slot);
        }

        pub fn get(self: Self, key: K) ?V {
            return self.getContext(key, inferred(Context, Context, "getContext"));
        }
        pub fn getContext(self: Self, key: K, ctx: Context) ?V {
            return self.getAdapted(key, ctx);
        }
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            const slot = engine.find(self, key, ctx) orelse return null;
            return engine.valueAt(self.table.?, slot).*;
        }

        pub fn getPtr(self: Self, key: K) ?*V {
            return self.getPtrContext(key, inferred(Context, Context, "getPtrContext"));
        }
        pub fn getPtrContext(self: Self, key: K, ctx: Context) ?*V {
            return self.getPtrAdapted(key, ctx);
        }
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            const slot = engine.find(self, key, ctx) orelse return null;
            return engine.valueAt(self.table.?, slot);
        }

        /// The map's own key that equals this one.
        pub fn getKey(self: Self, key: K) ?K {
            return self.getKeyContext(key, inferred(Context, Context, "getKeyContext"));
        }
        pub fn getKeyContext(self: Self, key: K, ctx: Context) ?K {
            return self.getKeyAdapted(key, ctx);
        }
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            const slot = engine.find(self, key, ctx) orelse return null;
            return engine.keyAt(self.table.?, slot).*;
        }

        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.getKeyPtrContext(key, inferred(Context, Context, "getKeyPtrContext"));
        }
        pub fn getKeyPtrContext(self: Self, key: K, ctx: Context) ?*K {
            return self.getKeyPtrAdapted(key, ctx);
        }
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            const slot = engine.find(self, key, ctx) orelse return null;
            return engine.keyAt(self.table.?, slot);
        }

        pub fn contains(self: Self, key: K) bool {
            return self.containsContext(key, inferred(Context, Context, "containsContext"));
        }
        pub fn containsContext(self: Self, key: K, ctx: Context) bool {
            return self.containsAdapted(key, ctx);
        }
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return engine.find(self, key, ctx) != null;
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, keys: []const K, results: []?V) void {
            return self.getBatchContext(keys, results, inferred(Context, Context, "getBatchContext"));
        }
        pub fn getBatchContext(self: Self, keys: []const K, results: []?V, ctx: Context) void {
            engine.getBatch(self, keys, results, ctx);
        }

        /// Removes the key. No other entry moves, and no tombstone is left.
        pub fn remove(self: *Self, key: K) bool {
            return self.removeContext(key, inferred(Context, Context, "removeContext"));
        }
        pub fn removeContext(self: *Self, key: K, ctx: Context) bool {
            return self.removeAdapted(key, ctx);
        }
        pub fn removeAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return engine.take(self, key, ctx) != null;
        }

        /// As `remove`, returning the pair.
        pub fn fetchRemove(self: *Self, key: K) ?KV {
            return self.fetchRemoveContext(key, inferred(Context, Context, "fetchRemoveContext"));
        }
        pub fn fetchRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchRemoveAdapted(key, ctx);
        }
        pub fn fetchRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            const slot = engine.take(self, key, ctx) orelse return null;
            const entry = engine.entryAt(self.table.?, slot);
            return .{ .key = entry.key_ptr.*, .value = entry.value_ptr.* };
        }

        /// Removes the entry whose key this is, without hashing.
        pub fn removeByPtr(self: *Self, key_ptr: compat.KeyPointer(K)) void {
            engine.remove(self, engine.slotOf(self.table.?, key_ptr));
        }

        pub fn clearRetainingCapacity(self: *Self) void {
            self.pointer_stability.assertUnlocked();
            engine.clear(self);
        }

        pub fn clearAndFree(self: *Self, allocator: Allocator) void {
            self.pointer_stability.assertUnlocked();
            engine.free(self.*, allocator);
            self.* = .empty;
        }

        /// Places every entry by its present hash. Removals never call for it; only keys changed in place do.
        pub fn rehash(self: *Self, ctx: anytype) void {
            engine.rehash(self, ctx);
        }
    };
}
