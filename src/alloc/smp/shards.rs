//! Shards: each is a set of segments, with their runs and slabs, behind one lock.
//!
//! Every thread takes from the first shard until it finds another thread doing so, and then moves to
//! the least used of the rest. So a program without contention keeps all its free memory together.
//! A block always goes back to the shard that it came from, whichever thread frees it.

use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::Relaxed;

use super::census::Census;
use super::class::{CLASSES, Class};
use super::runs::{Run, Runs};
use super::segment::{UNIT, Unit};
use super::slabs::{Slabs, Usage};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::os;
use crate::alloc::sync::{AtomicBool, AtomicU32, AtomicUsize, array_of, const_unless_loom};

const SHARDS: usize = if cfg!(loom) { 3 } else { 16 };

/// Growth is reported each time a shard has taken this many units from the system.
const GROWTH_STEP: usize = (4 << 20) / UNIT;

struct Shard {
    runs: Runs,
    classes: [Slabs; CLASSES],
}

/// A thread's *home*: the number of the shard that it takes from.
pub(super) struct Home(AtomicU32);

impl Home {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self(AtomicU32::new(0))
        }
    }

    pub(super) fn has_moved(&self) -> bool {
        self.0.load(Relaxed) != 0
    }
}

pub(super) struct Shards {
    shards: [Lock<Shard>; SHARDS],
    /// How many threads have moved to each shard.
    residents: [AtomicU32; SHARDS],
    /// The address of the last [`Home`] to take from the first shard.
    last_taker: AtomicUsize,
    grown: AtomicBool,
    /// A bit for each shard that has earned a large allowance.
    ageing: AtomicU32,
}

