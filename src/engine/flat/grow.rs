//! Moving a flat table's entries to a block of another size.
#![allow(unsafe_code)]

use super::tags::WIDTH;
use super::transfer::{LARGEST_PACKED, SlotHasher, Transfer};
use super::{Shape, Table};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;

/// Frees a table on the way out: the new one if hashing panics, and otherwise the old one.
struct Spare<'a, A: Allocator + ?Sized> {
    table: Table,
    shape: Shape,
    allocator: &'a A,
}

impl<A: Allocator + ?Sized> Drop for Spare<'_, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `resize` builds this from a table, its shape and its allocator.
        unsafe { self.table.free(self.shape, self.allocator) }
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
    /// The shape and allocator are the table's, `entries` is at least its length, and `self` does
    /// not lie in its own header.
    #[inline(always)]
    pub(crate) unsafe fn resize<A: Allocator + ?Sized>(
        &mut self,
        shape: Shape,
        entries: usize,
        allocator: &A,
        mut hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        debug_assert!(entries >= self.len);
        if entries != 0 && Self::capacity_for(entries) == Some(self.capacity) {
            return Ok(());
        }
        let mut spare = Spare {
            table: Self::with_capacity(shape, entries, allocator)?,
            shape,
            allocator,
        };
        if self.len != 0 {
            // SAFETY: the new table is empty, of this shape, and has room.
            unsafe { self.copy_into(&mut spare.table, shape, &mut hash_of) };
        }
        core::mem::swap(self, &mut spare.table);
        Ok(())
    }

    /// As [`resize`](Self::resize), but a large table doubles within its own block if the allocator
    /// can remap it. That halves the page faults, and the two sizes are never held together.
    ///
    /// # Safety
    ///
    /// As for `resize`, and `hash_of` does not unwind.
    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(crate) unsafe fn resize_by_remap<A: Allocator + ?Sized>(
        &mut self,
        shape: Shape,
        entries: usize,
        allocator: &A,
        mut hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the caller's promise.
        unsafe {
            if self.allocation_size(shape) >= crate::engine::LEAST_REMAP_BYTES
                && let Some(transfer) = self.remap_doubled(shape, entries, allocator)
            {
                transfer.part(&mut hash_of);
                transfer.settle(&mut hash_of);
                return Ok(());
            }
            self.resize(shape, entries, allocator, hash_of)
        }
    }

    /// Doubles the block, if that is the size for `entries` and the allocator can remap it.
    ///
    /// # Safety
    ///
    /// As for [`resize`](Self::resize). The table is not used until the transfer has been run.
    #[cfg(any(test, feature = "ffi"))]
    #[inline(always)]
    unsafe fn remap_doubled<A: Allocator + ?Sized>(
        &mut self,
        shape: Shape,
        entries: usize,
        allocator: &A,
    ) -> Option<Transfer<true>> {
        let size =
            super::table::Size::holding(entries).filter(|size| self.doubles_to(size.homes))?;
        let ((start, layout), plan) = self.block(shape).zip(size.plan(shape))?;
        let (tag_count, slot_count) = (self.tags.len(), self.slot_count());
        // SAFETY: the caller's promise. The remapped block holds the old table at the old offsets,
        // and every part moves up, so the highest moves first.
        unsafe {
            let block = allocator.remap(start, layout, plan.block.size())?;
            let new = Self {
                len: self.len,
                ..Self::in_block(block, size, &plan)
            };
            let tags = new.tags.base();
            tags.copy_from(block.add(layout.size() - tag_count), tag_count);
            let old_sides = new.slots.add(shape.side_offset(slot_count));
            new.side(shape, 0)
                .copy_from(old_sides.as_ptr(), slot_count * shape.side.size());
            *self = new;
            Some(Transfer::in_place(self, shape))
        }
    }

    /// Puts every entry where its present hash would have it, within the block.
    ///
    /// # Safety
    ///
    /// The shape is the table's.
    #[cfg(feature = "ffi")]
    pub(crate) unsafe fn rehash(
        &mut self,
        shape: Shape,
        mut hash_of: impl FnMut(*const u8) -> Hash,
    ) {
        for from in 0..self.slot_count() {
            if self.is_occupied(from) {
                let hash = hash_of(self.slot(shape, from));
                // SAFETY: the slot is occupied, and freeing it makes room for the claim.
                unsafe {
                    self.vacate(from);
                    let to = self.claim(hash);
                    self.copy_entry(shape, from, self, to);
                }
            }
        }
    }

    /// Whether [`Transfer::part`] can fill a table of this many homes.
    #[inline]
    fn doubles_to(&self, homes: usize) -> bool {
        homes == 2 * self.tags.homes() && homes > WIDTH
    }

    /// Copies every entry to `new`, which is empty and has room. `self` is only read.
    #[inline(always)]
    unsafe fn copy_into(&self, new: &mut Self, shape: Shape, hash_of: &mut impl SlotHasher) {
        let transfer = Transfer::between(self, new, shape);
        // SAFETY: the caller's promise, and each call is given the sizes that it asks for.
        unsafe {
            if new.tags.homes() == 1 && new.capacity > self.capacity {
                transfer.widen(self.capacity);
            } else if new.slot_count() > LARGEST_PACKED && self.doubles_to(new.tags.homes()) {
                transfer.part(hash_of);
                transfer.settle(hash_of);
            } else {
                transfer.reinsert(hash_of);
            }
        }
        new.len = self.len;
    }
}
