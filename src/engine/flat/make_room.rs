//! The rare part of an insert into a Rust table: growth, or a window with no empty slot.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

use super::layout::{SlotLayout, copy_bytes};
use super::table::Table;
use super::tags::{RUN, Vacancy, WIDTH};
use super::transfer::{RunHasher, run_hasher};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::{Hash, sizes};

/// What an insert does when its window is full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfCrowded {
    /// The new entry goes elsewhere, and no other moves.
    Overflow,
    /// An entry of the window gives way and is inserted anew: a displaced one, or else the last, whose
    /// own window is likely to reach further.
    ///
    /// Removal moves nothing, so a displaced entry stays away after its own window has emptied, and
    /// crowds that of others. Evicted, it often gets home, which keeps a table under churn as good as a
    /// fresh one. Only a map that promises no entry its place may ask for this.
    Evict,
}

impl Table {
    /// Grows the table if it is full, and picks the slot that a new entry should take. If `hash_of`
    /// panics, or there is no memory, no entry is lost.
    ///
    /// # Safety
    ///
    /// The layout and allocator are the table's. It has no header and no side parts, and either it
    /// or the window of `hash` is full.
    #[inline]
    pub(crate) unsafe fn make_room<A: Allocator + ?Sized>(
        &mut self,
        layout: &SlotLayout,
        hash: Hash,
        if_crowded: IfCrowded,
        allocator: &A,
        hash_of: impl FnMut(*const u8, *const u8) -> Hash,
    ) -> Result<Vacancy, TryReserveError> {
        // SAFETY: both calls need what this one does. The window of a table of one group is never full,
        // so the table was, and the first slot that it gains is empty.
        unsafe {
            if let Some(capacity) = sizes::flat::grown_group(self.capacity(), layout.slot.size()) {
                self.enlarge_group(*layout, capacity, allocator)?;
                return Ok(Vacancy::at_home(hash, self.len));
            }
            let hasher = &mut run_hasher(layout, hash_of);
            self.make_room_untyped(layout, hash, if_crowded, &allocator, hasher)
        }
    }

    #[inline(never)]
    unsafe fn make_room_untyped(
        &mut self,
        layout: &SlotLayout,
        hash: Hash,
        if_crowded: IfCrowded,
        allocator: &dyn Allocator,
        hasher: &mut RunHasher<'_>,
    ) -> Result<Vacancy, TryReserveError> {
        // SAFETY: the layout and allocator are the table's, and after growth it is not full.
        unsafe {
            if self.is_full() {
                let entries = sizes::flat::grown(self.len, layout.slot.size());
                self.resize_untyped(layout, entries, allocator, hasher)?;
            } else if if_crowded == IfCrowded::Evict {
                return Ok(self.evict(layout, hash, hasher));
            }
            Ok(self.vacancy(hash))
        }
    }

    /// Inserts an entry of the window anew, and returns its slot as the vacancy of `hash`.
    ///
    /// # Safety
    ///
    /// The table has this layout and is not full, but the window is.
    #[inline]
    unsafe fn evict(
        &mut self,
        layout: &SlotLayout,
        hash: Hash,
        hasher: &mut RunHasher<'_>,
    ) -> Vacancy {
        let tags = self.tags;
        let last = tags.home(hash) + WIDTH - 1;
        let slot = tags.first_displaced_in_window(hash).unwrap_or(last);
        let (entry, mut hashes) = (self.slot(*layout, slot), [MaybeUninit::uninit(); RUN]);
        // It may panic, so it comes before any change.
        hasher(entry, entry, 1, &mut hashes);
        // SAFETY: the one entry picked was hashed to the first place. Some other slot is empty, and
        // `take` finds such a one because this is freed only after the entry has left it.
        unsafe {
            let to = tags.take(hashes[0].assume_init());
            copy_bytes(entry, self.slot(*layout, to), layout.slot.size());
            tags.vacate(slot);
            Vacancy::at_home(hash, slot)
        }
    }
}
