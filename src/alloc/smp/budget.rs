//! A shard's *dirty-page budget*: how much free memory it may keep from the system. Lengths are in units.
//!
//! It may always keep a little. It *earns* more when it needs again what it purged, since each such
//! page cost a fault, and loses that again when it purges or when the memory lies unused.

use super::segment::UNIT;
use crate::alloc::os;

/// Always allowed. An eighth of what is in use is allowed besides.
const BASE: usize = (2 << 20) / UNIT;
/// The most that can be earned, except by repeating the same work.
const MOST_EARNED: usize = (32 << 20) / UNIT;
/// Below this the clock is not read, so a small program makes no such system call.
const WORTH_TIMING: usize = (8 << 20) / UNIT;
/// Work repeats if it comes back within this time.
const REPEAT_MILLISECONDS: u32 = 1000;

pub(super) struct DirtyBudget {
    earned: usize,
    /// Purged and not needed since.
    purged: usize,
    /// When the shard last purged or repeated its work.
    active_at: Option<u32>,
    /// The fewest dirty units that there have been in this period of decay.
    low_water: usize,
    /// Whether the shard's threads have all left, so that what is freed will not soon be needed.
    is_vacant: bool,
}

impl DirtyBudget {
    pub(super) const NONE: Self = Self {
        earned: 0,
        purged: 0,
        active_at: None,
        low_water: 0,
        is_vacant: false,
    };

    #[inline]
    pub(super) fn units(&self, used: usize) -> usize {
        self.base() + self.earned + used / 8
    }

    pub(super) fn earned(&self) -> usize {
        self.earned
    }

    /// Allows less than usual until units are next taken.
    pub(super) fn vacate(&mut self) {
        self.is_vacant = true;
    }

    /// Whether there are enough dirty units for [`decay`](Self::decay) to be worth a look at the clock.
    #[inline]
    pub(super) fn may_decay(&self, dirty: usize) -> bool {
        dirty > 2 * self.base()
    }

    pub(super) fn note_purge(&mut self, length: usize) {
        // At the full length, a purge would undo all that needing the last one earned.
        self.earned = self.earned.saturating_sub(length / 2);
        self.low_water = self.low_water.saturating_sub(length);
        self.purged = self.purged.saturating_add(length);
        if self.purged >= WORTH_TIMING {
            self.active_at = os::milliseconds();
        }
    }

    /// Notes that units were taken from the system. `repeats` says that they are for a kind of block
    /// of which there have been as many before, as when a program builds one big tree after another.
    pub(super) fn note_growth(&mut self, length: usize, repeats: bool) {
        let needed_again = length.min(self.purged);
        self.purged -= needed_again;
        if repeats && needed_again > 0 && self.is_soon() {
            // With some to spare, because no two rounds are quite alike.
            self.earned += needed_again + needed_again / 4;
        } else if self.earned < MOST_EARNED {
            self.earned = MOST_EARNED.min(self.earned + needed_again);
        }
    }

    /// Notes that units were taken, and how many dirty ones are left.
    #[inline]
    pub(super) fn note_take(&mut self, dirty: usize) {
        self.is_vacant = false;
        self.low_water = self.low_water.min(dirty);
    }

    /// Ends a period of decay, and returns how many of the dirty units to keep: those that were
    /// needed or freed during it.
    pub(super) fn decay(&mut self, dirty: usize) -> usize {
        let unused = core::mem::replace(&mut self.low_water, dirty).min(dirty);
        if unused <= self.base() {
            return dirty;
        }
        self.earned = self.earned.min(dirty - unused);
        dirty - unused + self.base() / 2
    }

    #[inline]
    fn base(&self) -> usize {
        if self.is_vacant { BASE / 8 } else { BASE }
    }

    fn is_soon(&mut self) -> bool {
        let soon = |before: u32| {
            os::milliseconds().filter(|now| now.wrapping_sub(before) < REPEAT_MILLISECONDS)
        };
        self.active_at = self.active_at.and_then(soon);
        self.active_at.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_lies_unused_for_a_whole_period_is_forfeit() {
        let mut budget = DirtyBudget {
            earned: 10_000,
            ..DirtyBudget::NONE
        };
        let after_period = |low_water| {
            budget.note_take(low_water);
            (budget.decay(9000), budget.earned)
        };
        assert_eq!(
            [9000, 0, 6000, 9000].map(after_period),
            [
                (9000, 10_000),
                (9000, 10_000),
                (3000 + BASE / 2, 3000),
                (BASE / 2, 0)
            ]
        );
    }
}
