//! The index of an ordered map: from a hash to the number of an entry kept elsewhere.
//!
//! It probes whole groups, and a group's twelve entry numbers share a cache line with its tags, so a
//! search costs one miss.
//!
//! A number is below the capacity, so it needs no more bits than a position has. The rest of its
//! 32-bit *word* keeps the same bits of the hash, from which `double.rs` learns where it goes next.
//! A [`Narrow`] index, for few entries, has words of one byte and groups of half a line.
#![allow(unsafe_code)]

mod block;
mod double;
mod glance;
mod renumber;
#[cfg(test)]
mod tests;
mod tiny;

pub(crate) use glance::Glance;
pub(crate) use tiny::Tiny;

use crate::engine::Hash;
use crate::engine::probe::{Candidates, Control};

const WIDE_LANES: usize = 12;
const LINE: usize = 64;

/// An index that reserves `HEADER` bytes at the start of its block, before its groups, for its owner.
///
/// It has no `Drop`: its owner frees it, with the allocator that it came from. Whatever hashes it
/// is given, it returns only entry numbers that were stored in it. Those must be below its capacity.
pub(crate) struct Index<
    const HEADER: usize = 0,
    const LANES: usize = WIDE_LANES,
    const PITCH: usize = LINE,
> {
    control: Control<LANES, PITCH>,
    len: u32,
    /// Zero just when no block is owned.
    capacity: u32,
    /// Where the groups begin in the block.
    offset: u8,
}

/// An index of up to 160 entries, in half the bytes. It cannot be doubled.
#[cfg(feature = "ffi")]
pub(crate) type Narrow<const HEADER: usize> = Index<HEADER, 15, 32>;

/// An entry number and where the index keeps it.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) entry: u32,
    pub(crate) position: usize,
}

/// The entries that may have some hash.
pub(crate) struct Search<'a, const HEADER: usize, const LANES: usize, const PITCH: usize> {
    index: &'a Index<HEADER, LANES, PITCH>,
    pub(crate) candidates: Candidates<LANES, PITCH>,
}

impl<const HEADER: usize, const LANES: usize, const PITCH: usize> Index<HEADER, LANES, PITCH> {
    const WORD_BYTES: usize = (PITCH - 16) / LANES;

    pub(crate) const EMPTY: Self = Self {
        control: Control::EMPTY,
        len: 0,
        capacity: 0,
        offset: 0,
    };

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

    pub(crate) fn clear(&mut self) {
        if self.len != 0 {
            self.len = 0;
            for group in 0..self.control.groups() {
                // SAFETY: an index with entries owns a block. Words may stay, as after a removal.
                unsafe { self.control.address(group * 16).write_bytes(0, 16) };
            }
        }
    }

    /// The bits of a word that are its entry number.
    #[inline]
    fn number_bits(&self) -> u32 {
        self.control.position_bits() as u32
    }

    #[inline]
    fn word_for(&self, hash: Hash, entry: u32) -> u32 {
        debug_assert!(entry < self.capacity);
        hash.0 as u32 & !self.number_bits() | entry
    }

    /// The address of a lane's word. It may be used only if the index owns a block.
    #[inline]
    fn word_address(&self, group: usize, lane: usize) -> *mut u8 {
        let words = self.control.address(group).wrapping_add(16);
        words.wrapping_add(lane * Self::WORD_BYTES)
    }

