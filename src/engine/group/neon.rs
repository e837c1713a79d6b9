//! Groups on 64-bit Arm.
#![allow(unsafe_code)]

use core::arch::aarch64::*;

use super::{GroupBytes, Needle};

#[cfg(any(test, feature = "ffi"))]
pub(crate) const NAME: &core::ffi::CStr = c"neon";

// NEON has no byte mask. Narrowing a comparison gives a nibble a lane in one instruction.
super::lanes::define_lanes!(u64, 4);

impl Lanes {
    /// Lane `i` as bit `i`.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        let pairs = (self.0 | self.0 >> 3) & 0x0303_0303_0303_0303;
        let fours = (pairs | pairs >> 6) & 0x000f_000f_000f_000f;
        (fours.wrapping_mul(0x0001_0010_0100_1000) >> 48) as u32
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Group(uint8x16_t);

impl Group {
    #[inline]
    pub(crate) fn load(bytes: &GroupBytes) -> Self {
        Self::load_unaligned(&bytes.0)
    }

    #[inline]
    pub(crate) fn load_unaligned(bytes: &[u8; 16]) -> Self {
        // SAFETY: the array has the size of a vector.
        Self(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    #[inline]
    pub(crate) fn equal(self, needle: Needle) -> Lanes {
        // SAFETY: this file is compiled only where NEON is on.
        let nibbles = unsafe {
            let same = vreinterpretq_u16_u8(vceqq_u8(self.0, vdupq_n_u8(needle.byte())));
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(same)))
        };
        Lanes(nibbles & 0x1111_1111_1111_1111)
    }

    #[inline]
    pub(crate) fn masked(self, mask: Needle) -> Self {
        // SAFETY: this file is compiled only where NEON is on.
        Self(unsafe { vandq_u8(self.0, vdupq_n_u8(mask.byte())) })
    }
}
