//! The hash that probing takes, and what the tag of an aligned group says about its entry.
//!
//! | Bits       | Meaning                                          |
//! |------------|--------------------------------------------------|
//! | `00000000` | empty                                            |
//! | `00001ccc` | four or more steps from its home group: *far*    |
//! | `00010ccc` | three steps from home                            |
//! | `00011ccc` | two steps from home                              |
//! | `001hhccc` | one step from home                               |
//! | `HHhhhccc` | at home; `HH` is not zero                        |
//!
//! `h`, `H` and `c` are hash bits. `ccc` is the entry's *class*, which picks its stride and its
//! overflow mark. So a tag alone tells which groups its entry passed, and removal needs no hash.

use super::overflow::FAR;
use crate::engine::group::Needle;

pub(in crate::engine) const EMPTY: u8 = 0;
/// Holds the lane of an entry that doubling has yet to move.
pub(in crate::engine) const PENDING: u8 = 1;
/// The bits that are all zero unless the entry is at home.
pub(in crate::engine) const HOME_BITS: u8 = 0b1100_0000;
pub(in crate::engine) const CLASS_BITS: u8 = 0b111;

/// A hash whose bits are all fit for use: the low ones pick the position, the top eight the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hash(pub(crate) u64);

impl Hash {
    /// The former name of `mix`, until its callers have moved.
    #[allow(dead_code)]
    #[inline]
    pub(crate) fn spread(hash: u64) -> Self {
        Self::mix(hash)
    }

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

    #[inline]
    pub(in crate::engine) const fn progress(self) -> Progress {
        Progress((self.0 >> 56) as usize)
    }
}

/// The top byte of a hash and a distance from home: all that makes a tag.
///
/// They share a word so that the compiler cannot hoist the arithmetic of later steps out of a probe
/// loop, onto the path of the many searches that end at home.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Progress(usize);

impl Progress {
    #[inline]
    pub(in crate::engine) fn further(self, steps: usize) -> Self {
        let sum = self.0.saturating_add(steps.min(4) << 8);
        if usize::BITS < 64 {
            // So short a word can run out, which must not cost it the hash's byte.
            return Self(sum & !0xff | self.0 & 0xff);
        }
        Self(sum)
    }

    #[inline]
    pub(in crate::engine) fn class(self) -> u8 {
        self.0 as u8 & CLASS_BITS
    }

    #[inline(always)]
    pub(in crate::engine) fn tag(self) -> Needle {
        match self.0 >> 8 {
            0 => HOME_TAGS[self.0],
            _ => self.tag_away(),
        }
    }

    /// As [`tag`](Self::tag), for a search that has left home.
    #[inline(always)]
    pub(in crate::engine) fn tag_away(self) -> Needle {
        Needle::new(match self.0 >> 8 {
            1 => 0b10_0000 | self.0 as u8 & 0b1_1111,
            distance => (5 - distance.min(4) as u8) << 3 | self.class(),
        })
    }
}

/// One load is quicker than fixing up the byte and repeating it.
const HOME_TAGS: &[Needle; 256] = &{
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

/// How many groups the entry passed: 0 to 3, or [`FAR`]. An empty lane passed none.
#[inline]
pub(in crate::engine) fn distance(tag: u8) -> usize {
    *[0, FAR, 3, 2, 1, 1, 1, 1]
        .get(usize::from(tag >> 3))
        .unwrap_or(&0)
}
