//! The latest removals from an ordered store, by which a cursor keeps its place.
//!
//! A cursor is a plain value that the store knows nothing of, so it has to catch up by itself.

use crate::engine::ordered::Removal;

const REMEMBERED: u32 = u8::BITS;

#[derive(Clone, Copy, Default)]
pub(super) struct RemovalLog {
    /// How many there have been. It wraps.
    count: u32,
    /// A ring of their indices, and a bit for each that is set if the last entry took its place.
    indices: [u32; REMEMBERED as usize],
    swaps: u8,
}

impl RemovalLog {
    #[inline(always)]
    pub(super) fn count(&self) -> u32 {
        self.count
    }

    #[inline(always)]
    pub(super) fn record(&mut self, index: u32, removal: Removal) {
        let place = self.count % REMEMBERED;
        self.indices[place as usize] = index;
        self.swaps &= !(1 << place);
        self.swaps |= u8::from(matches!(removal, Removal::Swap)) << place;
        self.count = self.count.wrapping_add(1);
    }

    /// The index at which a cursor goes on, if it was to go on at `next` when the count was `seen`. A
    /// removal that is forgotten is taken to have been ahead of it, so that no entry comes twice.
    #[cold]
    pub(super) fn catch_up(&self, mut next: u64, seen: u32) -> u64 {
        for ago in (1..=self.count.wrapping_sub(seen).min(REMEMBERED)).rev() {
            let place = self.count.wrapping_sub(ago) % REMEMBERED;
            let index = u64::from(self.indices[place as usize]);
            let moves_back = match self.swaps >> place & 1 {
                0 => index < next,
                // Going back any further for the last entry would repeat those in between.
                _ => index + 1 == next,
            };
            next -= u64::from(moves_back);
        }
        next
    }
}
