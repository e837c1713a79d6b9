//! The walk over the occupied slots of a flat table.
#![allow(unsafe_code)]

use super::Table;
use super::table::{FlatControl, LANES};

/// Four groups are read at a time, so the walk's one hard branch comes once in sixty slots.
const RUN_GROUPS: usize = 4;

/// The occupied slots, in rising order.
#[derive(Clone)]
pub(crate) struct Occupied {
    control: FlatControl,
    /// The first slot of the current run, and the slots of that run still to come.
    first: usize,
    pending: u64,
    next_group: usize,
    remaining: usize,
}

impl Occupied {
    pub(crate) const NONE: Self = Self::new(FlatControl::EMPTY, 0);

    #[inline]
    pub(super) const fn new(control: FlatControl, len: usize) -> Self {
        Self {
            control,
            first: 0,
            pending: 0,
            next_group: 0,
            remaining: len,
        }
    }

    #[inline]
    pub(crate) fn remaining(&self) -> usize {
        self.remaining
    }

    /// # Safety
    ///
    /// The table is alive, and its only change has been to free slots already returned.
    #[inline]
    pub(crate) unsafe fn next(&mut self) -> Option<usize> {
        while self.pending == 0 {
            if self.remaining == 0 {
                return None;
            }
            self.first = self.next_group * LANES;
            // SAFETY: entries remain, so a run remains.
            self.pending = unsafe { run(self.control, self.next_group) };
            self.next_group += RUN_GROUPS;
        }
        let offset = self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        self.remaining -= 1;
        Some(self.first + offset)
    }
}

/// One bit for each slot of a run, set if it is occupied.
///
/// # Safety
///
/// `first_group` is a group number of the table and a multiple of [`RUN_GROUPS`].
#[inline]
unsafe fn run(control: FlatControl, first_group: usize) -> u64 {
    let part = |nth: usize| {
        // SAFETY: a table has one group, two, or whole runs, and the match below asks for no more.
        let empty = unsafe { control.empty_lanes((first_group + nth) * 16) };
        u64::from(empty.bits() ^ ((1 << LANES) - 1)) << (nth * LANES)
    };
    match control.groups() {
        1 => part(0),
        2 => part(0) | part(1),
        _ => part(0) | part(1) | part(2) | part(3),
    }
}

impl Table {
    /// The next occupied slots from `from` on, for walks that must survive any change: a slot
    /// number, and a word whose bit `i` stands for the slot `i` after it. The word is not zero.
    #[inline]
    #[cfg(any(test, feature = "ffi"))]
    pub(crate) fn occupied_from(&self, mut from: usize) -> Option<(usize, u64)> {
        const RUN_SLOTS: usize = RUN_GROUPS * LANES;
        while from < self.slot_count() {
            let skipped = from % RUN_SLOTS;
            // SAFETY: the slot exists, so its run does.
            let bits = unsafe { run(self.control, from / RUN_SLOTS * RUN_GROUPS) } >> skipped;
            if bits != 0 {
                return Some((from, bits));
            }
            from += RUN_SLOTS - skipped;
        }
        None
    }
}
