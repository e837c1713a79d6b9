//! An allocator that gives the alignment asked for and never twice that, counts, and can refuse.

const Stingy = @This();
const std = @import("std");
const Alignment = std.mem.Alignment;
const gpa = std.testing.allocator;

/// Whether `remap` works. It always moves the block.
can_remap: bool = false,
/// How many more requests are granted before all are refused.
allowance: usize = std.math.maxInt(usize),
/// What a new block holds, so that `undefined` in it was written by its user.
fills_with: ?u8 = null,
allocations: usize = 0,
refusals: usize = 0,
remaps: usize = 0,
live_bytes: usize = 0,

pub fn allocator(self: *Stingy) std.mem.Allocator {
    const resize = std.mem.Allocator.noResize;
    return .{ .ptr = self, .vtable = &.{ .alloc = alloc, .resize = resize, .remap = remap, .free = free } };
}

fn from(ptr: *anyopaque) *Stingy {
    return @ptrCast(@alignCast(ptr));
}

fn alloc(ptr: *anyopaque, len: usize, alignment: Alignment, address: usize) ?[*]u8 {
    const self = from(ptr);
    if (self.allowance == 0) {
        self.refusals += 1;
        return null;
    }
    const step = alignment.toByteUnits();
    const padded = gpa.rawAlloc(len + step, .fromByteUnits(2 * step), address) orelse return null;
    self.allowance -= 1;
    self.allocations += 1;
    self.live_bytes += len;
    if (self.fills_with) |byte| @memset(padded[step..][0..len], byte);
    return padded + step;
}

fn remap(ptr: *anyopaque, block: []u8, alignment: Alignment, new_len: usize, address: usize) ?[*]u8 {
    if (!from(ptr).can_remap) return null;
    const moved = alloc(ptr, new_len, alignment, address) orelse return null;
    @memcpy(moved, block[0..@min(block.len, new_len)]);
    free(ptr, block, alignment, address);
    from(ptr).remaps += 1;
    return moved;
}

fn free(ptr: *anyopaque, block: []u8, alignment: Alignment, address: usize) void {
    const step = alignment.toByteUnits();
    from(ptr).live_bytes -= block.len;
    @memset(block, 0xdd);
    gpa.rawFree((block.ptr - step)[0 .. block.len + step], .fromByteUnits(2 * step), address);
}
