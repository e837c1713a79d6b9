//! The iterators of a table. Each ties a raw iterator to a borrow, or to the memory itself.
#![allow(unsafe_code)]

use core::fmt::Debug;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::table::HashTable;
use crate::alloc::Allocator;
use crate::collections::raw::{
    FullBucketsIndices, RawDrain, RawIntoIter, RawIter, RawIterHash, RawIterHashIndices,
};
use crate::collections::shared::{Global, extracting_iterator, into_iterator, iterator};

/// Ties a raw iterator to the borrow in the caller's signature.
macro_rules! borrowing {
    ($Type:ident, $iter:expr) => {
        // SAFETY: the result borrows the owner of the entries, so the table stays as it is.
        $Type(unsafe { $iter }, PhantomData)
    };
}

impl<T, A: Allocator> HashTable<T, A> {
    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        borrowing!(Iter, self.raw.iter())
    }

    /// The entries, to change in ways that keep their hashes.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        borrowing!(IterMut, self.raw.iter())
    }

    /// The addresses of the entries, for building an iterator with a variance of its own.
    #[inline]
    pub fn unsafe_iter(&mut self) -> UnsafeIter<'_, T> {
        borrowing!(UnsafeIter, self.raw.iter())
    }

    /// The numbers of the occupied buckets, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn iter_buckets(&self) -> IterBuckets<'_, T> {
        borrowing!(IterBuckets, self.raw.full_buckets_indices())
    }

    /// Every entry that has this hash, and perhaps some that do not.
    #[inline]
    pub fn iter_hash(&self, hash: u64) -> IterHash<'_, T> {
        borrowing!(IterHash, self.raw.iter_hash(hash))
    }

    /// As [`iter_hash`](Self::iter_hash), to change.
    #[inline]
    pub fn iter_hash_mut(&mut self, hash: u64) -> IterHashMut<'_, T> {
        borrowing!(IterHashMut, self.raw.iter_hash(hash))
    }

    /// As [`iter_hash`](Self::iter_hash), but yields the numbers of the buckets.
    #[inline]
    pub fn iter_hash_buckets(&self, hash: u64) -> IterHashBuckets<'_, T> {
        borrowing!(IterHashBuckets, self.raw.iter_hash_buckets(hash))
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, A> {
        Drain(self.raw.drain())
    }

    /// Moves out the entries that `f` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F>(&mut self, f: F) -> ExtractIf<'_, T, F, A>
    where
        F: FnMut(&mut T) -> bool,
    {
        ExtractIf(Extractor::new(self), f)
    }
}

into_iterator! {
    impl[T, A: Allocator] for HashTable<T, A>:
        Item = T, IntoIter = IntoIter<T, A>, by |table| IntoIter(table.raw.into_iter());
    impl['a, T, A: Allocator] for &'a HashTable<T, A>:
        Item = &'a T, IntoIter = Iter<'a, T>, by |table| table.iter();
    impl['a, T, A: Allocator] for &'a mut HashTable<T, A>:
        Item = &'a mut T, IntoIter = IterMut<'a, T>, by |table| table.iter_mut();
}

iterator! {
    /// The result of [`HashTable::iter`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// assert!(table.iter().eq(&[70]));
    /// ```
    pub struct Iter<'a, T>(RawIter<T>, PhantomData<&'a T>);
    type Item = &'a T, by |bucket| {
        // SAFETY: the entries are borrowed for `'a`.
        unsafe { bucket.as_ref() }
    };
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [T: Debug] by |iter| iter.clone();
}

iterator! {
    /// The result of [`HashTable::iter_mut`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// table.iter_mut().for_each(|entry| *entry += 1);
    /// assert!(table.iter().eq(&[71]));
    /// ```
    pub struct IterMut<'a, T>(RawIter<T>, PhantomData<&'a mut T>);
    type Item = &'a mut T, by |bucket| {
        // SAFETY: the entries are borrowed mutably for `'a`, and each comes once.
        unsafe { bucket.as_mut() }
    };
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| iter.iter();
}

impl<T> IterMut<'_, T> {
    /// The entries still to come.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self.0.clone(), PhantomData)
    }
}

iterator! {
    /// The result of [`HashTable::unsafe_iter`]. It is covariant in `T`, so whoever writes through its
    /// pointers must keep the part they write invariant.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// // SAFETY: nothing else reaches the entries, and their type is unchanged.
    /// table.unsafe_iter().for_each(|entry| unsafe { entry.write(71) });
    /// assert!(table.iter().eq(&[71]));
    /// ```
    pub struct UnsafeIter<'a, T>(RawIter<T>, PhantomData<&'a T>);
    type Item = NonNull<T>, by |bucket| bucket.as_non_null();
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| iter.iter();
}

