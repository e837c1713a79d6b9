//! The store of the flat map: each key lies beside its value in a slot of one table.

use super::{Cursor, HashOf, Hit, IsKey, Store};
use crate::alloc::ForeignAllocator;
use crate::dynamic::error::Result;
use crate::dynamic::layout::{Entry, EntryLayout, index_in_array};
use crate::engine::flat::{SlotLayout, Table};
use crate::engine::ordered::Removal;
use crate::engine::{FirstProbe, Hash, sizes};

#[repr(transparent)]
pub(crate) struct FlatStore(Table);

#[inline(always)]
fn slots(layout: EntryLayout) -> SlotLayout {
    SlotLayout {
        slot: layout.slot,
        ..SlotLayout::of::<()>()
    }
}

impl FlatStore {
    #[inline(always)]
    fn at(&self, layout: EntryLayout, slot: usize) -> Entry {
        layout.entry_in(self.0.slot(slots(layout), slot))
    }
}

impl Store for FlatStore {
    type Place = usize;

    fn new(_: Option<u64>) -> Self {
        Self(Table::EMPTY)
    }

    #[inline(always)]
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
        let (slot, address) = self.0.find_address(
            slots(layout),
            hash,
            #[inline(always)]
            move |_, address| is_key(address),
        )?;
        Some((slot, layout.entry_in(address)))
    }

    #[inline(always)]
    fn first_probe(&self, layout: EntryLayout, hash: Hash) -> FirstProbe<Entry> {
        let mut candidates = self.0.candidates(hash);
        match candidates.next_near() {
            Some(slot) => FirstProbe::Candidate(self.at(layout, slot)),
            None if candidates.overflows() => FirstProbe::Inconclusive,
            None => FirstProbe::Absent,
        }
    }

    #[inline(always)]
    unsafe fn locate(
        &mut self,
        layout: EntryLayout,
        address: *const u8,
        _: impl HashOf,
    ) -> Hit<Self> {
        let mut slot = index_in_array(address, self.at(layout, 0).value, layout.slot.size())?;
        if layout.slot.size() == 0 {
            // Entries of no size share one address, so any that is stored will do.
            // SAFETY: the table is borrowed, so it stays as it is.
            slot = unsafe { self.0.occupied().next() }?;
        }
        (self.0.is_occupied(slot)).then(|| (slot, self.at(layout, slot)))
    }

    #[inline(always)]
    fn prefetch_tags(&self, _: EntryLayout, hash: Hash) {
        self.0.prefetch_tags(hash);
    }

    #[inline(always)]
    fn prefetch_entry(&self, layout: EntryLayout, hash: Hash) {
        self.0.prefetch_slots(slots(layout), hash);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the table is not full.
        let slot = (!self.0.is_full()).then(|| unsafe { self.0.claim(hash) })?;
        Some(self.at(layout, slot))
    }

    #[inline(always)]
    unsafe fn claim_at_home(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        if self.0.is_full() {
            return None;
        }
        let vacancy = self.0.vacancy_at_home(hash)?;
        let entry = self.at(layout, vacancy.slot());
        // SAFETY: the vacancy is fresh and the table is not full.
        unsafe { self.0.occupy(vacancy) };
        Some(entry)
    }

    fn next_capacity(&self, layout: EntryLayout) -> Option<usize> {
        Some(sizes::dynamic::flat_grown(
            self.capacity(),
            layout.slot.size(),
        ))
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result {
        let hash_of = move |slot, _| hash_of(slot);
        // SAFETY: the layout and the allocator are the table's, and C callbacks do not unwind.
        Ok(unsafe { (self.0).resize_by_remap(slots(layout), entries, allocator, hash_of) }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, _: EntryLayout, slot: usize, _: Removal, _: impl HashOf) {
        // SAFETY: the slot was just found, so it is occupied.
        unsafe { self.0.vacate(slot) };
    }

    #[inline(always)]
    fn remove_at_home(&mut self, layout: EntryLayout, address: *const u8) -> bool {
        let slot = index_in_array(address, self.at(layout, 0).value, layout.slot.size());
        slot.is_some_and(|slot| self.0.vacate_at_home(slot))
    }

    unsafe fn clear(&mut self, _: EntryLayout) {
        self.0.clear();
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        // SAFETY: the layout is the table's.
        let table = unsafe { self.0.clone_bytes(slots(layout), allocator) }?;
        Ok(Self(table))
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the layout and the allocator are the table's.
        unsafe { self.0.free(slots(layout), allocator) }
    }

    #[inline(always)]
    fn next(&self, layout: EntryLayout, [next, _]: &mut Cursor) -> Option<Entry> {
        let (first, occupied) = self.0.occupied_from(*next as usize)?;
        let slot = first + occupied.trailing_zeros() as usize;
        *next = slot as u64 + 1;
        Some(self.at(layout, slot))
    }

    fn for_each(&self, layout: EntryLayout, mut visit: impl FnMut(Entry)) {
        let mut occupied = self.0.occupied();
        // SAFETY: the table is borrowed, so it stays as it is.
        while let Some(slot) = unsafe { occupied.next() } {
            visit(self.at(layout, slot));
        }
    }

    fn check_invariants(&self, _: EntryLayout) {
        self.0.check_invariants();
    }
}
