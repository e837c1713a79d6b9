//! Sorting an [`IndexMap`], and searching one that is sorted.

use core::cmp::Ordering;

use super::{IndexMap, IntoIter};
use crate::alloc::Allocator;
use crate::array_hash_map::Parted;

/// A sort takes O(n log n) time, and a stable one O(n) if only a few entries are out of place. A
/// binary search takes O(log n), and the rest O(n).
///
/// A comparison receives the key and value of one entry, then of another. If it panics, the order
/// is unchanged.
impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    /// Sorts the entries by key.
    #[inline]
    pub fn sort_keys(&mut self)
    where
        K: Ord,
    {
        self.map.sort_keys();
    }

    /// Sorts the entries. Ties keep their order.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// ages.sort_by(|_, a, _, b| a.cmp(b));
    /// assert!(ages.keys().eq(&["fig", "oak", "yew"]));
    /// ```
    #[inline]
    pub fn sort_by<F>(&mut self, compare: F)
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.sort_by(compare);
    }

    /// Sorts the entries by what `sort_key` returns. Ties keep their order.
    #[inline]
    pub fn sort_by_key<T, F>(&mut self, sort_key: F)
    where
        T: Ord,
        F: FnMut(&K, &V) -> T,
    {
        self.map.sort_by_key(sort_key);
    }

    /// As [`sort_by_key`](Self::sort_by_key), but calls `sort_key` at most once for each entry.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// ages.sort_by_cached_key(|_, age| age.to_string());
    /// assert!(ages.values().eq(&[300, 40, 900]));
    /// ```
    #[inline]
    pub fn sort_by_cached_key<T, F>(&mut self, sort_key: F)
    where
        T: Ord,
        F: FnMut(&K, &V) -> T,
    {
        self.map.sort_by_cached_key(sort_key);
    }

    /// As [`sort_keys`](Self::sort_keys), but keys that compare equal may change their order.
    #[inline]
    pub fn sort_unstable_keys(&mut self)
    where
        K: Ord,
    {
        self.map.sort_unstable_keys();
    }

    /// As [`sort_by`](Self::sort_by), but ties may change their order.
    #[inline]
    pub fn sort_unstable_by<F>(&mut self, compare: F)
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.sort_unstable_by(compare);
    }

    /// As [`sort_by_key`](Self::sort_by_key), but ties may change their order.
    #[inline]
    pub fn sort_unstable_by_key<T, F>(&mut self, sort_key: F)
    where
        T: Ord,
        F: FnMut(&K, &V) -> T,
    {
        self.map.sort_unstable_by_key(sort_key);
    }

    /// Consumes the map and yields its entries as [`sort_by`](Self::sort_by) would order them.
    #[inline]
    pub fn sorted_by<F>(self, compare: F) -> IntoIter<K, V, A>
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.sorted_by(compare)
    }

    /// As [`sorted_by`](Self::sorted_by), but ties may change their order.
    #[inline]
    pub fn sorted_unstable_by<F>(self, compare: F) -> IntoIter<K, V, A>
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.sorted_unstable_by(compare)
    }

    /// Puts at `index` the entry that a sort would, with none greater before it and none less
    /// after it. Returns those three parts. Panics if there is no entry at `index`.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// let (_, median, _) = ages.select_nth_unstable_by(1, |_, a, _, b| a.cmp(b));
    /// assert_eq!(median, (&"oak", &mut 300));
    /// ```
    #[track_caller]
    #[inline]
    pub fn select_nth_unstable_by<F>(&mut self, index: usize, compare: F) -> Parted<'_, K, V>
    where
        F: FnMut(&K, &V, &K, &V) -> Ordering,
    {
        self.map.select_nth_unstable_by(index, compare)
    }

    /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), in the order of the keys.
    #[track_caller]
    #[inline]
    pub fn select_nth_unstable_keys(&mut self, index: usize) -> Parted<'_, K, V>
    where
        K: Ord,
    {
        self.map.select_nth_unstable_keys(index)
    }

    /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), by what `sort_key` returns.
    #[track_caller]
    #[inline]
    pub fn select_nth_unstable_by_key<T, F>(
        &mut self,
        index: usize,
        sort_key: F,
    ) -> Parted<'_, K, V>
    where
        T: Ord,
        F: FnMut(&K, &V) -> T,
    {
        self.map.select_nth_unstable_by_key(index, sort_key)
    }

    /// In a map sorted by key, the position of `key`, or else the one at which it belongs.
    #[inline]
    pub fn binary_search_keys(&self, key: &K) -> Result<usize, usize>
    where
        K: Ord,
    {
        self.map.binary_search_keys(key)
    }

    /// In a sorted map, the position of an entry that `compare` calls equal to the one sought,
    /// or else the position at which that belongs.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// ages.sort_by_key(|_, age| *age);
    /// assert_eq!(ages.binary_search_by(|_, age| age.cmp(&500)), Err(2));
    /// ```
    #[inline]
    pub fn binary_search_by<'m, F>(&'m self, compare: F) -> Result<usize, usize>
    where
        F: FnMut(&'m K, &'m V) -> Ordering,
    {
        self.map.binary_search_by(compare)
    }

    /// As [`binary_search_by`](Self::binary_search_by), by what `sort_key` returns.
    #[inline]
    pub fn binary_search_by_key<'m, T, F>(&'m self, sought: &T, sort_key: F) -> Result<usize, usize>
    where
        T: Ord,
        F: FnMut(&'m K, &'m V) -> T,
    {
        self.map.binary_search_by_key(sought, sort_key)
    }

    /// The number of entries that `is_before` accepts, if they all come first.
    ///
    /// ```
    /// let mut ages = ziron::IndexMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// ages.sort_keys();
    /// assert_eq!(ages.partition_point(|name, _| *name < "pine"), 2);
    /// ```
    #[inline]
    pub fn partition_point<P>(&self, is_before: P) -> usize
    where
        P: FnMut(&K, &V) -> bool,
    {
        self.map.partition_point(is_before)
    }

    /// Whether the keys are in order.
    #[inline]
    pub fn is_sorted(&self) -> bool
    where
        K: PartialOrd,
    {
        self.map.is_sorted()
    }

    /// Whether `in_order` accepts each entry together with the next.
    #[inline]
    pub fn is_sorted_by<'m, F>(&'m self, in_order: F) -> bool
    where
        F: FnMut(&'m K, &'m V, &'m K, &'m V) -> bool,
    {
        self.map.is_sorted_by(in_order)
    }

    /// Whether what `sort_key` returns is in order.
    #[inline]
    pub fn is_sorted_by_key<'m, F, T>(&'m self, sort_key: F) -> bool
    where
        F: FnMut(&'m K, &'m V) -> T,
        T: PartialOrd,
    {
        self.map.is_sorted_by_key(sort_key)
    }
}
