//! The entries of an ordered map, as a list.
#![allow(unsafe_code)]

use core::cmp::Ordering;
use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;

use super::loose::Loose;
use super::rows::{Plan, Rows};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::Guard;

/// A list of keys, values and hashes that never grows by itself.
pub(crate) struct Columns<K, V, A: Allocator> {
    /// The first `len` are initialised.
    rows: Rows<K, V>,
    len: usize,
    /// Zero just when no block is owned.
    capacity: usize,
    allocator: A,
    marker: PhantomData<(K, V)>,
}

// SAFETY: it is the sole owner of its memory, its entries and its allocator.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for Columns<K, V, A> {}
// SAFETY: nothing is written through a shared reference.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for Columns<K, V, A> {}

impl<K, V, A: Allocator> Columns<K, V, A> {
    #[inline]
    pub(super) const fn new(allocator: A) -> Self {
        Self {
            rows: Rows::NONE,
            len: 0,
            capacity: 0,
            allocator,
            marker: PhantomData,
        }
    }

    #[inline]
    pub(super) fn allocator(&self) -> &A {
        &self.allocator
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    pub(super) fn rows(&self) -> Rows<K, V> {
        self.rows
    }

    /// # Safety
    ///
    /// The first `len` rows are initialised, and have no other owner.
    #[inline]
    pub(super) unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    #[inline]
    pub(super) fn slices(&self) -> (&[K], &[V], &[u32]) {
        // SAFETY: these rows are initialised.
        unsafe {
            let (keys, values, hashes) = self.rows.range(0..self.len);
            (&*keys, &*values, &*hashes)
        }
    }

    #[inline]
    pub(super) fn slices_mut(&mut self) -> (&mut [K], &mut [V], &mut [u32]) {
        // SAFETY: these rows are initialised, and the arrays do not overlap.
        unsafe {
            let (keys, values, hashes) = self.rows.range(0..self.len);
            (&mut *keys, &mut *values, &mut *hashes)
        }
    }

    #[inline]
    pub(super) fn hashes(&self) -> &[u32] {
        self.slices().2
    }

    pub(super) fn binary_search<'m>(
        &'m self,
        mut compare: impl FnMut(&'m K, &'m V) -> Ordering,
    ) -> Result<usize, usize> {
        // The address of a hash tells its position, as that of a key without size would not.
        let (keys, values, hashes) = self.slices();
        hashes.binary_search_by(|hash| {
            let at = (core::ptr::from_ref(hash).addr() - hashes.as_ptr().addr()) / size_of::<u32>();
            compare(&keys[at], &values[at])
        })
    }

    /// The plan of the block, if there is one.
    #[inline]
    fn plan(&self) -> Option<Plan> {
        Plan::new::<K, V>(self.capacity).filter(|_| self.capacity != 0)
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.plan().map_or(0, |plan| plan.layout.size())
    }

