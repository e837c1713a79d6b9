//! Growth in one pass over the index, without the entries.
//!
//! Each group is parted in two by the next bit of the hash, so an entry at home keeps its lane and its
//! tag. The displaced few are then inserted anew.

use super::Index;
use super::control::{LANES, Line};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::group::{GroupBytes, Needle};
use crate::engine::probe::reinsert_in_batches;
use crate::engine::probe::tag::{EMPTY, PENDING, is_at_home};
use crate::engine::{Hash, sizes};

impl Index {
    /// Whether the least index that holds `entries` is this one doubled.
    #[inline]
    pub(crate) fn doubles_for(&self, entries: usize) -> bool {
        self.capacity != 0 && sizes::index::groups(entries) == Some(2 * self.control().groups())
    }

    /// A copy of the index with twice the groups. `hash_of` is given the numbers of the few entries
    /// that are not at home, and must not panic.
    ///
    /// # Panics
    ///
    /// If the index owns no block.
    #[inline]
    pub(crate) fn doubled<A: Allocator + ?Sized>(
        &self,
        allocator: &A,
        mut hash_of: impl FnMut(u32) -> Hash,
    ) -> Result<Self, TryReserveError> {
        assert!(self.capacity != 0);
        let mut new = self.uninitialised(self.capacity() + 1, allocator)?;
        // SAFETY: both blocks are live, and one entry more than fits takes twice the groups.
        unsafe { new.fill_from_half(self.lines.as_ptr(), self.len, &mut hash_of) };
        Ok(new)
    }

    /// Becomes [`doubled`](Self::doubled), within its own block if that can be remapped.
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free).
    #[cfg(any(test, feature = "ffi"))]
    pub(crate) unsafe fn double<A: Allocator + ?Sized>(
        &mut self,
        allocator: &A,
        mut hash_of: impl FnMut(u32) -> Hash,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the block is of this allocator. A remapped one begins with the old groups, and
        // takes the place of `self`.
        unsafe {
            if let Some(mut new) = self.remapped(self.capacity() + 1, allocator) {
                new.fill_from_half(new.lines.as_ptr(), self.len, &mut hash_of);
                *self = new;
            } else {
                let new = self.doubled(allocator, hash_of)?;
                core::mem::replace(self, new).free(allocator);
            }
        }
        Ok(())
    }

    /// Writes every group.
    ///
    /// # Safety
    ///
    /// `old` is the groups of an index of half the size and `len` entries. They may be our first.
    unsafe fn fill_from_half(
        &mut self,
        old: *const Line,
        len: u32,
        hash_of: &mut dyn FnMut(u32) -> Hash,
    ) {
        let control = self.control();
        let (lines, half) = (self.lines.as_ptr(), control.groups() / 2);
        // SAFETY: each old line is read before its place is written. A pending tag keeps its lane
        // until its word has been read, and freeing that lane leaves one for `occupy`.
        unsafe {
            for number in 0..half {
                [*lines.add(number), *lines.add(number + half)] =
                    part(*old.add(number), half as u32 * 16);
            }
            reinsert_in_batches(
                (0..half).map(|number| number * 16),
                |group| control.matching(group, Needle::new(PENDING)).bits(),
                |group, lane| {
                    let entry = *control.word(group, lane) & control.number_bits();
                    (control.tag(group, lane), hash_of(entry), entry)
                },
                |(tag, hash, entry)| {
                    *tag = EMPTY;
                    control.occupy(hash, entry);
                },
            );
        }
        self.len = len;
    }
}

/// The two groups that one becomes, without overflow bits. `bit` is the lowest hash bit of its words,
/// which picks between them and then becomes a bit of the numbers. Displaced entries are left pending
/// in the first. It has no branch, so that it compiles to vector code.
#[inline(always)]
fn part(Line { control, words }: Line, bit: u32) -> [Line; 2] {
    let has_tag = const { (u128::MAX >> (8 * (16 - LANES))).to_le_bytes() };
    let rises: [bool; 16] = core::array::from_fn(|lane| lane < LANES && words[lane] & bit != 0);
    let (mut low, mut high) = ([EMPTY; 16], [EMPTY; 16]);
    for lane in 0..16 {
        let tag = control.0[lane] & has_tag[lane];
        let at_home = u8::from(is_at_home(tag)).wrapping_neg();
        high[lane] = tag & at_home & u8::from(rises[lane]).wrapping_neg();
        low[lane] = tag & at_home ^ high[lane] | tag.min(PENDING) & !at_home;
    }
    let words = words.map(|word| word & !bit);
    [low, high].map(|tags| Line {
        control: GroupBytes(tags),
        words,
    })
}
