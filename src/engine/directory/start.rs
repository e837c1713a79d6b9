//! Where iterators and cursors begin.
//!
//! A cache may evict its first entry for each insert. Were that always taken from one end, the
//! entries would gather at the other, whose tables would split for ever while the rest stood empty.
//! So the start follows the fullest table.

use super::stored_hash::{ROUTE_BITS, ROUTE_IN_HASH, ROUTE_IN_STORED};
use crate::engine::Hash;
use crate::hint::rare;

/// It moves only in an insert, so the order of a map's entries holds between inserts.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Start {
    /// A route, and above it a column that is picked by hash bits with no other use.
    position: u32,
    /// The length of that route's table, if every removal since was from it.
    len: u32,
}

impl Start {
    pub(super) const FIRST: Self = Self {
        position: 0,
        len: 0,
    };

    #[inline]
    pub(super) fn route(self) -> usize {
        self.position as usize % (1 << ROUTE_BITS)
    }

    /// The stored hash at which a cursor begins. Its low half is zero.
    #[inline]
    pub(super) fn stored_hash(self) -> u64 {
        u64::from(self.position) << ROUTE_IN_STORED
    }

    /// An entry with this hash has brought its table to `len`.
    #[inline]
    pub(super) fn note_insert(&mut self, hash: Hash, len: u32) {
        if len >= self.len {
            rare();
            (self.position, self.len) = ((hash.0 >> ROUTE_IN_HASH) as u32, len);
        }
    }

    #[inline]
    pub(super) fn note_removal(&mut self) {
        self.len = self.len.saturating_sub(1);
    }
}
