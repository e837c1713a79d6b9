//! The stored hashes of a map that is too small to have an index.
//!
//! Programs often look up the key that they have just inserted, and a vector load that spans a
//! narrower store must wait for it. So a hash is written with whole vectors too.

use crate::engine::sizes::entries::MOST_SCANNED;

pub(super) type Hashes = [u32; MOST_SCANNED];

#[cfg(not(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2",
    not(feature = "portable")
)))]
pub(super) use portable::{first_equal, replaced};
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2",
    not(feature = "portable")
))]
pub(super) use sse2::{first_equal, replaced};

#[allow(
    dead_code,
    reason = "compiled on every target, so that it is always tested"
)]
mod portable {
    use super::Hashes;

    /// The position of the first hash that equals `sought`.
    #[inline(always)]
    pub(crate) fn first_equal(hashes: Hashes, sought: u32) -> Option<usize> {
        let bytes = u64::from_le_bytes(hashes.map(|hash| u8::from(hash == sought)));
        (bytes != 0).then(|| bytes.trailing_zeros() as usize / 8)
    }

    /// The hashes, with `new` at the position `at`.
    #[inline(always)]
    pub(crate) fn replaced(hashes: Hashes, at: u32, new: u32) -> Hashes {
        core::array::from_fn(|lane| if lane as u32 == at { new } else { hashes[lane] })
    }
}

/// The same two calls, which compilers do not vectorise for SSE2.
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2",
    not(feature = "portable")
))]
#[allow(unsafe_code)]
mod sse2 {
    #[cfg(target_arch = "x86")]
    use core::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::*;
    use core::mem::transmute;

    use super::Hashes;

    #[inline(always)]
    pub(crate) fn first_equal(hashes: Hashes, sought: u32) -> Option<usize> {
        // SAFETY: the target has SSE2, and any bits are a vector.
        let bits = unsafe {
            let [low, high]: [__m128i; 2] = transmute(hashes);
            let sought = _mm_set1_epi32(sought as i32);
            let equal =
                _mm_packs_epi32(_mm_cmpeq_epi32(low, sought), _mm_cmpeq_epi32(high, sought));
            _mm_movemask_epi8(_mm_packs_epi16(equal, _mm_setzero_si128()))
        };
        (bits != 0).then(|| bits.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(crate) fn replaced(hashes: Hashes, at: u32, new: u32) -> Hashes {
        // SAFETY: the target has SSE2, and any bits are a vector or four hashes.
        unsafe {
            let [low, high]: [__m128i; 2] = transmute(hashes);
            let (at, new) = (_mm_set1_epi32(at as i32), _mm_set1_epi32(new as i32));
            let blend = |old, lanes| {
                let chosen = _mm_cmpeq_epi32(lanes, at);
                _mm_or_si128(_mm_and_si128(chosen, new), _mm_andnot_si128(chosen, old))
            };
            transmute([
                blend(low, _mm_setr_epi32(0, 1, 2, 3)),
                blend(high, _mm_setr_epi32(4, 5, 6, 7)),
            ])
        }
    }

    #[test]
    fn agrees_with_the_portable_form() {
        let mut random = fastrand::Rng::with_seed(1);
        let some = [0, 1, 0x100, 0x1_0000, 0x8000_0000, 0xffff, u32::MAX];
        for at in (0..8).cycle().take(1000) {
            let mut pick = || some[random.usize(..some.len())];
            let (hashes, hash) = (core::array::from_fn(|_| pick()), pick());
            let first = hashes.iter().position(|&other| other == hash);
            assert_eq!(
                [first_equal, super::portable::first_equal].map(|call| call(hashes, hash)),
                [first; 2]
            );
            assert_eq!(
                replaced(hashes, at, hash),
                super::portable::replaced(hashes, at, hash)
            );
        }
    }
}
