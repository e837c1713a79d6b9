//! Changing the order of the entries.

use core::ops::Range;

use super::{Entries, Ordered};

/// Up to this many entries are reordered on the stack. A longer map has an index to borrow.
const MOST_ON_STACK: usize = 32;

impl<E: Entries> Ordered<'_, E> {
    /// Panics if either entry does not exist.
    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        assert!(a < self.len && b < self.len);
        if a != b {
            self.unlink_each(a..a + 1);
            self.renumber_range(b..b + 1, a);
            // SAFETY: the two differ, and are below the length.
            unsafe { self.entries.swap(a, b) };
            self.link_range(b..b + 1);
        }
    }

    /// Moves a run of entries so that it starts at `to`, and shifts those that it passes. `rotate` is
    /// to move the first `count` entries of a range to its end, as `slice::rotate_left` does.
    ///
    /// # Panics
    ///
    /// If the run is out of bounds, before or after.
    pub(crate) fn move_range(
        &mut self,
        run: Range<usize>,
        to: usize,
        rotate: impl FnOnce(Range<usize>, usize),
    ) {
        let count = run.len();
        assert!(run.end <= self.len && to <= self.len - count);
        if to == run.start || count == 0 {
            return;
        }
        self.unlink_each(run.clone());
        if to < run.start {
            self.renumber_range(to..run.start, to + count);
            rotate(to..run.end, run.start - to);
        } else {
            self.renumber_range(run.end..to + count, run.start);
            rotate(run.start..to + count, count);
        }
        self.link_range(to..to + count);
    }

    pub(crate) fn reverse(&mut self) {
        for entry in 0..self.len / 2 {
            // SAFETY: one is in the first half and the other in the second.
            unsafe { self.entries.swap(entry, self.len - 1 - entry) };
        }
        let last = (self.len as u32).wrapping_sub(1);
        self.index.sweep(|entry| last.wrapping_sub(entry));
    }

    /// Lets `arrange` permute the list of all numbers, and then puts the entries in that order. Its
    /// second slice is spare room for half as many. It is not called for fewer than two entries, and
    /// if it panics, no entry has moved.
    ///
    /// Nothing is allocated: the lists lie in the index's memory, so `arrange` must not search the map.
    ///
    /// # Safety
    ///
    /// If `arrange` returns, it has left each number in the list just once.
    pub(crate) unsafe fn reorder(&mut self, arrange: impl FnOnce(&mut [u32], &mut [u32])) {
        let (len, entries) = (self.len, self.entries);
        if len < 2 {
            return;
        }
        let mut on_stack = [0; MOST_ON_STACK + MOST_ON_STACK / 2];
        let map = RebuildOnDrop(self);
        let memory = if len <= MOST_ON_STACK {
            &mut on_stack[..]
        } else {
            // SAFETY: the index is not read until it is cleared for the rebuilding.
            unsafe { map.0.index.as_scratch() }
        };
        let (order, spare) = memory.split_at_mut(len);
        (0..).zip(&mut *order).for_each(|(entry, to)| *to = entry);
        arrange(order, &mut spare[..len / 2]);
        // SAFETY: `arrange` has left a permutation of the numbers below the length.
        unsafe { apply_permutation(entries, order) };
    }
}

struct RebuildOnDrop<'a, 'm, E: Entries>(&'a mut Ordered<'m, E>);

impl<E: Entries> Drop for RebuildOnDrop<'_, '_, E> {
    fn drop(&mut self) {
        self.0.rebuild();
    }
}

/// Turns each cycle once, and marks a place as done by giving it its own number.
///
/// # Safety
///
/// `order` has each number below its length just once, and that many entries are initialised.
unsafe fn apply_permutation(entries: impl Entries, order: &mut [u32]) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = core::mem::replace(&mut order[place], place as u32) as usize;
            if source == start {
                break;
            }
            // SAFETY: both are numbers of the list, and a cycle has no place twice.
            unsafe { entries.swap(place, source) };
            place = source;
        }
    }
}
