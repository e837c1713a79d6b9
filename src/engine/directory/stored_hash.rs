//! The word kept beside each entry, which places it and orders it.
//!
//! A stored hash holds every hash bit that placement uses, so growth never calls the user's code.
//! Its last bits tell apart entries that agree in all of those, so no two entries have one stored
//! hash, and an entry's stored hash never changes. Cursors go through the entries in the order of
//! their stored hashes.
//!
//! ```text
//! hash   | tag 8    | unused 20 | route 25 | column 7 | low 4  |
//! stored | column 7 | route 25  | low 4    | tag 8    | tie 20 |
//! ```
//!
//! The top bits of the *route* pick a table, and the *column* picks a group in it. The stored hash
//! has the column's bits in reverse, so that one group of a small table is one range of stored
//! hashes.

use crate::engine::Hash;
use crate::engine::sizes::directory::MOST_HOMES;

pub(super) const COLUMN_BITS: u32 = (MOST_HOMES / 16).ilog2();
pub(super) const ROUTE_BITS: u32 = 25;
const ROUTE_MASK: u64 = (1 << ROUTE_BITS) - 1;
pub(super) const ROUTE_IN_HASH: u32 = 4 + COLUMN_BITS;
pub(super) const ROUTE_IN_STORED: u32 = 32;
const TIE_BITS: u32 = 20;

/// How many entries can agree in all hash bits of their stored hashes. The last tie is left unused,
/// so every stored hash has a successor.
pub(super) const MAX_TIES: u64 = (1 << TIE_BITS) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct StoredHash(pub(super) u64);

/// The column's bits in reverse. Few processors have an instruction for it.
const REVERSED: &[u8; 1 << COLUMN_BITS] = &{
    let mut reversed = [0; 1 << COLUMN_BITS];
    let mut column = 0;
    while column < reversed.len() {
        reversed[column] = (column as u8).reverse_bits() >> (8 - COLUMN_BITS);
        column += 1;
    }
    reversed
};

#[inline]
pub(super) fn route_of(hash: Hash) -> usize {
    (hash.0 >> ROUTE_IN_HASH & ROUTE_MASK) as usize
}

impl StoredHash {
    /// The lowest stored hash of a hash.
    #[inline]
    pub(super) fn first_of(hash: Hash) -> Self {
        let column = u64::from(REVERSED[(hash.0 >> 4) as usize % REVERSED.len()]);
        let low_and_tag = (hash.0.rotate_left(8) as u32) << TIE_BITS;
        Self(
            column << (64 - COLUMN_BITS)
                | (route_of(hash) as u64) << ROUTE_IN_STORED
                | u64::from(low_and_tag),
        )
    }

    /// A hash that is placed just as the entry's own.
    #[inline]
    pub(super) fn hash(self) -> Hash {
        let low_and_tag = u64::from(self.0 as u32 >> TIE_BITS);
        Hash(
            low_and_tag.rotate_right(8)
                | (self.route() as u64) << ROUTE_IN_HASH
                | (self.column() as u64) << 4,
        )
    }

    #[inline]
    pub(super) fn column(self) -> usize {
        usize::from(REVERSED[(self.0 >> (64 - COLUMN_BITS)) as usize])
    }

    #[inline]
    pub(super) fn route(self) -> usize {
        (self.0 >> ROUTE_IN_STORED & ROUTE_MASK) as usize
    }

    /// The lowest stored hash from `self` on that is not among `taken`, which has no repeats.
    ///
    /// Taking the lowest means that a key which is removed and put back does not move ahead of a
    /// cursor, and that churn never uses up the ties.
    pub(super) fn first_free(self, taken: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let taken_below = |end: u64| {
            let ties = taken.clone().map(|stored| stored.0.wrapping_sub(self.0));
            ties.filter(|&tie| tie < end).count() as u64
        };
        // Every tie below `low` is taken, and one up to `high` is free.
        let (mut low, mut high) = (0, taken_below(MAX_TIES));
        if high != 0 && taken_below(high) == high {
            low = high;
        }
        while low < high {
            let middle = (low + high).div_ceil(2);
            if taken_below(middle) == middle {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        (low < MAX_TIES).then_some(Self(self.0 + low))
    }
}
