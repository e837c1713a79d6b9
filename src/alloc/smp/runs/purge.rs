//! Chooses the dirty runs that go back to the system, and makes them clean.

use super::{HUGE_PAGE, Runs};
use crate::alloc::os;
use crate::alloc::smp::budget::DirtyBudget;
use crate::alloc::smp::segment::{HEADER_UNITS, State, Tag, UNIT, Unit};

/// The most that a shard may exceed its budget by, to keep huge pages whole.
const MOST_SPARED: usize = (32 << 20) / UNIT;

impl Runs {
    #[inline]
    pub(super) fn keep_to_budget(&mut self) {
        let budget = self.budget.units(self.used);
        if self.dirty.units() > budget {
            self.purge_excess(budget);
        }
    }

    /// Ends a period of decay.
    pub(in crate::alloc::smp) fn decay(&mut self) {
        let kept = self.budget.decay(self.dirty.units());
        self.purge_down_to(kept);
    }

    /// Gives every dirty run back to the system, and forgets what was earned. Says whether there was one.
    pub(in crate::alloc::smp) fn trim(&mut self) -> bool {
        let had_dirty = self.dirty.units() > 0;
        self.purge_down_to(0);
        self.budget = DirtyBudget::NONE;
        had_dirty
    }

    /// Keeps only the dirty runs that the program has shown it needs.
    pub(in crate::alloc::smp) fn purge_unearned(&mut self) {
        self.purge_down_to(self.budget.earned());
    }

    /// Keeps only what was earned, which the next thread to come is likely to need again.
    pub(in crate::alloc::smp) fn vacate(&mut self) {
        self.purge_unearned();
        self.budget.vacate();
    }

    /// Purges down to half the budget, but puts off splitting a huge page. When a large heap is freed,
    /// the rest of that page soon follows, and the system takes and hands out whole ones far more cheaply.
    /// It waits the longer, the more is still in use or has just gone back whole.
    #[cold]
    fn purge_excess(&mut self, budget: usize) {
        while self.dirty.units() > budget / 2
            && let Some(run) = self.dirty.longest()
        {
            let before = self.dirty.units();
            // SAFETY: a listed run is dirty.
            unsafe {
                let splits = would_split_huge_page(run);
                if splits && before <= budget + MOST_SPARED.min(self.used + self.purged_unsplit) {
                    return;
                }
                self.purge_with_islands(run, true);
                self.purged_unsplit = match splits {
                    true => 0,
                    false => MOST_SPARED.min(self.purged_unsplit + before - self.dirty.units()),
                };
            }
        }
    }

    /// Longest first, which gives the most memory back for each system call.
    #[cold]
    fn purge_down_to(&mut self, units: usize) {
        self.purged_unsplit = 0;
        while self.dirty.units() > units
            && let Some(run) = self.dirty.longest()
        {
            // SAFETY: a listed run is dirty.
            unsafe { self.purge_with_islands(run, units > 0) };
        }
    }

    /// With `spares_ends`, only the whole huge pages of a run go, if it has any.
    ///
    /// # Safety
    ///
    /// `run` starts a dirty run.
    pub(super) unsafe fn purge_with_islands(&mut self, run: Unit, spares_ends: bool) {
        let mut next = Some(run);
        while let Some(run) = next {
            // SAFETY: the run is dirty, as an island is, and is listed under the length in its tag.
            next = unsafe {
                let length = usize::from((*run.tag()).length);
                self.dirty.remove(run, length);
                let ends = ends_beside_huge_pages(run, length).filter(|_| spares_ends);
                let (head, tail) = ends.unwrap_or((0, 0));
                for (end, end_length) in [(0, head), (length - tail, tail)] {
                    if end_length > 0 {
                        self.insert_free(run.plus(end), end_length, State::Dirty);
                    }
                }
                self.purge(run.plus(head), length - head - tail)
            };
        }
    }

    /// Makes some units clean, and returns an [island](island_beside) that this leaves.
    ///
    /// # Safety
    ///
    /// The units are free, and in no list.
    unsafe fn purge(&mut self, run: Unit, length: usize) -> Option<Unit> {
        self.budget.note_purge(length);
        self.system_calls = self.system_calls.wrapping_add(1);
        // SAFETY: the units are free, so nobody needs their contents; nor a segment that is all free.
        unsafe {
            let (merged, merged_length) = self.merge(run, length, State::Clean);
            let whole = merged.segment_units();
            if merged_length == whole - HEADER_UNITS {
                self.segments -= 1;
                self.mapped -= whole;
                self.growing.take_if(|first| *first == merged);
                merged.unmap_segment();
                return None;
            }
            self.insert_free(merged, merged_length, State::Clean);
            // A page may be larger than a unit. It goes once all its units are clean.
            let page = os::page_size();
            let start = (run.address() & !(page - 1)).max(merged.address().next_multiple_of(page));
            let end = (run.address() + length * UNIT)
                .next_multiple_of(page)
                .min((merged.address() + merged_length * UNIT) & !(page - 1));
            let is_zero = start < end && run.purge(start..end);
            *run.clean_is_zero() &= is_zero && page <= UNIT;
            island_beside(merged, merged_length)
        }
    }
}

/// How many units of a run lie before and after the huge pages that it covers, if it covers one.
fn ends_beside_huge_pages(run: Unit, length: usize) -> Option<(usize, usize)> {
    let head = run.units_to(HUGE_PAGE);
    let tail = (run.address() / UNIT + length) % HUGE_PAGE;
    (os::has_huge_pages() && head + tail < length).then_some((head, tail))
}

/// # Safety
///
/// The caller holds the lock of the runs, and `run` starts a run.
pub(super) unsafe fn would_split_huge_page(run: Unit) -> bool {
    // SAFETY: the run's first tag has its length, and the header belongs to the lock.
    unsafe {
        let length = usize::from((*run.tag()).length);
        ends_beside_huge_pages(run, length).is_none()
            && (run.is_in_huge_page() || run.plus(length - 1).is_in_huge_page())
    }
}

/// A short dirty run between this clean run and another. Kept, it would save few faults, and would
/// stop a huge page from being put there.
///
/// # Safety
///
/// The caller holds the lock of the runs, and `clean` starts a run of this length.
unsafe fn island_beside(clean: Unit, length: usize) -> Option<Unit> {
    let is_short = |tag: Tag| tag.state == State::Dirty && usize::from(tag.length) <= HUGE_PAGE / 8;
    // SAFETY: a run's neighbours are tagged at their ends, and the header counts as used.
    unsafe {
        let is_clean = |unit: Unit| (*unit.tag()).state == State::Clean;
        let before = *clean.minus(1).tag();
        if is_short(before) && is_clean(clean.minus(usize::from(before.length) + 1)) {
            return Some(clean.minus(before.length.into()));
        }
        let after = clean.after(length).filter(|after| is_short(*after.tag()))?;
        after
            .after((*after.tag()).length.into())
            .is_some_and(is_clean)
            .then_some(after)
    }
}
