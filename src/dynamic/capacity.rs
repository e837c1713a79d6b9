//! How many entries a map has, and has room for.

use super::error::Result;
use super::keys::with_kind;
use super::map::Map;
use super::store::Store;

impl<S: Store> Map<S> {
    pub(crate) unsafe fn len(&self) -> Result<usize> {
        // SAFETY: no other thread writes.
        Ok(unsafe { self.view() }?.store.len())
    }

    pub(crate) unsafe fn capacity(&self) -> Result<usize> {
        // SAFETY: no other thread writes.
        Ok(unsafe { self.view() }?.store.capacity())
    }

    /// Makes room for `entries` in all.
    pub(crate) unsafe fn reserve(&self, entries: usize) -> Result {
        // SAFETY: no other thread uses the map, and the store gets more room than it has.
        unsafe {
            let writer = self.write()?;
            if entries <= writer.store.capacity() {
                return Ok(());
            }
            self.resize(writer.store, entries)
        }
    }

    pub(crate) unsafe fn shrink(&self) -> Result {
        // SAFETY: no other thread uses the map, and the store keeps room for its entries.
        unsafe {
            let writer = self.write()?;
            let shrink = |store: &mut S| self.resize(store, store.len());
            match self.copies() {
                Some(copies) => {
                    (*copies).shrink_with(writer.store, self.layout(), &self.allocator, shrink)
                }
                None => shrink(writer.store),
            }
        }
    }

    /// # Safety
    ///
    /// The store is the map's, during a write, and has no more than `entries`.
    #[inline(never)]
    pub(super) unsafe fn resize(&self, store: &mut S, entries: usize) -> Result {
        // SAFETY: the layout, the allocator and the kind are those of the store's map.
        with_kind!(self.route(), K => unsafe {
            store.resize(self.layout(), entries, &self.allocator, self.hash_of::<K>())
        })
    }
}
