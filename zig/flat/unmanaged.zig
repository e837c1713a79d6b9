//! The calls of the flat map that is given its allocator each time.

const std = @import("std");
const c = @import("../c/table.zig");
const copyEntries = @import("../results.zig").copyEntries;
const debug_info = @import("../debug_info.zig");
const compat = @import("../compat.zig");
const context = @import("../context.zig");
const inferred = context.inferred;
const Inlined = @import("search.zig").Inlined;
const Occupied = @import("Occupied.zig");
const Spot = @import("../results.zig").Spot;
const Allocator = std.mem.Allocator;
const Oom = Allocator.Error;
const assert = std.debug.assert;

/// A map that keeps its entries in the table itself, in no particular order.
///
/// `Context` has `hash(self, key) u64` and `eql(self, a, b) bool`. A `max_load_percentage` below
/// std's default makes a large table emptier in proportion. Any other changes nothing.
///
/// Calls come in families. The plain one needs a context without state, `…Context` takes one, and
/// `…Adapted` takes a key of any type with a context for it. After an error the map is unchanged.
pub fn HashMapUnmanaged(
    comptime K: type,
    comptime V: type,
    comptime Context: type,
    comptime max_load_percentage: u64,
) type {
    if (max_load_percentage == 0 or max_load_percentage > 99) @compileError("max_load_percentage must be from 1 to 99");
    return struct {
        /// Null while the map owns no memory.
        table: ?*c.ziron_table = null,
        /// How many entries there are.
        size: Size = 0,
        /// How many more entries fit.
        available: Size = 0,
        /// What `lockPointers` sets.
        pointer_stability: std.debug.SafetyLock = .{},

        comptime {
            debug_info.describeEntries(Self);
        }

        const Self = @This();
        const memory = @import("memory.zig").Memory(Self, K, V, Context, max_load_percentage);
        const search = @import("search.zig").Search(K, V, Context);
        const slots = @import("slots.zig").Slots(K, V);
        const update = @import("update.zig").Update(Self, K, V, Context, max_load_percentage);
        const exchange = @import("../results.zig").Results(Self, K, V).exchange;

        /// A map that has no entries and owns no memory.
        pub const empty: Self = .{};

        /// The same map, keeping an allocator and a context.
        pub const Managed = @import("managed.zig").HashMap(K, V, Context, max_load_percentage);
        /// std's map with the same parameters.
        pub const Std = std.HashMapUnmanaged(K, V, context.OfStd(K, Context), max_load_percentage);
        /// A number of entries.
        pub const Size = u32;
        /// What the context's `hash` returns.
        pub const Hash = u64;
        /// Pointers to an entry. They hold until the map grows or the entry is removed.
        pub const Entry = struct { key_ptr: *K, value_ptr: *V };
        /// A copy of an entry.
        pub const KV = struct { key: K, value: V };
        /// Pointers to an entry, and whether it was there before. If not, its value is still undefined.
        pub const GetOrPutResult = struct { key_ptr: *K, value_ptr: *V, found_existing: bool };

        /// Yields each `Entry`, in no particular order.
        pub const Iterator = struct {
            hm: *const Self,
            /// The first slot that has not been looked at.
            index: Size = 0,
            occupied: Occupied = .{},

            /// The next one, or null at the end.
            pub fn next(it: *Iterator) ?Entry {
                const table = it.hm.table orelse return null;
                return entryAt(table, it.occupied.next(table, &it.index) orelse return null);
            }
        };

        /// Yields a pointer to each key.
        pub const KeyIterator = PartIterator(K, slots.keyAt);
        /// Yields a pointer to each value.
        pub const ValueIterator = PartIterator(V, slots.valueAt);

        fn PartIterator(comptime Part: type, comptime partAt: anytype) type {
            return struct {
                table: ?*const c.ziron_table,
                /// How many are still to come, if the map does not change.
                len: usize = 0,
                index: Size = 0,
                occupied: Occupied = .{},

                /// The next one, or null at the end.
                pub fn next(it: *@This()) ?*Part {
                    const table = it.table orelse return null;
                    const slot = it.occupied.next(table, &it.index);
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

        /// As `promote`, for a context that has state.
        pub fn promoteContext(self: Self, allocator: Allocator, ctx: Context) Managed {
            return .{ .unmanaged = self, .allocator = allocator, .ctx = ctx };
        }

        /// A shallow copy.
        pub fn clone(self: Self, allocator: Allocator) Oom!Self {
            return self.cloneContext(allocator, inferred(Context, Context, "cloneContext"));
        }

        /// A shallow copy whose keys are hashed by `new_ctx`.
        pub fn cloneContext(
            self: Self,
            allocator: Allocator,
            new_ctx: anytype,
        ) Oom!HashMapUnmanaged(K, V, @TypeOf(new_ctx), max_load_percentage) {
            const Clone = HashMapUnmanaged(K, V, @TypeOf(new_ctx), max_load_percentage);
            const room = memory.roomOfClone(self.size);
            // Another context may hash differently, and a sparse table is not worth copying whole.
            if (Clone == Self and @sizeOf(Context) == 0 and self.size > self.capacity() / 4 and room <= self.capacity())
                return memory.cloneBytes(self, allocator);
            return copyEntries(Clone, allocator, &self, room, new_ctx);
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

        /// As `fromStd`, for a context that has state.
        pub fn fromStdContext(allocator: Allocator, source: *Std, ctx: Context) Oom!Self {
            const map = try copyEntries(Self, allocator, source, 0, ctx);
            source.clearAndFree(allocator);
            return map;
        }

        /// Beyond std: the reverse of `fromStd`.
        pub fn intoStd(self: *Self, allocator: Allocator) Oom!Std {
            return self.intoStdContext(allocator, inferred(Context, Context, "intoStdContext"));
        }

        /// As `intoStd`, for a context that has state.
        pub fn intoStdContext(self: *Self, allocator: Allocator, ctx: Context) Oom!Std {
            const map = try copyEntries(Std, allocator, self, 0, context.ofStd(K, ctx));
            self.clearAndFree(allocator);
            return map;
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            compat.lockPointers(&self.pointer_stability);
        }

        /// Ends what `lockPointers` began.
        pub fn unlockPointers(self: *Self) void {
            compat.unlockPointers(&self.pointer_stability);
        }

        /// How many entries there are.
        pub fn count(self: Self) Size {
            return self.size;
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) Size {
            return self.size + self.available;
        }

        /// Any entry may be removed on the way. An insert that grows the map ends its use.
        pub fn iterator(self: *const Self) Iterator {
            return .{ .hm = self };
        }

        /// As `iterator`, for the keys alone.
        pub fn keyIterator(self: Self) KeyIterator {
            return .{ .table = self.table, .len = self.size };
        }

        /// As `iterator`, for the values alone.
        pub fn valueIterator(self: Self) ValueIterator {
            return .{ .table = self.table, .len = self.size };
        }

        /// Makes room for `new_size` entries in all.
        pub fn ensureTotalCapacity(self: *Self, allocator: Allocator, new_size: Size) Oom!void {
            return self.ensureTotalCapacityContext(
                allocator,
                new_size,
                inferred(Context, Context, "ensureTotalCapacityContext"),
            );
        }

        /// As `ensureTotalCapacity`, for a context that has state.
        pub fn ensureTotalCapacityContext(self: *Self, allocator: Allocator, new_size: Size, ctx: Context) Oom!void {
            self.pointer_stability.assertUnlocked();
            if (new_size > self.capacity()) try memory.resize(self, allocator, new_size, ctx);
        }

        /// Makes room for so many more entries.
        pub fn ensureUnusedCapacity(self: *Self, allocator: Allocator, additional_size: Size) Oom!void {
            return self.ensureUnusedCapacityContext(
                allocator,
                additional_size,
                inferred(Context, Context, "ensureUnusedCapacityContext"),
            );
        }

        /// As `ensureUnusedCapacity`, for a context that has state.
        pub fn ensureUnusedCapacityContext(
            self: *Self,
            allocator: Allocator,
            additional_size: Size,
            ctx: Context,
        ) Oom!void {
            return self.ensureTotalCapacityContext(allocator, self.size +| additional_size, ctx);
        }

        /// Beyond std: moves to the smallest table that holds the entries.
        pub fn shrinkToFit(self: *Self, allocator: Allocator) Oom!void {
            return self.shrinkToFitContext(allocator, inferred(Context, Context, "shrinkToFitContext"));
        }

        /// As `shrinkToFit`, for a context that has state.
        pub fn shrinkToFitContext(self: *Self, allocator: Allocator, ctx: Context) Oom!void {
            return memory.resize(self, allocator, self.size, ctx);
        }

        /// Finds the key, or adds it with a value left for the caller to set. It cannot fail, and nothing
        /// moves, if the key is present.
        pub fn getOrPut(self: *Self, allocator: Allocator, key: K) Oom!GetOrPutResult {
            return self.getOrPutContext(allocator, key, inferred(Context, Context, "getOrPutContext"));
        }

        /// As `getOrPut`, for a context that has state.
        pub fn getOrPutContext(self: *Self, allocator: Allocator, key: K, ctx: Context) Oom!GetOrPutResult {
            return self.resultAt(try update.placeOrGrow(self, allocator, key, ctx, ctx, .write));
        }

        /// As `getOrPut`, but the caller must also set the key of a new entry.
        pub fn getOrPutAdapted(self: *Self, allocator: Allocator, key: anytype, key_ctx: anytype) Oom!GetOrPutResult {
            return self.getOrPutContextAdapted(
                allocator,
                key,
                key_ctx,
                inferred(Context, Context, "getOrPutContextAdapted"),
            );
        }

        /// As `getOrPutAdapted`, for a map whose own context has state.
        pub fn getOrPutContextAdapted(
            self: *Self,
            allocator: Allocator,
            key: anytype,
            key_ctx: anytype,
            ctx: Context,
        ) Oom!GetOrPutResult {
            return self.resultAt(try update.placeOrGrow(self, allocator, key, key_ctx, ctx, .leave));
        }

        /// As `getOrPut`, within the reserved capacity. Going beyond it panics in every build mode.
        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.getOrPutAssumeCapacityContext(key, inferred(Context, Context, "getOrPutAssumeCapacityContext"));
        }

        /// As `getOrPutAssumeCapacity`, for a context that has state.
        pub fn getOrPutAssumeCapacityContext(self: *Self, key: K, ctx: Context) GetOrPutResult {
            return self.resultAt(update.placeOrPanic(self, key, ctx, .write));
        }

        /// As `getOrPutAdapted`, within the reserved capacity.
        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return self.resultAt(update.placeOrPanic(self, key, ctx, .leave));
        }

        /// Sets the value of a key. A key that is already there is kept.
        pub fn put(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putContext(allocator, key, value, inferred(Context, Context, "putContext"));
        }

        /// As `put`, for a context that has state.
        pub fn putContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            self.resultAt(try update.placeOrGrow(self, allocator, key, ctx, ctx, .write)).value_ptr.* = value;
        }

        /// As `put`, within the reserved capacity. Going beyond it panics in every build mode.
        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityContext(key, value, inferred(Context, Context, "putAssumeCapacityContext"));
        }

        /// As `putAssumeCapacity`, for a context that has state.
        pub fn putAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) void {
            self.resultAt(update.placeOrPanic(self, key, ctx, .write)).value_ptr.* = value;
        }

        /// As `put`, for a key that must be absent.
        pub fn putNoClobber(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putNoClobberContext(allocator, key, value, inferred(Context, Context, "putNoClobberContext"));
        }

        /// As `putNoClobber`, for a context that has state.
        pub fn putNoClobberContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            try self.ensureUnusedCapacityContext(allocator, 1, ctx);
            self.putAssumeCapacityNoClobberContext(key, value, ctx);
        }

        /// As `putAssumeCapacity`, for a key that must be absent.
        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityNoClobberContext(
                key,
                value,
                inferred(Context, Context, "putAssumeCapacityNoClobberContext"),
            );
        }

        /// As `putAssumeCapacityNoClobber`, for a context that has state.
        pub fn putAssumeCapacityNoClobberContext(self: *Self, key: K, value: V, ctx: Context) void {
            if (std.debug.runtime_safety) assert(!self.containsContext(key, ctx));
            self.resultAt(update.addOrPanic(self, key, ctx)).value_ptr.* = value;
        }

        /// As `put`, returning the pair that was there.
        pub fn fetchPut(self: *Self, allocator: Allocator, key: K, value: V) Oom!?KV {
            return self.fetchPutContext(allocator, key, value, inferred(Context, Context, "fetchPutContext"));
        }

        /// As `fetchPut`, for a context that has state.
        pub fn fetchPutContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!?KV {
            return exchange(try self.getOrPutContext(allocator, key, ctx), value);
        }

        /// As `fetchPut`, within the reserved capacity.
        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.fetchPutAssumeCapacityContext(
                key,
                value,
                inferred(Context, Context, "fetchPutAssumeCapacityContext"),
            );
        }

        /// As `fetchPutAssumeCapacity`, for a context that has state.
        pub fn fetchPutAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) ?KV {
            return exchange(self.getOrPutAssumeCapacityContext(key, ctx), value);
        }

        /// Finds the key, or adds it with this value.
        pub fn getOrPutValue(self: *Self, allocator: Allocator, key: K, value: V) Oom!Entry {
            return self.getOrPutValueContext(allocator, key, value, inferred(Context, Context, "getOrPutValueContext"));
        }

        /// As `getOrPutValue`, for a context that has state.
        pub fn getOrPutValueContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!Entry {
            const result = try self.getOrPutContext(allocator, key, ctx);
            if (!result.found_existing) result.value_ptr.* = value;
            return .{ .key_ptr = result.key_ptr, .value_ptr = result.value_ptr };
        }

        /// Pointers to the key and its value, or null if it is absent.
        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.getEntryContext(key, inferred(Context, Context, "getEntryContext"));
        }

        /// As `getEntry`, for a context that has state.
        pub fn getEntryContext(self: Self, key: K, ctx: Context) ?Entry {
            return self.getEntryAdapted(key, ctx);
        }

        /// As `getEntry`, by a key of any type and a context that hashes and compares it.
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            const slot = self.find(key, ctx, .toPass(Entry)) orelse return null;
            return entryAt(self.table.?, slot);
        }

        /// A copy of the key's value, or null if it is absent.
        pub fn get(self: Self, key: K) ?V {
            return self.getContext(key, inferred(Context, Context, "getContext"));
        }

        /// As `get`, for a context that has state.
        pub fn getContext(self: Self, key: K, ctx: Context) ?V {
            return self.getAdapted(key, ctx);
        }

        /// As `get`, by a key of any type and a context that hashes and compares it.
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            const slot = self.find(key, ctx, .toPass(V)) orelse return null;
            return slots.valueAt(self.table.?, slot).*;
        }

        /// A pointer to the key's value, or null if it is absent. It holds until the map grows.
        pub fn getPtr(self: Self, key: K) ?*V {
            return self.getPtrContext(key, inferred(Context, Context, "getPtrContext"));
        }

        /// As `getPtr`, for a context that has state.
        pub fn getPtrContext(self: Self, key: K, ctx: Context) ?*V {
            return self.getPtrAdapted(key, ctx);
        }

        /// As `getPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            const slot = self.find(key, ctx, .large) orelse return null;
            return slots.valueAt(self.table.?, slot);
        }

        /// The map's own key that equals this one.
        pub fn getKey(self: Self, key: K) ?K {
            return self.getKeyContext(key, inferred(Context, Context, "getKeyContext"));
        }

        /// As `getKey`, for a context that has state.
        pub fn getKeyContext(self: Self, key: K, ctx: Context) ?K {
            return self.getKeyAdapted(key, ctx);
        }

        /// As `getKey`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            const slot = self.find(key, ctx, .toPass(K)) orelse return null;
            return slots.keyAt(self.table.?, slot).*;
        }

        /// A pointer to the map's own key that equals this one.
        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.getKeyPtrContext(key, inferred(Context, Context, "getKeyPtrContext"));
        }

        /// As `getKeyPtr`, for a context that has state.
        pub fn getKeyPtrContext(self: Self, key: K, ctx: Context) ?*K {
            return self.getKeyPtrAdapted(key, ctx);
        }

        /// As `getKeyPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            const slot = self.find(key, ctx, .large) orelse return null;
            return slots.keyAt(self.table.?, slot);
        }

        /// Whether the map has this key.
        pub fn contains(self: Self, key: K) bool {
            return self.containsContext(key, inferred(Context, Context, "containsContext"));
        }

        /// As `contains`, for a context that has state.
        pub fn containsContext(self: Self, key: K, ctx: Context) bool {
            return self.containsAdapted(key, ctx);
        }

        /// As `contains`, by a key of any type and a context that hashes and compares it.
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return self.find(key, ctx, .large) != null;
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, keys: []const K, results: []?V) void {
            return self.getBatchContext(keys, results, inferred(Context, Context, "getBatchContext"));
        }

        /// As `getBatch`, for a context that has state.
        pub fn getBatchContext(self: Self, keys: []const K, results: []?V, ctx: Context) void {
            assert(keys.len == results.len);
            if (self.size == 0) return @memset(results, null);
            search.getBatch(self.table.?, self.capacity(), keys, results, ctx);
        }

        /// Removes the key. No other entry moves, and no tombstone is left.
        pub fn remove(self: *Self, key: K) bool {
            return self.removeContext(key, inferred(Context, Context, "removeContext"));
        }

        /// As `remove`, for a context that has state.
        pub fn removeContext(self: *Self, key: K, ctx: Context) bool {
            return self.removeAdapted(key, ctx);
        }

        /// As `remove`, by a key of any type and a context that hashes and compares it.
        pub fn removeAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            update.remove(self, self.find(key, ctx, .large) orelse return false);
            return true;
        }

        /// As `remove`, returning the pair.
        pub fn fetchRemove(self: *Self, key: K) ?KV {
            return self.fetchRemoveContext(key, inferred(Context, Context, "fetchRemoveContext"));
        }

        /// As `fetchRemove`, for a context that has state.
        pub fn fetchRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchRemoveAdapted(key, ctx);
        }

        /// As `fetchRemove`, by a key of any type and a context that hashes and compares it.
        pub fn fetchRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            const slot = self.find(key, ctx, .large) orelse return null;
            defer update.remove(self, slot);
            const entry = entryAt(self.table.?, slot);
            return .{ .key = entry.key_ptr.*, .value = entry.value_ptr.* };
        }

        /// Removes the entry whose key this is, without hashing.
        pub fn removeByPtr(self: *Self, key_ptr: compat.KeyPointer(K)) void {
            update.remove(self, slots.slotOf(self.table.?, key_ptr));
        }

        /// Removes every entry and keeps the memory.
        pub fn clearRetainingCapacity(self: *Self) void {
            self.pointer_stability.assertUnlocked();
            update.clear(self);
        }

        /// Removes every entry and frees the memory. The map stays usable.
        pub fn clearAndFree(self: *Self, allocator: Allocator) void {
            self.pointer_stability.assertUnlocked();
            memory.free(self.*, allocator);
            self.* = .empty;
        }

        /// Places every entry by its present hash. Removals never call for it; only keys changed in place do.
        pub fn rehash(self: *Self, ctx: anytype) void {
            memory.rehash(self, ctx);
        }

        inline fn find(self: Self, key: anytype, ctx: anytype, comptime inlined: Inlined) ?usize {
            return if (self.size == 0) null else search.find(self.table.?, self.capacity(), key, ctx, inlined);
        }

        inline fn entryAt(table: *const c.ziron_table, slot: usize) Entry {
            return .{ .key_ptr = slots.keyAt(table, slot), .value_ptr = slots.valueAt(table, slot) };
        }

        inline fn resultAt(self: *const Self, spot: Spot) GetOrPutResult {
            const entry = entryAt(self.table.?, spot.at());
            return .{ .key_ptr = entry.key_ptr, .value_ptr = entry.value_ptr, .found_existing = spot.found };
        }
    };
}
