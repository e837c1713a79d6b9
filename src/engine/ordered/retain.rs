//! Removing any number of entries in one pass.

use core::ops::Range;

use super::{Entries, Ordered};
use crate::engine::index::Index;

/// A pass over a range of entries that moves each kept one down over those that have gone. The index
/// is stale from the first removal until [`finish`](Self::finish).
pub(crate) struct Compaction {
    untested: Range<usize>,
    /// How many vacant places lie just before the untested entries.
    gap: usize,
    /// The map's length at the start.
    len: usize,
}

impl Compaction {
    /// Panics unless the range lies within a map of `len` entries.
    #[inline]
    pub(crate) fn new(untested: Range<usize>, len: usize) -> Self {
        assert!(untested.start <= untested.end && untested.end <= len);
        Self {
            untested,
            gap: 0,
            len,
        }
    }

    #[inline]
    pub(crate) fn untested(&self) -> usize {
        self.untested.len()
    }

    #[inline]
    pub(crate) fn removed(&self) -> usize {
        self.gap
    }

    /// The number of the next entry that `leaves` accepts, whose contents the caller must take before
    /// the next call. If `leaves` panics, its entry is still untested.
    ///
    /// # Safety
    ///
    /// The entries are the map's, and nothing but this pass has changed them since it began.
    #[inline]
    pub(crate) unsafe fn next(
        &mut self,
        entries: impl Entries,
        mut leaves: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        for entry in self.untested.clone() {
            let is_leaving = leaves(entry);
            self.untested.start = entry + 1;
            if is_leaving {
                self.gap += 1;
                return Some(entry);
            }
            if self.gap != 0 {
                // SAFETY: the entry is below the length, and the gap lies just before it.
                unsafe { entries.copy(entry, 1, entry - self.gap) };
            }
        }
        None
    }

    /// Keeps the untested entries, closes the gap and rebuilds the index. Returns the new length.
    ///
    /// # Safety
    ///
    /// As for [`next`](Self::next). The index is the map's, and this is the pass's last call.
    pub(crate) unsafe fn finish(&self, index: &mut Index, entries: impl Entries) -> usize {
        let (rest, kept) = (self.untested.start, self.len - self.gap);
        if self.gap != 0 {
            // SAFETY: every entry but those of the gap is initialised, and the copy closes the gap.
            unsafe {
                entries.copy(rest, self.len - rest, rest - self.gap);
                Ordered::new(index, entries, kept).rebuild();
            }
        }
        kept
    }
}

impl<E: Entries> Ordered<'_, E> {
    /// Keeps the entries that `keep` accepts, in order, and returns how many they are. It takes the
    /// contents of those that it refuses, and must not panic.
    #[cfg(any(test, feature = "capi"))]
    pub(crate) fn retain(self, mut keep: impl FnMut(usize) -> bool) -> usize {
        let mut pass = Compaction::new(0..self.len, self.len);
        // SAFETY: this view alone uses the entries and the index, and ends here.
        unsafe {
            while pass.next(self.entries, |entry| !keep(entry)).is_some() {}
            pass.finish(self.index, self.entries)
        }
    }
}
