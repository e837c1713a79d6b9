//! The control bytes of a flat table: a tag for each slot, and overflow bits for each group of sixteen.
//!
//! The low bits of a hash name a *home* slot. An entry takes the first empty slot of the *window*,
//! the sixteen slots from its home on, and is then *at home*. The number of homes is a power of
//! two, and one more group follows them, so that no window wraps. The smallest tables have one home and one group.
//!
//! An entry whose window is full is *displaced*. It leaves its home's group as
//! [`overflow`](crate::engine::probe::overflow) describes, and takes a slot in another aligned group.
//!
//! | Tag        | Meaning                              |
//! |------------|--------------------------------------|
//! | `00000000` | empty                                |
//! | `0001cccc` | displaced by two groups or more: far |
//! | `001hcccc` | displaced by one group               |
//! | `HHhhhhhh` | at home; `HH` is not zero            |
//!
//! The letters are bits of the hash's top byte, and `cccc` is the entry's class.
#![allow(unsafe_code)]

use core::ptr::NonNull;

use crate::engine::Hash;
use crate::engine::group::{Group, Lanes, Needle, set_bits};
use crate::engine::probe::OverflowBits;
use crate::engine::probe::overflow::{FAR, stride};
use crate::engine::probe::tag::{EMPTY, HOME_BITS, is_at_home};

/// The slots of a window, and of a group.
pub(super) const WIDTH: usize = 16;
/// The slots whose bits fill a word. A loop over so many has its one hard branch only that often.
pub(super) const RUN: usize = 4 * WIDTH;
/// How far past the last home's tag the capacity is kept: just after the extra group.
pub(super) const CAPACITY_OFFSET: usize = 1 + WIDTH;
/// The bytes of a group's overflow bits.
pub(super) const OVERFLOW_BYTES: usize = size_of::<u16>();

const ALL_LANES: u32 = (1 << WIDTH) - 1;
const CLASS_BITS: u8 = 0b1111;
const FAR_BIT: u8 = 0b1_0000;
const NEAR_BIT: u8 = 0b10_0000;

/// A view of a table's control bytes. Its owner keeps the memory alive and lets no write overlap
/// another use.
///
/// Every `unsafe` method needs slots and groups of the table, and one that writes needs a table
/// that owns a block.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Tags {
    /// The first tag. The overflow bits lie before it, from the last group's to the first's.
    base: NonNull<u8>,
    last_home: usize,
}

/// An empty slot, and what to write in order to take it.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    slot: usize,
    pub(super) tag: u8,
    /// How many groups before the slot's must record the overflow.
    pub(super) passed: usize,
}

impl Vacancy {
    /// An empty slot of the window of `hash`.
    #[inline]
    pub(super) fn at_home(hash: Hash, slot: usize) -> Self {
        let tag = hash.home_tag().byte();
        Self {
            slot,
            tag,
            passed: 0,
        }
    }

    #[inline]
    pub(crate) fn slot(self) -> usize {
        self.slot
    }
}

#[inline]
pub(super) fn group_of(slot: usize) -> usize {
    slot & !(WIDTH - 1)
}

#[inline]
pub(super) fn class_of(hash: Hash) -> u8 {
    hash.top_byte() & CLASS_BITS
}

/// The tag of an entry that has left `passed` groups behind, which is at least one.
#[inline]
pub(super) fn displaced_tag(hash: Hash, passed: usize) -> u8 {
    match passed {
        1 => NEAR_BIT | hash.top_byte() & (NEAR_BIT - 1),
        _ => FAR_BIT | class_of(hash),
    }
}

impl Tags {
    /// One empty window that is never written.
    pub(super) const EMPTY: Self = {
        let bytes: &[u8] = &[0; OVERFLOW_BYTES + CAPACITY_OFFSET + size_of::<usize>()];
        Self {
            base: NonNull::new(bytes.as_ptr().wrapping_add(OVERFLOW_BYTES).cast_mut()).unwrap(),
            last_home: 0,
        }
    };

    /// # Safety
    ///
    /// `homes` is one, or a power of two from sixteen up. There is room around `base` for their
    /// control bytes, which are all written before any other use.
    #[inline]
    pub(super) unsafe fn new(base: NonNull<u8>, homes: usize) -> Self {
        Self {
            base,
            last_home: homes - 1,
        }
    }

    #[inline]
    pub(super) fn base(self) -> NonNull<u8> {
        self.base
    }