impl<T> UnsafeIter<'_, T> {
    /// The entries still to come.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self.0.clone(), PhantomData)
    }
}

iterator! {
    /// The result of [`HashTable::iter_buckets`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// assert!(table.iter_buckets().all(|index| table.get_bucket(index) == Some(&70)));
    /// ```
    pub struct IterBuckets<'a, T>(FullBucketsIndices, PhantomData<&'a T>);
    type Item = usize;
    impl ExactSizeIterator, Clone, Default;
    impl Debug by |iter| iter.clone();
}

iterator! {
    /// The result of [`HashTable::iter_hash`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// table.insert_unique(7, 71, |_| 7);
    /// assert_eq!(table.iter_hash(7).count(), 2);
    /// ```
    pub struct IterHash<'a, T>(RawIterHash<T>, PhantomData<&'a T>);
    type Item = &'a T, by |bucket| {
        // SAFETY: the entries are borrowed for `'a`.
        unsafe { bucket.as_ref() }
    };
    impl Clone, Default;
    impl Debug where [T: Debug] by |iter| iter.clone();
}

iterator! {
    /// The result of [`HashTable::iter_hash_mut`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// table.iter_hash_mut(7).for_each(|entry| *entry += 1);
    /// assert!(table.iter().eq(&[71]));
    /// ```
    pub struct IterHashMut<'a, T>(RawIterHash<T>, PhantomData<&'a mut T>);
    type Item = &'a mut T, by |bucket| {
        // SAFETY: the entries are borrowed mutably for `'a`, and a search returns none twice.
        unsafe { bucket.as_mut() }
    };
    impl Default;
    impl Debug where [T: Debug] by |iter| IterHash(iter.0.clone(), PhantomData);
}

iterator! {
    /// The result of [`HashTable::iter_hash_buckets`].
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// assert!(table.iter_hash_buckets(7).eq(table.iter_buckets()));
    /// ```
    pub struct IterHashBuckets<'a, T>(RawIterHashIndices, PhantomData<&'a T>);
    type Item = usize;
    impl Clone, Default;
    impl Debug by |iter| iter.clone();
}

iterator! {
    /// The entries of a [`HashTable`] that has been consumed.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// assert!(table.into_iter().eq([70]));
    /// ```
    pub struct IntoIter<T, A: Allocator = Global>(RawIntoIter<T, A>);
    type Item = T;
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| iter.iter();
}

impl<T, A: Allocator> IntoIter<T, A> {
    /// The entries still to come.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        borrowing!(Iter, self.0.iter())
    }
}

iterator! {
    /// The result of [`HashTable::drain`]. Dropping it drops the rest. Forgetting it leaks them and the
    /// memory, and leaves an empty table.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// assert!(table.drain().eq([70]));
    /// assert!(table.is_empty());
    /// ```
    pub struct Drain<'a, T, A: Allocator = Global>(RawDrain<'a, T, A>);
    type Item = T;
    impl ExactSizeIterator;
    impl Debug where [T: Debug] by |iter| iter.iter();
}

impl<T, A: Allocator> Drain<'_, T, A> {
    /// The entries still to come.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        borrowing!(Iter, self.0.iter())
    }
}

/// An iterator that removes entries, with the test left to each step so that maps can adapt theirs.
pub(crate) struct Extractor<'a, T, A: Allocator> {
    table: &'a mut HashTable<T, A>,
    iter: RawIter<T>,
}

impl<'a, T, A: Allocator> Extractor<'a, T, A> {
    #[inline]
    pub(crate) fn new(table: &'a mut HashTable<T, A>) -> Self {
        // SAFETY: the table is borrowed, and `next` removes only what the iterator has returned.
        let iter = unsafe { table.raw.iter() };
        Self { table, iter }
    }

    #[inline]
    pub(crate) fn next(&mut self, mut accept: impl FnMut(&mut T) -> bool) -> Option<T> {
        // SAFETY: the iterator returns occupied buckets of the mutably borrowed table.
        unsafe {
            let bucket = self.iter.find(|bucket| accept(bucket.as_mut()))?;
            Some(self.table.raw.remove(bucket).0)
        }
    }

    #[inline]
    pub(crate) fn untested(&self) -> usize {
        self.iter.len()
    }
}

extracting_iterator! {
    /// The result of [`HashTable::extract_if`]. The entries that it does not reach stay in the table.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, 70, |_| 7);
    /// table.insert_unique(7, 71, |_| 7);
    /// assert!(table.extract_if(|entry| *entry % 2 == 1).eq([71]));
    /// assert!(table.iter().eq(&[70]));
    /// ```
    pub struct ExtractIf<'a, T, F, A: Allocator = Global>(Extractor<'a, T, A>, F: FnMut(&mut T) -> bool);
    type Item = T, by |iter, accept| iter.next(accept);
    at most |iter| iter.untested();
}
