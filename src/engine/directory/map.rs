//! The map itself: finding, adding and removing single entries.

use core::ptr::NonNull;

use super::layout::{EntryLayout, SpareBoxes};
use super::seed::Seed;
use super::start::Start;
use super::stored_hash::{StoredHash, route_of};
use super::tables::{Directory, Run};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::flat::Table;

/// A map of untyped entries. All zeros is an empty one.
///
/// It has no `Drop`: its owner frees it. Every `unsafe` method needs the one [`EntryLayout`] and the one
/// allocator that the map is used with. Hashes are the caller's own, without the seed. An entry
/// stays where it is until a claim, a reserve or a shrink succeeds.
#[repr(C)]
pub(crate) struct RawMap {
    pub(super) len: usize,
    pub(super) seed: Seed,
    pub(super) directory: Directory,
    /// The sum of the tables' capacities.
    pub(super) room: usize,
    /// The largest number of entries reserved since the last shrink.
    pub(super) hint: usize,
    pub(super) spare_boxes: SpareBoxes,
    pub(super) start: Start,
}

/// Where an entry is. It holds until that entry is removed or entries move.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) entry: NonNull<u8>,
    pub(super) route: usize,
    pub(super) slot: usize,
}

impl RawMap {
    pub(crate) const EMPTY: Self = Self::seeded(Seed::RANDOM);

    /// An empty map that does the same thing in every run.
    pub(crate) const fn with_seed(seed: u64) -> Self {
        Self::seeded(Seed::fixed(seed))
    }

    const fn seeded(seed: Seed) -> Self {
        Self {
            len: 0,
            seed,
            directory: Directory::EMPTY,
            room: 0,
            hint: 0,
            spare_boxes: SpareBoxes::NONE,
            start: Start::FIRST,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// How many entries the map is laid out for. One table may fill up sooner.
    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.room.max(self.hint)
    }

    pub(crate) fn allocation_size(&self, layout: EntryLayout) -> usize {
        let tables = self.directory.tables();
        let blocks: usize = tables
            .map(|(_, table)| table.allocation_size(layout.slots()))
            .sum();
        let boxes = usize::from(layout.is_boxed()) * self.len + self.spare_boxes.count();
        self.directory.allocation_size() + blocks + boxes * layout.0.size()
    }

    /// The seeded hash and its table, whose length is not to be trusted.
    #[inline]
    pub(super) fn table_for(&self, hash: u64) -> Option<(Hash, Table)> {
        let hash = self.seed.mix(hash);
        Some((hash, self.directory.follow(route_of(hash)).1.open()?))
    }

    /// The first entry that may have this hash and that `is_match` accepts.
    #[inline(always)]
    pub(crate) unsafe fn find(
        &self,
        layout: EntryLayout,
        hash: u64,
        mut is_match: impl FnMut(NonNull<u8>) -> bool,
    ) -> Option<Spot> {
        let (hash, table) = self.table_for(hash)?;
        // SAFETY: it is called with candidates, which are occupied.
        let entry_in = move |address| unsafe { layout.entry(address) };
        let is_match = move |_, address| is_match(entry_in(address));
        let (slot, address) = table.find_address(layout.slots(), hash, is_match)?;
        Some(Spot {
            entry: entry_in(address),
            route: route_of(hash),
            slot,
        })
    }

    /// Starts loading what a search for `hash` reads.
    #[inline]
    pub(crate) fn prefetch(&self, layout: EntryLayout, hash: u64) {
        if let Some((hash, table)) = self.table_for(hash) {
            table.prefetch_tags(hash);
            table.prefetch_slots(layout.slots(), hash);
        }
    }

    /// Adds an entry, for the caller to fill, if no entry may have this hash, its window has room
    /// and nothing has to be allocated. Then it needs no search first.
    #[inline(always)]
    pub(crate) unsafe fn claim_if_new(&mut self, layout: EntryLayout, hash: u64) -> Option<Spot> {
        let hash = self.seed.mix(hash);
        let handle = self.directory.follow_mut(route_of(hash));
        if handle.len == handle.capacity || self.len == 0 {
            return None;
        }
        // SAFETY: a table with room has a block. An entry with this hash would have been a
        // candidate, so its first stored hash is free.
        unsafe {
            let mut table = handle.open().unwrap_unchecked();
            let (candidates, vacancy) = (table.candidates(hash), table.vacancy_at_home(hash));
            table.prefetch_slots(layout.slots(), hash);
            table.prefetch_side(layout.slots(), hash);
            if candidates.has_near() || candidates.overflows() {
                return None;
            }
            let vacancy = vacancy?;
            let boxed = if layout.is_boxed() {
                Some(self.spare_boxes.pop()?)
            } else {
                None
            };
            let slot = table.occupy(vacancy);
            handle.len += 1;
            Some(self.fill(
                layout,
                &table,
                slot,
                hash,
                StoredHash::first_of(hash),
                boxed,
            ))
        }
    }

    /// Adds an entry, for the caller to fill. It does not look for an equal key.
    #[inline(always)]
    pub(crate) unsafe fn claim<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        hash: u64,
        allocator: &A,
    ) -> Result<Spot, TryReserveError> {
        // SAFETY: the layout and allocator are the map's.
        unsafe {
            match self.claim_if_new(layout, hash) {
                Some(spot) => Ok(spot),
                None => self.claim_slowly(layout, hash, allocator),
            }
        }
    }

