//! The iterators of an [`ArrayHashMap`], which all follow its order.

use core::fmt::{self, Debug};
use core::iter::{Zip, zip};
use core::ops::{Bound, RangeBounds};
use core::slice;

use super::ArrayHashMap;
use super::loose::{Consumed, Loose};
use crate::alloc::Allocator;
use crate::collections::shared::iterator;

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// The entries, in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter::over((self.keys(), self.values()))
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        let (keys, values) = self.as_slices_mut();
        IterMut(zip(keys, values))
    }

    /// Moves a range of entries out and keeps the order of the rest, in linear time.
    ///
    /// # Panics
    ///
    /// If the range is reversed or out of bounds.
    #[track_caller]
    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> Drain<'_, K, V> {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => end.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => self.len(),
        };
        let len = self.len();
        assert!(
            start <= end && end <= len,
            "the range {start}..{end} is not within {len} entries"
        );
        Drain(self.store.drain(start..end))
    }
}

impl<K, V, C, A: Allocator> IntoIterator for ArrayHashMap<'_, K, V, C, A> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, A>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        IntoIter(self.store.into_entries())
    }
}

iterator! {
    /// The result of [`ArrayHashMap::iter`].
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// assert!(map.iter().rev().eq([(&'b', &2), (&'a', &1)]));
    /// ```
    pub struct Iter<'m, K, V>(Zip<slice::Iter<'m, K>, slice::Iter<'m, V>>);
    type Item = (&'m K, &'m V);
    impl DoubleEndedIterator, ExactSizeIterator, Clone;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.clone();
}

impl<'m, K, V> Iter<'m, K, V> {
    #[inline]
    fn over((keys, values): (&'m [K], &'m [V])) -> Self {
        Self(zip(keys, values))
    }
}

impl<K, V> Default for Iter<'_, K, V> {
    fn default() -> Self {
        Self::over((&[], &[]))
    }
}

iterator! {
    /// The result of [`ArrayHashMap::iter_mut`].
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([(10, 1), (20, 2)]);
    /// map.iter_mut().for_each(|(key, value)| *value += key);
    /// assert_eq!(map.values(), [11, 22]);
    /// ```
    pub struct IterMut<'m, K, V>(Zip<slice::Iter<'m, K>, slice::IterMut<'m, V>>);
    type Item = (&'m K, &'m mut V);
    impl DoubleEndedIterator, ExactSizeIterator;
}

impl<K, V> Default for IterMut<'_, K, V> {
    fn default() -> Self {
        Self(zip(&[], &mut []))
    }
}

impl<K, V> Debug for IterMut<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IterMut")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

iterator! {
    /// The entries of an [`ArrayHashMap`] that has been consumed.
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('b', 1), ('a', 2)]);
    /// assert!(map.into_iter().eq([('b', 1), ('a', 2)]));
    /// ```
    pub struct IntoIter<K, V, A: Allocator>(Consumed<K, V, A>);
    type Item = (K, V);
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |iter| Iter::over(iter.0.slices());
}

iterator! {
    /// The result of [`ArrayHashMap::drain`]. The map has already closed the gap, so forgetting this
    /// only leaks the entries that it has not yielded.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.drain(..2).eq([('a', 1), ('b', 2)]));
    /// assert_eq!(map.keys(), ['c']);
    /// ```
    pub struct Drain<'m, K, V>(Loose<'m, K, V>);
    type Item = (K, V);
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |drain| Iter::over(drain.0.slices());
}
