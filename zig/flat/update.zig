//! Adds entries to a flat map and removes them.
//!
//! An insert inlines one first probe, as a lookup does. Every other function on its way ends in a jump to the
//! next, and so saves no register.

const std = @import("std");
const c = @import("../c/table.zig");
const compat = @import("../compat.zig");
const context = @import("../context.zig");
const known = @import("../known.zig");
const small = @import("small.zig");
const absent = @import("search.zig").absent;
const stop = @import("../results.zig").stop;
const Allocator = std.mem.Allocator;
const Inlined = @import("search.zig").Inlined;
const NewKey = @import("../results.zig").NewKey;
const Spot = @import("../results.zig").Spot;

pub fn Update(
    comptime Map: type,
    comptime K: type,
    comptime V: type,
    comptime Context: type,
    comptime max_load: u64,
) type {
    return struct {
        const memory = @import("memory.zig").Memory(Map, K, V, Context, max_load);
        const search = @import("search.zig").Search(K, V, Context);
        const slots = @import("slots.zig").Slots(K, V);

        const probes_large = search.is_inlined and Inlined.toPass(V) != .small;

        /// What a full map needs in order to grow. It is null for a call that must not.
        const Growth = ?*const struct { gpa: Allocator, ctx: Context };

        /// Finds the key, or else takes a slot for it.
        pub inline fn placeOrGrow(
            map: *Map,
            gpa: Allocator,
            key: anytype,
            key_ctx: anytype,
            ctx: Context,
            comptime new_key: NewKey,
        ) Allocator.Error!Spot {
            map.pointer_stability.assertUnlocked();
            const growth: Growth = &.{ .gpa = gpa, .ctx = ctx };
            const carried = known.carry(K, key_ctx, key);
            // Unoptimised, the jumps are calls, whose frames would push the program's own out of a leak's trace.
            var spot = place(map, if (compat.is_plain) null else growth, carried, key_ctx);
            if (compat.is_plain and spot == Spot.full) spot = growAndAdd(map, growth, carried, key_ctx);
            return prepare(map, try spot.orError(), key, new_key);
        }

        pub inline fn placeOrPanic(map: *Map, key: anytype, key_ctx: anytype, comptime new_key: NewKey) Spot {
            return prepare(map, place(map, null, known.carry(K, key_ctx, key), key_ctx).orPanic(), key, new_key);
        }

        /// Takes a slot for a key that is known to be absent.
        pub inline fn addOrPanic(map: *Map, key: K, ctx: Context) Spot {
            return prepare(map, add(map, null, known.carry(K, ctx, key), ctx).orPanic(), key, .write);
        }

        /// Readies the entry if it is new.
        inline fn prepare(map: *Map, spot: Spot, key: anytype, comptime new_key: NewKey) Spot {
            if (spot.found) return spot;
            slots.poison(map.table.?, spot.at());
            if (new_key == .write) slots.keyAt(map.table.?, spot.at()).* = key;
            return spot;
        }

        inline fn place(map: *Map, growth: Growth, key: anytype, key_ctx: anytype) Spot {
            comptime context.checkAdapter(K, Context, @TypeOf(key_ctx));
            var hash: u64 = undefined;
            if (map.table) |table| {
                if (!search.is_inlined) {
                    if (!small.is(table)) return placeInLarge(map, growth, key, key_ctx);
                } else if (probes_large and !small.is(table)) {
                    hash = search.hashOf(key, key_ctx);
                    if (search.firstCandidate(table, hash)) |slot| {
                        if (search.holds(table, slot, key, key_ctx)) return .old(slot);
                    }
                } else if (!probes_large and @TypeOf(key_ctx) == Context and small.is(table)) {
                    if (search.findAtHome(table, map.capacity(), key, key_ctx)) |slot| return .old(slot);
                }
            }
            return placeAnywhere(map, growth, key, key_ctx, hash);
        }

        /// `hash` is set if `place` has probed a large table.
        noinline fn placeAnywhere(map: *Map, growth: Growth, key: anytype, key_ctx: anytype, hash: u64) Spot {
            const table = map.table orelse return growAndAdd(map, growth, key, key_ctx);
            if (search.is_inlined and !small.is(table)) {
                if (probes_large) return placeInCore(map, growth, key, key_ctx, hash);
                return placeInLarge(map, growth, key, key_ctx);
            }
            if (search.has_cheap_tags and (@TypeOf(key_ctx) != Context or !search.usesCheapTags(table))) {
                return placeByHashedTag(map, growth, key, key_ctx);
            }
            return placeByTag(map, growth, key, key_ctx, search.tagIn(table, key, key_ctx));
        }

        // Small tables

        noinline fn placeByHashedTag(map: *Map, growth: Growth, key: anytype, key_ctx: anytype) Spot {
            if (search.usesCheapTags(map.table.?)) memory.retag(map.table.?, Context{});
            return placeByTag(map, growth, key, key_ctx, search.hashedTag(key, key_ctx));
        }

        inline fn placeByTag(map: *Map, growth: Growth, key: anytype, key_ctx: anytype, tag: u8) Spot {
            const table = map.table.?;
            const candidates = small.candidates(table, map.capacity(), tag);
            if (candidates != 0) {
                if (search.holds(table, @ctz(candidates), key, key_ctx)) return .old(@ctz(candidates));
                return placeAmong(map, growth, key, key_ctx, candidates & (candidates - 1));
            }
            if (map.available == 0) return growAndAdd(map, growth, key, key_ctx);
            return counted(map, small.claim(table, map.capacity(), tag));
        }

        noinline fn placeAmong(map: *Map, growth: Growth, key: anytype, key_ctx: anytype, candidates: u32) Spot {
            const slot = search.findAmong(map.table.?, key, key_ctx, candidates);
            return if (slot >= 0) .old(@intCast(slot)) else add(map, growth, key, key_ctx);
        }

        // The core's tables

        noinline fn placeInLarge(map: *Map, growth: Growth, key: anytype, key_ctx: anytype) Spot {
            const table = map.table.?;
            const hash = search.hashOf(key, key_ctx);
            if (compat.inlines_first_probe) if (search.firstCandidate(table, hash)) |slot| {
                if (search.holds(table, slot, key, key_ctx)) return .old(slot);
            };
            return placeInCore(map, growth, key, key_ctx, hash);
        }

        noinline fn placeInCore(map: *Map, growth: Growth, key: anytype, key_ctx: anytype, hash: u64) Spot {
            const table = map.table.?;
            const first = if (memory.is_sparse and map.available == 0)
                c.ziron_table_find_mixed(table, hash)
            else
                c.ziron_table_find_or_insert_mixed(table, hash);
            if (first < absent) return counted(map, @intCast(-2 - first));
            const slot = search.findFrom(table, key, key_ctx, hash, first);
            return if (slot >= 0) .old(@intCast(slot)) else add(map, growth, key, key_ctx);
        }

        // Keys that are known to be absent

        fn add(map: *Map, growth: Growth, key: anytype, key_ctx: anytype) Spot {
            if (map.available == 0) return growAndAdd(map, growth, key, key_ctx);
            return counted(map, memory.claim(map.table.?, map.capacity(), key, key_ctx));
        }

        noinline fn growAndAdd(map: *Map, growth: Growth, key: anytype, key_ctx: anytype) Spot {
            const with = growth orelse return .full;
            if (map.table == null) {
                const table = memory.start(map, with.gpa) catch return .full;
                if (@TypeOf(key_ctx) != Context) small.forgoCheapTags(table);
                return counted(map, small.claim(table, small.least, search.tagIn(table, key, key_ctx)));
            }
            memory.grow(map, with.gpa, with.ctx) catch return .full;
            return @call(.never_inline, add, .{ map, null, key, key_ctx });
        }

        inline fn counted(map: *Map, slot: usize) Spot {
            map.size += 1;
            availableOf(map).* -= 1;
            return .new(slot);
        }

        /// Volatile, or LLVM changes both counts in one vector, from which the next call is slow to read them.
        inline fn availableOf(map: *Map) *volatile u32 {
            return &map.available;
        }

        // Removal

        /// Frees a slot. Its entry must have been read by now.
        pub inline fn remove(map: *Map, slot: usize) void {
            const table = map.table.?;
            const was_occupied = if (small.is(table)) small.remove(table, slot) else c.ziron_table_remove(table, slot);
            if (!was_occupied) stop("ziron: the pointer is not to a key of this map");
            slots.poison(table, slot);
            map.size -= 1;
            availableOf(map).* += 1;
        }

        pub inline fn clear(map: *Map) void {
            if (map.size == 0) return;
            const table = map.table.?;
            if (small.is(table)) small.clear(table) else c.ziron_table_clear(table);
            map.available += map.size;
            map.size = 0;
        }
    };
}
