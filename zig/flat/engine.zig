//! Gives types to the slots of the core's flat table.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/table.zig");

const give = @import("../results.zig").give;
const NoRoom = @import("../results.zig").NoRoom;
const Spot = @import("../results.zig").Spot;
const Allocator = std.mem.Allocator;

/// How many keys are hashed before the core is given them.
const batch_len = 64;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 32_768;

/// The most entries of a table whose slots can be numbered in 32 bits.
const max_entries = 53 << 26;

/// A walk over the occupied slots that asks the core about many at a time.
pub const Walk = struct {
    /// The occupied slots still to come, counted from `first`. They hold while the table's
    /// `stamp` does, and while the program leaves the iterator's index at `resume_at`.
    pending: u64 = 0,
    first: usize = 0,
    stamp: usize = 0,
    resume_at: u32 = 0,

    /// Returns the first occupied slot from `index` on, and moves `index` past it.
    pub inline fn next(walk: *Walk, table: *const c.ziron_table, index: *u32) ?usize {
        if (walk.pending == 0 or walk.stamp != table.stamp or walk.resume_at != index.*) {
            @branchHint(.unlikely);
            var first: usize = index.*;
            const pending = c.ziron_table_scan(table, &first);
            walk.* = .{ .pending = pending, .first = first, .stamp = table.stamp };
            if (pending == 0) return null;
        }
        const slot = walk.first + @ctz(walk.pending);
        walk.pending &= walk.pending - 1;
        walk.resume_at = @intCast(slot + 1);
        index.* = walk.resume_at;
        return slot;
    }
};

