//! Forwards to an allocator that is for one thread at a time, and stops the program if two calls overlap.

const std = @import("std");
const CAllocator = @import("../c/base.zig").ziron_allocator;
const foreign = @import("foreign.zig");
const Alignment = std.mem.Alignment;
const Allocator = std.mem.Allocator;
const Exclusive = @This();

target: *const CAllocator,
is_busy: bool = false,

/// Valid for as long as the pointer is.
pub fn allocator(self: *Exclusive) Allocator {
    return .{ .ptr = self, .vtable = &.{ .alloc = alloc, .resize = resize, .remap = remap, .free = free } };
}

/// Begins a call.
pub fn enter(self: *Exclusive) void {
    if (@atomicRmw(bool, &self.is_busy, .Xchg, true, .acquire))
        @panic("ziron: two threads are using one arena or pool at once");
}

/// Ends a call.
pub fn leave(self: *Exclusive) void {
    @atomicStore(bool, &self.is_busy, false, .release);
}

fn entered(ptr: *anyopaque) *Exclusive {
    const self: *Exclusive = @ptrCast(@alignCast(ptr));
    self.enter();
    return self;
}

fn alloc(ptr: *anyopaque, len: usize, alignment: Alignment, caller: usize) ?[*]u8 {
    const self = entered(ptr);
    defer self.leave();
    return foreign.borrow(self.target).rawAlloc(len, alignment, caller);
}

fn resize(ptr: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, caller: usize) bool {
    const self = entered(ptr);
    defer self.leave();
    return foreign.borrow(self.target).rawResize(memory, alignment, new_len, caller);
}

fn remap(ptr: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, caller: usize) ?[*]u8 {
    const self = entered(ptr);
    defer self.leave();
    return foreign.borrow(self.target).rawRemap(memory, alignment, new_len, caller);
}

fn free(ptr: *anyopaque, memory: []u8, alignment: Alignment, caller: usize) void {
    const self = entered(ptr);
    defer self.leave();
    foreign.borrow(self.target).rawFree(memory, alignment, caller);
}
