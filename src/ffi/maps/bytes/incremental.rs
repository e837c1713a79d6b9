//! The store of the incremental map. Its core mixes in a seed of its own and never hashes a key.

use super::store::{Cursor, HashOf};
use super::{Entry, EntryLayout, Store};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::directory::{Form, RawCursor, RawMap, Spot};
use crate::ffi::status::Status;

pub(crate) struct IncrementalStore(RawMap);

#[inline(always)]
fn entry_at(layout: EntryLayout, spot: Spot) -> Entry {
    layout.entry_in(spot.entry.as_ptr())
}

impl Store for IncrementalStore {
    type Place = Spot;
    const GROWS_BY_ITSELF: bool = true;

    fn new(seed: Option<u64>) -> Self {
        Self(seed.map_or(RawMap::EMPTY, RawMap::with_seed))
    }

    #[inline(always)]
    fn spread(hash: u64) -> Hash {
        Hash(hash)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    fn allocation_size(&self, layout: EntryLayout) -> usize {
        self.0.allocation_size(Form(layout.slot))
    }

    #[inline(always)]
    fn find(
        &self,
        layout: EntryLayout,
        hash: Hash,
        is_match: impl Fn(*const u8) -> bool,
    ) -> Option<(Spot, Entry)> {
        // SAFETY: the trait's contract.
        let spot = unsafe {
            self.0
                .find(Form(layout.slot), hash.0, |key| is_match(key.as_ptr()))
        }?;
        Some((spot, entry_at(layout, spot)))
    }

    #[inline(always)]
    unsafe fn locate(
        &self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Option<(Spot, Entry)> {
        // Only the hash tells which table holds the entry.
        let offset = layout.address(layout.entry_in(core::ptr::null_mut()));
        let key = address.wrapping_sub(offset.addr());
        self.find(layout, hash_of(key), |stored| stored == key)
    }

    #[inline(always)]
    fn prefetch(&self, layout: EntryLayout, hash: Hash) {
        self.0.prefetch(Form(layout.slot), hash.0);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.claim_if_new(Form(layout.slot), hash.0) }?;
        Some(entry_at(layout, spot))
    }

    #[inline(always)]
    unsafe fn claim_again(
        &mut self,
        layout: EntryLayout,
        hash: Hash,
        allocator: &ForeignAllocator,
    ) -> Result<Entry, Status> {
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.claim(Form(layout.slot), hash.0, allocator) }?;
        Ok(entry_at(layout, spot))
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        _: impl HashOf,
    ) -> Result<(), Status> {
        // SAFETY: the trait's contract.
        Ok(unsafe {
            match entries - self.len() {
                0 => self.0.shrink_to(Form(layout.slot), 0, allocator),
                more => self.0.reserve(Form(layout.slot), more, allocator),
            }
        }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, layout: EntryLayout, spot: Spot, _: impl HashOf) {
        // SAFETY: the spot was just found.
        unsafe { self.0.vacate(Form(layout.slot), spot) }
    }

    unsafe fn clear(&mut self, layout: EntryLayout) {
        // SAFETY: the trait's contract.
        unsafe { self.0.clear(Form(layout.slot)) }
    }

    unsafe fn try_clone(
        &self,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) -> Result<Self, Status> {
        // SAFETY: the trait's contract.
        Ok(Self(unsafe {
            self.0.clone_bytes(Form(layout.slot), allocator)
        }?))
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the trait's contract.
        unsafe { self.0.free(Form(layout.slot), allocator) }
    }

    fn next(&self, layout: EntryLayout, cursor: &mut Cursor) -> Option<Entry> {
        // Every step leaves `next` above zero.
        let mut raw = match *cursor {
            [0, _] => self.0.cursor(),
            [next, epoch] => RawCursor { epoch, next },
        };
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.advance(Form(layout.slot), &mut raw) };
        *cursor = [raw.next, raw.epoch];
        spot.map(|spot| entry_at(layout, spot))
    }

    fn for_each(&self, layout: EntryLayout, mut visit: impl FnMut(Entry)) {
        let mut walk = self.0.walk();
        // SAFETY: the trait's contract, and the map is borrowed, so it stays as it is.
        while let Some(spot) = unsafe { walk.next(Form(layout.slot)) } {
            visit(entry_at(layout, spot));
        }
    }

    fn check_invariants(&self, layout: EntryLayout) {
        // SAFETY: the trait's contract.
        unsafe { self.0.check_invariants(Form(layout.slot)) }
    }
}
