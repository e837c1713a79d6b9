//! The ways in which entries get from an old table to its successor.
//!
//! A vector load waits for any byte that was just stored in its range. So where entries land close
//! together, the empty slots are kept as bits of a word and the new tags are only written.
//!
//! An entry is always hashed before it is copied, because a hasher may change it through a cell.
#![allow(unsafe_code)]

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::num::NonZero;

use super::layout::{SlotLayout, copy_bytes};
use super::table::Table;
use super::tags::{RUN, Tags, WIDTH};
use crate::engine::Hash;
use crate::engine::group::{Needle, set_bits};
use crate::engine::probe::reinsert_in_batches;
use crate::engine::probe::tag::{EMPTY, PENDING, is_at_home};
use crate::hint::prefetch;

/// The most slots whose bits fit a word.
pub(super) const LARGEST_PACKED: usize = u64::BITS as usize;

/// Doubling moves entries one by one, and closer to home, in a table that leaves the cache. There a
/// hit wants its entry in the line that it has prefetched.
const LEAST_CLOSED_BYTES: usize = 512 * 1024;
/// It does so for larger entries too, which are too expensive to copy to both halves.
const LARGEST_COPIED_TWICE: usize = 64;

/// The hashes of a run of slots, at the places of those that were picked.
pub(super) type Hashes = [MaybeUninit<Hash>; RUN];

/// Hashes the entries that the bits of a word pick, given the addresses of the first slot and of its
/// side part. One indirect call then serves many entries, and the loop of the hashes is tight.
pub(super) type RunHasher<'a> = dyn FnMut(*const u8, *const u8, u64, &mut Hashes) + 'a;

/// The [`RunHasher`] of a function that takes the addresses of one slot and of its side part.
#[inline]
pub(super) fn run_hasher<F: FnMut(*const u8, *const u8) -> Hash>(
    layout: &SlotLayout,
    mut hash_of: F,
) -> impl FnMut(*const u8, *const u8, u64, &mut Hashes) + use<F> {
    let (slot_size, side_size) = (layout.slot.size(), layout.side.size());
    move |slots, sides, picked, hashes| {
        for offset in set_bits(picked) {
            let slot = slots.wrapping_add(offset * slot_size);
            let hash = hash_of(slot, sides.wrapping_add(offset * side_size));
            hashes[offset] = MaybeUninit::new(hash);
        }
    }
}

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
/// In place, the tags, slots and side parts of the old table are the first of the new one's.
/// Otherwise the old one is only read, and a call that moves every entry needs an empty new one.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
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
    // SAFETY: a bit from `first` on is set.
    let lane = unsafe { NonZero::new_unchecked(*empty >> first) }.trailing_zeros() as usize;
    *empty ^= 1 << (first + lane);
    lane
}

