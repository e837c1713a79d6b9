//! Shards: each is a set of segments, with their runs and slabs, behind one lock.
//!
//! Every thread takes from the first shard until it keeps finding another thread there, and then moves
//! to the least used of the rest. So a program with little contention keeps all its free memory together.
//! A block always goes back to the shard that it came from, whichever thread frees it.

use core::mem::MaybeUninit;
use core::sync::atomic::Ordering::Relaxed;

use super::class::{CLASSES, Class};
use super::runs::{Run, Runs};
use super::segment::{ShardId, UNIT, Unit};
use super::slabs::{Slabs, Usage};
use super::stats::{SmpStats, Totals};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::sync::{AtomicBool, AtomicU32, AtomicUsize, array_of, const_unless_loom};

const SHARDS: usize = if cfg!(loom) { 3 } else { 16 };

/// Growth is reported each time a shard has taken this many units from the system.
const GROWTH_STEP: usize = (4 << 20) / UNIT;

/// A thread moves once it has found the first shard busy this often. A shard of its own costs megabytes.
const COLLISIONS_TO_MOVE: u32 = if cfg!(loom) { 1 } else { 4 };
/// Finding it open this often, after another thread, makes up for one collision.
const TURNS_PER_COLLISION: u32 = 64;

struct Shard {
    runs: Runs,
    classes: [Slabs; CLASSES],
    /// How often the shard's segments were abandoned, because a `fork` caught it being changed.
    /// Their blocks stay usable, but to free one does nothing.
    generation: u32,
}

impl Shard {
    const fn new(generation: u32) -> Self {
        Self {
            runs: Runs::new(),
            classes: [Slabs::EMPTY; CLASSES],
            generation,
        }
    }

    #[inline]
    fn id(&self, number: usize) -> ShardId {
        self.generation * SHARDS as u32 + number as u32
    }
}

/// A thread's *home*: the shard that it takes from.
pub(super) struct Home {
    number: AtomicU32,
    /// Its recent collisions in the first shard, in turns. Only the thread itself uses this.
    contention: AtomicU32,
}

impl Home {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self { number: AtomicU32::new(0), contention: AtomicU32::new(0) }
        }
    }

    /// Goes back to the first shard without telling the other, which a `fork` has emptied of threads.
    pub(super) fn forget(&self) {
        self.number.store(0, Relaxed);
    }

    pub(super) fn has_moved(&self) -> bool {
        self.number.load(Relaxed) != 0
    }

    /// Counts a turn at the first shard, and says whether it is time to move.
    #[inline]
    fn note_turn(&self, collides: bool) -> bool {
        const MOST: u32 = COLLISIONS_TO_MOVE * TURNS_PER_COLLISION;
        let before = self.contention.load(Relaxed);
        let contention = match collides {
            true => MOST.min(before + TURNS_PER_COLLISION),
            false => before.saturating_sub(1),
        };
        self.contention.store(contention, Relaxed);
        contention == MOST
    }
}

/// A set of shards, which any thread may read. A shard's membership changes only under its lock.
struct ShardSet(AtomicU32);

impl ShardSet {
    const_unless_loom! {
        fn new() -> Self {
            Self(AtomicU32::new(0))
        }
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.load(Relaxed) == 0
    }

    #[inline]
    fn contains(&self, number: usize) -> bool {
        self.0.load(Relaxed) >> number & 1 == 1
    }

    #[inline]
    fn set(&self, number: usize, is_member: bool) {
        if self.contains(number) != is_member {
            self.0.fetch_xor(1 << number, Relaxed);
        }
    }
}

pub(super) struct Shards {
    shards: [Lock<Shard>; SHARDS],
    /// How many threads have moved to each shard.
    residents: [AtomicU32; SHARDS],
    /// The address of the last [`Home`] to take from the first shard.
    last_taker: AtomicUsize,
    /// The highest number of a shard that a thread has moved to.
    last_opened: AtomicU32,
    grown: AtomicBool,
    /// The shards that have enough free memory for its decay to matter.
    decaying: ShardSet,
    /// Those of which [`Runs::is_mostly_idle`] was last true.
    mostly_idle: ShardSet,
}

