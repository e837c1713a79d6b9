//! The *classes*, or sizes, of small blocks: steps of 16 bytes up to 256, then eight to each doubling.

use core::num::NonZeroU8;

use super::segment::{MOST_BLOCKS, UNIT, Unit};

pub(super) const CLASSES: usize = 72;
pub(super) const LARGEST: usize = 32 << 10;
const STEP: usize = 16;

/// A size class. Its *code* counts in twos, so that x86 can index 16-byte elements with no shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Class(NonZeroU8);

/// The fixed facts of a class.
#[derive(Clone, Copy)]
pub(super) struct ClassLayout {
    pub(super) size: u32,
    /// 2³² ÷ `size`, rounded up, which turns an offset into a block number.
    reciprocal: u32,
    pub(super) slab_units: u16,
    pub(super) slab_blocks: u16,
    /// The most blocks that a thread caches, until its stack grows.
    pub(super) cached: u32,
}

impl Class {
    /// The class of a block, if it is small.
    ///
    /// Rounding the size up to the alignment is enough: the class's size is then a multiple of the
    /// alignment too, and a slab starts at a multiple of any power of two that divides that size.
    #[inline(always)]
    pub(super) fn of(size: usize, align: usize) -> Option<Self> {
        let last_byte = size.wrapping_sub(1) | align.wrapping_sub(1);
        (last_byte < LARGEST).then(|| BY_SIZE[last_byte / STEP])
    }

    const fn from_index(index: usize) -> Self {
        Self(NonZeroU8::new(2 * index as u8 + 2).unwrap())
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..CLASSES).map(Self::from_index)
    }

    /// The class of the slab that a unit belongs to, if it belongs to one.
    ///
    /// # Safety
    ///
    /// The unit holds a live block, or its shard is locked.
    #[inline(always)]
    pub(super) unsafe fn of_unit(unit: Unit) -> Option<Self> {
        // SAFETY: the byte is zero or a class's code, and no other thread is changing it.
        unsafe { Self::from_code(*unit.class()) }
    }

    /// # Safety
    ///
    /// `code` is zero, or came from [`code`](Self::code).
    #[inline(always)]
    pub(super) unsafe fn from_code(code: u8) -> Option<Self> {
        NonZeroU8::new(code).map(Self)
    }

    /// What [`Unit::class`] holds for a slab of this class.
    pub(super) fn code(self) -> u8 {
        self.0.get()
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        let index = usize::from(self.code()) / 2 - 1;
        // SAFETY: every code comes from `from_index`, with such an index.
        unsafe { core::hint::assert_unchecked(index < CLASSES) };
        index
    }

    /// This class's element, found without the shift that `index` needs.
    #[inline(always)]
    pub(super) fn element<T>(self, array: &mut [T; CLASSES]) -> &mut T {
        const { assert!(size_of::<T>().is_multiple_of(2)) };
        let offset = usize::from(self.code()) * (size_of::<T>() / 2);
        // SAFETY: the code is twice one more than the index.
        unsafe { &mut *array.as_mut_ptr().byte_add(offset).sub(1) }
    }

    #[inline]
    pub(super) fn layout(self) -> &'static ClassLayout {
        &LAYOUTS[self.index()]
    }
}

impl ClassLayout {
    const fn new(index: usize) -> Self {
        let size = match index {
            0..16 => (index + 1) * STEP,
            _ => (9 + index % 8) * (STEP << (index / 8 - 1)),
        };
        // The shortest slab that holds a few blocks and wastes at most a 64th.
        let mut bytes = if 2 * UNIT / size > MOST_BLOCKS {
            UNIT
        } else {
            2 * UNIT
        };
        while bytes < 4 * size || bytes % size > bytes / 64 {
            bytes += UNIT;
        }
        Self {
            size: size as u32,
            reciprocal: (1_u64 << 32).div_ceil(size as u64) as u32,
            slab_units: (bytes / UNIT) as u16,
            slab_blocks: (bytes / size) as u16,
            cached: match LARGEST / size {
                0..4 => 4,
                128.. => 128,
                blocks => blocks as u32,
            },
        }
    }

    /// How many whole blocks fit in `bytes`, which is an offset in a slab.
    #[inline(always)]
    pub(super) fn blocks_in(&self, bytes: usize) -> usize {
        ((bytes as u64 * u64::from(self.reciprocal)) >> 32) as usize
    }

    /// The alignment of a slab, in units.
    pub(super) fn slab_alignment(&self) -> usize {
        (1_usize << self.size.trailing_zeros()).div_ceil(UNIT)
    }
}

pub(super) const LAYOUTS: &[ClassLayout; CLASSES] = &{
    let mut layouts = [ClassLayout::new(0); CLASSES];
    let mut index = 0;
    while index < CLASSES {
        layouts[index] = ClassLayout::new(index);
        index += 1;
    }
    layouts
};

const BY_SIZE: &[Class; LARGEST / STEP] = &{
    let mut table = [Class::from_index(0); LARGEST / STEP];
    let (mut step, mut index) = (0, 0);
    while step < table.len() {
        if step * STEP == LAYOUTS[index].size as usize {
            index += 1;
        }
        assert!(index < CLASSES);
        table[step] = Class::from_index(index);
        step += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_small_request_gets_a_tight_aligned_class() {
        for align in (0..=15).map(|shift| 1 << shift) {
            for size in 1..=LARGEST {
                let layout = Class::of(size, align).unwrap().layout();
                let (given, padded) = (layout.size as usize, size.next_multiple_of(align));
                assert!(given >= size && given - padded < STEP.max(padded / 8));
                assert_eq!(
                    (given % align, layout.slab_alignment() * UNIT % align),
                    (0, 0)
                );
            }
        }
        assert_eq!(Class::of(LARGEST + 1, 1), None);
        assert_eq!(Class::of(1, 2 * LARGEST), None);
        assert_eq!(Class::of(0, 1), None);
    }

    #[test]
    fn the_reciprocal_divides_exactly() {
        for layout in LAYOUTS {
            assert!(usize::from(layout.slab_blocks) <= MOST_BLOCKS);
            for block in 0..u64::from(layout.slab_blocks) {
                let offset = block * u64::from(layout.size);
                assert_eq!((offset * u64::from(layout.reciprocal)) >> 32, block);
            }
        }
    }
}
