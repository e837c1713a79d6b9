//! The entries of an ordered map and their finder, kept in step.
//!
//! Each entry keeps 32 bits of its hash. So growth, removal and reordering call no hash function:
//! they are quick for any key, and no caller's code can panic halfway through them.
#![allow(unsafe_code)]

mod extractor;

use core::mem::ManuallyDrop;
use core::ops::Range;

pub(crate) use extractor::Extractor;

use super::columns::Columns;
use super::finder::{Finder, TINY};
use super::loose::Loose;
use super::rows::Rows;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::{Grow, Guard, Refused, Storage, TryClone, forward};
use crate::engine::index::Found;
use crate::engine::{FirstProbe, Hash};

/// The bits of a hash that an entry keeps.
#[inline]
fn narrow(hash: Hash) -> u32 {
    hash.0 as u32
}

/// What fills the place of a removed entry.
#[derive(Clone, Copy)]
pub(crate) enum Fill {
    /// The last entry.
    Swap,
    /// The later entries, in their order.
    Shift,
}

/// Whenever a caller's code can see it, the finder holds each number below `columns.len()` once,
/// under that entry's stored hash, and was made for the capacity of the columns.
pub(crate) struct Store<K, V, A: Allocator> {
    columns: Columns<K, V, A>,
    /// From the allocator of the columns.
    finder: Finder,
}

// SAFETY: the finder is plain memory that the store alone owns.
unsafe impl<K, V, A: Allocator> Send for Store<K, V, A> where Columns<K, V, A>: Send {}
// SAFETY: the finder is not written through a shared reference.
unsafe impl<K, V, A: Allocator> Sync for Store<K, V, A> where Columns<K, V, A>: Sync {}

impl<K, V, A: Allocator> Store<K, V, A> {
    const FIRST_CAPACITY: usize = if size_of::<(K, V)>() <= 64 {
        TINY
    } else {
        TINY / 2
    };

    #[inline]
    pub(super) const fn new_in(allocator: A) -> Self {
        Self {
            columns: Columns::new(allocator),
            finder: Finder::EMPTY,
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

    /// The position of a match and, if a glance found it, where the finder keeps it.
    #[inline(always)]
    fn search(
        &self,
        hash: Hash,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(usize, Option<Found>)> {
        let keys = self.columns.slices().0;
        match self.finder.glance(narrow(hash)) {
            FirstProbe::Absent => None,
            FirstProbe::Candidate(found)
                if keys.get(found.entry as usize).is_some_and(&mut is_match) =>
            {
                Some((found.entry as usize, Some(found)))
            }
            _ => {
                let at = self.search_on(narrow(hash), is_match)? as usize;
                // SAFETY: it has a key. This frees the callers' indexing of its bounds checks.
                unsafe { core::hint::assert_unchecked(at < self.len()) };
                Some((at, None))
            }
        }
    }

    /// Out of line, so that its loops take no registers from the searches that end at a glance.
    #[cold]
    #[inline(never)]
    fn search_on(&self, hash: u32, mut is_match: impl FnMut(&K) -> bool) -> Option<u32> {
        let keys = self.columns.slices().0;
        self.finder.find_past_glance(hash, |entry| {
            keys.get(entry as usize).is_some_and(&mut is_match)
        })
    }

    /// The position of an entry that has this hash and that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<usize> {
        Some(self.search(hash, is_match)?.0)
    }

    #[inline]
    pub(super) fn make_room(&mut self, additional: usize) -> Result<(), TryReserveError> {
        if additional <= self.capacity() - self.len() {
            return Ok(());
        }
        self.grow(additional)
    }

    pub(super) fn make_exact_room(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.set_capacity(self.len().saturating_add(additional).max(self.capacity()))
    }

    /// A first block has just the size asked for. Later ones follow the index, which doubles.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let needed = self.len().saturating_add(additional);
        let least = match self.capacity() {
            0 if needed <= Self::FIRST_CAPACITY => {
                return self.columns.set_capacity(Self::FIRST_CAPACITY);
            }
            0 => return self.set_capacity(needed),
            // A step of growth costs a small map more than a few unused rows do.
            _ if size_of::<(K, V)>() <= 32 && needed > TINY => needed.max(2 * TINY),
            _ => needed,
        };
        self.set_capacity(Finder::capacity_for(least).ok_or(TryReserveError::CapacityOverflow)?)
    }

    fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        // A new finder can be given back if the columns fail, but not the other way round.
        let spare = self
            .finder
            .resized(capacity, self.columns.hashes(), self.allocator())?;
        let result = self.columns.set_capacity(capacity);
        if let Some(mut spare) = spare {
            if result.is_ok() {
                core::mem::swap(&mut self.finder, &mut spare);
            }
            // SAFETY: both finders came from this allocator.
            unsafe { spare.free(self.allocator()) };
        }
        result
    }

