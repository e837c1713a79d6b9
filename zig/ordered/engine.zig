//! Keeps an ordered map's entry arrays and the core's index in step.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/index.zig");

const give = @import("../results.zig").give;
const NoRoom = @import("../results.zig").NoRoom;
const Spot = @import("../results.zig").Spot;
const Allocator = std.mem.Allocator;
const assert = std.debug.assert;

pub const Removal = enum { swap, ordered };

/// How many keys are hashed before the core is given them.
const batch_len = 64;
const rebuild_len = 1024;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 4096;

/// The most that the core's index holds.
const max_entries = 10 << 28;

/// Smaller blocks gain nothing from `remap`, and its whims would upset tests that count allocations.
const least_remap_bytes = 16 * 1024;

/// An entry whose tag suits a hash, and in its high half where the index keeps it.
const Candidate = u64;
const none: Candidate = c.ZIRON_INDEX_NONE;

inline fn entryOf(candidate: Candidate) u32 {
    return @truncate(candidate);
}

pub fn Engine(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const store_hash = Map.Hash != void;
        const entry_size = Map.DataList.capacityInBytes(1);

        /// Up to here a map has no index, and a search scans a cache line's worth of keys.
        const scan_limit: usize = @max(1, std.atomic.cache_line / @max(1, @sizeOf(K), @sizeOf(Map.Hash)));

        /// One field of an entry that exists.
        inline fn fieldAt(map: *const Map, comptime field: Map.DataList.Field, entry: usize) *@FieldType(Map.Data, @tagName(field)) {
            // Saying so spares `items` its test for an empty list.
            assert(map.entries.capacity != 0);
            const pointer = &map.entries.items(field)[entry];
            if (@sizeOf(@TypeOf(pointer.*)) != 0) assert(@intFromPtr(pointer) != 0);
            return pointer;
        }

        pub inline fn keyAt(map: *const Map, entry: usize) *K {
            return fieldAt(map, .key, entry);
        }

        pub inline fn valueAt(map: *const Map, entry: usize) *V {
            return fieldAt(map, .value, entry);
        }

        inline fn hashAt(map: *const Map, entry: usize, ctx: Context) u32 {
            return if (store_hash) fieldAt(map, .hash, entry).* else ctx.hash(keyAt(map, entry).*);
        }

        pub fn capacity(map: *const Map) usize {
            return @min(map.entries.capacity, if (map.index_header) |index| c.ziron_index_capacity(index) else scan_limit);
        }

        // Searching

        /// The key's entry. This is kept small, so that the compiler inlines the calls made of it.
        pub inline fn find(map: *const Map, key: anytype, key_ctx: anytype) ?usize {
            const index = map.index_header orelse return scan(map, key, key_ctx, if (store_hash) key_ctx.hash(key) else {});
            const hash: u32 = key_ctx.hash(key);
            return entryOf(confirm(map, key, key_ctx, hash, c.ziron_index_find(index, hash)) orelse return null);
        }

        inline fn scan(map: *const Map, key: anytype, key_ctx: anytype, hash: Map.Hash) ?usize {
            for (0..map.entries.len) |entry| {
                if (fieldAt(map, .hash, entry).* == hash and key_ctx.eql(key, keyAt(map, entry).*, entry)) return entry;
            }
            return null;
        }

        /// The candidate from `first` on whose entry has the key.
        inline fn confirm(map: *const Map, key: anytype, key_ctx: anytype, hash: u32, first: Candidate) ?Candidate {
            if (first == none) return null;
            var candidate = first;
            while (!matches(map, key, key_ctx, hash, entryOf(candidate))) {
                @branchHint(.cold);
                candidate = c.ziron_index_find_next(map.index_header, hash, candidate);
                if (candidate == none) return null;
            }
            return candidate;
        }

        inline fn matches(map: *const Map, key: anytype, key_ctx: anytype, hash: u32, entry: usize) bool {
            // Reading the stored hash costs a cache miss, but any `eql` other than std's own may
            // count on it, as std lets it.
            const check_hash = store_hash and @TypeOf(key_ctx) != std.array_hash_map.StringContext;
            if (check_hash and fieldAt(map, .hash, entry).* != hash) return false;
            return key_ctx.eql(key, keyAt(map, entry).*, entry);
        }

        /// Looks up many keys, with the cache misses of each step overlapped.
        pub fn findBatch(map: *const Map, keys: []const K, comptime want: enum { index, value }, results: anytype, ctx: Context) void {
            assert(keys.len == results.len);
            if (map.entries.len < least_batched_len or map.index_header == null) {
                for (keys, results) |key, *result| {
                    if (find(map, key, ctx)) |entry| give(result, if (want == .index) entry else valueAt(map, entry).*) else result.* = null;
                }
                return;
            }
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u32 = undefined;
                var candidates: [batch_len]Candidate = undefined;
                fetch(map, batch, &hashes, &candidates, want == .value, ctx);
                for (batch, results[done..][0..batch.len], 0..) |key, *result, nth| {
                    const entry: usize = if (confirm(map, key, ctx, hashes[nth], candidates[nth])) |candidate| entryOf(candidate) else {
                        result.* = null;
                        continue;
                    };
                    give(result, if (want == .index) entry else valueAt(map, entry).*);
                }
            }
        }

        /// Hashes a batch, finds its first candidates and starts loading their entries.
        fn fetch(map: *const Map, batch: []const K, hashes: *[batch_len]u32, candidates: *[batch_len]Candidate, comptime values_too: bool, ctx: Context) void {
            for (batch, hashes[0..batch.len]) |key, *hash| hash.* = ctx.hash(key);
            c.ziron_index_find_many(map.index_header, hashes, batch.len, candidates);
            for (candidates[0..batch.len]) |candidate| {
                if (candidate == none) continue;
                const entry = entryOf(candidate);
                if (@sizeOf(K) != 0) @prefetch(keyAt(map, entry), .{});
                if (@sizeOf(V) != 0 and values_too) @prefetch(valueAt(map, entry), .{});
            }
        }

        // Inserting

        /// As `place`, and gives a new entry its key.
        pub fn placeKey(map: *Map, key: K, ctx: Context, room: anytype) @TypeOf(room).Error!Spot {
            const spot = try place(map, key, ctx, room);
            if (!spot.found) keyAt(map, spot.at()).* = key;
            return spot;
        }

        pub inline fn put(map: *Map, key: K, value: V, ctx: Context, room: anytype) @TypeOf(room).Error!Spot {
            const spot = try placeKey(map, key, ctx, room);
            valueAt(map, spot.at()).* = value;
            return spot;
        }

        /// Finds the key, or appends an entry whose key and value are left to the caller.
        pub inline fn place(map: *Map, key: anytype, key_ctx: anytype, room: anytype) @TypeOf(room).Error!Spot {
            if (map.index_header != null) return placeHashed(map, key, key_ctx, key_ctx.hash(key), room);
            const hash: Map.Hash = if (store_hash) key_ctx.hash(key) else {};
            if (scan(map, key, key_ctx, hash)) |entry| return .{ .found = true, .number = @intCast(entry) };
            const limit = if (@TypeOf(room) == NoRoom) map.entries.capacity else @min(scan_limit, map.entries.capacity);
            if (map.entries.len >= limit) {
                @branchHint(.unlikely);
                try makeRoom(map, room);
                if (map.index_header != null) try link(map, if (store_hash) hash else key_ctx.hash(key), NoRoom{});
            }
            return append(map, hash);
        }

        inline fn placeHashed(map: *Map, key: anytype, key_ctx: anytype, hash: u32, room: anytype) @TypeOf(room).Error!Spot {
            const len = map.entries.len;
            const first = if (len < map.entries.capacity)
                c.ziron_index_find_or_insert(map.index_header, hash, @intCast(len))
            else
                c.ziron_index_find(map.index_header, hash);
            if (first != len) {
                if (confirm(map, key, key_ctx, hash, first)) |candidate| return .{ .found = true, .number = entryOf(candidate) };
                try link(map, hash, room);
            }
            return append(map, if (store_hash) hash else {});
        }

        /// Tells the index of the entry that is about to be appended.
        noinline fn link(map: *Map, hash: u32, room: anytype) @TypeOf(room).Error!void {
            const len = map.entries.len;
            if (len < map.entries.capacity and c.ziron_index_insert(map.index_header, hash, @intCast(len))) return;
            try makeRoom(map, room);
            if (!c.ziron_index_insert(map.index_header, hash, @intCast(len)))
                @panic("ziron: the index is stale; call reIndex after changing entries");
        }

        inline fn makeRoom(map: *Map, room: anytype) @TypeOf(room).Error!void {
            if (@TypeOf(room) == NoRoom) NoRoom.exceeded();
            return @call(.never_inline, reserve, .{ map, room.gpa, map.entries.len + 1, room.ctx });
        }

        inline fn append(map: *Map, hash: Map.Hash) Spot {
            const entry = map.entries.addOneAssumeCapacity();
            fieldAt(map, .hash, entry).* = hash;
            return .{ .found = false, .number = @intCast(entry) };
        }

        pub inline fn resultAt(map: *const Map, spot: Spot) Map.GetOrPutResult {
            const entry = spot.at();
            return .{ .key_ptr = keyAt(map, entry), .value_ptr = valueAt(map, entry), .found_existing = spot.found, .index = entry };
        }

        /// Puts many pairs into a map that has room for them all.
        pub fn putBatch(map: *Map, keys: []const K, values: []const V, ctx: Context) void {
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u32 = undefined;
                var candidates: [batch_len]Candidate = undefined;
                // The candidates go stale with the first insert, but their cache lines stay.
                if (map.index_header != null) fetch(map, batch, &hashes, &candidates, true, ctx);
                for (batch, values[done..][0..batch.len], 0..) |key, value, nth| {
                    const placed = if (map.index_header == null) place(map, key, ctx, NoRoom{}) else placeHashed(map, key, ctx, hashes[nth], NoRoom{});
                    const spot = placed catch |err| switch (err) {};
                    if (!spot.found) keyAt(map, spot.at()).* = key;
                    valueAt(map, spot.at()).* = value;
                }
            }
        }

        pub fn setKey(map: *Map, entry: usize, key: K, ctx: Context) void {
            unlink(map, entry, ctx);
            keyAt(map, entry).* = key;
            if (store_hash) fieldAt(map, .hash, entry).* = ctx.hash(key);
            if (map.index_header) |index| assert(c.ziron_index_insert(index, hashAt(map, entry, ctx), @intCast(entry)));
        }

        // Removing

        pub inline fn remove(map: *Map, key: anytype, key_ctx: anytype, ctx: Context, comptime removal: Removal) ?Map.KV {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            const entry = if (map.index_header) |index| unlinked: {
                const hash: u32 = key_ctx.hash(key);
                const candidate = confirm(map, key, key_ctx, hash, c.ziron_index_find(index, hash)) orelse return null;
                defer c.ziron_index_remove(index, candidate);
                break :unlinked entryOf(candidate);
            } else find(map, key, key_ctx) orelse return null;
            const pair: Map.KV = .{ .key = keyAt(map, entry).*, .value = valueAt(map, entry).* };
            closeGap(map, entry, ctx, removal);
            return pair;
        }

        pub fn removeAt(map: *Map, entry: usize, ctx: Context, comptime removal: Removal) void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            assert(entry < map.entries.len);
            unlink(map, entry, ctx);
            closeGap(map, entry, ctx, removal);
        }

        fn unlink(map: *Map, entry: usize, ctx: Context) void {
            const index = map.index_header orelse return;
            assert(c.ziron_index_remove_entry(index, hashAt(map, entry, ctx), @intCast(entry)));
        }

        /// Drops an entry that the index has already forgotten.
        inline fn closeGap(map: *Map, gap: usize, ctx: Context, comptime removal: Removal) void {
            const last = map.entries.len - 1;
            if (map.index_header != null and gap != last) switch (removal) {
                .swap => renumber(map, last, gap, ctx),
                .ordered => if (!c.ziron_index_close_gap(map.index_header, @intCast(gap), last - gap)) {
                    for (gap..last) |to| renumber(map, to + 1, to, ctx);
                },
            };
            switch (removal) {
                .swap => map.entries.swapRemove(gap),
                .ordered => map.entries.orderedRemoveMany(&.{gap}),
            }
        }

        inline fn renumber(map: *Map, from: usize, to: usize, ctx: Context) void {
            assert(c.ziron_index_renumber(map.index_header, hashAt(map, from, ctx), @intCast(from), @intCast(to)));
        }

        pub fn truncate(map: *Map, len: usize, ctx: Context) void {
            const old_len = map.entries.len;
            // Building anew is quicker than many removals, unless clearing a roomy index outweighs it.
            if (len < old_len / 2 and old_len > c.ziron_index_capacity(map.index_header) / 8) {
                map.entries.len = len;
                return rebuild(map, ctx);
            }
            for (@min(len, old_len)..old_len) |entry| unlink(map, entry, ctx);
            map.entries.len = len;
        }

        // Memory

        /// Fills the index, if there is one, from the entries.
        pub fn rebuild(map: *Map, ctx: Context) void {
            const index = map.index_header orelse return;
            c.ziron_index_clear(index);
            if (store_hash) return addAll(index, map.entries.items(.hash), 0);
            const keys = map.entries.items(.key);
            var hashes: [rebuild_len]u32 = undefined;
            var done: usize = 0;
            while (done < keys.len) : (done += rebuild_len) {
                const batch = keys[done..@min(keys.len, done + rebuild_len)];
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = ctx.hash(key);
                addAll(index, hashes[0..batch.len], done);
            }
        }

        fn addAll(index: *c.ziron_index, hashes: []const u32, first: usize) void {
            if (!c.ziron_index_insert_many(index, hashes.ptr, hashes.len, @intCast(first)))
                @panic("ziron: the index is too small; call reIndex after changing entries");
        }

        /// As `rebuild`, for keys that may have changed.
        pub fn rehash(map: *Map, ctx: Context) void {
            if (store_hash) for (map.entries.items(.key), map.entries.items(.hash)) |key, *hash| {
                hash.* = ctx.hash(key);
            };
            rebuild(map, ctx);
        }

        pub fn reserve(map: *Map, gpa: Allocator, wanted: usize, ctx: Context) Allocator.Error!void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            if (try enlarge(map, gpa, wanted, &ctx)) rebuild(map, ctx);
        }

        /// Indexes the entries anew, with room for as many as they have, or as an index can hold.
        pub fn reIndex(map: *Map, gpa: Allocator, ctx: Context) Allocator.Error!void {
            _ = try enlarge(map, gpa, @max(map.entries.len, @min(map.entries.capacity, max_entries)), null);
            rehash(map, ctx);
        }

        /// Makes room in the entries and the index, or in neither. Returns whether the index is new
        /// and must be filled. Without a context, its contents are not wanted.
        pub fn enlarge(map: *Map, gpa: Allocator, wanted: usize, ctx: ?*const Context) Allocator.Error!bool {
            const old = map.entries.capacity;
            const new_index = wanted > scan_limit and wanted > c.ziron_index_capacity(map.index_header);
            if (wanted <= old) return new_index and try enlargeIndex(map, gpa, wanted, ctx);
            const least_step = @max(1, std.atomic.cache_line / @max(1, @sizeOf(K), @sizeOf(V), @sizeOf(Map.Hash)));
            const next = @max(wanted, (old + 1) +| (old + 1) / 2 +| least_step);
            if (wanted > max_entries or next *| entry_size > std.math.maxInt(isize)) return error.OutOfMemory;
            if (!new_index) {
                if (!remapEntries(map, gpa, next)) try map.entries.setCapacity(gpa, next);
                return false;
            }

            var entries: Map.DataList = .empty;
            try entries.setCapacity(gpa, next);
            errdefer entries.deinit(gpa);
            const is_empty = try enlargeIndex(map, gpa, wanted, ctx);
            copyEntries(&entries, map.entries);
            map.entries.deinit(gpa);
            map.entries = entries;
            return is_empty;
        }

        /// Doubles the index if that is enough, and otherwise replaces it. Returns whether it is empty.
        fn enlargeIndex(map: *Map, gpa: Allocator, wanted: usize, ctx: ?*const Context) Allocator.Error!bool {
            const held = c.ziron_index_capacity(map.index_header);

            if (ctx == null or wanted > held + held / 2 or !isInStep(map)) {
                try resetIndex(map, gpa, wanted);
                return true;
            }
            const hasher: Hasher = .{ .map = map, .ctx = ctx.? };
            try bridge.check(c.ziron_index_grow(&map.index_header, &bridge.lend(&gpa), Hasher.hash, &hasher));
            return false;
        }

        /// False if the program has resized `entries` and has yet to call `reIndex`.
        fn isInStep(map: *const Map) bool {
            return c.ziron_index_count(map.index_header) == map.entries.len;
        }

        const Hasher = struct {
            map: *const Map,
            ctx: *const Context,

            fn hash(context: ?*const anyopaque, entry: u32) callconv(.c) u32 {
                const hasher: *const Hasher = @ptrCast(@alignCast(context));
                return hashAt(hasher.map, entry, hasher.ctx.*);
            }
        };

        /// Grows the entries within their block, which spares a copy and most of the page faults.
        fn remapEntries(map: *Map, gpa: Allocator, next: usize) bool {
            const size = entry_size * map.entries.capacity;
            if (size < least_remap_bytes or @alignOf(Map.Data) > bridge.smallest_page) return false;
            const bytes = gpa.rawRemap(map.entries.bytes[0..size], .of(Map.Data), entry_size * next, @returnAddress()) orelse return false;
            map.entries.bytes = @alignCast(bytes);
            const old = map.entries;
            map.entries.capacity = next;
            var moves: [3]struct { from: []u8, to: []u8 } = undefined;
            inline for (.{ .hash, .key, .value }, &moves) |field, *move| {
                const empty = @sizeOf(@FieldType(Map.Data, @tagName(field))) == 0;
                move.* = if (empty) .{ .from = bytes[0..0], .to = bytes[0..0] } else .{
                    .from = std.mem.sliceAsBytes(old.items(field)),
                    .to = std.mem.sliceAsBytes(map.entries.items(field)),
                };
            }
            // The arrays move up, so the highest goes first.
            inline for (.{ 0, 1, 0 }) |low| {
                if (@intFromPtr(moves[low].from.ptr) < @intFromPtr(moves[low + 1].from.ptr)) std.mem.swap(@TypeOf(moves[0]), &moves[low], &moves[low + 1]);
            }
            for (moves) |move| if (move.to.ptr != move.from.ptr) @memmove(move.to, move.from);
            return true;
        }

        fn copyEntries(to: *Map.DataList, from: Map.DataList) void {
            to.len = from.len;
            inline for (.{ .hash, .key, .value }) |field| {
                if (@sizeOf(@FieldType(Map.Data, @tagName(field))) != 0) @memcpy(to.items(field), from.items(field));
            }
        }

        pub fn resetIndex(map: *Map, gpa: Allocator, wanted: usize) Allocator.Error!void {
            return bridge.check(c.ziron_index_reset(&map.index_header, wanted, &bridge.lend(&gpa)));
        }

        pub fn freeIndex(map: *Map, gpa: Allocator) void {
            if (map.index_header != null) resetIndex(map, gpa, 0) catch unreachable;
        }

        /// Gives back the memory beyond the first `len` entries, as far as the allocator allows.
        pub fn shrink(map: *Map, gpa: Allocator, len: usize, ctx: Context) void {
            if (len <= scan_limit) {
                freeIndex(map, gpa);
            } else if (len > c.ziron_index_capacity(map.index_header) / 2) {
                truncate(map, len, ctx);
            } else if (resetIndex(map, gpa, len)) {
                map.entries.len = len;
                rebuild(map, ctx);
            } else |_| truncate(map, len, ctx);
            if (len != map.entries.capacity) map.entries.shrinkAndFree(gpa, len);
        }

        pub fn clone(map: *const Map, gpa: Allocator, ctx: Context) Allocator.Error!Map {
            var copy: Map = .empty;
            errdefer copy.deinit(gpa);
            const len = map.entries.len;
            try copy.entries.setCapacity(gpa, len);
            copyEntries(&copy.entries, map.entries);
            if (len <= scan_limit or map.index_header == null) return copy;
            // A context with state may hash unlike the one that filled the index.
            if ((store_hash or @sizeOf(Context) == 0) and isInStep(map) and len > c.ziron_index_capacity(map.index_header) / 4) {
                try bridge.check(c.ziron_index_clone(map.index_header, &bridge.lend(&gpa), &copy.index_header));
            } else {
                try resetIndex(&copy, gpa, len);
                rebuild(&copy, ctx);
            }
            return copy;
        }
    };
}
