//! The hash that probing takes, and the tags that the flat table and the index have in common.
//!
//! The tag of an entry at home is the top byte of its hash, with one of its two top bits set. Each
//! table has its own code for a displaced entry.

use crate::engine::group::Needle;

pub(in crate::engine) const EMPTY: u8 = 0;
/// Holds the lane of an entry that doubling has yet to move.
pub(in crate::engine) const PENDING: u8 = 1;
/// The bits that are all zero unless the entry is at home.
pub(in crate::engine) const HOME_BITS: u8 = 0b1100_0000;

/// A hash whose bits are all fit for use: the low ones pick the position, the top eight the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hash(pub(crate) u64);

impl Hash {
    /// Mixes a caller's hash, which may be as weak as the identity, by a folded multiplication.
    #[inline]
    pub(crate) fn mix(hash: u64) -> Self {
        let product = u128::from(hash) * 0x9e37_79b9_7f4a_7c15;
        Self(product as u64 ^ (product >> 64) as u64)
    }

    #[inline]
    pub(in crate::engine) fn top_byte(self) -> u8 {
        (self.0 >> 56) as u8
    }

    /// The tag of an entry that is at home.
    #[inline(always)]
    pub(in crate::engine) fn home_tag(self) -> Needle {
        HOME_TAGS[usize::from(self.top_byte())]
    }
}

/// One load is quicker than fixing up the byte and repeating it.
static HOME_TAGS: [Needle; 256] = {
    let mut tags = [Needle::new(0); 256];
    let mut top = 0;
    while top < 256 {
        let byte = top as u8;
        tags[top] = Needle::new(if is_at_home(byte) {
            byte
        } else {
            byte | HOME_BITS
        });
        top += 1;
    }
    tags
};

#[inline]
pub(in crate::engine) const fn is_at_home(tag: u8) -> bool {
    tag > !HOME_BITS
}
