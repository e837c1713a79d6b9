//! Keeps *slack* out of the peak of a heap whose medium blocks pile up. Lengths are in units.
//!
//! Slack is resident memory that no block can use: a *hole*, which is a dirty run too short for the
//! block that is wanted, and a *tail*, the pages between a block's end and its run's. To purge either
//! costs faults later, so it takes *credit*, which only growth brings. A heap of steady size soon has none.

use super::Runs;
use super::purge::would_split_huge_page;
use crate::alloc::smp::segment::{UNIT, Unit};

/// With fewer blocks there is too little slack to be worth a system call.
const MANY_BLOCKS: usize = 32;
const TOLERATED_HOLES: usize = (1 << 20) / UNIT;
const CREDIT_PER_UNIT: usize = 4;

pub(super) struct Slack {
    /// The units that may still be purged.
    credit: usize,
    /// The most units that have been used or dirty at once.
    most_resident: usize,
}

impl Slack {
    pub(super) const NONE: Self = Self {
        credit: 0,
        most_resident: 0,
    };

    /// Notes that medium blocks take this many more units than ever before.
    pub(super) fn note_growth(&mut self, length: usize) {
        self.credit = self.credit.saturating_add(CREDIT_PER_UNIT * length);
    }
}

impl Runs {
    /// After a block has taken units: purges holes, as far as they would raise the peak.
    #[inline]
    pub(super) fn purge_holes(&mut self) {
        if self.resident() > self.slack.most_resident {
            self.purge_holes_at_peak();
        }
    }

    /// Whether the owner of a new block should purge its tail. If so, this pays for that.
    ///
    /// # Safety
    ///
    /// `last` is the last unit of the block's run.
    #[inline]
    pub(super) unsafe fn pay_for_tail(&mut self, last: Unit) -> bool {
        // Elsewhere a purged page is announced before it is written, and a block may grow into its tail.
        let is_worth = cfg!(target_os = "linux") && self.may_purge_slack()
            // SAFETY: the unit is in a segment of these runs, which are locked.
            && !unsafe { last.is_in_huge_page() };
        self.slack.credit -= usize::from(is_worth);
        is_worth
    }

    #[cold]
    fn purge_holes_at_peak(&mut self) {
        while self.may_purge_slack()
            && self.resident() > self.slack.most_resident
            && self.dirty.units() > TOLERATED_HOLES
            && let Some(hole) = self.dirty.longest()
            // SAFETY: a listed run is tagged.
            && !unsafe { would_split_huge_page(hole) }
        {
            let before = self.dirty.units();
            // SAFETY: a listed run is dirty.
            unsafe { self.purge_with_islands(hole, true) };
            self.slack.credit = (self.slack.credit).saturating_sub(before - self.dirty.units());
        }
        self.slack.most_resident = self.slack.most_resident.max(self.resident());
    }

    #[inline]
    fn may_purge_slack(&self) -> bool {
        self.slack.credit > 0 && self.blocks >= MANY_BLOCKS
    }

    #[inline]
    fn resident(&self) -> usize {
        self.used + self.dirty.units()
    }
}
