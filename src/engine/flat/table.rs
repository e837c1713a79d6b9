//! The flat table without types: it finds, claims and frees slots, and never looks inside one.
#![allow(unsafe_code)]

use core::ptr::NonNull;

use super::shape::Plan;
use super::{Occupied, Shape};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::group::{GroupBytes, prefetch};
use crate::engine::probe::{Candidates, Control, Vacancy, tag};

pub(super) const LANES: usize = 15;
const PER_FOUR_GROUPS: usize = 53;
pub(super) type FlatControl = Control<LANES, 16>;

/// A table of slots numbered from zero. It has no `Drop`: its owner frees it, and passes the same
/// [`Shape`] and allocator to every call.
pub(crate) struct Table {
    pub(super) control: FlatControl,
    pub(super) slots: NonNull<u8>,
    pub(super) len: usize,
    /// Zero just when no block is owned.
    pub(super) capacity: usize,
}

#[inline]
pub(super) fn slot_at(group: usize, lane: usize) -> usize {
    group - group / 16 + lane
}

#[inline]
fn position_of(slot: usize) -> usize {
    slot + slot / LANES
}

/// Starts loading a group's slots, since which of them is wanted is not known until the tags are in.
#[inline(always)]
pub(crate) fn prefetch_run(first: *const u8, step: usize) {
    for nth in 0..4 {
        prefetch(first.wrapping_add(nth * step));
    }
}

/// A slot as its group and lane, from which its tag and its bytes are found without a division.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    group: usize,
    lane: usize,
}

impl Place {
    #[inline]
    pub(crate) fn of(slot: usize) -> Self {
        Self {
            group: slot / LANES * 16,
            lane: slot % LANES,
        }
    }

    #[inline]
    pub(crate) fn slot(self) -> usize {
        slot_at(self.group, self.lane)
    }
}

impl Vacancy {
    /// The place of a flat table's vacancy.
    #[inline]
    pub(crate) fn place(self) -> Place {
        Place {
            group: self.group,
            lane: self.lane,
        }
    }

    /// The slot of a flat table's vacancy.
    #[inline]
    pub(crate) fn slot(self) -> usize {
        slot_at(self.group, self.lane)
    }
}

impl Table {
    pub(crate) const EMPTY: Self = Self {
        control: Control::EMPTY,
        slots: NonNull::dangling(),
        len: 0,
        capacity: 0,
    };

    /// The least capacity of a table that holds `entries`, which is not zero.
    ///
    /// One group may be full and may lack slots for its last lanes. More are at most 88% full:
    /// past that, misses in a table under churn grow long.
    #[inline]
    pub(crate) fn capacity_for(entries: usize) -> Option<usize> {
        Some(match entries {
            ..=3 => 3,
            4..=7 => 7,
            8..=LANES => LANES,
            16..=26 => 26,
            _ => entries
                .div_ceil(PER_FOUR_GROUPS)
                .checked_next_power_of_two()?
                .checked_mul(PER_FOUR_GROUPS)?,
        })
    }

    /// An empty table with room for `entries`. It owns nothing if that is zero.
    #[inline(always)]
    pub(crate) fn with_capacity<A: Allocator + ?Sized>(
        shape: Shape,
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if entries == 0 {
            return Ok(Self::EMPTY);
        }
        let table = Self::allocate(shape, entries, allocator)?;
        // SAFETY: the block is new and ours.
        unsafe { table.wipe() };
        Ok(table)
    }

    /// As `with_capacity`, but the control bytes are left for the caller to write.
    #[inline(always)]
    pub(super) fn allocate<A: Allocator + ?Sized>(
        shape: Shape,
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        let (capacity, groups, plan) =
            Self::plan_for(shape, entries).ok_or(TryReserveError::CapacityOverflow)?;
        // SAFETY: a block has at least one group, so its size is not zero.
        let block = unsafe { allocator.alloc(plan.block) }
            .ok_or(TryReserveError::AllocError { layout: plan.block })?;
        // SAFETY: the block has the layout of the plan.
        Ok(unsafe { Self::in_block(block, capacity, groups, &plan) })
    }

