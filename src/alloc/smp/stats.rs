//! What the heap holds.

/// Where the memory of the general allocator is, in bytes. [`SmpAllocator::stats`] gives it.
///
/// The first three figures add up to about what the heap has resident, if the program has written
/// to all its blocks.
///
/// [`SmpAllocator::stats`]: super::SmpAllocator::stats
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmpStats {
    /// In blocks that are allocated, each at its rounded size.
    pub in_use_bytes: usize,
    /// In the threads' caches: their free blocks, and their own bookkeeping.
    pub cached_bytes: usize,
    /// Free for any thread, and not yet given back to the system.
    pub free_resident_bytes: usize,
    /// The addresses taken from the system, whether or not there is memory behind them.
    pub mapped_bytes: usize,
}

/// What `SmpAllocator::check_invariants` finds, for the project's tests.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Totals {
    /// In slabs, medium blocks and caches.
    pub used_bytes: usize,
    /// In runs that are free but not given back.
    pub dirty_bytes: usize,
    /// The addresses of all segments.
    pub mapped_bytes: usize,
    /// In large blocks, live or cached.
    pub large_bytes: usize,
    pub segments: usize,
    pub caches: usize,
    /// How many times a segment was mapped or lengthened, or a run given back.
    pub system_calls: usize,
}
