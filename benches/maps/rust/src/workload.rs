//! Keys, and the answers that a sound map gives for them.

use bumpalo::Bump;
use fastrand::Rng;

use crate::Key;

/// Small maps are timed several at once, so that a reading of the clock covers this many keys.
const KEYS_PER_BATCH: usize = 1024;
/// The most keys of one map that are missed or removed. Twice as many are hit.
const MOST_SAMPLES: usize = 250_000;
/// How many times long churn replaces every key.
const TURNOVERS: usize = 10;

/// Folds an answer into a checksum that depends on the order of the answers.
#[inline]
pub fn fold(checksum: u64, answer: u64) -> u64 {
    checksum.wrapping_mul(3).wrapping_add(answer)
}

fn scramble32(number: u32) -> u32 {
    [0x7feb_352d, 0x846c_a68b, 1]
        .into_iter()
        .fold(number, |bits, odd| (bits ^ (bits >> 16)).wrapping_mul(odd))
}

fn scramble64(number: u32) -> u64 {
    [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb, 1]
        .into_iter()
        .fold(number.into(), |bits: u64, odd| {
            (bits ^ (bits >> 31)).wrapping_mul(odd)
        })
}

/// Turns distinct numbers into distinct keys.
pub trait Kind {
    type Key<'a>: Key;

    /// Each string is a copy of its own, so that equal keys never share an address.
    fn key<'a>(&self, arena: &'a Bump, number: u32) -> Self::Key<'a>;

    /// How many consecutive numbers give distinct keys.
    fn distinct(&self) -> usize {
        u32::MAX as usize
    }
}

pub struct Narrow {
    pub sequential: bool,
}

impl Kind for Narrow {
    type Key<'a> = u32;

    fn key(&self, _: &Bump, number: u32) -> u32 {
        if self.sequential {
            number
        } else {
            scramble32(number)
        }
    }
}

pub struct Wide {
    pub sequential: bool,
}

impl Kind for Wide {
    type Key<'a> = u64;

    fn key(&self, _: &Bump, number: u32) -> u64 {
        if self.sequential {
            number.into()
        } else {
            scramble64(number)
        }
    }
}

pub enum Text {
    /// The prefix, then 8 to 16 hexadecimal digits.
    Prefixed(&'static str),
    Words(Vec<String>),
}

impl Kind for Text {
    type Key<'a> = &'a str;

    fn key<'a>(&self, arena: &'a Bump, number: u32) -> &'a str {
        let prefix = match self {
            Self::Prefixed(prefix) => prefix,
            Self::Words(words) => return arena.alloc_str(&words[number as usize % words.len()]),
        };
        let filler = scramble64(number);
        let digits = filler << 32 | u64::from(scramble32(number));
        let len = prefix.len() + 8 + (filler >> 32) as usize % 9;
        let bytes = arena.alloc_slice_fill_with(len, |at| match at.checked_sub(prefix.len()) {
            None => prefix.as_bytes()[at],
            Some(place) => b"0123456789abcdef"[(digits >> (4 * place)) as usize % 16],
        });
        str::from_utf8(bytes).expect("the bytes are ASCII")
    }

    fn distinct(&self) -> usize {
        match self {
            Self::Prefixed(_) => u32::MAX as usize,
            Self::Words(words) => words.len(),
        }
    }
}

/// The work for one map. The value of `stored[i]` is `i + 1`.
pub struct Lane<'a, K> {
    pub stored: &'a [K],
    pub absent: &'a [K],
    /// Random draws from `stored`, with the checksums of their values and of their running counts.
    pub hits: &'a [K],
    pub hit_checksum: u64,
    pub count_checksum: u64,
    /// Distinct keys of `stored` in random order, with the checksum of their values.
    pub doomed: &'a [K],
    pub doomed_checksum: u64,
    /// The keys that pass through an aged map before `stored` does.
    pub past: &'a [K],
}

pub struct Source<S> {
    kind: S,
    next_number: u32,
    random: Rng,
}

impl<S: Kind> Source<S> {
    pub fn new(kind: S) -> Self {
        Self {
            kind,
            next_number: 1,
            random: Rng::with_seed(1),
        }
    }

    /// Fresh work for as many maps of `size` entries as are timed together.
    pub fn batch<'a>(
        &mut self,
        arena: &'a Bump,
        size: usize,
        aged: bool,
    ) -> Vec<Lane<'a, S::Key<'a>>> {
        let past_len = if aged { TURNOVERS * size } else { 0 };
        assert!(
            2 * size + past_len <= self.kind.distinct(),
            "too few distinct keys for this size"
        );
        let lanes = (KEYS_PER_BATCH / size).max(1);
        (0..lanes)
            .map(|_| self.lane(arena, size, past_len))
            .collect()
    }

    fn fresh<'a>(&mut self, arena: &'a Bump, count: usize) -> &'a [S::Key<'a>] {
        let first = self.next_number;
        self.next_number += count as u32;
        arena.alloc_slice_fill_with(count, |index| self.kind.key(arena, first + index as u32))
    }

    fn lane<'a>(&mut self, arena: &'a Bump, size: usize, past_len: usize) -> Lane<'a, S::Key<'a>> {
        let samples = size.min(MOST_SAMPLES);
        let first = self.next_number;
        let stored = self.fresh(arena, size);
        let absent = self.fresh(arena, samples);
        let past = self.fresh(arena, past_len);

        let (mut hit_checksum, mut count_checksum, mut doomed_checksum) = (0, 0, 0);
        let counts = arena.alloc_slice_fill_copy(size, 0_u32);
        let hits = arena.alloc_slice_fill_with(2 * samples, |_| {
            let index = self.random.usize(..size);
            counts[index] += 1;
            hit_checksum = fold(hit_checksum, index as u64 + 1);
            count_checksum = fold(count_checksum, counts[index].into());
            self.kind.key(arena, first + index as u32)
        });

        let order = arena.alloc_slice_fill_with(size, |index| index as u32);
        let doomed = arena.alloc_slice_fill_with(samples, |drawn| {
            order.swap(drawn, self.random.usize(drawn..size));
            doomed_checksum = fold(doomed_checksum, u64::from(order[drawn]) + 1);
            self.kind.key(arena, first + order[drawn])
        });
        Lane {
            stored,
            absent,
            hits,
            hit_checksum,
            count_checksum,
            doomed,
            doomed_checksum,
            past,
        }
    }
}
