//! Removing one entry, or one range.

use core::ops::Range;

use super::{Entries, Ordered};
use crate::engine::index::Found;

/// What fills the place of a removed entry.
#[derive(Clone, Copy)]
pub(crate) enum Removal {
    /// The last entry, in constant time.
    Swap,
    /// The later entries, in their order.
    Shift,
}

impl<E: Entries> Ordered<'_, E> {
    /// Where the index keeps an entry. Panics if there is no such entry.
    #[inline]
    pub(crate) fn locate(&self, entry: usize) -> Found {
        assert!(entry < self.len);
        if !self.is_indexed() {
            return Found::scanned(entry);
        }
        // SAFETY: the entry is below the length, so it is initialised.
        let hash = unsafe { self.entries.hash(entry) };
        let found = self.index.locate(hash, entry as u32);
        found.expect("the index holds every entry")
    }

    /// Closes the gap of an entry whose contents the caller has taken. It is not read.
    ///
    /// # Safety
    ///
    /// `found` is from a search of this map or from [`locate`](Self::locate), with no change since.
    #[inline(always)]
    pub(crate) unsafe fn remove(mut self, found: Found, removal: Removal) {
        let (gap, last) = (found.entry as usize, self.len - 1);
        // SAFETY: a found position is occupied and its entry is below the length. The entries after
        // the gap are initialised, and they move only once they have been renumbered.
        unsafe {
            if self.is_indexed() {
                self.index.remove(found.position);
            }
            match removal {
                _ if gap == last => {}
                Removal::Swap => {
                    if self.is_indexed() {
                        self.renumber(last, gap);
                    }
                    self.entries.copy(last, 1, gap);
                }
                Removal::Shift => {
                    self.renumber_range(gap + 1..self.len, gap);
                    self.entries.copy(gap + 1, last - gap, gap);
                }
            }
        }
    }

    /// Takes a range out of the index, and numbers the later entries as if they had closed its gap.
    /// No entry moves: the caller may want to keep those of the range. Panics if it is out of bounds.
    pub(crate) fn unlink_range(mut self, range: Range<usize>) {
        assert!(range.start <= range.end && range.end <= self.len);
        if !self.is_indexed() {
            return;
        }
        let kept = self.len - range.len();
        // Adding the few that stay is quicker, unless clearing a roomy index outweighs it.
        if range.len() > kept && self.index.prefers_sweep(range.len()) {
            let entries = self.entries;
            let before_move = |nth| nth + if nth < range.start { 0 } else { range.len() };
            self.index.clear();
            // SAFETY: there are `kept` entries outside the range, all below the length.
            let hash_of = |nth| unsafe { entries.hash(before_move(nth)) };
            self.index.extend(0, kept, hash_of);
        } else {
            self.unlink_each(range.clone());
            self.renumber_range(range.end..self.len, range.start);
        }
    }

    /// Takes entries out of the index, and leaves the numbers of the rest.
    pub(super) fn unlink_each(&mut self, range: Range<usize>) {
        debug_assert!(range.end <= self.len);
        if self.is_indexed() {
            for entry in range {
                // SAFETY: every caller's range ends within the length.
                let hash = unsafe { self.entries.hash(entry) };
                self.index.remove_entry(hash, entry as u32);
            }
        }
    }
}
