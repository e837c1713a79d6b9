//! The search of a flat table: one window, and seldom anything more.
#![allow(unsafe_code)]

use core::ptr::NonNull;

use super::tags::{Tags, WIDTH, class_of, displaced_tag, group_of};
use crate::engine::Hash;
use crate::engine::group::{Lanes, Needle};
use crate::engine::probe::OverflowBits;
use crate::hint::prefetch;

/// The slots whose tag suits a hash: those of the window, and then the displaced.
#[derive(Clone)]
pub(crate) struct Candidates {
    tags: Tags,
    hash: Hash,
    /// The candidates still to come in the window.
    lanes: Lanes,
    last_displaced: Option<usize>,
}

impl Candidates {
    /// A search that finds nothing.
    pub(crate) const NONE: Self = Self {
        tags: Tags::EMPTY,
        hash: Hash(0),
        lanes: Lanes::NONE,
        last_displaced: None,
    };

    #[inline(always)]
    pub(super) fn new(tags: Tags, hash: Hash) -> Self {
        Self {
            tags,
            hash,
            // SAFETY: `home` masks.
            lanes: unsafe { tags.matching(tags.home(hash), hash.home_tag()) },
            last_displaced: None,
        }
    }

    /// Takes up a search after a candidate, for callers that cannot keep one.
    ///
    /// # Safety
    ///
    /// `slot` is a candidate for `hash`, and the table has not changed since it was found.
    #[inline]
    pub(super) unsafe fn after(tags: Tags, hash: Hash, slot: usize) -> Self {
        let mut search = Self::new(tags, hash);
        // SAFETY: a candidate is in the table.
        if crate::engine::probe::tag::is_at_home(unsafe { *tags.address(slot) }) {
            search.lanes = search.lanes.from(slot - tags.home(hash));
            search.lanes.next();
        } else {
            (search.lanes, search.last_displaced) = (Lanes::NONE, Some(slot));
        }
        search
    }

    /// Whether the window has a candidate left.
    #[inline(always)]
    pub(crate) fn has_near(&self) -> bool {
        !self.lanes.is_empty()
    }

    /// The next candidate of the window. It makes no call.
    #[inline(always)]
    pub(crate) fn next_near(&mut self) -> Option<usize> {
        Some(self.tags.home(self.hash) + self.lanes.next()?)
    }

    /// Whether the search goes on past the window.
    #[inline(always)]
    pub(crate) fn overflows(&self) -> bool {
        let Self { tags, hash, .. } = *self;
        // SAFETY: `home` masks.
        unsafe { tags.has_overflowed(tags.home(hash), class_of(hash)) }
    }

    /// The first candidate that `is_match` accepts, as its number and its address among `slots` of
    /// `size` bytes.
    #[inline(always)]
    pub(super) fn first_match(
        self,
        slots: *mut u8,
        size: usize,
        mut is_match: impl FnMut(usize, *mut u8) -> bool,
    ) -> Option<(usize, *mut u8)> {
        let Self { tags, hash, .. } = self;
        if let Some(lane) = self.lanes.lowest() {
            // The processor runs this on its guess of the branch, before the tags arrive.
            let home = tags.home(hash);
            // SAFETY: a candidate's slot lies in a block, and its home no later.
            let (home_slot, address) = unsafe {
                let home_slot = NonNull::new_unchecked(slots).add(home * size);
                (home_slot.as_ptr(), home_slot.add(lane * size).as_ptr())
            };
            prefetch(home_slot);
            if is_match(home + lane, address) {
                return Some((home + lane, address));
            }
        } else if !self.overflows() {
            return None;
        }
        let (slot, address) = later_match(tags, hash, slots, size, is_match);
        (!address.is_null()).then_some((slot, address))
    }
}

#[inline(always)]
fn offset(first: *mut u8, count: usize, size: usize) -> *mut u8 {
    first.wrapping_add(count.wrapping_mul(size))
}

