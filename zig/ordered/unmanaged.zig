//! The calls of the ordered map that is given its allocator each time.

const std = @import("std");
const c = @import("../c/index.zig");
const compat = @import("../compat.zig");
const context = @import("../context.zig");
const debug_info = @import("../debug_info.zig");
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
        /// The keys, values and any stored hashes, in order. Programs may change this directly,
        /// and then call `reIndex`.
        entries: DataList = .empty,
        /// Leads from a hash to its entry. It is null while the map is small enough to scan.
        index_header: ?*c.ziron_index = null,
        /// What `lockPointers` locks.
        pointer_stability: std.debug.SafetyLock = .{},

        comptime {
            debug_info.describeEntries(Self);
        }

        const Self = @This();
        const batch = @import("batch.zig").Batch(Self, K, V, Context);
        const columns = @import("columns.zig").Columns(Self, K, V, Context);
        const insert = @import("insert.zig").Insert(Self, K, V, Context);
        const removal = @import("remove.zig").Remove(Self, K, V, Context);
        const memory = @import("memory.zig").Memory(Self, K, V, Context);
        const exchange = @import("../results.zig").Results(Self, K, V).exchange;

        /// The context of a call that has no parameter for one, and that hashes or compares a key.
        inline fn ownContext(comptime instead: []const u8) Context {
            return context.inferred(Context, Context, instead);
        }

        /// The same for a call that needs only the hashes of entries.
        inline fn rehashContext(comptime instead: []const u8) Context {
            return context.inferred(Context, if (store_hash) void else Context, instead);
        }

        /// The same for a call that hashes a changed key. std lets a map with stored hashes do so with an
        /// undefined context, and programs rely on that; but a secret is never left undefined.
        inline fn newKeyContext(comptime instead: []const u8) Context {
            return if (Context == context.SeededOrdered(K)) ownContext(instead) else rehashContext(instead);
        }

        /// A map with no entries, which owns no memory.
        pub const empty: Self = .{};

        /// The same map, keeping its allocator and its context.
        pub const Managed = @import("managed.zig").Managed(K, V, Context, store_hash);
        /// The map of std's that this one stands in for.
        pub const Std = std.ArrayHashMapUnmanaged(K, V, context.OfStd(K, Context), store_hash);
        /// What an entry keeps of its hash: `u32` if the map stores hashes, and otherwise `void`.
        pub const Hash = if (store_hash) u32 else void;
        /// One row of `entries`.
        pub const Data = struct { hash: Hash, key: K, value: V };
        /// The type of `entries`, which keeps an array for each field of `Data`.
        pub const DataList = std.MultiArrayList(Data);
        /// Pointers to a key and its value in the map.
        pub const Entry = struct { key_ptr: *K, value_ptr: *V };
        /// A key and its value, copied out of the map.
        pub const KV = struct { key: K, value: V };
        /// An entry and its place in the order. Unless `found_existing`, the caller must set its value.
        pub const GetOrPutResult = struct { key_ptr: *K, value_ptr: *V, found_existing: bool, index: usize };

        /// The result of `iterator`.
        pub const Iterator = struct {
            keys: [*]K,
            values: [*]V,
            len: u32,
            index: u32 = 0,

            /// The next entry, or null after the last.
            pub fn next(it: *Iterator) ?Entry {
                const at = it.index;
                if (at >= it.len) return null;
                it.index = at + 1;
                return .{ .key_ptr = &it.keys[at], .value_ptr = &it.values[at] };
            }

            /// Goes back to the first entry.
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

        /// Replaces the contents with these keys, which must differ. With no values, they are left undefined.
        pub fn reinit(self: *Self, gpa: Allocator, key_list: []const K, value_list: []const V) Oom!void {
            _ = try memory.enlarge(self, gpa, key_list.len, null);
            self.entries.len = key_list.len;
            @memcpy(self.keys(), key_list);
            if (value_list.len == 0) @memset(self.values(), undefined) else @memcpy(self.values(), value_list);
            memory.rehash(self, newKeyContext("reIndexContext"));
        }

        /// Frees the map's own memory, but nothing that its keys or values point to.
        pub fn deinit(self: *Self, gpa: Allocator) void {
            self.clearAndFree(gpa);
            self.* = undefined;
        }

        /// The same entries in a map that keeps its allocator. Only one of the two may be used afterwards.
        pub fn promote(self: Self, gpa: Allocator) Managed {
            return self.promoteContext(gpa, ownContext("promoteContext"));
        }

        /// The same entries in a map that keeps its allocator. `ctx` is the map's context.
        pub fn promoteContext(self: Self, gpa: Allocator, ctx: Context) Managed {
            return .{ .unmanaged = self, .allocator = gpa, .ctx = ctx };
        }

        /// A copy with memory of its own. What the keys and values point to is shared.
        pub fn clone(self: Self, gpa: Allocator) Oom!Self {
            return self.cloneContext(gpa, rehashContext("cloneContext"));
        }

        /// A copy with memory of its own. `ctx` is the map's context.
        pub fn cloneContext(self: Self, gpa: Allocator, ctx: Context) Oom!Self {
            return memory.clone(&self, gpa, ctx);
        }

        /// Hands over the contents and leaves this map empty.
        pub fn move(self: *Self) Self {
            self.pointer_stability.assertUnlocked();
            defer self.* = .empty;
            return self.*;
        }

        /// Beyond std: takes over the entries of std's map without copying them, and leaves it empty. `gpa` is that
        /// map's allocator. After an error it is unchanged.
        pub fn fromStd(gpa: Allocator, source: *Std) Oom!Self {
            return fromStdContext(gpa, source, rehashContext("fromStdContext"));
        }

        /// Beyond std: takes over the entries of std's map without copying them, and leaves it empty. `ctx` is the
        /// map's context.
        pub fn fromStdContext(gpa: Allocator, source: *Std, ctx: Context) Oom!Self {
            return moveEntries(Self, gpa, source, context.ofStd(K, ctx), ctx);
        }

        /// Beyond std: hands the entries to a new map of std's without copying them, and is left empty. After an
        /// error it is unchanged.
        pub fn intoStd(self: *Self, gpa: Allocator) Oom!Std {
            return self.intoStdContext(gpa, rehashContext("intoStdContext"));
        }

        /// Beyond std: hands the entries to a new map of std's without copying them, and is left empty. `ctx` is
        /// the map's context.
        pub fn intoStdContext(self: *Self, gpa: Allocator, ctx: Context) Oom!Std {
            return moveEntries(Std, gpa, self, ctx, context.ofStd(K, ctx));
        }

        /// Until `unlockPointers`, safe build modes stop any call that could invalidate a pointer.
        pub fn lockPointers(self: *Self) void {
            compat.lockPointers(&self.pointer_stability);
        }

        /// Undoes one `lockPointers`.
        pub fn unlockPointers(self: *Self) void {
            compat.unlockPointers(&self.pointer_stability);
        }

        /// The number of entries.
        pub fn count(self: Self) usize {
            return self.entries.len;
        }

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(self: Self) usize {
            return memory.capacity(&self);
        }

        /// The keys in order, in the map's own array. After changing what one hashes to, call `reIndex`.
        pub fn keys(self: Self) []K {
            return self.entries.items(.key);
        }

        /// The values in the order of their keys, in the map's own array.
        pub fn values(self: Self) []V {
            return self.entries.items(.value);
        }

        /// Goes through the entries in order. An insert or a removal invalidates it.
        pub fn iterator(self: Self) Iterator {
            return .{ .keys = self.keys().ptr, .values = self.values().ptr, .len = @intCast(self.entries.len) };
        }

        /// Makes room for this many entries in all, so that the `AssumeCapacity` calls can add them.
        pub fn ensureTotalCapacity(self: *Self, gpa: Allocator, new_capacity: usize) Oom!void {
            return self.ensureTotalCapacityContext(gpa, new_capacity, rehashContext("ensureTotalCapacityContext"));
        }

        /// Makes room for this many entries in all, so that the `AssumeCapacity` calls can add them. `ctx` is the
        /// map's context.
        pub fn ensureTotalCapacityContext(self: *Self, gpa: Allocator, new_capacity: usize, ctx: Context) Oom!void {
            return memory.reserve(self, gpa, new_capacity, ctx);
        }

        /// Makes room for this many more entries, so that the `AssumeCapacity` calls can add them.
        pub fn ensureUnusedCapacity(self: *Self, gpa: Allocator, additional_capacity: usize) Oom!void {
            const ctx = rehashContext("ensureUnusedCapacityContext");
            return self.ensureUnusedCapacityContext(gpa, additional_capacity, ctx);
        }

        /// Makes room for this many more entries, so that the `AssumeCapacity` calls can add them. `ctx` is the
        /// map's context.
        pub fn ensureUnusedCapacityContext(
            self: *Self,
            gpa: Allocator,
            additional_capacity: usize,
            ctx: Context,
        ) Oom!void {
            return memory.reserve(self, gpa, self.entries.len +| additional_capacity, ctx);
        }

        /// Finds the key, or appends it with an undefined value for the caller to set. If the key is present it
        /// cannot fail, and nothing moves.
        pub fn getOrPut(self: *Self, gpa: Allocator, key: K) Oom!GetOrPutResult {
            return self.getOrPutContext(gpa, key, ownContext("getOrPutContext"));
        }

        /// Finds the key, or appends it with an undefined value for the caller to set. `ctx` is the map's context.
        pub fn getOrPutContext(self: *Self, gpa: Allocator, key: K, ctx: Context) Oom!GetOrPutResult {
            return insert.resultAt(self, try insert.placeOrGrow(self, gpa, key, ctx, ctx, .write));
        }

        /// Finds a key of another type, or appends an entry whose key and value the caller must set. `key_ctx`
        /// hashes that key and compares it with stored ones.
        pub fn getOrPutAdapted(self: *Self, gpa: Allocator, key: anytype, key_ctx: anytype) Oom!GetOrPutResult {
            return self.getOrPutContextAdapted(gpa, key, key_ctx, ownContext("getOrPutContextAdapted"));
        }

        /// Finds a key of another type, or appends an entry whose key and value the caller must set. `key_ctx`
        /// hashes that key and compares it with stored ones. `ctx` is the map's own context.
        pub fn getOrPutContextAdapted(
            self: *Self,
            gpa: Allocator,
            key: anytype,
            key_ctx: anytype,
            ctx: Context,
        ) Oom!GetOrPutResult {
            return insert.resultAt(self, try insert.placeOrGrow(self, gpa, key, key_ctx, ctx, .leave));
        }

        /// Finds the key, or appends it with an undefined value, within the reserved capacity. Going beyond that
        /// stops the program in every build mode.
        pub fn getOrPutAssumeCapacity(self: *Self, key: K) GetOrPutResult {
            return self.getOrPutAssumeCapacityContext(key, ownContext("getOrPutAssumeCapacityContext"));
        }

        /// Finds the key, or appends it with an undefined value, within the reserved capacity. `ctx` is the map's
        /// context.
        pub fn getOrPutAssumeCapacityContext(self: *Self, key: K, ctx: Context) GetOrPutResult {
            return insert.resultAt(self, insert.placeOrPanic(self, key, ctx, .write));
        }

        /// Finds a key of another type, or appends an entry whose key and value the caller must set. It needs
        /// reserved capacity. `ctx` hashes that key and compares it with stored ones.
        pub fn getOrPutAssumeCapacityAdapted(self: *Self, key: anytype, ctx: anytype) GetOrPutResult {
            return insert.resultAt(self, insert.placeOrPanic(self, key, ctx, .leave));
        }

        /// Sets the value of a key. A new key goes last; one that is present keeps its place and its stored key.
        pub fn put(self: *Self, gpa: Allocator, key: K, value: V) Oom!void {
            return self.putContext(gpa, key, value, ownContext("putContext"));
        }

        /// Sets the value of a key. `ctx` is the map's context.
        pub fn putContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!void {
            _ = insert.setValue(self, try insert.placeOrGrow(self, gpa, key, ctx, ctx, .write), value);
        }

        /// Sets the value of a key, within the reserved capacity. It never allocates.
        pub fn putAssumeCapacity(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityContext(key, value, ownContext("putAssumeCapacityContext"));
        }

        /// Sets the value of a key, within the reserved capacity. `ctx` is the map's context.
        pub fn putAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) void {
            _ = insert.setValue(self, insert.placeOrPanic(self, key, ctx, .write), value);
        }

        /// Appends a key that must be absent, with its value.
        pub fn putNoClobber(self: *Self, gpa: Allocator, key: K, value: V) Oom!void {
            return self.putNoClobberContext(gpa, key, value, ownContext("putNoClobberContext"));
        }

        /// Appends a key that must be absent, with its value. `ctx` is the map's context.
        pub fn putNoClobberContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!void {
            assert(!insert.setValue(self, try insert.placeOrGrow(self, gpa, key, ctx, ctx, .write), value).found);
        }

        /// Appends a key that must be absent, with its value, within the reserved capacity.
        pub fn putAssumeCapacityNoClobber(self: *Self, key: K, value: V) void {
            return self.putAssumeCapacityNoClobberContext(key, value, ownContext("putAssumeCapacityNoClobberContext"));
        }

        /// Appends a key that must be absent, with its value, within the reserved capacity. `ctx` is the map's
        /// context.
        pub fn putAssumeCapacityNoClobberContext(self: *Self, key: K, value: V, ctx: Context) void {
            assert(!insert.setValue(self, insert.placeOrPanic(self, key, ctx, .write), value).found);
        }

        /// Sets the value of a key, and returns the pair that was there, if any.
        pub fn fetchPut(self: *Self, gpa: Allocator, key: K, value: V) Oom!?KV {
            return self.fetchPutContext(gpa, key, value, ownContext("fetchPutContext"));
        }

        /// Sets the value of a key, and returns the pair that was there, if any. `ctx` is the map's context.
        pub fn fetchPutContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!?KV {
            return exchange(try self.getOrPutContext(gpa, key, ctx), value);
        }

        /// Sets the value of a key within the reserved capacity, and returns the pair that was there, if any.
        pub fn fetchPutAssumeCapacity(self: *Self, key: K, value: V) ?KV {
            return self.fetchPutAssumeCapacityContext(key, value, ownContext("fetchPutAssumeCapacityContext"));
        }

        /// Sets the value of a key within the reserved capacity, and returns the pair that was there, if any. `ctx`
        /// is the map's context.
        pub fn fetchPutAssumeCapacityContext(self: *Self, key: K, value: V, ctx: Context) ?KV {
            return exchange(self.getOrPutAssumeCapacityContext(key, ctx), value);
        }

        /// Finds the key, or appends it with this value.
        pub fn getOrPutValue(self: *Self, gpa: Allocator, key: K, value: V) Oom!GetOrPutResult {
            return self.getOrPutValueContext(gpa, key, value, ownContext("getOrPutValueContext"));
        }

        /// Finds the key, or appends it with this value. `ctx` is the map's context.
        pub fn getOrPutValueContext(self: *Self, gpa: Allocator, key: K, value: V, ctx: Context) Oom!GetOrPutResult {
            const result = try self.getOrPutContext(gpa, key, ctx);
            if (!result.found_existing) result.value_ptr.* = value;
            return result;
        }

        /// Beyond std: `put` for each pair in turn, but quicker on a large map. It first makes room for them all,
        /// so it puts all or none. The slices have one length, and must not be the map's own.
        pub fn putBatch(self: *Self, gpa: Allocator, key_list: []const K, value_list: []const V) Oom!void {
            return self.putBatchContext(gpa, key_list, value_list, ownContext("putBatchContext"));
        }

        /// Beyond std: `put` for each pair in turn, but quicker on a large map. `ctx` is the map's context.
        pub fn putBatchContext(
            self: *Self,
            gpa: Allocator,
            key_list: []const K,
            value_list: []const V,
            ctx: Context,
        ) Oom!void {
            assert(key_list.len == value_list.len);
            try self.ensureUnusedCapacityContext(gpa, key_list.len, ctx);
            batch.put(self, key_list, value_list, ctx);
        }

        /// The key's place in `keys` and `values`, or null if it is absent.
        pub fn getIndex(self: Self, key: K) ?usize {
            return self.getIndexContext(key, ownContext("getIndexContext"));
        }

        /// The key's place in `keys` and `values`, or null if it is absent. `ctx` is the map's context.
        pub fn getIndexContext(self: Self, key: K, ctx: Context) ?usize {
            return self.getIndexAdapted(key, ctx);
        }

        /// The key's place in `keys` and `values`, or null if it is absent. The key may be of any type that `ctx`
        /// hashes and compares with stored keys.
        pub fn getIndexAdapted(self: Self, key: anytype, ctx: anytype) ?usize {
            return columns.find(&self, key, ctx);
        }

        /// Pointers to the stored key and its value, or null if the key is absent.
        pub fn getEntry(self: Self, key: K) ?Entry {
            return self.getEntryContext(key, ownContext("getEntryContext"));
        }

        /// Pointers to the stored key and its value, or null if the key is absent. `ctx` is the map's context.
        pub fn getEntryContext(self: Self, key: K, ctx: Context) ?Entry {
            return self.getEntryAdapted(key, ctx);
        }

        /// Pointers to the stored key and its value, or null if the key is absent. The key may be of any type that
        /// `ctx` hashes and compares with stored keys.
        pub fn getEntryAdapted(self: Self, key: anytype, ctx: anytype) ?Entry {
            const entry = columns.find(&self, key, ctx) orelse return null;
            return .{ .key_ptr = columns.keyAt(&self, entry), .value_ptr = columns.valueAt(&self, entry) };
        }

        /// A copy of the key's value, or null if the key is absent.
        pub fn get(self: Self, key: K) ?V {
            return self.getContext(key, ownContext("getContext"));
        }

        /// A copy of the key's value, or null if the key is absent. `ctx` is the map's context.
        pub fn getContext(self: Self, key: K, ctx: Context) ?V {
            return self.getAdapted(key, ctx);
        }

        /// A copy of the key's value, or null if the key is absent. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getAdapted(self: Self, key: anytype, ctx: anytype) ?V {
            const entry = columns.find(&self, key, ctx) orelse return null;
            return columns.valueAt(&self, entry).*;
        }

        /// A pointer to the key's value, or null if the key is absent. Growth, removal and sorting invalidate it.
        pub fn getPtr(self: Self, key: K) ?*V {
            return self.getPtrContext(key, ownContext("getPtrContext"));
        }

        /// A pointer to the key's value, or null if the key is absent. `ctx` is the map's context.
        pub fn getPtrContext(self: Self, key: K, ctx: Context) ?*V {
            return self.getPtrAdapted(key, ctx);
        }

        /// A pointer to the key's value, or null if the key is absent. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*V {
            const entry = columns.find(&self, key, ctx) orelse return null;
            return columns.valueAt(&self, entry);
        }

        /// A copy of the stored key that equals this one, or null.
        pub fn getKey(self: Self, key: K) ?K {
            return self.getKeyContext(key, ownContext("getKeyContext"));
        }

        /// A copy of the stored key that equals this one, or null. `ctx` is the map's context.
        pub fn getKeyContext(self: Self, key: K, ctx: Context) ?K {
            return self.getKeyAdapted(key, ctx);
        }

        /// A copy of the stored key that equals this one, or null. The key may be of any type that `ctx` hashes and
        /// compares with stored keys.
        pub fn getKeyAdapted(self: Self, key: anytype, ctx: anytype) ?K {
            const entry = columns.find(&self, key, ctx) orelse return null;
            return columns.keyAt(&self, entry).*;
        }

        /// A pointer to the stored key that equals this one, or null. After changing its hash, call `reIndex`.
        pub fn getKeyPtr(self: Self, key: K) ?*K {
            return self.getKeyPtrContext(key, ownContext("getKeyPtrContext"));
        }

        /// A pointer to the stored key that equals this one, or null. `ctx` is the map's context.
        pub fn getKeyPtrContext(self: Self, key: K, ctx: Context) ?*K {
            return self.getKeyPtrAdapted(key, ctx);
        }

        /// A pointer to the stored key that equals this one, or null. The key may be of any type that `ctx` hashes
        /// and compares with stored keys.
        pub fn getKeyPtrAdapted(self: Self, key: anytype, ctx: anytype) ?*K {
            const entry = columns.find(&self, key, ctx) orelse return null;
            return columns.keyAt(&self, entry);
        }

        /// Whether the key is present.
        pub fn contains(self: Self, key: K) bool {
            return self.containsContext(key, ownContext("containsContext"));
        }

        /// Whether the key is present. `ctx` is the map's context.
        pub fn containsContext(self: Self, key: K, ctx: Context) bool {
            return self.containsAdapted(key, ctx);
        }

        /// Whether the key is present. The key may be of any type that `ctx` hashes and compares with stored keys.
        pub fn containsAdapted(self: Self, key: anytype, ctx: anytype) bool {
            return columns.find(&self, key, ctx) != null;
        }

        /// Beyond std: `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: Self, key_list: []const K, results: []?V) void {
            return self.getBatchContext(key_list, results, ownContext("getBatchContext"));
        }

        /// Beyond std: `get` for each key, but quicker on a large map. `ctx` is the map's context.
        pub fn getBatchContext(self: Self, key_list: []const K, results: []?V, ctx: Context) void {
            batch.find(&self, key_list, .value, results, ctx);
        }

        /// Beyond std: `getIndex` for each key, but quicker on a large map. The slices have one length.
        pub fn getIndexBatch(self: Self, key_list: []const K, results: []?usize) void {
            return self.getIndexBatchContext(key_list, results, ownContext("getIndexBatchContext"));
        }

        /// Beyond std: `getIndex` for each key, but quicker on a large map. `ctx` is the map's context.
        pub fn getIndexBatchContext(self: Self, key_list: []const K, results: []?usize, ctx: Context) void {
            batch.find(&self, key_list, .index, results, ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. Returns whether it was there.
        pub fn swapRemove(self: *Self, key: K) bool {
            return self.swapRemoveContext(key, ownContext("swapRemoveContext"));
        }

        /// Removes the key in constant time, moving the last entry into its place. `ctx` is the map's context.
        pub fn swapRemoveContext(self: *Self, key: K, ctx: Context) bool {
            return self.swapRemoveContextAdapted(key, ctx, ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `key_ctx` hashes and compares with stored keys.
        pub fn swapRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) bool {
            return self.swapRemoveContextAdapted(key, key_ctx, rehashContext("swapRemoveContextAdapted"));
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `key_ctx` hashes and compares with stored keys. `ctx` is the map's own context.
        pub fn swapRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) bool {
            return removal.byKey(self, key, key_ctx, ctx, .swap) != null;
        }

        /// Removes the key in constant time, moving the last entry into its place. Returns the pair, if any.
        pub fn fetchSwapRemove(self: *Self, key: K) ?KV {
            return self.fetchSwapRemoveContext(key, ownContext("fetchSwapRemoveContext"));
        }

        /// Removes the key in constant time, moving the last entry into its place. `ctx` is the map's context.
        pub fn fetchSwapRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchSwapRemoveContextAdapted(key, ctx, ctx);
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `key_ctx` hashes and compares with stored keys.
        pub fn fetchSwapRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) ?KV {
            return self.fetchSwapRemoveContextAdapted(key, key_ctx, rehashContext("fetchSwapRemoveContextAdapted"));
        }

        /// Removes the key in constant time, moving the last entry into its place. The key may be of any type that
        /// `key_ctx` hashes and compares with stored keys. `ctx` is the map's own context.
        pub fn fetchSwapRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) ?KV {
            return removal.byKey(self, key, key_ctx, ctx, .swap);
        }

        /// Removes the entry at `index` in constant time, moving the last entry into its place.
        pub fn swapRemoveAt(self: *Self, index: usize) void {
            return self.swapRemoveAtContext(index, rehashContext("swapRemoveAtContext"));
        }

        /// Removes the entry at `index` in constant time, moving the last entry into its place. `ctx` is the map's
        /// context.
        pub fn swapRemoveAtContext(self: *Self, index: usize, ctx: Context) void {
            removal.at(self, index, ctx, .swap);
        }

        /// Removes the key in linear time, keeping the order of the rest. Returns whether it was there.
        pub fn orderedRemove(self: *Self, key: K) bool {
            return self.orderedRemoveContext(key, ownContext("orderedRemoveContext"));
        }

        /// Removes the key in linear time, keeping the order of the rest. `ctx` is the map's context.
        pub fn orderedRemoveContext(self: *Self, key: K, ctx: Context) bool {
            return self.orderedRemoveContextAdapted(key, ctx, ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `key_ctx`
        /// hashes and compares with stored keys.
        pub fn orderedRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) bool {
            return self.orderedRemoveContextAdapted(key, key_ctx, rehashContext("orderedRemoveContextAdapted"));
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `key_ctx`
        /// hashes and compares with stored keys. `ctx` is the map's own context.
        pub fn orderedRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) bool {
            return removal.byKey(self, key, key_ctx, ctx, .ordered) != null;
        }

        /// Removes the key in linear time, keeping the order of the rest. Returns the pair, if any.
        pub fn fetchOrderedRemove(self: *Self, key: K) ?KV {
            return self.fetchOrderedRemoveContext(key, ownContext("fetchOrderedRemoveContext"));
        }

        /// Removes the key in linear time, keeping the order of the rest. `ctx` is the map's context.
        pub fn fetchOrderedRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchOrderedRemoveContextAdapted(key, ctx, ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `key_ctx`
        /// hashes and compares with stored keys.
        pub fn fetchOrderedRemoveAdapted(self: *Self, key: anytype, key_ctx: anytype) ?KV {
            const ctx = rehashContext("fetchOrderedRemoveContextAdapted");
            return self.fetchOrderedRemoveContextAdapted(key, key_ctx, ctx);
        }

        /// Removes the key in linear time, keeping the order of the rest. The key may be of any type that `key_ctx`
        /// hashes and compares with stored keys. `ctx` is the map's own context.
        pub fn fetchOrderedRemoveContextAdapted(self: *Self, key: anytype, key_ctx: anytype, ctx: Context) ?KV {
            return removal.byKey(self, key, key_ctx, ctx, .ordered);
        }

        /// Removes the entry at `index` in linear time, keeping the order of the rest.
        pub fn orderedRemoveAt(self: *Self, index: usize) void {
            return self.orderedRemoveAtContext(index, rehashContext("orderedRemoveAtContext"));
        }

        /// Removes the entry at `index` in linear time, keeping the order of the rest. `ctx` is the map's context.
        pub fn orderedRemoveAtContext(self: *Self, index: usize, ctx: Context) void {
            removal.at(self, index, ctx, .ordered);
        }

        /// Removes many entries in one linear pass. The indexes rise and may repeat. It never fails.
        pub fn orderedRemoveAtMany(self: *Self, gpa: Allocator, sorted_indexes: []const usize) Oom!void {
            return self.orderedRemoveAtManyContext(gpa, sorted_indexes, rehashContext("orderedRemoveAtManyContext"));
        }

        /// Removes many entries in one linear pass. `ctx` is the map's context.
        pub fn orderedRemoveAtManyContext(
            self: *Self,
            gpa: Allocator,
            sorted_indexes: []const usize,
            ctx: Context,
        ) Oom!void {
            _ = gpa;
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.orderedRemoveMany(sorted_indexes);
            memory.rebuild(self, ctx);
        }

        /// Removes and returns the last entry, or null if the map is empty.
        pub fn pop(self: *Self) ?KV {
            return self.popContext(rehashContext("popContext"));
        }

        /// Removes and returns the last entry, or null if the map is empty. `ctx` is the map's context.
        pub fn popContext(self: *Self, ctx: Context) ?KV {
            return removal.last(self, ctx);
        }

        /// Keeps only the first `new_len` entries, and all of the memory.
        pub fn shrinkRetainingCapacity(self: *Self, new_len: usize) void {
            return self.shrinkRetainingCapacityContext(new_len, rehashContext("shrinkRetainingCapacityContext"));
        }

        /// Keeps only the first `new_len` entries, and all of the memory. `ctx` is the map's context.
        pub fn shrinkRetainingCapacityContext(self: *Self, new_len: usize, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            removal.truncate(self, new_len, ctx);
        }

        /// Keeps only the first `new_len` entries, and only the memory that they need.
        pub fn shrinkAndFree(self: *Self, gpa: Allocator, new_len: usize) void {
            return self.shrinkAndFreeContext(gpa, new_len, rehashContext("shrinkAndFreeContext"));
        }

        /// Keeps only the first `new_len` entries, and only the memory that they need. `ctx` is the map's context.
        pub fn shrinkAndFreeContext(self: *Self, gpa: Allocator, new_len: usize, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            memory.shrink(self, gpa, new_len, ctx);
        }

        /// Removes every entry, and keeps the memory.
        pub fn clearRetainingCapacity(self: *Self) void {
            self.pointer_stability.assertUnlocked();
            self.entries.len = 0;
            if (self.index_header) |index| c.ziron_index_clear(index);
        }

        /// Removes every entry, and frees the memory. The map stays usable.
        pub fn clearAndFree(self: *Self, gpa: Allocator) void {
            self.pointer_stability.assertUnlocked();
            self.entries.deinit(gpa);
            memory.freeIndex(self, gpa);
            self.* = .empty;
        }

        /// Makes the map whole again after its entries or their keys were changed directly.
        pub fn reIndex(self: *Self, gpa: Allocator) Oom!void {
            return self.reIndexContext(gpa, newKeyContext("reIndexContext"));
        }

        /// Makes the map whole again after its entries or their keys were changed directly. `ctx` is the map's
        /// context.
        pub fn reIndexContext(self: *Self, gpa: Allocator, ctx: Context) Oom!void {
            return memory.reIndex(self, gpa, ctx);
        }

        /// Replaces the key of an entry with one that no other entry has. Before Zig 0.17 it takes an
        /// allocator first and returns an error union, as std's does, but it never fails.
        pub const setKey = SetKey().setKey;
        /// Replaces the key of an entry, as `setKey` does. `ctx` is the map's context.
        pub const setKeyContext = SetKey().setKeyContext;

        /// A function, because ZLS follows a last `return` where it does not follow an `if`.
        fn SetKey() type {
            if (compat.set_key_allocates) return struct {
                fn setKey(self: *Self, _: Allocator, index: usize, new_key: K) Oom!void {
                    insert.setKey(self, index, new_key, newKeyContext("setKeyContext"));
                }

                fn setKeyContext(self: *Self, _: Allocator, index: usize, new_key: K, ctx: Context) Oom!void {
                    insert.setKey(self, index, new_key, ctx);
                }
            };
            return struct {
                fn setKey(self: *Self, index: usize, new_key: K) void {
                    insert.setKey(self, index, new_key, newKeyContext("setKeyContext"));
                }

                fn setKeyContext(self: *Self, index: usize, new_key: K, ctx: Context) void {
                    insert.setKey(self, index, new_key, ctx);
                }
            };
        }

        /// Sorts the entries, keeping the order of ties. `sort_ctx.lessThan(a_index, b_index)` compares two.
        pub fn sort(self: *Self, sort_ctx: anytype) void {
            return self.sortContext(sort_ctx, rehashContext("sortContext"));
        }

        /// Sorts the entries, keeping the order of ties. `ctx` is the map's context.
        pub fn sortContext(self: *Self, sort_ctx: anytype, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.sort(sort_ctx);
            memory.rebuild(self, ctx);
        }

        /// Sorts the entries, ties in any order. `sort_ctx.lessThan(a_index, b_index)` compares two.
        pub fn sortUnstable(self: *Self, sort_ctx: anytype) void {
            return self.sortUnstableContext(sort_ctx, rehashContext("sortUnstableContext"));
        }

        /// Sorts the entries, ties in any order. `ctx` is the map's context.
        pub fn sortUnstableContext(self: *Self, sort_ctx: anytype, ctx: Context) void {
            self.pointer_stability.lock();
            defer self.pointer_stability.unlock();
            self.entries.sortUnstable(sort_ctx);
            memory.rebuild(self, ctx);
        }
    };
}

/// Moves the entries between one of our maps and one of std's, whose arrays are laid out alike.
fn moveEntries(comptime Target: type, gpa: Allocator, source: anytype, old_ctx: anytype, ctx: anytype) Oom!Target {
    source.pointer_stability.assertUnlocked();
    const entries = source.entries;
    // Keys of no size have the hashes that an adapter gave, which no context could give again.
    const has_keys = @sizeOf(@FieldType(Target.KV, "key")) != 0;
    const hashes_differ = Target.Hash != void and has_keys and @TypeOf(old_ctx) != @TypeOf(ctx);
    if (hashes_differ) storeHashes(entries, ctx);
    errdefer if (hashes_differ) storeHashes(entries, old_ctx);
    var target: Target = .empty;
    target.entries = .{ .bytes = entries.bytes, .len = entries.len, .capacity = entries.capacity };
    // The entries have this room already, so all that it makes is an index.
    try target.ensureTotalCapacityContext(gpa, @max(entries.len, source.capacity()), ctx);
    source.entries = .empty;
    source.deinit(gpa);
    source.* = .empty;
    return target;
}

fn storeHashes(entries: anytype, ctx: anytype) void {
    for (entries.items(.key), entries.items(.hash)) |key, *hash| hash.* = ctx.hash(key);
}
