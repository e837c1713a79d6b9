//! Moving a flat table's entries to a block of another size.
//!
//! Growth is compiled once. All that a caller's types add to it is a loop that hashes a run of slots.
#![allow(unsafe_code)]

use super::cached_hashes::CachedHashes;
use super::layout::SlotLayout;
use super::table::Table;
use super::tags::{RUN, WIDTH};
use super::transfer::{LARGEST_PACKED, RunHasher, Transfer, run_hasher};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::sizes::flat::{LEAST_CACHED_BYTES, Size};

/// Frees a table on the way out: the new one if hashing panics, and otherwise the old one.
struct Spare<'a> {
    table: Table,
    layout: &'a SlotLayout,
    allocator: &'a dyn Allocator,
}

impl Drop for Spare<'_> {
    fn drop(&mut self) {
        // SAFETY: `move_to_new_block` builds this from a table, its layout and its allocator.
        unsafe { self.table.free(*self.layout, self.allocator) }
    }
}

impl Table {
    /// Moves the entries to the smallest table that holds `entries`, unless this is that table.
    /// The header is not carried over.
    ///
    /// `hash_of` receives the address of an occupied slot and of its side part. If it panics, or
    /// there is no memory, the table is unchanged. A wrong hash can only hide its entry.
    ///
    /// # Safety
    ///
    /// The layout and allocator are the table's, `entries` is at least its length, and `self` does
    /// not lie in its own header.
    #[inline]
    pub(crate) unsafe fn resize<A: Allocator + ?Sized>(
        &mut self,
        layout: SlotLayout,
        entries: usize,
        allocator: &A,
        hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        let hasher = &mut run_hasher(&layout, hash_of);
        // SAFETY: the two functions have one contract.
        unsafe { self.resize_untyped(&layout, entries, &allocator, hasher) }
    }

