//! One suite, run on the portable back end and on the processor's own.

macro_rules! suite {
    ($backend:ident) => {
        mod $backend {
            use std::vec::Vec;

            use crate::engine::group::$backend::{Group, Lanes, NAME};
            use crate::engine::group::{GroupBytes, Needle};
            use crate::hint::prefetch;

            #[test]
            fn comparisons_agree_with_a_byte_loop() {
                let mut random = fastrand::Rng::with_seed(1);
                for byte in (0..=255u8).cycle().take(20_000) {
                    // Near misses are what trips word-sized comparisons.
                    let near = [byte, byte ^ 1, byte ^ 0x80, byte.wrapping_add(1), 0, 0xff];
                    let bytes = GroupBytes(core::array::from_fn(|_| near[random.usize(..6)]));
                    let mask = if random.bool() { 0xff } else { random.u8(..) };
                    let mut shifted = [0; 32];
                    let start = random.usize(..=16);
                    shifted[start..][..16].copy_from_slice(&bytes.0);
                    let group = if random.bool() {
                        Group::load(&bytes)
                    } else {
                        Group::load_unaligned(shifted[start..].first_chunk().unwrap())
                    };
                    let found = group
                        .masked(Needle::new(mask))
                        .equal(Needle::new(byte & mask));
                    let expected: Vec<_> = (0..16)
                        .filter(|&i| bytes.0[i] & mask == byte & mask)
                        .collect();
                    assert_eq!(found.collect::<Vec<_>>(), expected);
                    assert_eq!(found.is_empty(), expected.is_empty());
                    assert_eq!(found.bits(), expected.iter().map(|lane| 1 << lane).sum());

                    let edge = random.usize(..16);
                    let (low, high) =
                        expected.split_at(expected.partition_point(|&lane| lane < edge));
                    assert_eq!(found.below(edge).collect::<Vec<_>>(), low);
                    assert_eq!(found.from(edge).collect::<Vec<_>>(), high);
                    assert_eq!(found.lowest(), expected.first().copied());
                }
            }

            #[test]
            fn prefetching_null_is_harmless_and_the_name_is_right() {
                prefetch(core::ptr::null());
                assert!(Lanes::NONE.is_empty());
                assert_eq!(NAME.to_str(), Ok(stringify!($backend)));
            }
        }
    };
}

suite!(portable);
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2"
))]
suite!(sse2);
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
suite!(neon);
