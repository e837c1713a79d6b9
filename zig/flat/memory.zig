//! Makes, resizes, copies and frees the table of a flat map.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/table.zig");
const small = @import("small.zig");
const Allocator = std.mem.Allocator;
const Occupied = @import("Occupied.zig");
const Table = c.ziron_table;

/// Beyond this, the capacity of a table might not fit 32 bits.
const max_entries = 53 << 26;

const usual_load = std.hash_map.default_max_load_percentage;

pub fn Memory(
    comptime Map: type,
    comptime K: type,
    comptime V: type,
    comptime Context: type,
    comptime max_load: u64,
) type {
    return struct {
        const search = @import("search.zig").Search(K, V, Context);
        const slots = @import("slots.zig").Slots(K, V);
        const SmallBlock = small.Block(slots.Slot, slots.Side);

        /// A program that asks for less than the usual load gets a table that is emptier in proportion.
        pub const is_sparse = max_load < usual_load;
        const load = @min(max_load, usual_load);

        /// Gives a map its first table.
        pub inline fn start(map: *Map, gpa: Allocator) Allocator.Error!*Table {
            const table = try SmallBlock.create(gpa, small.least);
            map.table, map.available = .{ table, small.least };
            return table;
        }

        /// Takes a slot in a table that is not full.
        pub inline fn claim(table: *Table, capacity: u32, key: anytype, key_ctx: anytype) usize {
            if (small.is(table)) return small.claim(table, capacity, search.tagIn(table, key, key_ctx));
            return @intCast(c.ziron_table_insert(table, search.hashOf(key, key_ctx)));
        }

        /// Doubles a full table. After 32 entries, the core's next size would be only 38.
        pub inline fn grow(map: *Map, gpa: Allocator, ctx: Context) Allocator.Error!void {
            return resize(map, gpa, if (map.size == 32) 64 else map.size +| 1, ctx);
        }

        /// Moves the entries to the smallest table that holds `wanted`, which is at least their number.
        pub noinline fn resize(map: *Map, gpa: Allocator, wanted: u32, ctx: Context) Allocator.Error!void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            const was_in_core = map.capacity() > small.most;
            var table: ?*Table = null;
            var capacity: u32 = 0;
            if (wanted > small.most) {
                if (was_in_core) table = map.table;
                capacity = try resizeInCore(&table, gpa, wanted, ctx);
            } else if (wanted != 0) {
                capacity = std.math.ceilPowerOfTwoAssert(u32, @max(wanted, small.least));
                if (capacity == map.capacity()) return;
                table = try SmallBlock.create(gpa, capacity);
            }
            if (!was_in_core or wanted <= small.most) {
                if (map.size != 0) copyEntries(table.?, capacity, map.*, ctx);
                free(map.*, gpa);
            }
            map.table, map.available = .{ table, capacity - map.size };
        }

        /// Returns the map's new capacity.
        inline fn resizeInCore(table: *?*Table, gpa: Allocator, wanted: u32, ctx: Context) Allocator.Error!u32 {
            const entries = (@as(u64, wanted) * usual_load + load - 1) / load;
            if (entries > max_entries) return error.OutOfMemory;
            const loan: bridge.Loan = .of(gpa);
            const hash = hasher(Context);
            try bridge.check(c.ziron_table_resize_mixed(
                table,
                &slots.layout,
                @intCast(entries),
                &loan.view(),
                hash,
                @ptrCast(&ctx),
            ));
            return @intCast(@as(u64, c.ziron_table_capacity(table.*)) * load / usual_load);
        }

        /// One of the two tables is small.
        inline fn copyEntries(new: *Table, capacity: u32, map: Map, ctx: Context) void {
            const old = map.table.?;
            if (small.is(old) and small.is(new)) {
                if (!search.is_inlined) inline for (.{ small.least, 2 * small.least }) |count| {
                    if (map.capacity() == count and capacity > count) return SmallBlock.widen(new, old, count);
                };
                return SmallBlock.copy(new, capacity, old);
            }
            var occupied: Occupied = .{};
            var index: u32 = 0;
            while (occupied.next(old, &index)) |from| {
                const to = claim(new, capacity, slots.keyAt(old, from).*, ctx);
                slots.keyAt(new, to).* = slots.keyAt(old, from).*;
                slots.valueAt(new, to).* = slots.valueAt(old, from).*;
            }
        }

        fn hasher(comptime AnyContext: type) c.ziron_table_hasher {
            return struct {
                fn hash(context: ?*const anyopaque, slot: *const anyopaque) callconv(.c) u64 {
                    const ctx: *const AnyContext = @ptrCast(@alignCast(context));
                    return search.hashOf(@as(*const slots.Slot, @ptrCast(@alignCast(slot))).key, ctx.*);
                }
            }.hash;
        }

        pub fn rehash(map: *Map, ctx: anytype) void {
            const table = map.table orelse return;
            if (small.is(table)) return retag(table, ctx);
            bridge.check(c.ziron_table_rehash(
                table,
                &slots.layout,
                hasher(@TypeOf(ctx)),
                @ptrCast(&ctx),
            )) catch unreachable;
        }

        /// Makes a small table go by the context's own hash. No entry moves.
        pub fn retag(table: *Table, ctx: anytype) void {
            small.forgoCheapTags(table);
            var rest = small.occupied(table);
            while (rest != 0) : (rest &= rest - 1) {
                small.tags(table)[@ctz(rest)] = search.hashedTag(slots.keyAt(table, @ctz(rest)).*, ctx);
            }
        }

        /// How many entries fit in std's clone of a map of this size. A program may count on that room.
        pub fn roomOfClone(size: u32) u32 {
            const std_slots = std.math.ceilPowerOfTwoAssert(u64, @as(u64, size) * 100 / max_load + 1);
            return std.math.lossyCast(u32, @max(size, std_slots * max_load / 100));
        }

        pub fn cloneBytes(map: Map, gpa: Allocator) Allocator.Error!Map {
            var copy: Map = .{ .size = map.size, .available = map.available };
            if (small.is(map.table.?)) {
                copy.table = try SmallBlock.create(gpa, map.capacity());
                SmallBlock.copy(copy.table.?, map.capacity(), map.table.?);
            } else {
                try bridge.check(c.ziron_table_clone(
                    map.table,
                    &slots.layout,
                    &bridge.Loan.of(gpa).view(),
                    &copy.table,
                ));
            }
            return copy;
        }

        pub inline fn free(map: Map, gpa: Allocator) void {
            const table = map.table orelse return;
            if (small.is(table)) return SmallBlock.destroy(gpa, table, map.capacity());
            bridge.check(c.ziron_table_destroy(table, &slots.layout, &bridge.Loan.of(gpa).view())) catch unreachable;
        }
    };
}
