//! Measuring and limiting another allocator.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::Allocator;

/// Counts the bytes that pass to a parent allocator, and can refuse those over a limit. Threads may
/// share it if they may share the parent.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, CountingAllocator, PageAllocator};
///
/// let counter = CountingAllocator::with_limit(PageAllocator, 10_000);
/// let arena = ArenaAllocator::new(&counter);
/// assert!(arena.create([0_u8; 100]).is_some());
/// assert!(arena.create([0_u8; 20_000]).is_none());
/// drop(arena);
/// assert_eq!((counter.live_bytes(), counter.peak_bytes()), (0, 4096));
/// ```
#[derive(Debug)]
pub struct CountingAllocator<A> {
    /// The live bytes, and those that the parent is being asked for. Only this meets the limit, so
    /// a request that the parent refuses never shows in the counts.
    claimed: AtomicUsize,
    live: AtomicUsize,
    peak: AtomicUsize,
    total: AtomicUsize,
    allocations: AtomicUsize,
    limit: AtomicUsize,
    parent: A,
}

impl<A> CountingAllocator<A> {
    /// Counts the use of `parent`, with no limit.
    pub const fn new(parent: A) -> Self {
        Self::with_limit(parent, usize::MAX)
    }

    /// Counts the use of `parent`, and refuses to let more than `limit` bytes be live.
    pub const fn with_limit(parent: A, limit: usize) -> Self {
        Self {
            claimed: AtomicUsize::new(0),
            live: AtomicUsize::new(0),
            peak: AtomicUsize::new(0),
            total: AtomicUsize::new(0),
            allocations: AtomicUsize::new(0),
            limit: AtomicUsize::new(limit),
            parent,
        }
    }

    /// Changes the limit; `usize::MAX` lifts it. Live blocks stay, and can still shrink.
    pub fn set_limit(&self, limit: usize) {
        self.limit.store(limit, Relaxed);
    }

    /// The bytes allocated and not yet freed.
    pub fn live_bytes(&self) -> usize {
        self.live.load(Relaxed)
    }

    /// The most bytes that were ever live at once.
    pub fn peak_bytes(&self) -> usize {
        self.peak.load(Relaxed)
    }

    /// The bytes ever allocated, growth included. It wraps at `usize::MAX`.
    pub fn total_bytes(&self) -> usize {
        self.total.load(Relaxed)
    }

    /// How many times a block was allocated or grown. It wraps at `usize::MAX`.
    pub fn allocations(&self) -> usize {
        self.allocations.load(Relaxed)
    }

    /// The allocator being counted.
    pub fn parent(&self) -> &A {
        &self.parent
    }

    /// Runs `call`, which takes a block from `old` to `new` bytes, if the limit allows.
    fn count<T>(&self, old: usize, new: usize, call: impl FnOnce() -> Option<T>) -> Option<T> {
        if new <= old {
            return call().inspect(|_| self.release(old - new));
        }
        let (more, limit) = (new - old, self.limit.load(Relaxed));
        let claim = |claimed: usize| claimed.checked_add(more).filter(|&sum| sum <= limit);
        self.claimed.fetch_update(Acquire, Relaxed, claim).ok()?;
        let result = call();
        if result.is_some() {
            self.peak
                .fetch_max(self.live.fetch_add(more, Relaxed) + more, Relaxed);
            self.total.fetch_add(more, Relaxed);
            self.allocations.fetch_add(1, Relaxed);
        } else {
            self.claimed.fetch_sub(more, Relaxed);
        }
        result
    }

    fn release(&self, bytes: usize) {
        self.live.fetch_sub(bytes, Relaxed);
        // Whoever claims these bytes next sees them gone from `live`, which so keeps to the limit.
        self.claimed.fetch_sub(bytes, Release);
    }
}

impl<A: Default> Default for CountingAllocator<A> {
    fn default() -> Self {
        Self::new(A::default())
    }
}

impl<A: Allocator> Allocator for CountingAllocator<A> {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero.
        self.count(0, layout.size(), || unsafe { self.parent.alloc(layout) })
    }

    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero, and the offset is within it.
        let alloc = || unsafe { self.parent.alloc_zeroed_from(layout, offset) };
        self.count(0, layout.size(), alloc)
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block is the parent's, and is live with this layout.
        unsafe { self.parent.dealloc(ptr, layout) };
        self.release(layout.size());
    }

    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the block is the parent's, and is live with this layout.
        let resize = || unsafe { self.parent.resize(ptr, layout, new_size) }.then_some(());
        self.count(layout.size(), new_size, resize).is_some()
    }

    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the block is the parent's, and is live with this layout.
        let remap = || unsafe { self.parent.remap(ptr, layout, new_size) };
        self.count(layout.size(), new_size, remap)
    }
}
