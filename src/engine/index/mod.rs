//! The index of an ordered map: from a hash to the number of an entry kept elsewhere.
//!
//! It is a bucketed table in the manner of F14. A hash picks a whole group, whose twelve entry numbers
//! share a cache line with their tags and overflow bits, so a search costs one miss.
//!
//! A number is below the capacity, so it needs no more bits than a position has. The rest of its
//! 32-bit *word* keeps the same bits of the hash, from which `double.rs` learns where it goes next.
#![allow(unsafe_code)]

mod block;
mod control;
mod double;
mod renumber;
mod search;
mod tag;
#[cfg(test)]
mod tests;

use core::ptr::NonNull;

use self::control::{Control, LANES, Line};
use crate::engine::Hash;
use crate::engine::group::GroupBytes;
use crate::engine::probe::OverflowBits;

/// It has no `Drop`: its owner frees it, with the allocator that it came from. Whatever hashes it
/// is given, it returns only entry numbers that were stored in it. Those must be below its capacity.
///
/// `zig/ordered/first_probe.zig` reads the first two fields.
#[repr(C)]
pub(crate) struct Index {
    /// Without a block, one empty group that is never written.
    lines: NonNull<Line>,
    /// Sixteen times the number of the last group.
    mask: u32,
    len: u32,
    /// Zero just when no block is owned.
    capacity: u32,
    /// How many bytes at the start of the block are its owner's.
    header: u8,
    /// Where the groups begin in the block.
    offset: u8,
}

/// An entry number and where the index keeps it.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) entry: u32,
    pub(crate) position: usize,
}

impl Found {
    /// An entry of a map whose index has no block.
    #[inline]
    pub(crate) fn scanned(entry: usize) -> Self {
        Self {
            entry: entry as u32,
            position: 0,
        }
    }
}

impl Index {
    pub(crate) const EMPTY: Self = Self::with_header(0);

    /// An empty index whose blocks will begin with `header` bytes for its owner, at most 64.
    pub(crate) const fn with_header(header: u8) -> Self {
        const NO_ENTRIES: &Line = &Line {
            control: GroupBytes([0; 16]),
            words: [0; LANES],
        };
        assert!(header as usize <= size_of::<Line>());
        Self {
            lines: NonNull::new(core::ptr::from_ref(NO_ENTRIES).cast_mut()).unwrap(),
            mask: 0,
            len: 0,
            capacity: 0,
            header,
            offset: 0,
        }
    }

    #[inline]
    fn control(&self) -> Control {
        // SAFETY: `mask` always counts the groups at `lines`.
        unsafe { Control::new(self.lines, self.mask) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    /// How many entries fit. Removals and inserts in any mix never lower it.
    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.capacity as usize
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len == self.capacity
    }

    /// Whether one more entry fits, with this number.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) fn accepts(&self, entry: u32) -> bool {
        !self.is_full() && entry < self.capacity
    }

    /// Whether `count` more entries fit, with the numbers from `first` on.
    #[inline]
    pub(crate) fn has_room_for(&self, first: u32, count: usize) -> bool {
        let fits_from = |start: usize| {
            start
                .checked_add(count)
                .is_some_and(|end| end <= self.capacity())
        };
        fits_from(self.len()) && fits_from(first as usize)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len != 0 {
            self.len = 0;
            let control = self.control();
            for group in 0..control.groups() {
                // SAFETY: an index with entries owns a block. Words may stay, as after a removal.
                unsafe { (*control.line(group * 16)).control = GroupBytes([0; 16]) };
            }
        }
    }

    /// Adds an entry without looking for an equal one.
    ///
    /// # Safety
    ///
    /// The index is not full, and `entry` is below its capacity.
    #[inline(always)]
    pub(crate) unsafe fn insert(&mut self, hash: Hash, entry: u32) {
        debug_assert!(!self.is_full() && entry < self.capacity);
        self.len += 1;
        // SAFETY: an index that is not full owns a block, and has more lanes than entries.
        unsafe { self.control().occupy(hash, entry) };
    }

    /// As [`insert`](Self::insert), but returns false if the home group is full. It makes no call.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) unsafe fn insert_at_home(&mut self, hash: Hash, entry: u32) -> bool {
        debug_assert!(!self.is_full() && entry < self.capacity);
        // SAFETY: an index that is not full owns a block.
        let is_added = unsafe { self.control().occupy_at_home(hash, entry) };
        self.len += u32::from(is_added);
        is_added
    }

    /// Adds the entries `first..first + count`. `hash_of` is asked once for each, by its offset from
    /// `first`, and must not panic.
    ///
    /// # Panics
    ///
    /// If they do not fit.
    #[inline]
    pub(crate) fn extend(
        &mut self,
        first: u32,
        count: usize,
        mut hash_of: impl FnMut(usize) -> Hash,
    ) {
        /// How many groups are on their way from memory at once.
        const AHEAD: usize = 16;
        /// An index of fewer groups is in the cache already.
        const CACHED_GROUPS: usize = 2048;
        assert!(self.has_room_for(first, count));
        let control = self.control();
        // SAFETY: there is room for them all, so a block is owned and a lane is empty.
        let add = |nth: usize, hash| unsafe { control.occupy(hash, first + nth as u32) };
        if control.groups() <= CACHED_GROUPS || count < AHEAD {
            (0..count).for_each(|nth| add(nth, hash_of(nth)));
        } else {
            let mut waiting = [Hash(0); AHEAD];
            for nth in 0..count + AHEAD {
                let hash = &mut waiting[nth % AHEAD];
                if nth >= AHEAD {
                    add(nth - AHEAD, *hash);
                }
                if nth < count {
                    *hash = hash_of(nth);
                    crate::hint::prefetch(control.tag(control.home(*hash), 0));
                }
            }
        }
        self.len += count as u32;
    }

    /// # Safety
    ///
    /// `position` was found in this index, and has not been removed since.
    #[inline]
    pub(crate) unsafe fn remove(&mut self, position: usize) {
        self.len -= 1;
        // SAFETY: a found position is occupied, so the index owns a block.
        unsafe { self.control().vacate(position) };
    }

    /// Panics unless the count is right and the overflow bits are just those that entries need.
    pub(crate) fn check_invariants(&self) {
        assert!(self.len <= self.capacity);
        self.control().check_overflow_bits();
        let occupied = self.control().positions().count();
        assert_eq!(occupied, self.len(), "the count of entries is wrong");
    }
}
