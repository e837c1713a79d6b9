//! Slabs: runs that are cut into small blocks of one size, with a bit for each block that is free.
//!
//! Blocks come and go in batches, a word of bits at a time. They leave in rising order however they
//! came back, so what a program builds next lies together.

use core::mem::MaybeUninit;

use super::class::{Class, Shape};
use super::misuse::bad_free;
use super::runs::Runs;
use super::segment::{List, Unit};

/// The slabs of one class in one shard. A slab that is wholly free goes back to the runs at once,
/// and one that is full is in no list.
pub(super) struct Slabs {
    /// The slabs that have both free and taken blocks.
    partial: List,
    count: usize,
    /// The most slabs that there have been.
    most: usize,
    /// Blocks that are live or in a thread's cache.
    taken: usize,
    taken_since_put: bool,
}

/// How a class stood after a [`Slabs::put`].
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub(super) slabs: usize,
    pub(super) taken: usize,
    /// Whether any thread took blocks between this `put` and the one before.
    pub(super) in_demand: bool,
}

/// Where a block's bit is.
struct Place {
    slab: Unit,
    word: usize,
    /// The address of the block that has the word's lowest bit.
    base: usize,
}

impl Place {
    /// # Safety
    ///
    /// The block is in a segment whose shard is locked.
    #[inline(always)]
    unsafe fn of(class: Class, block: usize) -> Self {
        // SAFETY: the caller's promise; a unit of a slab knows where that starts.
        let slab = unsafe {
            let unit = Unit::containing(block);
            if Class::of_unit(unit) != Some(class) {
                bad_free();
            }
            unit.minus(usize::from(*unit.slab_offset()))
        };
        let shape = class.shape();
        let word = shape.blocks_in(block - slab.address()) / 64;
        let base = slab.address() + word * 64 * shape.size as usize;
        Self { slab, word, base }
    }
}

impl Slabs {
    pub(super) const EMPTY: Self = Self {
        partial: List::EMPTY,
        count: 0,
        most: 0,
        taken: 0,
        taken_since_put: false,
    };

    /// Fills `slots` with free blocks from its end backwards. Returns how many slots are left at
    /// the start, which is none unless memory ran out.
    #[inline]
    pub(super) fn take(
        &mut self,
        class: Class,
        slots: &mut [MaybeUninit<usize>],
        runs: &mut Runs,
        shard: u8,
    ) -> usize {
        let mut left = slots.len();
        while left > 0
            && let Some(slab) = self
                .partial
                .first()
                .or_else(|| self.add_slab(class, runs, shard))
        {
            // SAFETY: a listed slab's record is this class's.
            unsafe {
                left = take_from(slab, class.shape(), &mut slots[..left]);
                if (*slab.record()).free_blocks == 0 {
                    self.partial.remove(slab);
                }
            }
        }
        self.taken += slots.len() - left;
        self.taken_since_put = true;
        left
    }

    /// Takes back the blocks that belong to this shard. Moves the others to the start of `blocks`,
    /// and returns how many they are.
    ///
    /// # Safety
    ///
    /// The blocks are of this class, and the caller gives them up.
    #[inline]
    pub(super) unsafe fn put(
        &mut self,
        class: Class,
        blocks: &mut [usize],
        runs: &mut Runs,
        shard: u8,
    ) -> (usize, Usage) {
        let shape = class.shape();
        let (mut next, mut foreign) = (0, 0);
        while let Some(&block) = blocks.get(next) {
            // SAFETY: a slab of this shard with a block taken is this class's, as is its record.
            unsafe {
                if Unit::containing(block).shard() != shard {
                    blocks[foreign] = block;
                    (next, foreign) = (next + 1, foreign + 1);
                    continue;
                }
                let place = Place::of(class, block);
                if (*place.slab.record()).free_blocks == 0 {
                    self.partial.push(place.slab);
                }
                next += put_in(&place, shape, &blocks[next..]);
                if (*place.slab.record()).free_blocks == shape.slab_blocks {
                    self.remove_slab(place.slab, shape, runs);
                }
            }
        }
        self.taken -= blocks.len() - foreign;
        let usage = Usage {
            slabs: self.count,
            taken: self.taken,
            in_demand: core::mem::take(&mut self.taken_since_put),
        };
        (foreign, usage)
    }

    /// Stops the program unless `block` starts a block of this class that is taken.
    ///
    /// # Safety
    ///
    /// The block is in a segment of this shard.
    pub(super) unsafe fn verify(&self, class: Class, block: usize) {
        // SAFETY: the caller's promise.
        let place = unsafe { Place::of(class, block) };
        // SAFETY: the slab is this class's.
        let free = unsafe { (*place.slab.record()).free[place.word] };
        let (shape, offset) = (class.shape(), block - place.base);
        let bit = shape.blocks_in(offset);
        if bit * shape.size as usize != offset || free >> bit & 1 == 1 {
            bad_free();
        }
    }