    #[inline(always)]
    pub(super) fn plan_for(shape: Shape, entries: usize) -> Option<(usize, usize, Plan)> {
        let capacity = Self::capacity_for(entries)?;
        let (groups, slot_count) = match capacity {
            ..=LANES => (1, capacity),
            _ => {
                // Groups are a power of two, and each holds between 8 and 16 entries.
                let groups = 1 << (capacity.ilog2() - 3);
                (groups, LANES.checked_mul(groups)?)
            }
        };
        Some((capacity, groups, shape.plan(groups, slot_count)?))
    }

    #[inline]
    pub(super) unsafe fn in_block(
        block: NonNull<u8>,
        capacity: usize,
        groups: usize,
        plan: &Plan,
    ) -> Self {
        // SAFETY: the caller's block has the layout of the plan.
        unsafe {
            Self {
                control: Control::new(block.add(plan.control), groups),
                slots: block.add(plan.slots),
                len: 0,
                capacity,
            }
        }
    }

    #[inline]
    pub(super) unsafe fn wipe(&self) {
        // SAFETY: the caller owns the block, which has this many groups.
        unsafe {
            match self.control.groups() {
                1 => self.control.base().cast().write(GroupBytes([0; 16])),
                groups => self.control.base().write_bytes(0, groups * 16),
            }
        }
    }

    /// The start of the block, where the header is, and its layout.
    #[inline]
    pub(crate) fn block(&self, shape: Shape) -> Option<(NonNull<u8>, core::alloc::Layout)> {
        if self.capacity == 0 {
            return None;
        }
        let start = self.slots.as_ptr().wrapping_sub(shape.slots_offset());
        let size = self.control.base().addr().get() - start.addr() + self.control.groups() * 16;
        // SAFETY: this is the block and the layout that `allocate` checked.
        Some(unsafe {
            (
                NonNull::new_unchecked(start),
                core::alloc::Layout::from_size_align_unchecked(size, shape.align()),
            )
        })
    }

    #[inline]
    pub(crate) fn allocation_size(&self, shape: Shape) -> usize {
        self.block(shape).map_or(0, |(_, layout)| layout.size())
    }

    /// Frees the block without looking at the entries, and leaves an empty table.
    ///
    /// # Safety
    ///
    /// The shape and allocator are the table's, and `self` does not lie in its own header.
    #[inline]
    pub(crate) unsafe fn free<A: Allocator + ?Sized>(&mut self, shape: Shape, allocator: &A) {
        if let Some((start, layout)) = core::mem::replace(self, Self::EMPTY).block(shape) {
            // SAFETY: the caller's promise.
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
        self.capacity
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len == self.capacity
    }

    #[inline]
    pub(crate) fn slot_count(&self) -> usize {
        if self.capacity <= LANES {
            self.capacity
        } else {
            self.control.groups() * LANES
        }
    }

    /// The address of a slot. It may be used only if the slot exists.
    #[inline]
    pub(crate) fn slot(&self, shape: Shape, slot: usize) -> *mut u8 {
        self.slots
            .as_ptr()
            .wrapping_add(slot.wrapping_mul(shape.slot.size()))
    }

    /// The address of a slot's side part. It may be used only if the slot exists.
    #[inline]
    pub(crate) fn side(&self, shape: Shape, slot: usize) -> *mut u8 {
        self.slots
            .as_ptr()
            .wrapping_add(shape.side_offset(self.slot_count()) + slot * shape.side.size())
    }

    /// Whether a slot exists and holds an entry.
    #[inline]
    pub(crate) fn is_occupied(&self, slot: usize) -> bool {
        // SAFETY: the lane was just seen to exist. One that has no slot is empty.
        slot < self.control.groups() * LANES
            && unsafe { *self.control.byte(position_of(slot)) } != tag::EMPTY
    }

    /// The occupied slots. The walk does not borrow the table; see [`Occupied`].
    #[inline]
    pub(crate) fn occupied(&self) -> Occupied {
        Occupied::new(self.control, self.len)
    }

    /// The slots whose tag suits `hash`. The search does not borrow the table, and may be advanced
    /// only while the table is alive and unchanged.
    #[inline]
    pub(crate) fn candidates(&self, hash: Hash) -> Slots {
        Slots(self.control.candidates(hash))
    }

    /// # Safety
    ///
    /// `slot` is a candidate for `hash`, and the table has not changed since it was found.
    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(crate) unsafe fn candidates_after(&self, hash: Hash, slot: usize) -> Slots {
        // SAFETY: the caller's promise.
        Slots(unsafe { self.control.candidates_after(hash, position_of(slot)) })
    }

    /// The first slot whose tag suits `hash` and that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        shape: Shape,
        hash: Hash,
        mut is_match: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        Some(
            self.find_place(shape, hash, |place| is_match(place.slot()))?
                .slot(),
        )
    }

