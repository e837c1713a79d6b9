//! The entries of an ordered map: keys, values and hashes, as three arrays in one block.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;
use core::slice;

use super::loose::Loose;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::Guard;

/// Where each array starts. The keys are at the start of the block.
struct Starts<K, V> {
    keys: NonNull<K>,
    values: NonNull<V>,
    hashes: NonNull<u32>,
}

/// The layout of a block, and the offsets of its values and hashes.
struct Plan {
    layout: Layout,
    values: usize,
    hashes: usize,
}

impl<K, V> Starts<K, V> {
    const DANGLING: Self = Self {
        keys: NonNull::dangling(),
        values: NonNull::dangling(),
        hashes: NonNull::dangling(),
    };

    #[inline]
    fn plan(capacity: usize) -> Option<Plan> {
        let keys = Layout::array::<K>(capacity).ok()?;
        let (layout, values) = keys.extend(Layout::array::<V>(capacity).ok()?).ok()?;
        let (layout, hashes) = layout.extend(Layout::array::<u32>(capacity).ok()?).ok()?;
        Some(Plan {
            layout,
            values,
            hashes,
        })
    }

    /// # Safety
    ///
    /// The block is at least as large and as aligned as the plan says.
    #[inline]
    unsafe fn in_block(block: NonNull<u8>, plan: &Plan) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            Self {
                keys: block.cast(),
                values: block.add(plan.values).cast(),
                hashes: block.add(plan.hashes).cast(),
            }
        }
    }
}

/// A list of entries that never grows by itself.
pub(super) struct Columns<K, V, A: Allocator> {
    starts: Starts<K, V>,
    /// The first `len` places of each array are initialised.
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
            starts: Starts::DANGLING,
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
    pub(super) fn slices(&self) -> (&[K], &[V], &[u32]) {
        // SAFETY: each array has `len` initialised places.
        unsafe {
            (
                slice::from_raw_parts(self.starts.keys.as_ptr(), self.len),
                slice::from_raw_parts(self.starts.values.as_ptr(), self.len),
                slice::from_raw_parts(self.starts.hashes.as_ptr(), self.len),
            )
        }
    }

    #[inline]
    pub(super) fn slices_mut(&mut self) -> (&mut [K], &mut [V], &mut [u32]) {
        // SAFETY: each array has `len` initialised places, and they do not overlap.
        unsafe {
            (
                slice::from_raw_parts_mut(self.starts.keys.as_ptr(), self.len),
                slice::from_raw_parts_mut(self.starts.values.as_ptr(), self.len),
                slice::from_raw_parts_mut(self.starts.hashes.as_ptr(), self.len),
            )
        }
    }

    #[inline]
    pub(super) fn hashes(&self) -> &[u32] {
        self.slices().2
    }

    /// The plan of the block, if there is one.
    #[inline]
    fn plan(&self) -> Option<Plan> {
        Starts::<K, V>::plan(self.capacity).filter(|_| self.capacity != 0)
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.plan().map_or(0, |plan| plan.layout.size())
    }

