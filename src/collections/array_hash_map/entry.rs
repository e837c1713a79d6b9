//! Handles on one key of an [`ArrayHashMap`].

use core::cmp::Ordering;

use super::sorting::by_key;
use super::{ArrayHashMap, Fill, Store};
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

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// A handle on the entry at a position.
    #[inline]
    pub fn get_index_entry(&mut self, index: usize) -> Option<IndexedEntry<'_, K, V, A>> {
        let (store, at) = (&mut self.store, index);
        (at < store.len()).then_some(OccupiedEntry(Found { store, at }))
    }

    /// A handle on the first entry.
    #[inline]
    pub fn first_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.get_index_entry(0)
    }

    /// A handle on the last entry.
    #[inline]
    pub fn last_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.get_index_entry(self.len().checked_sub(1)?)
    }
}

entry_types!(array_hash_map::ArrayHashMap, Found, Place);

/// An entry that was found by its position.
///
/// ```
/// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
/// map.last_entry().unwrap().move_index(0);
/// assert_eq!(map.keys(), ['b', 'a']);
/// ```
pub type IndexedEntry<'m, K, V, A = &'m dyn Allocator> = OccupiedEntry<'m, K, V, A>;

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
        self.0.store.remove_at(self.0.at, Fill::Swap)
    }

    /// Removes the entry and returns its value. The later entries move down.
    #[inline]
    pub fn shift_remove(self) -> V {
        into_value(self.shift_remove_entry())
    }

    /// Removes and returns the entry. The later entries move down.
    #[inline]
    pub fn shift_remove_entry(self) -> (K, V) {
        self.0.store.remove_at(self.0.at, Fill::Shift)
    }

    /// indexmap's older name for [`swap_remove`](Self::swap_remove).
    #[deprecated = "it changes the order: say `swap_remove` or `shift_remove`"]
    pub fn remove(self) -> V {
        self.swap_remove()
    }

    /// indexmap's older name for [`swap_remove_entry`](Self::swap_remove_entry).
    #[deprecated = "it changes the order: say `swap_remove_entry` or `shift_remove_entry`"]
    pub fn remove_entry(self) -> (K, V) {
        self.swap_remove_entry()
    }

    /// Moves the entry, as [`ArrayHashMap::move_index`] does.
    pub fn move_index(self, to: usize) {
        self.0.store.move_run(self.0.at..self.0.at + 1, to);
    }

    /// Exchanges the entry with another, as [`ArrayHashMap::swap_indices`] does.
    pub fn swap_indices(self, other: usize) {
        self.0.store.swap(self.0.at, other);
    }

    pub(crate) fn stored_key_mut(&mut self) -> &mut K {
        &mut self.0.store.slices_mut().0[self.0.at]
    }
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
    /// The position that the entry would get.
    #[inline]
    pub fn index(&self) -> usize {
        self.place.store.len()
    }

    /// Adds the key with `value` at `index`, and shifts the later entries up. Panics if `index` is
    /// greater than the length.
    #[track_caller]
    pub fn shift_insert(self, index: usize, value: V) -> &'m mut V {
        assert!(index <= self.index(), "no such entry");
        let Found { store, at } = self.insert_entry(value).0;
        store.move_run(at..at + 1, index);
        &mut store.slices_mut().1[index]
    }

    /// Adds the key with `value` where it belongs in a map that is sorted by key.
    pub fn insert_sorted(self, value: V) -> (usize, &'m mut V)
    where
        K: Ord,
    {
        self.insert_sorted_by(value, |a, _, b, _| a.cmp(b))
    }

    /// Adds the key with `value` where a binary search with `compare` ends.
    pub fn insert_sorted_by(
        self,
        value: V,
        mut compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
    ) -> (usize, &'m mut V) {
        let columns = self.place.store.columns();
        let (Ok(at) | Err(at)) = columns.binary_search(|k, v| compare(k, v, &self.key, &value));
        (at, self.shift_insert(at, value))
    }

    /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
    pub fn insert_sorted_by_key<T: Ord>(
        self,
        value: V,
        sort_key: impl FnMut(&K, &V) -> T,
    ) -> (usize, &'m mut V) {
        self.insert_sorted_by(value, by_key(sort_key))
    }

    /// Gives the key to the entry at `index`, which keeps its value. Returns the old key and that
    /// entry, and panics if there is none.
    ///
    /// ```
    /// use ziron::array_hash_map::{ArrayHashMap, Entry};
    ///
    /// let mut map = ArrayHashMap::from([('a', 1)]);
    /// let Entry::Vacant(place) = map.entry('z') else { unreachable!() };
    /// assert_eq!(place.replace_index(0).0, 'a');
    /// assert_eq!(map[&'z'], 1);
    /// ```
    #[track_caller]
    pub fn replace_index(self, index: usize) -> (K, OccupiedEntry<'m, K, V, A>) {
        let (Place { store, hash }, at) = (self.place, index);
        (
            store.replace_key(at, hash, self.key),
            OccupiedEntry(Found { store, at }),
        )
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