    /// As [`find`](Self::find), with places rather than slot numbers.
    #[inline(always)]
    pub(crate) fn find_place(
        &self,
        shape: Shape,
        hash: Hash,
        mut is_match: impl FnMut(Place) -> bool,
    ) -> Option<Place> {
        // The processor runs this on its guess that there is a candidate, before the tags arrive.
        let enter = |group| self.prefetch_slots_of(shape, group);
        let (group, lane) = self
            .control
            .candidates(hash)
            .first_match(enter, |group, lane| is_match(Place { group, lane }))?;
        Some(Place { group, lane })
    }

    /// The address of a place's slot. It may be used only if the slot exists.
    #[inline]
    pub(crate) fn address(&self, shape: Shape, place: Place) -> *mut u8 {
        let size = shape.slot.size();
        // A group's position is a multiple of 16, so for many sizes one multiplication is enough.
        let first = match size % 16 {
            0 => place.group.wrapping_mul((size / 16).wrapping_mul(LANES)),
            _ => (place.group / 16).wrapping_mul(size.wrapping_mul(LANES)),
        };
        self.slots
            .as_ptr()
            .wrapping_add(first)
            .wrapping_add(place.lane.wrapping_mul(size))
    }

    /// Starts loading the tags that a search for `hash` reads first.
    #[inline]
    pub(crate) fn prefetch_tags(&self, hash: Hash) {
        self.control.prefetch(hash);
    }

    /// Starts loading the slots of the home group.
    #[inline]
    pub(crate) fn prefetch_slots(&self, shape: Shape, hash: Hash) {
        self.prefetch_slots_of(shape, self.control.home(hash));
    }

    #[inline(always)]
    fn prefetch_slots_of(&self, shape: Shape, group: usize) {
        let first = self.address(shape, Place { group, lane: 0 });
        match shape.prefetch_step() {
            0 => prefetch(first),
            step => prefetch_run(first, step),
        }
    }

    /// Starts loading the first slot of the home group. That is enough for a new entry, which is
    /// only written, since it has the page found in time.
    #[inline]
    pub(crate) fn prefetch_slot(&self, shape: Shape, hash: Hash) {
        let group = self.control.home(hash);
        prefetch(self.address(shape, Place { group, lane: 0 }));
    }

