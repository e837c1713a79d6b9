//! The hash of byte and string keys.
//!
//! Each pair of words is mixed by one wide multiplication. A fixed seed makes the secrets known, so
//! no word may be able to blank its neighbour, as it can in foldhash.

use crate::table::Hash;

/// The bytes that one lane takes in at a time.
const PAIR: usize = 16;
const MOST_LANES: usize = 4;

#[derive(Clone)]
pub(super) struct ByteHash {
    /// Where each lane starts. It masks the first word of the lane's first pair.
    starts: [u64; MOST_LANES],
    /// Masks the second word of every pair.
    mask: u64,
}

/// The factors are added back, because a zero or all ones would hide the other in the product.
#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product as u64 ^ (product >> 64) as u64).wrapping_add(a.wrapping_add(b))
}

/// The first and the last `N` bytes, which may overlap, as numbers.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<(u64, u64)> {
    let number = |part: &[u8; N]| {
        let mut word = [0; 8];
        word[..N].copy_from_slice(part);
        u64::from_le_bytes(word)
    };
    Some((number(bytes.first_chunk()?), number(bytes.last_chunk()?)))
}

impl ByteHash {
    pub(super) fn new(mut seed: u64) -> Self {
        let mut draw = || {
            seed = seed.wrapping_add(0x6a09_e667_f3bc_c909);
            Hash::spread(Hash::spread(seed).0).0
        };
        Self {
            starts: core::array::from_fn(|_| draw()),
            mask: draw(),
        }
    }

    #[inline]
    pub(super) fn hash(&self, bytes: &[u8]) -> u64 {
        let len = bytes.len();
        if len <= PAIR {
            self.absorb(self.start(0, len), bytes)
        } else if len <= 2 * PAIR {
            let front = self.absorb(self.start(0, len), &bytes[..PAIR]);
            front.wrapping_add(self.absorb(self.start(1, len), &bytes[len - PAIR..]))
        } else if len <= 2 * MOST_LANES * PAIR {
            self.hash_in_lanes::<2>(bytes)
        } else {
            self.hash_in_lanes::<MOST_LANES>(bytes)
        }
    }

    /// The lanes' multiplications overlap in time. `bytes` holds at least a pair for each.
    #[inline(never)]
    fn hash_in_lanes<const LANES: usize>(&self, bytes: &[u8]) -> u64 {
        let mut lanes: [u64; LANES] = core::array::from_fn(|lane| self.start(lane, bytes.len()));
        let mut absorb_row = |row: &[u8]| {
            for (lane, pair) in lanes.iter_mut().zip(row.chunks_exact(PAIR)) {
                *lane = self.absorb(*lane, pair);
            }
        };
        let mut rest = bytes;
        while rest.len() > LANES * PAIR {
            absorb_row(&rest[..LANES * PAIR]);
            rest = &rest[LANES * PAIR..];
        }
        absorb_row(&bytes[bytes.len() - LANES * PAIR..]);
        lanes.into_iter().fold(0, u64::wrapping_add)
    }

    /// Reads overlap, so keys of two lengths can give the same words.
    #[inline(always)]
    fn start(&self, lane: usize, len: usize) -> u64 {
        self.starts[lane].rotate_right(len as u32)
    }

    /// Takes in up to a pair's worth of bytes.
    #[inline(always)]
    fn absorb(&self, state: u64, bytes: &[u8]) -> u64 {
        let (first, second) = (ends::<8>(bytes))
            .or_else(|| ends::<4>(bytes))
            .or_else(|| ends::<2>(bytes))
            .or_else(|| ends::<1>(bytes))
            .unwrap_or_default();
        mix(first ^ state, second ^ self.mask)
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::{ByteHash, MOST_LANES};

    /// The hash of `key`, and of each key that differs from it in one byte outside word `kept`.
    fn neighbours(hasher: &ByteHash, key: &mut [u8], kept: Option<usize>) -> Vec<u64> {
        let mut hashes = std::vec![hasher.hash(key)];
        for at in (0..key.len()).filter(|at| Some(at / 8) != kept) {
            key[at] ^= 1 << (at % 8);
            hashes.push(hasher.hash(key));
            key[at] ^= 1 << (at % 8);
        }
        hashes
    }

    fn are_distinct(mut hashes: Vec<u64>) -> bool {
        hashes.sort_unstable();
        hashes.windows(2).all(|pair| pair[0] != pair[1])
    }

    #[test]
    fn every_byte_and_the_length_matter() {
        let hasher = ByteHash::new(0);
        let lens = (0..=34).chain([63, 64, 65, 128, 129, 193]);
        let hashes = lens.flat_map(|len| neighbours(&hasher, &mut [0; 193][..len], None));
        assert!(are_distinct(hashes.collect()));
    }

    #[test]
    fn plain_seeds_give_sound_secrets() {
        for seed in [0, 1, u64::MAX] {
            let hasher = ByteHash::new(seed);
            let hashes = (0..5000).map(|key| hasher.hash(std::format!("{key}").as_bytes()));
            assert!(are_distinct(hashes.collect()), "seed {seed}");
        }
    }

    #[test]
    fn a_word_equal_to_a_secret_does_not_blank_the_rest() {
        let hasher = ByteHash::new(1);
        for len in [16, 24, 64, 136] {
            let starts = (0..MOST_LANES).map(|lane| hasher.start(lane, len));
            let secrets = starts.chain([hasher.mask]);
            for secret in secrets.flat_map(|secret| [secret, !secret]) {
                for word in 0..8.min(len / 8) {
                    let mut key = std::vec![7; len];
                    key[8 * word..][..8].copy_from_slice(&secret.to_le_bytes());
                    let hashes = neighbours(&hasher, &mut key, Some(word));
                    assert!(
                        !hashes[1..].contains(&hashes[0]),
                        "word {word} of {len} bytes"
                    );
                }
            }
        }
    }
}
