//! The general allocator. The core cannot have a thread-local variable, so this file lends it one.

const builtin = @import("builtin");
const std = @import("std");
const c = @import("../c/heap.zig");
const Alignment = std.mem.Alignment;

/// The calls of `heap.smp_allocator`. As with std's, the context pointer is not used.
pub const vtable: std.mem.Allocator.VTable = .{ .alloc = alloc, .resize = resize, .remap = remap, .free = free };

/// The core's record of this thread.
threadlocal var seat: ?*const c.ziron_smp_seat = null;

/// Zig's versions spell this mode's name differently.
const is_debug = std.ascii.eqlIgnoreCase(@tagName(builtin.mode), "debug");

const can_fork = builtin.link_libc and builtin.os.tag != .windows and !builtin.cpu.arch.isWasm();

/// Where a thread can have no record, each of its calls comes here.
fn findSeat() ?*const c.ziron_smp_seat {
    seat = c.ziron_smp_find_seat(@ptrCast(&seat), if (can_fork) &std.c.pthread_atfork else null);
    return seat;
}

// Were these inlined, the address of `seat` could be kept while a fiber moves to another thread.

noinline fn alloc(_: *anyopaque, len: usize, alignment: Alignment, _: usize) ?[*]u8 {
    const known = seat orelse return firstAlloc(len, alignment);
    return @ptrCast(c.ziron_smp_alloc(known, len, alignment.toByteUnits()));
}

noinline fn free(_: *anyopaque, memory: []u8, alignment: Alignment, _: usize) void {
    const known = seat orelse return firstFree(memory, alignment);
    const call = if (is_debug) c.ziron_smp_free_checked else c.ziron_smp_free;
    call(known, memory.ptr, memory.len, alignment.toByteUnits());
}

fn resize(_: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, _: usize) bool {
    return c.ziron_smp_resize(memory.ptr, memory.len, alignment.toByteUnits(), new_len, false) != null;
}

fn remap(_: *anyopaque, memory: []u8, alignment: Alignment, new_len: usize, _: usize) ?[*]u8 {
    return @ptrCast(c.ziron_smp_resize(memory.ptr, memory.len, alignment.toByteUnits(), new_len, true));
}

// These two are apart so that the calls above save no registers.

noinline fn firstAlloc(len: usize, alignment: Alignment) ?[*]u8 {
    @branchHint(.cold);
    if (findSeat() != null) return alloc(undefined, len, alignment, 0);
    return @ptrCast(c.ziron_smp_allocator().vtable.alloc.?(null, len, alignment.toByteUnits()));
}

noinline fn firstFree(memory: []u8, alignment: Alignment) void {
    @branchHint(.cold);
    if (findSeat() != null) return free(undefined, memory, alignment, 0);
    c.ziron_smp_allocator().vtable.free.?(null, memory.ptr, memory.len, alignment.toByteUnits());
}

/// `heap.trim`.
pub noinline fn trim() void {
    c.ziron_smp_trim_from(seat orelse findSeat());
}

/// `heap.setHugePages`.
pub fn setHugePages(allowed: bool) void {
    c.ziron_smp_set_huge_pages(allowed);
}
