//! The ways in which entries get from an old table to its successor.
//!
//! A vector load waits for any byte that was just stored in its range. So where entries land close
//! together, the empty slots are kept as bits of a word and the new tags are only written.
#![allow(unsafe_code)]

use core::hint::select_unpredictable;
use core::num::NonZero;

use super::tags::{Tags, WIDTH};
use super::{SlotLayout, Table, copy_bytes};
use crate::engine::Hash;
use crate::engine::group::{Needle, set_bits};
use crate::engine::probe::reinsert_in_batches;
use crate::engine::probe::tag::{EMPTY, PENDING, is_at_home};
use crate::hint::prefetch;

/// The most slots whose bits fit a word.
pub(super) const LARGEST_PACKED: usize = u64::BITS as usize;

/// Moving entries closer to home is two fifths of the work of doubling. It pays only once a table
/// leaves the cache, where a hit wants its entry in the line that it has prefetched.
const LEAST_CLOSED_BYTES: usize = 512 * 1024;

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
    fn old_at(self, slot: usize) -> *const u8 {
        self.old.wrapping_add(slot * self.size)
    }

    #[inline(always)]
    fn new_at(self, slot: usize) -> *mut u8 {
        self.new.wrapping_add(slot * self.size)
    }
}

/// Two tables of one layout. The new one has room, and its count is left for the caller to set.
///
/// With `IN_PLACE`, the tags, slots and side parts of the old table are the first of the new one's.
/// Otherwise the old one is only read, and a call that moves every entry needs an empty new one.
#[derive(Clone, Copy)]
pub(super) struct Transfer<const IN_PLACE: bool> {
    old: Tags,
    new: Tags,
    slots: Column,
    sides: Column,
}

/// Clears the lowest set bit of `empty` from bit `first` on, and returns how far past that it was.
///
/// # Safety
///
/// There is such a bit.
#[inline(always)]
unsafe fn take_lowest(empty: &mut u64, first: usize) -> usize {
    // SAFETY: the caller's promise.
    let lane = unsafe { NonZero::new_unchecked(*empty >> first) }.trailing_zeros() as usize;
    *empty ^= 1 << (first + lane);
    lane
}

impl Transfer<false> {
    #[inline(always)]
    pub(super) fn between(old: &Table, new: &Table, layout: SlotLayout) -> Self {
        Self::new(old.tags, old, new, layout)
    }

    /// # Safety
    ///
    /// Both tables are tiny. The old one has `slot_count` slots, and the new one more.
    #[inline(always)]
    pub(super) unsafe fn widen(self, slot_count: usize) {
        // SAFETY: the caller's promise. With one home, every entry keeps its slot.
        unsafe {
            (self.old.address(0)).copy_to_nonoverlapping(self.new.address(0), WIDTH);
            self.copy_run(0, 0, slot_count);
        }
    }

    /// Finds a slot for each entry by probing.
    #[inline(always)]
    pub(super) unsafe fn reinsert(self, hash_of: &mut impl SlotHasher) {
        let is_packed = self.new.len() <= LARGEST_PACKED;
        let mut empty = u64::MAX;
        for group in self.old.groups() {
            // SAFETY: the group is of the old table, and its entries have room in the new one. A
            // slot that is taken without probing is empty and in the window.
            unsafe {
                for from in set_bits(self.old.taken(group)).map(|lane| group + lane) {
                    let hash = self.hash(hash_of, from);
                    let home = self.new.home(hash);
                    let to;
                    if is_packed && (empty >> home) as u16 != 0 {
                        to = home + take_lowest(&mut empty, home);
                        *self.new.address(to) = hash.home_tag().byte();
                    } else {
                        to = self.new.take(hash);
                        empty &= !(1 << (to % LARGEST_PACKED));
                    }
                    self.copy_one(from, to);
                }
            }
        }
    }
}

impl Transfer<true> {
    /// Readies a table whose first tags and entries are those of one with half the homes. The rest
    /// of its control bytes may hold anything.
    ///
    /// # Safety
    ///
    /// The table is as just said, has this layout, and has at least 32 homes.
    #[inline(always)]
    pub(super) unsafe fn in_place(table: &Table, layout: SlotLayout) -> Self {
        let (new, half) = (table.tags, table.tags.homes() / 2);
        // SAFETY: the caller's promise.
        unsafe {
            let transfer = Self::new(Tags::new(new.base(), half), table, table, layout);
            let (marks, size) = new.bytes();
            marks.write_bytes(0, size - new.len());

            // The old extra group is in the way of the upper half, so it waits in the new one.
            let waiting = transfer.old.taken(half);
            new.address(half).write_bytes(EMPTY, half + WIDTH);
            set_bits(waiting).for_each(|lane| *new.address(2 * half + lane) = PENDING);
            transfer.copy_run(half, 2 * half, WIDTH);
            transfer
        }
    }
}

impl<const IN_PLACE: bool> Transfer<IN_PLACE> {
    #[inline(always)]
    fn new(old_tags: Tags, old: &Table, new: &Table, layout: SlotLayout) -> Self {
        Self {
            old: old_tags,
            new: new.tags,
            slots: Column {
                old: old.slot(layout, 0),
                new: new.slot(layout, 0),
                size: layout.slot.size(),
            },
            sides: Column {
                old: old.side(layout, 0),
                new: new.side(layout, 0),
                size: layout.side.size(),
            },
        }
    }

