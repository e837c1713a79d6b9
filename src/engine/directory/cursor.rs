//! The iterator that survives any change: it returns entries in the order of their stored hashes.
//!
//! That order does not depend on the tables, so a cursor is only a number. The stored hashes of one
//! column of one table form a range, a *cell*, and its entries share a home group. A step looks
//! for the least stored hash left in the current cell, and failing that in the next.

use super::layout::EntryLayout;
use super::map::{RawMap, Spot};
use super::stored_hash::{COLUMN_BITS, StoredHash};

const COLUMNS: usize = 1 << COLUMN_BITS;

/// A place in the order of a map's entries. Any two numbers are safe to use with any map.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct RawCursor {
    /// In its low half the map's epoch, and in its high half the stored hash at which the cursor
    /// began.
    pub(crate) epoch: u64,
    /// How far past that beginning the first stored hash still to come is. The order wraps around.
    pub(crate) next: u64,
}

const EPOCH_BITS: u64 = u32::MAX as u64;

/// No entry is this far from a beginning, because the last tie is never used.
const ENDED: u64 = u64::MAX;

impl RawMap {
    /// A cursor before the first entry.
    #[inline]
    pub(crate) fn cursor(&self) -> RawCursor {
        RawCursor {
            epoch: self.start.stored_hash() | self.seed.epoch() & EPOCH_BITS,
            next: 0,
        }
    }

    /// Moves a cursor past its next entry. Once there is none, there never is again.
    #[inline]
    pub(crate) unsafe fn advance(
        &self,
        layout: EntryLayout,
        cursor: &mut RawCursor,
    ) -> Option<Spot> {
        if self.len == 0 || (cursor.epoch ^ self.seed.epoch()) & EPOCH_BITS != 0 {
            cursor.next = ENDED;
        }
        while cursor.next != ENDED {
            let from = StoredHash(cursor.next.wrapping_add(cursor.epoch & !EPOCH_BITS));
            let (run, _) = self.directory.follow(from.route());
            let table = self.directory.places()[run.first].table();
            let cell_bits = match self.directory.depth() {
                0 => table.group_count().ilog2().min(COLUMN_BITS),
                _ => COLUMN_BITS + self.directory.local_depth(run),
            };
            let last_of_cell = from.0 | u64::MAX >> cell_bits;

            // Stored hashes before `from` wrap around, and so are farther than any in the cell.
            let mut nearest = (u64::MAX, 0);
            if table.len() != 0 {
                // A table that grew past its limit has several groups for each column.
                let first_group = from.column() & (table.group_count() - 1);
                for group in (first_group..table.group_count()).step_by(COLUMNS) {
                    table.visit_around(group, |slot| {
                        // SAFETY: the caller's layout is the map's, and the slot is occupied.
                        let ahead = unsafe { layout.stored_hash(&table, slot) }
                            .0
                            .wrapping_sub(from.0);
                        nearest = core::hint::select_unpredictable(
                            ahead < nearest.0,
                            (ahead, slot),
                            nearest,
                        );
                    });
                }
            }
            let (ahead, slot) = nearest;
            let farthest = (last_of_cell - from.0).min(ENDED - 1 - cursor.next);
            if ahead <= farthest {
                cursor.next += ahead + 1;
                // SAFETY: the table has this layout, and the slot was just seen to be occupied.
                return Some(unsafe { Spot::new(layout, &table, from.route(), slot) });
            }
            cursor.next += farthest + 1;
            // Each cell is in another table, so the one after the next is loaded in advance.
            let later = StoredHash(
                last_of_cell
                    .wrapping_add(1)
                    .wrapping_add(1 << (63 - cell_bits) << 1),
            );
            if let Some(table) = self.directory.follow(later.route()).1.open() {
                table.prefetch_group(layout.slots(), later.column());
            }
        }
        None
    }
}
