//! The calls of the incremental map.

const std = @import("std");
const c = @import("../c/incremental.zig");
const compat = @import("../compat.zig");
const copyEntries = @import("../results.zig").copyEntries;
const context = @import("../context.zig");
const debug_info = @import("../debug_info.zig");
const inferred = context.inferred;
const Results = @import("../results.zig").Results;
const Watch = @import("Watch.zig");
const Allocator = std.mem.Allocator;
const Oom = Allocator.Error;

/// A map in which an insert moves at most one small table, however large the map.
///
/// `Context` and the families of calls are those of the flat map, but every hash is mixed with a
/// random seed. Capacity is a hint, so there are no `AssumeCapacity` calls. After an error the map
/// is unchanged.
pub fn IncrementalMap(comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        /// The core's state.
        directory: c.ziron_directory = .{ .len = 0, .state = @splat(0) },
        /// Notices overlapping calls, and changes during an iteration.
        watch: Watch = .{},
        /// What `lockPointers` sets.
        pointer_stability: std.debug.SafetyLock = .{},

        comptime {
            debug_info.describeEntries(Self);
        }

        const Self = @This();
        const engine = @import("engine.zig").Engine(Self, K, V, Context);
        const results = Results(Self, K, V);

        /// A map that has no entries and owns no memory.
        pub const empty: Self = .{};

        /// std's flat map with the same parameters.
        pub const Std = std.HashMapUnmanaged(K, V, context.OfStd(K, Context), std.hash_map.default_max_load_percentage);
        /// A number of entries.
        pub const Size = usize;
        /// What the context's `hash` returns.
        pub const Hash = u64;
        /// Pointers to an entry. They hold until the next insert of a new key, or the entry's removal.
        pub const Entry = struct { key_ptr: *K, value_ptr: *V };
        /// A copy of an entry.
        pub const KV = struct { key: K, value: V };
        /// Pointers to an entry, and whether it was there before. If not, its value is still undefined.
        pub const GetOrPutResult = struct { key_ptr: *K, value_ptr: *V, found_existing: bool };

        /// A place in an iteration that stays valid however the map changes, even if it is moved.
        ///
        /// No entry comes twice, and one that is present throughout comes once. One that is added
        /// meanwhile may come or not. The iteration ends for good when the map is cleared or becomes
        /// empty. A cursor owns nothing, and may be copied or dropped at any time.
        pub const Cursor = struct {
            place: c.ziron_directory_cursor,

            /// The next one, or null at the end.
            pub fn next(it: *Cursor, map: *const Self) ?Entry {
                return engine.advance(map, &it.place);
            }
        };

        /// Yields each `Entry`, in no particular order.
        pub const Iterator = PartIterator(Entry, null);
        /// Yields a pointer to each key.
        pub const KeyIterator = PartIterator(*K, "key_ptr");
        /// Yields a pointer to each value.
        pub const ValueIterator = PartIterator(*V, "value_ptr");

        fn PartIterator(comptime Part: type, comptime field: ?[]const u8) type {
            return struct {
                occupied: engine.Occupied,

                /// The next one, or null at the end.
                pub inline fn next(it: *@This()) ?Part {
                    const entry = (it.occupied.next() orelse return null).entry;
                    return if (field) |name| @field(entry, name) else entry;
                }
            };
        }

        /// An empty map with a fixed seed, in which the same calls lead to the same order.
        pub fn initSeed(seed: u64) Self {
            var map: Self = .empty;
            _ = c.ziron_directory_init(&map.directory, seed);
            return map;
        }

        /// Frees the map's own memory, but nothing that its keys or values point to.
        pub fn deinit(self: *Self, allocator: Allocator) void {
            engine.free(self, allocator);
            self.* = undefined;
        }

        /// A shallow copy, which has the same seed and order until either map is emptied.
        pub fn clone(self: *const Self, allocator: Allocator) Oom!Self {
            return engine.cloneBytes(self, allocator);
        }

        /// A shallow copy whose keys are hashed by `new_ctx`, under a random seed of its own.
        pub fn cloneContext(
            self: *const Self,
            allocator: Allocator,
            new_ctx: anytype,
        ) Oom!IncrementalMap(K, V, @TypeOf(new_ctx)) {
            return copyEntries(IncrementalMap(K, V, @TypeOf(new_ctx)), allocator, self, 0, new_ctx);
        }

        /// Moves the entries out of std's map, and leaves it empty. After an error it is unchanged.
        pub fn fromStd(allocator: Allocator, source: *Std) Oom!Self {
            return fromStdContext(allocator, source, inferred(Context, Context, "fromStdContext"));
        }

        /// As `fromStd`, for a context that has state.
        pub fn fromStdContext(allocator: Allocator, source: *Std, ctx: Context) Oom!Self {
            const map = try copyEntries(Self, allocator, source, 0, ctx);
            source.clearAndFree(allocator);
            return map;
        }

        /// The reverse of `fromStd`.
        pub fn intoStd(self: *Self, allocator: Allocator) Oom!Std {
            return self.intoStdContext(allocator, inferred(Context, Context, "intoStdContext"));
        }

        /// As `intoStd`, for a context that has state.
        pub fn intoStdContext(self: *Self, allocator: Allocator, ctx: Context) Oom!Std {
            const map = try copyEntries(Std, allocator, self, 0, context.ofStd(K, ctx));
            self.clearAndFree(allocator);
            return map;
        }

        /// Hands over the contents, which cursors may follow, and leaves this map as `empty`.
        pub fn move(self: *Self) Self {
            _ = self.watch.beginRead();
            self.pointer_stability.assertUnlocked();
            const moved = self.*;
            self.directory = empty.directory;
            self.watch.noteRemoval();
            return moved;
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
        pub fn count(self: *const Self) Size {
            return self.directory.len;
        }

        /// How many entries the map is laid out for. One of its tables may fill up and split sooner.
        pub fn capacity(self: *const Self) Size {
            return c.ziron_directory_capacity(&self.directory);
        }

        /// A cursor before the first entry.
        pub fn cursor(self: *const Self) Cursor {
            var start: Cursor = .{ .place = .{ .state = @splat(0) } };
            c.ziron_directory_begin(&self.directory, &start.place);
            return start;
        }

        /// Quicker than a cursor. Any entry may be removed on the way, but none may be added.
        pub fn iterator(self: *const Self) Iterator {
            return .{ .occupied = engine.occupiedOf(self) };
        }

        /// As `iterator`, for the keys alone.
        pub fn keyIterator(self: *const Self) KeyIterator {
            return .{ .occupied = engine.occupiedOf(self) };
        }

        /// As `iterator`, for the values alone.
        pub fn valueIterator(self: *const Self) ValueIterator {
            return .{ .occupied = engine.occupiedOf(self) };
        }

        /// Lays the map out for `new_size` entries in all, as a hint. Growth never hashes a key, so
        /// here and in `shrinkToFit` a context is not needed, and is ignored if given.
        pub fn ensureTotalCapacity(self: *Self, allocator: Allocator, new_size: Size) Oom!void {
            return self.ensureUnusedCapacity(allocator, new_size -| self.count());
        }

        /// As `ensureTotalCapacity`, for a context that has state.
        pub fn ensureTotalCapacityContext(self: *Self, allocator: Allocator, new_size: Size, _: Context) Oom!void {
            return self.ensureTotalCapacity(allocator, new_size);
        }

        /// Makes room for so many more entries.
        pub fn ensureUnusedCapacity(self: *Self, allocator: Allocator, additional_size: Size) Oom!void {
            return engine.rearrange(self, allocator, c.ziron_directory_reserve, additional_size);
        }

        /// As `ensureUnusedCapacity`, for a context that has state.
        pub fn ensureUnusedCapacityContext(
            self: *Self,
            allocator: Allocator,
            additional_size: Size,
            _: Context,
        ) Oom!void {
            return self.ensureUnusedCapacity(allocator, additional_size);
        }

        /// Merges tables and frees the memory that the entries do not need. Cursors stay valid.
        pub fn shrinkToFit(self: *Self, allocator: Allocator) Oom!void {
            return engine.rearrange(self, allocator, c.ziron_directory_shrink, 0);
        }

        /// As `shrinkToFit`, for a context that has state.
        pub fn shrinkToFitContext(self: *Self, allocator: Allocator, _: Context) Oom!void {
            return self.shrinkToFit(allocator);
        }

        /// Finds the key, or adds it with a value left for the caller to set. If the key is present,
        /// this cannot fail and nothing moves.
        pub fn getOrPut(self: *Self, allocator: Allocator, key: K) Oom!GetOrPutResult {
            return self.getOrPutContext(allocator, key, inferred(Context, Context, "getOrPutContext"));
        }

        /// As `getOrPut`, for a context that has state.
        pub fn getOrPutContext(self: *Self, allocator: Allocator, key: K, ctx: Context) Oom!GetOrPutResult {
            return results.withKey(try engine.place(self, allocator, key, ctx), key);
        }

        /// As `getOrPut`, but the caller must also set the key of a new entry.
        pub fn getOrPutAdapted(self: *Self, allocator: Allocator, key: anytype, key_ctx: anytype) Oom!GetOrPutResult {
            return engine.place(self, allocator, key, key_ctx);
        }

        /// As `getOrPutAdapted`, for a map whose own context has state.
        pub fn getOrPutContextAdapted(
            self: *Self,
            allocator: Allocator,
            key: anytype,
            key_ctx: anytype,
            _: Context,
        ) Oom!GetOrPutResult {
            return engine.place(self, allocator, key, key_ctx);
        }

        /// Sets the value of a key. A key that is already there is kept.
        pub fn put(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putContext(allocator, key, value, inferred(Context, Context, "putContext"));
        }

        /// As `put`, for a context that has state.
        pub fn putContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            (try self.getOrPutContext(allocator, key, ctx)).value_ptr.* = value;
        }

        /// As `put`, for a key that must be absent.
        pub fn putNoClobber(self: *Self, allocator: Allocator, key: K, value: V) Oom!void {
            return self.putNoClobberContext(allocator, key, value, inferred(Context, Context, "putNoClobberContext"));
        }

        /// As `putNoClobber`, for a context that has state.
        pub fn putNoClobberContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!void {
            const result = try self.getOrPutContext(allocator, key, ctx);
            std.debug.assert(!result.found_existing);
            result.value_ptr.* = value;
        }

        /// As `put`, returning the pair that was there.
        pub fn fetchPut(self: *Self, allocator: Allocator, key: K, value: V) Oom!?KV {
            return self.fetchPutContext(allocator, key, value, inferred(Context, Context, "fetchPutContext"));
        }

        /// As `fetchPut`, for a context that has state.
        pub fn fetchPutContext(self: *Self, allocator: Allocator, key: K, value: V, ctx: Context) Oom!?KV {
            return results.exchange(try self.getOrPutContext(allocator, key, ctx), value);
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
        pub fn getEntry(self: *const Self, key: K) ?Entry {
            return self.getEntryAdapted(key, inferred(Context, Context, "getEntryContext"));
        }

        /// As `getEntry`, for a context that has state.
        pub fn getEntryContext(self: *const Self, key: K, ctx: Context) ?Entry {
            return self.getEntryAdapted(key, ctx);
        }

        /// As `getEntry`, by a key of any type and a context that hashes and compares it.
        pub fn getEntryAdapted(self: *const Self, key: anytype, ctx: anytype) ?Entry {
            return engine.find(self, key, ctx);
        }

        /// A copy of the key's value, or null if it is absent.
        pub fn get(self: *const Self, key: K) ?V {
            return self.getAdapted(key, inferred(Context, Context, "getContext"));
        }

        /// As `get`, for a context that has state.
        pub fn getContext(self: *const Self, key: K, ctx: Context) ?V {
            return self.getAdapted(key, ctx);
        }

        /// As `get`, by a key of any type and a context that hashes and compares it.
        pub fn getAdapted(self: *const Self, key: anytype, ctx: anytype) ?V {
            return (engine.find(self, key, ctx) orelse return null).value_ptr.*;
        }

        /// A pointer to the key's value, or null if it is absent. It holds until the next insert of a new key.
        pub fn getPtr(self: *const Self, key: K) ?*V {
            return self.getPtrAdapted(key, inferred(Context, Context, "getPtrContext"));
        }

        /// As `getPtr`, for a context that has state.
        pub fn getPtrContext(self: *const Self, key: K, ctx: Context) ?*V {
            return self.getPtrAdapted(key, ctx);
        }

        /// As `getPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getPtrAdapted(self: *const Self, key: anytype, ctx: anytype) ?*V {
            return (engine.find(self, key, ctx) orelse return null).value_ptr;
        }

        /// The map's own key that equals this one.
        pub fn getKey(self: *const Self, key: K) ?K {
            return self.getKeyAdapted(key, inferred(Context, Context, "getKeyContext"));
        }

        /// As `getKey`, for a context that has state.
        pub fn getKeyContext(self: *const Self, key: K, ctx: Context) ?K {
            return self.getKeyAdapted(key, ctx);
        }

        /// As `getKey`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyAdapted(self: *const Self, key: anytype, ctx: anytype) ?K {
            return (engine.find(self, key, ctx) orelse return null).key_ptr.*;
        }

        /// A pointer to the map's own key that equals this one.
        pub fn getKeyPtr(self: *const Self, key: K) ?*K {
            return self.getKeyPtrAdapted(key, inferred(Context, Context, "getKeyPtrContext"));
        }

        /// As `getKeyPtr`, for a context that has state.
        pub fn getKeyPtrContext(self: *const Self, key: K, ctx: Context) ?*K {
            return self.getKeyPtrAdapted(key, ctx);
        }

        /// As `getKeyPtr`, by a key of any type and a context that hashes and compares it.
        pub fn getKeyPtrAdapted(self: *const Self, key: anytype, ctx: anytype) ?*K {
            return (engine.find(self, key, ctx) orelse return null).key_ptr;
        }

        /// Whether the map has this key.
        pub fn contains(self: *const Self, key: K) bool {
            return self.containsAdapted(key, inferred(Context, Context, "containsContext"));
        }

        /// As `contains`, for a context that has state.
        pub fn containsContext(self: *const Self, key: K, ctx: Context) bool {
            return self.containsAdapted(key, ctx);
        }

        /// As `contains`, by a key of any type and a context that hashes and compares it.
        pub fn containsAdapted(self: *const Self, key: anytype, ctx: anytype) bool {
            return engine.find(self, key, ctx) != null;
        }

        /// `get` for each key, but quicker on a large map. The slices have one length.
        pub fn getBatch(self: *const Self, keys: []const K, values: []?V) void {
            engine.getBatch(self, keys, values, inferred(Context, Context, "getBatchContext"));
        }

        /// As `getBatch`, for a context that has state.
        pub fn getBatchContext(self: *const Self, keys: []const K, values: []?V, ctx: Context) void {
            engine.getBatch(self, keys, values, ctx);
        }

        /// Removes the key. No other entry moves, and no memory is freed until `shrinkToFit`.
        pub fn remove(self: *Self, key: K) bool {
            return self.removeAdapted(key, inferred(Context, Context, "removeContext"));
        }

        /// As `remove`, for a context that has state.
        pub fn removeContext(self: *Self, key: K, ctx: Context) bool {
            return self.removeAdapted(key, ctx);
        }

        /// As `remove`, by a key of any type and a context that hashes and compares it.
        pub fn removeAdapted(self: *Self, key: anytype, ctx: anytype) bool {
            return engine.take(self, void, key, ctx) != null;
        }

        /// As `remove`, returning the pair.
        pub fn fetchRemove(self: *Self, key: K) ?KV {
            return self.fetchRemoveAdapted(key, inferred(Context, Context, "fetchRemoveContext"));
        }

        /// As `fetchRemove`, for a context that has state.
        pub fn fetchRemoveContext(self: *Self, key: K, ctx: Context) ?KV {
            return self.fetchRemoveAdapted(key, ctx);
        }

        /// As `fetchRemove`, by a key of any type and a context that hashes and compares it.
        pub fn fetchRemoveAdapted(self: *Self, key: anytype, ctx: anytype) ?KV {
            return engine.take(self, KV, key, ctx);
        }

        /// Removes the entry whose key this is, even if that key equals nothing. It hashes the key,
        /// and looks through the whole map if the hash has changed since the insert.
        pub fn removeByPtr(self: *Self, key_ptr: *const K) void {
            engine.removeByPtr(self, key_ptr, inferred(Context, Context, "removeByPtrContext"));
        }

        /// As `removeByPtr`, for a context that has state.
        pub fn removeByPtrContext(self: *Self, key_ptr: *const K, ctx: Context) void {
            engine.removeByPtr(self, key_ptr, ctx);
        }

        /// Both ways to clear end every cursor and renew the seed.
        pub fn clearRetainingCapacity(self: *Self) void {
            engine.clear(self);
        }

        /// Removes every entry and frees the memory. The map stays usable.
        pub fn clearAndFree(self: *Self, allocator: Allocator) void {
            engine.free(self, allocator);
        }
    };
}
