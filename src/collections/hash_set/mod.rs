//! [`HashSet`] and its iterators, under the names that std gives them.

use core::borrow::Borrow;
use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};

use super::hash_table::Extractor;
use super::shared::{
    Global, Sieve, extracting_iterator, forward, into_iterator, iterator, set_front,
};
use crate::alloc::Allocator;
use crate::{ExHashMap, ex_hash_map};

set_front! {
    /// An unordered set with the API of std's `HashSet`, and an allocator of your choice. It hashes
    /// and allocates as [`HashMap`](crate::HashMap) does.
    ///
    /// ```
    /// use ziron::HashSet;
    ///
    /// let mut seen = HashSet::new();
    /// assert!(seen.insert("fox"));
    /// assert!(!seen.insert("fox"));
    /// assert_eq!(&seen | &HashSet::from(["owl"]), HashSet::from(["owl", "fox"]));
    /// ```
    pub struct HashSet(ExHashMap), resizing [T: Hash + Eq, S: BuildHasher];
    iter: Iter, by |map| map.keys();
    other hasher: S;
    impl Clone;
}

impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// Moves every item out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, A> {
        Drain(self.map.drain())
    }

    /// Moves out the items that `accept` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F: FnMut(&T) -> bool>(&mut self, accept: F) -> ExtractIf<'_, T, F, A> {
        ExtractIf(Extractor::new(&mut self.map.store), accept)
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    forward! { to self.map;
        /// Whether the set has `item`, which may be any borrowed form of the item type.
        pub fn contains<Q>(&self, item: &Q) -> bool where [T: Borrow<Q>, Q: Hash + Eq + ?Sized]
            = contains_key;
    }

    /// The stored item that equals `item`.
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, item: &Q) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.map.get_key_value(item).map(|(stored, ())| stored)
    }

    /// Stores `item` in place of an equal one, and returns that. If there is none, it is added.
    pub fn replace(&mut self, item: T) -> Option<T> {
        self.map.replace_key(item, ())
    }

    /// Removes `item`, and returns whether it was there.
    #[inline]
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.take(item).is_some()
    }

    /// Removes and returns the stored item that equals `item`.
    #[inline]
    pub fn take<Q: Hash + Eq + ?Sized>(&mut self, item: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        self.map.remove_entry(item).map(|(stored, ())| stored)
    }

    /// The items that are in both sets. Each may come from either.
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, T, S, A> {
        let (smaller, larger) = self.by_size(other);
        Intersection(Sieve(smaller.iter(), larger))
    }

    /// The items that are in either set, each once.
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, T, S, A> {
        let (smaller, larger) = other.by_size(self);
        Union(larger.iter().chain(smaller.difference(larger)))
    }

    /// The smaller first, so that only its items need be looked up.
    fn by_size<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() {
            (self, other)
        } else {
            (other, self)
        }
    }
}

into_iterator! {
    impl[T, S, A: Allocator] for HashSet<T, S, A>:
        Item = T, IntoIter = IntoIter<T, A>, by |set| IntoIter(set.map.into_iter());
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
    type Item = T, by |walk, accept| walk.next(|(item, ())| accept(item)).map(|(item, ())| item);
    at most |walk| walk.untested();
}