    /// # Safety
    ///
    /// The index owns a block, which has this lane.
    #[inline]
    unsafe fn word(&self, group: usize, lane: usize) -> u32 {
        let address = self.word_address(group, lane);
        // SAFETY: the caller's promise; words are aligned and initialised.
        unsafe {
            match Self::WORD_BYTES {
                1 => address.read().into(),
                _ => address.cast::<u32>().read(),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`word`](Self::word), and nothing else uses the index.
    #[inline]
    unsafe fn set_word(&self, group: usize, lane: usize, word: u32) {
        let address = self.word_address(group, lane);
        // SAFETY: the caller's promise.
        unsafe {
            match Self::WORD_BYTES {
                1 => address.write(word as u8),
                _ => address.cast::<u32>().write(word),
            }
        }
    }

    #[inline]
    pub(crate) fn search(&self, hash: Hash) -> Search<'_, HEADER, LANES, PITCH> {
        Search {
            index: self,
            candidates: self.control.candidates(hash),
        }
    }

    /// # Safety
    ///
    /// `position` was found for `hash`, and the index has not changed since.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) unsafe fn search_after(
        &self,
        hash: Hash,
        position: usize,
    ) -> Search<'_, HEADER, LANES, PITCH> {
        Search {
            index: self,
            // SAFETY: the caller's promise.
            candidates: unsafe { self.control.candidates_after(hash, position) },
        }
    }

    /// The first entry whose tag suits `hash` and that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(&self, hash: Hash, mut is_match: impl FnMut(u32) -> bool) -> Option<Found> {
        let search = self.search(hash);
        let is_match = |group, lane| is_match(search.read((group, lane)).entry);
        Some(search.read(search.candidates.clone().first_match(is_match)?))
    }

    /// Starts loading the group that a search for `hash` reads first.
    #[inline]
    pub(crate) fn prefetch(&self, hash: Hash) {
        self.control.prefetch(hash);
    }

    /// Adds an entry without looking for an equal one.
    ///
    /// # Safety
    ///
    /// The index is not full, and `entry` is below its capacity.
    #[inline(always)]
    pub(crate) unsafe fn insert(&mut self, hash: Hash, entry: u32) {
        debug_assert!(!self.is_full());
        self.len += 1;
        // SAFETY: an index that is not full owns a block, and has more lanes than entries.
        unsafe {
            let (group, lane) = self.control.take(hash);
            self.set_word(group, lane, self.word_for(hash, entry));
        }
    }

    /// As [`insert`](Self::insert), but returns false if the home group is full. It makes no call.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) unsafe fn insert_at_home(&mut self, hash: Hash, entry: u32) -> bool {
        let Some(vacancy) = self.control.vacancy_at_home(hash) else {
            return false;
        };
        // A copy, which the writes below cannot be taken to change.
        let local = Self { ..*self };
        self.len += 1;
        // SAFETY: the vacancy is fresh, and an index that is not full owns a block.
        unsafe {
            local.set_word(vacancy.group, vacancy.lane, local.word_for(hash, entry));
            local.control.occupy(vacancy);
        }
        true
    }

    /// Adds the entries `first..first + count`, whose hashes `hash_of` gives by their offset from
    /// `first`. It is asked twice for each, so it should only read a stored hash, and must not panic.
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
        assert!(self.has_room_for(first, count));
        /// An index of fewer groups is in the cache already.
        const CACHED_GROUPS: usize = 2048;
        // A local copy stays in registers, where writes through `self` would have to be reloaded.
        let mut local = Self { ..*self };
        let ahead = if local.control.groups() <= CACHED_GROUPS {
            count
        } else {
            AHEAD.min(count)
        };
        // SAFETY: the room was checked above.
        let mut add =
            |offset: usize, hash| unsafe { local.insert(hash, first.wrapping_add(offset as u32)) };
        for offset in 0..count - ahead {
            self.prefetch(hash_of(offset + AHEAD));
            add(offset, hash_of(offset));
        }
        for offset in count - ahead..count {
            add(offset, hash_of(offset));
        }
        self.len += count as u32;
    }

    /// # Safety
    ///
    /// `position` was found in this index, and has not been removed since.
    #[inline]
    pub(crate) unsafe fn remove(&mut self, position: usize) {
        self.len -= 1;
        // SAFETY: the caller's promise.
        unsafe { self.control.vacate(position) };
    }

    /// Panics if the control bytes contradict each other or the count.
    pub(crate) fn check_invariants(&self) {
        assert!(self.len <= self.capacity);
        self.control.check_invariants(self.len());
    }
}

impl<const HEADER: usize, const LANES: usize, const PITCH: usize> Search<'_, HEADER, LANES, PITCH> {
    /// The next entry of the current group.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) fn next_near(&mut self) -> Option<Found> {
        self.candidates
            .next_near()
            .map(|candidate| self.read(candidate))
    }

    #[inline]
    fn read(&self, (group, lane): (usize, usize)) -> Found {
        Found {
            // SAFETY: a candidate is an occupied lane of the borrowed index.
            entry: unsafe { self.index.word(group, lane) } & self.index.number_bits(),
            position: group + lane,
        }
    }
}

impl<const HEADER: usize, const LANES: usize, const PITCH: usize> Iterator
    for Search<'_, HEADER, LANES, PITCH>
{
    type Item = Found;

    #[inline]
    fn next(&mut self) -> Option<Found> {
        self.candidates.next().map(|candidate| self.read(candidate))
    }
}
