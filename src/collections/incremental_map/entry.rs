//! One key's place in the map, present or not.
#![allow(unsafe_code)]

use super::map::Store;
use crate::alloc::Allocator;
use crate::collections::shared::{into_value, map_entry};
use crate::engine::Hash;
use crate::engine::directory::Spot;

map_entry! {
    /// A key's place in an [`IncrementalMap`](crate::IncrementalMap). Inserting through it panics
    /// if there is no memory; [`VacantEntry::try_insert`] does not.
    ///
    /// ```
    /// use ziron::IncrementalMap;
    ///
    /// let mut counts = IncrementalMap::from([("a", 1)]);
    /// for word in ["a", "b"] {
    ///     *counts.entry(word).or_insert(0) += 1;
    /// }
    /// assert_eq!((counts["a"], counts["b"]), (2, 1));
    /// ```
}

/// A key that is in the map.
///
/// ```
/// use ziron::{IncrementalMap, incremental_map::Entry};
///
/// let mut map = IncrementalMap::from([("a", 1)]);
/// if let Entry::Occupied(entry) = map.entry("a") {
///     assert_eq!(entry.remove(), 1);
/// }
/// assert!(map.is_empty());
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    store: &'m mut Store<K, V, A>,
    spot: Spot,
}

// SAFETY: the spot lies in the store, so the entry is no more than a `&mut Store`.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for OccupiedEntry<'_, K, V, A> {}
// SAFETY: as above.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for OccupiedEntry<'_, K, V, A> {}

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
    /// # Safety
    ///
    /// The spot is that of a present entry of the store.
    #[inline]
    pub(super) unsafe fn new(store: &'m mut Store<K, V, A>, spot: Spot) -> Self {
        Self { store, spot }
    }

    #[inline]
    fn pair(&self) -> &(K, V) {
        // SAFETY: the spot holds a pair, and the store is borrowed.
        unsafe { self.spot.entry.cast::<(K, V)>().as_ref() }
    }

    #[inline]
    pub(super) fn into_pair(self) -> (&'m K, &'m mut V) {
        // SAFETY: the spot holds a pair, and the store stays borrowed mutably.
        let (key, value) = unsafe { self.spot.entry.cast::<(K, V)>().as_mut() };
        (key, value)
    }

    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.pair().0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.pair().1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        let (store, spot) = (&mut *self.store, self.spot);
        OccupiedEntry { store, spot }.into_mut()
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'m mut V {
        self.into_pair().1
    }

    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        into_value(self.remove_entry())
    }

    /// Removes the entry and returns it.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        // SAFETY: the store has been borrowed since the spot was found.
        unsafe { self.store.take(self.spot) }
    }
}

/// A key that is not in the map.
///
/// ```
/// use ziron::{IncrementalMap, incremental_map::Entry};
///
/// let mut map = IncrementalMap::from([("a", 1)]);
/// if let Entry::Vacant(entry) = map.entry("b") {
///     assert_eq!(entry.try_insert(2), Ok(&mut 2));
/// }
/// assert_eq!(map.len(), 2);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    pub(super) store: &'m mut Store<K, V, A>,
    pub(super) hash: Hash,
    pub(super) key: K,
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
    /// The key that would be stored.
    #[inline]
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Gives the key back.
    #[inline]
    pub fn into_key(self) -> K {
        self.key
    }

    /// Adds the key with `value`, and returns its entry. Panics if there is no memory.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        let Self { store, hash, key } = self;
        match store.add(hash, key, value) {
            Ok(spot) => OccupiedEntry { store, spot },
            Err((_, error)) => error.raise(),
        }
    }

    /// Adds the key with `value`, or hands both back if there is no memory.
    #[inline]
    pub fn try_insert(self, value: V) -> Result<&'m mut V, (K, V)> {
        let Self { store, hash, key } = self;
        let spot = store.add(hash, key, value).map_err(|(pair, _)| pair)?;
        Ok(OccupiedEntry { store, spot }.into_mut())
    }
}
