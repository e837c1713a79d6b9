//! What a directory of tables needs from the inside of one: a short handle, a split that keeps
//! lanes, and the entries around a group.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

use super::table::{FlatControl, slot_at};
use super::{Shape, Table, copy_bytes};
use crate::engine::Hash;
use crate::engine::group::{prefetch, set_bits};
use crate::engine::probe::tag::EMPTY;

/// A [`Table`] in half a cache line, with a word to spare for its owner. All zeros is a table
/// without a block.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Handle {
    /// Initialised unless the capacity is zero.
    control: MaybeUninit<FlatControl>,
    /// How many bytes before the tags the slots begin.
    span: u32,
    pub(crate) len: u32,
    pub(crate) capacity: u32,
    pub(crate) note: u32,
}

impl Handle {
    /// The most entries that a table with a handle may be asked to hold, if they have no more
    /// than 200 bytes each.
    pub(crate) const MAX_ENTRIES: usize = 1 << 23;

    pub(crate) const EMPTY: Self = Self {
        control: MaybeUninit::zeroed(),
        span: 0,
        len: 0,
        capacity: 0,
        note: 0,
    };

    pub(crate) fn new(table: &Table, note: u32) -> Self {
        let span = (table.control.base().addr().get()).wrapping_sub(table.slots.addr().get());
        debug_assert!(table.capacity == 0 || u32::try_from(span).is_ok());
        Self {
            control: MaybeUninit::new(table.control),
            span: span as u32,
            len: table.len as u32,
            capacity: table.capacity as u32,
            note,
        }
    }

    /// The table, unless it has no block. A change of its length must be written back.
    #[inline]
    pub(crate) fn open(&self) -> Option<Table> {
        // SAFETY: a handle with a capacity was made from a table with these parts.
        (self.capacity != 0).then(|| unsafe {
            let control = self.control.assume_init();
            Table {
                control,
                slots: control.base().sub(self.span as usize),
                len: self.len as usize,
                capacity: self.capacity as usize,
            }
        })
    }

    #[inline]
    pub(crate) fn table(&self) -> Table {
        self.open().unwrap_or(Table::EMPTY)
    }

    pub(crate) fn shares_block_with(&self, other: &Self) -> bool {
        self.capacity != 0 && self.table().control.base() == other.table().control.base()
    }
}

impl Table {
    #[inline]
    pub(crate) fn group_count(&self) -> usize {
        self.control.groups()
    }

    /// Starts loading the first side parts of the home group.
    #[inline]
    pub(crate) fn prefetch_side(&self, shape: Shape, hash: Hash) {
        prefetch(self.side(shape, slot_at(self.control.home(hash), 0)));
    }

    /// Starts loading the tags and the side parts of group `number`, and the first of its slots.
    #[inline]
    pub(crate) fn prefetch_group(&self, shape: Shape, number: usize) {
        let group = self.control.home(Hash(number as u64 * 16));
        let (slots, sides) = (
            self.slot(shape, slot_at(group, 0)),
            self.side(shape, slot_at(group, 0)),
        );
        prefetch(self.control.address(group));
        (0..3).for_each(|line| prefetch(sides.wrapping_add(line * 60)));
        (0..5).for_each(|line| prefetch(slots.wrapping_add(line * 60)));
    }

    /// Visits every slot whose entry has its home in group `number`, and perhaps a few more.
    #[inline]
    pub(crate) fn visit_around(&self, number: usize, mut visit: impl FnMut(usize)) {
        let control = self.control;
        let home = control.home(Hash(number as u64 * 16));
        // SAFETY: `home` and `step` mask.
        unsafe {
            for lane in set_bits(control.residents(home).0) {
                visit(slot_at(home, lane));
            }
            for class in set_bits(u32::from(*control.marks(home))).map(|class| class as u8) {
                let stride = control.stride(class);
                let mut group = control.step(home, stride);
                while group != home {
                    for lane in set_bits(control.displaced(group, class)) {
                        visit(slot_at(group, lane));
                    }
                    if !control.is_marked(group, class) {
                        break;
                    }
                    group = control.step(group, stride);
                }
            }
        }
    }

    /// Moves the entries that `leaves` picks to `other`, and lets the rest move closer to home.
    /// Both closures receive the address of a side part.
    ///
    /// # Safety
    ///
    /// Both tables have this shape. `other` is empty and has room, and neither closure panics.
    #[inline]
    pub(crate) unsafe fn split_off(
        &mut self,
        other: &mut Self,
        shape: Shape,
        leaves: impl Fn(*const u8) -> bool,
        hash_of: impl Fn(*const u8) -> Hash,
    ) {
        let control = self.control;
        let sides = self.side(shape, 0);
        let side = |slot: usize| sides.wrapping_add(slot * shape.side.size()).cast_const();
        let groups = || (0..control.groups()).map(|number| number * 16);
        let keeps_lanes = other.capacity == self.capacity;
        // SAFETY: every group is one of `self`, and so of `other` if that is as large. Only
        // occupied slots are read or freed, and each claim follows a vacate or has promised room.
        unsafe {
            for group in groups() {
                let at_home = control.residents(group).0;
                // The choice is a coin toss, so it is gathered without a branch.
                let leaving = set_bits(at_home).fold(0, |lanes, lane| {
                    lanes | u32::from(leaves(side(slot_at(group, lane)))) << lane
                });
                for lane in set_bits(leaving) {
                    let from = slot_at(group, lane);
                    let tag = control.address(group).add(lane).replace(EMPTY);
                    self.len -= 1;
                    let to = if keeps_lanes {
                        *other.control.address(group).add(lane) = tag;
                        other.len += 1;
                        from
                    } else {
                        other.claim(hash_of(side(from)))
                    };
                    self.copy_entry(shape, from, other, to);
                }
            }
            for group in groups() {
                for lane in set_bits(control.residents(group).1) {
                    let from = slot_at(group, lane);
                    let hash = hash_of(side(from));
                    self.vacate(from);
                    if leaves(side(from)) {
                        let to = other.claim(hash);
                        self.copy_entry(shape, from, other, to);
                    } else {
                        let to = self.claim(hash);
                        self.copy_entry(shape, from, self, to);
                    }
                }
            }
        }
    }

    /// Copies the bytes of a slot and of its side part.
    ///
    /// # Safety
    ///
    /// Both tables have this shape, and both slots exist.
    #[inline]
    pub(crate) unsafe fn copy_entry(&self, shape: Shape, from: usize, other: &Self, to: usize) {
        let (size, side_size) = (shape.slot.size(), shape.side.size());
        // SAFETY: the caller's promise.
        unsafe {
            copy_bytes(self.slot(shape, from), other.slot(shape, to), size);
            copy_bytes(self.side(shape, from), other.side(shape, to), side_size);
        }
    }
}
