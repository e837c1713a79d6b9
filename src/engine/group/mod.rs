//! Sixteen control bytes compared at once, with one file for each instruction set.
//!
//! Every back end offers `Group::{load, load_unaligned, equal, masked}`, `NAME`, and a `Lanes` type.

mod lanes;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    any(test, not(feature = "portable"))
))]
mod neon;
#[allow(
    dead_code,
    reason = "compiled on every target, so that it is always tested"
)]
mod portable;
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2",
    any(test, not(feature = "portable"))
))]
mod sse2;
#[cfg(test)]
mod tests;

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(feature = "portable")
))]
use neon as chosen;
#[cfg(any(
    feature = "portable",
    not(any(
        all(
            any(target_arch = "x86", target_arch = "x86_64"),
            target_feature = "sse2"
        ),
        all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        ),
    )),
))]
use portable as chosen;
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64"),
    target_feature = "sse2",
    not(feature = "portable")
))]
use sse2 as chosen;

#[cfg(feature = "ffi")]
pub(crate) use chosen::NAME;
pub(crate) use chosen::{Group, Lanes};

/// The bytes of a group in memory.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(crate) struct GroupBytes(pub(crate) [u8; 16]);

/// One byte four times over, which is the cheapest thing to repeat across a vector.
#[derive(Clone, Copy)]
pub(crate) struct Needle(u32);

impl Needle {
    #[inline]
    pub(crate) const fn new(byte: u8) -> Self {
        Self(byte as u32 * 0x0101_0101)
    }

    #[inline]
    pub(crate) const fn byte(self) -> u8 {
        self.0 as u8
    }
}

/// The set bits of a word, from the lowest.
#[inline]
pub(crate) fn set_bits(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    core::iter::from_fn(move || {
        let lowest = core::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(lowest as usize)
    })
}
