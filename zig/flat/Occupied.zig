//! An iterator over a table's occupied slots, which asks the core about many at a time.

const Occupied = @This();
const std = @import("std");
const c = @import("../c/table.zig");
const small = @import("small.zig");

/// The occupied slots still to come, counted from `first`. They hold while the table's `stamp` does, and
/// while the program leaves the iterator's index at `resume_at`.
pending: u64 = 0,
first: usize = 0,
stamp: usize = 0,
/// The largest table has a few slots more than an index can count.
resume_at: usize = 0,

/// Returns the first occupied slot from `index` on, and moves `index` past it.
pub inline fn next(slots: *Occupied, table: *const c.ziron_table, index: *u32) ?usize {
    const is_in_step = @as(u32, @truncate(slots.resume_at)) == index.*;
    if (slots.pending == 0 or slots.stamp != table.stamp or !is_in_step) {
        @branchHint(.unlikely);
        var first = if (is_in_step) slots.resume_at else index.*;
        slots.resume_at = first;
        const pending = if (small.is(table))
            std.math.shr(u64, small.occupied(table), first)
        else
            c.ziron_table_scan(table, &first);
        slots.pending, slots.first, slots.stamp = .{ pending, first, table.stamp };
        if (pending == 0) return null;
    }
    const slot = slots.first + @ctz(slots.pending);
    slots.pending &= slots.pending - 1;
    slots.resume_at = slot + 1;
    index.* = @truncate(slots.resume_at);
    return slot;
}