    /// The address of the home group's first slot, for a size that is not known when compiling.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) fn home_slots(&self, size: usize, hash: Hash) -> *const u8 {
        let slot = slot_at(self.control.home(hash), 0);
        self.slots.as_ptr().wrapping_add(slot.wrapping_mul(size))
    }

    /// The slot that a new entry should take. Nothing is written until [`occupy`](Self::occupy).
    ///
    /// # Safety
    ///
    /// The table is not full.
    #[inline(always)]
    pub(crate) unsafe fn vacancy(&self, hash: Hash) -> Vacancy {
        debug_assert!(!self.is_full());
        // SAFETY: the capacity is at most the number of lanes.
        unsafe { self.control.vacancy(hash) }
    }

    /// As [`vacancy`](Self::vacancy), but `None` if the home group is full. It makes no call.
    #[inline]
    #[cfg(feature = "ffi")]
    pub(crate) fn vacancy_at_home(&self, hash: Hash) -> Option<Vacancy> {
        self.control.vacancy_at_home(hash)
    }

    /// The vacancy at a chosen slot.
    ///
    /// # Safety
    ///
    /// The slot exists and is empty.
    #[inline]
    pub(crate) unsafe fn vacancy_at(&self, hash: Hash, slot: usize) -> Vacancy {
        // SAFETY: the caller's promise.
        unsafe { self.control.vacancy_at(hash, position_of(slot)) }
    }

    /// Counts a slot as occupied and returns it, for the caller to fill.
    ///
    /// # Safety
    ///
    /// The vacancy is of this table, which is not full and has not changed since.
    #[inline(always)]
    pub(crate) unsafe fn occupy(&mut self, vacancy: Vacancy) -> usize {
        self.len += 1;
        // SAFETY: the caller's promise. A table that is not full owns a block.
        unsafe { self.control.occupy(vacancy) };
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
        // SAFETY: a table that is not full owns a block, and has more lanes than entries.
        let (group, lane) = unsafe { self.control.take(hash) };
        slot_at(group, lane)
    }

    /// Frees a slot, leaving its bytes and every other entry in place. Occupying the result undoes it.
    ///
    /// # Safety
    ///
    /// The slot is occupied.
    #[inline]
    pub(crate) unsafe fn vacate(&mut self, slot: usize) -> Vacancy {
        self.len -= 1;
        // SAFETY: the caller's promise.
        unsafe { self.control.vacate(position_of(slot)) }
    }

    /// As [`vacate`](Self::vacate), for a place.
    #[inline]
    pub(crate) unsafe fn vacate_place(&mut self, place: Place) -> Vacancy {
        self.len -= 1;
        // SAFETY: the caller's promise.
        unsafe { self.control.vacate(place.group + place.lane) }
    }

    /// Frees every slot without looking at the entries.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len != 0 {
            self.len = 0;
            // SAFETY: a table with entries owns a block.
            unsafe { self.wipe() };
        }
    }

    /// A table of the same capacity with the same slots occupied, for the caller to fill.
    #[inline]
    pub(crate) fn clone_tags<A: Allocator + ?Sized>(
        &self,
        shape: Shape,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if self.capacity == 0 {
            return Ok(Self::EMPTY);
        }
        let mut copy = Self::allocate(shape, self.capacity, allocator)?;
        // SAFETY: equal capacities have equal numbers of groups.
        unsafe {
            copy.control
                .base()
                .copy_from_nonoverlapping(self.control.base(), self.control.groups() * 16)
        };
        copy.len = self.len;
        Ok(copy)
    }

    /// A copy of the table and the bytes of its entries, but not of its header.
    ///
    /// # Safety
    ///
    /// The shape is the table's.
    pub(crate) unsafe fn clone_bytes<A: Allocator + ?Sized>(
        &self,
        shape: Shape,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        let copy = self.clone_tags(shape, allocator)?;
        if self.capacity != 0 {
            let size = self.control.base().addr().get() - self.slots.addr().get();
            // SAFETY: both blocks have one plan, in which the slots end where the tags begin.
            unsafe { copy.slots.copy_from_nonoverlapping(self.slots, size) };
        }
        Ok(copy)
    }

    /// Panics if the control bytes contradict each other or the count.
    pub(crate) fn check_invariants(&self) {
        assert!(self.len <= self.capacity);
        self.control.check_invariants(self.len);
        let mut occupied = self.occupied();
        // SAFETY: the table is borrowed, so it stays as it is.
        while let Some(slot) = unsafe { occupied.next() } {
            assert!(slot < self.slot_count(), "a lane without a slot is taken");
        }
    }
}

/// The slots that may hold an entry with some hash.
#[derive(Clone)]
pub(crate) struct Slots(pub(crate) Candidates<LANES, 16>);

impl Slots {
    pub(crate) const NONE: Self = Self(Candidates::NONE);

    /// The next candidate of the current group. It makes no call.
    #[inline]
    #[cfg(feature = "ffi")]
    pub(crate) fn next_near(&mut self) -> Option<usize> {
        self.0.next_near().map(|(group, lane)| slot_at(group, lane))
    }
}

impl Iterator for Slots {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next().map(|(group, lane)| slot_at(group, lane))
    }
}
