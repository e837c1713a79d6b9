//! Gives types to the slots of a flat table: a small one of `small.zig`, or the core's.

const c = @import("../c/table.zig");

pub fn Slots(comptime K: type, comptime V: type) type {
    return struct {
        const Pair = struct { key: K, value: V };
        /// A value lies beside its key, which saves a cache miss, unless that would need padding.
        pub const is_paired = @sizeOf(Pair) == @sizeOf(K) + @sizeOf(V);
        pub const Slot = if (is_paired) Pair else struct { key: K };
        pub const Side = if (is_paired) void else V;

        pub const layout: c.ziron_table_layout = .{
            .slot_size = @sizeOf(Slot),
            .slot_alignment = @alignOf(Slot),
            .side_size = @sizeOf(Side),
            .side_alignment = @alignOf(Side),
        };

        /// Keys of no size are given addresses of their own, so that `removeByPtr` can tell them apart.
        const key_pitch = if (@sizeOf(K) == 0) @alignOf(K) else @sizeOf(Slot);

        pub inline fn slotAt(table: *const c.ziron_table, slot: usize) *Slot {
            return &@as([*]Slot, @ptrCast(@alignCast(table.slots)))[slot];
        }

        pub inline fn keyAt(table: *const c.ziron_table, slot: usize) *K {
            if (@sizeOf(K) == 0) return @ptrFromInt(@intFromPtr(table.slots) + slot * key_pitch);
            return &slotAt(table, slot).key;
        }

        pub inline fn valueAt(table: *const c.ziron_table, slot: usize) *V {
            if (is_paired) return &slotAt(table, slot).value;
            return &@as([*]V, @ptrCast(@alignCast(table.sides)))[slot];
        }

        pub fn slotOf(table: *const c.ziron_table, key: *const K) usize {
            return (@intFromPtr(key) -% @intFromPtr(table.slots)) / key_pitch;
        }

        /// Safe modes then show up any read of the entry. Others do nothing.
        pub inline fn poison(table: *const c.ziron_table, slot: usize) void {
            keyAt(table, slot).* = undefined;
            valueAt(table, slot).* = undefined;
        }
    };
}
