//! Counts the bytes that pass to a parent, and can refuse those over a limit. Threads may share it if
//! they may share the parent.

const std = @import("std");
const c = @import("../c/heap.zig");
const Allocator = std.mem.Allocator;
const CountingAllocator = @This();

const Child = @import("child.zig").Child(c.ziron_counter, struct {
    pub const create = c.ziron_counter_create;
    pub const destroy = c.ziron_counter_destroy;
    pub const allocator = c.ziron_counter_allocator;
}, .as_the_parent);

/// Private.
child: Child,

/// Starts with no limit. The counter's own state comes from `parent`, and is not counted.
pub fn init(parent: Allocator) Allocator.Error!CountingAllocator {
    return .{ .child = try .init(parent, .{}) };
}

/// Frees the counter. Its live blocks remain the parent's.
pub fn deinit(self: CountingAllocator) void {
    self.child.deinit();
}

/// Valid until `deinit`, even if this value is moved.
pub fn allocator(self: CountingAllocator) Allocator {
    return self.child.allocator();
}

/// Refuses from now on to let more than `limit` bytes be live. Null lifts the limit.
pub fn setLimit(self: CountingAllocator, limit: ?usize) void {
    _ = c.ziron_counter_set_limit(self.child.handle, limit orelse std.math.maxInt(usize));
}

/// The bytes allocated and not yet freed.
pub fn liveBytes(self: CountingAllocator) usize {
    return c.ziron_counter_live_bytes(self.child.handle);
}

/// The most bytes that were ever live at once.
pub fn peakBytes(self: CountingAllocator) usize {
    return c.ziron_counter_peak_bytes(self.child.handle);
}

/// The bytes ever allocated, growth included.
pub fn totalBytes(self: CountingAllocator) usize {
    return c.ziron_counter_total_bytes(self.child.handle);
}

/// How many times a block was allocated or grown.
pub fn allocations(self: CountingAllocator) usize {
    return c.ziron_counter_allocations(self.child.handle);
}
