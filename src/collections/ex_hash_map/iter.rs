//! The iterators of an [`ExHashMap`]. All of them use one order.

use core::fmt::Debug;

use super::ExHashMap;
use crate::alloc::Allocator;
use crate::collections::shared::{
    borrowed_views, extracting_iterator, into_iterator, iterator, owned_views,
};
use crate::hash_table::{self, Extractor};

impl<K, V, C, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.store.iter())
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.store.iter_mut())
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, K, V, A> {
        Drain(self.store.drain())
    }

    /// Moves out the entries that `accept` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F>(&mut self, accept: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf(Extractor::new(&mut self.store), accept)
    }
}

into_iterator! {
    impl[K, V, C, A: Allocator] for ExHashMap<'_, K, V, C, A>:
        Item = (K, V), IntoIter = IntoIter<K, V, A>, by |map| IntoIter(map.store.into_iter());
}

iterator! {
    /// The result of [`ExHashMap::iter`].
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.iter().eq([(&'a', &1)]));
    /// ```
    pub struct Iter<'m, K, V>(hash_table::Iter<'m, (K, V)>);
    type Item = (&'m K, &'m V), by |(key, value)| (key, value);
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.clone();
}

iterator! {
    /// The result of [`ExHashMap::iter_mut`].
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// map.iter_mut().for_each(|(_, value)| *value += 1);
    /// assert_eq!(map[&'a'], 2);
    /// ```
    pub struct IterMut<'m, K, V>(hash_table::IterMut<'m, (K, V)>);
    type Item = (&'m K, &'m mut V), by |(key, value)| (&*key, value);
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The entries of an [`ExHashMap`] that has been consumed.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.into_iter().eq([('a', 1)]));
    /// ```
    pub struct IntoIter<K, V, A: Allocator>(hash_table::IntoIter<(K, V), A>);
    type Item = (K, V);
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The result of [`ExHashMap::drain`]. Dropping it drops the rest. Forgetting it leaks them and the
    /// memory, and leaves an empty map.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.drain().eq([('a', 1)]));
    /// assert!(map.is_empty());
    /// ```
    pub struct Drain<'m, K, V, A: Allocator = &'m dyn Allocator>(
        pub(crate) hash_table::Drain<'m, (K, V), A>
    );
    type Item = (K, V);
    impl ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |drain| drain.0.iter();
}

extracting_iterator! {
    /// The result of [`ExHashMap::extract_if`]. The entries that it does not reach stay in the map.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// map.insert('b', 2);
    /// assert!(map.extract_if(|_, value| *value > 1).eq([('b', 2)]));
    /// assert_eq!(map.len(), 1);
    /// ```
    pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator>(
        Extractor<'m, (K, V), A>, F: FnMut(&K, &mut V) -> bool
    );
    type Item = (K, V), by |walk, accept| walk.next(|(key, value)| accept(key, value));
    at most |walk| walk.untested();
}

borrowed_views!(ExHashMap, Iter, IterMut::peek);
owned_views!(ExHashMap, IntoIter::peek, impl ExactSizeIterator, Default);

impl<K, V> IterMut<'_, K, V> {
    fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.iter())
    }
}

impl<K, V, A: Allocator> IntoIter<K, V, A> {
    pub(crate) fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.iter())
    }
}