    /// Gives the list exactly this capacity, or changes nothing.
    pub(super) fn set_capacity(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        assert!(capacity >= self.len);
        if capacity == self.capacity {
            return Ok(());
        }
        let plan = Starts::<K, V>::plan(capacity).ok_or(TryReserveError::CapacityOverflow)?;
        let layout = plan.layout;
        // SAFETY: a block with room for a hash has a size above zero, and has room for `len`
        // entries. The old block is left only after they have been moved.
        unsafe {
            self.starts = if capacity == 0 {
                self.free();
                Starts::DANGLING
            } else if let Some(starts) = self.grow_by_remap(&plan) {
                starts
            } else {
                let block = self.allocator.alloc(layout);
                let block = block.ok_or(TryReserveError::AllocError { layout })?;
                let (old, new) = (&self.starts, Starts::in_block(block, &plan));
                old.keys.copy_to_nonoverlapping(new.keys, self.len);
                old.values.copy_to_nonoverlapping(new.values, self.len);
                old.hashes.copy_to_nonoverlapping(new.hashes, self.len);
                self.free();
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
    /// The caller replaces `starts` with the result, if there is one.
    unsafe fn grow_by_remap(&mut self, plan: &Plan) -> Option<Starts<K, V>> {
        let size = plan.layout.size();
        let old_plan = self.plan().filter(|old| old.layout.size() < size)?;
        // SAFETY: the old plan is that of a live block. Each array moves up, the last one first,
        // so none is overwritten before it has moved.
        unsafe {
            let start = self.starts.keys.cast();
            let block = self.allocator.remap(start, old_plan.layout, size)?;
            let old = Starts::<K, V>::in_block(block, &old_plan);
            let new = Starts::in_block(block, plan);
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
            unsafe { self.allocator.dealloc(self.starts.keys.cast(), plan.layout) };
        }
    }

    /// # Safety
    ///
    /// The list is below its capacity.
    #[inline(always)]
    pub(super) unsafe fn push(&mut self, key: K, value: V, hash: u32) {
        debug_assert!(self.len < self.capacity);
        // Read first, since the compiler must assume that each write below could change them.
        let (len, starts) = (self.len, Starts { ..self.starts });
        self.len = len + 1;
        // SAFETY: the caller's promise.
        unsafe {
            starts.keys.add(len).write(key);
            starts.values.add(len).write(value);
            starts.hashes.add(len).write(hash);
        }
    }

    /// Removes an entry and puts the last one in its place.
    #[inline]
    pub(super) fn swap_remove(&mut self, at: usize) -> (K, V) {
        assert!(at < self.len);
        // SAFETY: both `at` and the last place are initialised.
        unsafe { self.remove_and_fill(at, self.len - 1, 1) }
    }

    /// Removes an entry and moves the later ones down.
    #[inline]
    pub(super) fn shift_remove(&mut self, at: usize) -> (K, V) {
        assert!(at < self.len);
        // SAFETY: `at` and the places after it are initialised.
        unsafe { self.remove_and_fill(at, at + 1, self.len - at - 1) }
    }

    /// # Safety
    ///
    /// Moving `count` entries from `from` to `at` leaves each of the others once in `0..len - 1`.
    #[inline]
    unsafe fn remove_and_fill(&mut self, at: usize, from: usize, count: usize) -> (K, V) {
        let Starts {
            keys,
            values,
            hashes,
        } = self.starts;
        self.len -= 1;
        // SAFETY: the caller's promise.
        unsafe {
            let entry = (keys.add(at).read(), values.add(at).read());
            keys.add(from).copy_to(keys.add(at), count);
            values.add(from).copy_to(values.add(at), count);
            hashes.add(from).copy_to(hashes.add(at), count);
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

    /// Shortens the list to `len`, and hands over the rest where they lie.
    #[inline]
    pub(super) fn split_off(&mut self, len: usize) -> Loose<'_, K, V> {
        assert!(len <= self.len);
        let rest = len..core::mem::replace(&mut self.len, len);
        // SAFETY: those entries are no longer the list's, and it is borrowed while they last.
        unsafe { Loose::new(self.starts.keys, self.starts.values, rest) }
    }

    /// Hands over every entry, for as long as the caller says.
    ///
    /// # Safety
    ///
    /// The list outlives the result, and is neither added to nor resized meanwhile.
    #[inline]
    pub(super) unsafe fn detach_all<'any>(&mut self) -> Loose<'any, K, V> {
        let all = 0..core::mem::take(&mut self.len);
        // SAFETY: the entries are no longer the list's, and the caller keeps their memory.
        unsafe { Loose::new(self.starts.keys, self.starts.values, all) }
    }

    /// A copy with the same capacity.
    pub(super) fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        K: Clone,
        V: Clone,
        A: Clone,
    {
        let mut copy = Self::new(self.allocator.clone());
        copy.set_capacity(self.capacity)?;
        let (keys, values, _) = self.slices();
        let (len, starts) = (self.len, &copy.starts);
        // SAFETY: the copy has room. Until both arrays are whole, a guard owns the keys.
        unsafe {
            clone_into(keys, starts.keys);
            let mut cloned_keys = dropping_prefix(starts.keys, len);
            clone_into(values, starts.values);
            cloned_keys.0 = 0;
            self.starts
                .hashes
                .copy_to_nonoverlapping(starts.hashes, len);
        }
        copy.len = len;
        Ok(copy)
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
    fn drop(&mut self) {
        // SAFETY: the list is not used after the guard.
        let columns = &mut Guard::new(self, |columns| unsafe { columns.free() });
        drop(columns.0.split_off(0));
    }
}
