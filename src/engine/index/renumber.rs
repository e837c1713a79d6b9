//! Keeping the index true when entries change their numbers.
#![allow(unsafe_code)]

use super::Index;
use crate::engine::Hash;

/// A sweep over this many groups costs about as much as finding one entry by its hash.
const GROUPS_PER_SEARCH: usize = 4;

impl<const HEADER: usize, const LANES: usize, const PITCH: usize> Index<HEADER, LANES, PITCH> {
    /// Where `entry` is kept. If `hash` is not the one it was added with, every lane is tried, so
    /// that a hash which changes costs time and nothing else.
    #[inline]
    fn locate(&self, hash: Hash, entry: u32) -> Option<usize> {
        match self.find(hash, |other| other == entry) {
            Some(found) => Some(found.position),
            None => self.locate_without_hash(entry),
        }
    }

    #[cold]
    fn locate_without_hash(&self, entry: u32) -> Option<usize> {
        // SAFETY: an occupied lane has an entry number.
        self.control
            .positions()
            .find(|position| unsafe { self.word(position & !15, position & 15) } & self.number_bits() == entry)
    }

    /// Every entry number, without regard for speed.
    #[cfg(feature = "ffi")]
    pub(crate) fn entries(&self) -> impl Iterator<Item = u32> {
        // SAFETY: an occupied lane has an entry number.
        let word = |position: usize| unsafe { self.word(position & !15, position & 15) };
        self.control
            .positions()
            .map(move |position| word(position) & self.number_bits())
    }

    /// Removes `entry`, whose hash is `hash`. Returns whether it was there.
    #[inline]
    pub(crate) fn remove_entry(&mut self, hash: Hash, entry: u32) -> bool {
        // SAFETY: the position was just found.
        self.locate(hash, entry)
            .map(|position| unsafe { self.remove(position) })
            .is_some()
    }

    /// Gives the entry `from`, whose hash is `hash`, the number `to`, which is below the capacity.
    /// Returns whether it was there.
    #[inline]
    pub(crate) fn renumber(&mut self, hash: Hash, from: u32, to: u32) -> bool {
        debug_assert!(to < self.capacity);
        // SAFETY: the position was just found. Its word keeps its hash bits.
        self.locate(hash, from)
            .map(|position| unsafe {
                let (group, lane) = (position & !15, position & 15);
                self.set_word(group, lane, self.word(group, lane) ^ from ^ to)
            })
            .is_some()
    }

    /// Whether [`close_gap`](Self::close_gap) is quicker than renumbering `count` entries in turn.
    #[inline]
    pub(crate) fn prefers_sweep(&self, count: usize) -> bool {
        count > self.control.groups() / GROUPS_PER_SEARCH
    }

    /// Lowers by one every entry number above `removed`.
    pub(crate) fn close_gap(&mut self, removed: u32) {
        let bits = self.number_bits();
        self.sweep_words(|word| word - u32::from(word & bits > removed));
    }

    /// Replaces every entry number in one pass, which compiles to vector code if `new_number` has
    /// no branch. It also sees the stale numbers of empty lanes, and must accept any value.
    #[inline]
    pub(crate) fn sweep(&mut self, new_number: impl Fn(u32) -> u32) {
        let bits = self.number_bits();
        self.sweep_words(|word| word & !bits | new_number(word & bits) & bits);
    }

    #[inline]
    fn sweep_words(&mut self, new_word: impl Fn(u32) -> u32) {
        if self.len == 0 {
            return;
        }
        let local = Self { ..*self };
        for group in (0..local.control.groups()).map(|number| number * 16) {
            // SAFETY: an index with entries owns a block, and it is borrowed whole.
            unsafe {
                let words: [u32; LANES] =
                    core::array::from_fn(|lane| new_word(local.word(group, lane)));
                for (lane, word) in words.into_iter().enumerate() {
                    local.set_word(group, lane, word);
                }
            }
        }
    }
}
