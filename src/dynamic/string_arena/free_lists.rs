//! The free places of a string arena, in segregated lists that are threaded through the places.

use core::ptr::null_mut;

/// A place is a whole number of these, so that a free one can hold a link.
pub(super) const UNIT: usize = 8;
/// The largest place that is ever asked for.
pub(in crate::dynamic) const LARGEST: usize = 128;
const SIZES: usize = LARGEST / UNIT;

/// The start of a free place. Only one that is larger than [`LARGEST`] has room for sure for `size`.
#[repr(C)]
struct Free {
    next: *mut Free,
    size: usize,
}

/// Every `unsafe` method needs the places on the lists to be alive, and used by nothing else.
pub(super) struct FreeLists {
    /// A list for each size up to [`LARGEST`].
    by_size: [*mut Free; SIZES],
    /// The places that merging has made larger than that.
    long: *mut Free,
    /// The bytes freed since the last merge, which pay for the next.
    pub(super) freed_since_merge: usize,
}

impl FreeLists {
    pub(super) const EMPTY: Self = Self {
        by_size: [null_mut(); SIZES],
        long: null_mut(),
        freed_since_merge: 0,
    };

    #[inline(always)]
    fn list(&mut self, size: usize) -> &mut *mut Free {
        debug_assert!((UNIT..=LARGEST).contains(&size) && size.is_multiple_of(UNIT));
        &mut self.by_size[(size / UNIT - 1) % SIZES]
    }

    #[inline(always)]
    pub(super) fn has(&mut self, size: usize) -> bool {
        !self.list(size).is_null()
    }

    /// Takes a place of just this size, if there is one.
    #[inline(always)]
    pub(super) unsafe fn pop(&mut self, size: usize) -> Option<*mut u8> {
        // SAFETY: the list's places are alive.
        unsafe { pop(self.list(size)) }.map(|place| place.cast())
    }

    /// Adds an unused place, whose address and size are multiples of [`UNIT`] and not zero.
    #[inline(always)]
    pub(super) unsafe fn push(&mut self, place: *mut u8, size: usize) {
        let place = place.cast::<Free>();
        // SAFETY: any place has room for a link, and a long one for its size too.
        unsafe {
            let list = if size <= LARGEST {
                self.list(size)
            } else {
                (*place).size = size;
                &mut self.long
            };
            (*place).next = core::mem::replace(list, place);
        }
    }

    /// Takes a long place, or else the smallest that has `least` bytes. Returns it with its size.
    pub(super) unsafe fn pop_at_least(&mut self, least: usize) -> Option<(*mut u8, usize)> {
        // SAFETY: the lists' places are alive, and a long one holds its size.
        unsafe {
            if let Some(place) = pop(&mut self.long) {
                return Some((place.cast(), (*place).size));
            }
            let mut sizes = (least..=LARGEST).step_by(UNIT);
            sizes.find_map(|size| Some((self.pop(size)?, size)))
        }
    }

    /// Joins the places that touch, by visiting all in the order of their addresses. No long place
    /// is left from the last time.
    pub(super) unsafe fn merge_neighbours(&mut self) {
        debug_assert!(self.long.is_null());
        // SAFETY: the lists' places are alive. A place is written only once it has left its old list.
        // Places of two chunks never touch, because a chunk begins with a header.
        unsafe {
            let mut lists = core::mem::replace(self, Self::EMPTY)
                .by_size
                .map(|list| sorted(list));
            let mut lowest = || {
                let pending = (1..).zip(&mut lists).filter(|(_, list)| !list.is_null());
                let (units, list) = pending.min_by_key(|(_, list)| **list)?;
                Some((pop(list)?.cast::<u8>(), units * UNIT))
            };
            let Some((mut start, mut joined)) = lowest() else {
                return;
            };
            while let Some((place, size)) = lowest() {
                if place != start.add(joined) {
                    self.push(start, joined);
                    (start, joined) = (place, 0);
                }
                joined += size;
            }
            self.push(start, joined);
        }
    }
}

#[inline(always)]
unsafe fn pop(list: &mut *mut Free) -> Option<*mut Free> {
    // SAFETY: a place on a list is alive and begins with its link.
    (!list.is_null()).then(|| core::mem::replace(list, unsafe { (**list).next }))
}

/// A merge sort by address, which needs no memory but the links.
unsafe fn sorted(mut list: *mut Free) -> *mut Free {
    // SAFETY: a place on a list is alive and begins with its link.
    unsafe {
        if list.is_null() || (*list).next.is_null() {
            return list;
        }
        let mut halves = [null_mut(); 2];
        while let Some(place) = pop(&mut list) {
            (*place).next = halves[0];
            halves = [halves[1], place];
        }
        let [mut lower, mut higher] = halves.map(|half| sorted(half));
        let mut end = &raw mut list;
        while !lower.is_null() && !higher.is_null() {
            if higher < lower {
                core::mem::swap(&mut lower, &mut higher);
            }
            *end = lower;
            end = &raw mut (*lower).next;
            lower = *end;
        }
        *end = higher;
        list
    }
}
