//! The state that all threads share, and the slow paths that use it.
//!
//! Locks are taken in this order: the seats', one class's, one shard's.

use core::mem::MaybeUninit;
use core::slice;
use core::sync::atomic::Ordering::Relaxed;

use super::cache::Cache;
use super::class::{CLASSES, Class};
use super::runs::Runs;
use super::seat::{Seat, Seats, Sweep};
use super::segment::{UNIT, Unit};
use super::slabs::{Slabs, Usage};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::sync::{AtomicBool, AtomicU32, array_of, const_unless_loom};

/// Idle caches are swept each time the heap grows by this many units.
const SWEEP_GROWTH: usize = (4 << 20) / UNIT;

/// The runs are kept in this many shards. The first serves slabs and, until they find it busy, every
/// thread's medium blocks; so a program without contention keeps all its free memory together.
const SHARDS: usize = 8;

#[cfg(not(loom))]
pub(super) static HEAP: Heap = Heap::new();
#[cfg(loom)]
loom::lazy_static! {
    pub(super) static ref HEAP: Heap = Heap::new();
}

pub(super) struct Heap {
    pub(super) seats: Seats,
    classes: [Lock<Slabs>; CLASSES],
    shards: [Lock<Runs>; SHARDS],
    /// How many threads have left the first shard.
    departures: AtomicU32,
    /// Asks for a sweep, which must wait until its thread holds no lock.
    grown: AtomicBool,
}

/// What the allocator holds, apart from blocks that it maps directly. For the project's tests.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Census {
    /// In slabs, medium blocks and caches.
    pub used_bytes: usize,
    /// Free but not given back.
    pub dirty_bytes: usize,
    pub segments: usize,
    pub caches: usize,
    /// How many times a segment was mapped or a run given back.
    pub system_calls: usize,
}

impl Heap {
    const_unless_loom! {
        fn new() -> Self {
            Self {
                seats: Seats::new(),
                classes: array_of!(Lock::new(Slabs::new()); CLASSES),
                shards: array_of!(Lock::new(Runs::new()); SHARDS),
                departures: AtomicU32::new(0),
                grown: AtomicBool::new(false),
            }
        }
    }