/// All of [`Candidates::first_match`] after the window's first candidate, with a null address if there
/// is no match. Nothing has to outlive the call, so a search saves no register and is small enough
/// to be inlined.
#[cold]
#[inline(never)]
fn later_match(
    tags: Tags,
    hash: Hash,
    slots: *mut u8,
    size: usize,
    mut is_match: impl FnMut(usize, *mut u8) -> bool,
) -> (usize, *mut u8) {
    let mut last = None;
    // SAFETY: `last` is only ever a candidate, and the table is borrowed.
    while let Some(slot) = unsafe { later_candidate(tags, hash, last) } {
        if is_match(slot, offset(slots, slot, size)) {
            return (slot, offset(slots, slot, size));
        }
        last = Some(slot);
    }
    (0, core::ptr::null_mut())
}

/// The candidate after `last`, or with none after the window's first. It is compiled once, for all
/// types of entry.
///
/// # Safety
///
/// As for [`Candidates::after`], if there is a `last`.
#[inline(never)]
unsafe fn later_candidate(tags: Tags, hash: Hash, last: Option<usize>) -> Option<usize> {
    if let Some(slot) = last {
        // SAFETY: the slot is still a candidate.
        return unsafe { Candidates::after(tags, hash, slot) }.next();
    }
    let mut search = Candidates::new(tags, hash);
    search.next_near();
    match search.next_near() {
        None if search.overflows() => displaced_from_home(tags, hash),
        second => second,
    }
}

impl Iterator for Candidates {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if let Some(slot) = self.next_near() {
            return Some(slot);
        }
        // SAFETY: `last_displaced` is a candidate.
        let slot = unsafe {
            match self.last_displaced {
                Some(slot) => next_displaced(self.tags, self.hash, slot)?,
                None if self.overflows() => first_displaced(self.tags, self.hash)?,
                None => return None,
            }
        };
        self.last_displaced = Some(slot);
        Some(slot)
    }
}

// These are never inlined, so that their arithmetic cannot be hoisted onto the path of the many
// searches that end in the window.

/// The first displaced candidate.
#[cold]
#[inline(never)]
fn first_displaced(tags: Tags, hash: Hash) -> Option<usize> {
    displaced_from_home(tags, hash)
}

#[inline(always)]
fn displaced_from_home(tags: Tags, hash: Hash) -> Option<usize> {
    let group = tags.next(group_of(tags.home(hash)), class_of(hash));
    // SAFETY: the next group is in the table.
    unsafe {
        let lanes = tags.matching(group, Needle::new(displaced_tag(hash, 1)));
        displaced_from(tags, hash, group, lanes)
    }
}

/// The candidate after a displaced one.
///
/// # Safety
///
/// The slot is in the table.
#[cold]
#[inline(never)]
unsafe fn next_displaced(tags: Tags, hash: Hash, slot: usize) -> Option<usize> {
    // SAFETY: the slot is in the table, and so is its group.
    unsafe {
        let tag = Needle::new(*tags.address(slot));
        let mut lanes = tags.matching(group_of(slot), tag).from(slot % WIDTH);
        lanes.next();
        displaced_from(tags, hash, group_of(slot), lanes)
    }
}

/// The first of a group's `lanes`, or else the first far candidate after that group. The home's own
/// group comes last, because the window left out its first slots.
///
/// # Safety
///
/// The group is in the table.
#[inline(always)]
unsafe fn displaced_from(
    tags: Tags,
    hash: Hash,
    mut group: usize,
    mut lanes: Lanes,
) -> Option<usize> {
    // SAFETY: this group is in the table, and so is each next one.
    unsafe {
        loop {
            if let Some(lane) = lanes.lowest() {
                return Some(group + lane);
            }
            if !tags.has_overflowed(group, class_of(hash)) || group == group_of(tags.home(hash)) {
                return None;
            }
            group = tags.next(group, class_of(hash));
            lanes = tags.matching(group, Needle::new(displaced_tag(hash, 2)));
        }
    }
}
