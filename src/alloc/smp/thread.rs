//! A thread's *record*, which is what the heap knows of it, and how the thread reaches its cache
//! with no atomic read-modify-write.
//!
//! The thread marks its record busy, loads the cache pointer, works, and marks the record used.
//! Another thread that wants the cache clears the pointer, fences, and reads that flag. One of the
//! two must see the other's store, so either the owner finds no cache or the other finds it busy and
//! puts the pointer back. That fence interrupts every processor, which spares the owner one of its
//! own. So a cache can be taken from any thread that is between calls, be it idle or dead.

use core::ptr::{self, NonNull};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::cache::Cache;
use super::shards::Home;
use super::ticker::Ticker;
use crate::alloc::sync::{self, AtomicPtr, AtomicU32, AtomicUsize, UnsafeCell, const_unless_loom};

/// Not used since the last sweep.
const IDLE: u32 = 0;
const USED: u32 = 1;
const BUSY: u32 = 2;

/// What the heap knows of a thread. It is never freed, but a new thread that is given a dead one's
/// token, as is usual, inherits it.
#[repr(align(64))]
pub(crate) struct Thread {
    /// A number that no other living thread has. Zero while the record is unused.
    pub(super) token: AtomicUsize,
    /// Stored only under the registry's lock.
    pub(super) node: AtomicPtr<CacheNode>,
    activity: AtomicU32,
    /// Frees since the thread last had a cache. Only the thread itself uses this.
    frees_without_cache: AtomicU32,
    pub(super) home: Home,
    ticker: Ticker,
    /// The next record whose token has the same hash.
    pub(super) next: AtomicPtr<Thread>,
}

// SAFETY: only the record's own thread reaches the ticker, and the other fields are atomic.
unsafe impl Sync for Thread {}

/// A cache as the registry lists it. It starts a run of its own, and the cache's slots follow it.
#[repr(C)]
pub(super) struct CacheNode {
    pub(super) cache: UnsafeCell<Cache>,
    pub(super) thread: &'static Thread,
    /// These belong to the registry's lock.
    pub(super) previous: *mut CacheNode,
    pub(super) next: *mut CacheNode,
}

impl Thread {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                token: AtomicUsize::new(0),
                node: AtomicPtr::new(ptr::null_mut()),
                activity: AtomicU32::new(IDLE),
                frees_without_cache: AtomicU32::new(0),
                home: Home::new(),
                ticker: Ticker::new(),
                next: AtomicPtr::new(ptr::null_mut()),
            }
        }
    }

    /// Runs `work` on the thread's cache, if it has one.
    ///
    /// # Safety
    ///
    /// The record is the calling thread's, and `work` does not enter it again.
    #[inline(always)]
    pub(super) unsafe fn enter<R>(&self, work: impl FnOnce(&mut Cache) -> R) -> Option<R> {
        self.activity.store(BUSY, Relaxed);
        sync::light_fence();
        let node = NonNull::new(self.node.load(Acquire));
        // SAFETY: a sweep leaves the cache alone while the record is busy.
        let result =
            node.map(|node| unsafe { (*node.as_ptr()).cache.with_mut(|cache| work(&mut *cache)) });
        self.activity.store(USED, Release);
        result
    }

    /// # Safety
    ///
    /// The record is the calling thread's.
    #[inline(always)]
    pub(super) unsafe fn ticker(&self) -> &Ticker {
        &self.ticker
    }

    /// Leaves the record as a new thread's, in the child of a `fork`. Its cache is lost.
    pub(super) fn abandon(&self) {
        self.node.store(ptr::null_mut(), Relaxed);
        self.home.forget();
    }

    #[inline]
    pub(super) fn has_cache(&self) -> bool {
        !self.node.load(Relaxed).is_null()
    }

    /// Whether the thread is using its cache. If not, its last use is ordered before this call.
    #[inline(always)]
    pub(super) fn is_busy(&self) -> bool {
        self.activity.load(Acquire) == BUSY
    }

    /// Whether the cache has lain unused since the last time that this was asked.
    pub(super) fn has_idled(&self) -> bool {
        self.activity.compare_exchange(USED, IDLE, Relaxed, Relaxed) == Err(IDLE)
    }

    /// Whether the thread frees enough to be given a cache. The few blocks that libc frees after a
    /// thread's destructors have run should not start a new one.
    pub(super) fn frees_often(&self) -> bool {
        let frees = (self.frees_without_cache.load(Relaxed) + 1) % if cfg!(loom) { 1 } else { 16 };
        self.frees_without_cache.store(frees, Relaxed);
        frees == 0
    }

    /// Starts the count of [`frees_often`](Self::frees_often) again.
    pub(super) fn forget_frees(&self) {
        self.frees_without_cache.store(0, Relaxed);
    }
}
