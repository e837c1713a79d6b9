//! What the heap holds, for the project's tests.

/// The totals that `SmpAllocator::check_invariants` finds.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Census {
    /// In slabs, medium blocks and caches.
    pub used_bytes: usize,
    /// In runs that are free but not given back.
    pub dirty_bytes: usize,
    /// The addresses of all segments.
    pub mapped_bytes: usize,
    /// In large blocks, live or kept.
    pub large_bytes: usize,
    pub segments: usize,
    pub caches: usize,
    /// How many times a segment was mapped or lengthened, or a run given back.
    pub system_calls: usize,
}
