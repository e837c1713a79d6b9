//! Changing keys in place, for those who ask for it by importing a trait.

use core::hash::{BuildHasher, Hash};
use core::iter::zip;

use super::{Entry, IndexMap, IterMut2, OccupiedEntry, VacantEntry};
use crate::Equivalent;
use crate::alloc::Allocator;

/// No other crate can name this, so none can implement the traits that need it.
pub trait Sealed {}

/// Lends the keys of an [`IndexMap`] mutably.
///
/// Change only what their hash and equality ignore. Otherwise they may not be found again, though
/// the map stays memory-safe.
///
/// ```
/// use ziron::{IndexMap, index_map::MutableKeys};
///
/// let mut map = IndexMap::from([(String::with_capacity(1000), 1)]);
/// let (key, _) = map.get_index_mut2(0).unwrap();
/// key.shrink_to_fit();
/// assert_eq!(map[""], 1);
/// ```
pub trait MutableKeys: Sealed {
    /// The type of the keys.
    type Key;
    /// The type of the values.
    type Value;

    /// As [`IndexMap::get_full_mut`].
    fn get_full_mut2<Q>(&mut self, key: &Q) -> Option<(usize, &mut Self::Key, &mut Self::Value)>
    where
        Q: Hash + Equivalent<Self::Key> + ?Sized;

    /// As [`IndexMap::get_index_mut`].
    fn get_index_mut2(&mut self, index: usize) -> Option<(&mut Self::Key, &mut Self::Value)>;

    /// As [`IndexMap::iter_mut`].
    fn iter_mut2(&mut self) -> IterMut2<'_, Self::Key, Self::Value>;

    /// As [`IndexMap::retain`].
    fn retain2<F: FnMut(&mut Self::Key, &mut Self::Value) -> bool>(&mut self, keep: F);
}

impl<K, V, S, A: Allocator> Sealed for IndexMap<K, V, S, A> {}

impl<K, V, S: BuildHasher, A: Allocator> MutableKeys for IndexMap<K, V, S, A> {
    type Key = K;
    type Value = V;

    fn get_full_mut2<Q>(&mut self, key: &Q) -> Option<(usize, &mut K, &mut V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let at = self.get_index_of(key)?;
        self.get_index_mut2(at).map(|(key, value)| (at, key, value))
    }

    fn get_index_mut2(&mut self, index: usize) -> Option<(&mut K, &mut V)> {
        let (keys, values) = self.map.store.slices_mut();
        keys.get_mut(index).zip(values.get_mut(index))
    }

    fn iter_mut2(&mut self) -> IterMut2<'_, K, V> {
        let (keys, values) = self.map.store.slices_mut();
        IterMut2(zip(keys, values))
    }

    fn retain2<F: FnMut(&mut K, &mut V) -> bool>(&mut self, keep: F) {
        self.map.retain_with_keys(keep);
    }
}

/// Lends the key of an entry mutably, on the terms of [`MutableKeys`].
///
/// ```
/// use ziron::{IndexMap, index_map::MutableEntryKey};
///
/// let mut map = IndexMap::new();
/// let mut entry = map.entry(String::with_capacity(1000));
/// entry.key_mut().shrink_to_fit();
/// assert_eq!(*entry.or_insert(1), 1);
/// ```
pub trait MutableEntryKey: Sealed {
    /// The type of the key.
    type Key;

    /// The stored key, or the one that would be stored.
    fn key_mut(&mut self) -> &mut Self::Key;
}

impl<K, V, A: Allocator> Sealed for OccupiedEntry<'_, K, V, A> {}

impl<K, V, A: Allocator> MutableEntryKey for OccupiedEntry<'_, K, V, A> {
    type Key = K;

    fn key_mut(&mut self) -> &mut K {
        self.stored_key_mut()
    }
}

impl<K, V, A: Allocator> Sealed for VacantEntry<'_, K, V, A> {}

impl<K, V, A: Allocator> MutableEntryKey for VacantEntry<'_, K, V, A> {
    type Key = K;

    fn key_mut(&mut self) -> &mut K {
        &mut self.key
    }
}

impl<K, V, A: Allocator> Sealed for Entry<'_, K, V, A> {}

impl<K, V, A: Allocator> MutableEntryKey for Entry<'_, K, V, A> {
    type Key = K;

    fn key_mut(&mut self) -> &mut K {
        match self {
            Self::Occupied(entry) => entry.key_mut(),
            Self::Vacant(place) => place.key_mut(),
        }
    }
}