    /// Panics if the structure is unsound.
    pub(super) fn check(&self, class: Class) {
        let shape = class.shape();
        let mut free = 0;
        self.partial.check(|slab| {
            // SAFETY: a listed slab's record is this class's.
            let record = unsafe { &*slab.record() };
            let words = &record.free[..usize::from(shape.slab_blocks).div_ceil(64)];
            assert!((1..shape.slab_blocks).contains(&record.free_blocks));
            assert_eq!(
                words.iter().map(|word| word.count_ones()).sum::<u32>(),
                record.free_blocks.into()
            );
            for (index, &word) in words.iter().enumerate() {
                assert_eq!(record.free_words >> index & 1 == 1, word != 0);
            }
            free += usize::from(record.free_blocks);
        });
        assert_eq!(
            free + self.taken,
            self.count * usize::from(shape.slab_blocks)
        );
    }

    fn add_slab(&mut self, class: Class, runs: &mut Runs, shard: u8) -> Option<Unit> {
        let shape = class.shape();
        let (units, blocks) = (
            usize::from(shape.slab_units),
            usize::from(shape.slab_blocks),
        );
        let slab = runs.alloc_slab(shard, units, shape.slab_alignment(), self.count < self.most)?;
        self.count += 1;
        self.most = self.most.max(self.count);
        // SAFETY: the run is now this class's, with its part of the header.
        unsafe {
            for offset in 0..units {
                *slab.plus(offset).slab_offset() = offset as u8;
                *slab.plus(offset).class() = class.code();
            }
            let (record, words) = (&mut *slab.record(), blocks.div_ceil(64));
            record.free_blocks = shape.slab_blocks;
            record.free_words = u16::MAX >> (16 - words);
            record.free.fill(u64::MAX);
            record.free[words - 1] >>= words * 64 - blocks;
            self.partial.push(slab);
        }
        Some(slab)
    }

    /// # Safety
    ///
    /// The slab is listed here and is wholly free.
    #[inline(never)]
    unsafe fn remove_slab(&mut self, slab: Unit, shape: &Shape, runs: &mut Runs) {
        self.count -= 1;
        // SAFETY: the caller's promise.
        unsafe {
            self.partial.remove(slab);
            slab.class().write_bytes(0, shape.slab_units.into());
            runs.free_slab(slab, shape.slab_units.into());
        }
    }
}

/// Moves a slab's lowest free blocks to the end of `slots`, and returns how many slots are left.
///
/// # Safety
///
/// The caller owns the slab's record.
#[inline]
unsafe fn take_from(slab: Unit, shape: &Shape, slots: &mut [MaybeUninit<usize>]) -> usize {
    // SAFETY: the caller's promise.
    let record = unsafe { &mut *slab.record() };
    let (size, mut left) = (shape.size as usize, slots.len());
    while left > 0 && record.free_words != 0 {
        let word = record.free_words.trailing_zeros() as usize;
        let base = slab.address() + word * 64 * size;
        let mut bits = record.free[word];
        // Neighbours, which are all that a new slab has, are counted off without a search.
        let first = bits.trailing_zeros() as usize;
        let count = left.min((bits >> first).trailing_ones() as usize);
        let mut block = base + (first + count) * size;
        for slot in &mut slots[left - count..left] {
            block -= size;
            slot.write(block);
        }
        left -= count;
        bits &= (u64::MAX << 1) << (first + count - 1);
        while left > 0 && bits != 0 {
            left -= 1;
            slots[left].write(base + bits.trailing_zeros() as usize * size);
            bits &= bits - 1;
        }
        record.free[word] = bits;
        record.free_words &= !(u16::from(bits == 0) << word);
    }
    record.free_blocks -= (slots.len() - left) as u16;
    left
}

/// Marks free the leading blocks whose bits are in this word, and returns how many those are.
///
/// # Safety
///
/// The caller owns the slab's record.
#[inline(always)]
unsafe fn put_in(place: &Place, shape: &Shape, blocks: &[usize]) -> usize {
    // SAFETY: the caller's promise.
    let record = unsafe { &mut *place.slab.record() };
    let span = 64.min(usize::from(shape.slab_blocks) - place.word * 64) * shape.size as usize;
    let free = &mut record.free[place.word];
    // Adding bits gives the same as setting them, unless one comes twice.
    let (mut bits, mut sum, mut count) = (*free, *free, 0);
    for &block in blocks {
        let offset = block.wrapping_sub(place.base);
        if offset >= span {
            break;
        }
        let bit = 1 << shape.blocks_in(offset);
        (bits, sum, count) = (bits | bit, sum.wrapping_add(bit), count + 1);
    }
    if bits != sum || count == 0 {
        bad_free();
    }
    *free = bits;
    record.free_words |= 1 << place.word;
    record.free_blocks += count as u16;
    count
}
