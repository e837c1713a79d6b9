//! Overflow bits, as in F14 and Boost, and how they are cleared again without counters.
//!
//! An entry that finds no room at home goes from group to group by the stride of its *class*, a few
//! bits of its hash, and sets that class's *overflow bit* in each group that it leaves. A search ends
//! at the first group without that bit, so removal needs no tombstone.
//!
//! A bit is set only while an entry further on needs it. Tags hold classes and distances, so that can
//! be worked out from the control bytes alone. An entry whose tag says only *far* is taken to need the
//! whole unbroken run of bits behind it.
#![allow(unsafe_code)]

/// The distance of a far entry, for all that its tag tells.
pub(in crate::engine) const FAR: usize = usize::MAX;

/// The step of a class among a power of two of groups, in lanes. It is an odd number of groups, so
/// a probe reaches them all, and a large share of the table, so a crowded stretch is left at once.
/// That keeps it cheap to fill one table in the order of another.
#[inline]
pub(in crate::engine) fn stride(groups: usize, class: u8) -> usize {
    let share = u32::from(class + 1).wrapping_mul(0x9e37_79b9);
    ((groups as u64).wrapping_mul(u64::from(share)) >> 32 | 1) as usize * 16
}

/// Groups with overflow bits. A group is named by sixteen times its number.
///
/// Every `unsafe` method needs a group of the table, and one that writes needs a writable table.
pub(in crate::engine) trait OverflowBits: Copy {
    const CLASSES: u8;
    /// The least distance that a tag tells only as far.
    const LEAST_FAR: usize;

    fn group_count(self) -> usize;

    /// The steps of a class go through every group before they come back to the first.
    fn next(self, group: usize, class: u8) -> usize;

    fn previous(self, group: usize, class: u8) -> usize;

    unsafe fn has_overflowed(self, group: usize, class: u8) -> bool;

    unsafe fn set_overflow_bit(self, group: usize, class: u8, is_set: bool);

    /// The greatest distance of an entry of `class` in `group`.
    unsafe fn reach_within(self, group: usize, class: u8) -> usize;

    /// Sets the class's bit in the `count` groups before this one.
    #[cold]
    #[inline(never)]
    unsafe fn record_overflow(self, mut group: usize, class: u8, count: usize) {
        for _ in 0..count {
            group = self.previous(group, class);
            // SAFETY: the group before one of the table is in it too, and the table is writable.
            unsafe { self.set_overflow_bit(group, class, true) };
        }
    }

    /// Clears the bits that only an entry just removed from `group` needed. Returns how far back
    /// it looked, so that recording that many undoes it.
    #[cold]
    #[inline(never)]
    unsafe fn retract_overflow(self, mut group: usize, class: u8, distance: usize) -> usize {
        let limit = distance.min(self.group_count());
        let mut passed = 0;
        // SAFETY: every step from a group of the table stays in it, and the table is writable.
        unsafe {
            let mut needed = self.reach_from(group, class);
            while needed < limit - passed {
                group = self.previous(group, class);
                if !self.has_overflowed(group, class) {
                    break;
                }
                self.set_overflow_bit(group, class, needed != 0);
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
        for ahead in 0..self.group_count() {
            // SAFETY: every step from a group of the table stays in it.
            let (within, has_overflowed) = unsafe {
                (
                    self.reach_within(group, class),
                    self.has_overflowed(group, class),
                )
            };
            if within == FAR {
                return FAR;
            }
            reach = reach.max(within.saturating_sub(ahead));
            if !has_overflowed {
                break;
            }
            group = self.next(group, class);
        }
        reach
    }

    /// Panics unless the bits are just those that entries need.
    #[inline]
    fn check_overflow_bits(self) {
        for group in (0..self.group_count()).map(|number| number * 16) {
            for class in 0..Self::CLASSES {
                // SAFETY: the group is in the table.
                unsafe {
                    assert!(
                        !self.has_overflowed(group, class)
                            || self.reach_from(self.next(group, class), class) > 0,
                        "an overflow bit outlived its entries"
                    );
                    let mut behind = group;
                    for _ in 0..self.reach_within(group, class).min(Self::LEAST_FAR) {
                        behind = self.previous(behind, class);
                        assert!(
                            self.has_overflowed(behind, class),
                            "an entry is cut off from its home"
                        );
                    }
                }
            }
        }
    }
}
