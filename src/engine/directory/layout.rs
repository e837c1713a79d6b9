//! How entries of some size are stored: in the tables, or in boxes that the tables point to.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::stored_hash::StoredHash;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::{SlotLayout, Table};
use crate::engine::sizes::directory::{LARGEST_INLINE, table_limit};

/// The layout of a map's entries. Its size is a multiple of its alignment.
#[derive(Clone, Copy)]
pub(crate) struct EntryLayout(pub(crate) Layout);

impl EntryLayout {
    #[inline]
    pub(crate) fn is_boxed(self) -> bool {
        self.0.size() > LARGEST_INLINE
    }

    #[inline]
    pub(super) fn slots(self) -> SlotLayout {
        SlotLayout {
            slot: if self.is_boxed() {
                Layout::new::<NonNull<u8>>()
            } else {
                self.0
            },
            side: Layout::new::<StoredHash>(),
            ..SlotLayout::of::<()>()
        }
    }

    /// The capacity at which a table splits.
    #[inline]
    pub(super) fn table_limit(self) -> usize {
        table_limit(self.slots().slot.size())
    }

    /// The entry that a slot holds or points to.
    ///
    /// # Safety
    ///
    /// This is the address of an occupied slot of a table of this layout.
    #[inline]
    pub(super) unsafe fn entry(self, slot: *mut u8) -> NonNull<u8> {
        // SAFETY: an occupied slot lies in a block, and holds a pointer if entries are boxed.
        unsafe {
            if self.is_boxed() {
                *slot.cast()
            } else {
                NonNull::new_unchecked(slot)
            }
        }
    }

    /// # Safety
    ///
    /// The table has this layout, and the slot is occupied.
    #[inline]
    pub(super) unsafe fn stored_hash(self, table: &Table, slot: usize) -> StoredHash {
        // SAFETY: an occupied slot's side part is its stored hash.
        unsafe { *table.side(self.slots(), slot).cast() }
    }

    pub(super) fn new_box<A: Allocator + ?Sized>(
        self,
        allocator: &A,
    ) -> Result<NonNull<u8>, TryReserveError> {
        assert!(self.is_boxed());
        // SAFETY: a boxed entry is not empty.
        unsafe { allocator.alloc(self.0) }.ok_or(TryReserveError::AllocError { layout: self.0 })
    }
}

/// The boxes of removed entries, each pointing to the next. Removal has no allocator to give
/// them to, so they wait here for an insert or a shrink.
#[repr(transparent)]
pub(super) struct SpareBoxes(Option<NonNull<u8>>);

impl SpareBoxes {
    pub(super) const NONE: Self = Self(None);

    /// # Safety
    ///
    /// The box is live and nothing else uses it.
    #[inline]
    pub(super) unsafe fn push(&mut self, spare: NonNull<u8>) {
        // SAFETY: nothing else uses the box, which is larger than a pointer.
        unsafe { spare.cast().write_unaligned(self.0.replace(spare)) }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<NonNull<u8>> {
        let spare = self.0?;
        // SAFETY: `push` wrote the link.
        self.0 = unsafe { spare.cast().read_unaligned() };
        Some(spare)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn count(&self) -> usize {
        let mut rest = Self(self.0);
        core::iter::from_fn(|| rest.pop()).count()
    }

    /// # Safety
    ///
    /// The boxes have this layout and came from this allocator.
    pub(super) unsafe fn free<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        allocator: &A,
    ) {
        while let Some(spare) = self.pop() {
            // SAFETY: each box came from this allocator, with this layout.
            unsafe { allocator.dealloc(spare, layout.0) };
        }
    }
}
