//! The entries of an ordered map and their index, kept in step.
//!
//! Each entry keeps 32 bits of its hash. So growth, removal and reordering call no hash function:
//! they are quick for any key, and no caller's code can panic halfway through them.
#![allow(unsafe_code)]

use core::cmp::Ordering;
use core::mem::ManuallyDrop;
use core::ops::Range;

use super::columns::Columns;
use super::loose::{Consumed, Loose};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::{Grow, Guard, Refused, Storage, forward};
use crate::engine::Hash;
use crate::engine::index::{Found, Index};

/// The first block of entries is smaller than the first index, since many maps stay tiny.
const FIRST_CAPACITY: usize = 4;

/// The bits of a hash that an entry keeps.
#[inline]
fn narrow(hash: Hash) -> u32 {
    hash.0 as u32
}

/// Lays stored bits where the index reads them: the low ones pick the group, the high ones the tag.
#[inline]
fn widen(stored: u32) -> Hash {
    Hash(u64::from(stored) << 32 | u64::from(stored) << 4)
}

/// Whenever a caller's code can see it, the index holds each number below `columns.len()` once,
/// under that entry's stored hash, and its capacity is at least that of the columns.
pub(crate) struct Store<K, V, A: Allocator> {
    columns: Columns<K, V, A>,
    /// From the allocator of the columns.
    index: Index,
}

