//! Finding, adding and removing single entries.
//!
//! Public calls mix the caller's hash. Those named `_mixed` take one that is ready for probing.
#![allow(unsafe_code)]

use super::super::{Bucket, RawIterHash, RawIterHashIndices, Tag};
use super::{RawTable, mixing};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::flat::IfCrowded;

impl<T, A: Allocator> RawTable<T, A> {
    /// The bucket with this number, occupied or not.
    ///
    /// # Safety
    ///
    /// `index` is less than [`num_buckets`](Self::num_buckets).
    #[inline]
    pub unsafe fn bucket(&self, index: usize) -> Bucket<T> {
        debug_assert!(index < self.num_buckets());
        // SAFETY: the table is borrowed, and has this bucket.
        unsafe { self.block.buckets().at(index) }
    }

    /// The number of a bucket.
    ///
    /// # Safety
    ///
    /// The bucket is of this table. [`Bucket::index`] is the safe form.
    #[inline]
    pub unsafe fn bucket_index(&self, bucket: &Bucket<T>) -> usize {
        bucket.index()
    }

    /// Whether a bucket holds an entry.
    ///
    /// # Safety
    ///
    /// `index` is less than [`num_buckets`](Self::num_buckets).
    #[inline]
    pub unsafe fn is_bucket_full(&self, index: usize) -> bool {
        self.block.table.is_occupied(index)
    }

    /// The bucket with this number, if it exists and holds an entry.
    #[inline]
    pub fn checked_bucket(&self, index: usize) -> Option<Bucket<T>> {
        let is_occupied = self.block.table.is_occupied(index);
        // SAFETY: an occupied slot exists.
        is_occupied.then(|| unsafe { self.bucket(index) })
    }

    /// The entry in the bucket with this number, if there is one.
    #[inline]
    pub fn get_bucket(&self, index: usize) -> Option<&T> {
        // SAFETY: the bucket is occupied, and the result borrows the table.
        Some(unsafe { self.checked_bucket(index)?.as_ref() })
    }

    /// As [`get_bucket`](Self::get_bucket), to change.
    #[inline]
    pub fn get_bucket_mut(&mut self, index: usize) -> Option<&mut T> {
        // SAFETY: the bucket is occupied, and the result borrows the table mutably.
        Some(unsafe { self.checked_bucket(index)?.as_mut() })
    }

