//! The one heap of a process, and what concerns all of its parts.
//!
//! The registry's lock is taken before a shard's. No other two are held together.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::large::Large;
use super::registry::Registry;
use super::shards::Shards;
use super::stats::{SmpStats, Totals};
use super::thread::Thread;
use super::ticker::Ticker;
use crate::alloc::lock::RawLock;
use crate::alloc::sync::const_unless_loom;

/// Free memory *decays*: what lies unused for a whole period of this length goes back to the system.
const DECAY_MILLISECONDS: u32 = 1000;

#[cfg(not(loom))]
pub(super) static HEAP: Heap = Heap::new();
#[cfg(loom)]
loom::lazy_static! {
    pub(super) static ref HEAP: Heap = Heap::new();
}

pub(super) struct Heap {
    pub(super) registry: Registry,
    pub(super) large: Large,
    pub(super) shards: Shards,
    /// When the present period of decay began.
    period_start: AtomicU32,
}

impl Heap {
    const_unless_loom! {
        fn new() -> Self {
            Self {
                registry: Registry::new(),
                large: Large::new(),
                shards: Shards::new(),
                period_start: AtomicU32::new(0),
            }
        }
    }

    /// Gives all free memory back to the system, and says whether there was any.
    ///
    /// # Safety
    ///
    /// `thread` is the calling thread's.
    #[cold]
    pub(super) unsafe fn trim(&self, thread: Option<&Thread>) -> bool {
        if let Some(thread) = thread {
            // SAFETY: the record is this thread's, and nothing that enters a cache calls this.
            unsafe { self.registry.retire(thread, &self.shards) }
        }
        // SAFETY: the record is this thread's.
        unsafe { self.make_room(thread) | self.shards.purge_slabs() }
    }

    /// Gives back all the addresses that it can, and says whether any memory went. The caller keeps
    /// its cache, emptied, for what it does next.
    ///
    /// # Safety
    ///
    /// `thread` is the calling thread's.
    #[cold]
    pub(super) unsafe fn make_room(&self, thread: Option<&Thread>) -> bool {
        if let Some(thread) = thread {
            // SAFETY: the record is this thread's, and a cache does not call back.
            unsafe { thread.enter(|cache| cache.drain(&self.shards)) };
        }
        self.registry.sweep_others(thread, &self.shards);
        self.large.trim() | self.shards.trim()
    }

    /// If the heap has grown, gives up what lies unused elsewhere and says so. The caller holds no lock.
    #[inline]
    pub(super) fn reclaim_if_grown(&self) -> bool {
        let has_grown = self.shards.take_growth();
        if has_grown {
            self.large.release_unearned();
            self.registry.sweep_idle(&self.shards);
        }
        has_grown
    }

    /// Gives up what has lain unused for some time. The caller holds no lock.
    ///
    /// The clock is read only if there is something to give up, so a small program never reads it.
    #[inline(never)]
    pub(super) fn tick(&self, ticker: &Ticker) {
        let ends_round = ticker.begin_tick(self.shards.is_any_mostly_idle());
        // The model checker needs each run to take the same steps.
        if cfg!(loom) {
            return;
        }
        if ends_round {
            self.registry.age_orphan(&self.shards);
        }
        let may_sweep = self.registry.is_worth_sweeping();
        if (may_sweep || self.shards.may_decay() || self.large.may_decay())
            && let Some(now) = ticker.read_clock()
        {
            if may_sweep {
                self.registry.sweep_if_due(now, &self.shards);
            }
            self.decay_if_due(now);
        }
    }

    /// The background thread's [`tick`](Self::tick). It takes even a single idle cache.
    #[cfg(all(target_os = "linux", not(loom)))]
    pub(super) fn decay_in_background(&self) {
        self.registry.sweep_any_idle(&self.shards);
        if let Some(now) = crate::alloc::os::milliseconds() {
            self.decay_if_due(now);
        }
    }

    fn decay_if_due(&self, now: u32) {
        let start = self.period_start.load(Relaxed);
        // Another thread may have read the clock after this one, and begun a period since.
        let distance = now.wrapping_sub(start).min(start.wrapping_sub(now));
        if distance >= DECAY_MILLISECONDS
            && (self
                .period_start
                .compare_exchange(start, now, Relaxed, Relaxed))
            .is_ok()
        {
            self.shards.decay();
            self.large.decay();
        }
    }

    /// # Safety
    ///
    /// `thread` is the calling thread's.
    pub(super) unsafe fn stats(&self, thread: Option<&Thread>) -> SmpStats {
        // SAFETY: the record is this thread's.
        let cached_bytes = unsafe { self.registry.cached_bytes(thread) };
        let mut stats = SmpStats::default();
        self.shards.add_stats(&mut stats);
        // To a shard, whatever a cache holds is in use.
        stats.cached_bytes = cached_bytes.min(stats.in_use_bytes);
        stats.in_use_bytes -= stats.cached_bytes;
        self.large.add_stats(&mut stats);
        stats
    }

    /// Every lock, in the order in which they are taken.
    pub(super) fn locks(&self) -> impl Iterator<Item = &RawLock> {
        [self.registry.lock(), self.large.lock()]
            .into_iter()
            .chain(self.shards.locks())
    }

    /// Opens every lock in the child of a `fork`, and abandons whatever may be half changed.
    ///
    /// # Safety
    ///
    /// No thread of this process holds a lock or waits for one.
    pub(super) unsafe fn recover(&self) {
        // SAFETY: each part asks only that its own locks are unused.
        unsafe {
            self.registry.recover();
            self.large.recover();
            self.shards.recover();
        }
    }

    /// Panics if any part is unsound.
    pub(super) fn check(&self) -> Totals {
        let mut totals = Totals {
            caches: self.registry.check(),
            ..Totals::default()
        };
        self.large.check(&mut totals);
        self.shards.check(&mut totals);
        totals
    }
}
