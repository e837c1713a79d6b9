//! Slabs: runs that are cut into small blocks of one size, with a bit for each block that is free.
//!
//! Blocks come and go in batches, a word of bits at a time. They leave in rising order however they
//! came back, so what a program builds next lies together.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::class::{Class, ClassLayout};
use super::misuse::bad_free;
use super::runs::Runs;
use super::segment::{Descriptor, List, ShardId, UNIT, Unit, pointer_to};
use super::stats::SmpStats;
use crate::alloc::os;

/// Fewer free bytes than this are not worth a search of the slabs for free pages.
const WORTH_PURGING: usize = 1 << 20;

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
    /// The sum of the slabs' [`Descriptor::purged_pages`].
    purged_pages: usize,
    /// The fewest free blocks that there have been since free pages were last purged.
    free_at_purge: usize,
    /// Whether the slabs were sparse when this period of decay began.
    was_sparse: bool,
}

/// How a class stood after a [`Slabs::put`].
#[derive(Clone, Copy, Default)]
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
        // SAFETY: the header is locked, and a unit of a slab knows where that starts.
        let slab = unsafe {
            let unit = Unit::containing(block);
            if Class::of_unit(unit) != Some(class) {
                bad_free();
            }
            unit.minus(usize::from(*unit.offset()))
        };
        let layout = class.layout();
        let word = layout.blocks_in(block - slab.address()) / 64;
        let base = slab.address() + word * 64 * layout.size as usize;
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
        purged_pages: 0,
        free_at_purge: 0,
        was_sparse: false,
    };

    /// Fills `slots` with free blocks from its end backwards. Returns how many slots are left at
    /// the start, which is none unless memory ran out.
    #[inline]
    pub(super) fn take(
        &mut self,
        class: Class,
        slots: &mut [MaybeUninit<usize>],
        runs: &mut Runs,
        shard: ShardId,
    ) -> usize {
        let mut left = slots.len();
        while left > 0
            && let Some(slab) = self
                .partial
                .first()
                .or_else(|| self.add_slab(class, runs, shard))
        {
            // SAFETY: a listed slab's descriptor is this class's.
            unsafe {
                self.forget_purge(slab, class.layout());
                left = take_from(slab, class.layout(), &mut slots[..left]);
                if (*slab.descriptor()).free_blocks == 0 {
                    self.partial.remove(slab);
                }
            }
        }
        self.taken += slots.len() - left;
        self.taken_since_put = true;
        self.free_at_purge = self.free_at_purge.min(self.free_blocks(class));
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
        shard: ShardId,
    ) -> (usize, Usage) {
        let layout = class.layout();
        let (mut next, mut foreign) = (0, 0);
        while let Some(&block) = blocks.get(next) {
            // SAFETY: a slab of this shard with a block taken is this class's, as is its descriptor.
            unsafe {
                if Unit::containing(block).shard() != shard {
                    blocks[foreign] = block;
                    (next, foreign) = (next + 1, foreign + 1);
                    continue;
                }
                let place = Place::of(class, block);
                if (*place.slab.descriptor()).free_blocks == 0 {
                    self.partial.push(place.slab);
                }
                next += put_in(&place, layout, &blocks[next..]);
                if (*place.slab.descriptor()).free_blocks == layout.slab_blocks {
                    self.remove_slab(place.slab, layout, runs);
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

    /// Whether most blocks are free, and many more of them than at the last purge.
    #[inline]
    pub(super) fn is_sparse(&self, class: Class) -> bool {
        let free = self.free_blocks(class);
        let newly_free = free.saturating_sub(self.free_at_purge);
        free > self.taken
            && newly_free >= free / 16
            && newly_free * class.layout().size as usize >= WORTH_PURGING
    }

    /// Ends a period of decay. Slabs that have stayed sparse lose their free pages.
    pub(super) fn decay(&mut self, class: Class) {
        if self.was_sparse && self.is_sparse(class) {
            self.purge_free_pages(class);
        }
        self.was_sparse = self.is_sparse(class);
    }

    /// Gives back each page that holds only free blocks, and says whether any was new.
    pub(super) fn purge_free_pages(&mut self, class: Class) -> bool {
        let (layout, page, before) = (class.layout(), os::page_size(), self.purged_pages);
        for slab in self.partial.iter() {
            // SAFETY: a listed slab's descriptor is this class's, and the pages hold only free blocks.
            unsafe {
                let descriptor = &mut *slab.descriptor();
                let pages = free_pages(slab, descriptor, layout, page);
                let count = pages.clone().map(|range| range.len() / page).sum::<usize>();
                if count > descriptor.purged_pages.into() {
                    pages.for_each(|range| _ = slab.purge(range));
                    self.purged_pages += count - usize::from(descriptor.purged_pages);
                    descriptor.purged_pages = count as u16;
                }
            }
        }
        self.free_at_purge = self.free_blocks(class);
        self.purged_pages > before
    }

    pub(super) fn add_stats(&self, class: Class, stats: &mut SmpStats) {
        let layout = class.layout();
        let in_use = self.taken * layout.size as usize;
        let bytes = self.count * usize::from(layout.slab_units) * UNIT;
        stats.in_use_bytes += in_use;
        stats.free_resident_bytes += bytes - in_use - self.purged_pages * os::page_size();
    }

    #[inline]
    fn free_blocks(&self, class: Class) -> usize {
        self.count * usize::from(class.layout().slab_blocks) - self.taken
    }

    /// Counts a slab's purged pages as resident again.
    ///
    /// # Safety
    ///
    /// The slab is this class's.
    #[inline]
    unsafe fn forget_purge(&mut self, slab: Unit, layout: &ClassLayout) {
        // SAFETY: the slab's descriptor is this class's, and the slab is in a segment.
        unsafe {
            if self.purged_pages > 0 && (*slab.descriptor()).purged_pages > 0 {
                self.purged_pages -=
                    usize::from(core::mem::take(&mut (*slab.descriptor()).purged_pages));
                os::reuse(
                    pointer_to(slab.address()),
                    usize::from(layout.slab_units) * UNIT,
                );
            }
        }
    }

    /// Stops the program unless `block` starts a block of this class that is taken.
    ///
    /// # Safety
    ///
    /// The block is in a segment of this shard.
    pub(super) unsafe fn verify(&self, class: Class, block: usize) {
        // SAFETY: the block is in a segment of this shard, which is locked.
        let place = unsafe { Place::of(class, block) };
        // SAFETY: the slab is this class's.
        let free = unsafe { (*place.slab.descriptor()).free[place.word] };
        let (layout, offset) = (class.layout(), block - place.base);
        let bit = layout.blocks_in(offset);
        if bit * layout.size as usize != offset || free >> bit & 1 == 1 {
            bad_free();
        }
    }

    /// Panics if the structure is unsound.
    pub(super) fn check(&self, class: Class) {
        let layout = class.layout();
        let mut free = 0;
        self.partial.check(|slab| {
            // SAFETY: a listed slab's descriptor is this class's.
            let descriptor = unsafe { &*slab.descriptor() };
            let words = &descriptor.free[..usize::from(layout.slab_blocks).div_ceil(64)];
            assert!((1..layout.slab_blocks).contains(&descriptor.free_blocks));
            assert_eq!(
                words.iter().map(|word| word.count_ones()).sum::<u32>(),
                descriptor.free_blocks.into()
            );
            for (index, &word) in words.iter().enumerate() {
                assert_eq!(descriptor.free_words >> index & 1 == 1, word != 0);
            }
            free += usize::from(descriptor.free_blocks);
        });
        assert_eq!(
            free + self.taken,
            self.count * usize::from(layout.slab_blocks)
        );
    }

    fn add_slab(&mut self, class: Class, runs: &mut Runs, shard: ShardId) -> Option<Unit> {
        let layout = class.layout();
        let (units, blocks) = (
            usize::from(layout.slab_units),
            usize::from(layout.slab_blocks),
        );
        let slab = runs.alloc_slab(
            shard,
            units,
            layout.slab_alignment(),
            self.count < self.most,
        )?;
        self.count += 1;
        self.most = self.most.max(self.count);
        // SAFETY: the run is now this class's, with its part of the header.
        unsafe {
            for offset in 0..units {
                *slab.plus(offset).offset() = offset as u8;
                *slab.plus(offset).class() = class.code();
            }
            let (descriptor, words) = (&mut *slab.descriptor(), blocks.div_ceil(64));
            descriptor.free_blocks = layout.slab_blocks;
            descriptor.purged_pages = 0;
            descriptor.free_words = u16::MAX >> (16 - words);
            descriptor.free.fill(u64::MAX);
            descriptor.free[words - 1] >>= words * 64 - blocks;
            self.partial.push(slab);
        }
        Some(slab)
    }

    /// # Safety
    ///
    /// The slab is listed here and is wholly free.
    #[inline(never)]
    unsafe fn remove_slab(&mut self, slab: Unit, layout: &ClassLayout, runs: &mut Runs) {
        self.count -= 1;
        // SAFETY: the slab is listed here and has no block taken, so its run is this class's to free.
        unsafe {
            self.partial.remove(slab);
            self.forget_purge(slab, layout);
            slab.class().write_bytes(0, layout.slab_units.into());
            runs.free_slab(slab, layout.slab_units.into());
        }
    }
}

/// The ranges of whole pages in which a slab has only free blocks.
fn free_pages(
    slab: Unit,
    descriptor: &Descriptor,
    layout: &ClassLayout,
    page: usize,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let (size, blocks) = (layout.size as usize, usize::from(layout.slab_blocks));
    // The first block from `from` on whose bit, flipped by `flip`, is set.
    let find = move |mut from: usize, flip: u64| {
        while from < blocks {
            match (descriptor.free[from / 64] ^ flip) >> (from % 64) {
                0 => from = (from + 1).next_multiple_of(64),
                bits => return blocks.min(from + bits.trailing_zeros() as usize),
            }
        }
        blocks
    };
    let mut end = 0;
    let stretches = core::iter::from_fn(move || {
        let start = find(end, 0);
        end = find(start, u64::MAX);
        (start < end).then(|| slab.address() + start * size..slab.address() + end * size)
    });
    stretches
        .map(move |bytes| bytes.start.next_multiple_of(page)..bytes.end & !(page - 1))
        .filter(|pages| !pages.is_empty())
}

/// Moves a slab's lowest free blocks to the end of `slots`, and returns how many slots are left.
///
/// # Safety
///
/// The caller owns the slab's descriptor.
#[inline]
unsafe fn take_from(slab: Unit, layout: &ClassLayout, slots: &mut [MaybeUninit<usize>]) -> usize {
    // SAFETY: the slab's class owns its descriptor, and holds no other reference to it.
    let descriptor = unsafe { &mut *slab.descriptor() };
    let (size, mut left) = (layout.size as usize, slots.len());
    while left > 0 && descriptor.free_words != 0 {
        let word = descriptor.free_words.trailing_zeros() as usize;
        let base = slab.address() + word * 64 * size;
        let mut bits = descriptor.free[word];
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
        descriptor.free[word] = bits;
        descriptor.free_words &= !(u16::from(bits == 0) << word);
    }
    descriptor.free_blocks -= (slots.len() - left) as u16;
    left
}

/// Marks free the leading blocks whose bits are in this word, and returns how many those are.
///
/// # Safety
///
/// The caller owns the slab's descriptor.
#[inline(always)]
unsafe fn put_in(place: &Place, layout: &ClassLayout, blocks: &[usize]) -> usize {
    // SAFETY: the slab's class owns its descriptor, and holds no other reference to it.
    let descriptor = unsafe { &mut *place.slab.descriptor() };
    let span = 64.min(usize::from(layout.slab_blocks) - place.word * 64) * layout.size as usize;
    let free = &mut descriptor.free[place.word];
    // Adding bits gives the same as setting them, unless one comes twice.
    let (mut bits, mut sum, mut count) = (*free, *free, 0);
    for &block in blocks {
        let offset = block.wrapping_sub(place.base);
        if offset >= span {
            break;
        }
        let bit = 1 << layout.blocks_in(offset);
        (bits, sum, count) = (bits | bit, sum.wrapping_add(bit), count + 1);
    }
    if bits != sum || count == 0 {
        bad_free();
    }
    *free = bits;
    descriptor.free_words |= 1 << place.word;
    descriptor.free_blocks += count as u16;
    count
}
