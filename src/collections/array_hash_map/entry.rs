//! Handles on one key of an [`ArrayHashMap`].

use super::ArrayHashMap;
use super::store::Store;
use crate::alloc::Allocator;
use crate::collections::shared::{Occupied, Storage, Vacant, entry_types, into_value};
use crate::engine::Hash;
use crate::{HashContext, TryReserveError};

impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// The entry of `key`, or a place for it at the end. It allocates only in the second case.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        self.try_entry(key)
            .unwrap_or_else(|(_, error)| error.raise())
    }

    /// As [`entry`](Self::entry), but hands the key back if the map must grow and cannot.
    #[inline(always)]
    pub fn try_entry(&mut self, key: K) -> Result<Entry<'_, K, V, A>, (K, TryReserveError)> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some(at) = store.find(hash, |other| self.context.eq(&key, other)) {
            return Ok(Entry::Occupied(OccupiedEntry(Found { store, at })));
        }
        if let Err(error) = store.make_room(1) {
            return Err((key, error));
        }
        let place = Place { store, hash };
        Ok(Entry::Vacant(VacantEntry { place, key }))
    }
}

entry_types!(array_hash_map::ArrayHashMap, Found, Place);

impl<K, V, A: Allocator> Entry<'_, K, V, A> {
    /// The position that the entry has, or would get.
    #[inline]
    pub fn index(&self) -> usize {
        match self {
            Self::Occupied(entry) => entry.index(),
            Self::Vacant(entry) => entry.index(),
        }
    }
}

impl<K, V, A: Allocator> OccupiedEntry<'_, K, V, A> {
    /// The entry's position.
    #[inline]
    pub fn index(&self) -> usize {
        self.0.at
    }

    /// Removes the entry and returns its value. The last entry takes its place.
    #[inline]
    pub fn swap_remove(self) -> V {
        into_value(self.swap_remove_entry())
    }

    /// Removes and returns the entry. The last entry takes its place.
    #[inline]
    pub fn swap_remove_entry(self) -> (K, V) {
        self.0.store.swap_remove_at(self.0.at)
    }

    /// Removes the entry and returns its value. The later entries move down.
    #[inline]
    pub fn shift_remove(self) -> V {
        into_value(self.shift_remove_entry())
    }

    /// Removes and returns the entry. The later entries move down.
    #[inline]
    pub fn shift_remove_entry(self) -> (K, V) {
        self.0.store.shift_remove_at(self.0.at)
    }
}

impl<K, V, A: Allocator> VacantEntry<'_, K, V, A> {
    /// The position that the entry would get.
    #[inline]
    pub fn index(&self) -> usize {
        self.place.store.len()
    }
}

pub(super) struct Found<'m, K, V, A: Allocator> {
    store: &'m mut Store<K, V, A>,
    at: usize,
}

impl<'m, K, V, A: Allocator> Occupied<'m, K, V> for Found<'m, K, V, A> {
    #[inline]
    fn pair(&self) -> (&K, &V) {
        let (keys, values, _) = self.store.columns().slices();
        (&keys[self.at], &values[self.at])
    }

    #[inline]
    fn value_mut(&mut self) -> &mut V {
        &mut self.store.slices_mut().1[self.at]
    }

    #[inline]
    fn into_value_mut(self) -> &'m mut V {
        &mut self.store.slices_mut().1[self.at]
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
        let (at, store) = (self.store.len(), self.store);
        store.push(self.hash, key, value);
        Found { store, at }
    }
}
