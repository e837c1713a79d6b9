//! Gives types to the slots of a flat table: a small one of `small.zig`, or the core's.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/table.zig");
const mix = @import("../hash/fast.zig").mix;
const known = @import("../known.zig");
const small = @import("small.zig");

const give = @import("../results.zig").give;
const NewKey = @import("../results.zig").NewKey;
const Spot = @import("../results.zig").Spot;
const Allocator = std.mem.Allocator;

/// How many keys are hashed before the core is given them.
const batch_len = 64;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 32_768;

/// Beyond this, the capacity of a table might not fit 32 bits.
const max_entries = 53 << 26;

const absent = c.ZIRON_TABLE_NONE;

/// A walk over the occupied slots that asks the core about many at a time.
pub const Walk = struct {
    /// The occupied slots still to come, counted from `first`. They hold while the table's
    /// `stamp` does, and while the program leaves the iterator's index at `resume_at`.
    pending: u64 = 0,
    first: usize = 0,
    stamp: usize = 0,
    /// The largest table has a few slots more than an index can count.
    resume_at: usize = 0,

    /// Returns the first occupied slot from `index` on, and moves `index` past it.
    pub inline fn next(walk: *Walk, table: *const c.ziron_table, index: *u32) ?usize {
        const is_in_step = @as(u32, @truncate(walk.resume_at)) == index.*;
        if (walk.pending == 0 or walk.stamp != table.stamp or !is_in_step) {
            @branchHint(.unlikely);
            var first = if (is_in_step) walk.resume_at else index.*;
            walk.resume_at = first;
            const pending = if (small.is(table)) std.math.shr(u64, small.occupied(table), first) else c.ziron_table_scan(table, &first);
            walk.pending, walk.first, walk.stamp = .{ pending, first, table.stamp };
            if (pending == 0) return null;
        }
        const slot = walk.first + @ctz(walk.pending);
        walk.pending &= walk.pending - 1;
        walk.resume_at = slot + 1;
        index.* = @truncate(walk.resume_at);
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

        const SmallBlock = small.Block(Slot, Side);
        const tags_keys = small.tagsKeys(K, Context);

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

        /// An adapter hashes as `Context` does, so it is `Context` that tells how well.
        inline fn hashOf(key_ctx: anytype, key: anytype) u64 {
            const hash = known.hash(u64, K, key_ctx, key);
            return if (comptime known.mixesWell(K, Context)) hash else mix(hash);
        }

        inline fn holds(table: *const c.ziron_table, slot: usize, key: anytype, key_ctx: anytype) bool {
            if (comptime known.comparesText(K, @TypeOf(key_ctx))) return known.sameText(key, keyAt(table, slot).*);
            return key_ctx.eql(key, keyAt(table, slot).*);
        }

        /// The key's slot. This is kept small, so that the compiler inlines the calls made of it.
        pub inline fn find(map: Map, key: anytype, key_ctx: anytype) ?usize {
            if (map.size == 0) return null;
            const table = map.table.?;
            // A word is hashed and compared in fewer instructions than a call takes.
            if (comptime known.Word(K, @TypeOf(key_ctx)) != null) if (!small.is(table)) {
                const slot = slotOrNull(c.ziron_table_find_mixed(table, hashOf(key_ctx, key))) orelse return null;
                if (holds(table, slot, key, key_ctx)) return slot;
            };
            return slotOrNull(findApart(table, key, key_ctx));
        }

        inline fn slotOrNull(slot: isize) ?usize {
            return if (slot < 0) null else @intCast(slot);
        }

        noinline fn findApart(table: *const c.ziron_table, key: anytype, key_ctx: anytype) isize {
            if (!small.is(table)) return @call(if (known.Word(K, @TypeOf(key_ctx)) != null) .never_inline else .always_inline, findLarge, .{ table, key, key_ctx });
            return findSmall(table, key, key_ctx);
        }

        inline fn findSmall(table: *const c.ziron_table, key: anytype, key_ctx: anytype) isize {
            const slots = candidates(table, tagOf(key, key_ctx));
            if (slots == 0) return absent;
            return if (holds(table, @ctz(slots), key, key_ctx)) @ctz(slots) else scanRest(table, key, key_ctx, slots);
        }

        fn findLarge(table: *const c.ziron_table, key: anytype, key_ctx: anytype) isize {
            const hash = hashOf(key_ctx, key);
            return confirm(table, key, key_ctx, hash, c.ziron_table_find_mixed(table, hash));
        }

        /// The tag in a small table. An adapted key has none if tags come from the keys themselves.
        inline fn tagOf(key: anytype, key_ctx: anytype) ?u8 {
            if (!tags_keys) return @intCast(hashOf(key_ctx, key) >> 56);
            return if (@TypeOf(key_ctx) == Context) small.tagOfKey(K, Context, key) else null;
        }

        inline fn candidates(table: *const c.ziron_table, tag: ?u8) u32 {
            return if (tag) |byte| small.candidates(table, byte) else small.occupied(table);
        }

        /// Tries each of a small table's `slots` but the first.
        noinline fn scanRest(table: *const c.ziron_table, key: anytype, key_ctx: anytype, slots: u32) isize {
            var rest = slots & (slots - 1);
            while (rest != 0) : (rest &= rest - 1) {
                if (holds(table, @ctz(rest), key, key_ctx)) return @ctz(rest);
            }
            return absent;
        }

        /// Compares the key with each of the core's candidates from `first` on.
        inline fn confirm(table: *const c.ziron_table, key: anytype, key_ctx: anytype, hash: u64, first: isize) isize {
            return if (first < 0 or holds(table, @intCast(first), key, key_ctx)) first else findAfter(table, key, key_ctx, hash, first);
        }

        noinline fn findAfter(table: *const c.ziron_table, key: anytype, key_ctx: anytype, hash: u64, rejected: isize) isize {
            @branchHint(.cold);
            var slot = rejected;
            while (true) {
                slot = c.ziron_table_find_next(table, hash, @intCast(slot));
                if (slot < 0 or holds(table, @intCast(slot), key, key_ctx)) return slot;
            }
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
                var firsts: [batch_len]isize = undefined;
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = hashOf(ctx, key);
                c.ziron_table_find_many(table, &hashes, batch.len, &firsts);
                for (firsts[0..batch.len]) |candidate| {
                    if (candidate < 0) continue;
                    @prefetch(slotAt(table, @intCast(candidate)), .{});
                    if (!paired) @prefetch(valueAt(table, @intCast(candidate)), .{});
                }
                for (batch, results[done..][0..batch.len], 0..) |key, *result, nth| {
                    const slot = confirm(table, key, ctx, hashes[nth], firsts[nth]);
                    if (slot >= 0) give(result, valueAt(table, @intCast(slot)).*) else result.* = null;
                }
            }
        }

        // Changing

        /// Finds the key, or takes a slot for it if there is room.
        inline fn place(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const table = map.table orelse return .full;
            return if (small.is(table)) placeSmall(map, key, key_ctx, new_key) else placeLarge(map, key, key_ctx, new_key);
        }

        pub inline fn placeOrGrow(map: *Map, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context, comptime new_key: NewKey) Allocator.Error!Spot {
            map.pointer_stability.assertUnlocked();
            const spot = place(map, key, key_ctx, new_key);
            return if (spot != Spot.full) spot else growAndAdd(map, gpa, key, key_ctx, ctx, new_key).orError();
        }

        pub inline fn placeOrPanic(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            return place(map, key, key_ctx, new_key).orPanic();
        }

        noinline fn placeSmall(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const table = map.table.?;
            const tag = tagOf(key, key_ctx);
            const slots = candidates(table, tag);
            if (slots != 0) return if (holds(table, @ctz(slots), key, key_ctx)) .old(@ctz(slots)) else placeRest(map, key, key_ctx, slots, new_key);
            return if (map.available == 0) .full else taken(map, table, small.take(table, tag), key, new_key);
        }

        noinline fn placeRest(map: *Map, key: anytype, key_ctx: anytype, slots: u32, comptime new_key: NewKey) Spot {
            const slot = scanRest(map.table.?, key, key_ctx, slots);
            return if (slot >= 0) .old(@intCast(slot)) else add(map, key, key_ctx, new_key);
        }

        noinline fn placeLarge(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            const table = map.table.?;
            const hash = hashOf(key_ctx, key);
            const first = c.ziron_table_find_or_insert_mixed(table, hash);
            if (first < absent) return taken(map, table, @intCast(-2 - first), key, new_key);
            if (first == absent) return .full;
            return if (holds(table, @intCast(first), key, key_ctx)) .old(@intCast(first)) else placeAfter(map, key, key_ctx, hash, first, new_key);
        }

        noinline fn placeAfter(map: *Map, key: anytype, key_ctx: anytype, hash: u64, rejected: isize, comptime new_key: NewKey) Spot {
            @branchHint(.cold);
            const table = map.table.?;
            const slot = findAfter(table, key, key_ctx, hash, rejected);
            if (slot >= 0) return .old(@intCast(slot));
            return if (map.available == 0) .full else taken(map, table, @intCast(c.ziron_table_insert(table, hash)), key, new_key);
        }

        noinline fn growAndAdd(map: *Map, gpa: Allocator, key: anytype, key_ctx: anytype, ctx: Context, comptime new_key: NewKey) Spot {
            if (map.table == null) {
                const table = SmallBlock.create(gpa, small.least) catch return .full;
                map.table, map.available = .{ table, small.least };
                return taken(map, table, small.take(table, tagOf(key, key_ctx)), key, new_key);
            }
            resize(map, gpa, if (map.size == small.most) 2 * small.most else map.size +| 1, ctx) catch return .full;
            return add(map, key, key_ctx, new_key);
        }

        /// Takes a slot for a key that is known to be absent, if there is room.
        pub fn add(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            if (map.available == 0) return .full;
            const table = map.table.?;
            return taken(map, table, claim(table, key, key_ctx), key, new_key);
        }

        inline fn claim(table: *c.ziron_table, key: anytype, key_ctx: anytype) usize {
            return if (small.is(table)) small.take(table, tagOf(key, key_ctx)) else @intCast(c.ziron_table_insert(table, hashOf(key_ctx, key)));
        }

        inline fn taken(map: *Map, table: *const c.ziron_table, slot: usize, key: anytype, comptime new_key: NewKey) Spot {
            map.size += 1;
            map.available -= 1;
            if (new_key == .write) keyAt(table, slot).* = key;
            return .new(slot);
        }

        pub inline fn setValue(map: *const Map, spot: Spot, value: V) Spot {
            valueAt(map.table.?, spot.at()).* = value;
            return spot;
        }

        pub inline fn resultAt(map: *const Map, spot: Spot) Map.GetOrPutResult {
            const table = map.table.?;
            return .{ .key_ptr = keyAt(table, spot.at()), .value_ptr = valueAt(table, spot.at()), .found_existing = spot.found };
        }

        /// Removes the key, and returns the slot in which its entry can still be read. Like `find`,
        /// this is small enough for its callers to be inlined, so no `?KV` goes through memory.
        pub inline fn take(map: *Map, key: anytype, key_ctx: anytype) ?usize {
            if (map.size == 0) return null;
            return slotOrNull(if (small.is(map.table.?)) takeSmall(map, key, key_ctx) else takeLarge(map, key, key_ctx));
        }

        noinline fn takeSmall(map: *Map, key: anytype, key_ctx: anytype) isize {
            const slot = findSmall(map.table.?, key, key_ctx);
            if (slot >= 0) remove(map, @intCast(slot));
            return slot;
        }

        noinline fn takeLarge(map: *Map, key: anytype, key_ctx: anytype) isize {
            const table = map.table.?;
            const slot = @call(.always_inline, findLarge, .{ table, key, key_ctx });
            if (slot < 0) return slot;
            countRemoval(map);
            std.debug.assert(c.ziron_table_remove(table, @intCast(slot)));
            return slot;
        }

        pub inline fn remove(map: *Map, slot: usize) void {
            const table = map.table.?;
            if (!if (small.is(table)) small.vacate(table, slot) else c.ziron_table_remove(table, slot)) @panic("ziron: the pointer is not to a key of this map");
            countRemoval(map);
        }

        inline fn countRemoval(map: *Map) void {
            map.size -= 1;
            map.available += 1;
        }

        pub inline fn clear(map: *Map) void {
            if (map.size == 0) return;
            const table = map.table.?;
            if (small.is(table)) small.clear(table) else c.ziron_table_clear(table);
            map.available += map.size;
            map.size = 0;
        }

        // Memory

        fn hasher(comptime AnyContext: type) c.ziron_table_hasher {
            return struct {
                fn hash(context: ?*const anyopaque, slot: *const anyopaque) callconv(.c) u64 {
                    const ctx: *const AnyContext = @ptrCast(@alignCast(context));
                    return hashOf(ctx.*, @as(*const Slot, @ptrCast(@alignCast(slot))).key);
                }
            }.hash;
        }

        /// Moves the entries to the smallest table that holds `wanted`, which is at least their number.
        pub fn resize(map: *Map, gpa: Allocator, wanted: u32, ctx: Context) Allocator.Error!void {
            if (wanted > max_entries) return error.OutOfMemory;
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            const old_capacity = map.size + map.available;
            const in_core = old_capacity > small.most and wanted > small.most;
            var table = if (in_core) map.table else null;
            var capacity: u32 = if (wanted == 0) 0 else if (wanted <= small.least) small.least else small.most;
            if (wanted > small.most) {
                try bridge.check(c.ziron_table_resize_mixed(&table, &layout, wanted, &bridge.Loan.of(gpa).view(), hasher(Context), @ptrCast(&ctx)));
                capacity = @intCast(c.ziron_table_capacity(table));
            } else if (capacity == old_capacity) {
                return;
            } else if (wanted != 0) {
                table = if (capacity == small.least) try SmallBlock.create(gpa, small.least) else try SmallBlock.create(gpa, small.most);
            }
            if (!in_core) if (map.table) |old| {
                if (old_capacity == small.least and capacity == small.most) SmallBlock.copy(table.?, old, small.least) else if (table) |new| moveEntries(new, old, ctx);
                free(map.*, gpa);
            };
            map.table = table;
            map.available = capacity - map.size;
        }

        fn moveEntries(to: *c.ziron_table, from: *const c.ziron_table, ctx: Context) void {
            var walk: Walk = .{};
            var index: u32 = 0;
            while (walk.next(from, &index)) |old| {
                const key = keyAt(from, old).*;
                const new = claim(to, key, ctx);
                keyAt(to, new).*, valueAt(to, new).* = .{ key, valueAt(from, old).* };
            }
        }

        pub fn rehash(map: *Map, ctx: anytype) void {
            const table = map.table orelse return;
            if (!small.is(table)) return bridge.check(c.ziron_table_rehash(table, &layout, hasher(@TypeOf(ctx)), @ptrCast(&ctx))) catch unreachable;
            var slots = small.occupied(table);
            while (slots != 0) : (slots &= slots - 1) {
                const key = keyAt(table, @ctz(slots)).*;
                small.retag(table, @ctz(slots), if (tags_keys) small.tagOfKey(K, Context, key) else tagOf(key, ctx).?);
            }
        }

        pub fn cloneBytes(map: Map, gpa: Allocator) Allocator.Error!Map {
            var copy: Map = .{ .size = map.size, .available = map.available };
            inline for (.{ small.least, small.most }) |capacity| if (map.size + map.available == capacity) {
                copy.table = try SmallBlock.create(gpa, capacity);
                SmallBlock.copy(copy.table.?, map.table.?, capacity);
                return copy;
            };
            try bridge.check(c.ziron_table_clone(map.table, &layout, &bridge.Loan.of(gpa).view(), &copy.table));
            return copy;
        }

        pub inline fn free(map: Map, gpa: Allocator) void {
            const table = map.table orelse return;
            if (small.is(table)) return SmallBlock.destroy(gpa, table, map.size + map.available);
            bridge.check(c.ziron_table_destroy(table, &layout, &bridge.Loan.of(gpa).view())) catch unreachable;
        }
    };
}
