//! Removing any number of entries in one pass.
#![allow(unsafe_code)]

use core::ops::Range;

use super::store::Store;
use crate::alloc::Allocator;
use crate::engine::ordered::Compaction;

/// Removes entries of a range, with the test left to each step so that maps and sets can adapt
/// theirs.
///
/// From the first removal until the drop, the store believes that it is empty. So forgetting this
/// only leaks.
pub(crate) struct Extractor<'m, K, V, A: Allocator> {
    store: &'m mut Store<K, V, A>,
    pass: Compaction,
}

impl<'m, K, V, A: Allocator> Extractor<'m, K, V, A> {
    #[inline]
    pub(super) fn new(store: &'m mut Store<K, V, A>, range: Range<usize>) -> Self {
        let pass = Compaction::new(range, store.len());
        Self { store, pass }
    }

    #[inline]
    pub(crate) fn untested(&self) -> usize {
        self.pass.untested()
    }

    /// Removes the next entry that `accept` accepts. If that panics, its entry is still untested.
    #[inline]
    pub(crate) fn next(
        &mut self,
        mut accept: impl FnMut(&mut K, &mut V) -> bool,
    ) -> Option<(K, V)> {
        let rows = self.store.columns().rows();
        // SAFETY: the store has been borrowed since the pass began. An untested row is initialised,
        // and one that leaves is read once.
        unsafe {
            let leaves = |at| accept(rows.keys.add(at).as_mut(), rows.values.add(at).as_mut());
            let at = self.pass.next(rows, leaves)?;
            if self.pass.removed() == 1 {
                self.store.forget_entries();
            }
            Some(rows.read(at))
        }
    }
}

impl<K, V, A: Allocator> Drop for Extractor<'_, K, V, A> {
    fn drop(&mut self) {
        // SAFETY: only this pass has changed the store, and it ends here.
        unsafe { self.store.finish(&self.pass) };
    }
}
