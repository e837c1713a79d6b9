//! The typed table that every flat map is built on: its memory and its whole-table calls.
#![allow(unsafe_code)]

mod access;

use core::fmt;
use core::mem::{ManuallyDrop, needs_drop};

use super::block::Block;
use super::{FullBucketsIndices, RawDrain, RawIntoIter, RawIter};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::{Global, Guard};
use crate::engine::Hash;
use crate::engine::flat::{IfCrowded, SlotLayout, Table, Vacancy};

/// A hash table that neither hashes nor compares: each call is given a hash, and closures for the
/// rest. It can hold equal entries.
///
/// Entries sit in numbered buckets, and stay in them until the table is resized. A `hasher` must
/// return the hash that an entry was inserted with. If it does not, that entry may not be found
/// again; if it panics, the table is unchanged. Calls that allocate and return no `Result` panic
/// when there is no memory.
///
/// ```
/// use ziron::raw::RawTable;
///
/// let mut table = RawTable::new();
/// let hasher = |&(id, _): &(u64, &str)| id;
/// match table.find_or_find_insert_index(7, |&(id, _)| id == 7, hasher) {
///     Ok(_) => unreachable!(),
///     // SAFETY: the index was just returned for this hash.
///     Err(index) => _ = unsafe { table.insert_at_index(7, index, (7, "seven")) },
/// }
/// assert_eq!(table.remove_entry(7, |&(id, _)| id == 7), Some((7, "seven")));
/// ```
pub struct RawTable<T, A: Allocator = Global> {
    /// Just the occupied slots hold entries.
    block: Block<T, A>,
}

#[cfg(feature = "alloc")]
impl<T> RawTable<T> {
    /// An empty table, which owns no memory.
    #[inline]
    pub const fn new() -> Self {
        Self::new_in(Global)
    }

    /// An empty table with room for `capacity` entries.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    const LAYOUT: SlotLayout = Block::<T, A>::LAYOUT;

    /// An empty table, which owns no memory.
    #[inline]
    pub const fn new_in(alloc: A) -> Self {
        Self {
            block: Block::new(alloc),
        }
    }