impl Shards {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                shards: array_of!(
                    Lock::new(Shard { runs: Runs::new(), classes: [Slabs::EMPTY; CLASSES] });
                    SHARDS
                ),
                residents: array_of!(AtomicU32::new(0); SHARDS),
                last_taker: AtomicUsize::new(0),
                grown: AtomicBool::new(false),
                ageing: AtomicU32::new(0),
            }
        }
    }

    /// Fills the start of `slots` with free blocks, in falling order, and returns how many.
    pub(super) fn take_blocks(
        &self,
        home: Option<&Home>,
        class: Class,
        slots: &mut [MaybeUninit<usize>],
    ) -> usize {
        let found = self.take(home, |shard, number| {
            let left = shard.classes[class.index()].take(class, slots, &mut shard.runs, number);
            if left > 0 {
                slots.copy_within(left.., 0);
            }
            (left < slots.len()).then_some(slots.len() - left)
        });
        found.unwrap_or(0)
    }

    /// Gives blocks back, and says how the class stands in the last shard to get one.
    ///
    /// # Safety
    ///
    /// There is at least one block. All are of this class, and the caller gives them up.
    pub(super) unsafe fn put_blocks(&self, class: Class, mut blocks: &mut [usize]) -> Usage {
        loop {
            // SAFETY: the caller's promise.
            let (left, usage) = unsafe {
                self.with_owner(Unit::containing(blocks[0]), |shard, number| {
                    shard.classes[class.index()].put(class, blocks, &mut shard.runs, number)
                })
            };
            if left == 0 {
                return usage;
            }
            blocks = &mut blocks[..left];
        }
    }

    /// As [`Slabs::verify`].
    ///
    /// # Safety
    ///
    /// The block is in a segment.
    pub(super) unsafe fn verify_block(&self, class: Class, block: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            self.with_owner(Unit::containing(block), |shard, _| {
                shard.classes[class.index()].verify(class, block)
            })
        }
    }

    /// As [`Runs::alloc`].
    pub(super) fn take_run(&self, home: Option<&Home>, length: usize, align: usize) -> Option<Run> {
        self.take(home, |shard, number| {
            shard.runs.alloc(number, length, align, false)
        })
    }

    /// As [`take_run`](Self::take_run), for a block that is likely to be written.
    pub(super) fn take_run_to_fill(
        &self,
        home: Option<&Home>,
        length: usize,
        align: usize,
    ) -> Option<Run> {
        self.take(home, |shard, number| {
            shard.runs.expect_block(number, length + align - 1);
            shard.runs.alloc(number, length, align, false)
        })
    }

    /// # Safety
    ///
    /// As for [`Runs::free`].
    pub(super) unsafe fn put_run(&self, run: Unit) {
        // SAFETY: the caller's promise.
        unsafe { self.with_owner(run, |shard, _| shard.runs.free(run)) }
    }

    /// # Safety
    ///
    /// As for [`Runs::resize`].
    pub(super) unsafe fn resize_run(&self, run: Unit, new_length: usize) -> bool {
        // SAFETY: the caller's promise.
        unsafe { self.with_owner(run, |shard, _| shard.runs.resize(run, new_length)) }
    }

    /// Sends a thread back to the first shard, and trims the one it leaves if nobody else is there.
    pub(super) fn leave(&self, home: &Home) {
        let number = home.0.swap(0, Relaxed) as usize;
        if number != 0 && self.residents[number].fetch_sub(1, Relaxed) == 1 {
            self.shards[number].with(|shard| shard.runs.vacate());
        }
    }

    /// Whether a shard has grown by a step since this last said so.
    #[inline]
    pub(super) fn take_growth(&self) -> bool {
        self.grown.load(Relaxed) && self.grown.swap(false, Relaxed)
    }

    /// Has each shard that keeps much free memory give up what has lain unused.
    pub(super) fn age(&self) {
        let ageing = self.ageing.load(Relaxed);
        let Some(now) = (ageing != 0).then(os::milliseconds).flatten() else {
            return;
        };
        for number in (0..SHARDS).filter(|number| ageing >> number & 1 == 1) {
            self.shards[number].try_with(|shard| {
                if !shard.runs.age(now) {
                    self.ageing.fetch_and(!(1 << number), Relaxed);
                }
            });
        }
    }

    pub(super) fn purge_unearned(&self) {
        for shard in &self.shards {
            shard.try_with(|shard| shard.runs.purge_unearned());
        }
    }

    pub(super) fn trim(&self) {
        for shard in &self.shards {
            shard.with(|shard| shard.runs.trim());
        }
    }

    pub(super) fn locks(&self) -> impl Iterator<Item = &RawLock> {
        self.shards.iter().map(Lock::raw)
    }

    /// Panics if a shard is unsound, and adds their totals to `census`.
    pub(super) fn check(&self, census: &mut Census) {
        for shard in &self.shards {
            shard.with(|shard| {
                Class::all().for_each(|class| shard.classes[class.index()].check(class));
                shard.runs.check(census);
            });
        }
    }

    /// Takes from the thread's shard, or from any other if the system refuses that one more memory.
    #[inline]
    fn take<T>(
        &self,
        home: Option<&Home>,
        mut work: impl FnMut(&mut Shard, u8) -> Option<T>,
    ) -> Option<T> {
        let first = home.map_or(0, |home| self.choose(home));
        (first..first + SHARDS).find_map(|number| {
            self.shards[number % SHARDS].with(|shard| {
                let taken = work(shard, (number % SHARDS) as u8);
                if shard.runs.take_growth(GROWTH_STEP) {
                    self.grown.store(true, Relaxed);
                    if shard.runs.needs_ageing() {
                        self.ageing.fetch_or(1 << (number % SHARDS), Relaxed);
                    }
                }
                taken
            })
        })
    }

    #[inline]
    fn choose(&self, home: &Home) -> usize {
        let (number, name) = (home.0.load(Relaxed), (&raw const *home).addr());
        // A thread that only frees is no reason to move: it would follow.
        if number != 0 || self.last_taker.load(Relaxed) == name {
            return number as usize;
        }
        if self.shards[0].is_taken() {
            return self.move_out(home);
        }
        self.last_taker.store(name, Relaxed);
        0
    }

    #[cold]
    fn move_out(&self, home: &Home) -> usize {
        let emptiest = (1..SHARDS).min_by_key(|&number| self.residents[number].load(Relaxed));
        let number = emptiest.unwrap_or(0);
        self.residents[number].fetch_add(1, Relaxed);
        home.0.store(number as u32, Relaxed);
        number
    }

    /// # Safety
    ///
    /// The unit is in a segment.
    #[inline]
    unsafe fn with_owner<R>(&self, unit: Unit, work: impl FnOnce(&mut Shard, u8) -> R) -> R {
        // SAFETY: the caller's promise.
        let number = unsafe { unit.shard() };
        self.shards[usize::from(number) % SHARDS].with(|shard| work(shard, number))
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    #[test]
    fn threads_that_find_the_first_shard_busy_take_the_others_in_turn() {
        static OWN: Shards = Shards::new();
        let homes = [const { Home::new() }; 2 * SHARDS];
        for (nth, home) in homes.iter().enumerate() {
            let contended = || OWN.shards[0].with(|_| OWN.choose(home));
            assert_eq!([OWN.choose(home), contended()], [0, 0]);
            assert_eq!(OWN.choose(&Home::new()), 0);
            let shard = 1 + nth % (SHARDS - 1);
            assert_eq!([contended(), contended(), OWN.choose(home)], [shard; 3]);

            let run = OWN.take_run(Some(home), 3, 1).unwrap().start;
            // SAFETY: the run is ours.
            unsafe {
                assert_eq!(usize::from(run.shard()), shard);
                OWN.put_run(run);
            }
        }
        homes.iter().for_each(|home| OWN.leave(home));
        let mut census = Census::default();
        OWN.check(&mut census);
        assert_eq!(census.segments, 0);
    }
}
