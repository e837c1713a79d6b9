//! A shared library with one ordered map.

const std = @import("std");
const ziron = @import("ziron");

export fn distinct(numbers: [*]const u32, count: usize) usize {
    const gpa = std.heap.page_allocator;
    var seen: ziron.AutoArrayHashMapUnmanaged(u32, void) = .empty;
    defer seen.deinit(gpa);
    for (numbers[0..count]) |number| seen.put(gpa, number, {}) catch return 0;
    var removed: usize = 0;
    for (numbers[0..count]) |number| removed += @intFromBool(seen.swapRemove(number));
    return removed;
}