    /// The heap, for a caller that may take a lock.
    #[inline]
    pub(super) fn get() -> &'static Self {
        super::fork::guard_with_libc();
        &HEAP
    }

    /// Fills the start of `slots` with free blocks, and returns that part.
    pub(super) fn take_blocks<'a>(
        &self,
        class: Class,
        slots: &'a mut [MaybeUninit<usize>],
    ) -> &'a mut [usize] {
        let found = self.classes[class.index()].with(|slabs| slabs.take(class, slots, self));
        // SAFETY: `take` wrote that many slots.
        unsafe { slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), found) }
    }

    /// # Safety
    ///
    /// The blocks are of this class, and the caller gives them up.
    pub(super) unsafe fn put_blocks(&self, class: Class, blocks: &[usize]) -> Usage {
        // SAFETY: the caller's promise.
        self.classes[class.index()].with(|slabs| unsafe { slabs.put(class, blocks, self) })
    }

    /// As [`Runs::alloc`].
    pub(super) fn take_run(&self, shard: usize, length: usize, align: usize) -> Option<Unit> {
        self.with_shard(shard, |runs| runs.alloc(shard as u8, length, align))
    }

    /// Takes a run for a slab.
    pub(super) fn take_slab(&self, length: usize, align: usize) -> Option<Unit> {
        let take = |shard| {
            self.with_shard(shard, |runs| {
                runs.expect_slab(length);
                runs.alloc(shard as u8, length, align)
            })
        };
        // The other shards are asked only when the system has refused the first.
        (0..SHARDS).find_map(take)
    }

    /// Runs `work` on a shard, and asks for a sweep if that has grown enough.
    #[inline]
    fn with_shard<R>(&self, shard: usize, work: impl FnOnce(&mut Runs) -> R) -> R {
        self.shards[shard].with(|runs| {
            let result = work(runs);
            if runs.take_growth(SWEEP_GROWTH) {
                self.grown.store(true, Relaxed);
            }
            result
        })
    }

    /// # Safety
    ///
    /// As for [`Runs::free`].
    pub(super) unsafe fn put_run(&self, run: Unit, length: usize) {
        // SAFETY: the caller's promise.
        unsafe { self.shards[usize::from(run.shard())].with(|runs| runs.free(run, length)) }
    }

    /// # Safety
    ///
    /// As for [`Runs::resize`].
    pub(super) unsafe fn resize_run(&self, run: Unit, length: usize, new_length: usize) -> bool {
        // SAFETY: the caller's promise.
        unsafe {
            length == new_length
                || self.shards[usize::from(run.shard())]
                    .with(|runs| runs.resize(run, length, new_length))
        }
    }

    /// Allocates a small block that the thread's cache did not have.
    ///
    /// # Safety
    ///
    /// `seat` is the calling thread's.
    #[inline(never)]
    pub(super) unsafe fn alloc_small(
        &self,
        seat: Option<&'static Seat>,
        class: Class,
    ) -> Option<usize> {
        // SAFETY: the caller's promise.
        let cached = unsafe { self.with_cache(seat, |cache| cache.pop_or_refill(class, self)) };
        let take_one = || {
            self.take_blocks(class, &mut [MaybeUninit::uninit()])
                .first()
                .copied()
        };
        let block = cached.unwrap_or_else(take_one);
        self.sweep_if_grown();
        block.or_else(|| self.trim_and_retry(take_one))
    }

    /// Frees a small block that the thread's cache had no room for.
    ///
    /// # Safety
    ///
    /// `seat` is the calling thread's, and it gives up `block`, which is of this class.
    #[inline(never)]
    pub(super) unsafe fn free_small(
        &self,
        seat: Option<&'static Seat>,
        class: Class,
        block: usize,
    ) {
        // SAFETY: the caller's promise; the block goes to one place only.
        unsafe {
            if self
                .with_cache(seat, |cache| cache.push_or_flush(class, block, self))
                .is_none()
            {
                self.put_blocks(class, &[block]);
            }
        }
    }

    /// Allocates a medium block, with a length from [`length_for`](super::runs::length_for).
    pub(super) fn alloc_run(
        &self,
        seat: Option<&Seat>,
        length: usize,
        align: usize,
    ) -> Option<Unit> {
        let take = |shard| self.take_run(shard, length, align.div_ceil(UNIT));
        let run = take(seat.map_or(0, |seat| self.shard_for(seat)));
        self.sweep_if_grown();
        run.or_else(|| self.trim_and_retry(|| (0..SHARDS).find_map(take)))
    }

    #[inline]
    fn shard_for(&self, seat: &Seat) -> usize {
        if seat.shard.load(Relaxed) == 0 && self.shards[0].is_taken() {
            let turn = self.departures.fetch_add(1, Relaxed);
            seat.shard.store(1 + turn % (SHARDS as u32 - 1), Relaxed);
        }
        seat.shard.load(Relaxed) as usize
    }

    pub(super) fn trim(&self) {
        self.seats.sweep(Sweep::All, self);
        self.shards.iter().for_each(|shard| shard.with(Runs::trim));
    }

    /// The last resort when the system refuses memory.
    #[cold]
    pub(super) fn trim_and_retry<T>(&self, alloc: impl FnOnce() -> Option<T>) -> Option<T> {
        self.trim();
        alloc()
    }

    /// Every lock, in the order in which they are taken.
    pub(super) fn locks(&self) -> impl Iterator<Item = &RawLock> {
        let classes = self.classes.iter().map(Lock::raw);
        [self.seats.lock()]
            .into_iter()
            .chain(classes)
            .chain(self.shards.iter().map(Lock::raw))
    }

    /// Panics if any part is unsound.
    pub(super) fn check(&self) -> Census {
        for class in Class::all() {
            self.classes[class.index()].with(|slabs| slabs.check(class));
        }
        let mut census = Census {
            caches: self.seats.check(),
            ..Census::default()
        };
        self.shards
            .iter()
            .for_each(|shard| shard.with(|runs| runs.check(&mut census)));
        census
    }

    /// Runs `work` on the seat's cache, lending it one if need be. On `None`, `work` did not run.
    ///
    /// # Safety
    ///
    /// `seat` is the calling thread's.
    #[inline]
    unsafe fn with_cache<R>(
        &self,
        seat: Option<&'static Seat>,
        work: impl Fn(&mut Cache) -> R,
    ) -> Option<R> {
        let seat = seat?;
        // SAFETY: the caller's promise; a cache never calls back into the allocator's front.
        unsafe {
            seat.enter(&work).or_else(|| {
                self.seats.lend(seat, self);
                seat.enter(&work)
            })
        }
    }

    #[inline]
    fn sweep_if_grown(&self) {
        if self.grown.load(Relaxed) {
            self.grown.store(false, Relaxed);
            self.seats.sweep(Sweep::Idle, self);
        }
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    #[test]
    fn threads_that_find_the_first_shard_busy_take_the_others_in_turn() {
        static OWN: Heap = Heap::new();
        for nth in 0..2 * SHARDS {
            let seat = OWN.seats.find_or_add(2 * nth + 1).unwrap();
            assert_eq!(OWN.shard_for(seat), 0);
            let contended = || OWN.shards[0].with(|_| OWN.shard_for(seat));
            let shard = 1 + nth % (SHARDS - 1);
            assert_eq!([contended(), contended(), OWN.shard_for(seat)], [shard; 3]);

            let run = OWN.alloc_run(Some(seat), 3, 1).unwrap();
            // SAFETY: the run is ours, and has this length.
            unsafe {
                assert_eq!(usize::from(run.shard()), shard);
                OWN.put_run(run, 3);
            }
        }
        OWN.trim();
        assert_eq!(OWN.check().segments, 0);
    }
}
