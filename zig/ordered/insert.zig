//! Adds entries to an ordered map.

const std = @import("std");
const c = @import("../c/index.zig");
const scan = @import("scan.zig");
const Allocator = std.mem.Allocator;
const NewKey = @import("../results.zig").NewKey;
const Spot = @import("../results.zig").Spot;

pub fn Insert(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const columns = @import("columns.zig").Columns(Map, K, V, Context);
        const memory = @import("memory.zig").Memory(Map, K, V, Context);
        const search = columns.search;
        const store_hash = columns.store_hash;
        const hashOf = search.hashOf;

        /// Finds the key, or appends an entry for it, making room if need be.
        pub inline fn placeOrGrow(
            map: *Map,
            gpa: Allocator,
            key: anytype,
            key_ctx: anytype,
            ctx: Context,
            comptime new_key: NewKey,
        ) Allocator.Error!Spot {
            map.pointer_stability.assertUnlocked();
            const carried = search.carry(key_ctx, key);
            const within = comptime keyWithin(@TypeOf(carried), new_key);
            var spot = place(map, carried, key_ctx, within);
            if (spot == Spot.full) spot = try growAndAppend(map, gpa, carried, key_ctx, ctx, within).orError();
            if (within != new_key and !spot.found) columns.keyAt(map, spot.at()).* = key;
            return spot;
        }

        /// As `placeOrGrow`, in all the room that the entries have. That is more than the capacity if the
        /// program has reserved them directly.
        pub inline fn placeOrPanic(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const carried = search.carry(key_ctx, key);
            const within = comptime keyWithin(@TypeOf(carried), new_key);
            var spot = place(map, carried, key_ctx, within);
            if (spot == Spot.full) spot = append(map, carried, key_ctx, within).orPanic();
            if (within != new_key and !spot.found) columns.keyAt(map, spot.at()).* = key;
            return spot;
        }

        /// A function that is given only a key's bits leaves it to its caller to write the key.
        fn keyWithin(comptime Carried: type, comptime new_key: NewKey) NewKey {
            return if (Carried == K) new_key else .leave;
        }

        /// Finds the key, or appends an entry for it if there is room.
        inline fn place(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            if (map.entries.capacity == 0) return .full;
            if (map.index_header != null) return placeByIndex(map, key, key_ctx, new_key);
            if (comptime search.scansKeys(@TypeOf(key_ctx))) {
                const is_tiny = map.entries.len < scan.few;
                if (is_tiny) return @call(.always_inline, placeByScan, .{ map, key, key_ctx, new_key });
            }
            return @call(.never_inline, placeByScan, .{ map, key, key_ctx, new_key });
        }

        fn placeByScan(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const len, const room = .{ map.entries.len, map.entries.capacity };
            const hash = if (store_hash) hashOf(key_ctx, key);
            const entry = search.scanFor(columns.keysOf(map), columns.hashesOf(map), len, room, key, key_ctx, hash);
            if (entry != search.absent) return .old(entry);
            return if (len < room and len < search.scan_limit) writeScanned(map, key, hash, new_key) else .full;
        }

        noinline fn placeByIndex(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            return placeHashed(map, key, key_ctx, hashOf(key_ctx, key), new_key);
        }

        /// As `place`, in a map that has an index.
        pub inline fn placeHashed(map: *Map, key: anytype, ctx: anytype, hash: u32, comptime new_key: NewKey) Spot {
            const keys, const hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            const found = search.probe(map.index_header.?, keys, hashes, map.entries.len, key, ctx, hash);
            return if (found.entry != search.absent) .old(found.entry) else writeIndexed(map, key, hash, new_key);
        }

        noinline fn growAndAppend(
            map: *Map,
            gpa: Allocator,
            key: anytype,
            key_ctx: anytype,
            ctx: Context,
            comptime new_key: NewKey,
        ) Spot {
            if (map.entries.capacity == 0 and map.index_header == null) {
                memory.start(map, gpa) catch return .full;
                return writeScanned(map, key, if (store_hash) hashOf(key_ctx, key), new_key);
            }
            @call(.never_inline, memory.reserve, .{ map, gpa, map.entries.len + 1, ctx }) catch return .full;
            const spot = @call(.never_inline, append, .{ map, key, key_ctx, new_key });
            return if (spot != Spot.full) spot else memory.indexIsStale();
        }

        /// Adds an entry for a key that is known to be absent.
        fn append(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            if (map.entries.len >= map.entries.capacity) return .full;
            if (!store_hash and map.index_header == null) return writeScanned(map, key, {}, new_key);
            const hash = hashOf(key_ctx, key);
            if (map.index_header != null) return writeIndexed(map, key, hash, new_key);
            return writeScanned(map, key, hash, new_key);
        }

        inline fn writeScanned(map: *Map, key: anytype, hash: anytype, comptime new_key: NewKey) Spot {
            const entry, const room = .{ map.entries.len, map.entries.capacity };
            const keys, const hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            map.entries.len = entry + 1;
            search.storeHash(hashes, room, entry, hash);
            if (new_key == .write) search.storeKey(keys, room, entry, key);
            return .new(entry);
        }

        inline fn writeIndexed(map: *Map, key: anytype, hash: u32, comptime new_key: NewKey) Spot {
            const entry = map.entries.len;
            if (entry >= map.entries.capacity) return .full;
            if (!c.ziron_index_insert(map.index_header, hash, @intCast(entry))) return .full;
            const keys, const hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            map.entries.len = entry + 1;
            if (store_hash) hashes[entry] = hash;
            if (new_key == .write and @sizeOf(K) != 0) keys[entry] = key;
            return .new(entry);
        }

        pub inline fn setValue(map: *const Map, spot: Spot, value: V) Spot {
            columns.valueAt(map, spot.at()).* = value;
            return spot;
        }

        pub inline fn resultAt(map: *const Map, spot: Spot) Map.GetOrPutResult {
            return .{
                .key_ptr = columns.keyAt(map, spot.at()),
                .value_ptr = columns.valueAt(map, spot.at()),
                .found_existing = spot.found,
                .index = spot.at(),
            };
        }

        pub fn setKey(map: *Map, entry: usize, key: K, ctx: Context) void {
            const number: u32 = @intCast(entry);
            if (map.index_header) |index| {
                std.debug.assert(c.ziron_index_remove_entry(index, columns.hashAt(map, entry, ctx), number));
            }
            columns.keyAt(map, entry).* = key;
            if (store_hash) columns.fieldAt(map, .hash, entry).* = hashOf(ctx, key);
            if (map.index_header) |index| {
                std.debug.assert(c.ziron_index_insert(index, columns.hashAt(map, entry, ctx), number));
            }
        }
    };
}