    /// An empty table with room for `capacity` entries.
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::try_with_capacity_in(capacity, alloc).unwrap_or_else(|error| error.raise())
    }

    /// An empty table with room for `capacity` entries, or the reason why not.
    pub fn try_with_capacity_in(capacity: usize, alloc: A) -> Result<Self, TryReserveError> {
        let mut block = Block::new(alloc);
        block.table = Table::with_capacity(Self::LAYOUT, capacity, &block.allocator)?;
        Ok(Self { block })
    }

    /// The table's allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        &self.block.allocator
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.block.table.len()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.block.table.capacity()
    }

    /// The number of buckets, occupied or not. It is zero if the table owns no memory.
    #[inline]
    pub fn num_buckets(&self) -> usize {
        self.block.table.slot_count()
    }

    /// Forgets every entry and keeps the memory.
    #[inline]
    pub fn clear_no_drop(&mut self) {
        self.block.table.clear();
    }

    /// Panics if the control bytes contradict each other or the count.
    #[doc(hidden)]
    #[inline]
    pub fn check_invariants(&self) {
        self.block.table.check_invariants();
    }

    /// Whether the table has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes that the table holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.block.table.allocation_size(Self::LAYOUT)
    }

    /// Makes room for `additional` more entries.
    #[inline]
    pub fn reserve(&mut self, additional: usize, hasher: impl Fn(&T) -> u64) {
        self.try_reserve(additional, hasher)
            .unwrap_or_else(|error| error.raise());
    }

    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        self.try_reserve_mixed(additional, mixing(hasher))
    }

    #[inline(always)]
    pub(crate) fn try_reserve_mixed(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<(), TryReserveError> {
        if additional <= self.capacity() - self.len() {
            return Ok(());
        }
        self.resize(self.len().saturating_add(additional), hasher)
    }

    /// Grows the table if it is full, and picks a bucket for `hash`.
    ///
    /// # Safety
    ///
    /// The table or the window of `hash` is full.
    #[cold]
    #[inline(never)]
    unsafe fn make_room(
        &mut self,
        hash: Hash,
        if_crowded: IfCrowded,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<Vacancy, TryReserveError> {
        let (table, allocator) = (&mut self.block.table, &self.block.allocator);
        // SAFETY: the layout and allocator are the table's, whose occupied slots hold entries.
        unsafe { table.make_room(&Self::LAYOUT, hash, if_crowded, allocator, untyped(hasher)) }
    }

    /// Gives back the memory that neither the entries nor `min_size` need.
    pub fn shrink_to(&mut self, min_size: usize, hasher: impl Fn(&T) -> u64) {
        self.try_shrink_to(min_size, hasher)
            .unwrap_or_else(|error| error.raise());
    }

    /// As [`shrink_to`](Self::shrink_to), but changes nothing if the smaller block is refused.
    pub fn try_shrink_to(
        &mut self,
        min_size: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        self.try_shrink_to_mixed(min_size, mixing(hasher))
    }

    pub(crate) fn try_shrink_to_mixed(
        &mut self,
        min_size: usize,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<(), TryReserveError> {
        if min_size >= self.capacity() {
            return Ok(());
        }
        self.resize(min_size, hasher)
    }

    /// Moves to the smallest block that holds both `capacity` and the present entries.
    #[cold]
    #[inline(never)]
    fn resize(
        &mut self,
        capacity: usize,
        hasher: impl Fn(&T) -> Hash,
    ) -> Result<(), TryReserveError> {
        let capacity = capacity.max(self.len());
        let (table, allocator) = (&mut self.block.table, &self.block.allocator);
        // SAFETY: the layout and allocator are the table's, whose occupied slots hold entries.
        unsafe { table.resize(Self::LAYOUT, capacity, allocator, untyped(hasher)) }
    }

    /// Drops every entry and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        drop(self.drain());
    }

    /// Forgets every entry and frees the memory.
    #[inline]
    pub fn reset_no_drop(&mut self) {
        self.block.free();
    }

    /// The numbers of the occupied buckets.
    ///
    /// # Safety
    ///
    /// While the iterator is in use, the table is alive and its only change is to remove entries that
    /// the iterator has already returned.
    #[inline]
    pub unsafe fn full_buckets_indices(&self) -> FullBucketsIndices {
        FullBucketsIndices(self.block.table.occupied())
    }

    /// The occupied buckets.
    ///
    /// # Safety
    ///
    /// As for [`full_buckets_indices`](Self::full_buckets_indices).
    #[inline]
    pub unsafe fn iter(&self) -> RawIter<T> {
        RawIter {
            buckets: self.block.buckets(),
            // SAFETY: the table stays alive, and loses only entries that were already returned.
            indices: unsafe { self.full_buckets_indices() },
        }
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> RawDrain<'_, T, A> {
        // SAFETY: the iterator is new, and the drain keeps the table as it is.
        unsafe { self.drain_iter_from(self.iter()) }
    }

    /// As [`drain`](Self::drain), from where `iter` stands.
    ///
    /// # Safety
    ///
    /// `iter` is a usable iterator over this table. Entries that it has passed are forgotten.
    #[inline]
    pub unsafe fn drain_iter_from(&mut self, iter: RawIter<T>) -> RawDrain<'_, T, A> {
        // SAFETY: `iter` is over this table, whose remaining entries are whole.
        unsafe { RawDrain::new(&mut self.block, iter) }
    }

    /// As `into_iter`, from where `iter` stands.
    ///
    /// # Safety
    ///
    /// As for [`drain_iter_from`](Self::drain_iter_from).
    #[inline]
    pub unsafe fn into_iter_from(self, iter: RawIter<T>) -> RawIntoIter<T, A> {
        RawIntoIter {
            iter,
            // SAFETY: the table is not dropped, so the block has one owner.
            _block: Some(unsafe { core::ptr::read(&ManuallyDrop::new(self).block) }),
        }
    }

    /// A copy with the same capacity and each entry in the same bucket, or the reason why not.
    pub fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        T: Clone,
        A: Clone,
    {
        let mut copy = Self::try_with_capacity_in(self.capacity(), self.allocator().clone())?;
        // SAFETY: the copy is empty, and has the same capacity.
        unsafe { copy.fill_from(self) };
        Ok(copy)
    }

    /// Clones each entry into the bucket of the same number. After a panic the table is empty.
    ///
    /// # Safety
    ///
    /// The table is empty, and has the capacity of `source`.
    unsafe fn fill_from(&mut self, source: &Self)
    where
        T: Clone,
    {
        if source.is_empty() {
            return;
        }
        let (originals, copies) = (source.block.buckets(), self.block.buckets());
        // SAFETY: `source` is borrowed, and both tables have the same buckets. The guard counts
        // those filled so far, which come first in any iterator.
        unsafe {
            let mut filled = Guard::new(0, |&mut count| {
                if needs_drop::<T>() {
                    for index in source.full_buckets_indices().take(count) {
                        copies.at(index).as_ptr().drop_in_place();
                    }
                }
            });
            source.full_buckets_indices().for_each(|index| {
                let copy = originals.at(index).as_ref().clone();
                copies.at(index).as_ptr().write(copy);
                filled.0 += 1;
            });
            filled.0 = 0;
            self.block.table.copy_tags_from(&source.block.table);
        }
    }
}