impl Shards {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                shards: array_of!(Lock::new(Shard::new(0)); SHARDS),
                residents: array_of!(AtomicU32::new(0); SHARDS),
                last_taker: AtomicUsize::new(0),
                last_opened: AtomicU32::new(0),
                grown: AtomicBool::new(false),
                decaying: ShardSet::new(),
                mostly_idle: ShardSet::new(),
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
        let found = self.take(home, |shard, id| {
            let left = shard.classes[class.index()].take(class, slots, &mut shard.runs, id);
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
            // SAFETY: a small block is in a segment, and these are given up with their class.
            let outcome = unsafe {
                self.with_owner(Unit::containing(blocks[0]), |shard, id| {
                    let slabs = &mut shard.classes[class.index()];
                    let outcome = slabs.put(class, blocks, &mut shard.runs, id);
                    if slabs.is_sparse(class) {
                        self.decaying.set(id as usize % SHARDS, true);
                    }
                    outcome
                })
            };
            let (left, usage) = outcome.unwrap_or_else(|| {
                blocks[0] = blocks[blocks.len() - 1];
                (blocks.len() - 1, Usage::default())
            });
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
        // SAFETY: the block is in a segment, and `with_owner` locks that segment's shard.
        unsafe {
            self.with_owner(Unit::containing(block), |shard, _| {
                shard.classes[class.index()].verify(class, block)
            });
        }
    }

    /// As [`Runs::alloc`].
    pub(super) fn take_run(&self, home: Option<&Home>, length: usize, align: usize) -> Option<Run> {
        self.take(home, |shard, id| shard.runs.alloc(id, length, align))
    }

    /// As [`take_run`](Self::take_run), for a block that is likely to be written.
    pub(super) fn take_run_to_fill(
        &self,
        home: Option<&Home>,
        length: usize,
        align: usize,
    ) -> Option<Run> {
        self.take_dirty_run(home, length, align).or_else(|| {
            self.take(home, |shard, id| {
                shard.runs.expect_block(id, length + align - 1);
                shard.runs.alloc(id, length, align)
            })
        })
    }

    /// Once several shards are in use, another's free memory is better than new pages. Otherwise
    /// each would keep enough for the largest blocks that any thread needs.
    #[inline]
    fn take_dirty_run(&self, home: Option<&Home>, length: usize, align: usize) -> Option<Run> {
        let last = self.last_opened.load(Relaxed) as usize;
        let own = self.choose(home.filter(|_| last > 0)?);
        let take = |shard: &mut Shard, number| {
            let id = shard.id(number);
            (shard.runs.has_dirty(length, align)).then(|| shard.runs.alloc(id, length, align))?
        };
        self.shards[own].with(|shard| take(shard, own)).or_else(|| {
            let mut others = (0..=last).filter(|&number| number != own);
            others.find_map(|number| self.shards[number].try_with(|shard| take(shard, number))?)
        })
    }

    /// # Safety
    ///
    /// As for [`Runs::free`].
    pub(super) unsafe fn put_run(&self, run: Unit) {
        // SAFETY: the run is in use in its owner's segment, and is given up.
        unsafe { self.with_owner(run, |shard, _| shard.runs.free(run)) };
    }

    /// # Safety
    ///
    /// As for [`Runs::resize`].
    pub(super) unsafe fn resize_run(&self, run: Unit, new_length: usize) -> bool {
        // SAFETY: the run is in use in its owner's segment, and the new length is not zero.
        unsafe { self.with_owner(run, |shard, _| shard.runs.resize(run, new_length)) == Some(true) }
    }

    /// Sends a thread back to the first shard, and trims the one it leaves if nobody else is there.
    pub(super) fn leave(&self, home: &Home) {
        let number = home.number.swap(0, Relaxed) as usize;
        if number != 0 && self.residents[number].fetch_sub(1, Relaxed) == 1 {
            self.shards[number].with(|shard| {
                shard.runs.vacate();
                self.review(number, &shard.runs);
            });
        }
    }

    /// Whether a shard has grown by a step since this last said so.
    #[inline]
    pub(super) fn take_growth(&self) -> bool {
        self.grown.load(Relaxed) && self.grown.swap(false, Relaxed)
    }

    #[inline]
    pub(super) fn may_decay(&self) -> bool {
        !self.decaying.is_empty()
    }

    #[inline]
    pub(super) fn is_any_mostly_idle(&self) -> bool {
        !self.mostly_idle.is_empty()
    }

    /// Ends a period of decay in each shard that has much free memory.
    pub(super) fn decay(&self) {
        for number in (0..SHARDS).filter(|&number| self.decaying.contains(number)) {
            self.shards[number].with(|Shard { runs, classes, .. }| {
                runs.decay();
                Class::all().for_each(|class| classes[class.index()].decay(class));
                let is_sparse = |class: Class| classes[class.index()].is_sparse(class);
                self.decaying.set(number, Class::all().any(is_sparse));
                self.review(number, runs);
            });
        }
    }

    pub(super) fn purge_unearned(&self) {
        for shard in &self.shards {
            shard.try_with(|shard| shard.runs.purge_unearned());
        }
    }

    /// Purges every dirty run, and says whether there was one.
    pub(super) fn trim(&self) -> bool {
        let trim = |any, shard: &Lock<Shard>| any | shard.with(|shard| shard.runs.trim());
        self.shards.iter().fold(false, trim)
    }

    /// Purges the free pages inside every slab, and says whether there was one.
    pub(super) fn purge_slabs(&self) -> bool {
        let mut any = false;
        for shard in &self.shards {
            shard.with(|Shard { classes, .. }| {
                Class::all()
                    .for_each(|class| any |= classes[class.index()].purge_free_pages(class));
            });
        }
        any
    }

    pub(super) fn add_stats(&self, stats: &mut SmpStats) {
        for shard in &self.shards {
            shard.with(|Shard { runs, classes, .. }| {
                runs.add_stats(stats);
                Class::all().for_each(|class| classes[class.index()].add_stats(class, stats));
            });
        }
    }

    /// # Safety
    ///
    /// As for [`Lock::recover`].
    pub(super) unsafe fn recover(&self) {
        let repair = |shard: &mut Shard, was_held| {
            if was_held {
                *shard = Shard::new(shard.generation + 1);
            }
            // Only the child's own growth may start its background thread.
            shard.runs.take_growth(0);
        };
        self.grown.store(false, Relaxed);
        for (shard, residents) in self.shards.iter().zip(&self.residents) {
            residents.store(0, Relaxed);
            // SAFETY: no thread of this process uses the lock.
            unsafe { shard.recover(repair) }
        }
    }

    pub(super) fn locks(&self) -> impl Iterator<Item = &RawLock> {
        self.shards.iter().map(Lock::raw)
    }

    /// Panics if a shard is unsound, and adds their totals to `totals`.
    pub(super) fn check(&self, totals: &mut Totals) {
        for shard in &self.shards {
            shard.with(|shard| {
                Class::all().for_each(|class| shard.classes[class.index()].check(class));
                shard.runs.check(totals);
            });
        }
    }

    /// Takes from the thread's shard, or from any other if the system refuses that one more memory.
    #[inline]
    fn take<T>(
        &self,
        home: Option<&Home>,
        mut work: impl FnMut(&mut Shard, ShardId) -> Option<T>,
    ) -> Option<T> {
        let first = home.map_or(0, |home| self.choose(home));
        (first..first + SHARDS).find_map(|number| {
            self.shards[number % SHARDS].with(|shard| {
                let taken = work(shard, shard.id(number % SHARDS));
                self.review(number % SHARDS, &shard.runs);
                if shard.runs.take_growth(GROWTH_STEP) {
                    self.grown.store(true, Relaxed);
                }
                taken
            })
        })
    }

    #[inline]
    fn choose(&self, home: &Home) -> usize {
        let (number, name) = (home.number.load(Relaxed), (&raw const *home).addr());
        // A thread that only frees is no reason to move: it would follow.
        if number != 0 || self.last_taker.load(Relaxed) == name {
            return number as usize;
        }
        if home.note_turn(self.shards[0].is_taken()) {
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
        self.last_opened.fetch_max(number as u32, Relaxed);
        home.number.store(number as u32, Relaxed);
        number
    }

    /// Runs `work` on the shard that a unit belongs to, unless its segment was abandoned.
    ///
    /// # Safety
    ///
    /// The unit is in a segment.
    #[inline]
    unsafe fn with_owner<R>(
        &self,
        unit: Unit,
        work: impl FnOnce(&mut Shard, ShardId) -> R,
    ) -> Option<R> {
        // SAFETY: a segment stays mapped while it has a block, and its owner never changes.
        let id = unsafe { unit.shard() };
        let number = id as usize % SHARDS;
        self.shards[number].with(|shard| {
            let result = (shard.id(number) == id).then(|| work(shard, id));
            self.review(number, &shard.runs);
            result
        })
    }

    /// Tells ticks how a shard's free memory stands. Only a decay takes it out of `decaying`.
    #[inline]
    fn review(&self, number: usize, runs: &Runs) {
        if runs.may_decay() {
            self.decaying.set(number, true);
        }
        self.mostly_idle.set(number, runs.is_mostly_idle());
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
            for _ in 1..COLLISIONS_TO_MOVE {
                assert_eq!([OWN.choose(&Home::new()), contended()], [0, 0]);
            }
            assert_eq!(OWN.choose(&Home::new()), 0);
            let shard = 1 + nth % (SHARDS - 1);
            assert_eq!([contended(), contended(), OWN.choose(home)], [shard; 3]);

            let run = OWN.take_run(Some(home), 3, 1).unwrap().start;
            // SAFETY: the run is ours.
            unsafe {
                assert_eq!(run.shard() as usize, shard);
                OWN.put_run(run);
            }
        }
        homes.iter().for_each(|home| OWN.leave(home));
        let mut totals = Totals::default();
        OWN.check(&mut totals);
        assert_eq!(totals.segments, 0);
    }

    #[test]
    fn a_thread_that_seldom_collides_stays() {
        let moves = |one_in: u32| {
            let home = Home::new();
            (0..10_000).any(|turn| home.note_turn(turn % one_in == 0))
        };
        assert_eq!([30, 100].map(moves), [true, false]);
    }

    #[test]
    fn a_block_takes_the_dirty_run_of_another_shard_before_new_pages() {
        static OWN: Shards = Shards::new();
        let (first, moved) = (Home::new(), Home::new());
        OWN.move_out(&moved);
        let take = |home| OWN.take_run_to_fill(Some(home), 20, 1).unwrap().start;
        let run = take(&first);
        // SAFETY: the run is ours.
        unsafe { OWN.put_run(run) };
        assert_eq!(take(&moved), run);
        assert!(!take(&moved).shares_segment_with(run));
    }

    #[test]
    fn a_shard_that_was_held_at_a_fork_is_abandoned_and_the_others_are_kept() {
        static OWN: Shards = Shards::new();
        let class = Class::of(100, 1).unwrap();
        let take = |home| {
            let mut slots = [MaybeUninit::new(0); 2];
            assert_eq!(OWN.take_blocks(home, class, &mut slots), 2);
            // SAFETY: the slots were initialised.
            slots.map(|slot| unsafe { slot.assume_init() })
        };
        let in_use = || {
            let mut stats = SmpStats::default();
            OWN.add_stats(&mut stats);
            stats.in_use_bytes / class.layout().size as usize
        };
        let moved = Home::new();
        OWN.move_out(&moved);
        let (lost, kept) = (take(None), take(Some(&moved)));
        // SAFETY: no other thread knows of these shards, and the closure does not use its shard.
        OWN.shards[0].with(|_| unsafe { OWN.recover() });
        assert_eq!(in_use(), 2);

        let new = take(None);
        assert!(!lost.contains(&new[0]) && in_use() == 4);
        // SAFETY: each block is of this class, and is given back once.
        unsafe {
            OWN.put_blocks(
                class,
                &mut [lost[0], new[0], kept[0], lost[1], kept[1], new[1]],
            )
        };
        assert_eq!(in_use(), 0);
        OWN.check(&mut Totals::default());
    }
}
