//! Moving a flat table's entries to a block of another size.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;

use super::layout::Plan;
use super::notes::{LEAST_HOMES, Notes};
use super::tags::WIDTH;
use super::transfer::{LARGEST_PACKED, SlotHasher, Transfer};
use super::{SlotLayout, Table};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::sizes::flat::Size;

/// A smaller block is likely to get used pages, and then a pass of its own for hashing is a loss.
const LEAST_NOTED_BYTES: usize = 1 << 20;

/// A table's block, and the table of twice the homes that it is to hold.
struct Doubling {
    start: NonNull<u8>,
    layout: Layout,
    size: Size,
    plan: Plan,
}

impl Doubling {
    /// Remaps the block, or failing that moves its bytes to a larger one.
    ///
    /// # Safety
    ///
    /// The block is live, and of this allocator.
    unsafe fn enlarge<A: Allocator + ?Sized>(
        &self,
        allocator: &A,
    ) -> Result<NonNull<u8>, TryReserveError> {
        let layout = self.plan.block;
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(block) = allocator.remap(self.start, self.layout, layout.size()) {
                return Ok(block);
            }
            let block = allocator
                .alloc(layout)
                .ok_or(TryReserveError::AllocError { layout })?;
            block.copy_from_nonoverlapping(self.start, self.layout.size());
            allocator.dealloc(self.start, self.layout);
            Ok(block)
        }
    }
}

/// Frees a table on the way out: the new one if hashing panics, and otherwise the old one.
struct Spare<'a, A: Allocator + ?Sized> {
    table: Table,
    shape: SlotLayout,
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
        shape: SlotLayout,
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
        shape: SlotLayout,
        entries: usize,
        allocator: &A,
        mut hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(to) = self.doubling(shape, entries, crate::engine::LEAST_REMAP_BYTES)
                && let Some(block) = allocator.remap(to.start, to.layout, to.plan.block.size())
            {
                let transfer = self.spread_over(block, &to, shape);
                transfer.part(&mut hash_of);
                transfer.settle(&mut hash_of);
                return Ok(());
            }
            self.resize(shape, entries, allocator, hash_of)
        }
    }

    /// As `resize_by_remap`, for a `hash_of` that may panic. It hashes every entry before it
    /// touches the block, and for that borrows about a byte an entry from the allocator.
    ///
    /// # Safety
    ///
    /// As for [`resize`](Self::resize).
    #[inline(always)]
    pub(crate) unsafe fn resize_hashing_first<A: Allocator + ?Sized>(
        &mut self,
        shape: SlotLayout,
        entries: usize,
        allocator: &A,
        mut hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the caller's promise.
        unsafe {
            if self.len >= LEAST_HOMES
                && let Some(to) = self.doubling(shape, entries, LEAST_NOTED_BYTES)
                && let Some(notes) = Notes::take(self, shape, allocator, &mut hash_of)
            {
                let block = to.enlarge(allocator)?;
                notes.replay(self.spread_over(block, &to, shape));
                return Ok(());
            }
            self.resize(shape, entries, allocator, hash_of)
        }
    }

    /// How to double, if that gives the size for `entries` and the block has `least_bytes`.
    #[inline(always)]
    fn doubling(&self, shape: SlotLayout, entries: usize, least_bytes: usize) -> Option<Doubling> {
        let (start, layout) = self
            .block(shape)
            .filter(|block| block.1.size() >= least_bytes)?;
        let size = Size::holding(entries).filter(|size| self.doubles_to(size.homes))?;
        Some(Doubling {
            start,
            layout,
            size,
            plan: shape.plan(size)?,
        })
    }

    /// Becomes the doubled table, but for the transfer, which must be run before any other use.
    ///
    /// # Safety
    ///
    /// The block has the doubling's plan, and starts with the bytes of the old one, which is gone.
    #[inline(always)]
    unsafe fn spread_over(
        &mut self,
        block: NonNull<u8>,
        to: &Doubling,
        shape: SlotLayout,
    ) -> Transfer<true> {
        let (tag_count, slot_count) = (self.tags.len(), self.slot_count());
        // SAFETY: the caller's promise. Every part moves up, so the highest moves first.
        unsafe {
            *self = Self {
                len: self.len,
                ..Self::in_block(block, to.size, &to.plan)
            };
            let old_tags = block.add(to.layout.size() - tag_count);
            self.tags.base().copy_from(old_tags, tag_count);
            let old_sides = self.slots.add(shape.side_offset(slot_count));
            (self.side(shape, 0)).copy_from(old_sides.as_ptr(), slot_count * shape.side.size());
            Transfer::in_place(self, shape)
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
        shape: SlotLayout,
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
    unsafe fn copy_into(&self, new: &mut Self, shape: SlotLayout, hash_of: &mut impl SlotHasher) {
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
