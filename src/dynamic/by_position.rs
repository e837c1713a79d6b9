//! The calls that only the ordered map has.

use super::error::{Error, Result};
use super::layout::{Entry, Outputs};
use super::map::Map;
use super::store::Store;
use super::store::ordered::OrderedStore;
use crate::engine::ordered::Removal;

impl Map<OrderedStore> {
    pub(crate) unsafe fn at(&self, index: usize) -> Result<Entry> {
        // SAFETY: no other thread writes.
        let store = &unsafe { self.view() }?.store;
        store.get(self.layout(), index).ok_or(Error::OutOfRange)
    }

    /// Removes the entry at an index, or else the last. The outputs are as for [`Map::remove`].
    pub(crate) unsafe fn remove_at(
        &self,
        index: Option<usize>,
        removal: Removal,
        outputs: Outputs,
    ) -> Result {
        let layout = self.layout();
        // SAFETY: no other thread uses the map, and the outputs have its sizes. The entry is hashed
        // before it is released, and removed right after.
        unsafe {
            let (writer, hash_of) = (self.write()?, self.hash_of_any());
            let last = || writer.store.len().checked_sub(1);
            let index = index.or_else(last).ok_or(Error::NotFound)?;
            let hit = writer.store.locate_at(layout, index, hash_of);
            let (place, entry) = hit.ok_or(Error::OutOfRange)?;
            self.release(writer.destructors, layout, entry, outputs);
            writer.store.remove(layout, place, removal, hash_of);
        }
        Ok(())
    }

    /// Keeps the entries that `keep` accepts, in order.
    pub(crate) unsafe fn retain(&self, mut keep: impl FnMut(Entry) -> bool) -> Result {
        let layout = self.layout();
        // SAFETY: no other thread uses the map, and the store forgets each entry that is released.
        unsafe {
            let writer = self.write()?;
            writer.store.retain(layout, self.hash_of_any(), |entry| {
                let is_kept = keep(entry);
                if !is_kept {
                    self.release(writer.destructors, layout, entry, Outputs::NONE);
                }
                is_kept
            });
        }
        Ok(())
    }

    /// A stable sort. If `is_less` is no ordering, the entries end in some order all the same.
    pub(crate) unsafe fn sort(&self, is_less: impl Fn(Entry, Entry) -> bool) -> Result {
        // SAFETY: no other thread uses the map, and the writer keeps `is_less` from searching it.
        unsafe {
            self.write()?
                .store
                .sort(self.layout(), self.hash_of_any(), is_less)
        };
        Ok(())
    }
}
