//! The columns of an ordered map and their index, which the engine's `Ordered` keeps in step.
//!
//! Each entry keeps 32 bits of its hash. So growth, removal and reordering call no hash function:
//! they are quick for any key, and no caller's code can panic halfway through them.
//!
//! Most maps stay small, and an index would double their allocations. So up to `MOST_SCANNED`
//! entries there is none, and a search scans the stored hashes.
#![allow(unsafe_code)]

use core::mem::ManuallyDrop;
use core::ops::Range;

use super::columns::Columns;
use super::detached::Detached;
use super::rows::{Rows, narrow, widen};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::Guard;
use crate::engine::index::{Found, Index};
use crate::engine::ordered::{self, Compaction, Ordered, Removal};
use crate::engine::sizes::entries::{self as sizes, MOST_SCANNED};
use crate::engine::{FirstProbe, Hash};

/// Whenever a caller's code can see it, the index was made for the capacity of the columns. If it
/// has a block, it holds each number below their length once, under that entry's stored hash.
pub(crate) struct Store<K, V, A: Allocator> {
    columns: Columns<K, V, A>,
    /// From the allocator of the columns.
    index: Index,
}

// SAFETY: the index is plain memory that the store alone owns.
unsafe impl<K, V, A: Allocator> Send for Store<K, V, A> where Columns<K, V, A>: Send {}
// SAFETY: the index is not written through a shared reference.
unsafe impl<K, V, A: Allocator> Sync for Store<K, V, A> where Columns<K, V, A>: Sync {}

/// Memory.
impl<K, V, A: Allocator> Store<K, V, A> {
    #[inline]
    pub(super) const fn new_in(allocator: A) -> Self {
        Self {
            columns: Columns::new(allocator),
            index: Index::EMPTY,
        }
    }

    #[inline]
    pub(super) fn columns(&self) -> &Columns<K, V, A> {
        &self.columns
    }

    #[inline]
    pub(crate) fn slices_mut(&mut self) -> (&mut [K], &mut [V]) {
        let (keys, values, _) = self.columns.slices_mut();
        (keys, values)
    }

    #[inline]
    pub(super) fn allocator(&self) -> &A {
        self.columns.allocator()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.columns.capacity()
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.columns.allocation_size() + self.index.allocation_size()
    }

    /// Makes room for one insert.
    #[inline(always)]
    pub(super) fn make_room(&mut self) -> Result<(), TryReserveError> {
        if self.len() < self.capacity() {
            return Ok(());
        }
        self.grow(1)
    }

    /// A first block has just the size asked for.
    #[inline]
    pub(super) fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        match self.capacity() {
            capacity if additional <= capacity - self.len() => Ok(()),
            0 => self.set_capacity(additional),
            _ => self.grow(additional),
        }
    }

    pub(super) fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.set_capacity(self.len().saturating_add(additional).max(self.capacity()))
    }

    pub(super) fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        self.set_capacity(min_capacity.clamp(self.len(), self.capacity()))
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let needed = self.len().saturating_add(additional);
        let capacity = sizes::grown(needed, size_of::<K>() + size_of::<V>());
        self.set_capacity(capacity.ok_or(TryReserveError::CapacityOverflow)?)
    }

    fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        let room = sizes::index_room(capacity);
        let has_that_index = match room {
            0 => !self.is_indexed(),
            _ => Index::capacity_for(room) == Some(self.index.capacity()),
        };
        if has_that_index {
            return self.columns.set_capacity(capacity);
        }
        let (rows, len) = (self.columns.rows(), self.len());
        // SAFETY: the index and the rows are in step, and both indexes come from this allocator.
        unsafe {
            // A new index can be given back if the columns fail, but not the other way round.
            let mut spare = ordered::resized(&self.index, rows, len, room, self.allocator())?;
            let result = self.columns.set_capacity(capacity);
            if result.is_ok() {
                core::mem::swap(&mut self.index, &mut spare);
            }
            spare.free(self.allocator());
            result
        }
    }

    #[inline]
    pub(super) fn into_columns(self) -> Columns<K, V, A> {
        let Self { columns, index } = &mut *ManuallyDrop::new(self);
        // SAFETY: the store is not dropped, so the index is freed once and the columns have one owner.
        unsafe {
            index.free(columns.allocator());
            core::ptr::read(columns)
        }
    }
}

