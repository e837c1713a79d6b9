//! Lets the benchmark call `std.mem.Allocator`s in the same way: ziron's, Zig's own and mimalloc.

const std = @import("std");
const heap = @import("ziron").heap;

comptime {
    exportAs("zig_ziron", heap.smp_allocator);
    exportAs("zig_std", std.heap.smp_allocator);
    exportAs("zig_mimalloc", .{ .ptr = undefined, .vtable = &mimalloc.vtable });
}

/// The least that a Zig program needs in order to use mimalloc.
const mimalloc = struct {
    extern fn mi_malloc(size: usize) ?[*]u8;
    extern fn mi_malloc_aligned(size: usize, alignment: usize) ?[*]u8;
    extern fn mi_realloc_aligned(block: [*]u8, size: usize, alignment: usize) ?[*]u8;
    extern fn mi_free(block: [*]u8) void;

    const vtable: std.mem.Allocator.VTable = .{
        .alloc = alloc,
        .resize = std.mem.Allocator.noResize,
        .remap = remap,
        .free = free,
    };

    fn alloc(_: *anyopaque, len: usize, alignment: std.mem.Alignment, _: usize) ?[*]u8 {
        return if (alignment.compare(.lte, .@"8")) mi_malloc(len) else mi_malloc_aligned(len, alignment.toByteUnits());
    }

    fn remap(_: *anyopaque, memory: []u8, alignment: std.mem.Alignment, new_len: usize, _: usize) ?[*]u8 {
        return mi_realloc_aligned(memory.ptr, new_len, alignment.toByteUnits());
    }

    fn free(_: *anyopaque, memory: []u8, _: std.mem.Alignment, _: usize) void {
        mi_free(memory.ptr);
    }
};

fn exportAs(comptime prefix: []const u8, comptime allocator: std.mem.Allocator) void {
    const calls = struct {
        fn alloc(size: usize, alignment_log2: u8) callconv(.c) ?[*]u8 {
            return allocator.rawAlloc(size, toAlignment(alignment_log2), 0);
        }

        fn free(block: [*]u8, size: usize, alignment_log2: u8) callconv(.c) void {
            allocator.rawFree(block[0..size], toAlignment(alignment_log2), 0);
        }

        fn remap(block: [*]u8, size: usize, alignment_log2: u8, new_size: usize) callconv(.c) ?[*]u8 {
            return allocator.rawRemap(block[0..size], toAlignment(alignment_log2), new_size, 0);
        }
    };
    @export(&calls.alloc, .{ .name = prefix ++ "_alloc" });
    @export(&calls.free, .{ .name = prefix ++ "_free" });
    @export(&calls.remap, .{ .name = prefix ++ "_remap" });
}

fn toAlignment(log2: u8) std.mem.Alignment {
    return .fromByteUnits(@as(usize, 1) << @intCast(log2));
}
