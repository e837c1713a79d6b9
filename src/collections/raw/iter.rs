//! Iterators over a table that do not borrow it. Whoever makes one must keep the table alive.
#![allow(unsafe_code)]

use core::iter::FusedIterator;

use super::bucket::{Bucket, Buckets};
use crate::collections::shared::{debug_as_list, drop_each};
use crate::engine::flat::{Candidates, Occupied};

/// The numbers of the occupied buckets, in rising order.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// let index = table.insert(7, 'a', |_| 7).index();
/// // SAFETY: the table outlives the iterator, unchanged.
/// assert!(unsafe { table.full_buckets_indices() }.eq([index]));
/// ```
#[derive(Clone)]
pub struct FullBucketsIndices(pub(super) Occupied);

impl Iterator for FullBucketsIndices {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        // SAFETY: the table is alive, and has lost only entries that were already returned.
        unsafe { self.0.next() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.remaining(), Some(self.0.remaining()))
    }

    #[inline]
    fn fold<B, F: FnMut(B, usize) -> B>(mut self, init: B, mut f: F) -> B {
        (0..self.0.remaining()).fold(init, |state, _| {
            // SAFETY: the count of remaining slots is exact.
            f(state, unsafe { self.next().unwrap_unchecked() })
        })
    }
}

impl ExactSizeIterator for FullBucketsIndices {}

/// The numbers of the occupied buckets that may hold some hash.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// let index = table.insert(7, 'a', |_| 7).index();
/// // SAFETY: the table outlives the iterator, unchanged.
/// assert!(unsafe { table.iter_hash_buckets(7) }.eq([index]));
/// ```
#[derive(Clone)]
pub struct RawIterHashIndices(pub(super) Candidates);

impl Iterator for RawIterHashIndices {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }
}

/// Declares an iterator that turns the numbers of `$Indices` into buckets, and gives both their traits.
macro_rules! bucket_iterator {
    ($(#[$doc:meta])* $Name:ident($Indices:ident($Engine:ident))) => {
        // SAFETY: it reads only control bytes, which nothing writes while it is in use.
        unsafe impl Send for $Indices {}
        // SAFETY: as for `Send`.
        unsafe impl Sync for $Indices {}
        impl FusedIterator for $Indices {}
        debug_as_list!([] $Indices, |iter| iter.clone());

        impl Default for $Indices {
            #[inline]
            fn default() -> Self {
                Self($Engine::NONE)
            }
        }

        $(#[$doc])*
        pub struct $Name<T> {
            pub(super) buckets: Buckets<T>,
            pub(super) indices: $Indices,
        }

        impl<T> Iterator for $Name<T> {
            type Item = Bucket<T>;

            #[inline]
            fn next(&mut self) -> Option<Bucket<T>> {
                // SAFETY: both fields are of one live table.
                self.indices.next().map(|index| unsafe { self.buckets.at(index) })
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.indices.size_hint()
            }

            #[inline]
            fn fold<B, F: FnMut(B, Bucket<T>) -> B>(self, init: B, f: F) -> B {
                // SAFETY: both fields are of one live table.
                self.indices.map(|index| unsafe { self.buckets.at(index) }).fold(init, f)
            }
        }

        impl<T> FusedIterator for $Name<T> {}

        impl<T> Clone for $Name<T> {
            #[inline]
            fn clone(&self) -> Self {
                Self { buckets: self.buckets.clone(), indices: self.indices.clone() }
            }
        }

        impl<T> Default for $Name<T> {
            #[inline]
            fn default() -> Self {
                Self { buckets: Buckets::NONE, indices: Default::default() }
            }
        }

        debug_as_list!([T] $Name<T>, |iter| iter.clone());
    };
}

bucket_iterator! {
    /// The occupied buckets, in the order of their numbers.
    ///
    /// ```
    /// let mut table = ziron::raw::RawTable::new();
    /// table.insert(7, 'a', |_| 7);
    /// // SAFETY: a bucket that the iterator has returned may be erased.
    /// unsafe { table.iter().for_each(|bucket| table.erase(bucket)) };
    /// assert!(table.is_empty());
    /// ```
    RawIter(FullBucketsIndices(Occupied))
}

bucket_iterator! {
    /// The occupied buckets that may hold some hash. Others may be among them.
    ///
    /// ```
    /// let mut table = ziron::raw::RawTable::new();
    /// table.insert(7, 'a', |_| 7);
    /// // SAFETY: the table outlives the iterator, unchanged.
    /// assert!(unsafe { table.iter_hash(7).any(|bucket| *bucket.as_ref() == 'a') });
    /// ```
    RawIterHash(RawIterHashIndices(Candidates))
}

impl<T> ExactSizeIterator for RawIter<T> {}

impl<T> RawIter<T> {
    /// Drops the entries still to come, and goes on if one of them panics.
    ///
    /// # Safety
    ///
    /// The caller owns those entries and never uses them again.
    #[inline]
    pub(super) unsafe fn drop_entries(&mut self) {
        // SAFETY: the entries are ours, and each comes once.
        unsafe { drop_each(self.map(|bucket| bucket.as_non_null())) }
    }
}
