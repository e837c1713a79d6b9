//! What doubling needs of each entry's hash, written down before anything moves.
//!
//! Doubling in place cannot be undone. A table whose hasher may panic therefore takes notes first:
//! a byte for each entry that [`Transfer::part`] moves, and the whole hash of the few others.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;

use super::tags::WIDTH;
use super::transfer::{SlotHasher, Transfer, left_by_part};
use super::{SlotLayout, Table};
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::group::set_bits;

/// In a smaller table, the bit that picks the half would lie below a note's sign bit.
pub(super) const LEAST_HOMES: usize = 1 << 7;

/// The whole hashes and then the bytes, each in the order of the slots.
pub(super) struct Notes<'a, A: Allocator + ?Sized> {
    hashes: NonNull<Hash>,
    bytes: NonNull<u8>,
    layout: Layout,
    /// The bit of a hash that picks the half.
    half: usize,
    allocator: &'a A,
}

impl<'a, A: Allocator + ?Sized> Notes<'a, A> {
    /// Hashes every entry, unless there is no memory for the notes.
    ///
    /// # Safety
    ///
    /// The table has this shape, some entries, and at least [`LEAST_HOMES`] homes.
    #[inline(always)]
    pub(super) unsafe fn take(
        table: &Table,
        shape: SlotLayout,
        allocator: &'a A,
        hash_of: &mut impl SlotHasher,
    ) -> Option<Self> {
        let tags = table.tags;
        // SAFETY: the caller's promise. The groups are the table's, and the block has a hash or a
        // byte for each entry.
        unsafe {
            let left = tags.groups().map(|group| left_by_part(tags, group));
            let whole = left.map(|lanes| lanes.count_ones() as usize).sum();
            let bytes = Layout::array::<u8>(table.len - whole).ok()?;
            let (layout, offset) = Layout::array::<Hash>(whole).ok()?.extend(bytes).ok()?;
            let block = allocator.alloc(layout)?;
            let notes = Self {
                hashes: block.cast(),
                bytes: block.add(offset),
                layout,
                half: tags.homes(),
                allocator,
            };
            let (mut next_hash, mut next_byte) = (notes.hashes, notes.bytes);
            let mut hash_at = |slot| hash_of(table.slot(shape, slot), table.side(shape, slot));
            for group in tags.groups() {
                let left = left_by_part(tags, group);
                for lane in set_bits(tags.taken(group) ^ left) {
                    let hash = hash_at(group + lane).0 as usize;
                    next_byte.write((hash % WIDTH) as u8 | u8::from(hash & notes.half != 0) << 7);
                    next_byte = next_byte.add(1);
                }
                for lane in set_bits(left) {
                    next_hash.write(hash_at(group + lane));
                    next_hash = next_hash.add(1);
                }
            }
            Some(notes)
        }
    }

    /// Runs both steps of doubling.
    ///
    /// # Safety
    ///
    /// The transfer is of the table that the notes were taken from, with the same slots taken.
    #[inline(always)]
    pub(super) unsafe fn replay(self, transfer: Transfer<true>) {
        let (mut next_hash, mut next_byte, half) = (self.hashes, self.bytes, self.half);
        // SAFETY: the caller's promise. Each step asks once for each of its entries.
        unsafe {
            transfer.part(&mut |_, _| {
                let note = next_byte.read();
                next_byte = next_byte.add(1);
                // The sign bit is spread over every bit from the eighth up.
                Hash((isize::from(note as i8) as usize & (half | (WIDTH - 1))) as u64)
            });
            transfer.settle(&mut |_, _| {
                let hash = next_hash.read();
                next_hash = next_hash.add(1);
                hash
            });
        }
    }
}

impl<A: Allocator + ?Sized> Drop for Notes<'_, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `take` allocated the block so.
        unsafe { self.allocator.dealloc(self.hashes.cast(), self.layout) }
    }
}
