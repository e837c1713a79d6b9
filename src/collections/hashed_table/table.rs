//! The table that keeps its entries' hashes.
#![allow(unsafe_code)]

use core::fmt;

use super::status::Status;
use crate::alloc::Allocator;
use crate::collections::shared::Global;
use crate::{HashTable, TryReserveError};

/// A hash table that keeps each entry's hash beside it, so no call needs a hasher, and `eq` sees
/// only entries whose stored hash matches.
///
/// Entries sit in numbered slots, and stay in them until the table is resized. Calls that allocate
/// and return no `Result` panic when there is no memory.
///
/// ```
/// use ziron::raw::HashedTable;
///
/// let mut table = HashedTable::<&str, u32>::new();
/// if let Err(slot) = table.find_or_find_insert_slot(7, |&name| name == "seven") {
///     // SAFETY: the slot was just returned for this hash.
///     unsafe { table.insert_in_slot_unchecked(7, slot, "seven") };
/// }
/// table.reserve(1000);
/// assert_eq!(table.get(7, |_| true), Some(&"seven"));
/// ```
pub struct HashedTable<T, S: Status = usize, A: Allocator = Global> {
    pub(super) table: HashTable<(S, T), A>,
}

#[inline]
fn stored_hash<T, S: Status>(slot: &(S, T)) -> u64 {
    slot.0.widen()
}

/// The hash to probe with, and the test of a slot.
#[inline(always)]
fn search<T, S: Status>(
    hash: u64,
    mut eq: impl FnMut(&T) -> bool,
) -> (u64, impl FnMut(&(S, T)) -> bool) {
    let hash = S::narrow(hash);
    (hash.widen(), move |slot| slot.0 == hash && eq(&slot.1))
}

#[cfg(feature = "alloc")]
impl<T, S: Status> HashedTable<T, S> {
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

impl<T, S: Status, A: Allocator> HashedTable<T, S, A> {
    /// An empty table, which owns no memory.
    #[inline]
    pub const fn new_in(alloc: A) -> Self {
        let table = HashTable::new_in(alloc);
        Self { table }
    }

    /// An empty table with room for `capacity` entries.
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::try_with_capacity_in(capacity, alloc).unwrap_or_else(|error| error.raise())
    }

    /// An empty table with room for `capacity` entries, or the reason why not.
    pub fn try_with_capacity_in(capacity: usize, alloc: A) -> Result<Self, TryReserveError> {
        let table = HashTable::try_with_capacity_in(capacity, alloc)?;
        Ok(Self { table })
    }

    /// A copy with the same capacity and each entry in the same place, or the reason why not.
    pub fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        T: Clone,
        A: Clone,
    {
        let table = self.table.try_clone()?;
        Ok(Self { table })
    }

