//! The calls of an [`IndexMap`] that hash.

use core::cmp::Ordering;
use core::hash::{BuildHasher, Hash};
use core::ops::{Index, IndexMut, RangeBounds};

use super::{IndexMap, Splice};
use crate::alloc::Allocator;
use crate::array_hash_map::Fill;
use crate::collections::shared::{forward, ordered_lookups};
use crate::{ArrayHashMap, Equivalent, HasherContext};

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
        self.store
            .find(self.context.mixed_hash(key), |other| key.equivalent(other))
    }

    #[inline]
    pub(crate) fn remove_equivalent<Q>(&mut self, key: &Q, fill: Fill) -> Option<(usize, K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        if self.is_empty() {
            return None;
        }
        let hash = self.context.mixed_hash(key);
        self.store.remove(hash, |other| key.equivalent(other), fill)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> IndexMap<K, V, S, A> {
    forward! { to self.map;
        /// Sets the value of `key` and returns the old one. A new key goes at the end; one that is
        /// already present is kept, in its place.
        pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        /// As [`insert`](Self::insert), and also returns the entry's position.
        pub fn insert_full(&mut self, key: K, value: V) -> (usize, Option<V>);
        /// As [`insert`](Self::insert), and puts the entry at `index`, whether or not it is new.
        /// Panics if `index` would be out of bounds afterwards.
        #[track_caller]
        pub fn shift_insert(&mut self, index: usize, key: K, value: V) -> Option<V>;
        /// As [`insert_full`](Self::insert_full), and puts the entry just before the one that is now
        /// at `index`, or at the end if `index` is the length. Panics if it is greater.
        #[track_caller]
        pub fn insert_before(&mut self, index: usize, key: K, value: V) -> (usize, Option<V>);
        /// As [`insert_full`](Self::insert_full), and keeps a map that is sorted by key sorted.
        pub fn insert_sorted(&mut self, key: K, value: V) -> (usize, Option<V>) where [K: Ord];
        /// As [`insert_before`](Self::insert_before), where a binary search with `compare` ends.
        pub fn insert_sorted_by<F>(&mut self, key: K, value: V, compare: F) -> (usize, Option<V>)
            where [F: FnMut(&K, &V, &K, &V) -> Ordering];
        /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
        pub fn insert_sorted_by_key<T, F>(&mut self, key: K, value: V, sort_key: F)
            -> (usize, Option<V>) where [T: Ord, F: FnMut(&K, &V) -> T];
        /// Gives the entry at `index` a new key, and returns the old one. If another entry has that
        /// key, the error holds its position and the refused key. Panics if there is no such entry.
        #[track_caller]
        pub fn replace_index(&mut self, index: usize, key: K) -> Result<K, (usize, K)>;
        /// Moves a range of entries out, and puts `replace_with` there when the result is dropped. A
        /// new key that is present outside the range stays where it is, and takes the new value.
        /// Panics if the range is reversed or out of bounds.
        #[track_caller]
        pub fn splice<R, I>(&mut self, range: R, replace_with: I)
            -> Splice<'_, I::IntoIter, K, V, S, A>
            where [R: RangeBounds<usize>, I: IntoIterator<Item = (K, V)>];
    }

    /// Inserts the entries of `other` in their order, and leaves it empty with its memory.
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
    /// The position of `key`.
    #[inline]
    pub fn get_index_of<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<usize> {
        self.map.find_equivalent(key)
    }

    /// Whether the map has `key`.
    #[inline]
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.get_index_of(key).is_some()
    }

    /// The value of `key`.
    #[inline]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&V> {
        self.get_index_of(key).map(|at| &self[at])
    }

    /// The value of `key`, to change.
    #[inline]
    pub fn get_mut<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<&mut V> {
        self.get_index_of(key).map(|at| &mut self[at])
    }

    /// The stored key and its value.
    #[inline]
    pub fn get_key_value<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<(&K, &V)> {
        self.get_index(self.get_index_of(key)?)
    }

    ordered_lookups! {
        IndexMap: self.map, find_equivalent, remove_equivalent,
        where Q: Hash + Equivalent<K> + ?Sized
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
