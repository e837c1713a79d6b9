//! The iterators of an [`IndexSet`], which all follow its order.

use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};
use core::iter::{Repeat, Zip};
use core::ops::RangeBounds;
use core::slice;

use super::IndexSet;
use crate::alloc::Allocator;
use crate::array_hash_map::Extractor;
use crate::collections::shared::{Global, extracting_iterator, into_iterator, iterator};
use crate::index_map;

impl<T, S, A: Allocator> IndexSet<T, S, A> {
    /// The items, in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self.as_slice().iter())
    }

    /// Moves a range of items out and keeps the order of the rest, in O(n) time. Panics if the
    /// range is reversed or out of bounds.
    #[track_caller]
    pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T> {
        Drain(self.map.drain(range))
    }

    /// Moves out the items of a range that `accept` accepts, as the result is advanced. It takes
    /// O(n) time in all, and panics as [`drain`](Self::drain) does.
    #[track_caller]
    pub fn extract_if<F: FnMut(&T) -> bool, R: RangeBounds<usize>>(
        &mut self,
        range: R,
        accept: F,
    ) -> ExtractIf<'_, T, F, A> {
        ExtractIf(self.map.extractor(range), accept)
    }
}

into_iterator! {
    impl[T, S, A: Allocator] for IndexSet<T, S, A>:
        Item = T, IntoIter = IntoIter<T, A>, by |set| IntoIter(set.map.into_iter());
    impl['a, T, S, A: Allocator] for &'a IndexSet<T, S, A>:
        Item = &'a T, IntoIter = Iter<'a, T>, by |set| set.iter();
}

iterator! {
    /// The result of [`IndexSet::iter`].
    ///
    /// ```
    /// assert!(ziron::IndexSet::from([2, 1]).iter().rev().eq(&[1, 2]));
    /// ```
    pub struct Iter<'a, T>(slice::Iter<'a, T>);
    type Item = &'a T;
    impl DoubleEndedIterator, ExactSizeIterator, Clone, Default;
    impl Debug where [T: Debug] by |iter| iter.as_slice();
}

impl<'a, T> Iter<'a, T> {
    /// The items still to come.
    pub fn as_slice(&self) -> &'a [T] {
        self.0.as_slice()
    }
}

iterator! {
    /// The items of an [`IndexSet`] that has been consumed.
    ///
    /// ```
    /// assert!(ziron::IndexSet::from([2, 1]).into_iter().eq([2, 1]));
    /// ```
    pub struct IntoIter<T, A: Allocator = Global>(index_map::IntoIter<T, (), A>);
    type Item = T, by |(item, ())| item;
    impl DoubleEndedIterator, ExactSizeIterator,
        Clone where [T: Clone, A: Clone], Default where [A: Default];
    impl Debug where [T: Debug] by |iter| iter.as_slice();
}

impl<T, A: Allocator> IntoIter<T, A> {
    /// The items still to come.
    pub fn as_slice(&self) -> &[T] {
        self.0.0.slices().0
    }
}

iterator! {
    /// The result of [`IndexSet::drain`]. Dropping it drops the rest of the range.
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(set.drain(..2).eq(['a', 'b']));
    /// assert_eq!(set[..], ['c']);
    /// ```
    pub struct Drain<'a, T>(index_map::Drain<'a, T, ()>);
    type Item = T, by |(item, ())| item;
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [T: Debug] by |drain| drain.as_slice();
}

impl<T> Drain<'_, T> {
    /// The items still to come.
    pub fn as_slice(&self) -> &[T] {
        self.0.0.slices().0
    }
}

iterator! {
    /// The result of [`IndexSet::splice`].
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(set.splice(1..2, ['x', 'a', 'y']).eq(['b']));
    /// assert_eq!(set[..], ['a', 'x', 'y', 'c']);
    /// ```
    pub struct Splice<'a, I, T, S, A: Allocator = Global>(
        pub(super) index_map::Splice<'a, Zip<I, Repeat<()>>, T, (), S, A>
    ) where [I: Iterator<Item = T>, T: Hash + Eq, S: BuildHasher];
    type Item = T, by |(item, ())| item;
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [T: Debug] by |splice| splice.0.peek().map(|(item, ())| item);
}

extracting_iterator! {
    /// The result of [`IndexSet::extract_if`]. The items that it does not reach stay in the set.
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from([1, 2, 3, 4]);
    /// assert!(set.extract_if(.., |item| item % 2 == 0).eq([2, 4]));
    /// assert_eq!(set[..], [1, 3]);
    /// ```
    pub struct ExtractIf<'a, T, F, A: Allocator = Global>(
        Extractor<'a, T, (), A>, F: FnMut(&T) -> bool
    );
    type Item = T, by |rest, accept| Some(rest.next(|item, ()| accept(item))?.0);
    at most |rest| rest.untested();
}
