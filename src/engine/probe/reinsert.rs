//! Inserting anew the entries that doubling cannot place without a probe.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

use crate::engine::group::set_bits;

/// How many entries are hashed before any of them is placed, so that their cache misses overlap.
const BATCH: usize = 16;

/// Calls `read` with each group and lane that `lanes_of` picks, and some calls later passes its result
/// to `place`. `lanes_of` returns a bit for each lane of a group, or of a run of groups.
#[inline(always)]
pub(crate) fn reinsert_in_batches<T: Copy, L: Into<u64>>(
    mut groups: impl ExactSizeIterator<Item = usize>,
    mut lanes_of: impl FnMut(usize) -> L,
    mut read: impl FnMut(usize, usize) -> T,
    mut place: impl FnMut(T),
) {
    let mut batch = [MaybeUninit::uninit(); BATCH + 64];
    while groups.len() != 0 {
        let mut len = 0;
        while len < BATCH
            && let Some(group) = groups.next()
        {
            for lane in set_bits(lanes_of(group)) {
                // SAFETY: `len` was below `BATCH` before this group, which adds at most 64.
                unsafe { batch.get_unchecked_mut(len) }.write(read(group, lane));
                len += 1;
            }
        }
        for entry in batch.iter().take(len) {
            // SAFETY: the first `len` were just written.
            place(unsafe { entry.assume_init() });
        }
    }
}
