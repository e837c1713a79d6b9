//! What the tag of an index's lane says about its entry.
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
//! overflow bit. So a tag alone tells which groups its entry passed, and removal needs no hash.

use crate::engine::Hash;
use crate::engine::group::Needle;
use crate::engine::probe::overflow::FAR;

pub(super) const CLASS_BITS: u8 = 0b111;

/// The top byte of a hash and a distance from home: all that makes a tag.
///
/// They share a word so that the compiler cannot hoist the arithmetic of later steps out of a probe
/// loop, onto the path of the many searches that end at home.
#[derive(Clone, Copy)]
pub(super) struct Progress(usize);

impl Progress {
    #[inline]
    pub(super) fn at_home(hash: Hash) -> Self {
        Self(hash.top_byte().into())
    }

    #[inline]
    pub(super) fn further(self, steps: usize) -> Self {
        let sum = self.0.saturating_add(steps.min(4) << 8);
        if usize::BITS < 64 {
            // So short a word can run out, which must not cost it the hash's byte.
            return Self(sum & !0xff | self.0 & 0xff);
        }
        Self(sum)
    }

    #[inline]
    pub(super) fn class(self) -> u8 {
        self.0 as u8 & CLASS_BITS
    }

    /// The tag of an entry that has left home.
    #[inline(always)]
    pub(super) fn displaced_tag(self) -> Needle {
        Needle::new(match self.0 >> 8 {
            1 => 0b10_0000 | self.0 as u8 & 0b1_1111,
            distance => (5 - distance.min(4) as u8) << 3 | self.class(),
        })
    }
}

/// How many groups the entry passed: 0 to 3, or [`FAR`]. An empty lane passed none.
#[inline]
pub(super) fn distance(tag: u8) -> usize {
    *[0, FAR, 3, 2, 1, 1, 1, 1]
        .get(usize::from(tag >> 3))
        .unwrap_or(&0)
}
