//! The general allocator. The core cannot have a thread-local variable, so this file lends it one.

const builtin = @import("builtin");
const std = @import("std");
const c = @import("../c/heap.zig");
const background = @import("background.zig");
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

/// Gives all free memory back to the system, including what other threads have cached.
pub noinline fn trim() void {
    c.ziron_smp_trim_from(seat orelse findSeat());
}

/// Says whether memory that is mapped from now on may get huge pages, as it may by default.
pub fn setHugePages(allowed: bool) void {
    c.ziron_smp_set_huge_pages(allowed);
}

/// Starts or stops a thread that gives idle memory back, and returns whether that thread now runs.
pub noinline fn setBackgroundThread(enabled: bool) bool {
    if (!background.is_possible) return false;
    // This hands the core the fork handlers' registration, which must come before the thread.
    _ = findSeat();
    return c.ziron_smp_set_background_thread_with(if (enabled) &background.spawn else null, &background.join);
}

/// Where the heap's memory is, in bytes.
pub const Stats = struct {
    /// In blocks that are allocated, each at its rounded size.
    in_use_bytes: usize,
    /// In the threads' caches: their free blocks, and their own bookkeeping.
    cached_bytes: usize,
    /// Free for any thread, and not yet given back to the system.
    free_resident_bytes: usize,
    /// The addresses taken from the system, whether or not there is memory behind them.
    mapped_bytes: usize,
};

/// Says where the heap's memory is. It takes each of the heap's locks, and interrupts the other threads
/// for a moment.
pub noinline fn stats() Stats {
    var found: c.ziron_smp_stats = undefined;
    found.struct_size = @sizeOf(c.ziron_smp_stats);
    _ = c.ziron_smp_get_stats_from(seat orelse findSeat(), &found);
    return .{
        .in_use_bytes = found.in_use_bytes,
        .cached_bytes = found.cached_bytes,
        .free_resident_bytes = found.free_resident_bytes,
        .mapped_bytes = found.mapped_bytes,
    };
}
