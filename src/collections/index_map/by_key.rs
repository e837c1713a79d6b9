//! The calls of an [`IndexMap`] that hash.

use core::cmp::Ordering;
use core::hash::{BuildHasher, Hash};
use core::ops::{Index, IndexMut, RangeBounds};

use super::{Entry, IndexMap, Splice};
use crate::alloc::Allocator;
use crate::collections::hasher::hash_key;
use crate::collections::shared::into_value;
use crate::engine::ordered::Removal;
use crate::{ArrayHashMap, Equivalent, HasherContext, array_hash_map};

/// Searches by [`Equivalent`], which needs no `Borrow` and so is beyond a context.
impl<K, V, S: BuildHasher, A: Allocator> ArrayHashMap<'_, K, V, HasherContext<S>, A> {
    #[inline]
    pub(crate) fn find_equivalent<Q>(&self, key: &Q) -> Option<usize>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        if self.is_empty() {
            return None;
        }
        self.store.find(hash_key(&self.context.0, key), |other| {
            key.equivalent(other)
        })
    }

    #[inline]
    pub(crate) fn remove_equivalent<Q>(
        &mut self,
        key: &Q,
        removal: Removal,
    ) -> Option<(usize, K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        if self.is_empty() {
            return None;
        }
        let hash = hash_key(&self.context.0, key);
        self.store
            .remove(hash, |other| key.equivalent(other), removal)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> IndexMap<K, V, S, A> {
    /// Sets the value of `key` and returns the old one. A new key goes at the end; one that is
    /// already present is kept, in its place. Time: O(1), amortised.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('b', 1), ('a', 2)]);
    /// assert_eq!(map.insert('b', 3), Some(1));
    /// assert_eq!(map.first(), Some((&'b', &3)));
    /// ```
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        self.map.insert(key, value)
    }

    /// As [`insert`](Self::insert), and also returns the entry's position.
    #[inline]
    pub fn insert_full(&mut self, key: K, value: V) -> (usize, Option<V>) {
        self.map.insert_full(key, value)
    }

    /// The entry of `key`, or a place for it at the end. It allocates only in the second case.
    ///
    /// ```
    /// let mut numbers = ziron::IndexMap::from([("x", 'a')]);
    /// assert_eq!(numbers.entry("y").index(), 1);
    /// assert_eq!(*numbers.entry("x").or_insert('b'), 'a');
    /// ```
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        match self.map.entry(key) {
            array_hash_map::Entry::Occupied(entry) => Entry::Occupied(entry),
            array_hash_map::Entry::Vacant(place) => Entry::Vacant(place),
        }
    }

    /// As [`insert`](Self::insert), and puts the entry at `index`, whether or not it is new.
    /// Panics if `index` would be out of bounds afterwards. Time: O(n).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.shift_insert(2, 'a', 9), Some(1));
    /// assert!(map.keys().eq(&['b', 'c', 'a']));
    /// ```
    #[track_caller]
    #[inline]
    pub fn shift_insert(&mut self, index: usize, key: K, value: V) -> Option<V> {
        self.map.shift_insert(index, key, value)
    }

    /// As [`insert_full`](Self::insert_full), and puts the entry just before the one that is now
    /// at `index`, or at the end if `index` is the length. Panics if it is greater. Time: O(n).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.insert_before(2, 'a', 9), (1, Some(1)));
    /// assert!(map.keys().eq(&['b', 'a', 'c']));
    /// ```
    #[track_caller]
    #[inline]
    pub fn insert_before(&mut self, index: usize, key: K, value: V) -> (usize, Option<V>) {
        self.map.insert_before(index, key, value)
    }

    /// As [`insert_full`](Self::insert_full), and keeps a map that is sorted by key sorted.
    /// Time: O(n).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([(10, 'a'), (30, 'c')]);
    /// assert_eq!(map.insert_sorted(20, 'b'), (1, None));
    /// ```
    #[inline]
    pub fn insert_sorted(&mut self, key: K, value: V) -> (usize, Option<V>)
    where
        K: Ord,
    {
        self.map.insert_sorted(key, value)
    }

    /// As [`insert_before`](Self::insert_before), where a binary search with `compare` ends.
    #[inline]
    pub fn insert_sorted_by<F>(&mut self, key: K, value: V, compare: F) -> (usize, Option<V>)
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.insert_sorted_by(key, value, compare)
    }

    /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("fig", 40), ("yew", 900)]);
    /// assert_eq!(ages.insert_sorted_by_key("oak", 300, |_, age| *age), (1, None));
    /// ```
    #[inline]
    pub fn insert_sorted_by_key<T, F>(
        &mut self,
        key: K,
        value: V,
        sort_key: F,
    ) -> (usize, Option<V>)
    where
        T: Ord,
        F: FnMut(&K, &V) -> T,
    {
        self.map.insert_sorted_by_key(key, value, sort_key)
    }

    /// Gives the entry at `index` a new key, and returns the old one. If another entry has that
    /// key, the error holds its position and the refused key. Panics if there is no such entry.
    /// Time: O(1).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.replace_index(0, 'z'), Ok('a'));
    /// assert_eq!(map.replace_index(0, 'b'), Err((1, 'b')));
    /// ```
    #[track_caller]
    #[inline]
    pub fn replace_index(&mut self, index: usize, key: K) -> Result<K, (usize, K)> {
        self.map.replace_index(index, key)
    }

    /// Moves a range of entries out, and puts `replace_with` there when the result is dropped. A
    /// new key that is present outside the range stays where it is, and takes the new value.
    /// Panics if the range is reversed or out of bounds. Time: O(n).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.splice(1..2, [('x', 7), ('a', 8)]).eq([('b', 2)]));
    /// assert!(map.into_iter().eq([('a', 8), ('x', 7), ('c', 3)]));
    /// ```
    #[track_caller]
    #[inline]
    pub fn splice<R, I>(&mut self, range: R, replace_with: I) -> Splice<'_, I::IntoIter, K, V, S, A>
    where
        R: RangeBounds<usize>,
        I: IntoIterator<Item = (K, V)>,
    {
        self.map.splice(range, replace_with)
    }

    /// Inserts the entries of `other` in their order, and leaves it empty with its memory.
    /// Time: O(entries of `other`).
    pub fn append<S2>(&mut self, other: &mut IndexMap<K, V, S2, A>) {
        self.map.append(&mut other.map);
    }
}

