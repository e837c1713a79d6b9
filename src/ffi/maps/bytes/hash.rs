//! The hash and the equality of byte and string keys.
//!
//! A fixed seed makes the secrets known, so no word may be able to blank its neighbour, as it can in
//! foldhash. rapidhash's protected mode sees to that.

use rapidhash::v3::{RapidSecrets, rapidhash_v3_nano_inline};

const AVALANCHE: bool = true;
const PROTECTED: bool = true;

#[derive(Clone, Copy)]
pub(super) struct ByteHash(RapidSecrets);

impl ByteHash {
    pub(super) fn new(seed: u64) -> Self {
        Self(RapidSecrets::seed(seed))
    }

    #[inline(always)]
    pub(super) fn hash(&self, bytes: &[u8]) -> u64 {
        rapidhash_v3_nano_inline::<AVALANCHE, PROTECTED>(bytes, &self.0)
    }
}

/// Compares short keys without a call.
///
/// # Safety
///
/// Both are readable for `size` bytes, unless that is zero.
#[inline(always)]
pub(super) unsafe fn same_bytes(a: *const u8, b: *const u8, size: usize) -> bool {
    #[inline(always)]
    unsafe fn at_both_ends<T: Eq>(a: *const u8, b: *const u8, size: usize) -> bool {
        // SAFETY: `size` is at least that of a `T`.
        let read = |bytes: *const u8, at| unsafe { bytes.add(at).cast::<T>().read_unaligned() };
        let last = size - size_of::<T>();
        (read(a, 0) == read(b, 0)) & (read(a, last) == read(b, last))
    }
    // SAFETY: the caller's promise.
    unsafe {
        match size {
            8..=16 => at_both_ends::<u64>(a, b, size),
            4..8 => at_both_ends::<u32>(a, b, size),
            1..4 => at_both_ends::<u8>(a, b, size) & (*a.add(size / 2) == *b.add(size / 2)),
            0 => true,
            17..=32 => at_both_ends::<[u8; 16]>(a, b, size),
            _ => core::slice::from_raw_parts(a, size) == core::slice::from_raw_parts(b, size),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::{ByteHash, same_bytes};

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
    fn equality_sees_every_byte_and_no_more() {
        for size in 0..40 {
            for at in 0..40 {
                let mut other = [0; 40];
                other[at] = 1;
                // SAFETY: both arrays are longer than `size`.
                let is_same = unsafe { same_bytes([0; 40].as_ptr(), other.as_ptr(), size) };
                assert_eq!(is_same, at >= size, "byte {at} of {size}");
            }
        }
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
            let seeds = [hasher.0.seed, hasher.0.seed ^ len as u64];
            let secrets = seeds.into_iter().chain(hasher.0.secrets);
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