    #[inline(never)]
    unsafe fn claim_slowly<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        hash: u64,
        allocator: &A,
    ) -> Result<Spot, TryReserveError> {
        // A failure must not use up a seed, so the map takes this one only at the end.
        let mut seed = self.seed;
        if self.len == 0 {
            seed.renew(hash);
        }
        let hash = seed.mix(hash);
        let table = self.directory.follow_mut(route_of(hash)).table();
        // SAFETY: the caller's layout and allocator are the map's, candidates are occupied, and
        // `make_room` leaves room.
        unsafe {
            let taken = table
                .candidates(hash)
                .map(|slot| layout.stored_hash(&table, slot));
            let stored = StoredHash::first_of(hash).first_free(taken);
            let stored = stored.ok_or(TryReserveError::CapacityOverflow)?;
            let needs_box = layout.is_boxed() && self.spare_boxes.is_empty();
            let new_box = needs_box.then(|| layout.new_box(allocator)).transpose()?;
            if table.is_full()
                && let Err(error) = self.make_room(layout, stored, allocator)
            {
                if let Some(unused) = new_box {
                    allocator.dealloc(unused, layout.0);
                }
                return Err(error);
            }
            self.seed = seed;
            let boxed = new_box.or_else(|| self.spare_boxes.pop());
            let handle = self.directory.follow_mut(route_of(hash));
            let mut table = handle.table();
            let slot = table.claim(hash);
            handle.len += 1;
            Ok(self.fill(layout, &table, slot, hash, stored, boxed))
        }
    }

    /// Counts a new entry, and gives it its stored hash and its box.
    ///
    /// # Safety
    ///
    /// The slot was just taken, the stored hash is free and of this hash, and a boxed layout has its
    /// box.
    #[inline(always)]
    unsafe fn fill(
        &mut self,
        layout: EntryLayout,
        table: &Table,
        slot: usize,
        hash: Hash,
        stored: StoredHash,
        boxed: Option<NonNull<u8>>,
    ) -> Spot {
        self.len += 1;
        self.start.note_insert(hash, table.len() as u32);
        // SAFETY: the slot was just taken, so both its parts exist and are ours to write.
        unsafe {
            *table.side(layout.slots(), slot).cast() = stored;
            if let Some(boxed) = boxed {
                *table.slot(layout.slots(), slot).cast() = boxed;
            }
            Spot::new(layout, table, route_of(hash), slot)
        }
    }

    /// Removes the entry at a spot. Read it first: its bytes may be overwritten.
    #[inline]
    pub(crate) unsafe fn vacate(&mut self, layout: EntryLayout, spot: Spot) {
        let handle = self.directory.follow_mut(spot.route);
        // SAFETY: the caller's spot is occupied, so its table has a block.
        unsafe {
            let mut table = handle.open().unwrap_unchecked();
            handle.len -= 1;
            self.len -= 1;
            self.start.note_removal();
            table.vacate(spot.slot);
            if layout.is_boxed() {
                self.spare_boxes.push(spot.entry);
            }
        }
    }

    /// Forgets every entry and keeps the memory.
    pub(crate) unsafe fn clear(&mut self, layout: EntryLayout) {
        if self.len == 0 {
            return;
        }
        if layout.is_boxed() {
            let mut iter = self.iter();
            // SAFETY: the tables stay as they are until the loop ends, and each box comes once.
            unsafe {
                while let Some(spot) = iter.next(layout) {
                    self.spare_boxes.push(spot.entry);
                }
            }
        }
        (self.len, self.start) = (0, Start::FIRST);
        let mut place = 0;
        while let Some(handle) = self.directory.places_mut().get_mut(place) {
            handle.table().clear();
            handle.len = 0;
            place = Run::of(handle, place).end();
        }
    }

    /// Moves the entries and all memory to a map of their own, and leaves this one empty.
    pub(crate) fn take(&mut self) -> Self {
        core::mem::replace(self, Self::seeded(self.seed))
    }

    /// Forgets every entry and frees all memory. The map stays usable.
    pub(crate) unsafe fn free<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        allocator: &A,
    ) {
        let mut old = self.take();
        // SAFETY: the layout and allocator are the map's.
        unsafe {
            if layout.is_boxed() {
                old.clear(layout);
                old.spare_boxes.free(layout, allocator);
            }
            old.directory.free(&Directory::EMPTY, layout, allocator);
        }
    }
}

impl Spot {
    /// # Safety
    ///
    /// The table has this layout, and the slot is occupied.
    #[inline]
    pub(super) unsafe fn new(
        layout: EntryLayout,
        table: &Table,
        route: usize,
        slot: usize,
    ) -> Self {
        // SAFETY: the slot is occupied, in a table of this layout.
        let entry = unsafe { layout.entry(table.slot(layout.slots(), slot)) };
        Self { entry, route, slot }
    }
}
