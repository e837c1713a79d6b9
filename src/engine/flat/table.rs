//! The flat table without types: it finds, claims and frees slots, and never looks inside one.
#![allow(unsafe_code)]

use core::ptr::NonNull;

use super::layout::{Plan, SlotLayout};
use super::occupied::Occupied;
use super::search::Candidates;
use super::tags::{Tags, Vacancy, WIDTH};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::probe::OverflowBits;
use crate::engine::sizes::LEAST_ZEROED_BYTES;
use crate::engine::sizes::flat::Size;
use crate::hint::prefetch;

/// A table of slots numbered from zero. It has no `Drop`: its owner frees it, and passes the same
/// [`SlotLayout`] and allocator to every call.
#[repr(C)]
pub(crate) struct Table {
    pub(super) tags: Tags,
    /// Dangling just when no block is owned.
    pub(super) slots: NonNull<u8>,
    pub(super) len: usize,
}

impl Table {
    pub(crate) const EMPTY: Self = Self {
        tags: Tags::EMPTY,
        slots: NonNull::dangling(),
        len: 0,
    };

    /// The least capacity of a table that holds `entries`, which is not zero.
    #[inline]
    pub(crate) fn capacity_for(entries: usize) -> Option<usize> {
        Some(Size::holding(entries)?.capacity)
    }

    /// An empty table with room for `entries`. It owns nothing if that is zero.
    #[inline]
    pub(crate) fn with_capacity<A: Allocator + ?Sized>(
        layout: SlotLayout,
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if entries == 0 {
            return Ok(Self::EMPTY);
        }
        let size = Size::holding(entries).ok_or(TryReserveError::CapacityOverflow)?;
        Self::with_size(layout, size, allocator)
    }

    #[inline(always)]
    pub(super) fn with_size<A: Allocator + ?Sized>(
        layout: SlotLayout,
        size: Size,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        let plan = layout.plan(size).ok_or(TryReserveError::CapacityOverflow)?;
        let refused = TryReserveError::AllocError { layout: plan.block };
        // SAFETY: a block has at least one group, so its size is not zero, and its control bytes
        // come last. The block is ours.
        unsafe {
            if size.homes != 1 && plan.block.size() >= LEAST_ZEROED_BYTES {
                let block = allocator.alloc_zeroed_from(plan.block, plan.overflow_bits);
                return Ok(Self::in_block(block.ok_or(refused)?, size, &plan));
            }
            let table = Self::in_block(allocator.alloc(plan.block).ok_or(refused)?, size, &plan);
            table.tags.wipe();
            Ok(table)
        }
    }

    /// # Safety
    ///
    /// The plan is of this size, and the block has its layout.
    #[inline]
    pub(super) unsafe fn in_block(block: NonNull<u8>, size: Size, plan: &Plan) -> Self {
        // SAFETY: the plan has room for the slots, the control bytes and the capacity.
        unsafe {
            let tags = Tags::new(block.add(plan.tags), size.homes);
            tags.capacity_address().write_unaligned(size.capacity);
            let slots = block.add(plan.slots);
            Self {
                tags,
                slots,
                len: 0,
            }
        }
    }

    /// The start of the block, where the header is, and its layout.
    #[inline]
    pub(crate) fn block(&self, layout: SlotLayout) -> Option<(NonNull<u8>, core::alloc::Layout)> {
        if self.slots == NonNull::dangling() {
            return None;
        }
        let start = self.slots.as_ptr().wrapping_sub(layout.slots_offset());
        let size = self.tags.capacity_address().addr() + size_of::<usize>() - start.addr();
        // SAFETY: this is the block and the layout that `with_capacity` checked.
        Some(unsafe {
            (
                NonNull::new_unchecked(start),
                core::alloc::Layout::from_size_align_unchecked(size, layout.align()),
            )
        })
    }

    #[inline]
    pub(crate) fn allocation_size(&self, layout: SlotLayout) -> usize {
        self.block(layout).map_or(0, |(_, layout)| layout.size())
    }

