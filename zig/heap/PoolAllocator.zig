//! Recycles blocks of one size. A larger or more strictly aligned request fails. One thread at a time
//! may use it.

const std = @import("std");
const c = @import("../c/heap.zig");
const reset_mode = @import("reset_mode.zig");
const Allocator = std.mem.Allocator;
const PoolAllocator = @This();

const Child = @import("child.zig").Child(c.ziron_pool, struct {
    pub const create = c.ziron_pool_create;
    pub const destroy = c.ziron_pool_destroy;
    pub const allocator = c.ziron_pool_allocator;
    pub const reset = c.ziron_pool_reset;
}, .one_at_a_time);

/// Private.
child: Child,

/// Asserts that `size` is not zero. The pool's own state comes from `parent` too.
pub fn init(parent: Allocator, size: usize, alignment: std.mem.Alignment) Allocator.Error!PoolAllocator {
    std.debug.assert(size > 0);
    return .{ .child = try .init(parent, .{ size, alignment.toByteUnits() }) };
}

/// Frees the pool and every block in it.
pub fn deinit(self: PoolAllocator) void {
    self.child.deinit();
}

/// Valid until `deinit`, even if this value is moved.
pub fn allocator(self: PoolAllocator) Allocator {
    return self.child.allocator();
}

/// Frees every block.
pub fn reset(self: PoolAllocator, mode: reset_mode.ResetMode) void {
    self.child.reset(reset_mode.bytesKept(mode));
}

/// The bytes of the chunks that the pool holds.
pub fn queryCapacity(self: PoolAllocator) usize {
    return c.ziron_pool_capacity(self.child.handle);
}
