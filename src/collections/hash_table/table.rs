//! The safe table for callers who hash.
#![allow(unsafe_code)]

use super::{AbsentEntry, Entry, Extractor, OccupiedEntry};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::raw::{RawTable, mixing};
use crate::collections::shared::{Global, forward, table_layer};
use crate::engine::Hash;

/// A safe hash table that neither hashes nor compares: each call is given a hash, and closures for
/// the rest. It has the names and signatures of hashbrown's `HashTable`.
///
/// A `hasher` must return the hash that an entry was inserted with. If it does not, that entry may
/// not be found again; if it panics, the table is unchanged. Calls that allocate and return no
/// `Result` panic when there is no memory.
///
/// ```
/// use ziron::HashTable;
///
/// // The table holds only positions. The words themselves are stored once, in the list.
/// let words = ["to", "be", "or", "not", "to", "be"];
/// let hash = |word: &str| word.bytes().fold(0, |sum, byte| sum * 31 + u64::from(byte));
/// let mut firsts = HashTable::new();
/// for (at, &word) in words.iter().enumerate() {
///     firsts
///         .entry(hash(word), |&other: &usize| words[other] == word, |&other| hash(words[other]))
///         .or_insert(at);
/// }
/// assert_eq!(firsts.len(), 4);
/// assert_eq!(firsts.find(hash("be"), |&at| words[at] == "be"), Some(&1));
/// ```
pub struct HashTable<T, A: Allocator = Global> {
    pub(crate) raw: RawTable<T, A>,
}

table_layer!(HashTable<T> { raw: RawTable });

