//! The store of the incremental map. Its core mixes in a seed of its own and never hashes a key.

use core::ptr::{NonNull, null_mut};

use super::store::{Cursor, Gap, HashOf, Hit, IsKey};
use super::{Entry, EntryLayout, Store};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::directory::{RawCursor, RawMap, Spot};
use crate::ffi::args::Result;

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
        self.0.allocation_size(layout.form())
    }

    #[inline(always)]
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self> {
        let is_key = |key: NonNull<u8>| is_key(key.as_ptr());
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.find(layout.form(), hash.0, is_key) }?;
        Some((spot, entry_at(layout, spot)))
    }

    #[inline(always)]
    unsafe fn locate(
        &self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self> {
        // Only the hash tells which table holds the entry.
        let offset = layout.address(layout.entry_in(null_mut()));
        let key = address.wrapping_sub(offset.addr());
        self.find(layout, hash_of(key), |stored| stored == key)
    }

    #[inline(always)]
    fn prefetch(&self, layout: EntryLayout, hash: Hash) {
        self.0.prefetch(layout.form(), hash.0);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.claim_if_new(layout.form(), hash.0) }?;
        Some(entry_at(layout, spot))
    }

    #[inline(always)]
    unsafe fn claim_again(
        &mut self,
        layout: EntryLayout,
        hash: Hash,
        allocator: &ForeignAllocator,
    ) -> Result<Entry> {
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.claim(layout.form(), hash.0, allocator) }?;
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
        // SAFETY: the trait's contract.
        Ok(unsafe {
            match entries - self.len() {
                0 => self.0.shrink_to(layout.form(), 0, allocator),
                more => self.0.reserve(layout.form(), more, allocator),
            }
        }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, layout: EntryLayout, spot: Spot, _: Gap, _: impl HashOf) {
        // SAFETY: the spot was just found.
        unsafe { self.0.vacate(layout.form(), spot) }
    }

    unsafe fn clear(&mut self, layout: EntryLayout) {
        // SAFETY: the trait's contract.
        unsafe { self.0.clear(layout.form()) }
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        // SAFETY: the trait's contract.
        Ok(Self(unsafe {
            self.0.clone_bytes(layout.form(), allocator)
        }?))
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the trait's contract.
        unsafe { self.0.free(layout.form(), allocator) }
    }

    fn next(&self, layout: EntryLayout, cursor: &mut Cursor) -> Option<Entry> {
        // Every step leaves `next` above zero.
        let mut raw = match *cursor {
            [0, _] => self.0.cursor(),
            [next, epoch] => RawCursor { epoch, next },
        };
        // SAFETY: the trait's contract.
        let spot = unsafe { self.0.advance(layout.form(), &mut raw) };
        *cursor = [raw.next, raw.epoch];
        spot.map(|spot| entry_at(layout, spot))
    }

    fn for_each(&self, layout: EntryLayout, mut visit: impl FnMut(Entry)) {
        let mut walk = self.0.walk();
        // SAFETY: the trait's contract, and the map is borrowed, so it stays as it is.
        while let Some(spot) = unsafe { walk.next(layout.form()) } {
            visit(entry_at(layout, spot));
        }
    }

    fn check_invariants(&self, layout: EntryLayout) {
        // SAFETY: the trait's contract.
        unsafe { self.0.check_invariants(layout.form()) }
    }
}
