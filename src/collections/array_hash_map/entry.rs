//! Handles on one key of an `ArrayHashMap`.
#![allow(unsafe_code)]

use core::cmp::Ordering;
use core::fmt::{self, Debug};

use super::bounds::{check_index, check_insertion};
use super::store::Store;
use crate::alloc::Allocator;
use crate::collections::shared::into_value;
use crate::engine::Hash;
use crate::engine::ordered::Removal;

/// The result of [`ArrayHashMap::entry`](crate::ArrayHashMap::entry): a key, present or not.
///
/// ```
/// let mut counts = ziron::ArrayHashMap::from([('a', 1)]);
/// for letter in ['a', 'b'] {
///     *counts.entry(letter).or_insert(0) += 1;
/// }
/// assert_eq!((counts[&'a'], counts[&'b']), (2, 1));
/// ```
pub enum Entry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    /// The key is in the map.
    Occupied(OccupiedEntry<'m, K, V, A>),
    /// The key is not in the map.
    Vacant(VacantEntry<'m, K, V, A>),
}

impl<'m, K, V, A: Allocator> Entry<'m, K, V, A> {
    /// The stored key, or the one that would be stored.
    #[inline]
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// The value, which is `default` if the key was absent.
    #[inline(always)]
    pub fn or_insert(self, default: V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default),
        }
    }

    /// The value, which `default` makes if the key was absent.
    #[inline(always)]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// The value, which `default` makes from the key if that was absent.
    #[inline(always)]
    pub fn or_insert_with_key(self, default: impl FnOnce(&K) -> V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// The value, which is `V::default()` if the key was absent.
    #[inline(always)]
    pub fn or_default(self) -> &'m mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Calls `f` on the value, if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Sets the value, whether or not there was one.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        match self {
            Self::Occupied(mut entry) => {
                *entry.get_mut() = value;
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }

    /// The position that the entry has, or would get.
    #[inline]
    pub fn index(&self) -> usize {
        match self {
            Self::Occupied(entry) => entry.index(),
            Self::Vacant(entry) => entry.index(),
        }
    }
}

impl<K: Debug, V: Debug, A: Allocator> Debug for Entry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

/// An entry that was found by its position.
///
/// ```
/// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
/// map.last_entry().unwrap().move_index(0);
/// assert_eq!(map.keys(), ['b', 'a']);
/// ```
pub type IndexedEntry<'m, K, V, A = &'m dyn Allocator> = OccupiedEntry<'m, K, V, A>;

/// A key that is in the map.
///
/// ```
/// use ziron::{ArrayHashMap, array_hash_map::Entry};
///
/// let mut map = ArrayHashMap::from([('a', 1)]);
/// let Entry::Occupied(mut entry) = map.entry('a') else { unreachable!() };
/// assert_eq!(entry.insert(2), 1);
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    pub(super) store: &'m mut Store<K, V, A>,
    pub(super) at: usize,
}

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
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

    /// Sets the value and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        core::mem::replace(self.get_mut(), value)
    }

    /// The entry's position.
    #[inline]
    pub fn index(&self) -> usize {
        self.at
    }

    /// Removes the entry and returns its value. The last entry takes its place. Time: O(1).
    #[inline]
    pub fn swap_remove(self) -> V {
        into_value(self.swap_remove_entry())
    }

    /// Removes and returns the entry. The last entry takes its place. Time: O(1).
    #[inline]
    pub fn swap_remove_entry(self) -> (K, V) {
        self.store.remove_at(self.at, Removal::Swap)
    }

    /// Removes the entry and returns its value. The later entries move down. Time: O(n).
    #[inline]
    pub fn shift_remove(self) -> V {
        into_value(self.shift_remove_entry())
    }

    /// Removes and returns the entry. The later entries move down. Time: O(n).
    #[inline]
    pub fn shift_remove_entry(self) -> (K, V) {
        self.store.remove_at(self.at, Removal::Shift)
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

    /// Moves the entry, as [`move_index`](crate::ArrayHashMap::move_index) does.
    #[track_caller]
    pub fn move_index(self, to: usize) {
        check_index(to, self.store.len());
        self.store.move_range(self.at..self.at + 1, to);
    }

    /// Exchanges the entry with another, as [`swap_indices`](crate::ArrayHashMap::swap_indices)
    /// does.
    #[track_caller]
    pub fn swap_indices(self, other: usize) {
        check_index(other, self.store.len());
        self.store.swap(self.at, other);
    }

    pub(crate) fn stored_key_mut(&mut self) -> &mut K {
        &mut self.store.slices_mut().0[self.at]
    }
}

impl<K: Debug, V: Debug, A: Allocator> Debug for OccupiedEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry")
            .field(self.key())
            .field(self.get())
            .finish()
    }
}

/// A key that is not in the map, and a place for it.
///
/// ```
/// use ziron::{ArrayHashMap, array_hash_map::Entry};
///
/// let mut map = ArrayHashMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    /// Below its capacity.
    pub(super) store: &'m mut Store<K, V, A>,
    pub(super) hash: Hash,
    pub(crate) key: K,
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

    /// Adds the key with `value`.
    #[inline]
    pub fn insert(self, value: V) -> &'m mut V {
        self.insert_entry(value).into_mut()
    }

    /// Adds the key with `value`, and returns a handle on the new entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        let (at, store) = (self.store.len(), self.store);
        // SAFETY: the store had room when this was made, and has been borrowed since.
        unsafe { store.push_within_capacity(self.hash, self.key, value) };
        OccupiedEntry { store, at }
    }

    /// The position that the entry would get.
    #[inline]
    pub fn index(&self) -> usize {
        self.store.len()
    }

    /// Adds the key with `value` at `index`, and shifts the later entries up. Panics if `index` is
    /// greater than the length. Time: O(n).
    #[track_caller]
    pub fn shift_insert(self, index: usize, value: V) -> &'m mut V {
        check_insertion(index, self.store.len());
        let OccupiedEntry { store, at } = self.insert_entry(value);
        store.move_range(at..at + 1, index);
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
        let columns = self.store.columns();
        let (Ok(at) | Err(at)) = columns.binary_search(|k, v| compare(k, v, &self.key, &value));
        (at, self.shift_insert(at, value))
    }

    /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
    pub fn insert_sorted_by_key<T: Ord>(
        self,
        value: V,
        mut sort_key: impl FnMut(&K, &V) -> T,
    ) -> (usize, &'m mut V) {
        self.insert_sorted_by(value, |a, a_value, b, b_value| {
            sort_key(a, a_value).cmp(&sort_key(b, b_value))
        })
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
        let (store, at) = (self.store, index);
        check_index(at, store.len());
        let old = store.replace_key(at, self.hash, self.key);
        (old, OccupiedEntry { store, at })
    }
}

impl<K: Debug, V, A: Allocator> Debug for VacantEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