    /// The table's allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.table.allocator()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether the table has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    /// The bytes that the table holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.table.allocation_size()
    }

    /// Drops every entry and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// Panics if the control bytes contradict each other or the count.
    #[doc(hidden)]
    #[inline]
    pub fn check_invariants(&self) {
        self.table.check_invariants();
    }

    /// The number of slots, occupied or not.
    #[inline]
    pub fn slots(&self) -> usize {
        self.table.num_buckets()
    }

    /// Forgets every entry and keeps the memory.
    #[inline]
    pub fn clear_no_drop(&mut self) {
        self.table.raw.clear_no_drop();
    }

    /// Forgets every entry and frees the memory.
    #[inline]
    pub fn reset_no_drop(&mut self) {
        self.table.raw.reset_no_drop();
    }

    /// Makes room for `additional` more entries.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.table.reserve(additional, stored_hash);
    }

    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.table.try_reserve(additional, stored_hash)
    }

    /// Gives back the memory that the entries do not need. An empty table keeps none.
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.table.shrink_to(min_capacity, stored_hash);
    }

    /// As [`shrink_to`](Self::shrink_to), but changes nothing if the smaller block is refused.
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        self.table.try_shrink_to(min_capacity, stored_hash)
    }

    /// The slot of an entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<usize> {
        let (hash, eq) = search(hash, eq);
        self.table.find_bucket_index(hash, eq)
    }

    /// The slot of a matching entry, or else an empty one for
    /// [`insert_in_slot_unchecked`](Self::insert_in_slot_unchecked). It allocates only in the
    /// second case.
    #[inline(always)]
    pub fn find_or_find_insert_slot(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
    ) -> Result<usize, usize> {
        let (hash, eq) = search(hash, eq);
        self.table
            .raw
            .find_or_find_insert_index(hash, eq, stored_hash)
            .map(|bucket| bucket.index())
    }

    /// An entry that has this hash and that `eq` accepts.
    #[inline(always)]
    pub fn get(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        let (hash, eq) = search(hash, eq);
        self.table.find(hash, eq).map(|(_, entry)| entry)
    }

    /// As [`get`](Self::get), to change.
    #[inline(always)]
    pub fn get_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        let (hash, eq) = search(hash, eq);
        self.table.find_mut(hash, eq).map(|(_, entry)| entry)
    }

    /// Adds an entry without looking for an equal one.
    #[inline]
    pub fn insert_unique(&mut self, hash: u64, val: T) -> &mut T {
        let slot = (S::narrow(hash), val);
        let raw = &mut self.table.raw;
        &mut raw.insert_entry(stored_hash(&slot), slot, stored_hash).1
    }

    /// As [`insert_unique`](Self::insert_unique), but hands the value back if the table must grow
    /// and cannot.
    #[inline]
    pub fn try_insert_unique(&mut self, hash: u64, val: T) -> Result<&mut T, T> {
        match self.try_reserve(1) {
            Ok(()) => Ok(self.insert_unique(hash, val)),
            Err(_) => Err(val),
        }
    }

    /// Removes and returns an entry that has this hash and that `eq` accepts.
    #[inline]
    pub fn remove_entry(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<T> {
        let (hash, eq) = search(hash, eq);
        Some(self.table.raw.remove_entry(hash, eq)?.1)
    }

    /// Removes the entries that `predicate` rejects, and passes each to `drop`.
    ///
    /// ```
    /// let (mut table, mut removed) = (ziron::raw::HashedTable::<u32>::new(), Vec::new());
    /// table.insert_unique(7, 70);
    /// table.retain(|entry| *entry < 50, |entry| removed.push(entry));
    /// assert_eq!((table.len(), removed), (0, vec![70]));
    /// ```
    #[inline]
    pub fn retain(&mut self, mut predicate: impl FnMut(&mut T) -> bool, mut drop: impl FnMut(T)) {
        self.table
            .extract_if(|(_, entry)| !predicate(entry))
            .for_each(|(_, entry)| drop(entry));
    }

    /// The entry in a slot, if the slot exists and has one.
    #[inline]
    pub fn get_at_slot(&self, slot: usize) -> Option<&T> {
        self.table.get_bucket(slot).map(|(_, entry)| entry)
    }

    /// Whether a slot holds an entry.
    ///
    /// # Safety
    ///
    /// `slot` is less than [`slots`](Self::slots).
    #[inline]
    pub unsafe fn is_slot_occupied_unchecked(&self, slot: usize) -> bool {
        // SAFETY: the slot exists.
        unsafe { self.table.raw.is_bucket_full(slot) }
    }

    /// The entry in a slot.
    ///
    /// # Safety
    ///
    /// The slot exists and is occupied.
    #[inline]
    pub unsafe fn get_at_slot_unchecked(&self, slot: usize) -> &T {
        // SAFETY: the slot exists and is occupied.
        unsafe { &self.table.get_bucket_unchecked(slot).1 }
    }

    /// The entry in a slot, to change.
    ///
    /// # Safety
    ///
    /// The slot exists and is occupied.
    #[inline]
    pub unsafe fn get_at_slot_unchecked_mut(&mut self, slot: usize) -> &mut T {
        // SAFETY: the slot exists and is occupied.
        unsafe { &mut self.table.get_bucket_unchecked_mut(slot).1 }
    }

    /// Puts an entry with this hash in an empty slot.
    ///
    /// # Safety
    ///
    /// The slot exists and is empty, and the table is below its capacity. Both hold for a slot from
    /// [`find_or_find_insert_slot`](Self::find_or_find_insert_slot) until the next change.
    #[inline(always)]
    pub unsafe fn insert_in_slot_unchecked(&mut self, hash: u64, slot: usize, val: T) -> &mut T {
        let (hash, raw) = (S::narrow(hash), &mut self.table.raw);
        // SAFETY: the slot is empty, the table has room, and the result borrows it mutably.
        let filled = unsafe {
            raw.insert_at_index(hash.widen(), slot, (hash, val))
                .as_mut()
        };
        &mut filled.1
    }

    /// Removes and returns the entry in a slot. No other entry moves.
    ///
    /// # Safety
    ///
    /// The slot exists and is occupied.
    #[inline]
    pub unsafe fn remove_at_slot_unchecked(&mut self, slot: usize) -> T {
        // SAFETY: the slot exists and is occupied.
        let ((_, entry), _) = unsafe { self.table.get_bucket_entry_unchecked(slot) }.remove();
        entry
    }
}

impl<T, S: Status, A: Allocator + Default> Default for HashedTable<T, S, A> {
    #[inline]
    fn default() -> Self {
        Self::new_in(A::default())
    }
}

impl<T: Clone, S: Status, A: Allocator + Clone> Clone for HashedTable<T, S, A> {
    fn clone(&self) -> Self {
        let table = self.table.clone();
        Self { table }
    }

    /// Keeps the allocator, and the memory too if the capacities are equal.
    fn clone_from(&mut self, source: &Self) {
        self.table.clone_from(&source.table);
    }
}

impl<T: fmt::Debug, S: Status, A: Allocator> fmt::Debug for HashedTable<T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