    fn refill_finder(&mut self) {
        self.finder.refill(self.columns.hashes());
    }

    /// Adds an entry at the end. Panics if the store must grow and cannot.
    #[inline(always)]
    pub(crate) fn push(&mut self, hash: Hash, key: K, value: V) {
        if let Err((_, error)) = self.try_push(hash, key, value, &()) {
            error.raise();
        }
    }

    /// Removes the entry that [`find`](Self::find) would, and returns it after its position.
    #[inline]
    pub(crate) fn remove(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
        fill: Fill,
    ) -> Option<(usize, K, V)> {
        let (at, found) = self.search(hash, is_match)?;
        // SAFETY: the entry was just found.
        let (key, value) = unsafe {
            match found {
                Some(found) => self.finder.remove_found(found),
                None => self.finder.remove(self.columns.hashes(), at),
            }
            self.take_out(at, fill)
        };
        Some((at, key, value))
    }

    /// Panics, before any change, if there is no such entry.
    #[inline]
    pub(super) fn remove_at(&mut self, at: usize, fill: Fill) -> (K, V) {
        self.finder.remove(self.columns.hashes(), at);
        // SAFETY: the finder has checked the position.
        unsafe { self.take_out(at, fill) }
    }

    /// # Safety
    ///
    /// The entry is in the columns, and has just left the finder.
    #[inline(always)]
    unsafe fn take_out(&mut self, at: usize, fill: Fill) -> (K, V) {
        let (len, hashes) = (self.len(), self.columns.hashes());
        let count = match fill {
            Fill::Swap => {
                if at != len - 1 {
                    self.finder.renumber(hashes, len - 1, at);
                }
                1
            }
            Fill::Shift => {
                self.finder.renumber_run(hashes, at + 1..len, at);
                len - at - 1
            }
        };
        // SAFETY: the caller's promise.
        unsafe { self.columns.remove(at, count) }
    }

    /// Removes a range and keeps the order of the rest. Returns the rows where its entries now lie,
    /// just past the end of the columns and without an owner.
    pub(super) fn detach(&mut self, range: Range<usize>) -> (Rows<K, V>, Range<usize>) {
        let (len, hashes) = (self.len(), self.columns.hashes());
        assert!(range.start <= range.end && range.end <= len);
        let (count, kept) = (range.len(), len - range.len());
        let refills = count > kept && self.finder.prefers_pass(count);
        if !refills {
            range.clone().for_each(|at| self.finder.remove(hashes, at));
            self.finder
                .renumber_run(hashes, range.end..len, range.start);
        }
        self.columns.rotate_left(range.start..len, count);
        let removed = self.columns.detach(kept);
        if refills {
            self.refill_finder();
        }
        removed
    }

