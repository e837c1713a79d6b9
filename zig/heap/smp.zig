//! The general allocator. The core cannot have a thread-local variable, so this file lends it one.

const builtin = @import("builtin");
const std = @import("std");
const c = @import("../c/heap.zig");
const CAllocator = @import("../c/base.zig").ziron_allocator;
const Alignment = std.mem.Alignment;

pub const allocator: std.mem.Allocator = .{
    .ptr = undefined,
    .vtable = &.{ .alloc = alloc, .resize = seatless.resize, .remap = seatless.remap, .free = free },
};

const seatless = @import("foreign.zig").Calls(shared);

fn shared(_: *anyopaque) *const CAllocator {
    return c.ziron_smp_allocator();
}

threadlocal var seat: ?*const c.ziron_smp_seat = null;

const can_fork = builtin.link_libc and builtin.os.tag != .windows and !builtin.cpu.arch.isWasm();

/// Where a thread can have no seat, each of its calls comes here.
fn findSeat() void {
    seat = c.ziron_smp_find_seat(@ptrCast(&seat), if (can_fork) &std.c.pthread_atfork else null);
}

// Were these inlined, the address of `seat` could be kept while a fiber moves to another thread.

noinline fn alloc(_: *anyopaque, len: usize, alignment: Alignment, _: usize) ?[*]u8 {
    const known = seat orelse return firstAlloc(len, alignment);
    return @ptrCast(c.ziron_smp_alloc(known, len, alignment.toByteUnits()));
}

noinline fn free(_: *anyopaque, memory: []u8, alignment: Alignment, _: usize) void {
    const known = seat orelse return firstFree(memory, alignment);
    c.ziron_smp_free(known, memory.ptr, memory.len, alignment.toByteUnits());
}

// These two are apart so that the calls above save no registers.

noinline fn firstAlloc(len: usize, alignment: Alignment) ?[*]u8 {
    @branchHint(.cold);
    findSeat();
    return seatless.alloc(undefined, len, alignment, 0);
}

noinline fn firstFree(memory: []u8, alignment: Alignment) void {
    @branchHint(.cold);
    findSeat();
    seatless.free(undefined, memory, alignment, 0);
}

pub noinline fn trim() void {
    // Finding the seat also guards the locks against a fork.
    if (seat == null) findSeat();
    c.ziron_smp_trim();
}