    /// Frees the block without looking at the entries, and leaves an empty table.
    ///
    /// # Safety
    ///
    /// The layout and allocator are the table's, and `self` does not lie in its own header.
    #[inline]
    pub(crate) unsafe fn free<A: Allocator + ?Sized>(&mut self, layout: SlotLayout, allocator: &A) {
        if let Some((start, layout)) = core::mem::replace(self, Self::EMPTY).block(layout) {
            // SAFETY: the block came from this allocator, with this layout.
            unsafe { allocator.dealloc(start, layout) };
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// How many entries fit. Removals and inserts in any mix never lower it.
    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        // SAFETY: `in_block` wrote it, or it is the zero after the tags of `EMPTY`.
        unsafe { self.tags.capacity_address().read_unaligned() }
    }

    #[inline]
    pub(super) fn size(&self) -> Size {
        let (homes, capacity) = (self.tags.homes(), self.capacity());
        Size { homes, capacity }
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len == self.capacity()
    }

    #[inline]
    pub(crate) fn slot_count(&self) -> usize {
        match self.tags.homes() {
            1 => self.capacity(),
            homes => homes + WIDTH,
        }
    }

    /// The address of a slot. It may be used only if the slot exists.
    #[inline]
    pub(crate) fn slot(&self, layout: SlotLayout, slot: usize) -> *mut u8 {
        self.slots
            .as_ptr()
            .wrapping_add(slot.wrapping_mul(layout.slot.size()))
    }

    /// The address of a slot's side part. It may be used only if the slot exists.
    #[inline]
    pub(crate) fn side(&self, layout: SlotLayout, slot: usize) -> *mut u8 {
        self.slots
            .as_ptr()
            .wrapping_add(layout.side_offset(self.slot_count()) + slot * layout.side.size())
    }

    /// Whether a slot exists and holds an entry.
    #[inline]
    pub(crate) fn is_occupied(&self, slot: usize) -> bool {
        self.tags.is_taken(slot)
    }

    /// The occupied slots. The iterator does not borrow the table; see [`Occupied`].
    #[inline]
    pub(crate) fn occupied(&self) -> Occupied {
        Occupied::new(self.tags, self.len)
    }

    /// The next occupied slots from `from` on, for iteration that must survive any change: a slot
    /// number, and a word whose bit `i` stands for the slot `i` after it. The word is not zero.
    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(crate) fn occupied_from(&self, mut from: usize) -> Option<(usize, u64)> {
        use super::tags::RUN;
        while from < self.tags.len() {
            let skipped = from % RUN;
            // SAFETY: the slot exists, so its run does.
            let bits = unsafe { self.tags.taken_in_run(from - skipped) } >> skipped;
            if bits != 0 {
                return Some((from, bits));
            }
            from += RUN - skipped;
        }
        None
    }

    /// The slots whose tag suits `hash`. The search does not borrow the table, and may be advanced
    /// only while the table is alive and unchanged.
    #[inline]
    pub(crate) fn candidates(&self, hash: Hash) -> Candidates {
        Candidates::new(self.tags, hash)
    }

    /// # Safety
    ///
    /// `slot` is a candidate for `hash`, and the table has not changed since it was found.
    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(crate) unsafe fn candidates_after(&self, hash: Hash, slot: usize) -> Candidates {
        // SAFETY: the slot is still a candidate for `hash`.
        unsafe { Candidates::after(self.tags, hash, slot) }
    }

    /// The first slot whose tag suits `hash` and that `is_match` accepts.
    #[cfg(test)]
    #[inline(always)]
    pub(crate) fn find(
        &self,
        layout: SlotLayout,
        hash: Hash,
        mut is_match: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        Some(
            self.find_address(layout, hash, move |slot, _| is_match(slot))?
                .0,
        )
    }

    /// The number and the address of the first slot whose tag suits `hash` and that `is_match`
    /// accepts.
    #[inline(always)]
    pub(crate) fn find_address(
        &self,
        layout: SlotLayout,
        hash: Hash,
        is_match: impl FnMut(usize, *mut u8) -> bool,
    ) -> Option<(usize, *mut u8)> {
        self.candidates(hash)
            .first_match(self.slots.as_ptr(), layout.slot.size(), is_match)
    }

    /// Starts loading the tags that a search for `hash` reads first.
    #[inline]
    pub(crate) fn prefetch_tags(&self, hash: Hash) {
        prefetch(self.tags.address(self.tags.home(hash)));
    }

    /// Starts loading the home slot. Most entries lie there or just after it.
    #[inline(always)]
    pub(crate) fn prefetch_slots(&self, layout: SlotLayout, hash: Hash) {
        prefetch(self.home_slot(layout.slot.size(), hash));
    }

    /// The address of the home slot, for slots of `size` bytes.
    #[inline(always)]
    pub(crate) fn home_slot(&self, size: usize, hash: Hash) -> *const u8 {
        let offset = self.tags.home(hash).wrapping_mul(size);
        self.slots.as_ptr().wrapping_add(offset)
    }

    /// The slot that a new entry should take. Nothing is written until [`occupy`](Self::occupy).
    ///
    /// # Safety
    ///
    /// The table is not full.
    #[inline(always)]
    pub(crate) unsafe fn vacancy(&self, hash: Hash) -> Vacancy {
        debug_assert!(!self.is_full());
        // SAFETY: the capacity is at most the number of slots.
        unsafe { self.tags.vacancy(hash) }
    }

    /// As [`vacancy`](Self::vacancy), but `None` if the window is full. It makes no call.
    #[inline]
    pub(crate) fn vacancy_at_home(&self, hash: Hash) -> Option<Vacancy> {
        self.tags.vacancy_at_home(hash)
    }

    /// The vacancy at a chosen slot.
    ///
    /// # Safety
    ///
    /// The slot exists and is empty.
    #[inline]
    pub(crate) unsafe fn vacancy_at(&self, hash: Hash, slot: usize) -> Vacancy {
        // SAFETY: the slot is one of the table.
        unsafe { self.tags.vacancy_at(hash, slot) }
    }

    /// Counts a slot as occupied and returns it, for the caller to fill.
    ///
    /// # Safety
    ///
    /// The vacancy is of this table, which is not full and has not changed since.
    #[inline(always)]
    pub(crate) unsafe fn occupy(&mut self, vacancy: Vacancy) -> usize {
        self.len += 1;
        // SAFETY: the vacancy is fresh, and a table that is not full owns a block.
        unsafe { self.tags.occupy(vacancy) };
        vacancy.slot()
    }

    /// Takes a slot for a new entry and returns it, for the caller to fill.
    ///
    /// # Safety
    ///
    /// The table is not full.
    #[inline(always)]
    pub(crate) unsafe fn claim(&mut self, hash: Hash) -> usize {
        debug_assert!(!self.is_full());
        self.len += 1;
        // SAFETY: a table that is not full owns a block, and has an empty slot.
        unsafe { self.tags.take(hash) }
    }

    /// Frees a slot, leaving its bytes and every other entry in place. Occupying the result undoes it.
    ///
    /// # Safety
    ///
    /// The slot is occupied.
    #[inline]
    pub(crate) unsafe fn vacate(&mut self, slot: usize) -> Vacancy {
        self.len -= 1;
        // SAFETY: the slot is occupied.
        unsafe { self.tags.vacate(slot) }
    }

    /// As [`vacate`](Self::vacate), but does nothing and returns false unless the slot holds an
    /// entry that is at home and lies before the extra group. It makes no call.
    #[cfg(any(test, feature = "ffi"))]
    #[inline(always)]
    pub(crate) fn vacate_at_home(&mut self, slot: usize) -> bool {
        use crate::engine::probe::tag::{EMPTY, is_at_home};
        // SAFETY: the tag is seen to exist before it is read, and to be an entry's before it is freed.
        unsafe {
            let is_at_home = self.tags.is_home(slot) && is_at_home(*self.tags.address(slot));
            if is_at_home {
                *self.tags.address(slot) = EMPTY;
                self.len -= 1;
            }
            is_at_home
        }
    }

    /// Frees every slot without looking at the entries.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len != 0 {
            self.len = 0;
            // SAFETY: a table with entries owns a block.
            unsafe { self.tags.wipe() };
        }
    }

    /// Forgets its entries and takes the slots that `source` has taken, for the caller to fill.
    ///
    /// # Safety
    ///
    /// The tables are two, of one capacity that is not zero.
    #[inline]
    pub(crate) unsafe fn copy_tags_from(&mut self, source: &Self) {
        let ((from, size), (to, _)) = (source.tags.bytes(), self.tags.bytes());
        // SAFETY: equal capacities have equal numbers of groups.
        unsafe { to.copy_from_nonoverlapping(from, size) };
        self.len = source.len;
    }

    /// Copies the bytes of every slot and side part.
    ///
    /// # Safety
    ///
    /// The tables are two, of one layout and of one capacity that is not zero.
    #[inline]
    pub(crate) unsafe fn copy_slots_from(&mut self, source: &Self) {
        let size = source.tags.bytes().0.addr() - source.slots.addr().get();
        // SAFETY: both blocks have one plan, in which the slots end where the overflow bits begin.
        unsafe { self.slots.copy_from_nonoverlapping(source.slots, size) };
    }

    /// Copies the bytes of every side part.
    ///
    /// # Safety
    ///
    /// The tables are two, of this layout and of one capacity that is not zero.
    #[inline]
    pub(crate) unsafe fn copy_sides_from(&mut self, source: &Self, layout: SlotLayout) {
        let size = self.slot_count() * layout.side.size();
        // SAFETY: both tables have this many side parts, in two blocks.
        unsafe { (self.side(layout, 0)).copy_from_nonoverlapping(source.side(layout, 0), size) };
    }

    /// A copy of the table and the bytes of its entries, but not of its header.
    ///
    /// # Safety
    ///
    /// The layout is the table's.
    #[cfg(feature = "ffi")]
    pub(crate) unsafe fn clone_bytes<A: Allocator + ?Sized>(
        &self,
        layout: SlotLayout,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if self.capacity() == 0 {
            return Ok(Self::EMPTY);
        }
        let mut copy = Self::with_capacity(layout, self.capacity(), allocator)?;
        // SAFETY: the copy has the same layout and capacity.
        unsafe {
            copy.copy_tags_from(self);
            copy.copy_slots_from(self);
        }
        Ok(copy)
    }

    /// Panics if the control bytes contradict each other or the count.
    #[inline]
    pub(crate) fn check_invariants(&self) {
        assert!(self.len <= self.capacity());
        self.tags.check_overflow_bits();
        let taken = (0..self.tags.len()).filter(|&slot| self.is_occupied(slot));
        assert_eq!(
            taken.clone().count(),
            self.len,
            "the count of entries is wrong"
        );
        assert!(
            taken.max() < Some(self.slot_count()),
            "a tag without a slot is taken"
        );
    }
}
