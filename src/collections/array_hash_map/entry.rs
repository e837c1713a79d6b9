//! Handles on one key of an [`ArrayHashMap`].

use super::ArrayHashMap;
use super::store::Store;
use crate::alloc::Allocator;
use crate::collections::shared::{into_value, map_entry};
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
            return Ok(Entry::Occupied(OccupiedEntry { store, at }));
        }
        match store.try_reserve(1) {
            Ok(()) => Ok(Entry::Vacant(VacantEntry { store, hash, key })),
            Err(error) => Err((key, error)),
        }
    }
}

map_entry! {
    /// The result of [`ArrayHashMap::entry`].
    ///
    /// ```
    /// let mut counts = ziron::ArrayHashMap::from([('a', 1)]);
    /// *counts.entry('b').or_insert(0) += 5;
    /// assert_eq!(counts.values(), [1, 5]);
    /// ```
}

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

/// A key that is in an [`ArrayHashMap`].
///
/// ```
/// use ziron::array_hash_map::{ArrayHashMap, Entry};
///
/// let mut map = ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
/// let Entry::Occupied(entry) = map.entry('a') else { unreachable!() };
/// assert_eq!(entry.swap_remove(), 1);
/// assert_eq!(map.keys(), ['c', 'b']);
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    store: &'m mut Store<K, V, A>,
    at: usize,
}

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
    /// The entry's position.
    #[inline]
    pub fn index(&self) -> usize {
        self.at
    }

    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.store.columns().slices().0[self.at]
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.store.columns().slices().1[self.at]
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.store.slices_mut().1[self.at]
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'m mut V {
        &mut self.store.slices_mut().1[self.at]
    }

    /// Removes the entry and returns its value. The last entry takes its place.
    #[inline]
    pub fn swap_remove(self) -> V {
        into_value(self.swap_remove_entry())
    }

    /// Removes and returns the entry. The last entry takes its place.
    #[inline]
    pub fn swap_remove_entry(self) -> (K, V) {
        self.store.swap_remove_at(self.at)
    }

    /// Removes the entry and returns its value. The later entries move down.
    #[inline]
    pub fn shift_remove(self) -> V {
        into_value(self.shift_remove_entry())
    }

    /// Removes and returns the entry. The later entries move down.
    #[inline]
    pub fn shift_remove_entry(self) -> (K, V) {
        self.store.shift_remove_at(self.at)
    }
}

/// A key that is not in an [`ArrayHashMap`], and room for it at the end.
///
/// ```
/// use ziron::array_hash_map::{ArrayHashMap, Entry};
///
/// let mut map = ArrayHashMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(place.insert_entry(2).index(), 1);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    store: &'m mut Store<K, V, A>,
    hash: Hash,
    key: K,
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
    /// The position that the entry would get.
    #[inline]
    pub fn index(&self) -> usize {
        self.store.len()
    }

    /// The key that would be stored.
    #[inline]
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Hands the key back.
    #[inline]
    pub fn into_key(self) -> K {
        self.key
    }

    /// Adds the key with `value`, and returns a handle on the new entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        let (at, store) = (self.index(), self.store);
        store.push(self.hash, self.key, value);
        OccupiedEntry { store, at }
    }
}
