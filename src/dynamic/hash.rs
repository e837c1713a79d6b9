//! The hash and the equality of byte and string keys.
//!
//! A fixed seed makes the secrets known, so no word may be able to blank its neighbour, as it can in
//! foldhash. rapidhash's protected mode sees to that, and so does the hash of short keys here.

use rapidhash::v3::{RapidSecrets, rapidhash_v3_nano_inline};

use crate::engine::Hash;
use crate::hint::rare;

/// Keys are read in pairs of words.
const PAIR: usize = 16;
/// Past this size, rapidhash is worth a call: it runs three chains of multiplications at once.
pub(super) const LONGEST_INLINE: usize = 96;
/// The fraction of the square root of three. It is odd.
const ROOT_THREE: u64 = 0xbb67_ae85_84ca_a73b;

/// A seed with well-mixed bits. People choose seeds like 1, which their keys may well contain.
pub(super) fn seed_from(chosen: u64) -> u64 {
    // Mixing alone would leave all zeros and all ones as they are.
    Hash::mix(Hash::mix(chosen.wrapping_add(ROOT_THREE)).0 ^ ROOT_THREE).0
}

/// One more secret from the last. Deriving it costs less than a map's room to keep it.
#[inline(always)]
fn next_secret(secret: u64) -> u64 {
    secret.wrapping_mul(ROOT_THREE).rotate_left(32)
}

/// The seed's bits are as good as random.
///
/// # Safety
///
/// `bytes` is readable for `size` bytes, unless that is zero.
#[inline(always)]
pub(super) unsafe fn hash_bytes(seed: u64, bytes: *const u8, size: usize) -> Hash {
    if size > LONGEST_INLINE {
        // SAFETY: the size is not zero, so the bytes are readable.
        return hash_long(seed, unsafe { core::slice::from_raw_parts(bytes, size) });
    }
    let (mut state, secret) = (seed, next_secret(seed));
    // SAFETY: the bytes are readable, and few enough.
    unsafe {
        for_each_pair(
            [bytes],
            size,
            #[inline(always)]
            |[[a, b]]| {
                let (a, b) = (a ^ secret, b ^ state);
                let product = u128::from(a) * u128::from(b);
                state = (product as u64 ^ a).wrapping_add((product >> 64) as u64 ^ b);
            },
        );
    }
    Hash::mix(state ^ size as u64)
}

fn rapidhash_secrets(seed: u64) -> RapidSecrets {
    let mut secret = seed;
    let secrets = core::array::from_fn(|_| {
        secret = next_secret(secret);
        secret
    });
    RapidSecrets { seed, secrets }
}

#[inline(never)]
fn hash_long(seed: u64, bytes: &[u8]) -> Hash {
    const AVALANCHE: bool = true;
    const PROTECTED: bool = true;
    let secrets = rapidhash_secrets(seed);
    Hash(rapidhash_v3_nano_inline::<AVALANCHE, PROTECTED>(
        bytes, &secrets,
    ))
}

/// Reads keys of one size, which is at most [`LONGEST_INLINE`], side by side. The pairs of words hold every
/// byte, some of them twice.
///
/// # Safety
///
/// The keys are readable for `size` bytes, unless that is zero.
#[inline(always)]
unsafe fn for_each_pair<const N: usize>(
    keys: [*const u8; N],
    size: usize,
    mut visit: impl FnMut([[u64; 2]; N]),
) {
    // SAFETY: each arm reads within the keys.
    unsafe {
        let word = |key: *const u8, at: usize| key.add(at).cast::<u64>().read_unaligned();
        let half = |key: *const u8, at: usize| key.add(at).cast::<u32>().read_unaligned().into();
        let byte = |key: *const u8, at: usize| u64::from(*key.add(at));
        if size > PAIR {
            // With a constant bound this becomes straight code that needs no counter.
            for at in (0..LONGEST_INLINE / PAIR - 1).map(|pair| pair * PAIR) {
                visit(keys.map(|key| [word(key, at), word(key, at + 8)]));
                if size <= at + 2 * PAIR {
                    break;
                }
            }
            visit(keys.map(|key| [word(key, size - 16), word(key, size - 8)]));
        } else if size >= 8 {
            visit(keys.map(|key| [word(key, 0), word(key, size - 8)]));
        } else if size >= 4 {
            rare();
            visit(keys.map(|key| [half(key, 0), half(key, size - 4)]));
        } else if size != 0 {
            rare();
            visit(keys.map(|key| [byte(key, 0) << 8 | byte(key, size / 2), byte(key, size - 1)]));
        }
    }
}

