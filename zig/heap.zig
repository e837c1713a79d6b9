//! The allocators. Each is, or gives, a `std.mem.Allocator`, and takes any such as its parent.

const std = @import("std");
const c = @import("c/heap.zig");
const foreign = @import("heap/foreign.zig");
const Allocator = std.mem.Allocator;

/// A fast general allocator for any number of threads, one to a process. It needs no libc.
pub const smp_allocator: Allocator = .{ .ptr = undefined, .vtable = &SmpAllocator.vtable };

/// The calls behind `smp_allocator`.
pub const SmpAllocator = @import("heap/SmpAllocator.zig");

/// Gives the free memory of `smp_allocator` back to the system, including what other threads have
/// cached.
pub const trim = SmpAllocator.trim;

/// Says whether memory that `smp_allocator` maps from now on may get huge pages, as it may by default.
pub const setHugePages = SmpAllocator.setHugePages;

/// Starts or stops a thread that gives the idle memory of `smp_allocator` back even while the program
/// makes no calls, and returns whether that thread now runs. It is off by default. It needs Linux, and
/// in a library also libc.
pub const setBackgroundThread = SmpAllocator.setBackgroundThread;

/// Says where the memory of `smp_allocator` is. It interrupts the other threads for a moment.
pub const stats = SmpAllocator.stats;

/// What `stats` returns.
pub const Stats = SmpAllocator.Stats;

/// Maps each block from the system, with any alignment. Any thread may use it.
pub const page_allocator: Allocator = .{ .ptr = undefined, .vtable = &foreign.Calls(pages).vtable };

fn pages(_: *anyopaque) *const CAllocator {
    return c.ziron_page_allocator();
}

/// Cuts blocks from chunks of a parent, and frees them all at once. One thread at a time may use it.
pub const ArenaAllocator = @import("heap/ArenaAllocator.zig");

/// Hands out a fixed buffer from front to back. One thread at a time may use it.
pub const BumpAllocator = @import("heap/BumpAllocator.zig");

/// Counts the bytes that pass to a parent, and can refuse those over a limit.
pub const CountingAllocator = @import("heap/CountingAllocator.zig");

/// Recycles blocks of one size. One thread at a time may use it.
pub const PoolAllocator = @import("heap/PoolAllocator.zig");

/// How much of its memory an arena or a pool keeps on `reset`.
pub const ResetMode = @import("heap/reset_mode.zig").ResetMode;

/// C's `ziron_allocator`, and Rust's `ForeignAllocator`.
pub const CAllocator = @import("c/base.zig").ziron_allocator;

/// Lends a Zig allocator to C or Rust. The result is valid for as long as the pointer is.
pub const toC = @import("bridge.zig").lend;

/// Borrows an allocator from C or Rust. The result is valid for as long as the pointer is.
pub const fromC = foreign.borrow;
