//! Sorting an [`IndexSet`], and searching one that is sorted.

use core::cmp::Ordering;

use super::{IndexSet, IntoIter};
use crate::alloc::Allocator;

/// A sort takes O(n log n) time, and a stable one O(n) if only a few items are out of place. A
/// binary search takes O(log n), and the rest O(n).
///
/// If a comparison panics, the order is unchanged.
impl<T, S, A: Allocator> IndexSet<T, S, A> {
    /// Sorts the items.
    #[inline]
    pub fn sort(&mut self)
    where
        T: Ord,
    {
        self.map.sort_keys();
    }

    /// As [`sort`](Self::sort), but items that compare equal may change their order.
    #[inline]
    pub fn sort_unstable(&mut self)
    where
        T: Ord,
    {
        self.map.sort_unstable_keys();
    }

    /// Sorts the items with `compare`. Ties keep their order.
    pub fn sort_by<F: FnMut(&T, &T) -> Ordering>(&mut self, mut compare: F) {
        self.map.sort_by(|a, (), b, ()| compare(a, b));
    }

    /// Sorts the items by what `sort_key` returns. Ties keep their order.
    pub fn sort_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, mut sort_key: F) {
        self.map.sort_by_key(|item, ()| sort_key(item));
    }

    /// As [`sort_by_key`](Self::sort_by_key), but calls `sort_key` at most once for each item.
    pub fn sort_by_cached_key<K: Ord, F: FnMut(&T) -> K>(&mut self, mut sort_key: F) {
        self.map.sort_by_cached_key(|item, ()| sort_key(item));
    }

    /// As [`sort_by`](Self::sort_by), but ties may change their order.
    pub fn sort_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, mut compare: F) {
        self.map.sort_unstable_by(|a, (), b, ()| compare(a, b));
    }

    /// As [`sort_by_key`](Self::sort_by_key), but ties may change their order.
    pub fn sort_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, mut sort_key: F) {
        self.map.sort_unstable_by_key(|item, ()| sort_key(item));
    }

    /// Consumes the set and yields its items as [`sort_by`](Self::sort_by) would order them.
    pub fn sorted_by<F: FnMut(&T, &T) -> Ordering>(mut self, compare: F) -> IntoIter<T, A> {
        self.sort_by(compare);
        self.into_iter()
    }

    /// As [`sorted_by`](Self::sorted_by), but ties may change their order.
    pub fn sorted_unstable_by<F: FnMut(&T, &T) -> Ordering>(
        mut self,
        compare: F,
    ) -> IntoIter<T, A> {
        self.sort_unstable_by(compare);
        self.into_iter()
    }

    /// Puts at `index` the item that a sort would, with none greater before it and none less after
    /// it. Returns those three parts. Panics if there is no item at `index`.
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from([30, 10, 20]);
    /// assert_eq!(set.select_nth_unstable(1), (&[10][..], &20, &[30][..]));
    /// ```
    #[track_caller]
    pub fn select_nth_unstable(&mut self, index: usize) -> (&[T], &T, &[T])
    where
        T: Ord,
    {
        self.select_nth_unstable_by(index, T::cmp)
    }

    /// As [`select_nth_unstable`](Self::select_nth_unstable), with `compare`.
    #[track_caller]
    pub fn select_nth_unstable_by<F: FnMut(&T, &T) -> Ordering>(
        &mut self,
        index: usize,
        mut compare: F,
    ) -> (&[T], &T, &[T]) {
        let (before, at, after) = self
            .map
            .select_nth_unstable_by(index, |a, (), b, ()| compare(a, b));
        (before.0, at.0, after.0)
    }

    /// As [`select_nth_unstable`](Self::select_nth_unstable), by what `sort_key` returns.
    #[track_caller]
    pub fn select_nth_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(
        &mut self,
        index: usize,
        mut sort_key: F,
    ) -> (&[T], &T, &[T]) {
        self.select_nth_unstable_by(index, |a, b| sort_key(a).cmp(&sort_key(b)))
    }

    /// In a sorted set, the position of `item`, or else the one at which it belongs.
    ///
    /// ```
    /// let set = ziron::IndexSet::from([10, 30]);
    /// assert_eq!((set.binary_search(&30), set.binary_search(&20)), (Ok(1), Err(1)));
    /// ```
    #[inline]
    pub fn binary_search(&self, item: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        self.as_slice().binary_search(item)
    }

    /// As [`binary_search`](Self::binary_search). `compare` sets an item against the one sought.
    #[inline]
    pub fn binary_search_by<'a, F>(&'a self, compare: F) -> Result<usize, usize>
    where
        F: FnMut(&'a T) -> Ordering,
    {
        self.as_slice().binary_search_by(compare)
    }

    /// As [`binary_search`](Self::binary_search), by what `sort_key` returns.
    #[inline]
    pub fn binary_search_by_key<'a, K, F>(&'a self, sought: &K, sort_key: F) -> Result<usize, usize>
    where
        K: Ord,
        F: FnMut(&'a T) -> K,
    {
        self.as_slice().binary_search_by_key(sought, sort_key)
    }

    /// The number of items that `is_before` accepts, if they all come first.
    #[inline]
    pub fn partition_point<P>(&self, is_before: P) -> usize
    where
        P: FnMut(&T) -> bool,
    {
        self.as_slice().partition_point(is_before)
    }

    /// Whether the items are in order.
    #[inline]
    pub fn is_sorted(&self) -> bool
    where
        T: PartialOrd,
    {
        self.map.is_sorted()
    }

    /// Whether `in_order` accepts each item together with the next.
    #[inline]
    pub fn is_sorted_by<'a, F>(&'a self, in_order: F) -> bool
    where
        F: FnMut(&'a T, &'a T) -> bool,
    {
        self.as_slice().is_sorted_by(in_order)
    }

    /// Whether what `sort_key` returns is in order.
    #[inline]
    pub fn is_sorted_by_key<'a, F, K>(&'a self, sort_key: F) -> bool
    where
        F: FnMut(&'a T) -> K,
        K: PartialOrd,
    {
        self.as_slice().is_sorted_by_key(sort_key)
    }
}
