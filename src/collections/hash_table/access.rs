//! Finding, adding and removing single entries.
#![allow(unsafe_code)]

use super::entry::{AbsentEntry, Entry, OccupiedEntry, VacantEntry};
use super::table::HashTable;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::raw::mixing;
use crate::engine::Hash;
use crate::engine::flat::IfCrowded;

impl<T, A: Allocator> HashTable<T, A> {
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

    /// The matching entry, or a place for one. It allocates only in the second case.
    #[inline(always)]
    pub fn entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Entry<'_, T, A> {
        let hash = Hash::mix(hash);
        if let Some(bucket) = self.raw.find_mixed(hash, eq) {
            // SAFETY: the bucket was just found.
            return Entry::Occupied(unsafe { OccupiedEntry::new(self, bucket) });
        }
        let tag = self
            .raw
            .make_vacancy(hash, IfCrowded::Overflow, mixing(hasher));
        // SAFETY: the tag is fresh.
        Entry::Vacant(unsafe { VacantEntry::new(self, tag) })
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
        if let Some(bucket) = self.raw.find_mixed(hash, eq) {
            // SAFETY: the bucket was just found.
            return Ok(Entry::Occupied(unsafe { OccupiedEntry::new(self, bucket) }));
        }
        let tag = self
            .raw
            .try_make_vacancy(hash, IfCrowded::Overflow, mixing(hasher))?;
        // SAFETY: the tag is fresh.
        Ok(Entry::Vacant(unsafe { VacantEntry::new(self, tag) }))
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
        // SAFETY: the bucket is occupied, and the result borrows the table.
        unsafe { self.raw.bucket(index).as_ref() }
    }

    /// As [`get_bucket_mut`](Self::get_bucket_mut), without the check.
    ///
    /// # Safety
    ///
    /// The bucket exists and is occupied.
    #[inline]
    pub unsafe fn get_bucket_unchecked_mut(&mut self, index: usize) -> &mut T {
        // SAFETY: the bucket is occupied, and the result borrows the table mutably.
        unsafe { self.raw.bucket(index).as_mut() }
    }

    /// As [`get_bucket_entry`](Self::get_bucket_entry), without the check.
    ///
    /// # Safety
    ///
    /// The bucket exists and is occupied.
    #[inline]
    pub unsafe fn get_bucket_entry_unchecked(&mut self, index: usize) -> OccupiedEntry<'_, T, A> {
        // SAFETY: the bucket exists and is occupied.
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
        self.raw.get_disjoint_mut_mixed(hashes.map(Hash::mix), eq)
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
        // SAFETY: no two of the searches find the same entry.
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
        // SAFETY: no two of the searches find the same entry.
        unsafe { self.get_disjoint_unchecked_mut(hashes, eq) }
    }
}
