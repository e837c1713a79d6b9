//! Probing whose home is a whole group, as the ordered index does it.
//!
//! A group is sixteen bytes: up to fifteen tags, and last a byte of [overflow marks](super::overflow).
//!
//! A *position* is `16 × group number + lane`. A group is named by the position of its first lane.
#![allow(unsafe_code)]

use core::ptr::NonNull;

use super::overflow::{self, OverflowBits};
use super::tag::{self, Hash, Progress};
use crate::engine::group::{Group, GroupBytes, Lanes, Needle};
use crate::hint::{prefetch, rare};

const LANE_BITS: usize = 15;
const OVERFLOW_LANE: usize = 15;

/// The control bytes of a table: groups of `LANES` tags that lie `PITCH` bytes apart.
///
/// It is a view. Its owner keeps the memory alive and lets no write overlap another use. Every
/// position is masked or made by `self`, so reading is safe.
#[derive(Clone, Copy)]
pub(crate) struct Control<const LANES: usize, const PITCH: usize> {
    base: NonNull<u8>,
    /// The position of the last group, which has every bit that a group's position may have.
    mask: usize,
}

/// An empty lane of a home group, and what to write in order to take it.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    pub(crate) group: usize,
    pub(crate) lane: usize,
    pub(in crate::engine) tag: u8,
}

/// The positions whose tag suits a hash, nearest first.
#[derive(Clone)]
pub(crate) struct Candidates<const LANES: usize, const PITCH: usize> {
    control: Control<LANES, PITCH>,
    home: usize,
    group: usize,
    progress: Progress,
    lanes: Lanes,
}

impl<const LANES: usize, const PITCH: usize> Control<LANES, PITCH> {
    /// One empty group that is never written.
    pub(crate) const EMPTY: Self = Self {
        base: NonNull::new(core::ptr::from_ref(&GroupBytes([0; 16])).cast_mut().cast()).unwrap(),
        mask: 0,
    };

    /// # Safety
    ///
    /// `groups` is a power of two. `base` is aligned to 16 and holds that many groups, which are
    /// all written before any other use.
    #[inline]
    pub(crate) const unsafe fn new(base: NonNull<u8>, groups: usize) -> Self {
        Self {
            base,
            mask: (groups - 1) * 16,
        }
    }

    #[inline]
    pub(crate) fn base(self) -> NonNull<u8> {
        self.base
    }

    #[inline]
    pub(crate) fn groups(self) -> usize {
        self.mask / 16 + 1
    }

    /// Every bit that a position may have. A hash's lower bits pick its home.
    #[inline]
    pub(crate) fn position_bits(self) -> usize {
        self.mask | LANE_BITS
    }

    #[inline]
    pub(in crate::engine) fn home(self, hash: Hash) -> usize {
        // Positions fit 32 bits, and saying so spares the work on the hash's high half.
        hash.0 as u32 as usize & self.mask
    }

    /// The first byte of a group. The address may be used only if the group is in the table.
    #[inline]
    pub(crate) fn address(self, group: usize) -> *mut u8 {
        debug_assert!(group & LANE_BITS == 0 && group <= self.mask);
        self.base.as_ptr().wrapping_add(group * (PITCH / 16))
    }

    #[inline]
    pub(in crate::engine) fn byte(self, position: usize) -> *mut u8 {
        debug_assert!(position <= self.position_bits());
        self.address(position & !LANE_BITS)
            .wrapping_add(position & LANE_BITS)
    }

    #[inline]
    pub(in crate::engine) fn overflow_bits(self, group: usize) -> *mut u8 {
        self.address(group).wrapping_add(OVERFLOW_LANE)
    }

    /// # Safety
    ///
    /// The group is in the table.
    #[inline]
    pub(in crate::engine) unsafe fn load(self, group: usize) -> Group {
        // SAFETY: the caller's promise; groups are aligned and initialised.
        Group::load(unsafe { &*self.address(group).cast() })
    }

    /// # Safety
    ///
    /// The group is in the table.
    #[inline]
    unsafe fn matching(self, group: usize, tag: Needle) -> Lanes {
        // SAFETY: the caller's promise.
        unsafe { self.load(group) }.equal(tag).below(LANES)
    }

    /// # Safety
    ///
    /// The group is in the table.
    #[inline]
    pub(in crate::engine) unsafe fn empty_lanes(self, group: usize) -> Lanes {
        // SAFETY: the caller's promise.
        unsafe { self.matching(group, Needle::new(tag::EMPTY)) }
    }

