//! The walk over the occupied slots of a flat table.
#![allow(unsafe_code)]

use super::tags::{Tags, WIDTH};

/// Four groups are read at a time, so the walk's one hard branch comes once in this many slots.
const RUN: usize = 4 * WIDTH;

/// The occupied slots, in rising order.
#[derive(Clone)]
pub(crate) struct Occupied {
    tags: Tags,
    /// The first slot of the current run, and the slots of that run still to come.
    first: usize,
    pending: u64,
    remaining: usize,
}

impl Occupied {
    pub(crate) const NONE: Self = Self::new(Tags::EMPTY, 0);

    #[inline]
    pub(super) const fn new(tags: Tags, len: usize) -> Self {
        Self {
            tags,
            first: RUN.wrapping_neg(),
            pending: 0,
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
            self.first = self.first.wrapping_add(RUN);
            // SAFETY: entries remain, so a run remains.
            self.pending = unsafe { run(self.tags, self.first) };
        }
        let offset = self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        self.remaining -= 1;
        Some(self.first + offset)
    }
}

/// One bit for each slot of a run, set if it is occupied. The last run may be short.
///
/// # Safety
///
/// `first` is a slot of the table and a multiple of [`RUN`].
#[inline]
unsafe fn run(tags: Tags, first: usize) -> u64 {
    // SAFETY: the match below asks only for groups of the table.
    let part = |nth: usize| u64::from(unsafe { tags.taken(first + nth * WIDTH) }) << (nth * WIDTH);
    match (tags.len() - first) / WIDTH {
        4.. => part(0) | part(1) | part(2) | part(3),
        3 => part(0) | part(1) | part(2),
        2 => part(0) | part(1),
        _ => part(0),
    }
}

#[cfg(any(test, feature = "ffi"))]
impl super::Table {
    /// The next occupied slots from `from` on, for walks that must survive any change: a slot
    /// number, and a word whose bit `i` stands for the slot `i` after it. The word is not zero.
    #[inline]
    pub(crate) fn occupied_from(&self, mut from: usize) -> Option<(usize, u64)> {
        while from < self.tags.len() {
            let skipped = from % RUN;
            // SAFETY: the slot exists, so its run does.
            let bits = unsafe { run(self.tags, from - skipped) } >> skipped;
            if bits != 0 {
                return Some((from, bits));
            }
            from += RUN - skipped;
        }
        None
    }
}