    #[inline]
    pub(super) fn homes(self) -> usize {
        self.last_home + 1
    }

    /// Where the table's capacity is kept. One load reaches it, and a map is a word smaller.
    #[inline]
    pub(super) fn capacity_address(self) -> *mut usize {
        let offset = self.last_home + CAPACITY_OFFSET;
        self.base.as_ptr().wrapping_add(offset).cast()
    }

    #[cfg(any(test, feature = "ffi"))]
    #[inline]
    pub(super) fn is_home(self, slot: usize) -> bool {
        slot <= self.last_home
    }

    /// The number of tags. A table of one group has more of them than slots, and its last stay empty.
    #[inline]
    pub(super) fn len(self) -> usize {
        group_of(self.homes()) + WIDTH
    }

    /// The first slot of each group.
    #[inline]
    pub(super) fn groups(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.group_count()).map(|number| number * WIDTH)
    }

    /// The first slot of each run.
    #[inline]
    pub(super) fn runs(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.len().div_ceil(RUN)).map(|number| number * RUN)
    }

    /// The start and the size of the overflow bits and tags together.
    #[inline]
    pub(super) fn bytes(self) -> (*mut u8, usize) {
        let bits = self.group_count() * OVERFLOW_BYTES;
        (self.base.as_ptr().wrapping_sub(bits), bits + self.len())
    }

    #[inline]
    pub(super) unsafe fn wipe(self) {
        // SAFETY: the table owns these bytes. The first arm has a constant size, and so makes no
        // call.
        unsafe {
            match self.bytes() {
                (start, _) if self.last_home == 0 => start.write_bytes(0, OVERFLOW_BYTES + WIDTH),
                (start, size) => start.write_bytes(0, size),
            }
        }
    }

    #[inline]
    pub(super) fn home(self, hash: Hash) -> usize {
        hash.0 as usize & self.last_home
    }

    /// The address of a slot's tag.
    #[inline]
    pub(super) fn address(self, slot: usize) -> *mut u8 {
        debug_assert!(slot < self.len());
        self.base.as_ptr().wrapping_add(slot)
    }

    /// The address of the overflow bits of a slot's group.
    #[inline]
    pub(super) fn overflow_address(self, slot: usize) -> *mut u16 {
        debug_assert!(slot < self.len());
        let end = self.base.as_ptr().cast::<u16>();
        end.wrapping_sub(slot / WIDTH + 1)
    }

    #[inline]
    pub(super) unsafe fn overflow_bits(self, slot: usize) -> u16 {
        // SAFETY: the slot's group has its overflow bits before the tags.
        unsafe { self.overflow_address(slot).read_unaligned() }
    }

    /// Whether a slot exists and holds an entry.
    #[inline]
    pub(super) fn is_taken(self, slot: usize) -> bool {
        // SAFETY: the tag was just seen to exist.
        slot < self.len() && unsafe { *self.address(slot) } != EMPTY
    }

    /// The sixteen tags from a home or from the start of a group.
    #[inline]
    unsafe fn load(self, first: usize) -> Group {
        debug_assert!(first + WIDTH <= self.len());
        // SAFETY: sixteen tags follow any home and the start of any group.
        Group::load_unaligned(unsafe { &*self.address(first).cast() })
    }

    #[inline]
    pub(super) unsafe fn matching(self, first: usize, tag: Needle) -> Lanes {
        // SAFETY: `first` is a home or the start of a group.
        unsafe { self.load(first) }.equal(tag)
    }

    #[inline]
    unsafe fn matching_bits(self, group: usize, bits: u8, wanted: u8) -> Lanes {
        // SAFETY: the group is in the table.
        let tags = unsafe { self.load(group) };
        tags.masked(Needle::new(bits)).equal(Needle::new(wanted))
    }

    #[inline]
    unsafe fn empty(self, first: usize) -> Lanes {
        // SAFETY: `first` is a home or the start of a group.
        unsafe { self.matching(first, Needle::new(EMPTY)) }
    }

    /// One bit for each entry of a group.
    #[inline]
    pub(super) unsafe fn taken(self, group: usize) -> u32 {
        // SAFETY: the group is in the table.
        unsafe { self.empty(group) }.bits() ^ ALL_LANES
    }

    /// The bits that `of_group` gives for each group of a run, together. The last run may be short.
    #[inline(always)]
    pub(super) fn in_run(self, run: usize, of_group: impl Fn(usize) -> u32) -> u64 {
        let (mut bits, left) = (u64::from(of_group(run)), self.len() - run);
        for offset in [WIDTH, 2 * WIDTH, 3 * WIDTH] {
            if offset == left {
                break;
            }
            bits |= u64::from(of_group(run + offset)) << offset;
        }
        bits
    }

    /// One bit for each entry of a run.
    #[inline]
    pub(super) unsafe fn taken_in_run(self, run: usize) -> u64 {
        // SAFETY: the groups of a run of the table are in it.
        self.in_run(run, |group| unsafe { self.taken(group) })
    }

    /// One bit for each entry of a group that is at home.
    #[inline]
    pub(super) unsafe fn at_home(self, group: usize) -> u32 {
        // SAFETY: the group is in the table.
        unsafe { self.matching_bits(group, HOME_BITS, 0) }.bits() ^ ALL_LANES
    }

    /// One bit for each displaced entry of a group.
    #[inline]
    pub(super) unsafe fn displaced(self, group: usize) -> u32 {
        // SAFETY: the group is in the table.
        unsafe { self.taken(group) ^ self.at_home(group) }
    }

    /// One bit for each displaced entry of a group that is of `class`.
    #[inline]
    pub(super) unsafe fn displaced_of(self, group: usize, class: u8) -> u32 {
        // SAFETY: the group is in the table.
        unsafe {
            self.matching_bits(group, HOME_BITS | CLASS_BITS, class)
                .bits()
                & self.taken(group)
        }
    }

    /// The first slot of the window whose entry is not at home.
    #[inline]
    pub(super) fn first_displaced_in_window(self, hash: Hash) -> Option<usize> {
        let home = self.home(hash);
        // SAFETY: `home` masks.
        set_bits(unsafe { self.displaced(home) })
            .next()
            .map(|lane| home + lane)
    }

    /// The first empty slot of the window, if there is one.
    #[inline(always)]
    pub(super) fn vacancy_at_home(self, hash: Hash) -> Option<Vacancy> {
        let home = self.home(hash);
        Some(Vacancy {
            // SAFETY: `home` masks.
            slot: home + unsafe { self.empty(home) }.lowest()?,
            tag: hash.home_tag().byte(),
            passed: 0,
        })
    }

    /// The slot that a new entry should take. Some slot must be empty.
    #[inline(always)]
    pub(super) unsafe fn vacancy(self, hash: Hash) -> Vacancy {
        self.vacancy_at_home(hash).unwrap_or_else(|| {
            // SAFETY: some slot is empty, so the search ends.
            let (slot, passed) = unsafe { self.first_empty_away(hash) };
            let tag = displaced_tag(hash, passed);
            Vacancy { slot, tag, passed }
        })
    }

    /// The first empty slot on the way of a displaced entry, and how many groups come before it.
    #[cold]
    #[inline(never)]
    unsafe fn first_empty_away(self, hash: Hash) -> (usize, usize) {
        let (mut group, mut passed) = (group_of(self.home(hash)), 0);
        loop {
            (group, passed) = (self.next(group, class_of(hash)), passed + 1);
            debug_assert!(passed <= self.group_count(), "no slot is empty");
            // SAFETY: the next group is in the table.
            if let Some(lane) = unsafe { self.empty(group) }.lowest() {
                return (group + lane, passed);
            }
        }
    }

    /// The vacancy at a chosen slot.
    #[inline]
    pub(super) unsafe fn vacancy_at(self, hash: Hash, slot: usize) -> Vacancy {
        let (mut tag, mut passed) = (hash.home_tag().byte(), 0);
        if slot.wrapping_sub(self.home(hash)) >= WIDTH {
            passed = self.distance_to(hash, group_of(slot));
            tag = displaced_tag(hash, passed);
        }
        Vacancy { slot, tag, passed }
    }

    /// How many groups a displaced entry leaves behind on its way to a group of the table.
    #[cold]
    #[inline(never)]
    fn distance_to(self, hash: Hash, target: usize) -> usize {
        let (mut group, mut passed) = (group_of(self.home(hash)), 0);
        while passed == 0 || group != target {
            (group, passed) = (self.next(group, class_of(hash)), passed + 1);
        }
        passed
    }

    /// Takes a vacancy. The table must not have changed since it was found.
    #[inline(always)]
    pub(super) unsafe fn occupy(self, vacancy: Vacancy) {
        let Vacancy { slot, tag, passed } = vacancy;
        // SAFETY: the slot and the groups behind it are in the table, which owns a block.
        unsafe {
            let old = self.address(slot).replace(tag);
            debug_assert_eq!(old, EMPTY);
            if passed != 0 {
                self.record_overflow(group_of(slot), tag & CLASS_BITS, passed);
            }
        }
    }

    /// Takes the vacancy of `hash`, and returns its slot. Some slot must be empty.
    #[inline(always)]
    pub(super) unsafe fn take(self, hash: Hash) -> usize {
        // SAFETY: the table owns a block and has an empty slot, and the vacancy is fresh.
        unsafe {
            let Some(vacancy) = self.vacancy_at_home(hash) else {
                return self.take_away(hash);
            };
            self.occupy(vacancy);
            vacancy.slot
        }
    }

    /// As [`take`](Self::take), if the window is full. It sets an overflow bit in each group that it leaves.
    #[cold]
    #[inline(never)]
    unsafe fn take_away(self, hash: Hash) -> usize {
        let (mut group, mut passed) = (group_of(self.home(hash)), 0);
        // SAFETY: the table owns a block, `home` masks, and each next group is in the table.
        unsafe {
            loop {
                self.set_overflow_bit(group, class_of(hash), true);
                (group, passed) = (self.next(group, class_of(hash)), passed + 1);
                debug_assert!(passed <= self.group_count(), "no slot is empty");
                if let Some(lane) = self.empty(group).lowest() {
                    *self.address(group + lane) = displaced_tag(hash, passed);
                    return group + lane;
                }
            }
        }
    }

    /// Frees an occupied slot. Occupying the result puts everything back.
    #[inline]
    pub(super) unsafe fn vacate(self, slot: usize) -> Vacancy {
        // SAFETY: the slot is occupied, so it is in a table that owns a block.
        unsafe {
            let (tag, mut passed) = (self.address(slot).replace(EMPTY), 0);
            debug_assert_ne!(tag, EMPTY);
            if !is_at_home(tag) {
                let distance = if tag & NEAR_BIT == 0 { FAR } else { 1 };
                passed = self.retract_overflow(group_of(slot), tag & CLASS_BITS, distance);
            }
            Vacancy { slot, tag, passed }
        }
    }
}

