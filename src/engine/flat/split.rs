//! What a directory of tables needs from the inside of one: a split that keeps slots, and the entries
//! around a group.
#![allow(unsafe_code)]

use super::layout::SlotLayout;
use super::table::Table;
use super::tags::WIDTH;
use super::transfer::Transfer;
use crate::engine::Hash;
use crate::engine::group::set_bits;
use crate::engine::probe::OverflowBits;
use crate::engine::probe::tag::EMPTY;
use crate::hint::prefetch;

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
            for class in set_bits(tags.overflow_bits(home)).map(|class| class as u8) {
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
        let keeps_slots = other.capacity() == self.capacity();
        // SAFETY: every group is one of `self`, and so of `other` if that is as large. Only
        // occupied slots are read or freed, and each claim follows a vacate or has promised room.
        unsafe {
            for group in tags.groups() {
                // The table is cold, and a branch stands between its side parts and its slots.
                self.prefetch_group(layout, group / WIDTH + 4);
                // The choice is a coin toss, so it is gathered without a branch.
                let leaving = set_bits(tags.at_home(group)).fold(0_u32, |lanes, lane| {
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
        // SAFETY: both slots exist, in tables of this layout.
        unsafe { Transfer::between(self, other, layout).copy_one(from, to) }
    }
}
