//! Takes addresses from the system: few for a small program, and more as it uses them.

use core::ptr::NonNull;

use super::{HUGE_PAGE, Runs};
use crate::alloc::os;
use crate::alloc::smp::segment::{HEADER_UNITS, ShardId, State, UNIT, UNITS, Unit};

/// A small program needs no more addresses than this. WebAssembly cannot leave the rest of a
/// segment's place unmapped, so there every segment is whole.
const FIRST_SEGMENT: usize = if os::MAPS_ZEROES {
    (1 << 20) / UNIT
} else {
    UNITS
};

fn shortest_segment(length: usize) -> usize {
    (HEADER_UNITS + length).next_multiple_of(FIRST_SEGMENT)
}

fn rounded(units: usize) -> usize {
    if units <= FIRST_SEGMENT {
        FIRST_SEGMENT
    } else {
        units.next_multiple_of(HUGE_PAGE).min(UNITS)
    }
}

/// Given unasked, they would fill purged runs again.
fn decline_huge_pages(start: NonNull<u8>, units: usize) {
    if units >= HUGE_PAGE {
        os::want_huge_pages(start, units * UNIT, false);
    }
}

impl Runs {
    /// A clean run that has `length` units at a multiple of `align` units.
    #[cold]
    pub(super) fn find_clean(
        &mut self,
        shard: ShardId,
        length: usize,
        align: usize,
    ) -> Option<Unit> {
        (self.clean.aligned_fit(length, align))
            .or_else(|| self.make_clean(shard, length + align - 1))
    }

    /// Makes a clean run of at least `length` units, by any means.
    fn make_clean(&mut self, shard: ShardId, length: usize) -> Option<Unit> {
        (self.add_addresses(shard, length))
            .or_else(|| {
                // The system refused, but dirty and clean neighbours may be enough together.
                self.trim();
                self.clean.best_fit(length)
            })
            .or_else(|| {
                self.grow_segment(length, |old| old + length.next_multiple_of(FIRST_SEGMENT))
            })
            .or_else(|| self.map_segment(shard, shortest_segment(length)))
    }

    /// Makes a clean run of at least `length` units.
    pub(super) fn add_addresses(&mut self, shard: ShardId, length: usize) -> Option<Unit> {
        let grown = (self.growing).and_then(|first| self.grow_segment_of(first, length));
        let units = rounded(self.step(length).max(HEADER_UNITS + length));
        grown.or_else(|| self.map_segment(shard, units))
    }

    /// How many units to add for a run of `length`: enough to triple the addresses held. Where
    /// unused ones cost nothing (Windows commits them), also enough for a few more such runs.
    fn step(&self, length: usize) -> usize {
        (2 * self.mapped).max(if cfg!(unix) { 4 * length } else { length })
    }

    fn map_segment(&mut self, shard: ShardId, units: usize) -> Option<Unit> {
        self.system_calls = self.system_calls.wrapping_add(1);
        let run = Unit::map_segment(shard, units, |start| decline_huge_pages(start, units))?;
        self.segments += 1;
        self.mapped += units;
        self.growing = Some(run);
        // SAFETY: the segment is new.
        unsafe { self.insert_free(run, units - HEADER_UNITS, State::Clean) };
        Some(run)
    }

    /// Adds at least `length` clean units to the end of a unit's segment, if that is the one that
    /// may grow. Returns the run that holds them.
    pub(super) fn grow_segment_of(&mut self, unit: Unit, length: usize) -> Option<Unit> {
        self.growing
            .filter(|first| first.shares_segment_with(unit))?;
        let step = self.step(length);
        self.grow_segment(length, |old| rounded(old + step))
    }

    /// `size` gives the segment's new length from its old one.
    fn grow_segment(&mut self, length: usize, size: impl FnOnce(usize) -> usize) -> Option<Unit> {
        let first = self.growing?;
        // SAFETY: the segment is still mapped, and is this shard's. The added units are nobody else's.
        unsafe {
            let old = first.segment_units();
            if old + length > UNITS {
                return None;
            }
            let units = size(old);
            self.system_calls = self.system_calls.wrapping_add(1);
            let added = first.extend_segment(units, |start| decline_huge_pages(start, units))?;
            self.mapped += units - old;
            let (run, length) = self.merge(added, units - old, State::Clean);
            self.insert_free(run, length, State::Clean);
            Some(run)
        }
    }
}
