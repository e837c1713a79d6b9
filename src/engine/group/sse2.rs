//! Groups on x86.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use super::{GroupBytes, Needle};

#[cfg(any(test, feature = "ffi"))]
pub(crate) const NAME: &core::ffi::CStr = c"sse2";

super::lanes::define_lanes!(u16, 1);

impl Lanes {
    /// Lane `i` as bit `i`.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0.into()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Group(__m128i);

impl Group {
    #[inline]
    pub(crate) fn load(bytes: &GroupBytes) -> Self {
        // SAFETY: `GroupBytes` has the size and alignment of a vector.
        Self(unsafe { _mm_load_si128(core::ptr::from_ref(bytes).cast()) })
    }

    #[inline]
    pub(crate) fn load_unaligned(bytes: &[u8; 16]) -> Self {
        // SAFETY: the array has the size of a vector.
        Self(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    }

    #[inline]
    pub(crate) fn equal(self, needle: Needle) -> Lanes {
        // SAFETY: this file is compiled only where SSE2 is on.
        Lanes(
            unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(self.0, _mm_set1_epi32(needle.0 as i32))) }
                as u16,
        )
    }

    #[inline]
    pub(crate) fn masked(self, mask: Needle) -> Self {
        // SAFETY: this file is compiled only where SSE2 is on.
        Self(unsafe { _mm_and_si128(self.0, _mm_set1_epi32(mask.0 as i32)) })
    }
}
