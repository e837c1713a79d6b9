//! Making room for one entry, by doubling or splitting its table.

use super::layout::EntryLayout;
use super::map::RawMap;
use super::stored_hash::{ROUTE_BITS, StoredHash};
use super::tables::Run;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::Handle;
use crate::engine::flat::Table;
use crate::engine::sizes::directory::{self as sizes, ENTRIES_PER_PLACE};

/// How to part the entries of a full table.
struct Split {
    /// The local depth of the two halves. The route bit that it adds tells them apart.
    depth: u32,
    /// The value of that bit in the smaller half, which is the one to move.
    moving_bit: usize,
    moving_count: usize,
}

#[inline]
fn last_bit(route: usize, depth: u32) -> usize {
    route >> (ROUTE_BITS - depth) & 1
}

/// # Safety
///
/// This is the address of the side part of an occupied slot.
#[inline]
unsafe fn stored_at(side: *const u8) -> StoredHash {
    // SAFETY: an occupied slot's side part is its stored hash.
    unsafe { *side.cast() }
}

impl RawMap {
    /// Makes room in the full table that `stored` belongs in, or changes nothing.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn make_room(
        &mut self,
        layout: EntryLayout,
        stored: StoredHash,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        let (run, _) = self.directory.follow(stored.route());
        let mut table = self.directory.follow_mut(stored.route()).table();
        // SAFETY: the caller's layout and allocator are the map's, and so the table's.
        unsafe {
            if table.capacity() >= layout.table_limit()
                && let Some(split) = self.plan_split(layout, &table, run, stored)
            {
                return self.split(layout, table, stored, split, allocator);
            }
            let old_capacity = table.capacity();
            let share_of_hint = self.hint >> self.directory.local_depth(run);
            let entries = sizes::grown(old_capacity, share_of_hint, layout.table_limit());
            resize(&mut table, layout, entries, allocator)?;
            self.directory.set(run, &table);
            self.room += table.capacity() - old_capacity;
        }
        Ok(())
    }

    /// Finds the first route bit in which the table's entries and the new one are not all alike.
    #[inline]
    unsafe fn plan_split(
        &self,
        layout: EntryLayout,
        table: &Table,
        run: Run,
        new: StoredHash,
    ) -> Option<Split> {
        let mut depth = self.directory.local_depth(run) + 1;
        let deepest = (self.len / ENTRIES_PER_PLACE)
            .ilog2()
            .clamp(self.directory.depth(), ROUTE_BITS);
        while depth <= deepest {
            let (mut ones, mut differences) = (0, 0);
            let mut occupied = table.occupied();
            // SAFETY: the table is borrowed, and the caller's layout is its own.
            while let Some(slot) = unsafe { occupied.next() } {
                // SAFETY: the table has this layout, and the slot is occupied.
                let route = unsafe { layout.stored_hash(table, slot) }.route();
                ones += last_bit(route, depth);
                differences |= route ^ new.route();
            }
            let parting_depth = ROUTE_BITS - differences.checked_ilog2()?;
            if parting_depth == depth {
                let zeros = table.len() - ones;
                return Some(Split {
                    depth,
                    moving_bit: usize::from(ones <= zeros),
                    moving_count: ones.min(zeros),
                });
            }
            depth = parting_depth;
        }
        None
    }

    unsafe fn split(
        &mut self,
        layout: EntryLayout,
        mut table: Table,
        new: StoredHash,
        split: Split,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        let (slots, limit, depth) = (layout.slots(), layout.table_limit(), split.depth);
        let entries = sizes::after_split(split.moving_count, limit);
        let mut other = Table::with_capacity(slots, entries, allocator)?;
        // SAFETY: the caller's layout and allocator are the map's. `other` is new and has room, and
        // the closures receive the side parts of entries.
        unsafe {
            if let Err(error) = self.directory.deepen(depth, allocator) {
                other.free(slots, allocator);
                return Err(error);
            }
            table.split_off(
                &mut other,
                slots,
                |side| last_bit(stored_at(side).route(), depth) == split.moving_bit,
                |side| stored_at(side).hash(),
            );
        }
        self.room += other.capacity();

        // Each bit on which all entries agreed leaves a run without any.
        let (mut run, _) = self.directory.follow(new.route());
        for level in self.directory.local_depth(run) + 1..depth {
            let bit = last_bit(new.route(), level);
            self.directory.set(run.half(bit ^ 1), &Table::EMPTY);
            run = run.half(bit);
        }
        self.directory.set(run.half(split.moving_bit), &other);
        self.directory.set(run.half(split.moving_bit ^ 1), &table);
        Ok(())
    }
}

/// Moves a table's entries to one that holds `entries`.
///
/// # Safety
///
/// The layout and allocator are the table's, and `entries` is at least its length.
unsafe fn resize(
    table: &mut Table,
    layout: EntryLayout,
    entries: usize,
    allocator: &(impl Allocator + ?Sized),
) -> Result<(), TryReserveError> {
    if entries > Handle::MAX_ENTRIES {
        return Err(TryReserveError::CapacityOverflow);
    }
    // SAFETY: the layout and allocator are the table's, and the closure receives the side parts of
    // entries.
    unsafe {
        table.resize(layout.slots(), entries, allocator, |_, side| {
            stored_at(side).hash()
        })
    }
}