pub fn Engine(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        /// A value lies beside its key, which saves a cache miss, unless that would need padding.
        const paired = @sizeOf(Map.KV) == @sizeOf(K) + @sizeOf(V);
        const Slot = if (paired) Map.KV else struct { key: K };
        const Side = if (paired) void else V;
        const layout: c.ziron_table_layout = .{
            .slot_size = @sizeOf(Slot),
            .slot_alignment = @alignOf(Slot),
            .side_size = @sizeOf(Side),
            .side_alignment = @alignOf(Side),
        };

        /// Keys of no size are given addresses of their own, so that `removeByPtr` can tell them apart.
        const key_pitch = if (@sizeOf(K) == 0) @alignOf(K) else @sizeOf(Slot);

        inline fn slotAt(table: *const c.ziron_table, slot: usize) *Slot {
            return &@as([*]Slot, @ptrCast(@alignCast(table.slots)))[slot];
        }

        pub inline fn keyAt(table: *const c.ziron_table, slot: usize) *K {
            if (@sizeOf(K) == 0) return @ptrFromInt(@intFromPtr(table.slots) + slot * key_pitch);
            return &slotAt(table, slot).key;
        }

        pub inline fn valueAt(table: *const c.ziron_table, slot: usize) *V {
            return if (paired) &slotAt(table, slot).value else &@as([*]V, @ptrCast(@alignCast(table.sides)))[slot];
        }

        pub inline fn entryAt(table: *const c.ziron_table, slot: usize) Map.Entry {
            return .{ .key_ptr = keyAt(table, slot), .value_ptr = valueAt(table, slot) };
        }

        pub fn slotOf(table: *const c.ziron_table, key: *const K) usize {
            return (@intFromPtr(key) -% @intFromPtr(table.slots)) / key_pitch;
        }

        // Searching

        pub inline fn find(map: Map, key: anytype, key_ctx: anytype) ?usize {
            if (map.size == 0) {
                @branchHint(.unlikely);
                return null;
            }
            const hash: u64 = key_ctx.hash(key);
            return confirm(map.table.?, key, key_ctx, hash, c.ziron_table_find(map.table, hash));
        }

        /// Compares the key with each candidate from `first` on.
        inline fn confirm(table: *const c.ziron_table, key: anytype, key_ctx: anytype, hash: u64, first: isize) ?usize {
            if (first < 0) return null;
            var slot: usize = @intCast(first);
            while (!key_ctx.eql(key, keyAt(table, slot).*)) {
                @branchHint(.cold);
                const next = c.ziron_table_find_next(table, hash, slot);
                if (next < 0) return null;
                slot = @intCast(next);
            }
            return slot;
        }

        /// Looks up many keys, with the cache misses of each step overlapped.
        pub fn getBatch(map: Map, keys: []const K, results: []?V, ctx: Context) void {
            std.debug.assert(keys.len == results.len);
            if (map.size < least_batched_len) {
                for (keys, results) |key, *result| {
                    if (find(map, key, ctx)) |slot| give(result, valueAt(map.table.?, slot).*) else result.* = null;
                }
                return;
            }
            const table = map.table.?;
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u64 = undefined;
                var candidates: [batch_len]isize = undefined;
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = ctx.hash(key);
                c.ziron_table_find_many(table, &hashes, batch.len, &candidates);
                for (candidates[0..batch.len]) |candidate| {
                    if (candidate < 0) continue;
                    @prefetch(slotAt(table, @intCast(candidate)), .{});
                    if (!paired) @prefetch(valueAt(table, @intCast(candidate)), .{});
                }
                for (batch, results[done..][0..batch.len], 0..) |key, *result, nth| {
                    if (confirm(table, key, ctx, hashes[nth], candidates[nth])) |slot| give(result, valueAt(table, slot).*) else result.* = null;
                }
            }
        }

        // Changing

        /// As `place`, and gives a new entry its key.
        pub inline fn placeKey(map: *Map, key: K, ctx: Context, room: anytype) @TypeOf(room).Error!Spot {
            const spot = try place(map, key, ctx, room);
            if (!spot.found) keyAt(map.table.?, spot.at()).* = key;
            return spot;
        }

        pub inline fn put(map: *Map, key: K, value: V, ctx: Context, room: anytype) @TypeOf(room).Error!Spot {
            const spot = try placeKey(map, key, ctx, room);
            valueAt(map.table.?, spot.at()).* = value;
            return spot;
        }

        /// Finds the key, or takes a slot whose key and value are left to the caller.
        pub inline fn place(map: *Map, key: anytype, key_ctx: anytype, room: anytype) @TypeOf(room).Error!Spot {
            const hash: u64 = key_ctx.hash(key);
            const first = c.ziron_table_find_or_insert(map.table, hash);
            if (first < c.ZIRON_TABLE_NONE) return taken(map, -2 - first);
            if (first >= 0 and key_ctx.eql(key, keyAt(map.table.?, @intCast(first)).*)) return .{ .found = true, .number = @intCast(first) };
            return placeAfter(map, key, key_ctx, hash, first, room);
        }

        /// The rare half of `place`, kept apart so that its callers are small enough to be inlined.
        noinline fn placeAfter(map: *Map, key: anytype, key_ctx: anytype, hash: u64, rejected: isize, room: anytype) @TypeOf(room).Error!Spot {
            if (rejected >= 0) {
                const next = c.ziron_table_find_next(map.table, hash, @intCast(rejected));
                if (confirm(map.table.?, key, key_ctx, hash, next)) |slot| return .{ .found = true, .number = @intCast(slot) };
            }
            return add(map, hash, room);
        }

        /// Takes a slot for a key that is known to be absent.
        pub inline fn add(map: *Map, hash: u64, room: anytype) @TypeOf(room).Error!Spot {
            if (map.available == 0) {
                @branchHint(.cold);
                if (@TypeOf(room) == NoRoom) NoRoom.exceeded();
                // Starting at seven spares most small maps a growth step.
                try @call(.never_inline, resize, .{ map, room.gpa, @max(7, map.size +| 1), room.ctx });
            }
            return taken(map, c.ziron_table_insert(map.table, hash));
        }

        inline fn taken(map: *Map, slot: isize) Spot {
            map.size += 1;
            map.available -= 1;
            return .{ .found = false, .number = @intCast(slot) };
        }

        pub inline fn resultAt(map: *const Map, spot: Spot) Map.GetOrPutResult {
            const table = map.table.?;
            return .{ .key_ptr = keyAt(table, spot.at()), .value_ptr = valueAt(table, spot.at()), .found_existing = spot.found };
        }

        pub inline fn remove(map: *Map, slot: usize) void {
            if (!c.ziron_table_remove(map.table, slot)) @panic("ziron: the pointer is not to a key of this map");
            map.size -= 1;
            map.available += 1;
        }

        // Memory

        fn hasher(comptime AnyContext: type) c.ziron_table_hasher {
            return struct {
                fn hash(context: ?*const anyopaque, slot: *const anyopaque) callconv(.c) u64 {
                    const ctx: *const AnyContext = @ptrCast(@alignCast(context));
                    return ctx.*.hash(@as(*const Slot, @ptrCast(@alignCast(slot))).key);
                }
            }.hash;
        }

        pub fn resize(map: *Map, gpa: Allocator, wanted: u32, ctx: Context) Allocator.Error!void {
            if (wanted > max_entries) return error.OutOfMemory;
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            try bridge.check(c.ziron_table_resize(&map.table, &layout, wanted, &bridge.lend(&gpa), hasher(Context), @ptrCast(&ctx)));
            map.available = @intCast(c.ziron_table_capacity(map.table) - map.size);
        }

        pub fn rehash(map: *Map, ctx: anytype) void {
            bridge.check(c.ziron_table_rehash(map.table, &layout, hasher(@TypeOf(ctx)), @ptrCast(&ctx))) catch unreachable;
        }

        pub fn cloneBytes(map: Map, gpa: Allocator) Allocator.Error!Map {
            var copy: Map = .{ .size = map.size, .available = map.available };
            try bridge.check(c.ziron_table_clone(map.table, &layout, &bridge.lend(&gpa), &copy.table));
            return copy;
        }

        pub fn free(table: ?*c.ziron_table, gpa: Allocator) void {
            if (table != null) bridge.check(c.ziron_table_destroy(table, &layout, &bridge.lend(&gpa))) catch unreachable;
        }
    };
}