/// Searching.
impl<K, V, A: Allocator> Store<K, V, A> {
    #[inline(always)]
    fn is_indexed(&self) -> bool {
        self.capacity() > MOST_SCANNED
    }

    /// The start of a search. A candidate whose number is not in use is a false one.
    #[inline(always)]
    fn first_probe(&self, hash: u32) -> FirstProbe<Found> {
        if self.is_indexed() {
            return self.index.first_probe(widen(hash));
        }
        // SAFETY: the capacity is at most `MOST_SCANNED`.
        match unsafe { self.columns.scan(hash) } {
            Some(at) => FirstProbe::Candidate(Found::scanned(at)),
            None => FirstProbe::Absent,
        }
    }

    /// The position of a match and, if the first probe found it, where the index keeps it.
    #[inline(always)]
    fn search(
        &self,
        hash: Hash,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(usize, Option<Found>)> {
        let keys = self.columns.slices().0;
        match self.first_probe(narrow(hash)) {
            FirstProbe::Absent => None,
            FirstProbe::Candidate(found)
                if keys.get(found.entry as usize).is_some_and(&mut is_match) =>
            {
                Some((found.entry as usize, Some(found)))
            }
            _ => Some((self.search_on(narrow(hash), is_match)? as usize, None)),
        }
    }

    /// Out of line, so that its loops take no registers from the searches that end at the first
    /// probe.
    #[cold]
    #[inline(never)]
    fn search_on(&self, hash: u32, mut is_match: impl FnMut(&K) -> bool) -> Option<u32> {
        let (keys, _, hashes) = self.columns.slices();
        let is_match = |&entry: &u32| keys.get(entry as usize).is_some_and(&mut is_match);
        if self.is_indexed() {
            return self.index.past_first_probe(widen(hash)).find(is_match);
        }
        let candidates = (0..).zip(hashes).filter(|&(_, &stored)| stored == hash);
        candidates.map(|(entry, _)| entry).skip(1).find(is_match)
    }

    /// The position of an entry that has this hash and that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<usize> {
        let (at, _) = self.search(hash, is_match)?;
        // SAFETY: it has a key. This frees the callers' indexing of its bounds checks.
        unsafe { core::hint::assert_unchecked(at < self.len()) };
        Some(at)
    }

    #[inline(always)]
    pub(super) fn get(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        let (at, rows) = (self.find(hash, is_match)?, self.columns.rows());
        // SAFETY: a search finds only initialised rows, and the result borrows the store.
        unsafe { Some((rows.keys.add(at).as_ref(), rows.values.add(at).as_ref())) }
    }

    #[inline(always)]
    pub(super) fn get_mut(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let (at, rows) = (self.find(hash, is_match)?, self.columns.rows());
        // SAFETY: a search finds only initialised rows, and the result borrows the store mutably.
        unsafe { Some((rows.keys.add(at).as_ref(), rows.values.add(at).as_mut())) }
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: Hash) {
        self.index.prefetch(widen(narrow(hash)));
    }

    pub(super) fn check_invariants(&self) {
        assert_eq!(self.is_indexed(), self.index.capacity() != 0);
        if self.is_indexed() {
            self.index.check_invariants();
            assert!(self.capacity() <= self.index.capacity() && self.len() == self.index.len());
        }
        let (keys, _, hashes) = self.columns.slices();
        for (key, &hash) in keys.iter().zip(hashes) {
            let found = self.find(Hash(hash.into()), |other| core::ptr::eq(other, key));
            assert!(found.is_some(), "an entry cannot be found");
        }
    }
}

