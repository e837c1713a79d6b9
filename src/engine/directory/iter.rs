//! The iterator over all entries, table by table, round from the start.

use core::ptr::NonNull;

use super::layout::EntryLayout;
use super::map::{RawMap, Spot};
use super::stored_hash::{ROUTE_BITS, StoredHash};
use super::tables::Run;
use crate::engine::flat::Handle;
use crate::engine::flat::{Occupied, Table};

/// The entries of a map. It does not borrow the map, which may be moved.
#[derive(Clone)]
pub(crate) struct RawIter {
    occupied: Occupied,
    /// The first slot of the current table, and a route to that table.
    slots: *mut u8,
    route: usize,
    later: LaterTables,
}

#[derive(Clone, Copy)]
struct LaterTables {
    places: Option<NonNull<Handle>>,
    depth: u32,
    next_place: usize,
    entries: usize,
}

impl RawMap {
    #[inline]
    pub(crate) fn iter(&self) -> RawIter {
        let (run, _) = self.directory.follow(self.start.route());
        let handle = &self.directory.places()[run.first];
        // A copy that is being built has tables, but no entries yet.
        let table = handle.open().filter(|_| self.len != 0);
        let table = table.unwrap_or(Table::EMPTY);
        RawIter {
            occupied: table.occupied(),
            slots: first_slot(&table),
            route: self.start.route(),
            later: LaterTables {
                places: self.directory.array(),
                depth: self.directory.depth(),
                next_place: run.end(),
                entries: self.len - table.len(),
            },
        }
    }

    /// The stored hash of every entry.
    pub(super) unsafe fn stored_hashes(
        &self,
        layout: EntryLayout,
    ) -> impl Iterator<Item = StoredHash> {
        self.directory.tables().flat_map(move |(_, table)| {
            let mut occupied = table.occupied();
            // SAFETY: the map is borrowed, and the caller's layout is its own.
            core::iter::from_fn(move || unsafe {
                Some(layout.stored_hash(&table, occupied.next()?))
            })
        })
    }
}

#[inline]
fn first_slot(table: &Table) -> *mut u8 {
    table.slot(crate::engine::flat::SlotLayout::of::<()>(), 0)
}

impl RawIter {
    #[inline]
    pub(crate) fn remaining(&self) -> usize {
        self.occupied.remaining() + self.later.entries
    }

    /// # Safety
    ///
    /// The map is alive and has this layout, and its only change has been to vacate spots already
    /// returned.
    #[inline(always)]
    pub(crate) unsafe fn next(&mut self, layout: EntryLayout) -> Option<Spot> {
        // SAFETY: the map is alive and has this layout. While entries remain, a later table has
        // them.
        unsafe {
            loop {
                if let Some(slot) = self.occupied.next() {
                    let entry = layout.entry(self.slots.add(slot * layout.slots().slot.size()));
                    let route = self.route;
                    return Some(Spot { entry, route, slot });
                }
                let later = &mut self.later;
                if later.entries == 0 {
                    return None;
                }
                later.next_place %= 1 << later.depth;
                let handle = later.places?.add(later.next_place).read();
                let table = handle.table();
                self.route = later.next_place << (ROUTE_BITS - later.depth);
                (self.occupied, self.slots) = (table.occupied(), first_slot(&table));
                later.next_place = Run::of(&handle, later.next_place).end();
                later.entries -= table.len();
            }
        }
    }
}
