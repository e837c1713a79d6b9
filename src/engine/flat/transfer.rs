//! The ways in which entries get from an old table to its successor.
#![allow(unsafe_code)]

use super::table::{FlatControl, LANES, slot_at};

use super::{Shape, Table, copy_bytes};
use crate::engine::Hash;
use crate::engine::group::{GroupBytes, set_bits};
use crate::engine::probe::part_tags;

/// Up to this size, copying all of a group's slots is quicker than picking out the right ones.
const LARGEST_COPIED_WHOLE: usize = 48;

/// Hashes an entry, given the addresses of its slot and of its side part.
pub(super) trait SlotHasher: FnMut(*const u8, *const u8) -> Hash {}
impl<F: FnMut(*const u8, *const u8) -> Hash> SlotHasher for F {}

/// One of the two arrays of an entry's parts, in both tables.
#[derive(Clone, Copy)]
struct Column {
    old: *const u8,
    new: *mut u8,
    size: usize,
}

impl Column {
    #[inline(always)]
    fn old(self, slot: usize) -> *const u8 {
        self.old.wrapping_add(slot * self.size)
    }

    #[inline(always)]
    unsafe fn copy_run(self, from: usize, to: usize, count: usize) {
        if self.size != 0 {
            // SAFETY: the caller gives two runs of slots that exist and lie apart.
            unsafe {
                self.old(from)
                    .copy_to_nonoverlapping(self.new.add(to * self.size), count * self.size)
            };
        }
    }
}

/// Two tables of one shape. The new one has room, and its count is left for the caller to set.
///
/// With `IN_PLACE`, the tags, slots and side parts of the old table are the first of the new one's.
/// Otherwise the new table is empty and the old one is only read.
#[derive(Clone, Copy)]
pub(super) struct Transfer<const IN_PLACE: bool> {
    old: FlatControl,
    old_slot_count: usize,
    new: FlatControl,
    slots: Column,
    sides: Column,
}

impl<const IN_PLACE: bool> Transfer<IN_PLACE> {
    #[inline(always)]
    pub(super) fn new(old: &Table, new: &Table, shape: Shape) -> Self {
        let slots = Column {
            old: old.slot(shape, 0),
            new: new.slot(shape, 0),
            size: shape.slot.size(),
        };
        let sides = Column {
            old: if IN_PLACE { new } else { old }.side(shape, 0),
            new: new.side(shape, 0),
            size: shape.side.size(),
        };
        Self {
            old: old.control,
            old_slot_count: old.slot_count(),
            new: new.control,
            slots,
            sides,
        }
    }

    /// # Safety
    ///
    /// Both tables are one group, and the new one has more slots.
    #[inline(always)]
    pub(super) unsafe fn widen(self) {
        // SAFETY: the caller's promise. In one group every entry is at home and keeps its lane.
        unsafe {
            *self.new.address(0).cast::<GroupBytes>() = *self.old.address(0).cast();
            self.copy_run(0, 0, self.old_slot_count);
        }
    }

    /// # Safety
    ///
    /// The new table has twice the groups, and every lane of the old one has a slot.
    #[inline(always)]
    pub(super) unsafe fn double(self, hash_of: &mut impl SlotHasher) {
        let (old, new) = (self.old, self.new);
        let half = old.groups() * 16;
        debug_assert!(new.groups() == 2 * old.groups() && self.old_slot_count >= LANES);
        // SAFETY: `group` is one of the old table, so it and `group + half` are of the new one. A
        // lane is taken in at most one of those two, by the entry that had it before.
        unsafe {
            for group in (0..old.groups()).map(|number| number * 16) {
                // No branch and no address depends on a hash, so the hashes are computed side by side.
                let mut rises = [false; 16];
                for lane in set_bits(old.residents(group).0) {
                    let hash = self.hash(hash_of, slot_at(group, lane));
                    *rises.get_unchecked_mut(lane) = hash.0 as usize & half != 0;
                }
                let [low, high] = part_tags::<LANES>(*old.address(group).cast(), rises);
                *new.address(group).cast() = low;
                *new.address(group + half).cast() = high;
                self.copy_group(group, group + half);
                if !IN_PLACE {
                    self.copy_group(group, group);
                }
            }
            new.settle_pending(
                old.groups(),
                move |group, lane| {
                    (
                        self.hash(hash_of, slot_at(group, lane)),
                        slot_at(group, lane),
                    )
                },
                move |_, from, (group, lane)| self.copy_one(from, slot_at(group, lane)),
            );
        }
    }

    /// Finds a slot for each entry by probing.
    ///
    /// # Safety
    ///
    /// The tables lie apart.
    #[inline(always)]
    pub(super) unsafe fn reinsert(self, hash_of: &mut impl SlotHasher) {
        for group in (0..self.old.groups()).map(|number| number * 16) {
            // SAFETY: the group is of the old table, the lanes hold entries, and there is room.
            unsafe {
                let (at_home, displaced) = self.old.residents(group);
                for lane in set_bits(at_home | displaced) {
                    let from = slot_at(group, lane);
                    let (group, lane) = self.new.take(self.hash(hash_of, from));
                    self.copy_one(from, slot_at(group, lane));
                }
            }
        }
    }

    #[inline(always)]
    fn hash(self, hash_of: &mut impl SlotHasher, from: usize) -> Hash {
        hash_of(self.slots.old(from), self.sides.old(from))
    }

    /// Fills the slots of a new group whose entries at home have kept their lanes.
    #[inline(always)]
    unsafe fn copy_group(self, from_group: usize, to_group: usize) {
        let (from, to) = (slot_at(from_group, 0), slot_at(to_group, 0));
        // SAFETY: the caller gives two groups that lie apart and have all their slots.
        unsafe {
            if self.slots.size + self.sides.size <= LARGEST_COPIED_WHOLE {
                self.copy_run(from, to, LANES);
            } else {
                for lane in set_bits(self.new.residents(to_group).0) {
                    self.copy_one(from + lane, to + lane);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn copy_run(self, from: usize, to: usize, count: usize) {
        // SAFETY: the caller gives two runs of slots that exist and lie apart.
        unsafe {
            self.slots.copy_run(from, to, count);
            self.sides.copy_run(from, to, count);
        }
    }

    #[inline(always)]
    unsafe fn copy_one(self, from: usize, to: usize) {
        let (slots, sides) = (self.slots, self.sides);
        // SAFETY: the caller gives slots that exist.
        unsafe {
            copy_bytes(slots.old(from), slots.new.add(to * slots.size), slots.size);
            copy_bytes(sides.old(from), sides.new.add(to * sides.size), sides.size);
        }
    }
}
