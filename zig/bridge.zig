//! Lends a `std.mem.Allocator` to the core, which can only call C functions.

const std = @import("std");
const c = @import("c/base.zig");
const compat = @import("compat.zig");
const Alignment = std.mem.Alignment;
const Allocator = std.mem.Allocator;

/// The C view of `allocator`. It is valid for as long as the pointer is.
pub fn lend(allocator: *const Allocator) c.ziron_allocator {
    return .{ .context = @constCast(allocator), .vtable = &Calls(Allocator).vtable };
}

/// An allocator for one call into the core. What it allocates is traced to the lender's caller, and
/// not to the core.
pub const Loan = struct {
    allocator: Allocator,
    return_address: usize,
    frame: usize,

    pub inline fn of(allocator: Allocator) Loan {
        return .{
            .allocator = allocator,
            .return_address = @returnAddress(),
            .frame = if (compat.traces_by_frames) @frameAddress() else 0,
        };
    }

    /// The C view. It is valid for as long as the pointer is.
    pub fn view(loan: *const Loan) c.ziron_allocator {
        return .{ .context = @constCast(loan), .vtable = &Calls(Loan).vtable };
    }
};

/// When Zig 0.15's page allocator moves a block, it aligns it only to a page. This is not
/// `std.heap.page_size_min`, which does not compile for a target with no system.
pub const smallest_page = 4096;

fn Calls(comptime Lender: type) type {
    return struct {
        const vtable: c.ziron_allocator_vtable = .{ .alloc = alloc, .resize = resize, .remap = remap, .free = free };

        inline fn forward(
            context: ?*anyopaque,
            comptime call: anytype,
            args: anytype,
        ) @typeInfo(@TypeOf(call)).@"fn".return_type.? {
            const lender: *const Lender = @ptrCast(@alignCast(context));
            if (Lender == Allocator) return @call(.auto, call, .{lender.*} ++ args ++ .{@returnAddress()});
            // The core keeps no frame pointers, so for a moment our frame is linked to the lender's.
            const link: *volatile usize = if (compat.traces_by_frames) @ptrFromInt(@frameAddress()) else undefined;
            const saved = if (compat.traces_by_frames) link.*;
            if (compat.traces_by_frames) link.* = lender.frame;
            defer if (compat.traces_by_frames) {
                link.* = saved;
            };
            return @call(.auto, call, .{lender.allocator} ++ args ++ .{lender.return_address});
        }

        fn alloc(context: ?*anyopaque, size: usize, alignment: usize) callconv(.c) ?*anyopaque {
            return forward(context, Allocator.rawAlloc, .{ size, Alignment.fromByteUnits(alignment) });
        }

        fn resize(
            context: ?*anyopaque,
            block: ?*anyopaque,
            size: usize,
            alignment: usize,
            new_size: usize,
        ) callconv(.c) bool {
            return forward(
                context,
                Allocator.rawResize,
                .{ bytes(block, size), Alignment.fromByteUnits(alignment), new_size },
            );
        }

        fn remap(
            context: ?*anyopaque,
            block: ?*anyopaque,
            size: usize,
            alignment: usize,
            new_size: usize,
        ) callconv(.c) ?*anyopaque {
            if (alignment > smallest_page) {
                return if (resize(context, block, size, alignment, new_size)) block else null;
            }
            return forward(
                context,
                Allocator.rawRemap,
                .{ bytes(block, size), Alignment.fromByteUnits(alignment), new_size },
            );
        }

        fn free(context: ?*anyopaque, block: ?*anyopaque, size: usize, alignment: usize) callconv(.c) void {
            // As `Allocator.free` does, so that safe modes show up a pointer into a map's old block.
            if (Lender == Loan) @memset(bytes(block, size), undefined);
            forward(context, Allocator.rawFree, .{ bytes(block, size), Alignment.fromByteUnits(alignment) });
        }
    };
}

fn bytes(block: ?*anyopaque, size: usize) []u8 {
    return @as([*]u8, @ptrCast(block))[0..size];
}

/// Zig's maps have one error, so a size that overflows is also out of memory.
pub fn check(status: c.ziron_status) Allocator.Error!void {
    if (status != c.ZIRON_STATUS_OK) return error.OutOfMemory;
}
