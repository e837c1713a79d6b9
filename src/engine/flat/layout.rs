//! Where the parts of a flat table lie in its one block: header, slots, side parts, overflow bits,
//! tags, capacity.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::mem::MaybeUninit;

use super::tags::{CAPACITY_OFFSET, OVERFLOW_BYTES, WIDTH};
use crate::engine::sizes::flat::Size;

/// What a table stores. Typed tables pass a constant, so the arithmetic folds away.
#[derive(Clone, Copy)]
pub(crate) struct SlotLayout {
    /// Bytes at the start of the block that are the owner's to use. They are aligned to 16.
    pub(crate) header: usize,
    /// One entry. The size is a multiple of the alignment.
    pub(crate) slot: Layout,
    /// An optional second part of each entry, kept in an array of its own.
    pub(crate) side: Layout,
}

/// The offsets of a block's parts.
pub(super) struct Plan {
    pub(super) block: Layout,
    pub(super) slots: usize,
    pub(super) overflow_bits: usize,
    pub(super) tags: usize,
}

impl SlotLayout {
    pub(crate) const fn of<T>() -> Self {
        Self {
            header: 0,
            slot: Layout::new::<T>(),
            side: Layout::new::<()>(),
        }
    }

    #[inline]
    pub(super) fn align(self) -> usize {
        self.slot.align().max(self.side.align()).max(16)
    }

    #[inline]
    pub(super) fn slots_offset(self) -> usize {
        round_up(self.header, self.slot.align().max(self.side.align()))
    }

    /// How far the side array lies past the first slot.
    #[inline]
    pub(super) fn side_offset(self, slot_count: usize) -> usize {
        round_up(slot_count * self.slot.size(), self.side.align())
    }

    #[inline(always)]
    pub(super) fn plan(self, size: Size) -> Option<Plan> {
        let (slot_count, groups) = (size.slot_count(), size.homes / WIDTH + 1);
        let slots = self.slots_offset();
        // One check, in numbers too wide to wrap, covers all the sums below.
        let wide = |number: usize| number as u128;
        let entries = wide(slot_count) * (wide(self.slot.size()) + wide(self.side.size()));
        let padding = wide(slots) + wide(self.align()) + wide(self.side.align());
        let ending = CAPACITY_OFFSET - 1 + size_of::<usize>();
        if entries + padding + wide(groups) * wide(OVERFLOW_BYTES + WIDTH) + wide(ending)
            > isize::MAX as u128
        {
            return None;
        }
        let overflow_bits = slots + self.side_offset(slot_count) + slot_count * self.side.size();
        let tags = overflow_bits + groups * OVERFLOW_BYTES;
        // SAFETY: the alignment is one of a layout, and the size was just seen to have room for it.
        let block =
            unsafe { Layout::from_size_align_unchecked(tags + size.homes + ending, self.align()) };
        Some(Plan {
            block,
            slots,
            overflow_bits,
            tags,
        })
    }
}

#[inline]
fn round_up(offset: usize, align: usize) -> usize {
    (offset + (align - 1)) & !(align - 1)
}

/// Copies a small entry without a call, whether or not its size is known when compiling.
///
/// # Safety
///
/// Both ranges are valid for `size` bytes. They may overlap.
#[inline(always)]
pub(crate) unsafe fn copy_bytes(from: *const u8, to: *mut u8, size: usize) {
    type Piece<const N: usize> = MaybeUninit<[u8; N]>;

    #[inline(always)]
    unsafe fn both_ends<const N: usize>(from: *const u8, to: *mut u8, size: usize) {
        // SAFETY: `N <= size`, so both pieces are in range.
        unsafe {
            let [head, tail] = [0, size - N].map(|at| from.add(at).cast::<Piece<N>>().read());
            to.cast::<Piece<N>>().write(head);
            to.add(size - N).cast::<Piece<N>>().write(tail);
        }
    }
    // SAFETY: both ranges have `size` bytes, and each piece is read before any is written.
    unsafe {
        match size {
            0 => {}
            16 => from.copy_to(to, 16),
            8 => from.copy_to(to, 8),
            4..8 => both_ends::<4>(from, to, size),
            9..16 => both_ends::<8>(from, to, size),
            17..=32 => both_ends::<16>(from, to, size),
            _ => from.copy_to(to, size),
        }
    }
}