impl<T, A: Allocator> HashTable<T, A> {
    forward! { to self.raw;
        /// The number of buckets, occupied or not. It need not be a power of two.
        pub fn num_buckets(&self) -> usize;
        /// Makes room for `additional` more entries.
        pub fn reserve(&mut self, additional: usize, hasher: impl Fn(&T) -> u64);
        /// Makes room for `additional` more entries, or changes nothing.
        pub fn try_reserve(&mut self, additional: usize, hasher: impl Fn(&T) -> u64)
            -> Result<(), TryReserveError>;
        /// Gives back the memory that neither the entries nor `min_capacity` need.
        pub fn shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64);
        /// As [`shrink_to`](Self::shrink_to), but changes nothing if the smaller block is refused.
        pub fn try_shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64)
            -> Result<(), TryReserveError>;
        /// The entry in the bucket with this number, if there is one.
        pub fn get_bucket(&self, index: usize) -> Option<&T>;
        /// As [`get_bucket`](Self::get_bucket), to change.
        pub fn get_bucket_mut(&mut self, index: usize) -> Option<&mut T>;
    }

    /// Gives back the memory that the entries do not need. An empty table keeps none.
    pub fn shrink_to_fit(&mut self, hasher: impl Fn(&T) -> u64) {
        self.shrink_to(0, hasher);
    }

    /// An entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        self.raw.get(hash, eq)
    }

    /// As [`find`](Self::find), to change in a way that keeps its hash.
    #[inline(always)]
    pub fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        self.raw.get_mut(hash, eq)
    }

    /// As [`find`](Self::find), but returns the bucket's number, which holds until the entry is
    /// removed or the table is resized.
    #[inline(always)]
    pub fn find_bucket_index(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<usize> {
        self.raw.find(hash, eq).map(|bucket| bucket.index())
    }

    /// As [`find`](Self::find), but returns a handle that can remove the entry.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, "seven", |_| 7);
    /// if let Ok(entry) = table.find_entry(7, |&name| name == "seven") {
    ///     entry.remove();
    /// }
    /// assert!(table.is_empty());
    /// ```
    #[inline(always)]
    pub fn find_entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
    ) -> Result<OccupiedEntry<'_, T, A>, AbsentEntry<'_, T, A>> {
        self.find_entry_mixed(Hash::mix(hash), eq)
    }

    #[inline(always)]
    pub(crate) fn find_entry_mixed(
        &mut self,
        hash: Hash,
        eq: impl FnMut(&T) -> bool,
    ) -> Result<OccupiedEntry<'_, T, A>, AbsentEntry<'_, T, A>> {
        match self.raw.find_mixed(hash, eq) {
            // SAFETY: the bucket was just found.
            Some(bucket) => Ok(unsafe { OccupiedEntry::new(self, bucket) }),
            None => Err(AbsentEntry { table: self }),
        }
    }

    /// The matching entry, or a place for one. It allocates only in the second case.
    #[inline(always)]
    pub fn entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Entry<'_, T, A> {
        self.try_entry(hash, eq, hasher)
            .unwrap_or_else(|error| error.raise())
    }

    /// As [`entry`](Self::entry), but changes nothing if the table must grow and cannot.
    #[inline(always)]
    pub fn try_entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<Entry<'_, T, A>, TryReserveError> {
        let hash = Hash::mix(hash);
        Ok(match self.find_entry_mixed(hash, eq) {
            Ok(entry) => Entry::Occupied(entry),
            Err(absent) => Entry::Vacant(absent.table.try_vacant_entry(hash, mixing(hasher))?),
        })
    }

    /// Adds an entry without looking for an equal one.
    #[inline]
    pub fn insert_unique(
        &mut self,
        hash: u64,
        value: T,
        hasher: impl Fn(&T) -> u64,
    ) -> OccupiedEntry<'_, T, A> {
        let bucket = self.raw.insert(hash, value, hasher);
        // SAFETY: the bucket was just filled.
        unsafe { OccupiedEntry::new(self, bucket) }
    }

    /// As [`insert_unique`](Self::insert_unique), but hands the value back if the table must grow
    /// and cannot.
    #[inline]
    pub fn try_insert_unique(
        &mut self,
        hash: u64,
        value: T,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<OccupiedEntry<'_, T, A>, T> {
        let bucket = self.raw.try_insert(hash, value, hasher)?;
        // SAFETY: the bucket was just filled.
        Ok(unsafe { OccupiedEntry::new(self, bucket) })
    }

    /// As [`get_bucket`](Self::get_bucket), but returns a handle that can remove the entry.
    #[inline]
    pub fn get_bucket_entry(
        &mut self,
        index: usize,
    ) -> Result<OccupiedEntry<'_, T, A>, AbsentEntry<'_, T, A>> {
        match self.raw.checked_bucket(index) {
            // SAFETY: the bucket was just checked.
            Some(bucket) => Ok(unsafe { OccupiedEntry::new(self, bucket) }),
            None => Err(AbsentEntry { table: self }),
        }
    }

    /// As [`get_bucket`](Self::get_bucket), without the check.
    ///
    /// # Safety
    ///
    /// The bucket exists and is occupied.
    #[inline]
    pub unsafe fn get_bucket_unchecked(&self, index: usize) -> &T {
        // SAFETY: the caller's promise.
        unsafe { self.raw.bucket(index).as_ref() }
    }

    /// As [`get_bucket_mut`](Self::get_bucket_mut), without the check.
    ///
    /// # Safety
    ///
    /// The bucket exists and is occupied.
    #[inline]
    pub unsafe fn get_bucket_unchecked_mut(&mut self, index: usize) -> &mut T {
        // SAFETY: the caller's promise.
        unsafe { self.raw.bucket(index).as_mut() }
    }

    /// As [`get_bucket_entry`](Self::get_bucket_entry), without the check.
    ///
    /// # Safety
    ///
    /// The bucket exists and is occupied.
    #[inline]
    pub unsafe fn get_bucket_entry_unchecked(&mut self, index: usize) -> OccupiedEntry<'_, T, A> {
        // SAFETY: the caller's promise.
        unsafe {
            let bucket = self.raw.bucket(index);
            OccupiedEntry::new(self, bucket)
        }
    }

    /// Several entries to change at once. `eq(i, entry)` recognises the one for `hashes[i]`.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// table.insert_unique(7, (7, "seven"), |entry| entry.0);
    /// let ids = [8, 7];
    /// let found = table.get_disjoint_mut(ids, |nth, entry| entry.0 == ids[nth]);
    /// assert_eq!(found, [None, Some(&mut (7, "seven"))]);
    /// ```
    ///
    /// # Panics
    ///
    /// If two of the searches find the same entry.
    #[track_caller]
    pub fn get_disjoint_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&'_ mut T>; N] {
        self.raw.get_distinct_mut_mixed(hashes.map(Hash::mix), eq)
    }

    /// As [`get_disjoint_mut`](Self::get_disjoint_mut), without looking for repeats.
    ///
    /// # Safety
    ///
    /// No two of the searches find the same entry.
    pub unsafe fn get_disjoint_unchecked_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&'_ mut T>; N] {
        // SAFETY: the caller's promise.
        unsafe { self.raw.get_disjoint_unchecked_mut(hashes, eq) }
    }

    /// hashbrown's older name for [`get_disjoint_mut`](Self::get_disjoint_mut).
    #[track_caller]
    pub fn get_many_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&'_ mut T>; N] {
        self.get_disjoint_mut(hashes, eq)
    }

    /// hashbrown's older name for [`get_disjoint_unchecked_mut`](Self::get_disjoint_unchecked_mut).
    ///
    /// # Safety
    ///
    /// No two of the searches find the same entry.
    pub unsafe fn get_many_unchecked_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&'_ mut T>; N] {
        // SAFETY: the caller's promise.
        unsafe { self.get_disjoint_unchecked_mut(hashes, eq) }
    }

    /// Drops the entries that `f` rejects.
    #[inline]
    pub fn retain(&mut self, mut f: impl FnMut(&mut T) -> bool) {
        let mut extractor = Extractor::new(self);
        while let Some(rejected) = extractor.next(|entry| !f(entry)) {
            drop(rejected);
        }
    }
}
