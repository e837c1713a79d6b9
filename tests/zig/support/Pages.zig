//! Memory that can be made unreachable, so that any work on it ends the test program.

const Pages = @This();
const std = @import("std");

buffer: std.heap.FixedBufferAllocator,

pub fn init() !Pages {
    if (@import("builtin").os.tag != .linux) return error.SkipZigTest;
    return .{ .buffer = .init(try std.heap.page_allocator.alloc(u8, 4 << 20)) };
}

/// Frees every block, so the maps in it need no `deinit`.
pub fn deinit(self: Pages) void {
    std.heap.page_allocator.rawFree(self.buffer.buffer, .@"1", 0);
}

pub fn allocator(self: *Pages) std.mem.Allocator {
    return self.buffer.allocator();
}

/// Takes away all but the pages of a small header.
pub fn seal(self: Pages, header: ?*const anyopaque) !void {
    try protect(@intFromPtr(self.buffer.buffer.ptr), self.buffer.buffer.len, 0);
    const start = @intFromPtr(header orelse return);
    const read_write = 3;
    try protect(start - start % std.heap.pageSize(), start % std.heap.pageSize() + 128, read_write);
}

fn protect(start: usize, len: usize, access: usize) !void {
    if (@import("builtin").os.tag != .linux) unreachable;
    try std.testing.expectEqual(0, std.os.linux.syscall3(.mprotect, start, len, access));
}
