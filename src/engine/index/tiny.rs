//! The index of a map so small that a tag for each entry fits one word.

use core::num::NonZero;

use super::Found;
use crate::engine::FirstProbe;

/// The lowest bit of every byte.
const ONES: u64 = u64::MAX / 0xff;

/// Byte `n` is the tag of entry `n`, or else zero. A search compares all the bytes at once.
#[derive(Clone, Copy)]
pub(crate) struct Tiny(u64);

/// Seven bits of a hash, below a set bit that no empty byte has.
#[inline]
fn tag(hash: u32) -> u64 {
    u64::from(hash >> 24 | 0x80)
}

impl Tiny {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const CAPACITY: usize = size_of::<u64>();

    pub(crate) fn len(self) -> usize {
        (self.0 & ONES << 7).count_ones() as usize
    }

    /// The entries that have the tag of `hash`, and now and then another that is in use.
    #[inline(always)]
    pub(crate) fn candidates(self, hash: u32) -> impl Iterator<Item = u32> {
        let differences = self.0 ^ (tag(hash) * ONES);
        let mut rest = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        core::iter::from_fn(move || {
            let entry = NonZero::new(rest)?.trailing_zeros() / 8;
            rest &= rest - 1;
            Some(entry)
        })
    }

    #[inline(always)]
    pub(crate) fn glance(self, hash: u32) -> FirstProbe<Found> {
        self.candidates(hash)
            .next()
            .map_or(FirstProbe::Absent, |entry| {
                let position = entry as usize;
                FirstProbe::Candidate(Found { entry, position })
            })
    }

    /// The number is not in use.
    #[inline(always)]
    pub(crate) fn insert(&mut self, hash: u32, number: usize) {
        self.0 |= tag(hash) << (8 * number);
    }

    #[inline]
    pub(crate) fn remove(&mut self, number: usize) {
        self.0 &= !(0xff << (8 * number));
    }

    /// The entry `from` has this hash, and the number `to` is not in use.
    #[inline]
    pub(crate) fn renumber(&mut self, hash: u32, from: usize, to: usize) {
        self.0 ^= tag(hash) << (8 * from) | tag(hash) << (8 * to);
    }

    /// Turns the order of its `len` entries round. There is at least one.
    pub(crate) fn reverse(&mut self, len: usize) {
        self.0 = self.0.swap_bytes() >> (8 * (Self::CAPACITY - len));
    }
}