impl Transfer {
    #[inline(always)]
    pub(super) fn between(old: &Table, new: &Table, layout: SlotLayout) -> Self {
        Self {
            old: old.tags,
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

    /// Readies a table whose first tags and entries are those of one with half the homes. The rest
    /// of its tags and its overflow bits may hold anything.
    ///
    /// # Safety
    ///
    /// The table is as just said, has this layout, and has at least 32 homes.
    pub(super) unsafe fn in_place(table: &Table, layout: SlotLayout) -> Self {
        let (new, half) = (table.tags, table.tags.homes() / 2);
        // SAFETY: every tag and slot named here is one of the table, which has `2 * half` homes.
        unsafe {
            let transfer = Self {
                old: Tags::new(new.base(), half),
                ..Self::between(table, table, layout)
            };
            let (overflow_bits, size) = new.bytes();
            overflow_bits.write_bytes(0, size - new.len());

            // The old extra group is in the way of the upper half, so it waits in the new one.
            let waiting = transfer.old.taken(half);
            new.address(half).write_bytes(EMPTY, half + WIDTH);
            set_bits(waiting).for_each(|lane| *new.address(2 * half + lane) = PENDING);
            transfer.copy_run(half, 2 * half, WIDTH);
            transfer
        }
    }

    #[inline(always)]
    fn is_in_place(&self) -> bool {
        self.old.base() == self.new.base()
    }

    /// Copies the tags and slots of a table of one group.
    ///
    /// # Safety
    ///
    /// Both tables have one group. The old one has `slot_count` slots, and the new one more.
    #[inline]
    pub(super) unsafe fn copy_group(&self, slot_count: usize) {
        // SAFETY: both tables have these tags and slots, in two blocks.
        unsafe {
            (self.old.address(0)).copy_to_nonoverlapping(self.new.address(0), WIDTH);
            self.copy_run(0, 0, slot_count);
        }
    }

    /// Finds a slot for each entry by probing.
    ///
    /// # Safety
    ///
    /// The tables are two, and the new one is empty.
    pub(super) unsafe fn reinsert(&self, hasher: &mut RunHasher<'_>) {
        let this = *self;
        let is_packed = this.new.len() <= LARGEST_PACKED;
        let (mut empty, mut hashes) = (u64::MAX, [MaybeUninit::uninit(); RUN]);
        for first in this.old.runs() {
            // SAFETY: the run is of the old table, its entries were just hashed, and they have room in
            // the new one. A slot that is taken without probing is empty and in the window.
            unsafe {
                let taken = this.old.taken_in_run(first);
                self.hash_run(hasher, first, taken, &mut hashes);
                for offset in set_bits(taken) {
                    let hash = hashes[offset].assume_init();
                    let home = this.new.home(hash);
                    let to;
                    if is_packed && (empty >> home) as u16 != 0 {
                        to = home + take_lowest(&mut empty, home);
                        *this.new.address(to) = hash.home_tag().byte();
                    } else {
                        to = this.new.take(hash);
                        empty &= !(1 << (to % LARGEST_PACKED));
                    }
                    this.copy_one(first + offset, to);
                }
            }
        }
    }

    /// Fills a table of twice the homes, with a probe only for the few entries that were not at home.
    ///
    /// # Safety
    ///
    /// The new table has twice the homes of the old, which has at least sixteen.
    pub(super) unsafe fn double(&self, hasher: &mut RunHasher<'_>) {
        let (half, entry_size) = (self.old.homes(), self.slots.size + self.sides.size);
        debug_assert!(self.new.homes() == 2 * half && half >= WIDTH);
        // SAFETY: both steps need those sizes, and run in their order.
        unsafe {
            if entry_size > LARGEST_COPIED_TWICE || half * (entry_size + 1) >= LEAST_CLOSED_BYTES {
                // The commonest entries get a loop in which a copy is one load and one store.
                match (self.slots.size, self.sides.size) {
                    (8, 0) => self.split_closing_gaps(8, 0, hasher),
                    (16, 0) => self.split_closing_gaps(16, 0, hasher),
                    (slot, side) => self.split_closing_gaps(slot, side, hasher),
                }
            } else {
                self.split_keeping_slots(hasher);
            }
            self.reinsert_the_rest(hasher);
        }
    }

    /// The first step of doubling. Each entry that is at home, outside the extra group, goes to the
    /// lower or the upper half by the next bit of its hash, into the slot that matches its old one.
    /// The slots are copied to both halves whole, and only the tags say which copy is the entry.
    ///
    /// # Safety
    ///
    /// As for [`double`](Self::double).
    unsafe fn split_keeping_slots(&self, hasher: &mut RunHasher<'_>) {
        let (old, new, half) = (self.old, self.new, self.old.homes());
        let left_behind = if self.is_in_place() { PENDING } else { EMPTY };
        let mut hashes = [MaybeUninit::new(Hash(0)); RUN];
        // SAFETY: the groups are the old table's, and the new one has each in both halves. Every hash
        // is initialised, if only to zero. In place, a group's tags are read before they are written.
        unsafe {
            for group in old.groups().take(half / WIDTH) {
                if group % RUN == 0 {
                    self.hash_run(hasher, group, moved_without_probe(old, group), &mut hashes);
                }
                let tags = old.address(group).cast::<[u8; WIDTH]>().read();
                let hashes = &hashes[group % RUN..][..WIDTH];
                let (mut low, mut high) = ([EMPTY; WIDTH], [EMPTY; WIDTH]);
                // It has no branch, so that it compiles to vector code. So small a `half` fits 32 bits.
                for lane in 0..WIDTH {
                    let rises = hashes[lane].assume_init().0 as u32 & half as u32 != 0;
                    let (tag, at_home) =
                        (tags[lane], u8::from(is_at_home(tags[lane])).wrapping_neg());
                    high[lane] = tag & at_home & u8::from(rises).wrapping_neg();
                    low[lane] = tag & at_home ^ high[lane] | tag.min(left_behind) & !at_home;
                }
                new.address(group).cast::<[u8; WIDTH]>().write(low);
                new.address(half + group).cast::<[u8; WIDTH]>().write(high);
            }
            self.copy_run(0, half, half);
            if !self.is_in_place() {
                self.copy_run(0, 0, half);
            }
        }
    }

    /// As [`split_keeping_slots`](Self::split_keeping_slots), but each entry goes as close to its home
    /// as it can. Entries come in rising order, so the slot that matches its old one is still empty,
    /// and it lands no later than that, whatever its hash.
    ///
    /// # Safety
    ///
    /// As for [`double`](Self::double), and the sizes are those of the columns.
    #[inline(always)]
    unsafe fn split_closing_gaps(&self, slot: usize, side: usize, hasher: &mut RunHasher<'_>) {
        /// The bits of `empty` for the current group, in both halves.
        const CURRENT: u64 = 0xffff_0000_ffff_0000;
        let mut this = *self;
        (this.slots.size, this.sides.size) = (slot, side);
        let (old, new, half) = (this.old, this.new, this.old.homes());
        // For each half, the current group and the one before it.
        let mut empty = CURRENT;
        let mut hashes = [MaybeUninit::uninit(); RUN];
        // SAFETY: the groups are the old table's, and a run is hashed when its first group is reached.
        // In place, a group's tags are read before they are written, and an entry lands only on itself
        // or on a slot that has been left.
        unsafe {
            for group in old.groups().take(half / WIDTH) {
                if group % RUN == 0 {
                    self.hash_run(hasher, group, moved_without_probe(old, group), &mut hashes);
                }
                let tags = old.address(group).cast::<[u8; WIDTH]>().read();
                let at_home = old.at_home(group);
                if this.is_in_place() {
                    empty ^= u64::from(old.displaced(group)) << WIDTH;
                    let pending =
                        tags.map(|tag| u8::from(tag != EMPTY && !is_at_home(tag)) * PENDING);
                    new.address(group).cast::<[u8; WIDTH]>().write(pending);
                }
                for lane in set_bits(at_home) {
                    let hash = hashes.get_unchecked(group % RUN + lane).assume_init().0 as usize;
                    let (rise, past_home) = (hash & half, lane.wrapping_sub(hash) % WIDTH);
                    let own_bit = lane + select_unpredictable(rise == 0, WIDTH, 3 * WIDTH);
                    let gap = past_home - take_lowest(&mut empty, own_bit - past_home);
                    let to = group + rise + lane - gap;
                    *new.address(to) = *tags.get_unchecked(lane);
                    this.copy_one(group + lane, to);
                }
                empty = empty >> WIDTH | CURRENT;
            }
        }
    }

    /// The second step of doubling: the displaced entries, and those of the extra group.
    ///
    /// # Safety
    ///
    /// The first step has run.
    unsafe fn reinsert_the_rest(&self, hasher: &mut RunHasher<'_>) {
        let (old, new, in_place) = (self.old, self.new, self.is_in_place());
        let mut hashes = [MaybeUninit::uninit(); RUN];
        // SAFETY: the runs are in the tables, and the one entry picked is hashed to the first place.
        // A pending tag keeps a slot until it is copied.
        unsafe {
            reinsert_in_batches(
                if in_place { new } else { old }.runs(),
                |run| match in_place {
                    true => new.in_run(run, |group| {
                        new.matching(group, Needle::new(PENDING)).bits()
                    }),
                    false => old.taken_in_run(run) ^ moved_without_probe(old, run),
                },
                |run, offset| {
                    self.hash_run(hasher, run + offset, 1, &mut hashes);
                    let hash = hashes[0].assume_init();
                    prefetch(new.address(new.home(hash)));
                    prefetch(self.slots.new_at(new.home(hash)));
                    (run + offset, hash)
                },
                |(from, hash)| {
                    if in_place {
                        *new.address(from) = EMPTY;
                    }
                    self.copy_one(from, new.take(hash));
                },
            );
        }
    }

    #[inline(always)]
    fn hash_run(&self, hasher: &mut RunHasher<'_>, first: usize, picked: u64, out: &mut Hashes) {
        hasher(
            self.slots.old_at(first),
            self.sides.old_at(first),
            picked,
            out,
        );
    }

    /// # Safety
    ///
    /// The two runs of slots exist and lie apart.
    #[inline(always)]
    unsafe fn copy_run(&self, from: usize, to: usize, count: usize) {
        for column in [self.slots, self.sides] {
            if column.size != 0 {
                let (from, to) = (column.old_at(from), column.new_at(to));
                // SAFETY: both runs exist, and do not overlap.
                unsafe { from.copy_to_nonoverlapping(to, count * column.size) };
            }
        }
    }

    /// # Safety
    ///
    /// Both slots exist.
    #[inline(always)]
    pub(super) unsafe fn copy_one(&self, from: usize, to: usize) {
        let (slots, sides) = (self.slots, self.sides);
        // SAFETY: a slot that exists has both its parts.
        unsafe {
            copy_bytes(slots.old_at(from), slots.new_at(to), slots.size);
            if sides.size != 0 {
                copy_bytes(sides.old_at(from), sides.new_at(to), sides.size);
            }
        }
    }
}

/// One bit for each entry of a run that the first step of doubling moves: those at home, but for the
/// extra group's.
///
/// # Safety
///
/// The run is in the table, which has more than one group.
#[inline(never)]
pub(super) unsafe fn moved_without_probe(tags: Tags, run: usize) -> u64 {
    // SAFETY: the groups of a run of the table are in it.
    let at_home = tags.in_run(run, |group| unsafe { tags.at_home(group) });
    match tags.homes() - run {
        RUN.. => at_home,
        homes => at_home & !(u64::MAX << homes),
    }
}
