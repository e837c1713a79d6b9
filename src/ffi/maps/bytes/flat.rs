//! The store of the flat map: each key lies beside its value in a slot of one table.

use super::store::{Cursor, HashOf, Near};
use super::{Entry, EntryLayout, Store};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::flat::Table;
use crate::ffi::status::Status;

pub(crate) struct FlatStore {
    table: Table,
}

/// The entry in a slot of `table`.
#[inline(always)]
fn entry_at(table: &Table, layout: EntryLayout, slot: usize) -> Entry {
    layout.entry_in(table.slot(layout.shape(), slot))
}

impl Store for FlatStore {
    type Place = usize;
    const FAVOURS_SPEED: bool = true;

    fn new(_: Option<u64>) -> Self {
        Self {
            table: Table::EMPTY,
        }
    }

    fn len(&self) -> usize {
        self.table.len()
    }

    fn capacity(&self) -> usize {
        self.table.capacity()
    }

    fn allocation_size(&self, layout: EntryLayout) -> usize {
        self.table.allocation_size(layout.shape())
    }

    #[inline(always)]
    fn find(
        &self,
        layout: EntryLayout,
        hash: Hash,
        is_match: impl Fn(*const u8) -> bool,
    ) -> Option<(usize, Entry)> {
        let entry = move |slot| entry_at(&self.table, layout, slot);
        let slot = self.table.find(
            layout.shape(),
            hash,
            #[inline(always)]
            move |slot| is_match(entry(slot).key),
        )?;
        Some((slot, entry(slot)))
    }

    #[inline(always)]
    fn find_near(
        &self,
        layout: EntryLayout,
        hash: Hash,
        is_match: impl Fn(*const u8) -> bool,
    ) -> Near {
        let mut slots = self.table.candidates(hash);
        let entry = slots
            .next_near()
            .map(|slot| entry_at(&self.table, layout, slot));
        Near::of(entry, is_match, || slots.overflows())
    }

    #[inline(always)]
    unsafe fn locate(
        &self,
        layout: EntryLayout,
        address: *const u8,
        _: impl HashOf,
    ) -> Option<(usize, Entry)> {
        let entry = |slot| entry_at(&self.table, layout, slot);
        let mut slot = layout.number_of(address, entry(0), layout.slot.size())?;
        if layout.slot.size() == 0 {
            // Entries of no size share one address, so any that is stored will do.
            // SAFETY: the table is borrowed.
            slot = unsafe { self.table.occupied().next() }?;
        }
        self.table.is_occupied(slot).then(|| (slot, entry(slot)))
    }

    #[inline(always)]
    fn prefetch_guess(&self, layout: EntryLayout, hash: Hash) {
        self.table.prefetch_slots(layout.shape(), hash);
    }

    #[inline(always)]
    fn prefetch(&self, _: EntryLayout, hash: Hash) {
        self.table.prefetch_tags(hash);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the table is not full.
        let slot = (!self.table.is_full()).then(|| unsafe { self.table.claim(hash) })?;
        Some(entry_at(&self.table, layout, slot))
    }

    #[inline(always)]
    unsafe fn claim_near(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        if self.table.is_full() {
            return None;
        }

        let vacancy = self.table.vacancy_at_home(hash)?;
        let entry = entry_at(&self.table, layout, vacancy.slot());
        // SAFETY: the vacancy is fresh and the table is not full.
        unsafe { self.table.occupy(vacancy) };
        Some(entry)
    }

    #[inline(always)]
    unsafe fn start(
        &mut self,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) -> Result<(), Status> {
        // A smaller table would save little beside the handle, and would cost a move.
        let entries = match layout.slot.size() {
            ..=32 => 15,
            33..=64 => 7,
            _ => 3,
        };
        self.table = Table::with_capacity(layout.shape(), entries, allocator)?;
        Ok(())
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result<(), Status> {
        // SAFETY: the trait's contract. C callbacks do not unwind.
        Ok(unsafe {
            self.table.resize_by_remap(
                layout.shape(),
                entries,
                allocator,
                #[inline(always)]
                |slot, _| hash_of(slot),
            )
        }?)
    }

    #[inline(always)]
    unsafe fn remove(&mut self, _: EntryLayout, slot: usize, _: impl HashOf) {
        // SAFETY: the slot was just found.
        unsafe { self.table.vacate(slot) };
    }

    unsafe fn clear(&mut self, _: EntryLayout) {
        self.table.clear();
    }

    unsafe fn try_clone(
        &self,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) -> Result<Self, Status> {
        Ok(Self {
            // SAFETY: the trait's contract.
            table: unsafe { self.table.clone_bytes(layout.shape(), allocator) }?,
        })
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        // SAFETY: the trait's contract.
        unsafe { self.table.free(layout.shape(), allocator) }
    }

    #[inline(always)]
    fn next(&self, layout: EntryLayout, [next, _]: &mut Cursor) -> Option<Entry> {
        let (first, occupied) = self.table.occupied_from(*next as usize)?;
        let slot = first + occupied.trailing_zeros() as usize;
        *next = slot as u64 + 1;
        Some(entry_at(&self.table, layout, slot))
    }

    fn for_each(&self, layout: EntryLayout, mut visit: impl FnMut(Entry)) {
        let mut occupied = self.table.occupied();
        // SAFETY: the table is borrowed, so it stays as it is.
        while let Some(slot) = unsafe { occupied.next() } {
            visit(entry_at(&self.table, layout, slot));
        }
    }

    fn check_invariants(&self, _: EntryLayout) {
        self.table.check_invariants();
    }
}
