//! The calls of an [`IndexSet`] that do not hash.

use core::ops::{Index, RangeBounds};
use core::slice::SliceIndex;

use super::IndexSet;
use crate::alloc::Allocator;

/// Each of these takes O(1) time, unless it says otherwise.
impl<T, S, A: Allocator> IndexSet<T, S, A> {
    /// The items, in order.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        self.map.keys()
    }

    /// The item at a position.
    #[inline]
    pub fn get_index(&self, index: usize) -> Option<&T> {
        self.as_slice().get(index)
    }

    /// The first item.
    #[inline]
    pub fn first(&self) -> Option<&T> {
        self.as_slice().first()
    }

    /// The last item.
    #[inline]
    pub fn last(&self) -> Option<&T> {
        self.as_slice().last()
    }

    /// Consumes the set and moves its items to the global allocator. Time: O(n).
    #[cfg(feature = "alloc")]
    pub fn into_boxed_slice(self) -> rust_alloc::boxed::Box<[T]> {
        self.into_iter().collect()
    }

    /// The items of a range, unless that is reversed or out of bounds.
    pub fn get_range<R: RangeBounds<usize>>(&self, range: R) -> Option<&[T]> {
        self.map.get_range(range).map(|(items, _)| items)
    }

    /// Removes and returns the last item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        Some(self.map.pop()?.0)
    }

    /// Removes and returns the last item, if `accept` accepts it.
    pub fn pop_if(&mut self, accept: impl FnOnce(&T) -> bool) -> Option<T> {
        Some(self.map.pop_if(|item, ()| accept(item))?.0)
    }

    /// Removes the item at a position. The last item takes its place.
    #[inline]
    pub fn swap_remove_index(&mut self, index: usize) -> Option<T> {
        Some(self.map.swap_remove_index(index)?.0)
    }

    /// Removes the item at a position. The later items move down. Time: O(n).
    pub fn shift_remove_index(&mut self, index: usize) -> Option<T> {
        Some(self.map.shift_remove_index(index)?.0)
    }

    /// Drops the items that `keep` rejects. The rest keep their order. Time: O(n).
    #[inline]
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut keep: F) {
        self.map.retain(|item, ()| keep(item));
    }

    /// Drops all but the first `len` items. Time: O(items dropped).
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.map.truncate(len);
    }

    /// Exchanges two items. Panics if either position is out of bounds.
    #[track_caller]
    #[inline]
    pub fn swap_indices(&mut self, a: usize, b: usize) {
        self.map.swap_indices(a, b);
    }

    /// Moves an item and shifts those that it passes. Panics if either position is out of
    /// bounds. Time: O(items passed).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// set.move_index(0, 2);
    /// assert_eq!(set[..], ['b', 'c', 'a']);
    /// ```
    #[track_caller]
    #[inline]
    pub fn move_index(&mut self, from: usize, to: usize) {
        self.map.move_index(from, to);
    }

    /// Reverses the order. Time: O(n).
    #[inline]
    pub fn reverse(&mut self) {
        self.map.reverse();
    }

    /// Moves the items from `at` on to a new set. Panics if `at` is greater than the
    /// length. Time: O(n - at).
    #[track_caller]
    pub fn split_off(&mut self, at: usize) -> Self
    where
        S: Clone,
        A: Clone,
    {
        Self {
            map: self.map.split_off(at),
        }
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
