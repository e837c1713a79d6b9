//! The entries of an ordered map, as a list.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cmp::Ordering;
use core::marker::PhantomData;
use core::ops::Range;
use core::panic::UnwindSafe;
use core::ptr::NonNull;

use super::detached::Detached;
use super::rows::Rows;
use super::scan::{self, Hashes};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::Guard;
use crate::engine::sizes::entries::MOST_SCANNED;

/// A list of keys, values and hashes that never grows by itself.
pub(crate) struct Columns<K, V, A: Allocator> {
    /// The start of the block. The first `len` rows are initialised, and so are the first
    /// `MOST_SCANNED` hashes of a block that has no more rows than that.
    keys: NonNull<K>,
    len: u32,
    /// Zero just when no block is owned.
    capacity: u32,
    allocator: A,
    marker: PhantomData<(K, V)>,
}

// SAFETY: it is the sole owner of its memory, its entries and its allocator.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for Columns<K, V, A> {}
// SAFETY: nothing is written through a shared reference.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for Columns<K, V, A> {}
// It owns what its pointer reaches, as a `Vec` does.
impl<K: UnwindSafe, V: UnwindSafe, A: Allocator + UnwindSafe> UnwindSafe for Columns<K, V, A> {}

impl<K, V, A: Allocator> Columns<K, V, A> {
    #[inline]
    pub(super) const fn new(allocator: A) -> Self {
        Self {
            keys: Rows::<K, V>::NO_BLOCK,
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
        self.len as usize
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.capacity as usize
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> Rows<K, V> {
        // SAFETY: the block was laid out for this capacity.
        unsafe { Rows::in_block(self.keys, self.capacity()) }
    }

    /// # Safety
    ///
    /// The first `len` rows are initialised, and have no other owner.
    #[inline]
    pub(super) unsafe fn set_len(&mut self, len: usize) {
        self.len = len as u32;
    }

    #[inline]
    pub(super) fn slices(&self) -> (&[K], &[V], &[u32]) {
        // SAFETY: these rows are initialised.
        unsafe {
            let (keys, values, hashes) = self.rows().range(0..self.len());
            (&*keys, &*values, &*hashes)
        }
    }

    #[inline]
    pub(super) fn slices_mut(&mut self) -> (&mut [K], &mut [V], &mut [u32]) {
        // SAFETY: these rows are initialised, and the arrays do not overlap.
        unsafe {
            let (keys, values, hashes) = self.rows().range(0..self.len());
            (&mut *keys, &mut *values, &mut *hashes)
        }
    }

    /// The first row that has this hash. If it is not in use, no entry has the hash.
    ///
    /// # Safety
    ///
    /// The capacity is at most `MOST_SCANNED`.
    #[inline(always)]
    pub(super) unsafe fn scan(&self, hash: u32) -> Option<usize> {
        if self.len == 0 {
            return None;
        }
        // SAFETY: there is a block, and one of so few rows has this many hashes, all initialised.
        scan::first_equal(unsafe { self.rows().hashes.cast().read() }, hash)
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

    /// The layout of the block, if there is one.
    #[inline]
    fn layout(&self) -> Option<Layout> {
        Rows::<K, V>::layout(self.capacity()).filter(|_| self.capacity != 0)
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.layout().map_or(0, |layout| layout.size())
    }

    /// Gives the list exactly this capacity, or changes nothing.
    #[inline]
    pub(super) fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        let len = self.len();
        assert!(capacity >= len);
        if capacity == self.capacity() {
            return Ok(());
        }
        let layout = Rows::<K, V>::layout(capacity).filter(|_| u32::try_from(capacity).is_ok());
        let layout = layout.ok_or(TryReserveError::CapacityOverflow)?;
        // SAFETY: a block has room for a hash, so its size is above zero, and has room for `len`
        // entries. The old block is left only after they have been moved.
        unsafe {
            self.keys = if capacity == 0 {
                self.free();
                Rows::<K, V>::NO_BLOCK
            } else if let Some(keys) = self.grow_by_remap(capacity, layout.size()) {
                keys
            } else {
                let block = self.allocator.alloc(layout);
                let block = block.ok_or(TryReserveError::AllocError { layout })?;
                let new = Rows::in_block(block.cast(), capacity);
                if capacity <= MOST_SCANNED {
                    new.hashes.write_bytes(0, MOST_SCANNED);
                }
                if self.capacity != 0 {
                    self.rows().copy_to(0, len, new, 0);
                    self.free();
                }
                new.keys
            };
        }
        self.capacity = capacity as u32;
        Ok(())
    }

    /// Extends the block to `size` bytes for `capacity` rows, which leaves the keys in place and
    /// keeps the pages already touched. A block that is to be scanned is too small to gain by it.
    ///
    /// # Safety
    ///
    /// If there is a result, it and `capacity` become the list's.
    #[inline]
    unsafe fn grow_by_remap(&mut self, capacity: usize, size: usize) -> Option<NonNull<K>> {
        let layout = self
            .layout()
            .filter(|old| old.size() < size && capacity > MOST_SCANNED)?;
        // SAFETY: the layout is that of a live block. Each array moves up, the last one first, so
        // none is overwritten before it has moved.
        unsafe {
            let keys = self.allocator.remap(self.keys.cast(), layout, size)?.cast();
            let old = Rows::<K, V>::in_block(keys, self.capacity());
            let new = Rows::in_block(keys, capacity);
            old.hashes.copy_to(new.hashes, self.len());
            old.values.copy_to(new.values, self.len());
            Some(keys)
        }
    }

    /// # Safety
    ///
    /// The block is not used again.
    #[inline]
    unsafe fn free(&self) {
        if let Some(layout) = self.layout() {
            // SAFETY: the layout is that of a live block.
            unsafe { self.allocator.dealloc(self.keys.cast(), layout) };
        }
    }

    /// Adds a row with this hash, and returns where its key and value go. The caller writes them,
    /// since each function that passed them on would copy them in a debug build.
    ///
    /// # Safety
    ///
    /// The list is below its capacity, and both are written before it is used or dropped. If
    /// `is_scanned`, the capacity is at most `MOST_SCANNED`.
    #[inline(always)]
    pub(super) unsafe fn claim(&mut self, hash: u32, is_scanned: bool) -> (*mut K, *mut V) {
        debug_assert!(self.len < self.capacity);
        let (at, rows) = (self.len(), self.rows());
        self.len += 1;
        // SAFETY: the row is below the capacity, and all the hashes that a scan reads are initialised.
        unsafe {
            if is_scanned {
                let hashes = rows.hashes.cast::<Hashes>();
                hashes.write(scan::replaced(hashes.read(), at as u32, hash));
            } else {
                rows.hashes.add(at).write(hash);
            }
            (rows.keys.add(at).as_ptr(), rows.values.add(at).as_ptr())
        }
    }

    /// Adds entries, whose hashes do not matter, until they end or the list is full.
    pub(super) fn fill(&mut self, entries: impl Iterator<Item = (K, V)>) {
        for (key, value) in entries.take(self.capacity() - self.len()) {
            // SAFETY: there is room for this many, and the row is filled at once.
            unsafe {
                let (key_place, value_place) = self.claim(0, false);
                key_place.write(key);
                value_place.write(value);
            }
        }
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
        let end = self.len();
        assert!(len <= end);
        self.len = len as u32;
        (self.rows(), len..end)
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        // SAFETY: those entries are no longer the list's, and they go at once.
        drop(unsafe { Detached::new(self.detach(len), ()) });
    }

    #[inline]
    pub(super) fn into_entries(mut self) -> Detached<K, V, Self> {
        // SAFETY: the entries are no longer the list's, which is kept until after them.
        unsafe { Detached::new(self.detach(0), self) }
    }

    /// Makes this list, which has the room, a copy of the slices of another. Entries that it
    /// already has take their new contents through `clone_from`.
    pub(super) fn overwrite(&mut self, (keys, values, hashes): (&[K], &[V], &[u32]))
    where
        K: Clone,
        V: Clone,
    {
        let len = keys.len();
        assert!(len <= self.capacity() && len == values.len() && len == hashes.len());
        let (reused, rows) = (self.len().min(len), self.rows());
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
        self.len = len as u32;
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> Clone for Detached<K, V, Columns<K, V, A>> {
    fn clone(&self) -> Self {
        let (mut copy, slices) = (Columns::new(self.memory().allocator.clone()), self.slices());
        copy.set_capacity(slices.0.len())
            .unwrap_or_else(|error| error.raise());
        copy.overwrite(slices);
        copy.into_entries()
    }
}

impl<K, V, A: Allocator + Default> Default for Detached<K, V, Columns<K, V, A>> {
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
        // SAFETY: that many items are initialised, and only the guard owns them.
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
    // SAFETY: the target has room, and the guard counts the items written.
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
