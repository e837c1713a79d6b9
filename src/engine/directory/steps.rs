//! Searches and iteration in single steps, for callers in another language. Between steps they keep
//! only a spot's *name*: its route and its slot in one number.

use super::layout::EntryLayout;
use super::map::{RawMap, Spot};
use super::stored_hash::{ROUTE_BITS, route_of};
use crate::engine::FirstProbe;

impl Spot {
    #[inline]
    pub(crate) fn name(self) -> u64 {
        name_of(self.route, self.slot)
    }
}

#[inline]
fn name_of(route: usize, slot: usize) -> u64 {
    (route as u64) << 32 | slot as u64
}

#[inline]
fn route_and_slot(name: u64) -> (usize, usize) {
    (
        (name >> 32) as usize % (1 << ROUTE_BITS),
        name as u32 as usize,
    )
}

/// Some occupied slots of one table.
pub(crate) struct Stretch {
    /// The name and the address of the first slot.
    pub(crate) name: u64,
    pub(crate) first: *mut u8,
    /// Bit `i` is set if the slot `i` after that is occupied.
    pub(crate) occupied: u64,
}

impl RawMap {
    /// The start of a search, which makes no call.
    #[inline]
    pub(crate) unsafe fn first_probe(&self, layout: EntryLayout, hash: u64) -> FirstProbe<Spot> {
        let Some((hash, table)) = self.table_for(hash) else {
            return FirstProbe::Absent;
        };
        let mut candidates = table.candidates(hash);
        match candidates.next_near() {
            Some(slot) => {
                table.prefetch_slots(layout.slots(), hash);
                // SAFETY: the caller's layout is the map's, and a candidate is occupied.
                FirstProbe::Candidate(unsafe { Spot::new(layout, &table, route_of(hash), slot) })
            }
            None if candidates.overflows() => FirstProbe::Inconclusive,
            None => FirstProbe::Absent,
        }
    }

    /// # Safety
    ///
    /// `name` is that of a candidate for `hash`, and the map has not changed since it was found.
    pub(crate) unsafe fn candidate_after(
        &self,
        layout: EntryLayout,
        hash: u64,
        name: u64,
    ) -> Option<Spot> {
        let (hash, table) = self.table_for(hash)?;
        // SAFETY: the named slot is still a candidate, and each later one is occupied.
        unsafe {
            let slot = table
                .candidates_after(hash, route_and_slot(name).1)
                .next()?;
            Some(Spot::new(layout, &table, route_of(hash), slot))
        }
    }

    /// The spot of this name, if an entry is there.
    #[inline]
    pub(crate) unsafe fn spot_named(&self, layout: EntryLayout, name: u64) -> Option<Spot> {
        let (route, slot) = route_and_slot(name);
        let table = self.directory.follow(route).1.open()?;
        // SAFETY: the caller's layout is the map's, and the slot was just seen to be occupied.
        (table.is_occupied(slot)).then(|| unsafe { Spot::new(layout, &table, route, slot) })
    }

    /// The next occupied slots from a name on, in the order of iteration. Zero names the first slot.
    pub(crate) fn stretch_from(&self, layout: EntryLayout, name: u64) -> Option<Stretch> {
        if self.len == 0 {
            return None;
        }
        let (first_run, _) = self.directory.follow(self.start.route());
        let (mut route, mut slot) = match name {
            0 => (self.start.route(), 0),
            _ => route_and_slot(name),
        };
        loop {
            let (run, handle) = self.directory.follow(route);
            let table = handle.table();
            if let Some((first, occupied)) = table.occupied_from(slot) {
                return Some(Stretch {
                    // A bit above the route keeps the name from being zero.
                    name: name_of(route | 1 << ROUTE_BITS, first),
                    first: table.slot(layout.slots(), first),
                    occupied,
                });
            }
            let next_place = run.end() % self.directory.places().len();
            if next_place == first_run.first {
                return None;
            }
            (route, slot) = (self.directory.route_to(next_place), 0);
        }
    }
}
