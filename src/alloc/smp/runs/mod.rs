//! *Runs*: consecutive units of one segment. They are medium blocks, and the raw material of slabs.
//!
//! A freed run is *dirty*: it keeps its memory, and is the first choice for any later request. When
//! dirty runs pile up beyond a budget they are *purged*: their memory goes back to the system,
//! and they become *clean*. Neighbours in the same state are merged, and a segment that is wholly
//! clean is unmapped.

mod addresses;
mod purge;
mod resident;
mod slack;

use super::bins::{Bins, LONGEST};
use super::budget::DirtyBudget;
use super::misuse::bad_free;
use super::segment::{HEADER_UNITS, ShardId, State, Tag, UNIT, Unit, pointer_to};
use super::stats::{SmpStats, Totals};
use crate::alloc::os;
use slack::Slack;

/// The units of a huge page, where there is such a thing.
const HUGE_PAGE: usize = os::HUGE_PAGE / UNIT;

const MUCH_IDLE: usize = (16 << 20) / UNIT;

/// Units that were just taken.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) start: Unit,
    pub(super) is_zero: bool,
    /// Whether the pages that the block leaves unused are worth giving back.
    pub(super) has_tail_to_purge: bool,
}

pub(super) struct Runs {
    used: usize,
    /// The used units that are slabs.
    in_slabs: usize,
    /// The used runs that are not slabs, and the most units that they have taken.
    blocks: usize,
    most_in_blocks: usize,
    segments: usize,
    /// The units of all segments, with their headers.
    mapped: usize,
    /// The first run of the newest segment, which alone may grow.
    growing: Option<Unit>,
    budget: DirtyBudget,
    slack: Slack,
    /// The units that have gone back, as they were freed, since a huge page was last split.
    purged_unsplit: usize,
    /// Clean units taken since [`take_growth`](Self::take_growth) last said so.
    growth: usize,
    system_calls: usize,
    dirty: Bins,
    clean: Bins,
}

/// The length of the run for a block, if a run can hold it with this alignment.
#[inline]
pub(super) fn length_for(size: usize, align: usize) -> Option<usize> {
    let length = size.div_ceil(UNIT);
    (length > 0 && length + align.div_ceil(UNIT) <= LONGEST + 1).then_some(length)
}

/// # Safety
///
/// The caller holds the lock of the runs, and the units are in one segment.
#[inline]
unsafe fn set_tags(run: Unit, length: usize, state: State) {
    let tag = Tag {
        state,
        length: length as u16,
    };
    // SAFETY: both units are in one segment, whose tags belong to the lock that is held.
    unsafe {
        *run.tag() = tag;
        *run.plus(length - 1).tag() = tag;
    }
}

impl Runs {
    pub(super) const fn new() -> Self {
        Self {
            used: 0,
            in_slabs: 0,
            blocks: 0,
            most_in_blocks: 0,
            segments: 0,
            mapped: 0,
            growing: None,
            budget: DirtyBudget::NONE,
            slack: Slack::NONE,
            purged_unsplit: 0,
            growth: 0,
            system_calls: 0,
            dirty: Bins::EMPTY,
            clean: Bins::EMPTY,
        }
    }

    /// Takes `length` units at a multiple of `align` units. Both are as [`length_for`] allows.
    /// `shard` is the one that owns this set of runs.
    #[inline]
    pub(super) fn alloc(&mut self, shard: ShardId, length: usize, align: usize) -> Option<Run> {
        let growth = (self.used - self.in_slabs + length).saturating_sub(self.most_in_blocks);
        let (start, is_zero) = self.take(shard, length, align, growth == 0)?;
        self.blocks += 1;
        self.most_in_blocks += growth;
        self.slack.note_growth(growth);
        self.purge_holes();
        Some(Run {
            start,
            is_zero,
            // SAFETY: the run has this length.
            has_tail_to_purge: !is_zero && unsafe { self.pay_for_tail(start.plus(length - 1)) },
        })
    }

    /// Whether [`alloc`](Self::alloc) would need no new pages.
    #[inline]
    pub(super) fn has_dirty(&self, length: usize, align: usize) -> bool {
        self.dirty.aligned_fit(length, align).is_some()
    }

    /// Takes units for a block or a slab, and says whether they hold zeroes. `repeats` is as for
    /// [`DirtyBudget::note_growth`].
    #[inline]
    fn take(
        &mut self,
        shard: ShardId,
        length: usize,
        align: usize,
        repeats: bool,
    ) -> Option<(Unit, bool)> {
        let free = (self.dirty.aligned_fit(length, align))
            .or_else(|| self.find_clean(shard, length, align))?;
        let skipped = free.units_to(align);
        let start = free.plus(skipped);
        // SAFETY: the free run has room for the skipped units and the block.
        unsafe {
            let is_zero = (*free.tag()).state == State::Clean && *free.clean_is_zero();
            self.carve(free, skipped, length, repeats);
            set_tags(start, length, State::Used);
            Some((start, is_zero))
        }
    }

    /// # Safety
    ///
    /// The run came from [`alloc`](Self::alloc), and the caller gives it up.
    pub(super) unsafe fn free(&mut self, run: Unit) {
        // SAFETY: the run is in use, and is given up.
        unsafe { self.put(run) };
        self.blocks -= 1;
    }

    /// # Safety
    ///
    /// The run is in use, and the caller gives it up.
    unsafe fn put(&mut self, run: Unit) {
        // SAFETY: the run is given up, and its first tag has its length.
        unsafe {
            let Tag { state, length } = *run.tag();
            if state != State::Used || length == 0 {
                bad_free();
            }
            // If the run merges, this tag is left behind, and shows a second free for what it is.
            (*run.tag()).state = State::Dirty;
            self.release(run, length.into());
        }
        self.keep_to_budget();
    }