/// Strides go round the groups that have homes. The extra group follows the last of those.
impl OverflowBits for Tags {
    const CLASSES: u8 = CLASS_BITS + 1;
    const LEAST_FAR: usize = 2;

    #[inline]
    fn group_count(self) -> usize {
        self.len() / WIDTH
    }

    #[inline]
    fn next(self, group: usize, class: u8) -> usize {
        let last = group_of(self.last_home);
        if group == last {
            return self.len() - WIDTH;
        }
        group
            .min(last)
            .wrapping_add(stride(self.homes() / WIDTH, class))
            & last
    }

    #[inline]
    fn previous(self, group: usize, class: u8) -> usize {
        let last = group_of(self.last_home);
        if group > last {
            return last;
        }
        match group.wrapping_sub(stride(self.homes() / WIDTH, class)) & last {
            before if before == last => self.len() - WIDTH,
            before => before,
        }
    }

    /// Any slot of the group may stand for it.
    #[inline]
    unsafe fn has_overflowed(self, group: usize, class: u8) -> bool {
        // SAFETY: the group is in the table.
        u32::from(unsafe { self.overflow_bits(group) }) & 1 << class != 0
    }

    #[inline]
    unsafe fn set_overflow_bit(self, group: usize, class: u8, is_set: bool) {
        // SAFETY: the group is in the table, which owns a block.
        unsafe {
            let bits = self.overflow_bits(group) & !(1 << class) | u16::from(is_set) << class;
            self.overflow_address(group).write_unaligned(bits);
        }
    }

    #[inline]
    unsafe fn reach_within(self, group: usize, class: u8) -> usize {
        // SAFETY: the group is in the table.
        let (far, near) = unsafe {
            (
                self.matching(group, Needle::new(FAR_BIT | class)),
                self.matching_bits(group, !FAR_BIT, NEAR_BIT | class),
            )
        };
        if far.is_empty() {
            usize::from(!near.is_empty())
        } else {
            FAR
        }
    }
}
