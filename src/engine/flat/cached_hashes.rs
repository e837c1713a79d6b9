//! What doubling needs of each entry's hash, cached before anything moves.
//!
//! Doubling in place cannot be undone, and a Rust hasher may panic. So every entry is hashed first,
//! to a byte for the first step of doubling, and to a whole hash if that step will not move it.
//! Without this a large map would need a new block, and take a third longer to fill.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::layout::SlotLayout;
use super::table::Table;
use super::tags::RUN;
use super::transfer::{Hashes, RunHasher, moved_without_probe};
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::group::set_bits;

/// The low four bits of each hash of a run, and above them the bit that picks the half.
type RunBytes = [u8; RUN];

/// A block of the whole hashes and then the bytes, each in the order of the slots.
pub(super) struct CachedHashes<'a> {
    block: (NonNull<u8>, Layout),
    allocator: &'a dyn Allocator,
    next_hash: NonNull<Hash>,
    next_run: NonNull<RunBytes>,
    runs_left: usize,
    /// Which bit of a hash picks the half.
    half_bit: u32,
}

impl<'a> CachedHashes<'a> {
    /// Hashes every entry, unless there is no memory for the cache.
    ///
    /// # Safety
    ///
    /// The table has this layout, and at least [`RUN`] homes.
    pub(super) unsafe fn of(
        table: &Table,
        layout: &SlotLayout,
        allocator: &'a dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Option<Self> {
        let tags = table.tags;
        let (runs_left, half_bit) = (tags.homes() / RUN, tags.homes().ilog2());
        // SAFETY: the runs are the table's. The block is not empty, and has bytes for each run and a hash
        // for each entry that is left. Every hash of the array is initialised, if only to zero.
        unsafe {
            let left = |run| tags.taken_in_run(run) ^ moved_without_probe(tags, run);
            let count = tags.runs().map(|run| left(run).count_ones() as usize).sum();
            let bytes = Layout::array::<RunBytes>(tags.runs().len()).ok()?;
            let (both, offset) = Layout::array::<Hash>(count).ok()?.extend(bytes).ok()?;
            let block = allocator.alloc(both)?;
            let (mut next_hash, mut next_run) = (block.cast(), block.add(offset).cast());
            let block = (block, both);
            let cache = Self {
                block,
                allocator,
                next_hash,
                next_run,
                runs_left,
                half_bit,
            };
            let mut hashes = [MaybeUninit::new(Hash(0)); RUN];
            for run in tags.runs() {
                let (slots, sides) = (table.slot(*layout, run), table.side(*layout, run));
                hasher(slots, sides, tags.taken_in_run(run), &mut hashes);
                // The bound never binds. It only keeps the compiler from unrolling the whole loop.
                for (offset, hash) in hashes.iter().enumerate().take(tags.homes()) {
                    let Hash(hash) = hash.assume_init();
                    let byte = hash & 0xf | hash >> (half_bit - 4) & 0x10;
                    next_run.cast::<u8>().add(offset).write(byte as u8);
                }
                next_run = next_run.add(1);
                for offset in set_bits(left(run)) {
                    next_hash.write(hashes[offset].assume_init());
                    next_hash = next_hash.add(1);
                }
            }
            Some(cache)
        }
    }

    /// Stands in for the [`RunHasher`].
    ///
    /// # Safety
    ///
    /// Only one doubling of the table calls it. That asks once for each run of homes, and then once for
    /// each entry that is left.
    pub(super) unsafe fn replay(&mut self, hashes: &mut Hashes) {
        // SAFETY: no more runs and entries are asked for than were cached.
        unsafe {
            if self.runs_left == 0 {
                hashes[0].write(self.next_hash.read());
                self.next_hash = self.next_hash.add(1);
                return;
            }
            for (hash, &byte) in hashes
                .iter_mut()
                .zip(self.next_run.as_ref())
                .take(1 << self.half_bit)
            {
                let byte = u64::from(byte);
                hash.write(Hash(byte & 0xf | (byte & 0x10) << (self.half_bit - 4)));
            }
            (self.next_run, self.runs_left) = (self.next_run.add(1), self.runs_left - 1);
        }
    }
}

impl Drop for CachedHashes<'_> {
    fn drop(&mut self) {
        // SAFETY: `of` took this block from this allocator.
        unsafe { self.allocator.dealloc(self.block.0, self.block.1) }
    }
}
