//! Finding one entry, and iterating over all.

use super::error::Result;
use super::keys::{Kind, with_kind};
use super::layout::Entry;
use super::map::Map;
use super::store::{Cursor, Hit, Store};
use crate::engine::{FirstProbe, Hash};

impl<S: Store> Map<S> {
    /// The fast path of [`get`](Self::get), for a map that [`is_idle`](Self::is_idle) and a key that
    /// [suits it](Self::suits_fast_path). It gives up with `None`.
    #[inline(always)]
    pub(crate) unsafe fn get_fast<K: Kind>(&self, key: *const u8) -> Option<Option<Entry>> {
        // SAFETY: nobody is writing, and the kind and the key are the map's.
        unsafe {
            let store = &(*self.contents.get()).store;
            self.find_in_first_probe::<K>(store, self.hash_of::<K>()(key), key)
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn get(&self, key: *const u8) -> Result<Hit<S>> {
        // SAFETY: the kind and the key are the map's.
        with_kind!(self.route(), K => unsafe { self.get_as::<K>(key) })
    }

    #[inline(always)]
    unsafe fn get_as<K: Kind>(&self, key: *const u8) -> Result<Hit<S>> {
        // SAFETY: no other thread writes, and the kind and the key are the map's.
        unsafe {
            let reader = self.read(K::ROUTE)?;
            if reader.store.len() == 0 {
                return Ok(None);
            }
            Ok(self.find::<K>(reader.store, self.hash_of::<K>()(key), key))
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn next(&self, cursor: &mut Cursor) -> Result<Option<Entry>> {
        // SAFETY: no other thread writes.
        Ok(unsafe { self.view() }?.store.next(self.layout(), cursor))
    }

    /// Panics if the map contradicts itself, or a search would miss one of its entries.
    pub(crate) unsafe fn check_invariants(&self) -> Result {
        // SAFETY: no other thread writes, and only stored keys are hashed.
        let (reader, hash_of) = unsafe { (self.read(self.route())?, self.hash_of_any()) };
        let (store, layout) = (reader.store, self.layout());
        store.check_invariants(layout);
        store.for_each(layout, |Entry { key, .. }| {
            let hit = store.find(layout, hash_of(key), |other| other == key);
            assert!(hit.is_some());
        });
        Ok(())
    }

    #[inline(always)]
    pub(super) unsafe fn find<K: Kind>(&self, store: &S, hash: Hash, key: *const u8) -> Hit<S> {
        store.find(
            K::layout(&self.keys),
            hash,
            #[inline(always)]
            move |stored| {
                // SAFETY: the kind and the key are the map's, and the store offers only stored keys.
                unsafe { K::equal(&self.keys, key, stored) }
            },
        )
    }

    /// As [`find`](Self::find), but `None` unless the first candidate settles it. A loop would take
    /// more registers than a call has free.
    #[inline(always)]
    pub(super) unsafe fn find_in_first_probe<K: Kind>(
        &self,
        store: &S,
        hash: Hash,
        key: *const u8,
    ) -> Option<Option<Entry>> {
        let layout = K::layout(&self.keys);
        match store.first_probe(layout, hash) {
            FirstProbe::Candidate(entry) => {
                // The processor runs this on its guess of the branch, before the tags have arrived.
                store.prefetch_entry(layout, hash);
                // SAFETY: the kind and the key are the map's, and a candidate is stored.
                unsafe { K::equal(&self.keys, key, entry.key) }.then_some(Some(entry))
            }
            FirstProbe::Absent => Some(None),
            FirstProbe::Inconclusive => None,
        }
    }
}
