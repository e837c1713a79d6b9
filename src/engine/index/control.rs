//! The groups of an index as they lie in memory, and the taking and freeing of their lanes.
//!
//! A *position* is `16 × group number + lane`. A group is named by the position of its first lane.

use core::ptr::NonNull;

use super::tag::{self, CLASS_BITS, Progress};
use crate::engine::Hash;
use crate::engine::group::{Group, GroupBytes, Lanes, Needle, set_bits};
use crate::engine::probe::tag::{EMPTY, HOME_BITS, is_at_home};
use crate::engine::probe::{OverflowBits, overflow};
pub(super) use crate::engine::sizes::index::LANES;

const LANE_BITS: usize = 15;
const OVERFLOW_LANE: usize = 15;

/// One group, which fills a cache line.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Line {
    /// A tag for each lane, and last a byte of [overflow bits](overflow).
    pub(super) control: GroupBytes,
    /// An entry number for each lane, below the bits of its hash that a position lacks.
    pub(super) words: [u32; LANES],
}

/// A view of an index's groups, small enough to stay in registers.
///
/// Its owner keeps the memory alive and lets no write overlap another use.
#[derive(Clone, Copy)]
pub(super) struct Control {
    lines: NonNull<Line>,
    /// The position of the last group, which has every bit that a group's position may have.
    mask: usize,
}

/// A position, as its group and its lane.
#[inline]
pub(super) fn split(position: usize) -> (usize, usize) {
    (position & !LANE_BITS, position & LANE_BITS)
}

impl Control {
    /// # Safety
    ///
    /// `mask / 16 + 1` is a power of two, and that many lines are initialised before any is read.
    #[inline]
    pub(super) unsafe fn new(lines: NonNull<Line>, mask: u32) -> Self {
        let mask = mask as usize;
        Self { lines, mask }
    }

    #[inline]
    pub(super) fn groups(self) -> usize {
        self.mask / 16 + 1
    }

    /// The bits of a word that are its entry number: every bit that a position may have.
    #[inline]
    pub(super) fn number_bits(self) -> u32 {
        (self.mask | LANE_BITS) as u32
    }

    /// The rest of the word of an entry with this hash.
    #[inline]
    pub(super) fn hash_bits(self, hash: Hash) -> u32 {
        hash.0 as u32 & !self.number_bits()
    }

    #[inline]
    pub(super) fn home(self, hash: Hash) -> usize {
        // Positions fit 32 bits, and saying so spares the work on the hash's high half.
        hash.0 as u32 as usize & self.mask
    }

    /// The address may be used only if the group is in the index.
    #[inline]
    pub(super) fn line(self, group: usize) -> *mut Line {
        debug_assert!(group & LANE_BITS == 0 && group <= self.mask);
        let lines = self.lines.as_ptr();
        lines.wrapping_byte_add(group * (size_of::<Line>() / 16))
    }

    #[inline]
    pub(super) fn tag(self, group: usize, lane: usize) -> *mut u8 {
        self.line(group).cast::<u8>().wrapping_add(lane)
    }

    #[inline]
    pub(super) fn word(self, group: usize, lane: usize) -> *mut u32 {
        let words = self.line(group).wrapping_byte_add(size_of::<GroupBytes>());
        words.cast::<u32>().wrapping_add(lane)
    }

    /// # Safety
    ///
    /// The group is in the index.
    #[inline]
    unsafe fn load(self, group: usize) -> Group {
        // SAFETY: the lines of the index are initialised.
        Group::load(unsafe { &(*self.line(group)).control })
    }

    /// # Safety
    ///
    /// The group is in the index.
    #[inline]
    pub(super) unsafe fn matching(self, group: usize, tag: Needle) -> Lanes {
        // SAFETY: the group is in the index.
        unsafe { self.load(group) }.equal(tag).below(LANES)
    }

    /// Every occupied position, without regard for speed.
    pub(super) fn positions(self) -> impl Iterator<Item = usize> {
        (0..self.groups() * 16).filter(move |&position| {
            let (group, lane) = split(position);
            // SAFETY: the range is that of the index's positions.
            lane < LANES && unsafe { *self.tag(group, lane) } != EMPTY
        })
    }

