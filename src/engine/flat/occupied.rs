//! The iterator over the occupied slots of a flat table.
#![allow(unsafe_code)]

use super::tags::{RUN, Tags};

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
            self.pending = unsafe { self.tags.taken_in_run(self.first) };
        }
        let offset = self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        self.remaining -= 1;
        Some(self.first + offset)
    }
}