/// Changing. A position that is out of bounds panics, before any change.
impl<K, V, A: Allocator> Store<K, V, A> {
    #[inline(always)]
    fn ordered(&mut self) -> Ordered<'_, Rows<K, V>> {
        // SAFETY: the rows are initialised and borrowed. They are in step with the index, except where
        // the caller goes straight on to rebuild it.
        unsafe { Ordered::new(&mut self.index, self.columns.rows(), self.columns.len()) }
    }

    /// Adds an entry at the end. Panics if the store must grow and cannot.
    #[inline(always)]
    pub(super) fn push(&mut self, hash: Hash, key: K, value: V) {
        self.make_room().unwrap_or_else(|error| error.raise());
        // SAFETY: there is room now.
        unsafe { self.push_within_capacity(hash, key, value) };
    }

    /// # Safety
    ///
    /// The store is below its capacity.
    #[inline(always)]
    pub(super) unsafe fn push_within_capacity(&mut self, hash: Hash, key: K, value: V) {
        // SAFETY: the columns have room, so the index has too, and the row is filled at once.
        unsafe {
            let (hash, at) = (narrow(hash), self.len() as u32);
            let (key_place, value_place) = if self.is_indexed() {
                let places = self.columns.claim(hash, false);
                self.index.insert(widen(hash), at);
                places
            } else {
                self.columns.claim(hash, true)
            };
            core::ptr::write(key_place, key);
            core::ptr::write(value_place, value);
        }
    }

    /// Removes the entry that [`find`](Self::find) would, and returns it after its position.
    #[inline]
    pub(crate) fn remove(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
        removal: Removal,
    ) -> Option<(usize, K, V)> {
        let (at, found) = self.search(hash, is_match)?;
        let found = found.unwrap_or_else(|| self.ordered().locate(at));
        // SAFETY: the entry was just found.
        let (key, value) = unsafe { self.take(found, removal) };
        Some((at, key, value))
    }

    #[inline]
    pub(super) fn remove_at(&mut self, at: usize, removal: Removal) -> (K, V) {
        let found = self.ordered().locate(at);
        // SAFETY: the entry was just found.
        unsafe { self.take(found, removal) }
    }

    /// # Safety
    ///
    /// The entry was found in this store, and nothing has changed since.
    #[inline(always)]
    unsafe fn take(&mut self, found: Found, removal: Removal) -> (K, V) {
        let (rows, len) = (self.columns.rows(), self.len());
        // SAFETY: a found row is initialised. Once it is read, the others close its gap.
        unsafe {
            let entry = rows.read(found.entry as usize);
            self.ordered().remove(found, removal);
            self.columns.set_len(len - 1);
            entry
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.index.clear();
        self.columns.truncate(0);
    }

    /// Removes a range and keeps the order of the rest. Returns the rows where its entries now lie,
    /// just past the end of the columns and without an owner.
    pub(super) fn detach(&mut self, range: Range<usize>) -> (Rows<K, V>, Range<usize>) {
        let (len, count) = (self.len(), range.len());
        self.ordered().unlink_range(range.clone());
        self.columns.rotate_left(range.start..len, count);
        self.columns.detach(len - count)
    }

    #[inline]
    pub(super) fn drain(&mut self, range: Range<usize>) -> Detached<K, V, &()> {
        // SAFETY: the rows have left the store, which is borrowed for as long as they last.
        unsafe { Detached::new(self.detach(range), &()) }
    }

    /// Becomes empty, and leaves the entries in their rows.
    pub(super) fn forget_entries(&mut self) {
        self.index.clear();
        self.columns.detach(0);
    }

    /// Takes back the entries that a pass has kept.
    ///
    /// # Safety
    ///
    /// The pass is over this store's rows, nothing else has changed them, and this is its last
    /// call.
    pub(super) unsafe fn finish(&mut self, pass: &Compaction) {
        // SAFETY: the pass leaves that many rows initialised, and in step with the index.
        unsafe {
            let kept = pass.finish(&mut self.index, self.columns.rows());
            self.columns.set_len(kept);
        }
    }

    /// Moves the entries from `at` on to a store of their own.
    pub(super) fn split_off(&mut self, at: usize) -> Self
    where
        A: Clone,
    {
        let (count, mut tail) = (self.len() - at, Self::new_in(self.allocator().clone()));
        tail.set_capacity(count)
            .unwrap_or_else(|error| error.raise());
        let (rows, _) = self.detach(at..at + count);
        // SAFETY: these rows have no owner now, and the tail has room for them.
        unsafe {
            rows.copy_to(at, count, tail.columns.rows(), 0);
            tail.columns.set_len(count);
        }
        tail.ordered().rebuild();
        tail
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.ordered().swap(a, b);
    }

    /// Moves a run of entries so that it starts at `to`, and shifts those that it passes.
    pub(super) fn move_range(&mut self, run: Range<usize>, to: usize) {
        let Self { columns, index } = self;
        // SAFETY: the rows and the index are in step. The rotation is the view's own, by its request.
        let mut ordered = unsafe { Ordered::new(index, columns.rows(), columns.len()) };
        ordered.move_range(run, to, |range, count| columns.rotate_left(range, count));
    }

    pub(super) fn reverse(&mut self) {
        self.ordered().reverse();
    }

    /// Lets `arrange` permute the list of all positions, with spare room for half as many, and then
    /// puts the entries in that order. If it panics, no entry has moved.
    ///
    /// # Safety
    ///
    /// If `arrange` returns, it has left each position in the list just once.
    pub(super) unsafe fn reorder(
        &mut self,
        arrange: impl FnOnce(&Columns<K, V, A>, &mut [u32], &mut [u32]),
    ) {
        let Self { columns, index } = self;
        // SAFETY: the rows and the index are in step, and no row moves while `arrange` reads them.
        unsafe {
            let mut ordered = Ordered::new(index, columns.rows(), columns.len());
            ordered.reorder(|order, spare| arrange(columns, order, spare));
        }
    }

    /// Gives an entry a new key with this hash, and returns the old key.
    pub(super) fn replace_key(&mut self, at: usize, hash: Hash, key: K) -> K {
        let is_indexed = self.is_indexed();
        let found = self.ordered().locate(at);
        let (keys, _, hashes) = self.columns.slices_mut();
        hashes[at] = narrow(hash);
        if is_indexed {
            // SAFETY: the position was just found, and its removal makes room for the same number.
            unsafe {
                self.index.remove(found.position);
                self.index.insert(widen(hashes[at]), found.entry);
            }
        }
        core::mem::replace(&mut keys[at], key)
    }

    /// Files every entry under the hash of its key. If that panics, the rest keep their old hashes.
    pub(super) fn rehash(&mut self, hash_of: impl Fn(&K) -> Hash) {
        let guard = &mut Guard::new(self, |store| store.ordered().rebuild());
        let (keys, _, hashes) = guard.0.columns.slices_mut();
        for (key, stored) in keys.iter().zip(hashes) {
            *stored = narrow(hash_of(key));
        }
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> Store<K, V, A> {
    pub(super) fn try_clone(&self) -> Result<Self, TryReserveError> {
        let mut columns = Columns::new(self.allocator().clone());
        columns.set_capacity(self.capacity())?;
        columns.overwrite(self.columns.slices());
        let index = self.index.try_clone(columns.allocator())?;
        Ok(Self { columns, index })
    }

    /// Becomes a copy, in its own memory if that will do. After a panic it must be cleared.
    pub(super) fn copy_from(&mut self, source: &Self) {
        if source.len() > self.capacity() {
            self.clear();
            self.set_capacity(source.capacity())
                .unwrap_or_else(|error| error.raise());
        }
        let rebuild = Guard::new(self, |store| store.ordered().rebuild());
        rebuild.0.columns.overwrite(source.columns.slices());
        if source.is_indexed() && rebuild.0.index.capacity() == source.index.capacity() {
            rebuild.0.index.copy_from(&source.index);
            rebuild.dismiss();
        }
    }
}

impl<K, V, A: Allocator> Drop for Store<K, V, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the index came from this allocator.
        unsafe { self.index.free(self.columns.allocator()) }
    }
}
