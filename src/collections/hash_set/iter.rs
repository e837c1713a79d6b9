//! Iterating over a [`HashSet`].

use core::fmt::Debug;

use super::HashSet;
use crate::alloc::Allocator;
use crate::collections::shared::{Global, extracting_iterator, into_iterator, iterator};
use crate::ex_hash_map;
use crate::hash_table::Extractor;

/// All the iterators of a set follow one order. A whole pass takes O(capacity) time.
impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// The items, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self.map.keys())
    }

    /// Moves every item out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, A> {
        Drain(self.map.drain())
    }

    /// Moves out the items that `accept` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F: FnMut(&T) -> bool>(&mut self, accept: F) -> ExtractIf<'_, T, F, A> {
        ExtractIf(Extractor::new(&mut self.map.table), accept)
    }
}

into_iterator! {
    impl[T, S, A: Allocator] for HashSet<T, S, A>:
        Item = T, IntoIter = IntoIter<T, A>, by |set| IntoIter(set.map.into_iter());
    impl['a, T, S, A: Allocator] for &'a HashSet<T, S, A>:
        Item = &'a T, IntoIter = Iter<'a, T>, by |set| set.iter();
}

iterator! {
    /// The result of [`HashSet::iter`].
    ///
    /// ```
    /// assert_eq!(ziron::HashSet::from([1, 2]).iter().sum::<u8>(), 3);
    /// ```
    pub struct Iter<'a, T>(ex_hash_map::Keys<'a, T, ()>);
    type Item = &'a T;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [T: Debug] by |iter| iter.clone();
}

iterator! {
    /// The items of a [`HashSet`] that has been consumed.
    ///
    /// ```
    /// assert!(ziron::HashSet::from(['a']).into_iter().eq(['a']));
    /// ```
    pub struct IntoIter<T, A: Allocator = Global>(ex_hash_map::IntoIter<T, (), A>);
    type Item = T, by |(item, ())| item;
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| iter.0.peek().map(|(item, ())| item);
}

iterator! {
    /// The result of [`HashSet::drain`]. Dropping it drops the rest.
    ///
    /// ```
    /// let mut set = ziron::HashSet::from(['a']);
    /// assert!(set.drain().eq(['a']));
    /// assert!(set.is_empty());
    /// ```
    pub struct Drain<'a, T, A: Allocator = Global>(ex_hash_map::Drain<'a, T, (), A>);
    type Item = T, by |(item, ())| item;
    impl ExactSizeIterator;
    impl Debug where [T: Debug] by |drain| drain.0.0.iter().map(|(item, ())| item);
}

extracting_iterator! {
    /// The result of [`HashSet::extract_if`]. The items that it does not reach stay in the set.
    ///
    /// ```
    /// let mut set = ziron::HashSet::from([1, 2, 3]);
    /// assert!(set.extract_if(|item| item % 2 == 0).eq([2]));
    /// assert_eq!(set.len(), 2);
    /// ```
    pub struct ExtractIf<'a, T, F, A: Allocator = Global>(
        Extractor<'a, (T, ()), A>, F: FnMut(&T) -> bool
    );
    type Item = T, by |rest, accept| Some(rest.next(|(item, ())| accept(item))?.0);
    at most |rest| rest.untested();
}
