//! Handles on one key of an [`ExHashMap`].

use super::{ExHashMap, rehash};
use crate::alloc::Allocator;
use crate::collections::shared::{into_value, map_entry};
use crate::{HashContext, TryReserveError, hash_table};

impl<K, V, C: HashContext<K>, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// The entry of `key`, or a place for it. It allocates only in the second case.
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
        let (hash, context) = (self.hash_of(&key), &self.context);
        let is_match = |(other, _): &(K, V)| context.eq(&key, other);
        match self.table.find_entry_mixed(hash, is_match) {
            Ok(inner) => Ok(Entry::Occupied(OccupiedEntry { inner })),
            Err(absent) => match absent.try_make_room(hash, rehash(context)) {
                Ok(inner) => Ok(Entry::Vacant(VacantEntry { inner, key })),
                Err(error) => Err((key, error)),
            },
        }
    }
}

map_entry! {
    /// The result of [`ExHashMap::entry`].
    ///
    /// ```
    /// let mut counts = ziron::ExHashMap::from([('a', 1)]);
    /// *counts.entry('a').or_insert(0) += 1;
    /// assert_eq!(counts[&'a'], 2);
    /// ```
}

/// A key that is in an [`ExHashMap`].
///
/// ```
/// use ziron::ex_hash_map::{Entry, ExHashMap};
///
/// let mut map = ExHashMap::from([('a', 1)]);
/// let Entry::Occupied(entry) = map.entry('a') else { unreachable!() };
/// assert_eq!(entry.remove(), 1);
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    inner: hash_table::OccupiedEntry<'m, (K, V), A>,
}

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.inner.get().0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.inner.get().1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.inner.get_mut().1
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'m mut V {
        &mut self.inner.into_mut().1
    }

    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        into_value(self.remove_entry())
    }

    /// Removes and returns the entry.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.inner.remove().0
    }
}

/// A key that is not in an [`ExHashMap`], and room for it.
///
/// ```
/// use ziron::ex_hash_map::{Entry, ExHashMap};
///
/// let mut map = ExHashMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    inner: hash_table::VacantEntry<'m, (K, V), A>,
    key: K,
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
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
        OccupiedEntry {
            inner: self.inner.insert((self.key, value)),
        }
    }
}