    /// Gives the list exactly this capacity, or changes nothing.
    #[inline]
    pub(super) fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        assert!(capacity >= self.len);
        if capacity == self.capacity {
            return Ok(());
        }
        let plan = Plan::new::<K, V>(capacity).ok_or(TryReserveError::CapacityOverflow)?;
        let layout = plan.layout;
        // SAFETY: a block with room for a hash has a size above zero, and has room for `len`
        // entries. The old block is left only after they have been moved.
        unsafe {
            self.rows = if capacity == 0 {
                self.free();
                Rows::NONE
            } else if let Some(rows) = self.grow_by_remap(&plan) {
                rows
            } else {
                let block = self.allocator.alloc(layout);
                let block = block.ok_or(TryReserveError::AllocError { layout })?;
                let new = Rows::in_block(block, &plan);
                if self.capacity != 0 {
                    self.rows.copy(0, self.len, new, 0);
                    self.free();
                }
                new
            };
        }
        self.capacity = capacity;
        Ok(())
    }

    /// Extends the block, which leaves the keys in place and keeps the pages already touched.
    ///
    /// # Safety
    ///
    /// The caller replaces `rows` with the result, if there is one.
    #[inline]
    unsafe fn grow_by_remap(&mut self, plan: &Plan) -> Option<Rows<K, V>> {
        let size = plan.layout.size();
        let old_plan = self.plan().filter(|old| old.layout.size() < size)?;
        // SAFETY: the old plan is that of a live block. Each array moves up, the last one first,
        // so none is overwritten before it has moved.
        unsafe {
            let block = self
                .allocator
                .remap(self.rows.keys.cast(), old_plan.layout, size)?;
            let old = Rows::<K, V>::in_block(block, &old_plan);
            let new = Rows::in_block(block, plan);
            old.hashes.copy_to(new.hashes, self.len);
            old.values.copy_to(new.values, self.len);
            Some(new)
        }
    }

    /// # Safety
    ///
    /// The block is not used again.
    #[inline]
    unsafe fn free(&self) {
        if let Some(plan) = self.plan() {
            // SAFETY: the plan is that of a live block.
            unsafe { self.allocator.dealloc(self.rows.keys.cast(), plan.layout) };
        }
    }

    /// # Safety
    ///
    /// The list is below its capacity.
    #[inline(always)]
    pub(super) unsafe fn push(&mut self, key: K, value: V, hash: u32) {
        debug_assert!(self.len < self.capacity);
        // Read first, since the compiler must assume that each write below could change them.
        let (len, rows) = (self.len, self.rows);
        self.len = len + 1;
        // SAFETY: the caller's promise.
        unsafe {
            rows.keys.add(len).write(key);
            rows.values.add(len).write(value);
            rows.hashes.add(len).write(hash);
        }
    }

    /// Adds entries, whose hashes do not matter, until they end or the list is full.
    pub(super) fn fill(&mut self, entries: impl Iterator<Item = (K, V)>) {
        for (key, value) in entries.take(self.capacity - self.len) {
            // SAFETY: there is room for this many.
            unsafe { self.push(key, value, 0) };
        }
    }

    /// Removes an entry, and moves the last `count` entries to its place.
    ///
    /// # Safety
    ///
    /// The entry exists, and `count` is either one or the number of entries after it.
    #[inline]
    pub(super) unsafe fn remove(&mut self, at: usize, count: usize) -> (K, V) {
        let (len, rows) = (self.len, self.rows);
        self.len = len - 1;
        // SAFETY: the caller's promise, by which each other entry is left once in `0..len - 1`.
        unsafe {
            let entry = rows.read(at);
            rows.copy(len - count, count, rows, at);
            entry
        }
    }

    #[inline]
    pub(super) fn swap(&mut self, a: usize, b: usize) {
        let (keys, values, hashes) = self.slices_mut();
        keys.swap(a, b);
        values.swap(a, b);
        hashes.swap(a, b);
    }

    pub(super) fn reverse(&mut self) {
        let (keys, values, hashes) = self.slices_mut();
        keys.reverse();
        values.reverse();
        hashes.reverse();
    }

    /// Moves the first `count` entries of `range` to its end.
    pub(super) fn rotate_left(&mut self, range: Range<usize>, count: usize) {
        let (keys, values, hashes) = self.slices_mut();
        keys[range.clone()].rotate_left(count);
        values[range.clone()].rotate_left(count);
        hashes[range].rotate_left(count);
    }

    /// Shortens the list to `len`, and returns the rows that it has given up.
    #[inline]
    pub(super) fn detach(&mut self, len: usize) -> (Rows<K, V>, Range<usize>) {
        assert!(len <= self.len);
        (self.rows, len..core::mem::replace(&mut self.len, len))
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        // SAFETY: those entries are no longer the list's, and they go at once.
        drop(unsafe { Loose::new(self.detach(len), ()) });
    }

    #[inline]
    pub(super) fn into_entries(mut self) -> Loose<K, V, Self> {
        // SAFETY: the entries are no longer the list's, which is kept until after them.
        unsafe { Loose::new(self.detach(0), self) }
    }

    /// Makes this list, which has the room, a copy of the slices of another. Entries that it
    /// already has take their new contents through `clone_from`.
    pub(super) fn overwrite(&mut self, (keys, values, hashes): (&[K], &[V], &[u32]))
    where
        K: Clone,
        V: Clone,
    {
        let len = keys.len();
        assert!(len <= self.capacity && len == values.len() && len == hashes.len());
        let (reused, rows) = (self.len.min(len), self.rows);
        self.truncate(reused);
        self.slices_mut().0.clone_from_slice(&keys[..reused]);
        self.slices_mut().1.clone_from_slice(&values[..reused]);
        // SAFETY: there is room. Until both arrays are whole, a guard owns the new keys.
        unsafe {
            clone_into(&keys[reused..], rows.keys.add(reused));
            let mut new_keys = dropping_prefix(rows.keys.add(reused), len - reused);
            clone_into(&values[reused..], rows.values.add(reused));
            new_keys.0 = 0;
            rows.hashes
                .as_ptr()
                .copy_from_nonoverlapping(hashes.as_ptr(), len);
        }
        self.len = len;
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> Clone for Loose<K, V, Columns<K, V, A>> {
    fn clone(&self) -> Self {
        let (mut copy, slices) = (Columns::new(self.memory().allocator.clone()), self.slices());
        copy.set_capacity(slices.0.len())
            .unwrap_or_else(|error| error.raise());
        copy.overwrite(slices);
        copy.into_entries()
    }
}

impl<K, V, A: Allocator + Default> Default for Loose<K, V, Columns<K, V, A>> {
    fn default() -> Self {
        Columns::new(A::default()).into_entries()
    }
}

/// A guard that drops as many items as its count then says.
///
/// # Safety
///
/// By then, that many are initialised and have no other owner.
#[inline]
unsafe fn dropping_prefix<T>(
    start: NonNull<T>,
    count: usize,
) -> Guard<usize, impl FnMut(&mut usize)> {
    Guard::new(count, move |&mut count| {
        // SAFETY: the caller's promise.
        unsafe { NonNull::slice_from_raw_parts(start, count).drop_in_place() }
    })
}

/// Clones one array, which for plain data compiles to a block copy.
///
/// # Safety
///
/// `target` has room for the items.
#[inline]
unsafe fn clone_into<T: Clone>(source: &[T], target: NonNull<T>) {
    // SAFETY: the caller's promise, and the guard counts the items written.
    unsafe {
        let mut written = dropping_prefix(target, 0);
        for (at, item) in source.iter().enumerate() {
            target.add(at).write(item.clone());
            written.0 += 1;
        }
        written.0 = 0;
    }
}

impl<K, V, A: Allocator> Drop for Columns<K, V, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the list is not used after the guard.
        let columns = &mut Guard::new(self, |columns| unsafe { columns.free() });
        columns.0.truncate(0);
    }
}
