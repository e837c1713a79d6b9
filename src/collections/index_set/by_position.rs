//! The calls of an [`IndexSet`] that do not hash.

use core::cmp::Ordering;
use core::ops::{Index, RangeBounds};
use core::slice::SliceIndex;

use super::{IndexSet, IntoIter};
use crate::alloc::Allocator;
use crate::collections::shared::{forward, ordered_front};

impl<T, S, A: Allocator> IndexSet<T, S, A> {
    ordered_front!(key: T, hasher: S, allocator: A);

    forward! { to self.map;
        /// The items, in order.
        pub fn as_slice(&self) -> &[T] = keys;
    }

    forward! { to self.as_slice();
        /// The item at a position.
        pub fn get_index(&self, index: usize) -> Option<&T> = get;
        /// The first item.
        pub fn first(&self) -> Option<&T>;
        /// The last item.
        pub fn last(&self) -> Option<&T>;
    }

    /// Consumes the set and moves its items to the global allocator.
    #[cfg(feature = "alloc")]
    pub fn into_boxed_slice(self) -> rust_alloc::boxed::Box<[T]> {
        self.into_iter().collect()
    }

    /// The items of a range, unless that is reversed or out of bounds.
    pub fn get_range<R: RangeBounds<usize>>(&self, range: R) -> Option<&[T]> {
        self.map.get_range(range).map(|(items, _)| items)
    }

    /// Removes and returns the last item, in constant time.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        Some(self.map.pop()?.0)
    }

    /// Removes and returns the last item, if `accept` accepts it.
    pub fn pop_if(&mut self, accept: impl FnOnce(&T) -> bool) -> Option<T> {
        Some(self.map.pop_if(|item, ()| accept(item))?.0)
    }

    /// Removes the item at a position, in constant time. The last item takes its place.
    #[inline]
    pub fn swap_remove_index(&mut self, index: usize) -> Option<T> {
        Some(self.map.swap_remove_index(index)?.0)
    }

    /// Removes the item at a position. The later items move down, in linear time.
    pub fn shift_remove_index(&mut self, index: usize) -> Option<T> {
        Some(self.map.shift_remove_index(index)?.0)
    }
}

/// If a comparison panics, the order is unchanged.
impl<T, S, A: Allocator> IndexSet<T, S, A> {
    forward! { to self.map;
        /// Sorts the items.
        pub fn sort(&mut self) where [T: Ord] = sort_keys;
        /// As [`sort`](Self::sort), but items that compare equal may change their order.
        pub fn sort_unstable(&mut self) where [T: Ord] = sort_unstable_keys;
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

    forward! { to self.as_slice();
        /// In a sorted set, the position of `item`, or else the one at which it belongs.
        pub fn binary_search(&self, item: &T) -> Result<usize, usize> where [T: Ord];
        /// As [`binary_search`](Self::binary_search). `compare` sets an item against the one sought.
        pub fn binary_search_by<'a, F>(&'a self, compare: F) -> Result<usize, usize>
            where [F: FnMut(&'a T) -> Ordering];
        /// As [`binary_search`](Self::binary_search), by what `sort_key` returns.
        pub fn binary_search_by_key<'a, K, F>(&'a self, sought: &K, sort_key: F)
            -> Result<usize, usize> where [K: Ord, F: FnMut(&'a T) -> K];
        /// The number of items that `is_before` accepts, if they all come first.
        pub fn partition_point<P>(&self, is_before: P) -> usize where [P: FnMut(&T) -> bool];
        /// Whether `in_order` accepts each item together with the next.
        pub fn is_sorted_by<'a, F>(&'a self, in_order: F) -> bool
            where [F: FnMut(&'a T, &'a T) -> bool];
        /// Whether what `sort_key` returns is in order.
        pub fn is_sorted_by_key<'a, F, K>(&'a self, sort_key: F) -> bool
            where [F: FnMut(&'a T) -> K, K: PartialOrd];
    }
}

/// The item at a position, or the items of a range. Panics if that is out of bounds.
impl<T, S, A: Allocator, I: SliceIndex<[T]>> Index<I> for IndexSet<T, S, A> {
    type Output = I::Output;

    #[inline]
    fn index(&self, index: I) -> &I::Output {
        &self.as_slice()[index]
    }
}
