//! The store of the incremental map. Its core mixes in a seed of its own and never hashes a key.

use core::ptr::NonNull;

use super::{Cursor, HashOf, Hit, IsKey, Store};
use crate::alloc::ForeignAllocator;
use crate::dynamic::error::Result;
use crate::dynamic::layout::{Entry, EntryLayout};
use crate::engine::directory::{self, RawCursor, RawMap, Spot};
use crate::engine::ordered::Removal;
use crate::engine::{FirstProbe, Hash};

#[repr(transparent)]
pub(crate) struct IncrementalStore(RawMap);

#[inline(always)]
fn slots(layout: EntryLayout) -> directory::EntryLayout {
    directory::EntryLayout(layout.slot)
}

#[inline(always)]
fn entry_at(layout: EntryLayout, spot: Spot) -> Entry {
    layout.entry_in(spot.entry.as_ptr())
}

impl Store for IncrementalStore {
    type Place = Spot;

    fn new(seed: Option<u64>) -> Self {
        Self(seed.map_or(RawMap::EMPTY, RawMap::with_seed))
    }

    #[inline(always)]
    fn mix(hash: u64) -> Hash {
        Hash(hash)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    fn allocation_size(&self, layout: EntryLayout) -> usize {
        self.0.allocation_size(slots(layout))
    }

    #[inline(always)]
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self> {
        let is_key = |key: NonNull<u8>| is_key(key.as_ptr());
        // SAFETY: the layout is the map's.
        let spot = unsafe { self.0.find(slots(layout), hash.0, is_key) }?;
        Some((spot, entry_at(layout, spot)))
    }

    #[inline(always)]
    fn first_probe(&self, layout: EntryLayout, hash: Hash) -> FirstProbe<Entry> {
        match self.find(layout, hash, |_| true) {
            Some((_, entry)) => FirstProbe::Candidate(entry),
            None => FirstProbe::Absent,
        }
    }

    #[inline(always)]
    unsafe fn locate(
        &mut self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self> {
        // Only the hash tells which table holds the entry.
        let key = address.wrapping_sub(layout.value_offset);
        self.find(layout, hash_of(key), |stored| stored == key)
    }

    #[inline(always)]
    fn prefetch_tags(&self, layout: EntryLayout, hash: Hash) {
        self.0.prefetch(slots(layout), hash.0);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the layout is the map's.
        unsafe { self.claim_at_home(layout, hash) }
    }

    #[inline(always)]
    unsafe fn claim_at_home(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the layout is the map's.
        let spot = unsafe { self.0.claim_if_new(slots(layout), hash.0) }?;
        Some(entry_at(layout, spot))
    }

    fn next_capacity(&self, _: EntryLayout) -> Option<usize> {
        None
    }

    #[inline(always)]
    unsafe fn claim_after_growth(
        &mut self,
        layout: EntryLayout,
        hash: Hash,
        allocator: &ForeignAllocator,
    ) -> Result<Entry> {
        // SAFETY: the layout and the allocator are the map's.
        let spot = unsafe { self.0.claim(slots(layout), hash.0, allocator) }?;
        Ok(entry_at(layout, spot))
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        _: impl HashOf,
    ) -> Result {
        // SAFETY: the layout and the allocator are the map's.
        Ok(unsafe {
            match entries - self.len() {
                0 => self.0.shrink_to(slots(layout), 0, allocator),
                more => self.0.reserve(slots(layout), more, allocator),
            }
        }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, layout: EntryLayout, spot: Spot, _: Removal, _: impl HashOf) {
        // SAFETY: the spot was just found, so it is occupied.
        unsafe { self.0.vacate(slots(layout), spot) }
    }

    unsafe fn clear(&mut self, layout: EntryLayout) {
        // SAFETY: the layout is the map's.
        unsafe { self.0.clear(slots(layout)) }
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        // SAFETY: the layout is the map's.
        let map = unsafe { self.0.clone_bytes(slots(layout), allocator) }?;
        Ok(Self(map))
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the layout and the allocator are the map's.
        unsafe { self.0.free(slots(layout), allocator) }
    }

    fn next(&self, layout: EntryLayout, cursor: &mut Cursor) -> Option<Entry> {
        // Every step leaves `next` above zero.
        let mut raw = match *cursor {
            [0, _] => self.0.cursor(),
            [next, epoch] => RawCursor { epoch, next },
        };
        // SAFETY: the layout is the map's, and any cursor is safe.
        let spot = unsafe { self.0.advance(slots(layout), &mut raw) };
        *cursor = [raw.next, raw.epoch];
        spot.map(|spot| entry_at(layout, spot))
    }

    fn for_each(&self, layout: EntryLayout, mut visit: impl FnMut(Entry)) {
        let mut spots = self.0.iter();
        // SAFETY: the layout is the map's, and the map is borrowed, so it stays as it is.
        while let Some(spot) = unsafe { spots.next(slots(layout)) } {
            visit(entry_at(layout, spot));
        }
    }

    fn check_invariants(&self, layout: EntryLayout) {
        // SAFETY: the layout is the map's.
        unsafe { self.0.check_invariants(slots(layout)) }
    }
}