    #[inline]
    pub(super) fn drain(&mut self, range: Range<usize>) -> Loose<K, V, &()> {
        // SAFETY: the rows have left the store, which is borrowed for as long as they last.
        unsafe { Loose::new(self.detach(range), &()) }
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
            rows.copy(at, count, tail.columns.rows(), 0);
            tail.columns.set_len(count);
        }
        tail.refill_finder();
        tail
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        assert!(a < self.len() && b < self.len(), "no such entry");
        if a != b {
            self.finder.remove(self.columns.hashes(), a);
            self.finder.renumber(self.columns.hashes(), b, a);
            self.columns.swap(a, b);
            self.finder.add(self.columns.hashes(), b..b + 1);
        }
    }

    /// Moves a run of entries so that it starts at `to`, and shifts those that it passes.
    pub(super) fn move_run(&mut self, run: Range<usize>, to: usize) {
        let (count, hashes) = (run.len(), self.columns.hashes());
        assert!(
            run.end <= self.len() && to <= self.len() - count,
            "no such entry"
        );
        if to == run.start || count == 0 {
            return;
        }
        run.clone().for_each(|at| self.finder.remove(hashes, at));
        if to < run.start {
            self.finder.renumber_run(hashes, to..run.start, to + count);
            self.columns.rotate_left(to..run.end, run.start - to);
        } else {
            self.finder
                .renumber_run(hashes, run.end..to + count, run.start);
            self.columns.rotate_left(run.start..to + count, count);
        }
        self.finder.add(self.columns.hashes(), to..to + count);
    }

    pub(super) fn reverse(&mut self) {
        self.columns.reverse();
        self.finder.reverse(self.len());
    }

    /// Lets `arrange` permute the list of all positions, and then puts the entries in that order.
    /// It is not called for fewer than two. If it panics, no entry has moved.
    pub(super) fn reorder(&mut self, arrange: impl FnOnce(&Columns<K, V, A>, &mut [u32])) {
        let (len, mut spare) = (self.len(), [0; TINY]);
        if len < 2 {
            return;
        }
        let guard = &mut Guard::new(self, |store| store.refill_finder());
        let Self { columns, finder } = &mut *guard.0;
        // SAFETY: the guard refills the finder.
        let order = unsafe { finder.scratch(len, &mut spare) };
        (0..).zip(&mut *order).for_each(|(at, place)| *place = at);
        arrange(columns, order);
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

    /// Gives an entry a new key with this hash, and returns the old key.
    #[track_caller]
    pub(super) fn replace_key(&mut self, at: usize, hash: Hash, key: K) -> K {
        assert!(at < self.len(), "no such entry");
        self.finder.remove(self.columns.hashes(), at);
        self.columns.slices_mut().2[at] = narrow(hash);
        self.finder.add(self.columns.hashes(), at..at + 1);
        core::mem::replace(&mut self.slices_mut().0[at], key)
    }

    /// Files every entry under the hash of its key. If that panics, the rest keep their old hashes.
    pub(super) fn rehash(&mut self, hash_of: impl Fn(&K) -> Hash) {
        let guard = &mut Guard::new(self, |store| store.refill_finder());
        let (keys, _, hashes) = guard.0.columns.slices_mut();
        for (key, stored) in keys.iter().zip(hashes) {
            *stored = narrow(hash_of(key));
        }
    }

    #[inline]
    pub(super) fn into_columns(self) -> Columns<K, V, A> {
        let Self { columns, finder } = &mut *ManuallyDrop::new(self);
        // SAFETY: the store is not dropped, so the finder is freed once and the columns have one
        // owner.
        unsafe {
            finder.free(columns.allocator());
            core::ptr::read(columns)
        }
    }
}

impl<K, V, A: Allocator> Storage<K, V, A> for Store<K, V, A> {
    fn try_with_capacity_in(capacity: usize, allocator: A) -> Result<Self, TryReserveError> {
        let mut store = Self::new_in(allocator);
        store.make_room(capacity).map(|()| store)
    }

    forward! { to self.columns;
        fn allocator(&self) -> &A;
        fn len(&self) -> usize;
        fn capacity(&self) -> usize;
    }

    fn allocation_size(&self) -> usize {
        self.columns.allocation_size() + self.finder.allocation_size()
    }

    #[inline]
    fn clear(&mut self) {
        self.finder.clear();
        self.columns.truncate(0);
    }

    fn check_invariants(&self) {
        self.finder
            .check_invariants(self.columns.hashes(), self.capacity());
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.finder.prefetch(narrow(hash));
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
}

impl<K: Clone, V: Clone, A: Allocator + Clone> TryClone for Store<K, V, A> {
    fn try_clone(&self) -> Result<Self, TryReserveError> {
        let mut columns = Columns::new(self.allocator().clone());
        columns.set_capacity(self.capacity())?;
        columns.overwrite(self.columns.slices());
        let finder = self.finder.try_clone(columns.allocator())?;
        Ok(Self { columns, finder })
    }

    fn copy_from(&mut self, source: &Self) {
        if source.len() > self.capacity() {
            self.clear();
            self.set_capacity(source.capacity())
                .unwrap_or_else(|error| error.raise());
        }
        let refill = Guard::new(self, |store| store.refill_finder());
        refill.0.columns.overwrite(source.columns.slices());
        if refill.0.finder.copy_from(&source.finder) {
            refill.dismiss();
        }
    }
}

impl<K, V, C, A: Allocator> Grow<K, V, C> for Store<K, V, A> {
    #[inline]
    fn try_reserve(&mut self, additional: usize, _: &C) -> Result<(), TryReserveError> {
        self.make_room(additional)
    }

    fn try_shrink_to(&mut self, min_capacity: usize, _: &C) -> Result<(), TryReserveError> {
        self.set_capacity(min_capacity.clamp(self.len(), self.capacity()))
    }

    #[inline(always)]
    fn try_push(&mut self, hash: Hash, key: K, value: V, _: &C) -> Result<(), Refused<K, V>> {
        if let Err(error) = self.make_room(1) {
            return Err(((key, value), error));
        }
        // SAFETY: the columns have room, so the finder has too.
        unsafe {
            self.finder.insert(narrow(hash), self.len());
            self.columns.push(key, value, narrow(hash));
        }
        Ok(())
    }
}

impl<K, V, A: Allocator> Drop for Store<K, V, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the finder came from this allocator.
        unsafe { self.finder.free(self.columns.allocator()) }
    }
}
