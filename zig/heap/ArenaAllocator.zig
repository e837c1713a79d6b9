//! Cuts blocks from chunks of a parent, and frees them all at once. One thread at a time may use it,
//! unlike std's arena since Zig 0.16. Debug and ReleaseSafe stop the program if two calls overlap.

const std = @import("std");
const c = @import("../c/heap.zig");
const reset_mode = @import("reset_mode.zig");
const Allocator = std.mem.Allocator;
const ArenaAllocator = @This();

const Child = @import("child.zig").Child(c.ziron_arena, struct {
    pub const create = c.ziron_arena_create;
    pub const destroy = c.ziron_arena_destroy;
    pub const allocator = c.ziron_arena_allocator;
    pub const reset = c.ziron_arena_reset;
}, .one_at_a_time);

/// Private.
child: Child,

/// The arena's own state comes from `parent` too.
pub fn init(parent: Allocator) Allocator.Error!ArenaAllocator {
    return .{ .child = try .init(parent, .{}) };
}

/// Frees the arena and every block in it.
pub fn deinit(self: ArenaAllocator) void {
    self.child.deinit();
}

/// Valid until `deinit`, even if this value is moved.
pub fn allocator(self: ArenaAllocator) Allocator {
    return self.child.allocator();
}

/// Frees every block.
pub fn reset(self: ArenaAllocator, mode: reset_mode.ResetMode) void {
    self.child.reset(reset_mode.bytesKept(mode));
}

/// The bytes of the chunks that the arena holds.
pub fn queryCapacity(self: ArenaAllocator) usize {
    return c.ziron_arena_capacity(self.child.handle);
}
