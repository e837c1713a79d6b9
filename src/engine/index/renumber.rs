//! Keeping the index true when entries change their numbers.

use super::control::split;
use super::{Found, Index};
use crate::engine::{FirstProbe, Hash};

/// A sweep over this many groups costs about as much as finding one entry by its hash.
const GROUPS_PER_SEARCH: usize = 4;

impl Index {
    /// Where `entry` is kept. If `hash` is not the one it was added with, every lane is tried, so
    /// that a hash which changes costs time and nothing else.
    #[inline]
    pub(crate) fn locate(&self, hash: Hash, entry: u32) -> Option<Found> {
        match self.first_probe(hash) {
            FirstProbe::Candidate(found) if found.entry == entry => Some(found),
            _ => self.locate_past_first_probe(hash, entry),
        }
    }

    #[cold]
    #[inline(never)]
    fn locate_past_first_probe(&self, hash: Hash, entry: u32) -> Option<Found> {
        let found = self.find(hash, |other| other == entry);
        let position = match found {
            Some(found) => found.position,
            None => self.locate_without_hash(entry)?,
        };
        Some(Found { entry, position })
    }

    #[cold]
    fn locate_without_hash(&self, entry: u32) -> Option<usize> {
        let control = self.control();
        control.positions().find(|&position| {
            let (group, lane) = split(position);
            // SAFETY: an occupied lane has a word.
            let word = unsafe { *control.word(group, lane) };
            word & control.number_bits() == entry
        })
    }

    /// Removes `entry`, whose hash is `hash`. Returns whether it was there.
    #[inline]
    pub(crate) fn remove_entry(&mut self, hash: Hash, entry: u32) -> bool {
        // SAFETY: the position was just found.
        self.locate(hash, entry)
            .map(|found| unsafe { self.remove(found.position) })
            .is_some()
    }

    /// Gives the entry `from`, whose hash is `hash`, the number `to`, which is below the capacity.
    /// Returns whether it was there.
    #[inline]
    pub(crate) fn renumber(&mut self, hash: Hash, from: u32, to: u32) -> bool {
        debug_assert!(to < self.capacity);
        let Some(found) = self.locate(hash, from) else {
            return false;
        };
        let (group, lane) = split(found.position);
        // SAFETY: the position was just found. Its word keeps its hash bits.
        unsafe { *self.control().word(group, lane) ^= from ^ to };
        true
    }

    /// Whether one pass over the index is quicker than finding `count` entries in turn.
    #[inline]
    pub(crate) fn prefers_sweep(&self, count: usize) -> bool {
        count > self.control().groups() / GROUPS_PER_SEARCH
    }

    /// Gives the `count` entries from `first` on the numbers from `to` on, in one pass.
    pub(crate) fn shift_numbers(&mut self, first: u32, count: u32, to: u32) {
        let (bits, step) = (self.control().number_bits(), to.wrapping_sub(first));
        self.sweep_words(|word| {
            let moves = (word & bits).wrapping_sub(first) < count;
            word.wrapping_add(if moves { step } else { 0 })
        });
    }

    /// Replaces every entry number in one pass, which compiles to vector code if `new_number` has
    /// no branch. It also sees the stale numbers of empty lanes, and must accept any value.
    #[inline]
    pub(crate) fn sweep(&mut self, new_number: impl Fn(u32) -> u32) {
        let bits = self.control().number_bits();
        self.sweep_words(|word| word & !bits | new_number(word & bits) & bits);
    }

    #[inline]
    fn sweep_words(&mut self, new_word: impl Fn(u32) -> u32) {
        if self.len == 0 {
            return;
        }
        let control = self.control();
        for group in 0..control.groups() {
            // SAFETY: an index with entries owns a block, and it is borrowed whole.
            let line = unsafe { &mut *control.line(group * 16) };
            line.words = line.words.map(&new_word);
        }
    }
}
