//! The store of the flat map: each key lies beside its value in a slot of one table.

use super::store::{Cursor, Gap, HashOf, Hit, IsKey, Near};
use super::{Entry, EntryLayout, Store};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::flat::Table;
use crate::ffi::args::Result;

pub(crate) struct FlatStore(Table);

impl FlatStore {
    #[inline(always)]
    fn at(&self, layout: EntryLayout, slot: usize) -> Entry {
        layout.entry_in(self.0.slot(layout.shape(), slot))
    }
}

impl Store for FlatStore {
    type Place = usize;
    const FAVOURS_SPEED: bool = true;

    fn new(_: Option<u64>) -> Self {
        Self(Table::EMPTY)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    fn allocation_size(&self, layout: EntryLayout) -> usize {
        self.0.allocation_size(layout.shape())
    }

    #[inline(always)]
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self> {
        let entry = move |slot| self.at(layout, slot);
        let slot = self.0.find(
            layout.shape(),
            hash,
            #[inline(always)]
            move |slot| is_key(entry(slot).key),
        )?;
        Some((slot, entry(slot)))
    }

    #[inline(always)]
    fn find_near(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Near {
        let mut slots = self.0.candidates(hash);
        let entry = slots.next_near().map(|slot| self.at(layout, slot));
        Near::of(entry, is_key, || slots.overflows())
    }

    #[inline(always)]
    unsafe fn locate(&self, layout: EntryLayout, address: *const u8, _: impl HashOf) -> Hit<Self> {
        let entry = |slot| self.at(layout, slot);
        let mut slot = layout.number_of(address, entry(0), layout.slot.size())?;
        if layout.slot.size() == 0 {
            // Entries of no size share one address, so any that is stored will do.
            // SAFETY: the table is borrowed.
            slot = unsafe { self.0.occupied().next() }?;
        }
        self.0.is_occupied(slot).then(|| (slot, entry(slot)))
    }

    #[inline(always)]
    fn prefetch_guess(&self, layout: EntryLayout, hash: Hash) {
        self.0.prefetch_slots(layout.shape(), hash);
    }

    #[inline(always)]
    fn prefetch(&self, _: EntryLayout, hash: Hash) {
        self.0.prefetch_tags(hash);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the table is not full.
        let slot = (!self.0.is_full()).then(|| unsafe { self.0.claim(hash) })?;
        Some(self.at(layout, slot))
    }

    #[inline(always)]
    unsafe fn claim_near(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        if self.0.is_full() {
            return None;
        }

        let vacancy = self.0.vacancy_at_home(hash)?;
        let entry = self.at(layout, vacancy.slot());
        // SAFETY: the vacancy is fresh and the table is not full.
        unsafe { self.0.occupy(vacancy) };
        Some(entry)
    }

    #[inline(always)]
    unsafe fn start(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result {
        // A smaller table would save little beside the handle, and would cost a move.
        let entries = match layout.slot.size() {
            ..=32 => 15,
            33..=64 => 7,
            _ => 3,
        };
        self.0 = Table::with_capacity(layout.shape(), entries, allocator)?;
        Ok(())
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result {
        // SAFETY: the trait's contract. C callbacks do not unwind.
        Ok(unsafe {
            self.0.resize_by_remap(
                layout.shape(),
                entries,
                allocator,
                #[inline(always)]
                |slot, _| hash_of(slot),
            )
        }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, _: EntryLayout, slot: usize, _: Gap, _: impl HashOf) {
        // SAFETY: the slot was just found.
        unsafe { self.0.vacate(slot) };
    }

    unsafe fn clear(&mut self, _: EntryLayout) {
        self.0.clear();
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        // SAFETY: the trait's contract.
        let table = unsafe { self.0.clone_bytes(layout.shape(), allocator) }?;
        Ok(Self(table))
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the trait's contract.
        unsafe { self.0.free(layout.shape(), allocator) }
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
