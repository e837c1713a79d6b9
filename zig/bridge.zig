//! Lends a `std.mem.Allocator` to the core, which can only call C functions.

const std = @import("std");
const c = @import("c/base.zig");
const Allocator = std.mem.Allocator;

/// The C view of `allocator`. It is valid for as long as the pointer is.
pub fn lend(allocator: *const Allocator) c.ziron_allocator {
    return .{ .context = @constCast(allocator), .vtable = &vtable };
}

const vtable: c.ziron_allocator_vtable = .{ .alloc = alloc, .resize = resize, .remap = remap, .free = free };

fn lender(context: ?*anyopaque) Allocator {
    return @as(*const Allocator, @ptrCast(@alignCast(context))).*;
}

fn bytes(block: ?*anyopaque, size: usize) []u8 {
    return @as([*]u8, @ptrCast(block))[0..size];
}

fn alloc(context: ?*anyopaque, size: usize, alignment: usize) callconv(.c) ?*anyopaque {
    return lender(context).rawAlloc(size, .fromByteUnits(alignment), @returnAddress());
}

fn resize(context: ?*anyopaque, block: ?*anyopaque, size: usize, alignment: usize, new_size: usize) callconv(.c) bool {
    return lender(context).rawResize(bytes(block, size), .fromByteUnits(alignment), new_size, @returnAddress());
}

/// When Zig 0.15's page allocator moves a block, it aligns it only to a page. This is not
/// `std.heap.page_size_min`, which does not compile for a target with no system.
pub const smallest_page = 4096;

fn remap(context: ?*anyopaque, block: ?*anyopaque, size: usize, alignment: usize, new_size: usize) callconv(.c) ?*anyopaque {
    if (alignment > smallest_page) return if (resize(context, block, size, alignment, new_size)) block else null;
    return lender(context).rawRemap(bytes(block, size), .fromByteUnits(alignment), new_size, @returnAddress());
}

fn free(context: ?*anyopaque, block: ?*anyopaque, size: usize, alignment: usize) callconv(.c) void {
    lender(context).rawFree(bytes(block, size), .fromByteUnits(alignment), @returnAddress());
}

/// Zig's maps have one error, so a size that overflows is also out of memory.
pub fn check(status: c.ziron_status) Allocator.Error!void {
    if (status != c.ZIRON_STATUS_OK) return error.OutOfMemory;
}
