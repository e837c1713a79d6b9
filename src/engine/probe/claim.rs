//! Taking and freeing the lanes of aligned groups.
#![allow(unsafe_code)]

use super::OverflowBits;
use super::control::{Control, Vacancy};
use super::tag::{self, CLASS_BITS, Hash};
use crate::engine::group::set_bits;

impl<const LANES: usize, const PITCH: usize> Control<LANES, PITCH> {
    /// # Safety
    ///
    /// The vacancy is of this table, which is writable and has not changed since.
    #[inline(always)]
    pub(crate) unsafe fn occupy(self, vacancy: Vacancy) {
        // SAFETY: the caller's promise.
        unsafe {
            let old = self
                .address(vacancy.group)
                .add(vacancy.lane)
                .replace(vacancy.tag);
            debug_assert_eq!(old, tag::EMPTY);
        }
    }

    /// Occupies the vacancy of `hash`, and returns its group and lane.
    ///
    /// # Safety
    ///
    /// The table is writable, and some lane is empty.
    #[inline(always)]
    pub(crate) unsafe fn take(self, hash: Hash) -> (usize, usize) {
        // SAFETY: the caller's promise.
        unsafe {
            let Some(vacancy) = self.vacancy_at_home(hash) else {
                return self.take_away(hash);
            };
            self.occupy(vacancy);
            (vacancy.group, vacancy.lane)
        }
    }

    /// As [`take`](Self::take), if the home group is full. It marks the groups as it passes them.
    #[cold]
    #[inline(never)]
    unsafe fn take_away(self, hash: Hash) -> (usize, usize) {
        let (mut group, mut progress) = (self.home(hash), hash.progress());
        let (class, stride) = (progress.class(), self.stride(progress.class()));
        // SAFETY: the caller's promise, and `home` and `step` mask.
        unsafe {
            loop {
                self.set_overflow_bit(group, class, true);
                (group, progress) = (self.step(group, stride), progress.further(1));
                debug_assert_ne!(group, self.home(hash), "no lane is empty");
                if let Some(lane) = self.empty_lanes(group).lowest() {
                    *self.address(group).add(lane) = progress.tag_away().byte();
                    return (group, lane);
                }
            }
        }
    }

    /// Frees a lane.
    ///
    /// # Safety
    ///
    /// The position is occupied and the table is writable.
    #[inline]
    pub(crate) unsafe fn vacate(self, position: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            let tag = self.byte(position).replace(tag::EMPTY);
            debug_assert_ne!(tag, tag::EMPTY);
            if !tag::is_at_home(tag) {
                self.retract_overflow(position & !15, tag & CLASS_BITS, tag::distance(tag));
            }
        }
    }

    /// Panics unless `len` lanes are taken and the marks are just those that entries need.
    pub(crate) fn check_invariants(self, len: usize) {
        self.check_overflow_bits();
        assert_eq!(
            self.positions().count(),
            len,
            "the count of entries is wrong"
        );
    }
}

impl<const LANES: usize, const PITCH: usize> OverflowBits for Control<LANES, PITCH> {
    const CLASSES: u8 = CLASS_BITS + 1;
    const LEAST_FAR: usize = 4;

    #[inline]
    fn group_count(self) -> usize {
        self.groups()
    }

    #[inline]
    fn next(self, group: usize, class: u8) -> usize {
        self.step(group, self.stride(class))
    }

    #[inline]
    fn previous(self, group: usize, class: u8) -> usize {
        self.step(group, self.stride(class).wrapping_neg())
    }

    #[inline]
    unsafe fn has_overflowed(self, group: usize, class: u8) -> bool {
        // SAFETY: the caller's promise.
        u32::from(unsafe { *self.overflow_bits(group) }) & 1 << class != 0
    }

    #[inline]
    unsafe fn set_overflow_bit(self, group: usize, class: u8, is_set: bool) {
        let marks = self.overflow_bits(group);
        // SAFETY: the caller's promise.
        unsafe { *marks = *marks & !(1 << class) | u8::from(is_set) << class };
    }

    #[inline]
    unsafe fn reach_within(self, group: usize, class: u8) -> usize {
        // SAFETY: the caller's promise, and the lanes are that group's.
        unsafe {
            set_bits(self.displaced(group, class)).fold(0, |reach, lane| {
                reach.max(tag::distance(*self.address(group).add(lane)))
            })
        }
    }
}
