//! Groups as two 64-bit words, for any processor.

use super::{GroupBytes, Needle};

pub(crate) const NAME: &core::ffi::CStr = c"portable";

super::lanes::define_lanes!(u32, 1);

impl Lanes {
    /// Lane `i` as bit `i`.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Group([u64; 2]);

impl Group {
    #[inline]
    pub(crate) fn load(bytes: &GroupBytes) -> Self {
        Self::load_unaligned(&bytes.0)
    }

    #[inline]
    pub(crate) fn load_unaligned(bytes: &[u8; 16]) -> Self {
        let all = u128::from_le_bytes(*bytes);
        Self([all as u64, (all >> 64) as u64])
    }

    #[inline]
    pub(crate) fn equal(self, needle: Needle) -> Lanes {
        let [low, high] = self.0.map(|word| zero_bytes(word ^ widen(needle)));
        Lanes(low | high << 8)
    }

    #[inline]
    pub(crate) fn masked(self, mask: Needle) -> Self {
        Self(self.0.map(|word| word & widen(mask)))
    }
}

#[inline]
fn widen(needle: Needle) -> u64 {
    u64::from(needle.0) << 32 | u64::from(needle.0)
}

/// Bit `i` is set if byte `i` is zero. No carry crosses a byte, so there are no false matches.
#[inline]
fn zero_bytes(word: u64) -> u32 {
    const LOW_SEVEN: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let top_bits = !(((word & LOW_SEVEN) + LOW_SEVEN) | word | LOW_SEVEN);
    (top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
}