    /// The first step of doubling. Each entry that is at home, outside the extra group, goes to the
    /// lower or the upper half by the next bit of its hash, into the slot that matches its old one.
    /// In a large table it goes as close to its home as it can. Entries come in rising order, so
    /// that slot is still empty and it lands no later, whatever its hash.
    ///
    /// Only that bit of a hash and the lowest four are used.
    ///
    /// # Safety
    ///
    /// The new table has twice the homes of the old, which has at least sixteen.
    #[inline(always)]
    pub(super) unsafe fn part(self, hash_of: &mut impl SlotHasher) {
        /// The bits of `empty` for the current group, in both halves.
        const CURRENT: u64 = 0xffff_0000_ffff_0000;
        let half = self.old.homes();
        debug_assert!(self.new.homes() == 2 * half && half >= WIDTH);
        let closes_gaps = half * (self.slots.size + self.sides.size) >= LEAST_CLOSED_BYTES;
        // For each half, the current group and the one before it.
        let mut empty = CURRENT;
        // SAFETY: the caller's promise. In place, a group's tags are read before they are written,
        // and an entry lands only on itself or on a slot that has been left.
        unsafe {
            for group in self.old.groups().take(half / WIDTH) {
                let tags = self.old.address(group).cast::<[u8; WIDTH]>().read();
                let at_home = self.old.at_home(group);
                if IN_PLACE {
                    empty ^= u64::from(self.old.displaced(group)) << WIDTH;
                    let pending =
                        tags.map(|tag| u8::from(tag != EMPTY && !is_at_home(tag)) * PENDING);
                    self.new.address(group).cast::<[u8; WIDTH]>().write(pending);
                }
                for lane in set_bits(at_home) {
                    let hash = self.hash(hash_of, group + lane).0 as usize;
                    let rise = hash & half;
                    let mut to = group + rise + lane;
                    if closes_gaps {
                        let past_home = lane.wrapping_sub(hash) % WIDTH;
                        let own_bit = lane + select_unpredictable(rise == 0, WIDTH, 3 * WIDTH);
                        to = to + take_lowest(&mut empty, own_bit - past_home) - past_home;
                    }
                    *self.new.address(to) = *tags.get_unchecked(lane);
                    self.copy_one(group + lane, to);
                }
                empty = empty >> WIDTH | CURRENT;
            }
        }
    }

    /// The second step of doubling. It finds a slot for each entry that [`part`](Self::part) left,
    /// in the order of their old slots.
    ///
    /// # Safety
    ///
    /// `part` has run.
    #[inline(always)]
    pub(super) unsafe fn settle(self, hash_of: &mut impl SlotHasher) {
        let half = self.old.homes();
        // SAFETY: the groups are in the tables. A pending tag keeps a slot until it is copied.
        unsafe {
            reinsert_in_batches(
                self.old.groups().map(|group| {
                    if IN_PLACE {
                        group + (group & half)
                    } else {
                        group
                    }
                }),
                |group| match IN_PLACE {
                    true => self.new.matching(group, Needle::new(PENDING)).bits(),
                    false => left_by_part(self.old, group),
                },
                |group, lane| {
                    let hash = self.hash(hash_of, group + lane);
                    prefetch(self.new.address(self.new.home(hash)));
                    prefetch(self.slots.new_at(self.new.home(hash)));
                    (group + lane, hash)
                },
                |(from, hash)| {
                    if IN_PLACE {
                        *self.new.address(from) = EMPTY;
                    }
                    self.copy_one(from, self.new.take(hash));
                },
            );
        }
    }

    #[inline(always)]
    fn hash(self, hash_of: &mut impl SlotHasher, from: usize) -> Hash {
        hash_of(self.slots.old_at(from), self.sides.old_at(from))
    }

    /// The two runs of slots must exist and lie apart.
    #[inline(always)]
    unsafe fn copy_run(self, from: usize, to: usize, count: usize) {
        for column in [self.slots, self.sides] {
            if column.size != 0 {
                // SAFETY: the caller's promise.
                unsafe {
                    (column.old_at(from))
                        .copy_to_nonoverlapping(column.new_at(to), count * column.size)
                };
            }
        }
    }

    /// Both slots must exist.
    #[inline(always)]
    pub(super) unsafe fn copy_one(self, from: usize, to: usize) {
        let (slots, sides) = (self.slots, self.sides);
        // SAFETY: the caller's promise.
        unsafe {
            copy_bytes(slots.old_at(from), slots.new_at(to), slots.size);
            copy_bytes(sides.old_at(from), sides.new_at(to), sides.size);
        }
    }
}

/// One bit for each entry of an old group that [`Transfer::part`] does not move.
///
/// # Safety
///
/// The group is in the table.
#[inline(always)]
pub(super) unsafe fn left_by_part(old: Tags, group: usize) -> u32 {
    // SAFETY: the caller's promise.
    unsafe {
        if group == old.homes() {
            old.taken(group)
        } else {
            old.displaced(group)
        }
    }
}