/// A key may be given in any form that is [`Equivalent`] to the stored one and hashes alike.
///
/// ```
/// use ziron::{Equivalent, IndexMap};
///
/// #[derive(Hash)]
/// struct Query<'a>(&'a str, u16);
///
/// impl Equivalent<(String, u16)> for Query<'_> {
///     fn equivalent(&self, (host, port): &(String, u16)) -> bool {
///         self.0 == host && self.1 == *port
///     }
/// }
///
/// let open = IndexMap::from([((String::from("db"), 5432), true)]);
/// assert!(open[&Query("db", 5432)]);
/// ```
impl<K, V, S: BuildHasher, A: Allocator> IndexMap<K, V, S, A> {
    /// The position of `key`. Time: O(1).
    #[inline]
    pub fn get_index_of<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<usize> {
        self.map.find_equivalent(key)
    }

    /// Whether the map has `key`. Time: O(1).
    #[inline]
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.get_index_of(key).is_some()
    }

    /// The value of `key`. Time: O(1).
    #[inline]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&V> {
        self.get_index_of(key).map(|at| &self[at])
    }

    /// The value of `key`, to change. Time: O(1).
    #[inline]
    pub fn get_mut<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<&mut V> {
        self.get_index_of(key).map(|at| &mut self[at])
    }

    /// The stored key and its value. Time: O(1).
    #[inline]
    pub fn get_key_value<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<(&K, &V)> {
        self.get_index(self.get_index_of(key)?)
    }

    /// The stored key that equals `key`, and its value to change. Time: O(1).
    #[inline]
    pub fn get_key_value_mut<Q>(&mut self, key: &Q) -> Option<(&K, &mut V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let at = self.map.find_equivalent(key)?;
        self.map.get_index_mut(at)
    }

    /// The position of `key`, the stored key and its value. Time: O(1).
    #[inline]
    pub fn get_full<Q>(&self, key: &Q) -> Option<(usize, &K, &V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let at = self.map.find_equivalent(key)?;
        self.map.get_index(at).map(|(key, value)| (at, key, value))
    }

    /// As [`get_full`](Self::get_full), with a value to change.
    #[inline]
    pub fn get_full_mut<Q>(&mut self, key: &Q) -> Option<(usize, &K, &mut V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let at = self.map.find_equivalent(key)?;
        self.map
            .get_index_mut(at)
            .map(|(key, value)| (at, key, value))
    }

    /// The values of several keys, to change at once. Panics if two of them find the same entry.
    /// Time: O(N²), for that check.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2)]);
    /// assert_eq!(map.get_disjoint_mut([&'b', &'z']), [Some(&mut 2), None]);
    /// ```
    #[track_caller]
    pub fn get_disjoint_mut<Q, const N: usize>(&mut self, keys: [&Q; N]) -> [Option<&mut V>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let found = keys.map(|key| self.map.find_equivalent(key));
        self.map.values_at(found)
    }

    /// Removes `key` and returns its value. The last entry takes its place. Time: O(1).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.swap_remove(&'a'), Some(1));
    /// assert_eq!(map.as_slices().0, ['c', 'b']);
    /// ```
    #[inline]
    pub fn swap_remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.swap_remove_entry(key).map(into_value)
    }

    /// As [`swap_remove`](Self::swap_remove), and also returns the stored key.
    #[inline]
    pub fn swap_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.swap_remove_full(key)
            .map(|(_, key, value)| (key, value))
    }

    /// As [`swap_remove_entry`](Self::swap_remove_entry), and also returns the position it had.
    #[inline]
    pub fn swap_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.map.remove_equivalent(key, Removal::Swap)
    }

    /// Removes `key` and returns its value. The later entries move down. Time: O(n); to
    /// remove many, use [`retain`](Self::retain) or [`drain`](Self::drain).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.shift_remove(&'a'), Some(1));
    /// assert_eq!(map.as_slices().0, ['b', 'c']);
    /// ```
    #[inline]
    pub fn shift_remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.shift_remove_entry(key).map(into_value)
    }

    /// As [`shift_remove`](Self::shift_remove), and also returns the stored key.
    #[inline]
    pub fn shift_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.shift_remove_full(key)
            .map(|(_, key, value)| (key, value))
    }

    /// As [`shift_remove_entry`](Self::shift_remove_entry), and also returns the position it had.
    #[inline]
    pub fn shift_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.map.remove_equivalent(key, Removal::Shift)
    }

    /// indexmap's older name for [`swap_remove`](Self::swap_remove).
    #[deprecated = "it changes the order: say `swap_remove` or `shift_remove`"]
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<V> {
        self.swap_remove(key)
    }

    /// indexmap's older name for [`swap_remove_entry`](Self::swap_remove_entry).
    #[deprecated = "it changes the order: say `swap_remove_entry` or `shift_remove_entry`"]
    pub fn remove_entry<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<(K, V)> {
        self.swap_remove_entry(key)
    }
}

/// The value of a key. Panics if that is absent.
impl<K, V, Q: Hash + Equivalent<K> + ?Sized, S: BuildHasher, A: Allocator> Index<&Q>
    for IndexMap<K, V, S, A>
{
    type Output = V;

    #[inline]
    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is not in the map")
    }
}

impl<K, V, Q: Hash + Equivalent<K> + ?Sized, S: BuildHasher, A: Allocator> IndexMut<&Q>
    for IndexMap<K, V, S, A>
{
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, key: &Q) -> &mut V {
        self.get_mut(key).expect("the key is not in the map")
    }
}

/// Maps are equal if they have the same keys with equal values, in any order.
impl<K: Hash + Eq, V: PartialEq<V2>, V2, S: BuildHasher, S2: BuildHasher, A: Allocator>
    PartialEq<IndexMap<K, V2, S2, A>> for IndexMap<K, V, S, A>
{
    fn eq(&self, other: &IndexMap<K, V2, S2, A>) -> bool {
        let is_shared = |(key, value): (&K, &V)| other.get(key).is_some_and(|other| value == other);
        self.len() == other.len() && self.iter().all(is_shared)
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher, A: Allocator> Eq for IndexMap<K, V, S, A> {}