    /// Puts an entry in its home group, unless that is full. It makes no call.
    ///
    /// # Safety
    ///
    /// The groups are writable.
    #[inline(always)]
    pub(super) unsafe fn occupy_at_home(self, hash: Hash, entry: u32) -> bool {
        let home = self.home(hash);
        // SAFETY: `home` masks, and `matching` gives only lanes that have a word.
        unsafe {
            let Some(lane) = self.matching(home, Needle::new(EMPTY)).lowest() else {
                return false;
            };
            *self.word(home, lane) = self.hash_bits(hash) | entry;
            *self.tag(home, lane) = hash.home_tag().byte();
        }
        true
    }

    /// # Safety
    ///
    /// The groups are writable, and some lane is empty.
    #[inline(always)]
    pub(super) unsafe fn occupy(self, hash: Hash, entry: u32) {
        // SAFETY: the groups are writable, and some lane is empty.
        unsafe {
            if !self.occupy_at_home(hash, entry) {
                self.occupy_displaced(hash, entry);
            }
        }
    }

    /// As [`occupy`](Self::occupy), if the home group is full. It sets the overflow bits as it goes.
    #[cold]
    #[inline(never)]
    unsafe fn occupy_displaced(self, hash: Hash, entry: u32) {
        let (mut group, mut progress) = (self.home(hash), Progress::at_home(hash));
        let class = progress.class();
        // SAFETY: `home` and `next` mask, and the steps reach the group with the empty lane.
        unsafe {
            loop {
                self.set_overflow_bit(group, class, true);
                (group, progress) = (self.next(group, class), progress.further(1));
                debug_assert_ne!(group, self.home(hash), "no lane is empty");
                if let Some(lane) = self.matching(group, Needle::new(EMPTY)).lowest() {
                    *self.word(group, lane) = self.hash_bits(hash) | entry;
                    *self.tag(group, lane) = progress.displaced_tag().byte();
                    return;
                }
            }
        }
    }

    /// Frees a lane. Its word stays as it is.
    ///
    /// # Safety
    ///
    /// The position is occupied, and the groups are writable.
    #[inline]
    pub(super) unsafe fn vacate(self, position: usize) {
        let (group, lane) = split(position);
        // SAFETY: an occupied position lies in a group of the index.
        unsafe {
            let tag = self.tag(group, lane).replace(EMPTY);
            debug_assert_ne!(tag, EMPTY);
            if !is_at_home(tag) {
                self.retract_overflow(group, tag & CLASS_BITS, tag::distance(tag));
            }
        }
    }
}

impl OverflowBits for Control {
    const CLASSES: u8 = CLASS_BITS + 1;
    const LEAST_FAR: usize = 4;

    #[inline]
    fn group_count(self) -> usize {
        self.groups()
    }

    #[inline]
    fn next(self, group: usize, class: u8) -> usize {
        group.wrapping_add(overflow::stride(self.groups(), class)) & self.mask
    }

    #[inline]
    fn previous(self, group: usize, class: u8) -> usize {
        group.wrapping_sub(overflow::stride(self.groups(), class)) & self.mask
    }

    #[inline]
    unsafe fn has_overflowed(self, group: usize, class: u8) -> bool {
        // SAFETY: the group is in the index.
        u32::from(unsafe { *self.tag(group, OVERFLOW_LANE) }) & 1 << class != 0
    }

    #[inline]
    unsafe fn set_overflow_bit(self, group: usize, class: u8, is_set: bool) {
        let bits = self.tag(group, OVERFLOW_LANE);
        // SAFETY: the group is in the index, which is writable.
        unsafe { *bits = *bits & !(1 << class) | u8::from(is_set) << class };
    }

    #[inline]
    unsafe fn reach_within(self, group: usize, class: u8) -> usize {
        // SAFETY: the group is in the index, and the lanes are its own.
        unsafe {
            let of_class = self.load(group).masked(Needle::new(HOME_BITS | CLASS_BITS));
            // Empty lanes pass for class zero, and have no distance.
            let displaced = of_class.equal(Needle::new(class)).below(LANES);
            set_bits(displaced.bits()).fold(0, |reach, lane| {
                reach.max(tag::distance(*self.tag(group, lane)))
            })
        }
    }
}
