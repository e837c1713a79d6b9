//! Inserting into an [`ArrayHashMap`] at a chosen position.

use core::cmp::Ordering;

use super::bounds::{check_index, check_insertion};
use super::sorting::by_key;
use super::{ArrayHashMap, Entry};
use crate::HashContext;
use crate::alloc::Allocator;

/// Each of these takes O(n) time, for the entries that shift.
impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// As [`insert`](Self::insert), and puts the entry at `index`, whether or not it is new.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.shift_insert(2, 'a', 9), Some(1));
    /// assert_eq!(map.keys(), ['b', 'c', 'a']);
    /// ```
    ///
    /// # Panics
    ///
    /// If `index` would be out of bounds afterwards.
    #[track_caller]
    pub fn shift_insert(&mut self, index: usize, key: K, value: V) -> Option<V> {
        let len = self.len();
        match self.entry(key) {
            Entry::Occupied(mut entry) => {
                check_index(index, len);
                let old = entry.insert(value);
                entry.move_index(index);
                Some(old)
            }
            Entry::Vacant(place) => {
                place.shift_insert(index, value);
                None
            }
        }
    }

    /// As [`insert_full`](Self::insert_full), and puts the entry just before the one that is now at
    /// `index`, or at the end if `index` is the length. Panics if it is greater.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.insert_before(2, 'a', 9), (1, Some(1)));
    /// assert_eq!(map.keys(), ['b', 'a', 'c']);
    /// ```
    #[track_caller]
    pub fn insert_before(&mut self, index: usize, key: K, value: V) -> (usize, Option<V>) {
        check_insertion(index, self.len());
        let (from, old) = self.insert_full(key, value);
        let to = index - usize::from(from < index);
        self.move_index(from, to);
        (to, old)
    }

    /// As [`insert_full`](Self::insert_full), and keeps a map that is sorted by key sorted.
    pub fn insert_sorted(&mut self, key: K, value: V) -> (usize, Option<V>)
    where
        K: Ord,
    {
        match self.binary_search_keys(&key) {
            Ok(at) => {
                drop(key);
                (at, Some(core::mem::replace(&mut self[at], value)))
            }
            Err(at) => self.insert_before(at, key, value),
        }
    }

    /// As [`insert_before`](Self::insert_before), where a binary search with `compare` ends.
    pub fn insert_sorted_by(
        &mut self,
        key: K,
        value: V,
        mut compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
    ) -> (usize, Option<V>) {
        let (Ok(at) | Err(at)) = self.binary_search_by(|k, v| compare(k, v, &key, &value));
        self.insert_before(at, key, value)
    }

    /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
    pub fn insert_sorted_by_key<T: Ord>(
        &mut self,
        key: K,
        value: V,
        sort_key: impl FnMut(&K, &V) -> T,
    ) -> (usize, Option<V>) {
        self.insert_sorted_by(key, value, by_key(sort_key))
    }
}
