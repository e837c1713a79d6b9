//! A shard's *allowance*: how much free memory it may keep from the system. Lengths are in units.
//!
//! It may always keep a little. It *earns* more when it needs again what it purged, since each such
//! page cost a fault, and loses that again when it purges or when the memory lies unused.

use super::segment::UNIT;
use crate::alloc::os;

/// Always allowed. An eighth of what is in use is allowed besides.
const BASE: usize = (2 << 20) / UNIT;
/// The most that can be earned, except by repeating the same work.
const MOST_EARNED: usize = (32 << 20) / UNIT;
/// Below this the clock is never read, so a small program makes no such system call.
const WORTH_TIMING: usize = (8 << 20) / UNIT;
/// Work repeats if it comes back within this time, and what lies unused for so long is forfeit.
const PERIOD_MILLISECONDS: u32 = 1000;

pub(super) struct Allowance {
    earned: usize,
    /// Purged and not needed since.
    purged: usize,
    /// When the shard last purged or repeated its work.
    active_at: Option<u32>,
    /// When the present period began, and the least that has been kept since.
    period_start: u32,
    least_kept: usize,
    /// Whether the shard's threads have all left, so that what is freed will not soon be needed.
    is_vacant: bool,
}

impl Allowance {
    pub(super) const NONE: Self = Self {
        earned: 0,
        purged: 0,
        active_at: None,
        period_start: 0,
        least_kept: 0,
        is_vacant: false,
    };
    pub(super) const VACANT: Self = Self {
        is_vacant: true,
        ..Self::NONE
    };

    #[inline]
    pub(super) fn units(&self, used: usize) -> usize {
        let base = if self.is_vacant { BASE / 8 } else { BASE };
        base + self.earned + used / 8
    }

    pub(super) fn earned(&self) -> usize {
        self.earned
    }

    /// Whether enough is earned for [`age`](Self::age) to be worth calling.
    #[inline]
    pub(super) fn is_large(&self) -> bool {
        self.earned >= WORTH_TIMING
    }

    pub(super) fn note_purge(&mut self, length: usize) {
        // At the full length, a purge would undo all that needing the last one earned.
        self.earned = self.earned.saturating_sub(length / 2);
        self.purged = self.purged.saturating_add(length);
        if self.purged >= WORTH_TIMING {
            self.active_at = os::milliseconds();
        }
    }

    /// Notes that units were taken from the system. `repeats` says that they are for a size class
    /// that has been as large before, as when a program builds one big tree after another.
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
    pub(super) fn note_take(&mut self, kept: usize) {
        self.is_vacant = false;
        self.least_kept = self.least_kept.min(kept);
    }

    /// If a period has ended, forfeits what lay unused throughout it.
    pub(super) fn age(&mut self, now: u32, kept: usize) {
        if now.wrapping_sub(self.period_start) >= PERIOD_MILLISECONDS {
            if self.least_kept > BASE {
                self.earned = self.earned.min(kept - self.least_kept.min(kept));
            }
            (self.period_start, self.least_kept) = (now, kept);
        }
    }

    fn is_soon(&mut self) -> bool {
        let soon = |before: u32| {
            os::milliseconds().filter(|now| now.wrapping_sub(before) < PERIOD_MILLISECONDS)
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
        let mut allowance = Allowance {
            earned: 10_000,
            ..Allowance::NONE
        };
        let mut units_at = |now, least_kept| {
            allowance.note_take(least_kept);
            allowance.age(now, 9000);
            allowance.units(0) - BASE
        };
        let readings = [
            (1000, 9000),
            (2000, 0),
            (2999, 6000),
            (3000, 9000),
            (4000, 9000),
        ];
        assert_eq!(
            readings.map(|(now, least)| units_at(now, least)),
            [10_000, 10_000, 10_000, 3000, 0]
        );
    }
}
