//! The one heap of a process, and what concerns all of its parts.
//!
//! The registry's lock is taken before a shard's. No other two are held together.

use super::census::Census;
use super::large::Large;
use super::registry::Registry;
use super::shards::Shards;
use super::thread::Thread;
use crate::alloc::lock::RawLock;
use crate::alloc::sync::const_unless_loom;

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
}

impl Heap {
    const_unless_loom! {
        fn new() -> Self {
            Self { registry: Registry::new(), large: Large::new(), shards: Shards::new() }
        }
    }

    /// Gives all free memory back to the system.
    ///
    /// # Safety
    ///
    /// `thread` is the calling thread's.
    #[cold]
    pub(super) unsafe fn trim(&self, thread: Option<&Thread>) {
        if let Some(thread) = thread {
            // SAFETY: the caller's promise.
            unsafe { self.registry.retire(thread, &self.shards) }
        }
        // SAFETY: the caller's promise, passed on.
        unsafe { self.make_room(thread) }
    }

    /// As [`trim`](Self::trim), but the caller keeps its cache, emptied, for what it does next.
    ///
    /// # Safety
    ///
    /// `thread` is the calling thread's.
    #[cold]
    pub(super) unsafe fn make_room(&self, thread: Option<&Thread>) {
        if let Some(thread) = thread {
            // SAFETY: the caller's promise.
            unsafe { thread.enter(|cache| cache.drain(&self.shards)) };
        }
        self.registry.sweep_others(thread, &self.shards);
        self.large.release_kept();
        self.shards.trim();
    }

    /// If the heap has grown, gives up what lies unused elsewhere. The caller holds no lock.
    #[inline]
    pub(super) fn tidy_if_grown(&self) {
        if self.shards.take_growth() {
            self.large.release_kept();
            self.registry.sweep_idle(&self.shards);
        }
    }

    /// Gives up what has lain unused for some time. The caller holds no lock.
    #[cold]
    pub(super) fn tick(&self) {
        self.registry.tick(&self.shards);
        self.shards.age();
    }

    /// Every lock, in the order in which they are taken.
    pub(super) fn locks(&self) -> impl Iterator<Item = &RawLock> {
        [self.registry.lock(), self.large.lock()]
            .into_iter()
            .chain(self.shards.locks())
    }

    /// Panics if any part is unsound.
    pub(super) fn check(&self) -> Census {
        let mut census = Census {
            caches: self.registry.check(),
            ..Census::default()
        };
        self.large.check(&mut census);
        self.shards.check(&mut census);
        census
    }
}