/// Turns a caller's hasher into one whose hashes are fit for probing.
#[inline]
pub(crate) fn mixing<T>(hasher: impl Fn(&T) -> u64) -> impl Fn(&T) -> Hash {
    move |entry| Hash::mix(hasher(entry))
}

/// A hasher as the engine calls it.
///
/// # Safety
///
/// The result is given only the addresses of entries.
#[inline]
unsafe fn untyped<T>(hasher: impl Fn(&T) -> Hash) -> impl Fn(*const u8, *const u8) -> Hash {
    // SAFETY: the address is that of an entry.
    move |entry, _| hasher(unsafe { &*entry.cast() })
}

impl<T, A: Allocator> Drop for RawTable<T, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the entries are ours, and the block goes after them.
        unsafe { self.iter().drop_entries() }
    }
}

impl<T, A: Allocator + Default> Default for RawTable<T, A> {
    #[inline]
    fn default() -> Self {
        Self::new_in(A::default())
    }
}

impl<T: Clone, A: Allocator + Clone> Clone for RawTable<T, A> {
    fn clone(&self) -> Self {
        self.try_clone().unwrap_or_else(|error| error.raise())
    }

    /// Keeps the allocator, and the memory too if the capacities are equal. If a clone or a drop
    /// panics, the table is left empty.
    fn clone_from(&mut self, source: &Self) {
        self.clear();
        if self.capacity() != source.capacity() {
            self.block.free();
            self.block.table =
                Table::with_capacity(Self::LAYOUT, source.capacity(), self.allocator())
                    .unwrap_or_else(|error| error.raise());
        }
        // SAFETY: the table is now empty, and has the same capacity.
        unsafe { self.fill_from(source) };
    }
}

impl<T: fmt::Debug, A: Allocator> fmt::Debug for RawTable<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: the table is borrowed.
        let entries = unsafe { self.iter().map(|bucket| bucket.as_ref()) };
        f.debug_set().entries(entries).finish()
    }
}

impl<T, A: Allocator> IntoIterator for RawTable<T, A> {
    type Item = T;
    type IntoIter = RawIntoIter<T, A>;

    #[inline]
    fn into_iter(self) -> RawIntoIter<T, A> {
        // SAFETY: the iterator is new, and the result keeps the memory as it is.
        unsafe {
            let iter = self.iter();
            self.into_iter_from(iter)
        }
    }
}
