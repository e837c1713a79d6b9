//! Keeps an ordered map's entry arrays and the core's index in step.

const std = @import("std");
const c = @import("../c/index.zig");

const give = @import("../results.zig").give;
const NewKey = @import("../results.zig").NewKey;
const Spot = @import("../results.zig").Spot;
const absent = @import("search.zig").absent;
const Candidate = @import("search.zig").Candidate;
const entryOf = @import("search.zig").entryOf;
const no_candidate = @import("search.zig").no_candidate;
const Allocator = std.mem.Allocator;
const assert = std.debug.assert;

pub const Removal = enum { swap, ordered };

/// How many keys are hashed before the core is given them.
const batch_len = 64;
const rebuild_len = 1024;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 4096;

pub fn Engine(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const store_hash = Map.Hash != void;
        const memory = @import("memory.zig").Memory(Map, K, V, Context);
        const search = @import("search.zig").Search(K, Context, store_hash);
        const hashOf = search.hashOf;

        /// Where a field's array begins, for each entry of capacity. `items` works that out anew each
        /// time, which in a Debug build is most of a lookup.
        fn startOf(comptime field: Map.DataList.Field) usize {
            const base = 1 << 20;
            var list: Map.DataList = .{ .bytes = @ptrFromInt(base), .capacity = 1 };
            const start = @intFromPtr(list.items(field).ptr) - base;
            list.capacity = 3;
            assert(@intFromPtr(list.items(field).ptr) - base == 3 * start);
            return start;
        }

        inline fn arrayOf(map: *const Map, comptime field: Map.DataList.Field) [*]@FieldType(Map.Data, @tagName(field)) {
            if (@sizeOf(@FieldType(Map.Data, @tagName(field))) == 0) return @ptrFromInt(@alignOf(Map.Data));
            return @ptrCast(@alignCast(map.entries.bytes + map.entries.capacity * comptime startOf(field)));
        }

        /// One field of an entry that exists.
        inline fn fieldAt(map: *const Map, comptime field: Map.DataList.Field, entry: usize) *@FieldType(Map.Data, @tagName(field)) {
            const pointer = &arrayOf(map, field)[0..map.entries.len][entry];
            if (!std.debug.runtime_safety and @sizeOf(@TypeOf(pointer.*)) != 0) assert(@intFromPtr(pointer) != 0);
            return pointer;
        }

        pub inline fn keyAt(map: *const Map, entry: usize) *K {
            return fieldAt(map, .key, entry);
        }

        pub inline fn valueAt(map: *const Map, entry: usize) *V {
            return fieldAt(map, .value, entry);
        }

        pub inline fn hashAt(map: *const Map, entry: usize, ctx: Context) u32 {
            return if (store_hash) fieldAt(map, .hash, entry).* else hashOf(ctx, keyAt(map, entry).*);
        }

        inline fn keysOf(map: *const Map) search.Keys {
            return if (search.Keys != void) @ptrCast(arrayOf(map, .key));
        }

        inline fn hashesOf(map: *const Map) search.Hashes {
            return if (store_hash) arrayOf(map, .hash);
        }

        /// The hashes, if a search through the index with this context compares them.
        inline fn hashesFor(map: *const Map, comptime KeyContext: type) if (search.checksHash(KeyContext)) search.Hashes else void {
            return if (comptime search.checksHash(KeyContext)) hashesOf(map);
        }

        pub fn capacity(map: *const Map) usize {
            return @min(map.entries.capacity, if (map.index_header) |index| c.ziron_index_capacity(index) else search.scan_limit);
        }

        // Searching

        /// The key's entry. This is kept small, so that the compiler inlines the calls made of it.
        pub inline fn find(map: *const Map, key: anytype, key_ctx: anytype) ?usize {
            if (map.entries.len == 0) return null;
            const entry = search.find(map.index_header, keysOf(map), hashesOf(map), map.entries.len, map.entries.capacity, key, key_ctx);
            return if (entry == absent) null else entry;
        }

        /// The candidate from `first` on whose entry has the key.
        inline fn confirm(map: *const Map, key: anytype, key_ctx: anytype, hash: u32, first: Candidate) ?Candidate {
            const candidate = search.confirm(map.index_header.?, keysOf(map), hashesFor(map, @TypeOf(key_ctx)), key, key_ctx, hash, first);
            return if (candidate == no_candidate) null else candidate;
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
            for (batch, hashes[0..batch.len]) |key, *hash| hash.* = hashOf(ctx, key);
            c.ziron_index_find_many(map.index_header, hashes, batch.len, candidates);
            for (candidates[0..batch.len]) |candidate| {
                if (candidate == no_candidate) continue;
                const entry = entryOf(candidate);
                if (@sizeOf(K) != 0) @prefetch(keyAt(map, entry), .{});
                if (@sizeOf(V) != 0 and values_too) @prefetch(valueAt(map, entry), .{});
            }
        }

        // Inserting

        /// Finds the key, or appends an entry for it if there is room.
        pub inline fn place(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            if (map.entries.capacity == 0) return .full;
            if (map.index_header != null) return placeIndexed(map, key, key_ctx, new_key);
            if (search.isTiny(map.entries.len + 1, map.entries.capacity, key_ctx)) return @call(.always_inline, placeScanned, .{ map, key, key_ctx, new_key });
            return @call(.never_inline, placeScanned, .{ map, key, key_ctx, new_key });
        }

        /// As `place`, making room if need be.
        pub inline fn placeOrGrow(map: *Map, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context, comptime new_key: NewKey) Allocator.Error!Spot {
            map.pointer_stability.assertUnlocked();
            const spot = place(map, key, key_ctx, new_key);
            return if (spot != Spot.full) spot else growAndAppend(map, gpa, key, key_ctx, ctx, new_key).orError();
        }

        /// As `place`, in all the room that the entries have. That is more than the capacity if the
        /// program has reserved them directly.
        pub inline fn placeOrPanic(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const spot = place(map, key, key_ctx, new_key);
            return if (spot != Spot.full) spot else append(map, key, key_ctx, new_key).orPanic();
        }

        fn placeScanned(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const len, const room = .{ map.entries.len, map.entries.capacity };
            const keys, const hashes = .{ keysOf(map), hashesOf(map) };
            const early = if (comptime search.scanHashes(@TypeOf(key_ctx))) hashOf(key_ctx, key);
            const entry = search.scan(keys, hashes, len, room, key, key_ctx, early);
            if (entry != absent) return .old(entry);
            if (len >= room or len >= search.scan_limit) return .full;
            const hash = if (@TypeOf(early) != void) early else if (store_hash) hashOf(key_ctx, key);
            map.entries.len = len + 1;
            search.store(keys, hashes, len, room, if (new_key == .write) key else null, hash);
            return .new(len);
        }

        noinline fn placeIndexed(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            return placeHashed(map, key, key_ctx, hashOf(key_ctx, key), new_key);
        }

        inline fn placeHashed(map: *Map, key: anytype, key_ctx: anytype, hash: u32, comptime new_key: NewKey) Spot {
            const len = map.entries.len;
            const index = map.index_header.?;
            const entry = entryOf(if (len < map.entries.capacity) search.firstOrInsert(index, hash, @intCast(len)) else search.first(index, hash));
            if (entry == len) return write(map, key, hash, new_key);
            if (entry == absent) return .full;
            if (search.matches(keysOf(map), hashesFor(map, @TypeOf(key_ctx)), entry, key, key_ctx, hash)) return .old(entry);
            return placeAfterFirst(map, key, key_ctx, hash, new_key);
        }

        noinline fn placeAfterFirst(map: *Map, key: anytype, key_ctx: anytype, hash: u32, comptime new_key: NewKey) Spot {
            @branchHint(.cold);
            const candidate = search.afterFirst(map.index_header.?, keysOf(map), hashesFor(map, @TypeOf(key_ctx)), key, key_ctx, hash);
            if (candidate != no_candidate) return .old(entryOf(candidate));
            const len = map.entries.len;
            return if (len < map.entries.capacity and c.ziron_index_insert(map.index_header, hash, @intCast(len))) write(map, key, hash, new_key) else .full;
        }

        noinline fn growAndAppend(map: *Map, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context, comptime new_key: NewKey) Spot {
            if (map.entries.capacity != 0 or map.index_header != null) return enlargeAndAppend(map, gpa, key, key_ctx, ctx, new_key);
            memory.start(map, gpa) catch return .full;
            map.entries.len = 1;
            search.storeFirst(keysOf(map), hashesOf(map), map.entries.capacity, if (new_key == .write) key else null, if (store_hash) hashOf(key_ctx, key));
            return .new(0);
        }

        noinline fn enlargeAndAppend(map: *Map, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context, comptime new_key: NewKey) Spot {
            memory.reserve(map, gpa, map.entries.len + 1, ctx) catch return .full;
            const spot = @call(.always_inline, append, .{ map, key, key_ctx, new_key });
            if (spot == Spot.full) @panic("ziron: the index is stale; call reIndex after changing entries");
            return spot;
        }

        /// Adds an entry for a key that is known to be absent.
        fn append(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const len = map.entries.len;
            if (len >= map.entries.capacity) return .full;
            const hash = if (store_hash or map.index_header != null) hashOf(key_ctx, key) else 0;
            if (map.index_header) |index| return if (c.ziron_index_insert(index, hash, @intCast(len))) write(map, key, hash, new_key) else .full;
            map.entries.len = len + 1;
            search.store(keysOf(map), hashesOf(map), len, map.entries.capacity, if (new_key == .write) key else null, hash);
            return .new(len);
        }

        inline fn write(map: *Map, key: anytype, hash: u32, comptime new_key: NewKey) Spot {
            const entry = map.entries.len;
            map.entries.len = entry + 1;
            const keys, const hashes = .{ keysOf(map), hashesOf(map) };
            if (store_hash) hashes[entry] = hash;
            if (new_key == .write and @sizeOf(K) != 0) keys[entry] = key;
            return .new(entry);
        }

        pub inline fn setValue(map: *const Map, spot: Spot, value: V) Spot {
            valueAt(map, spot.at()).* = value;
            return spot;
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
                    const spot = if (map.index_header == null) placeOrPanic(map, key, ctx, .write) else placeHashed(map, key, ctx, hashes[nth], .write).orPanic();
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
            if (map.entries.len == 0) return null;
            const entry = if (map.index_header) |index| unlinked: {
                const hash = hashOf(key_ctx, key);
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
                .swap => fillGap(map, gap),
                .ordered => map.entries.orderedRemoveMany(&.{gap}),
            }
        }

        inline fn fillGap(map: *Map, gap: usize) void {
            const last = map.entries.len - 1;
            const key, const hash = .{ keyAt(map, last).*, fieldAt(map, .hash, last).* };
            valueAt(map, gap).* = valueAt(map, last).*;
            if (map.index_header == null) {
                search.store(keysOf(map), hashesOf(map), gap, map.entries.capacity, key, hash);
            } else {
                keyAt(map, gap).*, fieldAt(map, .hash, gap).* = .{ key, hash };
            }
            map.entries.len = last;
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

        // Rebuilding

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
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = hashOf(ctx, key);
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
                hash.* = hashOf(ctx, key);
            };
            rebuild(map, ctx);
        }
    };
}
