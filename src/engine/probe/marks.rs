//! Taking and freeing lanes, with the overflow marks kept true.
//!
//! A mark is set only while an entry further on needs it. Tags hold distances, so that can be
//! worked out from the control bytes alone: no tombstones, no counters, and no decay. A far entry
//! is taken to need the whole unbroken run of marks behind it.
#![allow(unsafe_code)]

use super::control::{Control, Vacancy};
use super::tag::{self, CLASS_BITS, FAR, Hash};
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
            if vacancy.passed != 0 {
                self.mark_behind(vacancy.group, vacancy.tag & CLASS_BITS, vacancy.passed);
            }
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
        let (mut group, mut trail) = (self.home(hash), hash.trail());
        let (class, stride) = (trail.class(), self.stride(trail.class()));
        // SAFETY: the caller's promise, and `home` and `step` mask.
        unsafe {
            loop {
                *self.marks(group) |= 1 << class;
                (group, trail) = (self.step(group, stride), trail.further(1));
                debug_assert_ne!(group, self.home(hash), "no lane is empty");
                if let Some(lane) = self.empty_lanes(group).lowest() {
                    *self.address(group).add(lane) = trail.tag_away().byte();
                    return (group, lane);
                }
            }
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn mark_behind(self, mut group: usize, class: u8, count: usize) {
        let back = self.stride(class).wrapping_neg();
        for _ in 0..count {
            group = self.step(group, back);
            // SAFETY: `step` masks, and `occupy` may write.
            unsafe { *self.marks(group) |= 1 << class };
        }
    }

    /// Frees a lane. Occupying the result puts everything back.
    ///
    /// # Safety
    ///
    /// The position is occupied and the table is writable.
    #[inline]
    pub(crate) unsafe fn vacate(self, position: usize) -> Vacancy {
        // SAFETY: the caller's promise.
        unsafe {
            let tag = self.byte(position).replace(tag::EMPTY);
            debug_assert_ne!(tag, tag::EMPTY);
            let passed = if tag::is_at_home(tag) {
                0
            } else {
                self.unmark_behind(position & !15, tag)
            };
            Vacancy::new(position, tag, passed)
        }
    }

    /// Clears the marks that only the removed entry needed. Returns how far back it looked.
    #[inline(never)]
    unsafe fn unmark_behind(self, mut group: usize, removed: u8) -> usize {
        let class = removed & CLASS_BITS;
        let back = self.stride(class).wrapping_neg();
        let limit = tag::distance(removed).min(self.groups());
        let mut passed = 0;
        // SAFETY: `vacate` gives a group of a writable table, and `step` masks.
        unsafe {
            let mut needed = self.reach_from(group, class);
            while needed < limit - passed {
                group = self.step(group, back);
                if !self.is_marked(group, class) {
                    break;
                }
                *self.marks(group) &= !(u8::from(needed == 0) << class);
                passed += 1;
                if passed == limit {
                    break;
                }
                needed = needed
                    .saturating_sub(1)
                    .max(self.reach_within(group, class));
            }
        }
        passed
    }

    /// How many groups behind `group` were passed by entries of `class` in it or beyond it.
    #[inline]
    unsafe fn reach_from(self, mut group: usize, class: u8) -> usize {
        let mut reach = 0;
        for ahead in 0..self.groups() {
            // SAFETY: the caller gives a group of the table, and `step` masks.
            let (within, marked) = unsafe {
                (
                    self.reach_within(group, class),
                    self.is_marked(group, class),
                )
            };
            if within == FAR {
                return FAR;
            }
            reach = reach.max(within.saturating_sub(ahead));
            if !marked {
                break;
            }
            group = self.step(group, self.stride(class));
        }
        reach
    }

    /// The greatest distance of an entry of `class` in `group`.
    #[inline]
    unsafe fn reach_within(self, group: usize, class: u8) -> usize {
        // SAFETY: the caller gives a group of the table, and the lanes are that group's.
        unsafe {
            set_bits(self.displaced(group, class)).fold(0, |reach, lane| {
                reach.max(tag::distance(*self.address(group).add(lane)))
            })
        }
    }

    /// Panics unless `len` lanes are taken and the marks are just those that entries need.
    pub(crate) fn check_invariants(self, len: usize) {
        let mut taken = 0;
        for group in (0..self.groups()).map(|number| number * 16) {
            // SAFETY: the group is in the table, and `step` masks.
            unsafe {
                taken += LANES - self.empty_lanes(group).count();
                for class in 0..=CLASS_BITS {
                    let marked = self.is_marked(group, class);
                    let next = self.step(group, self.stride(class));
                    if marked {
                        assert!(
                            self.reach_from(next, class) > 0,
                            "a mark outlived its entries"
                        );
                    }
                    let mut behind = group;
                    for _ in 0..self.reach_within(group, class).min(4) {
                        behind = self.step(behind, self.stride(class).wrapping_neg());
                        assert!(
                            self.is_marked(behind, class),
                            "an entry is cut off from its home"
                        );
                    }
                }
            }
        }
        assert_eq!(taken, len, "the count of entries is wrong");
    }
}