    /// As [`resize`](Self::resize), for a `hash_of` that cannot panic. It needs no cached hashes, and so
    /// doubles a smaller table in place too.
    ///
    /// # Safety
    ///
    /// As for `resize`, and `hash_of` does not unwind.
    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(crate) unsafe fn resize_by_remap<A: Allocator + ?Sized>(
        &mut self,
        layout: SlotLayout,
        entries: usize,
        allocator: &A,
        hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        let hasher = &mut run_hasher(&layout, hash_of);
        let doubled = self.doubling(&layout, entries, crate::engine::sizes::LEAST_REMAP_BYTES);
        // SAFETY: the size is this one doubled, and both calls otherwise need what this one does.
        unsafe {
            match doubled.and_then(|size| self.double_in_place(&layout, size, &allocator, hasher)) {
                Some(()) => Ok(()),
                None => self.move_to_new_block(&layout, entries, &allocator, hasher),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`resize`](Self::resize).
    #[inline(never)]
    pub(super) unsafe fn resize_untyped(
        &mut self,
        layout: &SlotLayout,
        entries: usize,
        allocator: &dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the layout and allocator are the table's. A table this large doubles with the two steps
        // that the cache expects, in its own block or in a new one, and the replay cannot panic.
        unsafe {
            if self.tags.homes() >= RUN
                && let Some(size) = self.doubling(layout, entries, LEAST_CACHED_BYTES)
                && let Some(mut cache) = CachedHashes::of(self, layout, allocator, hasher)
            {
                let replay: &mut RunHasher<'_> = &mut |_, _, _, hashes| cache.replay(hashes);
                return match self.double_in_place(layout, size, allocator, replay) {
                    Some(()) => Ok(()),
                    None => self.move_to_new_block(layout, entries, allocator, replay),
                };
            }
            self.move_to_new_block(layout, entries, allocator, hasher)
        }
    }

    /// # Safety
    ///
    /// As for [`resize`](Self::resize).
    #[inline(never)]
    unsafe fn move_to_new_block(
        &mut self,
        layout: &SlotLayout,
        entries: usize,
        allocator: &dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Result<(), TryReserveError> {
        debug_assert!(entries >= self.len);
        if entries == 0 {
            // SAFETY: the layout and allocator are the table's.
            unsafe { self.free(*layout, allocator) };
            return Ok(());
        }
        let size = Size::holding(entries).ok_or(TryReserveError::CapacityOverflow)?;
        if size.capacity == self.capacity() {
            return Ok(());
        }
        if size.homes == 1 && size.capacity > self.capacity() {
            // SAFETY: the size has one group, and more slots than this.
            return unsafe { self.enlarge_group(*layout, size.capacity, allocator) };
        }
        let mut spare = Spare {
            table: Self::with_size(*layout, size, allocator)?,
            layout,
            allocator,
        };
        let new = &mut spare.table;
        if self.len != 0 {
            let transfer = Transfer::between(self, new, *layout);
            // SAFETY: the new table is empty, has this layout and has room. Each condition shows the
            // sizes that its call needs.
            unsafe {
                if size.slot_count() > LARGEST_PACKED && self.doubles_to(size) {
                    transfer.double(hasher);
                } else {
                    transfer.reinsert(hasher);
                }
            }
            new.len = self.len;
        }
        core::mem::swap(self, new);
        Ok(())
    }

    /// Grows a table within one group. With one home, every entry keeps its slot and needs no hash.
    /// Most maps never grow in any other way.
    ///
    /// # Safety
    ///
    /// As for [`resize`](Self::resize). The capacity is one of a single group, and above the table's.
    #[inline(always)]
    pub(super) unsafe fn enlarge_group<A: Allocator + ?Sized>(
        &mut self,
        layout: SlotLayout,
        capacity: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        let mut new = Self::with_size(layout, Size { homes: 1, capacity }, allocator)?;
        // SAFETY: the smaller table has one group too, and its own block.
        unsafe {
            core::hint::assert_unchecked(self.tags.homes() == 1);
            if self.len != 0 {
                Transfer::between(self, &new, layout).copy_group(self.capacity());
                new.len = self.len;
            }
            core::mem::replace(self, new).free(layout, allocator);
        }
        Ok(())
    }

    /// The size for `entries`, if that is this one doubled and the block has `least_bytes`.
    #[inline]
    fn doubling(&self, layout: &SlotLayout, entries: usize, least_bytes: usize) -> Option<Size> {
        if self.allocation_size(*layout) < least_bytes {
            return None;
        }
        Size::holding(entries).filter(|&size| self.doubles_to(size))
    }

    /// Doubles within the block, if the allocator can remap it. That halves the page faults, and the two
    /// sizes are never held together.
    ///
    /// # Safety
    ///
    /// As for [`resize`](Self::resize). The size is this one doubled, and `hasher` does not unwind.
    #[inline(never)]
    unsafe fn double_in_place(
        &mut self,
        layout: &SlotLayout,
        size: Size,
        allocator: &dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Option<()> {
        let (start, old) = self.block(*layout)?;
        let (old_plan, plan) = (layout.plan(self.size())?, layout.plan(size)?);
        let (len, slot_count) = (self.len, self.slot_count());
        // SAFETY: the block is live and of this allocator. After the remap it has the new plan and
        // starts with the old bytes. Every part moves up, so the highest moves first.
        unsafe {
            let block = allocator.remap(start, old, plan.block.size())?;
            *self = Self::in_block(block, size, &plan);
            self.len = len;
            (self.tags.base()).copy_from(block.add(old_plan.tags), slot_count);
            let old_sides = self.slots.add(layout.side_offset(slot_count));
            (self.side(*layout, 0)).copy_from(old_sides.as_ptr(), slot_count * layout.side.size());
            Transfer::in_place(self, *layout).double(hasher);
        }
        Some(())
    }

    /// Puts every entry where its present hash would have it, within the block. One that is at home
    /// already stays.
    ///
    /// # Safety
    ///
    /// The layout is the table's.
    #[cfg(feature = "ffi")]
    pub(crate) unsafe fn rehash(
        &mut self,
        layout: SlotLayout,
        mut hash_of: impl FnMut(*const u8) -> Hash,
    ) {
        for from in 0..self.slot_count() {
            if self.is_occupied(from) {
                let hash = hash_of(self.slot(layout, from));
                // SAFETY: the slot is occupied, and freeing it makes room for the claim.
                unsafe {
                    let is_in_window = from.wrapping_sub(self.tags.home(hash)) < WIDTH;
                    if is_in_window && *self.tags.address(from) == hash.home_tag().byte() {
                        continue;
                    }
                    self.vacate(from);
                    let to = self.claim(hash);
                    self.copy_entry(layout, from, self, to);
                }
            }
        }
    }

    /// Whether [`Transfer::double`] can fill a table of this size.
    #[inline]
    fn doubles_to(&self, size: Size) -> bool {
        size.homes == 2 * self.tags.homes() && size.homes > WIDTH
    }
}