    /// The bucket of an entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<Bucket<T>> {
        self.find_mixed(Hash::mix(hash), eq)
    }

    #[inline(always)]
    pub(crate) fn find_mixed(
        &self,
        hash: Hash,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Option<Bucket<T>> {
        // SAFETY: a candidate is an occupied slot of the borrowed table.
        unsafe {
            let is_match = move |_, entry: *mut u8| eq(&*entry.cast());
            let (index, entry) = self
                .block
                .table
                .find_address(Self::LAYOUT, hash, is_match)?;
            Some(Bucket::new(index, entry))
        }
    }

    /// An entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn get(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the bucket is occupied, and the result borrows the table.
        Some(unsafe { self.find(hash, eq)?.as_ref() })
    }

    /// As [`get`](Self::get), to change.
    #[inline(always)]
    pub fn get_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        // SAFETY: the bucket is occupied, and the result borrows the table mutably.
        Some(unsafe { self.find(hash, eq)?.as_mut() })
    }

    /// Starts loading the memory that a search for `hash` is likely to read.
    #[inline]
    pub fn prefetch(&self, hash: u64) {
        self.prefetch_mixed(Hash::mix(hash));
    }

    #[inline]
    pub(crate) fn prefetch_mixed(&self, hash: Hash) {
        self.block.table.prefetch_tags(hash);
        self.block.table.prefetch_slots(Self::LAYOUT, hash);
    }

    /// Several entries to change at once. `eq(i, entry)` recognises the one for `hashes[i]`. An
    /// entry found more than once is returned only the first time.
    pub fn get_disjoint_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        let mut indices = self.find_each(hashes.map(Hash::mix), eq);
        for nth in 1..N {
            if indices[..nth].contains(&indices[nth]) {
                indices[nth] = None;
            }
        }
        // SAFETY: the buckets are occupied and no two are the same.
        unsafe { self.borrow_each(indices) }
    }

    /// As `get_disjoint_mut`, but panics if an entry is found more than once.
    #[track_caller]
    pub(crate) fn get_disjoint_mut_mixed<const N: usize>(
        &mut self,
        hashes: [Hash; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        let indices = self.find_each(hashes, eq);
        assert_distinct(&indices);
        // SAFETY: the buckets are occupied and no two are the same.
        unsafe { self.borrow_each(indices) }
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
    ) -> [Option<&mut T>; N] {
        // SAFETY: the buckets are occupied, and no two are the same.
        unsafe { self.borrow_each(self.find_each(hashes.map(Hash::mix), eq)) }
    }

    #[inline]
    fn find_each<const N: usize>(
        &self,
        hashes: [Hash; N],
        mut eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<usize>; N] {
        core::array::from_fn(|nth| {
            self.find_mixed(hashes[nth], |entry| eq(nth, entry))
                .map(|bucket| bucket.index())
        })
    }

    #[inline]
    unsafe fn borrow_each<const N: usize>(
        &mut self,
        indices: [Option<usize>; N],
    ) -> [Option<&mut T>; N] {
        // SAFETY: the caller gives distinct, occupied buckets.
        indices.map(|index| Some(unsafe { self.bucket(index?).as_mut() }))
    }

    /// The numbers of the occupied buckets that may hold `hash`.
    ///
    /// # Safety
    ///
    /// While the iterator is in use, the table is alive and no entry is added or removed.
    #[inline]
    pub unsafe fn iter_hash_buckets(&self, hash: u64) -> RawIterHashIndices {
        RawIterHashIndices(self.block.table.candidates(Hash::mix(hash)))
    }

    /// The occupied buckets that may hold `hash`.
    ///
    /// # Safety
    ///
    /// As for [`iter_hash_buckets`](Self::iter_hash_buckets).
    #[inline]
    pub unsafe fn iter_hash(&self, hash: u64) -> RawIterHash<T> {
        RawIterHash {
            buckets: self.block.buckets(),
            // SAFETY: the table stays alive and unchanged while the result is in use.
            indices: unsafe { self.iter_hash_buckets(hash) },
        }
    }

    /// Adds an entry without looking for an equal one, and returns its bucket.
    #[inline]
    pub fn insert(&mut self, hash: u64, value: T, hasher: impl Fn(&T) -> u64) -> Bucket<T> {
        let tag = self.make_vacancy(Hash::mix(hash), IfCrowded::Overflow, mixing(hasher));
        // SAFETY: the tag is fresh, and its bucket is filled at once.
        unsafe {
            let bucket = self.occupy(tag);
            bucket.as_ptr().write(value);
            bucket
        }
    }

    /// As [`insert`](Self::insert), but hands the value back if the table must grow and cannot.
    #[inline]
    pub fn try_insert(
        &mut self,
        hash: u64,
        value: T,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<Bucket<T>, T> {
        match self.try_make_vacancy(Hash::mix(hash), IfCrowded::Overflow, mixing(hasher)) {
            Ok(tag) => {
                // SAFETY: the tag is fresh, and its bucket is filled at once.
                let bucket = unsafe { self.occupy(tag) };
                // SAFETY: the bucket is in the table's block.
                unsafe { bucket.as_ptr().write(value) };
                Ok(bucket)
            }
            Err(_) => Err(value),
        }
    }

    /// As [`insert`](Self::insert), but returns the entry.
    #[inline]
    pub fn insert_entry(&mut self, hash: u64, value: T, hasher: impl Fn(&T) -> u64) -> &mut T {
        // SAFETY: the bucket is occupied, and the result borrows the table mutably.
        unsafe { self.insert(hash, value, hasher).as_mut() }
    }

    /// The bucket of a matching entry, or else the number of an empty one for
    /// [`insert_at_index`](Self::insert_at_index). It allocates only in the second case.
    #[inline(always)]
    pub fn find_or_find_insert_index(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<Bucket<T>, usize> {
        let hash = Hash::mix(hash);
        if let Some(bucket) = self.find_mixed(hash, eq) {
            return Ok(bucket);
        }
        let tag = self.make_vacancy(hash, IfCrowded::Overflow, mixing(hasher));
        Err(tag.0.slot())
    }

    /// Makes room for one entry, and picks its bucket.
    #[inline(always)]
    pub(crate) fn try_make_vacancy(
        &mut self,
        hash: Hash,
        if_crowded: IfCrowded,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<Tag, TryReserveError> {
        // With no call before it, this shares its loads with a search that has just failed.
        let table = &self.block.table;
        if !table.is_full()
            && let Some(vacancy) = table.vacancy_at_home(hash)
        {
            table.prefetch_slots(Self::LAYOUT, hash);
            return Ok(Tag(vacancy));
        }
        // SAFETY: the table or the window was just seen to be full.
        match unsafe { self.make_room(hash, if_crowded, hasher) } {
            Ok(vacancy) => Ok(Tag(vacancy)),
            Err(error) => Err(error),
        }
    }

    /// As `try_make_vacancy`, but panics if there is no memory.
    #[inline(always)]
    pub(crate) fn make_vacancy(
        &mut self,
        hash: Hash,
        if_crowded: IfCrowded,
        hasher: impl Fn(&T) -> Hash,
    ) -> Tag {
        match self.try_make_vacancy(hash, if_crowded, hasher) {
            Ok(tag) => tag,
            Err(error) => error.raise(),
        }
    }

    /// Puts an entry with this hash in an empty bucket.
    ///
    /// # Safety
    ///
    /// The bucket exists and is empty, and the table is below its capacity. Both hold for an index
    /// from [`find_or_find_insert_index`](Self::find_or_find_insert_index) until the next change.
    #[inline(always)]
    pub unsafe fn insert_at_index(&mut self, hash: u64, index: usize, value: T) -> Bucket<T> {
        debug_assert!(self.len() < self.capacity() && index < self.num_buckets());
        // SAFETY: the bucket is empty, the table has room, and the bucket is filled at once.
        unsafe {
            let bucket = self.occupy(Tag(self.block.table.vacancy_at(Hash::mix(hash), index)));
            bucket.as_ptr().write(value);
            bucket
        }
    }

    /// Refills a bucket with an entry that has the hash of the one removed from it.
    ///
    /// # Safety
    ///
    /// The table's last change was the removal that returned `tag`, from the bucket `index`.
    #[inline(always)]
    pub unsafe fn insert_tagged_at_index(&mut self, tag: Tag, index: usize, value: T) -> Bucket<T> {
        debug_assert_eq!(tag.0.slot(), index);
        // SAFETY: the tag is fresh, and its bucket is filled at once.
        unsafe {
            let bucket = self.occupy(tag);
            bucket.as_ptr().write(value);
            bucket
        }
    }

    /// Counts a bucket as occupied. The entry is not passed here, because a debug build would copy it
    /// on the stack once more for each call on the way.
    ///
    /// # Safety
    ///
    /// The table has not changed since it returned `tag`, and the bucket is filled before any other use.
    #[inline(always)]
    pub(crate) unsafe fn occupy(&mut self, tag: Tag) -> Bucket<T> {
        // SAFETY: a fresh tag names an empty slot of a table that has room.
        unsafe {
            let bucket = self.block.buckets().at(tag.0.slot());
            self.block.table.occupy(tag.0);
            bucket
        }
    }

    /// Removes and returns an entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn remove_entry(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<T> {
        self.remove_mixed(Hash::mix(hash), eq)
    }

    #[inline(always)]
    pub(crate) fn remove_mixed(&mut self, hash: Hash, eq: impl FnMut(&T) -> bool) -> Option<T> {
        let bucket = self.find_mixed(hash, eq)?;
        // SAFETY: the bucket was just found, and a vacated slot keeps its bytes.
        unsafe {
            self.erase_no_drop(&bucket);
            Some(bucket.as_ptr().read())
        }
    }

    /// Removes an entry, and returns it with its bucket's number. No other entry moves.
    ///
    /// # Safety
    ///
    /// `item` is a valid, occupied bucket of this table.
    #[inline]
    pub unsafe fn remove(&mut self, item: Bucket<T>) -> (T, usize) {
        // SAFETY: the bucket is an occupied one of this table.
        let (entry, index, _) = unsafe { self.remove_tagged(item) };
        (entry, index)
    }

    /// As [`remove`](Self::remove), and also returns the tag with which to refill the bucket.
    ///
    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[inline]
    pub unsafe fn remove_tagged(&mut self, item: Bucket<T>) -> (T, usize, Tag) {
        debug_assert!(self.block.table.is_occupied(item.index()));
        // SAFETY: the bucket is occupied, and a vacated slot keeps its bytes.
        unsafe {
            let tag = Tag(self.block.table.vacate(item.index()));
            (item.as_ptr().read(), item.index(), tag)
        }
    }

    /// Removes an entry and drops it where it is.
    ///
    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[inline]
    pub unsafe fn erase(&mut self, item: Bucket<T>) {
        // SAFETY: the bucket is occupied. It is freed first, in case the drop panics.
        unsafe {
            self.erase_no_drop(&item);
            item.as_ptr().drop_in_place();
        }
    }

    /// Removes an entry and forgets it.
    ///
    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[inline]
    pub unsafe fn erase_no_drop(&mut self, item: &Bucket<T>) {
        debug_assert!(self.block.table.is_occupied(item.index()));
        // SAFETY: the bucket is an occupied one of this table.
        unsafe { self.block.table.vacate(item.index()) };
    }

    /// Passes an entry to `f` by value and puts back what it returns. If that is `None`, or `f`
    /// panics, the bucket is left empty; the result is then its tag.
    ///
    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[inline]
    pub unsafe fn replace_bucket_with<F>(&mut self, bucket: Bucket<T>, f: F) -> Option<Tag>
    where
        F: FnOnce(T) -> Option<T>,
    {
        // SAFETY: the bucket is occupied, and the tag stays fresh because `f` cannot reach the
        // table.
        unsafe {
            let (old, index, tag) = self.remove_tagged(bucket);
            let Some(new) = f(old) else {
                return Some(tag);
            };
            self.insert_tagged_at_index(tag, index, new);
            None
        }
    }
}

/// Panics if a number comes twice.
#[inline]
#[track_caller]
fn assert_distinct(indices: &[Option<usize>]) {
    for (nth, index) in indices.iter().enumerate() {
        assert!(
            index.is_none() || !indices[..nth].contains(index),
            "two searches found the same entry"
        );
    }
}