// SAFETY: the index is plain memory that the store alone owns.
unsafe impl<K, V, A: Allocator> Send for Store<K, V, A> where Columns<K, V, A>: Send {}
// SAFETY: the index is not written through a shared reference.
unsafe impl<K, V, A: Allocator> Sync for Store<K, V, A> where Columns<K, V, A>: Sync {}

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
    pub(super) fn slices_mut(&mut self) -> (&mut [K], &mut [V]) {
        let (keys, values, _) = self.columns.slices_mut();
        (keys, values)
    }

    #[inline(always)]
    fn search(&self, hash: Hash, mut is_match: impl FnMut(&K) -> bool) -> Option<Found> {
        let keys = self.columns.slices().0;
        // SAFETY: the index holds only numbers below the length.
        let is_match = |entry: u32| is_match(unsafe { keys.get_unchecked(entry as usize) });
        let found = self.index.find(widen(narrow(hash)), is_match)?;
        // SAFETY: as above. This frees the callers' indexing of its bounds checks.
        unsafe { core::hint::assert_unchecked((found.entry as usize) < self.len()) };
        Some(found)
    }

    /// The position of an entry that has this hash and that `is_match` accepts.
    #[inline]
    pub(super) fn find(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<usize> {
        Some(self.search(hash, is_match)?.entry as usize)
    }

    #[inline]
    pub(super) fn make_room(&mut self, additional: usize) -> Result<(), TryReserveError> {
        if additional <= self.columns.capacity() - self.len() {
            return Ok(());
        }
        self.grow(additional)
    }

    /// A first block has just the size asked for. Later ones follow the index, which doubles.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let needed = self.len().saturating_add(additional);
        self.set_capacity(if self.columns.capacity() == 0 {
            needed.max(FIRST_CAPACITY)
        } else {
            Index::<0>::capacity_for(needed).ok_or(TryReserveError::CapacityOverflow)?
        })
    }

    fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        if capacity != 0 && Index::<0>::capacity_for(capacity) == Some(self.index.capacity()) {
            return self.columns.set_capacity(capacity);
        }
        // The new index can be given back if the columns fail, but not the other way round.
        let (hashes, allocator) = (self.columns.hashes(), self.columns.allocator());
        let mut spare = if self.index.doubles_for(capacity) {
            self.index
                .doubled(allocator, |entry| widen(hashes[entry as usize]))?
        } else {
            let mut index = Index::with_capacity(capacity, allocator)?;
            fill_index(&mut index, hashes);
            index
        };
        let result = self.columns.set_capacity(capacity);
        if result.is_ok() {
            core::mem::swap(&mut self.index, &mut spare);
        }
        // SAFETY: both indexes came from this allocator, and have no header.
        unsafe { spare.free(self.columns.allocator()) };
        result
    }

    /// Indexes the first `len` entries afresh.
    fn rebuild_index(&mut self, len: usize) {
        fill_index(&mut self.index, &self.columns.hashes()[..len]);
    }

    /// Adds an entry at the end. Panics if the store must grow and cannot.
    #[inline(always)]
    pub(super) fn push(&mut self, hash: Hash, key: K, value: V) {
        self.make_room(1).unwrap_or_else(|error| error.raise());
        let (stored, entry) = (narrow(hash), self.len() as u32);
        // SAFETY: the columns have room, so the index has too.
        unsafe {
            self.index.insert(widen(stored), entry);
            self.columns.push(key, value, stored);
        }
    }

    /// Takes a matching entry out of the index, and has `close` take it out of the columns.
    #[inline]
    fn remove_found(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
        close: impl FnOnce(&mut Self, usize) -> (K, V),
    ) -> Option<(K, V)> {
        let found = self.search(hash, is_match)?;
        // SAFETY: the position was just found.
        unsafe { self.index.remove(found.position) };
        Some(close(self, found.entry as usize))
    }

    #[inline]
    pub(super) fn swap_remove(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<(K, V)> {
        self.remove_found(hash, is_match, Self::close_by_swap)
    }

    #[inline]
    pub(super) fn shift_remove(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<(K, V)> {
        self.remove_found(hash, is_match, Self::close_by_shift)
    }

    #[inline]
    pub(super) fn swap_remove_at(&mut self, at: usize) -> (K, V) {
        self.unindex(at);
        self.close_by_swap(at)
    }

    #[inline]
    pub(super) fn shift_remove_at(&mut self, at: usize) -> (K, V) {
        self.unindex(at);
        self.close_by_shift(at)
    }

    #[inline]
    fn close_by_swap(&mut self, at: usize) -> (K, V) {
        let last = self.len() - 1;
        if at != last {
            self.renumber(last, at);
        }
        self.columns.swap_remove(at)
    }

    fn close_by_shift(&mut self, at: usize) -> (K, V) {
        self.lower_numbers_after(at..at + 1);
        self.columns.shift_remove(at)
    }

    /// Panics, before any change, if there is no such entry.
    #[inline]
    fn unindex(&mut self, at: usize) {
        let hash = widen(self.columns.hashes()[at]);
        let was_there = self.index.remove_entry(hash, at as u32);
        debug_assert!(was_there);
    }

    /// Gives the entry that lies at `from` the number `to`.
    #[inline]
    fn renumber(&mut self, from: usize, to: usize) {
        let hash = widen(self.columns.hashes()[from]);
        let was_there = self.index.renumber(hash, from as u32, to as u32);
        debug_assert!(was_there);
    }

    /// Closes the numbers up over a range that has left the index.
    fn lower_numbers_after(&mut self, gap: Range<usize>) {
        let later = gap.end..self.len();
        let (end, width) = (gap.end as u32, gap.len() as u32);
        if !self.index.prefers_sweep(later.len()) {
            later.for_each(|entry| self.renumber(entry, entry - gap.len()));
        } else if width == 1 {
            self.index.close_gap(end - 1);
        } else {
            self.index
                .sweep(|entry| entry - if entry >= end { width } else { 0 });
        }
    }

    /// Removes a range and keeps the order of the rest.
    pub(super) fn drain(&mut self, range: Range<usize>) -> Loose<'_, K, V> {
        assert!(range.start <= range.end && range.end <= self.len());
        let (count, kept) = (range.len(), self.len() - range.len());
        if count > kept && self.index.prefers_sweep(count) {
            return self.drain_and_rebuild(range);
        }
        if count != 0 {
            range.clone().for_each(|at| self.unindex(at));
            self.lower_numbers_after(range.clone());
            self.columns.rotate_left(range.start..self.len(), count);
        }
        self.columns.split_off(kept)
    }

    /// As `drain`, whatever state the index is in.
    fn drain_and_rebuild(&mut self, range: Range<usize>) -> Loose<'_, K, V> {
        let (count, kept) = (range.len(), self.len() - range.len());
        self.columns.rotate_left(range.start..self.len(), count);
        self.rebuild_index(kept);
        self.columns.split_off(kept)
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        // The rejected entries gather in one range, between those kept and those not yet seen.
        let mut guard = Guard::new((self, 0..0), |(store, rejected)| {
            if rejected.start != rejected.end {
                drop(store.drain_and_rebuild(rejected.clone()));
            }
        });
        let (store, rejected) = &mut guard.0;
        for at in 0..store.len() {
            let (keys, values) = store.slices_mut();
            if keep(&keys[at], &mut values[at]) {
                store.columns.swap(rejected.start, at);
                rejected.start += 1;
            }
            rejected.end += 1;
        }
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        assert!(a < self.len() && b < self.len(), "no such entry");
        if a != b {
            self.unindex(a);
            self.renumber(b, a);
            self.columns.swap(a, b);
            self.reindex(b);
        }
    }

    /// Moves an entry, and shifts those between its old and new places by one.
    pub(super) fn shift(&mut self, from: usize, to: usize) {
        assert!(from < self.len() && to < self.len(), "no such entry");
        let span = from.min(to)..from.max(to) + 1;
        self.unindex(from);
        if self.index.prefers_sweep(span.len()) {
            let (start, width) = (span.start as u32, span.len() as u32);
            let step = if from < to { u32::MAX } else { 1 };
            self.index.sweep(|entry| {
                entry.wrapping_add(step * u32::from(entry.wrapping_sub(start) < width))
            });
        } else if from < to {
            (from..to).for_each(|place| self.renumber(place + 1, place));
        } else {
            for place in (to..from).rev() {
                self.renumber(place, place + 1);
            }
        }
        let count = if from < to { 1 } else { span.len() - 1 };
        self.columns.rotate_left(span, count);
        self.reindex(to);
    }

    /// Puts back the one entry that is missing from the index.
    fn reindex(&mut self, at: usize) {
        let hash = widen(self.columns.hashes()[at]);
        self.index.extend(at as u32, 1, |_| hash);
    }

    pub(super) fn reverse(&mut self) {
        let last = (self.len() as u32).wrapping_sub(1);
        self.columns.reverse();
        self.index.sweep(|entry| last.wrapping_sub(entry));
    }

    /// Sorts by `compare`, which is given the columns and two positions. No entry moves until it
    /// has been called for the last time.
    pub(super) fn sort(&mut self, mut compare: impl FnMut(&[K], &[V], usize, usize) -> Ordering) {
        let len = self.len();
        let Some((scratch, layout)) = self.index.block().filter(|_| len > 1) else {
            return;
        };
        assert!(len <= layout.size() / size_of::<u32>());
        let guard = Guard::new(self, |store| store.rebuild_index(len));
        // The index must be rebuilt anyway, so its memory holds the new order meanwhile.
        // SAFETY: the block is large enough, aligned and initialised. Nothing reads the index until
        // the guard clears it, which overwrites every tag since its count is not zero.
        let order = unsafe { core::slice::from_raw_parts_mut(scratch.as_ptr().cast::<u32>(), len) };
        (0..).zip(&mut *order).for_each(|(at, place)| *place = at);
        let columns = &mut guard.0.columns;
        let (keys, values, _) = columns.slices();
        order.sort_unstable_by(|&a, &b| compare(keys, values, a as usize, b as usize));
        for start in 0..len {
            // Walks one cycle of the permutation, marking each place as done.
            let mut place = start;
            loop {
                let source = core::mem::replace(&mut order[place], place as u32) as usize;
                if source == start {
                    break;
                }
                columns.swap(place, source);
                place = source;
            }
        }
    }

    /// Files an entry under a new hash.
    pub(super) fn set_hash(&mut self, at: usize, hash: Hash) {
        self.unindex(at);
        self.columns.slices_mut().2[at] = narrow(hash);
        self.reindex(at);
    }

    /// Files every entry under the hash of its key. If that panics, the rest keep their old hashes.
    pub(super) fn rehash(&mut self, hash_of: impl Fn(&K) -> Hash) {
        let guard = &mut Guard::new(self, |store| store.rebuild_index(store.len()));
        let (keys, _, hashes) = guard.0.columns.slices_mut();
        for (key, stored) in keys.iter().zip(hashes) {
            *stored = narrow(hash_of(key));
        }
    }

    #[inline]
    pub(super) fn into_entries(self) -> Consumed<K, V, A> {
        let mut store = ManuallyDrop::new(self);
        store.free_index();
        // SAFETY: the store is not dropped, so the columns have one owner.
        Consumed::new(unsafe { core::ptr::read(&store.columns) })
    }

    #[inline]
    fn free_index(&mut self) {
        // SAFETY: the index came from this allocator, and has no header.
        unsafe { self.index.free(self.columns.allocator()) }
    }
}

