//! What the maps call. They have mixed their hashes already, if those needed it, and they promise no
//! entry its bucket.
#![allow(unsafe_code)]

use super::entry::{AbsentEntry, OccupiedEntry, VacantEntry};
use super::table::HashTable;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::flat::IfCrowded;

impl<T, A: Allocator> HashTable<T, A> {
    #[inline(always)]
    pub(crate) fn find_mixed(&self, hash: Hash, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the bucket is occupied, and the result borrows the table.
        Some(unsafe { self.raw.find_mixed(hash, eq)?.as_ref() })
    }

    #[inline(always)]
    pub(crate) fn find_mut_mixed(
        &mut self,
        hash: Hash,
        eq: impl FnMut(&T) -> bool,
    ) -> Option<&mut T> {
        // SAFETY: the bucket is occupied, and the result borrows the table mutably.
        Some(unsafe { self.raw.find_mixed(hash, eq)?.as_mut() })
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

    /// Makes room for one more entry and picks its place, from which it may evict another.
    #[inline(always)]
    pub(crate) fn vacant_entry(
        &mut self,
        hash: Hash,
        hasher: impl Fn(&T) -> Hash,
    ) -> VacantEntry<'_, T, A> {
        let tag = self.raw.make_vacancy(hash, IfCrowded::Evict, hasher);
        // SAFETY: the tag is fresh.
        unsafe { VacantEntry::new(self, tag) }
    }

    /// As `vacant_entry`, but changes nothing if the table must grow and cannot.
    #[inline(always)]
    pub(crate) fn try_vacant_entry(
        &mut self,
        hash: Hash,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<VacantEntry<'_, T, A>, TryReserveError> {
        let tag = self.raw.try_make_vacancy(hash, IfCrowded::Evict, hasher)?;
        // SAFETY: the tag is fresh.
        Ok(unsafe { VacantEntry::new(self, tag) })
    }

    #[inline(always)]
    pub(crate) fn remove_mixed(&mut self, hash: Hash, eq: impl FnMut(&T) -> bool) -> Option<T> {
        self.raw.remove_mixed(hash, eq)
    }

    /// Panics if two of the searches find the same entry.
    #[track_caller]
    pub(crate) fn get_disjoint_mut_mixed<const N: usize>(
        &mut self,
        hashes: [Hash; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        self.raw.get_disjoint_mut_mixed(hashes, eq)
    }

    #[inline]
    pub(crate) fn prefetch_mixed(&self, hash: Hash) {
        self.raw.prefetch_mixed(hash);
    }

    #[inline]
    pub(crate) fn try_reserve_mixed(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<(), TryReserveError> {
        self.raw.try_reserve_mixed(additional, hasher)
    }

    #[inline]
    pub(crate) fn try_shrink_to_mixed(
        &mut self,
        min_capacity: usize,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<(), TryReserveError> {
        self.raw.try_shrink_to_mixed(min_capacity, hasher)
    }
}
