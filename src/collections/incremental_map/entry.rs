//! Handles on one key of an [`IncrementalMap`].
#![allow(unsafe_code)]

use super::map::IncrementalMap;
use super::store::Store;
use crate::HashContext;
use crate::alloc::Allocator;
use crate::collections::shared::{Occupied, Vacant, entry_types, into_value};
use crate::engine::Hash;
use crate::engine::directory::Spot;

impl<K, V, C: HashContext<K>, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// The entry of `key`, present or not. Nothing is allocated until a value is inserted, which
    /// panics if there is no memory; [`VacantEntry::try_insert`] does not.
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some(spot) = store.find(hash, |other| self.context.eq(&key, other)) {
            return Entry::Occupied(OccupiedEntry(Found { store, spot }));
        }
        let place = Place { store, hash };
        Entry::Vacant(VacantEntry { place, key })
    }
}

entry_types!(incremental_map::IncrementalMap, Found, Place);

impl<K, V, A: Allocator> OccupiedEntry<'_, K, V, A> {
    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        into_value(self.remove_entry())
    }

    /// Removes the entry and returns it.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        // SAFETY: the store has been borrowed since the spot was found.
        unsafe { self.0.store.take(self.0.spot) }
    }
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
    /// Adds the key with `value`, or hands both back if there is no memory.
    #[inline]
    pub fn try_insert(self, value: V) -> Result<&'m mut V, (K, V)> {
        let Place { store, hash } = self.place;
        let spot = store.add(hash, self.key, value).map_err(|(pair, _)| pair)?;
        Ok(Found { store, spot }.into_value_mut())
    }
}

pub(super) struct Found<'m, K, V, A: Allocator> {
    store: &'m mut Store<K, V, A>,
    /// Of a present entry, for as long as the store is borrowed.
    spot: Spot,
}

// SAFETY: the spot lies in the store, so this is no more than a `&mut Store`.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for Found<'_, K, V, A> {}
// SAFETY: as above.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for Found<'_, K, V, A> {}

impl<'m, K, V, A: Allocator> Found<'m, K, V, A> {
    /// # Safety
    ///
    /// The spot is that of a present entry of the store.
    #[inline]
    pub(super) unsafe fn new(store: &'m mut Store<K, V, A>, spot: Spot) -> Self {
        Self { store, spot }
    }

    #[inline]
    pub(super) fn into_pair(self) -> (&'m K, &'m mut V) {
        // SAFETY: the spot holds a pair, and the store stays borrowed mutably.
        let (key, value) = unsafe { self.spot.entry.cast::<(K, V)>().as_mut() };
        (key, value)
    }
}

impl<'m, K, V, A: Allocator> Occupied<'m, K, V> for Found<'m, K, V, A> {
    #[inline]
    fn pair(&self) -> (&K, &V) {
        // SAFETY: the spot holds a pair, and the store is borrowed.
        let (key, value) = unsafe { self.spot.entry.cast::<(K, V)>().as_ref() };
        (key, value)
    }

    #[inline]
    fn value_mut(&mut self) -> &mut V {
        let (store, spot) = (&mut *self.store, self.spot);
        Found { store, spot }.into_value_mut()
    }

    #[inline]
    fn into_value_mut(self) -> &'m mut V {
        self.into_pair().1
    }
}

struct Place<'m, K, V, A: Allocator> {
    store: &'m mut Store<K, V, A>,
    hash: Hash,
}

impl<'m, K, V, A: Allocator> Vacant<K, V> for Place<'m, K, V, A> {
    type Filled = Found<'m, K, V, A>;

    #[inline]
    fn fill(self, key: K, value: V) -> Self::Filled {
        let Self { store, hash } = self;
        match store.add(hash, key, value) {
            Ok(spot) => Found { store, spot },
            Err((_, error)) => error.raise(),
        }
    }
}