impl<K, V, A: Allocator> Storage<K, V, A> for Store<K, V, A> {
    forward! { to self.columns;
        fn allocator(&self) -> &A;
        fn len(&self) -> usize;
        fn capacity(&self) -> usize;
    }

    fn clear(&mut self) {
        drop(self.drain(0..self.len()));
    }

    #[inline(always)]
    fn get(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        let (at, (keys, values, _)) = (self.find(hash, is_match)?, self.columns.slices());
        Some((&keys[at], &values[at]))
    }

    #[inline(always)]
    fn get_mut(&mut self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &mut V)> {
        let (at, (keys, values)) = (self.find(hash, is_match)?, self.slices_mut());
        Some((&keys[at], &mut values[at]))
    }

    fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        K: Clone,
        V: Clone,
        A: Clone,
    {
        let columns = self.columns.try_clone()?;
        let index = self.index.try_clone(columns.allocator())?;
        Ok(Self { columns, index })
    }

    fn allocation_size(&self) -> usize {
        self.columns.allocation_size() + self.index.allocation_size()
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.index.prefetch(widen(narrow(hash)));
    }

    fn check_invariants(&self) {
        self.index.check_invariants();
        assert_eq!(self.index.len(), self.len());
        assert!(self.index.capacity() >= self.columns.capacity());
        for (at, &stored) in (0..).zip(self.columns.hashes()) {
            let found = self.index.find(widen(stored), |entry| entry == at);
            assert!(found.is_some(), "an entry is not in the index");
        }
    }
}

impl<K, V, C, A: Allocator> Grow<K, V, C> for Store<K, V, A> {
    #[inline]
    fn try_reserve(&mut self, additional: usize, _: &C) -> Result<(), TryReserveError> {
        self.make_room(additional)
    }

    fn try_shrink_to(&mut self, min_capacity: usize, _: &C) -> Result<(), TryReserveError> {
        if min_capacity >= self.columns.capacity() {
            return Ok(());
        }
        self.set_capacity(min_capacity.max(self.len()))
    }

    #[inline(always)]
    fn try_push(&mut self, hash: Hash, key: K, value: V, _: &C) -> Result<(), Refused<K, V>> {
        match self.make_room(1) {
            Ok(()) => self.push(hash, key, value),
            Err(error) => return Err(((key, value), error)),
        }
        Ok(())
    }
}

/// Not generic, so that it is compiled once for all maps.
fn fill_index(index: &mut Index, hashes: &[u32]) {
    index.clear();
    index.extend(0, hashes.len(), |at| widen(hashes[at]));
}

impl<K, V, A: Allocator> Drop for Store<K, V, A> {
    #[inline]
    fn drop(&mut self) {
        self.free_index();
    }
}
