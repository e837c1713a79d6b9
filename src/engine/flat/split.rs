//! What a directory of tables needs from the inside of one: a short handle, a split that keeps
//! slots, and the entries around a group.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

use super::tags::{Tags, WIDTH};
use super::transfer::Transfer;
use super::{SlotLayout, Table};
use crate::engine::Hash;
use crate::engine::group::set_bits;
use crate::engine::probe::OverflowBits;
use crate::engine::probe::tag::EMPTY;
use crate::hint::prefetch;

/// A [`Table`] in half a cache line, with a word to spare for its owner. All zeros is a table
/// without a block.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Handle {
    /// Initialised unless the capacity is zero.
    tags: MaybeUninit<Tags>,
    /// How many bytes before the tags the slots begin.
    span: u32,
    pub(crate) len: u32,
    pub(crate) capacity: u32,
    pub(crate) run_mask: u32,
}

impl Handle {
    /// The most entries that a table with a handle may be asked to hold, if they have no more
    /// than 200 bytes each.
    pub(crate) const MAX_ENTRIES: usize = 1 << 23;

    pub(crate) const EMPTY: Self = Self {
        tags: MaybeUninit::zeroed(),
        span: 0,
        len: 0,
        capacity: 0,
        run_mask: 0,
    };

    pub(crate) fn new(table: &Table, run_mask: u32) -> Self {
        let span = (table.tags.base().addr().get()).wrapping_sub(table.slots.addr().get());
        debug_assert!(table.capacity == 0 || u32::try_from(span).is_ok());
        Self {
            tags: MaybeUninit::new(table.tags),
            span: span as u32,
            len: table.len as u32,
            capacity: table.capacity as u32,
            run_mask,
        }
    }

    /// The table, unless it has no block. A change of its length must be written back.
    #[inline]
    pub(crate) fn open(&self) -> Option<Table> {
        // SAFETY: a handle with a capacity was made from a table with these parts.
        (self.capacity != 0).then(|| unsafe {
            let tags = self.tags.assume_init();
            Table {
                tags,
                slots: tags.base().sub(self.span as usize),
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
        self.capacity != 0 && self.table().tags.base() == other.table().tags.base()
    }
}

impl Table {
    /// The number of groups that have homes, which is a power of two.
    #[inline]
    pub(crate) fn group_count(&self) -> usize {
        self.tags.homes().div_ceil(WIDTH)
    }

    /// Starts loading the side part of the home slot.
    #[inline]
    pub(crate) fn prefetch_side(&self, layout: SlotLayout, hash: Hash) {
        prefetch(self.side(layout, self.tags.home(hash)));
    }

    /// Starts loading what [`visit_around`](Self::visit_around) reads, and the first slots.
    #[inline]
    pub(crate) fn prefetch_group(&self, layout: SlotLayout, number: usize) {
        let group = self.tags.home(Hash((number * WIDTH) as u64));
        let (slots, sides) = (self.slot(layout, group), self.side(layout, group));
        prefetch(self.tags.address(group));
        prefetch(self.tags.overflow_address(group).cast());
        (0..5).for_each(|line| prefetch(sides.wrapping_add(line * 60)));
        (0..5).for_each(|line| prefetch(slots.wrapping_add(line * 60)));
    }

    /// Visits every slot whose entry has its home in group `number`, and some more.
    #[inline]
    pub(crate) fn visit_around(&self, number: usize, mut visit: impl FnMut(usize)) {
        let tags = self.tags;
        let home = tags.home(Hash((number * WIDTH) as u64));
        let last = (home + WIDTH).min(tags.len() - WIDTH);
        // SAFETY: these groups are in the table, and so is each next one.
        unsafe {
            let in_windows = tags.at_home(home) | tags.at_home(last) << (last - home);
            set_bits(in_windows).for_each(|offset| visit(home + offset));
            for class in set_bits(tags.overflow_bits(home).into()).map(|class| class as u8) {
                let mut group = home;
                loop {
                    group = tags.next(group, class);
                    set_bits(tags.displaced_of(group, class)).for_each(|lane| visit(group + lane));
                    if group == home || !tags.has_overflowed(group, class) {
                        break;
                    }
                }
            }
        }
    }

    /// Moves the entries that `leaves` picks to `other`, and lets the rest move closer to home.
    /// Both closures receive the address of a side part.
    ///
    /// # Safety
    ///
    /// Both tables have this layout. `other` is empty and has room, and neither closure panics.
    #[inline]
    pub(crate) unsafe fn split_off(
        &mut self,
        other: &mut Self,
        layout: SlotLayout,
        leaves: impl Fn(*const u8) -> bool,
        hash_of: impl Fn(*const u8) -> Hash,
    ) {
        let tags = self.tags;
        let sides = self.side(layout, 0);
        let side = |slot: usize| sides.wrapping_add(slot * layout.side.size()).cast_const();
        let to_other = Transfer::between(self, other, layout);
        let within = Transfer::between(self, self, layout);
        let keeps_slots = other.capacity == self.capacity;
        // SAFETY: every group is one of `self`, and so of `other` if that is as large. Only
        // occupied slots are read or freed, and each claim follows a vacate or has promised room.
        unsafe {
            for group in tags.groups() {
                // The table is cold, and a branch stands between its side parts and its slots.
                self.prefetch_group(layout, group / WIDTH + 4);
                // The choice is a coin toss, so it is gathered without a branch.
                let leaving = set_bits(tags.at_home(group)).fold(0, |lanes, lane| {
                    lanes | u32::from(leaves(side(group + lane))) << lane
                });
                for from in set_bits(leaving).map(|lane| group + lane) {
                    let tag = tags.address(from).replace(EMPTY);
                    self.len -= 1;
                    let to = if keeps_slots {
                        *other.tags.address(from) = tag;
                        other.len += 1;
                        from
                    } else {
                        other.claim(hash_of(side(from)))
                    };
                    to_other.copy_one(from, to);
                }
            }
            for group in tags.groups() {
                for from in set_bits(tags.displaced(group)).map(|lane| group + lane) {
                    let hash = hash_of(side(from));
                    self.vacate(from);
                    if leaves(side(from)) {
                        let to = other.claim(hash);
                        to_other.copy_one(from, to);
                    } else {
                        let to = self.claim(hash);
                        within.copy_one(from, to);
                    }
                }
            }
        }
    }

    /// Copies the bytes of a slot and of its side part.
    ///
    /// # Safety
    ///
    /// Both tables have this layout, and both slots exist.
    #[inline]
    pub(crate) unsafe fn copy_entry(
        &self,
        layout: SlotLayout,
        from: usize,
        other: &Self,
        to: usize,
    ) {
        // SAFETY: the caller's promise.
        unsafe { Transfer::between(self, other, layout).copy_one(from, to) }
    }
}