    /// One bit for each lane whose entry is of `class` and not at home.
    ///
    /// # Safety
    ///
    /// The group is in the table.
    #[inline]
    pub(in crate::engine) unsafe fn displaced(self, group: usize, class: u8) -> u32 {
        // SAFETY: the caller's promise.
        let (tags, empty) = unsafe { (self.load(group), self.empty_lanes(group)) };
        let suspects = tags
            .masked(Needle::new(tag::HOME_BITS | tag::CLASS_BITS))
            .equal(Needle::new(class));
        suspects.below(LANES).bits() & !empty.bits()
    }

    #[inline]
    pub(in crate::engine) fn stride(self, class: u8) -> usize {
        overflow::stride(self.groups(), class)
    }

    /// The group `stride` positions on. A negated stride steps back.
    #[inline]
    pub(in crate::engine) fn step(self, group: usize, stride: usize) -> usize {
        group.wrapping_add(stride) & self.mask
    }

    #[inline]
    pub(crate) fn prefetch(self, hash: Hash) {
        prefetch(self.address(self.home(hash)));
    }

    /// Every occupied position, without regard for speed.
    pub(crate) fn positions(self) -> impl Iterator<Item = usize> {
        (0..self.groups() * 16).filter(move |&position| {
            // SAFETY: the range is that of the table's positions.
            position % 16 < LANES && unsafe { *self.byte(position) } != tag::EMPTY
        })
    }

    #[inline]
    pub(crate) fn candidates(self, hash: Hash) -> Candidates<LANES, PITCH> {
        let group = self.home(hash);
        // SAFETY: `home` masks.
        let lanes = unsafe { self.matching(group, hash.progress().tag()) };
        Candidates {
            control: self,
            home: group,
            group,
            progress: hash.progress(),
            lanes,
        }
    }

    /// Takes up a search after a candidate, for callers that cannot keep a [`Candidates`].
    ///
    /// # Safety
    ///
    /// `position` is a candidate for `hash`, and the table has not changed since it was found.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) unsafe fn candidates_after(
        self,
        hash: Hash,
        position: usize,
    ) -> Candidates<LANES, PITCH> {
        let group = position & !LANE_BITS;
        // SAFETY: a candidate is in the table.
        let (tag, lanes) = unsafe {
            let tag = *self.byte(position);
            (
                tag,
                self.matching(group, Needle::new(tag))
                    .from(position - group + 1),
            )
        };
        Candidates {
            control: self,
            home: self.home(hash),
            group,
            progress: hash.progress().further(tag::distance(tag)),
            lanes,
        }
    }

    #[inline(always)]
    pub(crate) fn vacancy_at_home(self, hash: Hash) -> Option<Vacancy> {
        let group = self.home(hash);
        // SAFETY: `home` masks.
        let lane = unsafe { self.empty_lanes(group) }.lowest()?;
        Some(Vacancy {
            group,
            lane,
            tag: hash.progress().tag().byte(),
        })
    }
}

impl<const LANES: usize, const PITCH: usize> Candidates<LANES, PITCH> {
    /// Whether the search goes on past the current group.
    #[inline]
    pub(crate) fn overflows(&self) -> bool {
        // SAFETY: `group` is always in the table.
        unsafe {
            self.control
                .has_overflowed(self.group, self.progress.class())
        }
    }

    /// The next candidate of the current group, as that group and a lane.
    #[inline]
    pub(crate) fn next_near(&mut self) -> Option<(usize, usize)> {
        Some((self.group, self.lanes.next()?))
    }

    /// Moves to the next group, if the search goes on. No group is read twice.
    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        if !self.overflows() {
            return None;
        }
        rare();
        let next = self
            .control
            .step(self.group, self.control.stride(self.progress.class()));
        if next == self.home {
            return None;
        }
        (self.group, self.progress) = (next, self.progress.further(1));
        // SAFETY: `step` masks.
        self.lanes = unsafe { self.control.matching(next, self.progress.tag_away()) };
        Some(())
    }

    /// The first candidate that `is_match` accepts, as a group and a lane.
    #[inline(always)]
    pub(crate) fn first_match(
        mut self,
        mut is_match: impl FnMut(usize, usize) -> bool,
    ) -> Option<(usize, usize)> {
        loop {
            while let Some(lane) = self.lanes.lowest() {
                if is_match(self.group, lane) {
                    return Some((self.group, lane));
                }
                rare();
                self.lanes.next();
            }
            self.advance()?;
        }
    }
}

impl<const LANES: usize, const PITCH: usize> Iterator for Candidates<LANES, PITCH> {
    /// A group and a lane, kept apart because a slot's address is cheaper to find that way.
    type Item = (usize, usize);

    #[inline]
    fn next(&mut self) -> Option<(usize, usize)> {
        loop {
            if let Some(candidate) = self.next_near() {
                return Some(candidate);
            }
            self.advance()?;
        }
    }
}
