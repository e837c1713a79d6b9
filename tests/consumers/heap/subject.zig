//! The heap as host.c drives it.

const heap = @import("ziron").heap;

export fn subject_alloc(size: usize) ?[*]u8 {
    return heap.smp_allocator.rawAlloc(size, .@"16", 0);
}

export fn subject_free(block: [*]u8, size: usize) void {
    heap.smp_allocator.rawFree(block[0..size], .@"16", 0);
}

export fn subject_start_background_thread() bool {
    return heap.setBackgroundThread(true);
}
