//! A search in two parts: a short one to inline, which settles nearly all, and the rest.
//!
//! Both take the hash bits of a word away by exclusive or. If a candidate's differ from those that
//! are sought, its number comes out above the capacity, so the caller need not read its key.
#![allow(unsafe_code)]

use super::{Found, Index};
use crate::engine::Hash;

/// What the home group tells at once.
pub(crate) enum Glance {
    Absent,
    /// The first candidate. If it is not the entry, the search must go on.
    Candidate(Found),
    /// There is none here, but the search must go on.
    Elsewhere,
}

impl Index {
    #[inline(always)]
    pub(crate) fn glance(&self, hash: Hash) -> Glance {
        // SAFETY: positions fit a word. Knowing it, the compiler works on half of the hash.
        unsafe { core::hint::assert_unchecked(self.control.position_bits() <= u32::MAX as usize) };
        let mut candidates = self.control.candidates(hash);
        match candidates.next_near() {
            Some((home, lane)) => Glance::Candidate(Found {
                // SAFETY: a candidate is an occupied lane. Its home is the rest of the hash's bits.
                entry: unsafe { self.word(home, lane) } ^ (hash.0 as u32 & !15 ^ home as u32),
                position: home + lane,
            }),
            None if candidates.overflows() => Glance::Elsewhere,
            None => Glance::Absent,
        }
    }

    /// The numbers of the candidates that a glance does not see.
    #[inline]
    pub(crate) fn past_glance(&self, hash: Hash) -> impl Iterator<Item = u32> {
        let mut candidates = self.control.candidates(hash);
        candidates.next_near();
        let hash_bits = hash.0 as u32 & !self.number_bits();
        // SAFETY: a candidate is an occupied lane.
        candidates.map(move |(group, lane)| unsafe { self.word(group, lane) } ^ hash_bits)
    }
}
