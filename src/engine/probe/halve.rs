//! The tags of an index that doubles. Each group is parted in two by the next bit of the hash, so an
//! entry at home keeps its lane and its tag. The displaced few are then inserted anew.
#![allow(unsafe_code)]

use super::tag::{EMPTY, Hash, PENDING, is_at_home};
use super::{Control, reinsert_in_batches};
use crate::engine::group::Needle;

/// The two groups that one becomes, without marks. Displaced entries are left pending in the first.
/// It has no branch, so that it compiles to vector code.
#[inline(always)]
pub(crate) fn part_tags<const LANES: usize>(tags: [u8; 16], rises: [bool; 16]) -> [[u8; 16]; 2] {
    let lanes = const { (u128::MAX >> (8 * (16 - LANES))).to_le_bytes() };
    let (mut low, mut high) = ([EMPTY; 16], [EMPTY; 16]);
    for lane in 0..16 {
        let tag = tags[lane] & lanes[lane];
        let at_home = u8::from(is_at_home(tag)).wrapping_neg();
        high[lane] = tag & at_home & u8::from(rises[lane]).wrapping_neg();
        low[lane] = tag & at_home ^ high[lane] | tag.min(PENDING) & !at_home;
    }
    [low, high]
}

impl<const LANES: usize, const PITCH: usize> Control<LANES, PITCH> {
    /// Finds a lane for each pending entry of the first `groups` groups. `read` is given its old
    /// group and lane, and `write` what `read` returned and its new ones.
    ///
    /// # Safety
    ///
    /// The table is writable, has at least that many groups, and has an empty lane.
    #[inline(always)]
    pub(crate) unsafe fn settle_pending<T: Copy>(
        self,
        groups: usize,
        mut read: impl FnMut(usize, usize) -> (Hash, T),
        mut write: impl FnMut(Hash, T, (usize, usize)),
    ) {
        // SAFETY: these groups are in the table, which is writable. A pending tag keeps its lane
        // until its entry has been read, and freeing that lane leaves one for `take`.
        unsafe {
            reinsert_in_batches(
                (0..groups).map(|number| number * 16),
                |group| {
                    let pending = self.load(group).equal(Needle::new(PENDING));
                    pending.below(LANES).bits()
                },
                |group, lane| (group + lane, read(group, lane)),
                |(position, (hash, entry))| {
                    *self.byte(position) = EMPTY;
                    write(hash, entry, self.take(hash));
                },
            );
        }
    }
}
