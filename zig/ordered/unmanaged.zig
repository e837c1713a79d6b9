//! The calls of the ordered map that is given its allocator each time.

const std = @import("std");
const c = @import("../c/index.zig");
const compat = @import("../compat.zig");
const inferred = @import("../context.zig").inferred;
const Allocator = std.mem.Allocator;
const Oom = Allocator.Error;
const assert = std.debug.assert;

/// A map that keeps its keys and values in arrays, in insertion order.
///
/// `Context` has `hash(self, key) u32` and `eql(self, a, b, b_index) bool`. With `store_hash`, each
/// entry keeps its hash, so that growth need not hash again.
///
/// Calls come in families. The plain one needs a context without state, `…Context` takes one, and
/// `…Adapted` takes a key of any type with a context for it. After an error the map is unchanged.
pub fn Custom(comptime K: type, comptime V: type, comptime Context: type, comptime store_hash: bool) type {
    return struct {
        /// Programs may change this directly, and then call `reIndex`.
        entries: DataList = .empty,
        /// Null while the map is small enough to scan.
        index_header: ?*c.ziron_index = null,
        pointer_stability: std.debug.SafetyLock = .{},

        const Self = @This();
        const engine = @import("engine.zig").Engine(Self, K, V, Context);
        const memory = @import("memory.zig").Memory(Self, K, V, Context);
        const exchange = @import("../results.zig").Results(Self, K, V).exchange;
        /// What it takes to learn the hash of an entry.
        const RehashContext = if (store_hash) void else Context;
        /// What it takes to hash a changed key. std lets a map with stored hashes do so with an
        /// undefined context, and programs rely on that; but a secret is never left undefined.
        const NewKeyContext = if (Context == @import("../context.zig").SeededOrdered(K)) Context else RehashContext;

        pub const empty: Self = .{};

        pub const Managed = @import("managed.zig").Managed(K, V, Context, store_hash);
        /// std's map with the same parameters.
        pub const Std = std.ArrayHashMapUnmanaged(K, V, Context, store_hash);
        pub const Hash = if (store_hash) u32 else void;
        pub const Data = struct { hash: Hash, key: K, value: V };
        pub const DataList = std.MultiArrayList(Data);
        pub const Entry = struct { key_ptr: *K, value_ptr: *V };
        pub const KV = struct { key: K, value: V };
        pub const GetOrPutResult = struct { key_ptr: *K, value_ptr: *V, found_existing: bool, index: usize };

        pub const Iterator = struct {
            keys: [*]K,
            values: [*]V,
            len: u32,
            index: u32 = 0,

            pub fn next(it: *Iterator) ?Entry {
                const at = it.index;
                if (at >= it.len) return null;
                it.index = at + 1;
                return .{ .key_ptr = &it.keys[at], .value_ptr = &it.values[at] };
            }

            pub fn reset(it: *Iterator) void {
                it.index = 0;
            }
        };

        /// A map of these keys, which must differ. With no values, they are left undefined.
        pub fn init(gpa: Allocator, key_list: []const K, value_list: []const V) Oom!Self {
            var map: Self = .empty;
            try map.reinit(gpa, key_list, value_list);
            return map;
        }

        /// As `init`, replacing the contents of an existing map.
        pub fn reinit(self: *Self, gpa: Allocator, key_list: []const K, value_list: []const V) Oom!void {
            _ = try memory.enlarge(self, gpa, key_list.len, null);
            self.entries.len = key_list.len;
            @memcpy(self.keys(), key_list);
            if (value_list.len == 0) @memset(self.values(), undefined) else @memcpy(self.values(), value_list);
            engine.rehash(self, inferred(Context, NewKeyContext, "reIndexContext"));
        }

        /// Frees the map's own memory, but nothing that its keys or values point to.
        pub fn deinit(self: *Self, gpa: Allocator) void {
            self.clearAndFree(gpa);
            self.* = undefined;
        }

        /// The same map, keeping an allocator and a context.
        pub fn promote(self: Self, gpa: Allocator) Managed {
            return self.promoteContext(gpa, inferred(Context, Context, "promoteContext"));
        }
        pub fn promoteContext(self: Self, gpa: Allocator, ctx: Context) Managed {
            return .{ .unmanaged = self, .allocator = gpa, .ctx = ctx };
        }

        /// A shallow copy.
        pub fn clone(self: Self, gpa: Allocator) Oom!Self {
            return self.cloneContext(gpa, inferred(Context, RehashContext, "cloneContext"));
        }
        pub fn cloneContext(self: Self, gpa: Allocator, ctx: Context) Oom!Self {
            return memory.clone(&self, gpa, ctx);
        }

        /// Hands over the contents and leaves this map empty.
        pub fn move(self: *Self) Self {
            self.pointer_stability.assertUnlocked();
            defer self.* = .empty;
            return self.*;
        }

        /// Beyond std: takes over the entries of std's map without copying them, and leaves it empty.
        /// `gpa` is that map's allocator. After an error it is unchanged.
        pub fn fromStd(gpa: Allocator, source: *Std) Oom!Self {
            return fromStdContext(gpa, source, inferred(Context, RehashContext, "fromStdContext"));
        }
        pub fn fromStdContext(gpa: Allocator, source: *Std, ctx: Context) Oom!Self {
            return moveEntries(Self, gpa, source, ctx);
        }

        /// Beyond std: the reverse of `fromStd`.
        pub fn intoStd(self: *Self, gpa: Allocator) Oom!Std {
            return self.intoStdContext(gpa, inferred(Context, RehashContext, "intoStdContext"));
        }
        pub fn intoStdContext(self: *Self, gpa: Allocator, ctx: Context) Oom!Std {
            return moveEntries(Std, gpa, self, ctx);
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            compat.lockPointers(&self.pointer_stability);
        }
        pub fn unlockPointers(self: *Self) void {
            compat.unlockPointers(&self.pointer_stability);
        }

        pub fn count(self: Self) usize {
            return self.entries.len;
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) usize {
            return engine.capacity(&self);
        }

        /// The keys in order. After changing what one hashes to, call `reIndex`.
        pub fn keys(self: Self) []K {
            return self.entries.items(.key);
        }

        pub fn values(self: Self) []V {
            return self.entries.items(.value);
        }

        pub fn iterator(self: Self) Iterator {
            return .{ .keys = self.keys().ptr, .values = self.values().ptr, .len = @intCast(self.entries.len) };
        }

        /// Makes room for `new_capacity` entries in all.
        pub fn ensureTotalCapacity(self: *Self, gpa: Allocator, new_capacity: usize) Oom!void {
            return self.ensureTotalCapacityContext(gpa, new_capacity, inferred(Context, RehashContext, "ensureTotalCapacityContext"));
        }
        pub fn ensureTotalCapacityContext(self: *Self, gpa: Allocator, new_capacity: usize, ctx: Context) Oom!void {
            return memory.reserve(self, gpa, new_capacity, ctx);
        }

        pub fn ensureUnusedCapacity(self: *Self, gpa: Allocator, additional_capacity: usize) Oom!void {
            return self.ensureUnusedCapacityContext(gpa, additional_capacity, inferred(Context, RehashContext, "ensureUnusedCapacityContext"));
        }
        pub fn ensureUnusedCapacityContext(self: *Self, gpa: Allocator, additional_capacity: usize, ctx: Context) Oom!void {
            return memory.reserve(self, gpa, self.entries.len +| additional_capacity, ctx);
        }

        /// Finds the key, or adds it with a value left for the caller to set. It cannot fail, and nothing
        /// moves, if the key is present.
        pub fn getOrPut(self: *Self, gpa: Allocator, key: K) Oom!GetOrPutResult {
            return self.getOrPutContext(gpa, key, inferred(Context, Context, "getOrPutContext"));
        }
        pub fn getOrPutContext(self: *Self, gpa: Allocator, key: K, ctx: Context) Oom!GetOrPutResult {
            return engine.resultAt(self, try engine.placeOrGrow(self, gpa, key, ctx, ctx, .write));
        }

        /// As `getOrPut`, but the caller must also set the key of a new entry.
        pub fn getOrPutAdapted(self: *Self, gpa: Allocator, key: anytype, key_ctx: anytype) Oom!GetOrPutResult {
            return self.getOrPutContextAdapted(gpa, key, key_ctx, inferred(Context, Context, "getOrPutContextAdapted"));
        }
        pub fn getOrPutContextAdapted(self: *Self, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context) Oom!GetOrPutResult {
            return engine.resultAt(self, try engine.placeOrGrow(self, gpa, key, key_ctx, ctx, .leave));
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
        pub fn put(self: *Self, gpa: Allocator, key: K, value: V) Oom!void {
            return self.putContext(gpa, key, value, inferred(Context, Context, "putContext"));
        }
        pub fn putContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!void {
            _ = engine.setValue(self, try engine.placeOrGrow(self, gpa, key, ctx, ctx, .write), value);
        }

        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityContext(key, value, inferred(Context, Context, "putAssumeCapacityContext"));
        }
        pub fn putAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) void {
            _ = engine.setValue(self, engine.placeOrPanic(self, key, ctx, .write), value);
        }

        /// As `put`, for a key that must be absent.
        pub fn putNoClobber(self: *Self, gpa: Allocator, key: K, value: V) Oom!void {
            return self.putNoClobberContext(gpa, key, value, inferred(Context, Context, "putNoClobberContext"));
        }
        pub fn putNoClobberContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!void {
            assert(!engine.setValue(self, try engine.placeOrGrow(self, gpa, key, ctx, ctx, .write), value).found);
        }

        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityNoClobberContext(key, value, inferred(Context, Context, "putAssumeCapacityNoClobberContext"));
        }
        pub fn putAssumeCapacityNoClobberContext(self: *Self, key: K, value: V, ctx: Context) void {
            assert(!engine.setValue(self, engine.placeOrPanic(self, key, ctx, .write), value).found);
        }

        /// As `put`, returning the pair that was there.
        pub fn fetchPut(self: *Self, gpa: Allocator, key: K, value: V) Oom!?KV {
            return self.fetchPutContext(gpa, key, value, inferred(Context, Context, "fetchPutContext"));
        }
        pub fn fetchPutContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!?KV {
            return exchange(try self.getOrPutContext(gpa, key, ctx), value);
        }

        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.fetchPutAssumeCapacityContext(key, value, inferred(Context, Context, "fetchPutAssumeCapacityContext"));
        }
        pub fn fetchPutAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) ?KV {
            return exchange(self.getOrPutAssumeCapacityContext(key, ctx), value);
        }

        /// Finds the key, or adds it with this value.
        pub fn getOrPutValue(self: *Self, gpa: Allocator, key: K, value: V) Oom!GetOrPutResult {
            return self.getOrPutValueContext(gpa, key, value, inferred(Context, Context, "getOrPutValueContext"));
        }
        pub fn getOrPutValueContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!GetOrPutResult {
            const result = try self.getOrPutContext(gpa, key, ctx);
            if (!result.found_existing) result.value_ptr.* = value;
            return result;
        }

        /// Beyond std: `put` for each pair in turn, but quicker on a large map. It first makes room for
        /// them all, so it puts all or none. The slices must not be the map's own.
        pub fn putBatch(self: *Self, gpa: Allocator, key_list: []const K, value_list: []const V) Oom!void {
            return self.putBatchContext(gpa, key_list, value_list, inferred(Context, Context, "putBatchContext"));
        }
        pub fn putBatchContext(self: *Self, gpa: Allocator, key_list: []const K, value_list: []const V, ctx: Context) Oom!void {
            assert(key_list.len == value_list.len);
            try self.ensureUnusedCapacityContext(gpa, key_list.len, ctx);
            engine.putBatch(self, key_list, value_list, ctx);
        }

        /// The key's place in `keys` and `values`.
        pub fn getIndex(self: Self, key: K) ?usize {
            return self.getIndexContext(key, inferred(Context, Context, "getIndexContext"));
        }
        pub fn getIndexContext(self: Self, key: K, ctx: Context) ?usize {
            return self.getIndexAdapted(key, ctx);
        }
        pub fn getIndexAdapted(self: Self, key: anytype, ctx: anytype) ?usize {
            return engine.find(&self, key, ctx);
        }

        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.getEntryContext(key, inferred(Context, Context, "getEntryContext"));
        }
        pub fn getEntryContext(self: Self, key: K, ctx: Context) ?Entry {
            return self.getEntryAdapted(key, ctx);
        }
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            const entry = engine.find(&self, key, ctx) orelse return null;
            return .{ .key_ptr = engine.keyAt(&self, entry), .value_ptr = engine.valueAt(&self, entry) };
        }

        pub fn get(self: Self, key: K) ?V {
            return self.getContext(key, inferred(Context, Context, "getContext"));
        }
        pub fn getContext(self: Self, key: K, ctx: Context) ?V {
            return self.getAdapted(key, ctx);
        }
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            const entry = engine.find(&self, key, ctx) orelse return null;
            return engine.valueAt(&self, entry).*;
        }

        pub fn getPtr(self: Self, key: K) ?*V {
            return self.getPtrContext(key, inferred(Context, Context, "getPtrContext"));
        }
        pub fn getPtrContext(self: Self, key: K, ctx: Context) ?*V {
            return self.getPtrAdapted(key, ctx);
        }
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            const entry = engine.find(&self, key, ctx) orelse return null;
            return engine.valueAt(&self, entry);
        }

        /// The map's own key that equals this one.
        pub fn getKey(self: Self, key: K) ?K {
            return self.getKeyContext(key, inferred(Context, Context, "getKeyContext"));
        }
        pub fn getKeyContext(self: Self, key: K, ctx: Context) ?K {
            return self.getKeyAdapted(key, ctx);
        }
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            const entry = engine.find(&self, key, ctx) orelse return null;
            return engine.keyAt(&self, entry).*;
        }

        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.getKeyPtrContext(key, inferred(Context, Context, "getKeyPtrContext"));
        }
        pub fn getKeyPtrContext(self: Self, key: K, ctx: Context) ?*K {
            return self.getKeyPtrAdapted(key, ctx);
        }
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            const entry = engine.find(&self, key, ctx) orelse return null;
            return engine.keyAt(&self, entry);
        }

        pub fn contains(self: Self, key: K) bool {
            return self.containsContext(key, inferred(Context, Context, "containsContext"));
        }
        pub fn containsContext(self: Self, key: K, ctx: Context) bool {
            return self.containsAdapted(key, ctx);
        }
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return engine.find(&self, key, ctx) != null;
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.getBatchContext(key_list, results, inferred(Context, Context, "getBatchContext"));
        }
        pub fn getBatchContext(self: Self, key_list: []const K, results: []?V, ctx: Context) void {
            engine.findBatch(&self, key_list, .value, results, ctx);
        }

        /// Beyond std: as `getBatch`, for `getIndex`.
        pub fn getIndexBatch(self: Self, key_list: []const K, results: []?usize) void {
            return self.getIndexBatchContext(key_list, results, inferred(Context, Context, "getIndexBatchContext"));
        }
        pub fn getIndexBatchContext(self: Self, key_list: []const K, results: []?usize, ctx: Context) void {
            engine.findBatch(&self, key_list, .index, results, ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place.
        pub fn swapRemove(self: *Self, key: K) bool {
            return self.swapRemoveContext(key, inferred(Context, Context, "swapRemoveContext"));
        }
        pub fn swapRemoveContext(self: *Self, key: K, ctx: Context) bool {
            return self.swapRemoveContextAdapted(key, ctx, ctx);
        }
        pub fn swapRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) bool {
            return self.swapRemoveContextAdapted(key, key_ctx, inferred(Context, RehashContext, "swapRemoveContextAdapted"));
        }
        pub fn swapRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) bool {
            return engine.remove(self, key, key_ctx, ctx, .swap) != null;
        }

        /// As `swapRemove`, returning the pair.
        pub fn fetchSwapRemove(self: *Self, key: K) ?KV {
            return self.fetchSwapRemoveContext(key, inferred(Context, Context, "fetchSwapRemoveContext"));
        }
        pub fn fetchSwapRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchSwapRemoveContextAdapted(key, ctx, ctx);
        }
        pub fn fetchSwapRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) ?KV {
            return self.fetchSwapRemoveContextAdapted(key, key_ctx, inferred(Context, RehashContext, "fetchSwapRemoveContextAdapted"));
        }
        pub fn fetchSwapRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) ?KV {
            return engine.remove(self, key, key_ctx, ctx, .swap);
        }

        pub fn swapRemoveAt(self: *Self, index: usize) void {
            return self.swapRemoveAtContext(index, inferred(Context, RehashContext, "swapRemoveAtContext"));
        }
        pub fn swapRemoveAtContext(self: *Self, index: usize, ctx: Context) void {
            engine.removeAt(self, index, ctx, .swap);
        }

        /// Removes the key in linear time, keeping the order of the rest.
        pub fn orderedRemove(self: *Self, key: K) bool {
            return self.orderedRemoveContext(key, inferred(Context, Context, "orderedRemoveContext"));
        }
        pub fn orderedRemoveContext(self: *Self, key: K, ctx: Context) bool {
            return self.orderedRemoveContextAdapted(key, ctx, ctx);
        }
        pub fn orderedRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) bool {
            return self.orderedRemoveContextAdapted(key, key_ctx, inferred(Context, RehashContext, "orderedRemoveContextAdapted"));
        }
        pub fn orderedRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) bool {
            return engine.remove(self, key, key_ctx, ctx, .ordered) != null;
        }

        /// As `orderedRemove`, returning the pair.
        pub fn fetchOrderedRemove(self: *Self, key: K) ?KV {
            return self.fetchOrderedRemoveContext(key, inferred(Context, Context, "fetchOrderedRemoveContext"));
        }
        pub fn fetchOrderedRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchOrderedRemoveContextAdapted(key, ctx, ctx);
        }
        pub fn fetchOrderedRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) ?KV {
            return self.fetchOrderedRemoveContextAdapted(key, key_ctx, inferred(Context, RehashContext, "fetchOrderedRemoveContextAdapted"));
        }
        pub fn fetchOrderedRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) ?KV {
            return engine.remove(self, key, key_ctx, ctx, .ordered);
        }

        pub fn orderedRemoveAt(self: *Self, index: usize) void {
            return self.orderedRemoveAtContext(index, inferred(Context, RehashContext, "orderedRemoveAtContext"));
        }
        pub fn orderedRemoveAtContext(self: *Self, index: usize, ctx: Context) void {
            engine.removeAt(self, index, ctx, .ordered);
        }

        /// Removes many entries in one linear pass. The indexes rise and may repeat. It never fails.
        pub fn orderedRemoveAtMany(self: *Self, gpa: Allocator, sorted_indexes: []const usize) Oom!void {
            return self.orderedRemoveAtManyContext(gpa, sorted_indexes, inferred(Context, RehashContext, "orderedRemoveAtManyContext"));
        }
        pub fn orderedRemoveAtManyContext(self: *Self, gpa: Allocator, sorted_indexes: []const usize, ctx: Context) Oom!void {
            _ = gpa;
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.orderedRemoveMany(sorted_indexes);
            engine.rebuild(self, ctx);
        }

        /// Removes and returns the last entry.
        pub fn pop(self: *Self) ?KV {
            return self.popContext(inferred(Context, RehashContext, "popContext"));
        }
        pub fn popContext(self: *Self, ctx: Context) ?KV {
            if (self.entries.len == 0) return null;
            const last = self.entries.get(self.entries.len - 1);
            engine.removeAt(self, self.entries.len - 1, ctx, .swap);
            return .{ .key = last.key, .value = last.value };
        }

        /// Keeps only the first `new_len` entries.
        pub fn shrinkRetainingCapacity(self: *Self, new_len: usize) void {
            return self.shrinkRetainingCapacityContext(new_len, inferred(Context, RehashContext, "shrinkRetainingCapacityContext"));
        }
        pub fn shrinkRetainingCapacityContext(self: *Self, new_len: usize, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            engine.truncate(self, new_len, ctx);
        }

        /// Keeps only the first `new_len` entries, and only the memory that they need.
        pub fn shrinkAndFree(self: *Self, gpa: Allocator, new_len: usize) void {
            return self.shrinkAndFreeContext(gpa, new_len, inferred(Context, RehashContext, "shrinkAndFreeContext"));
        }
        pub fn shrinkAndFreeContext(self: *Self, gpa: Allocator, new_len: usize, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            memory.shrink(self, gpa, new_len, ctx);
        }

        pub fn clearRetainingCapacity(self: *Self) void {
            self.pointer_stability.assertUnlocked();
            self.entries.len = 0;
            if (self.index_header) |index| c.ziron_index_clear(index);
        }

        pub fn clearAndFree(self: *Self, gpa: Allocator) void {
            self.pointer_stability.assertUnlocked();
            self.entries.deinit(gpa);
            memory.freeIndex(self, gpa);
            self.* = .empty;
        }

        /// Makes the map whole again after `entries` or the keys were changed directly.
        pub fn reIndex(self: *Self, gpa: Allocator) Oom!void {
            return self.reIndexContext(gpa, inferred(Context, NewKeyContext, "reIndexContext"));
        }
        pub fn reIndexContext(self: *Self, gpa: Allocator, ctx: Context) Oom!void {
            return memory.reIndex(self, gpa, ctx);
        }

        /// Replaces the key of an entry with one that no other entry has. Before Zig 0.17 it takes an
        /// allocator first and returns an error union, as std's does, but it never fails.
        pub const setKey = if (compat.set_key_allocates) setKeyFallible else setKeyPlain;
        pub const setKeyContext = if (compat.set_key_allocates) setKeyContextFallible else engine.setKey;
        fn setKeyPlain(self: *Self, index: usize, new_key: K) void {
            engine.setKey(self, index, new_key, inferred(Context, NewKeyContext, "setKeyContext"));
        }
        fn setKeyFallible(self: *Self, _: Allocator, index: usize, new_key: K) Oom!void {
            self.setKeyPlain(index, new_key);
        }
        fn setKeyContextFallible(self: *Self, _: Allocator, index: usize, new_key: K, ctx: Context) Oom!void {
            engine.setKey(self, index, new_key, ctx);
        }

        /// A stable sort. `sort_ctx.lessThan(a_index, b_index)` compares two entries.
        pub fn sort(self: *Self, sort_ctx: anytype) void {
            return self.sortContext(sort_ctx, inferred(Context, RehashContext, "sortContext"));
        }
        pub fn sortContext(self: *Self, sort_ctx: anytype, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.sort(sort_ctx);
            engine.rebuild(self, ctx);
        }

        pub fn sortUnstable(self: *Self, sort_ctx: anytype) void {
            return self.sortUnstableContext(sort_ctx, inferred(Context, RehashContext, "sortUnstableContext"));
        }
        pub fn sortUnstableContext(self: *Self, sort_ctx: anytype, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.sortUnstable(sort_ctx);
            engine.rebuild(self, ctx);
        }
    };
}

/// Moves the entries between one of our maps and one of std's, whose arrays are laid out alike.
fn moveEntries(comptime Target: type, gpa: Allocator, source: anytype, ctx: anytype) Oom!Target {
    source.pointer_stability.assertUnlocked();
    const entries = source.entries;
    var target: Target = .{ .entries = .{ .bytes = entries.bytes, .len = entries.len, .capacity = entries.capacity } };
    // The entries have this room already, so all that it makes is an index.
    try target.ensureTotalCapacityContext(gpa, @max(entries.len, source.capacity()), ctx);
    source.entries = .empty;
    source.deinit(gpa);
    source.* = .empty;
    return target;
}
