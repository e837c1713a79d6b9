//! Removing entries, and freeing what they own.

use super::destructors::Destructors;
use super::error::{Error, Result};
use super::keys::{Kind, Route, with_kind};
use super::layout::{Entry, EntryLayout, Outputs};
use super::map::{Contents, Map, Writer};
use super::store::Store;
use super::text::Text;
use crate::engine::ordered::Removal;

/// How a removal names its entry.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    Key(*const u8),
    /// By the [address](Store::address_of) that a lookup gave.
    Found(*const u8),
}

impl<S: Store> Map<S> {
    /// The fast path of [`remove`](Self::remove) by key, for a map that [`is_idle`](Self::is_idle) and
    /// a key that [suits it](Self::suits_fast_path). It gives up with `None`.
    #[inline(always)]
    pub(crate) unsafe fn remove_fast<K: Kind>(
        &self,
        key: *const u8,
        removal: Removal,
        outputs: Outputs,
    ) -> Option<Result> {
        let layout = K::layout(&self.keys);
        let _writing = self.guard.begin_unsigned_write(K::ROUTE as u8)?;
        // SAFETY: the guard makes this the only use of the contents and the copies. The kind, the key
        // and the outputs are the map's, and the entry is removed as soon as it is found.
        unsafe {
            let Contents { store, destructors } = &mut *self.contents.get();
            let copies = self.copies().filter(|_| K::ROUTE == Route::String);
            if destructors.any() || copies.is_some_and(|copies| !(*copies).is_packed(Text::at(key)))
            {
                return None;
            }
            let hash_of = self.hash_of::<K>();
            let Some((place, entry)) = self.find::<K>(store, hash_of(key), key) else {
                return Some(Err(Error::NotFound));
            };
            outputs.fill(layout, entry);
            if let Some(copies) = copies {
                (*copies).remove_packed(Text::at(entry.key));
            }
            store.remove(layout, place, removal, hash_of);
            Some(Ok(()))
        }
    }

    /// The fast path of [`remove`](Self::remove) by address, for any key. It gives up with `None`.
    #[inline(always)]
    pub(crate) unsafe fn remove_found_fast(&self, address: *const u8) -> Option<()> {
        let _writing = self.guard.begin_unsigned_write(self.guard.idle_state()?)?;
        // SAFETY: the guard makes this the only use of the contents.
        let Contents { store, destructors } = unsafe { &mut *self.contents.get() };
        let owns_nothing = !destructors.any() && !self.owns_strings();
        (owns_nothing && store.remove_at_home(self.layout(), address)).then_some(())
    }

    /// A map that [owns its strings](Self::owns_strings) must be given no output for the key.
    #[inline(always)]
    pub(crate) unsafe fn remove(
        &self,
        target: Target,
        removal: Removal,
        outputs: Outputs,
    ) -> Result {
        // SAFETY: the kind, the target and the outputs are the map's.
        with_kind!(self.route(), K => unsafe { self.remove_as::<K>(target, removal, outputs) })
    }

    #[inline(never)]
    unsafe fn remove_as<K: Kind>(
        &self,
        target: Target,
        removal: Removal,
        outputs: Outputs,
    ) -> Result {
        let layout = K::layout(&self.keys);
        // SAFETY: no other thread uses the map. The kind, the target and the outputs are its own, and
        // the store does not change between the search and the removal.
        unsafe {
            let (writer, hash_of) = (self.write()?, self.hash_of::<K>());
            let hit = match target {
                Target::Key(key) => self.find::<K>(writer.store, hash_of(key), key),
                Target::Found(address) => writer.store.locate(layout, address, hash_of),
            };
            let (place, entry) = hit.ok_or(Error::NotFound)?;
            self.release(writer.destructors, layout, entry, outputs);
            writer.store.remove(layout, place, removal, hash_of);
        }
        Ok(())
    }

    pub(crate) unsafe fn clear(&self) -> Result {
        // SAFETY: no other thread uses the map, and the released entries are forgotten at once.
        unsafe {
            let mut writer = self.write()?;
            writer.release_all();
            writer.store.clear(self.layout());
        }
        Ok(())
    }

    /// Copies out a stored entry that is about to go, and frees what stays behind. It is for a write.
    #[inline(always)]
    pub(super) unsafe fn release(
        &self,
        destructors: &Destructors,
        layout: EntryLayout,
        entry: Entry,
        outputs: Outputs,
    ) {
        // SAFETY: the map owns the entry and the copy of its string, and the write is signed.
        unsafe {
            outputs.fill(layout, entry);
            if destructors.any() {
                destructors.destroy(entry, outputs);
            }
            if let Some(copies) = self.copies() {
                (*copies).remove(Text::at(entry.key), &self.allocator);
            }
        }
    }
}

impl<S: Store> Writer<'_, S> {
    /// Frees what the entries own. They must not be read again.
    #[inline(always)]
    pub(super) unsafe fn release_all(&mut self) {
        let layout = self.map.layout();
        // SAFETY: the map owns every stored entry and the copy of its string, and the write is signed.
        unsafe {
            if self.destructors.any() {
                (self.store).for_each(layout, |entry| {
                    self.destructors.destroy(entry, Outputs::NONE)
                });
            }
            if let Some(copies) = self.map.copies() {
                (*copies).clear(self.store, layout, &self.map.allocator);
            }
        }
    }
}