/// # Safety
///
/// Both are readable for `size` bytes, unless that is zero.
#[inline(always)]
pub(super) unsafe fn same_bytes(a: *const u8, b: *const u8, size: usize) -> bool {
    // SAFETY: both are readable, and neither is null if it has bytes.
    unsafe {
        if size > LONGEST_INLINE {
            return core::slice::from_raw_parts(a, size) == core::slice::from_raw_parts(b, size);
        }
        let mut difference = 0;
        for_each_pair([a, b], size, |[a, b]| {
            difference |= a[0] ^ b[0] | a[1] ^ b[1]
        });
        difference == 0
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::{hash_bytes, rapidhash_secrets, same_bytes, seed_from};

    /// A seed as a caller would choose it.
    struct Hasher(u64);

    impl Hasher {
        fn hash(&self, key: &[u8]) -> u64 {
            // SAFETY: a slice is readable.
            unsafe { hash_bytes(seed_from(self.0), key.as_ptr(), key.len()) }.0
        }
    }

    /// The hash of `key`, and of each key that differs from it in one byte outside word `kept`.
    fn neighbours(hasher: &Hasher, key: &mut [u8], kept: Option<usize>) -> Vec<u64> {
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
        let hasher = Hasher(0);
        let lens = (0..=34).chain([63, 64, 65, 95, 96, 97, 128, 129, 193]);
        let hashes = lens.flat_map(|len| neighbours(&hasher, &mut [0; 193][..len], None));
        assert!(are_distinct(hashes.collect()));
    }

    #[test]
    fn equality_sees_every_byte_and_no_more() {
        for size in 0..140 {
            for at in 0..140 {
                let mut other = [0; 140];
                other[at] = 1;
                // SAFETY: both arrays are longer than `size`.
                let is_same = unsafe { same_bytes([0; 140].as_ptr(), other.as_ptr(), size) };
                assert_eq!(is_same, at >= size, "byte {at} of {size}");
            }
        }
    }

    /// The maps take a key's place from the low bits, and its tag from the top byte.
    #[test]
    fn similar_keys_spread_over_places_and_tags() {
        const KEYS: usize = 1 << 14;
        for (seed, width) in (0..).zip([0, 7, 8, 16, 17, 40, 96, 97]) {
            let hasher = Hasher(seed);
            for shift in [0, 8, 56] {
                let mut counts = [0_usize; 256];
                for key in (0..KEYS).map(|key| std::format!("{key:0width$}")) {
                    counts[(hasher.hash(key.as_bytes()) >> shift) as usize % 256] += 1;
                }
                // For random hashes this is 255, give or take 23.
                let squares = counts.map(|count| count.abs_diff(KEYS / 256).pow(2));
                let chi_squared = squares.iter().sum::<usize>() / (KEYS / 256);
                assert!(chi_squared < 360, "{chi_squared} at width {width}");
            }
        }
    }

    #[test]
    fn plain_seeds_give_sound_secrets() {
        for seed in [0, 1, u64::MAX] {
            let hasher = Hasher(seed);
            let hashes = (0..5000).map(|key| hasher.hash(std::format!("{key}").as_bytes()));
            assert!(are_distinct(hashes.collect()), "seed {seed}");
        }
    }

    #[test]
    fn a_word_equal_to_a_secret_does_not_blank_the_rest() {
        let hasher = Hasher(1);
        for len in [16, 24, 64, 136] {
            let seed = seed_from(hasher.0);
            let seeds = [seed, seed ^ len as u64];
            let secrets = seeds.into_iter().chain(rapidhash_secrets(seed).secrets);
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