    #[inline]
    pub(super) fn may_decay(&self) -> bool {
        self.budget.may_decay(self.dirty.units())
    }

    /// Whether there is much dirty memory, and more of it than is in use.
    #[inline]
    pub(super) fn is_mostly_idle(&self) -> bool {
        self.dirty.units() > self.used.max(MUCH_IDLE)
    }

    /// Changes a run's length in place, if the units after it allow.
    ///
    /// # Safety
    ///
    /// The caller owns the run, and the new length is not zero.
    pub(super) unsafe fn resize(&mut self, run: Unit, new_length: usize) -> bool {
        // SAFETY: only the caller's units and the free runs that follow them are touched.
        unsafe {
            let length = usize::from((*run.tag()).length);
            if new_length < length {
                set_tags(run, new_length, State::Used);
                set_tags(run.plus(new_length), length - new_length, State::Used);
                self.put(run.plus(new_length));
                return true;
            }
            let mut reach = length;
            while reach < new_length {
                match run.after(reach).map(|next| *next.tag()) {
                    Some(tag) if tag.state != State::Used => reach += usize::from(tag.length),
                    // The new units may merge with the last run, so the count starts again.
                    None if self.grow_segment_of(run, new_length - reach).is_some() => {
                        reach = length
                    }
                    _ => return false,
                }
            }
            let mut reach = length;
            while reach < new_length {
                let next = run.plus(reach);
                let taken = usize::from((*next.tag()).length).min(new_length - reach);
                self.carve(next, 0, taken, false);
                reach += taken;
            }
            set_tags(run, new_length, State::Used);
        }
        self.purge_holes();
        true
    }

    /// Says whether `units` clean units were taken since it last said so.
    #[inline]
    pub(super) fn take_growth(&mut self, units: usize) -> bool {
        let grown = self.growth >= units;
        if grown {
            self.growth = 0;
        }
        grown
    }

    /// Adds all but what is in slabs.
    pub(super) fn add_stats(&self, stats: &mut SmpStats) {
        stats.in_use_bytes += (self.used - self.in_slabs) * UNIT;
        stats.free_resident_bytes += self.dirty.units() * UNIT;
        stats.mapped_bytes += self.mapped * UNIT;
    }

    /// Panics if the structure is unsound, and adds its totals to `totals`.
    pub(super) fn check(&self, totals: &mut Totals) {
        self.dirty.check(State::Dirty);
        self.clean.check(State::Clean);
        let (used, dirty, segments) = (self.used, self.dirty.units(), self.segments);
        assert_eq!(
            used + dirty + self.clean.units(),
            self.mapped - segments * HEADER_UNITS
        );
        totals.mapped_bytes += self.mapped * UNIT;
        totals.used_bytes += used * UNIT;
        totals.dirty_bytes += dirty * UNIT;
        totals.segments += segments;
        totals.system_calls += self.system_calls;
    }

    fn bins(&mut self, state: State) -> &mut Bins {
        if state == State::Dirty {
            &mut self.dirty
        } else {
            &mut self.clean
        }
    }

    /// # Safety
    ///
    /// The units are the caller's to give, and no neighbour is a free run in the same state.
    #[inline]
    unsafe fn insert_free(&mut self, run: Unit, length: usize, state: State) {
        // SAFETY: the units are in no list, and their tags and descriptor are now the bins'.
        unsafe {
            set_tags(run, length, state);
            self.bins(state).insert(run, length);
        }
    }

    /// Makes used units dirty.
    ///
    /// # Safety
    ///
    /// The units are the caller's to give.
    #[inline]
    unsafe fn release(&mut self, run: Unit, length: usize) {
        self.used -= length;
        // SAFETY: the units are given up, and merging leaves them no dirty neighbour.
        unsafe {
            let (run, length) = self.merge(run, length, State::Dirty);
            self.insert_free(run, length, State::Dirty);
        }
    }

    /// Takes `length` units out of a free run, after the first `skipped`. The caller tags them.
    ///
    /// # Safety
    ///
    /// `free` starts a free run that is long enough.
    #[inline]
    unsafe fn carve(&mut self, free: Unit, skipped: usize, length: usize, repeats: bool) {
        // SAFETY: a free run is listed under the length in its tag, and both ends stay within it.
        unsafe {
            let Tag {
                state,
                length: whole,
            } = *free.tag();
            let (whole, end) = (usize::from(whole), skipped + length);
            self.bins(state).remove(free, whole);
            if skipped > 0 {
                self.insert_free(free, skipped, state);
            }
            if end < whole {
                self.insert_free(free.plus(end), whole - end, state);
            }
            if state == State::Clean {
                self.budget.note_growth(length, repeats);
                self.growth = self.growth.saturating_add(length);
                os::reuse(pointer_to(free.plus(skipped).address()), length * UNIT);
            }
        }
        self.budget.note_take(self.dirty.units());
        self.used += length;
    }

    /// Widens a run by its neighbours in `state`, which leave their bins.
    ///
    /// # Safety
    ///
    /// The units are the caller's.
    #[inline]
    unsafe fn merge(&mut self, mut run: Unit, mut length: usize, state: State) -> (Unit, usize) {
        // SAFETY: a run's neighbours are tagged at their ends, and the header counts as used.
        unsafe {
            if let Some(next) = run
                .after(length)
                .filter(|next| (*next.tag()).state == state)
            {
                let more = usize::from((*next.tag()).length);
                self.bins(state).remove(next, more);
                length += more;
            }
            let before = *run.minus(1).tag();
            if before.state == state {
                let more = usize::from(before.length);
                run = run.minus(more);
                self.bins(state).remove(run, more);
                length += more;
            }
        }
        (run, length)
    }
}
