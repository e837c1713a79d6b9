//! Removing any number of entries in one pass.

use core::ops::Range;

use super::Store;
use crate::alloc::Allocator;

/// A walk over a range of entries that moves each one it keeps down over those it has removed.
///
/// From the first removal until the drop, the store believes that it is empty. So forgetting the
/// walk only leaks.
pub(crate) struct Extractor<'m, K, V, A: Allocator> {
    store: &'m mut Store<K, V, A>,
    untested: Range<usize>,
    /// How many vacant rows lie just before the untested ones.
    gap: usize,
    /// The store's length at the start.
    len: usize,
}

impl<'m, K, V, A: Allocator> Extractor<'m, K, V, A> {
    #[inline]
    pub(crate) fn new(store: &'m mut Store<K, V, A>, untested: Range<usize>) -> Self {
        let len = store.columns.len();
        assert!(untested.start <= untested.end && untested.end <= len);
        Self {
            store,
            untested,
            gap: 0,
            len,
        }
    }

    #[inline]
    pub(crate) fn untested(&self) -> usize {
        self.untested.len()
    }

    /// Removes the next entry that `accept` accepts. If that panics, its entry is still untested.
    #[inline]
    pub(crate) fn next(
        &mut self,
        mut accept: impl FnMut(&mut K, &mut V) -> bool,
    ) -> Option<(K, V)> {
        let rows = self.store.columns.rows();
        // SAFETY: an untested row is initialised and ours, and the gap before it is vacant.
        unsafe {
            for at in self.untested.clone() {
                let leaves = accept(rows.keys.add(at).as_mut(), rows.values.add(at).as_mut());
                self.untested.start = at + 1;
                if leaves {
                    if self.gap == 0 {
                        self.store.finder.clear();
                        self.store.columns.set_len(0);
                    }
                    self.gap += 1;
                    return Some(rows.read(at));
                }
                if self.gap != 0 {
                    rows.copy(at, 1, rows, at - self.gap);
                }
            }
        }
        None
    }
}

impl<K, V, A: Allocator> Drop for Extractor<'_, K, V, A> {
    fn drop(&mut self) {
        if self.gap != 0 {
            let (rows, rest) = (self.store.columns.rows(), self.untested.start);
            // SAFETY: all rows but those of the gap are initialised, and this closes it.
            unsafe {
                rows.copy(rest, self.len - rest, rows, rest - self.gap);
                self.store.columns.set_len(self.len - self.gap);
            }
            self.store.refill_finder();
        }
    }
}
