//! A `std.mem.Allocator` over a C vtable: the way back across the bridge.

const std = @import("std");
const CAllocator = @import("../c/base.zig").ziron_allocator;
const Alignment = std.mem.Alignment;
const Allocator = std.mem.Allocator;

/// Borrows an allocator from C or Rust. The result is valid for as long as the pointer is.
pub fn borrow(allocator: *const CAllocator) Allocator {
    return .{ .ptr = @constCast(allocator), .vtable = &Calls(pointee).vtable };
}

fn pointee(ptr: *anyopaque) *const CAllocator {
    return @ptrCast(@alignCast(ptr));
}

/// Zig's four calls, forwarded to the C allocator that `find` gives for a `ptr`.
pub fn Calls(comptime find: fn (*anyopaque) *const CAllocator) type {
    return struct {
        /// For a `std.mem.Allocator` whose `ptr` suits `find`.
        pub const vtable: Allocator.VTable = .{ .alloc = alloc, .resize = resize, .remap = remap, .free = free };

        fn alloc(ptr: *anyopaque, len: usize, alignment: Alignment, _: usize) ?[*]u8 {
            const target = find(ptr);
            const call = target.vtable.alloc orelse return null;
            return @ptrCast(call(target.context, len, alignment.toByteUnits()));
        }

        fn resize(ptr: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, _: usize) bool {
            const target = find(ptr);
            const call = target.vtable.resize orelse return false;
            return call(target.context, memory.ptr, memory.len, alignment.toByteUnits(), new_len);
        }

        fn remap(ptr: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, caller: usize) ?[*]u8 {
            const target = find(ptr);
            const call = target.vtable.remap orelse
                return if (resize(ptr, memory, alignment, new_len, caller)) memory.ptr else null;
            return @ptrCast(call(target.context, memory.ptr, memory.len, alignment.toByteUnits(), new_len));
        }

        fn free(ptr: *anyopaque, memory: []u8, alignment: Alignment, _: usize) void {
            const target = find(ptr);
            const call = target.vtable.free orelse return;
            call(target.context, memory.ptr, memory.len, alignment.toByteUnits());
        }
    };
}
