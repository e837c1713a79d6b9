//! What doubling needs of each entry's hash, cached before anything moves.
//!
//! Doubling in place cannot be undone, and a Rust hasher may panic. So every entry is hashed first,
//! to a byte for each that the first step of doubling moves and a whole hash for the few others.
//! Without this a large map would need a new block, and take a third longer to fill.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::layout::SlotLayout;
use super::table::Table;
use super::tags::{RUN, WIDTH};
use super::transfer::{Hashes, RunHasher, moved_without_probe};
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::group::set_bits;

/// A block of the whole hashes and then the bytes, each in the order of the slots.
pub(super) struct CachedHashes<'a> {
    block: (NonNull<u8>, Layout),
    allocator: &'a dyn Allocator,
    next_hash: NonNull<Hash>,
    next_byte: NonNull<u8>,
    bytes_left: usize,
    /// The bit of a hash that picks the half. A byte has it just above the low four.
    half: usize,
}

impl<'a> CachedHashes<'a> {
    /// Hashes every entry, unless there is no memory for the cache.
    ///
    /// # Safety
    ///
    /// The table has this layout, some entries, and more than one group.
    pub(super) unsafe fn of(
        table: &Table,
        layout: &SlotLayout,
        allocator: &'a dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Option<Self> {
        let (tags, half) = (table.tags, table.tags.homes());
        // SAFETY: the runs are the table's, the block is not empty, and it has a byte or a hash for
        // each entry. Every entry of a run is hashed before its hash is read.
        unsafe {
            let counts = tags
                .runs()
                .map(|run| moved_without_probe(tags, run).count_ones());
            let bytes_left = counts.map(|count| count as usize).sum();
            let whole = Layout::array::<Hash>(table.len - bytes_left).ok()?;
            let (both, offset) = whole.extend(Layout::array::<u8>(bytes_left).ok()?).ok()?;
            let block = allocator.alloc(both)?;
            let (mut next_hash, mut next_byte) = (block.cast(), block.add(offset));
            let block = (block, both);
            let cache = Self {
                block,
                allocator,
                next_hash,
                next_byte,
                bytes_left,
                half,
            };
            let mut hashes = [MaybeUninit::uninit(); RUN];
            for run in tags.runs() {
                let (taken, moved) = (tags.taken_in_run(run), moved_without_probe(tags, run));
                hasher(
                    table.slot(*layout, run),
                    table.side(*layout, run),
                    taken,
                    &mut hashes,
                );
                for offset in set_bits(moved) {
                    let hash = hashes[offset].assume_init().0 as usize;
                    next_byte.write((hash % WIDTH) as u8 | u8::from(hash & half != 0) << 4);
                    next_byte = next_byte.add(1);
                }
                for offset in set_bits(taken ^ moved) {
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
    /// Only one doubling of the table calls it, which asks once for each entry: those that it moves
    /// without a probe come first.
    pub(super) unsafe fn replay(&mut self, picked: u64, hashes: &mut Hashes) {
        let (count, bytes, half) = (picked.count_ones() as usize, self.next_byte, self.half);
        // SAFETY: no more entries are asked for than were cached.
        unsafe {
            if self.bytes_left != 0 {
                for (nth, offset) in set_bits(picked).enumerate() {
                    let byte = usize::from(bytes.add(nth).read());
                    hashes[offset].write(Hash((byte % WIDTH + byte / WIDTH * half) as u64));
                }
                (self.next_byte, self.bytes_left) = (bytes.add(count), self.bytes_left - count);
            } else {
                for offset in set_bits(picked) {
                    hashes[offset].write(self.next_hash.read());
                    self.next_hash = self.next_hash.add(1);
                }
            }
        }
    }
}

impl Drop for CachedHashes<'_> {
    fn drop(&mut self) {
        // SAFETY: `of` took this block from this allocator.
        unsafe { self.allocator.dealloc(self.block.0, self.block.1) }
    }
}
