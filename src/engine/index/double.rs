//! Growth in one pass over the index, without the entries.
#![allow(unsafe_code)]

use super::{Index, WIDE_LANES as LANES};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::engine::probe::part_tags;

/// A group as it lies in memory.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Line {
    tags: [u8; 16],
    words: [u32; LANES],
}

impl<const HEADER: usize> Index<HEADER> {
    /// Whether the least index that holds `entries` is this one doubled.
    #[inline]
    pub(crate) fn doubles_for(&self, entries: usize) -> bool {
        self.capacity != 0
            && Self::plan(entries).is_some_and(|(_, groups, _)| groups == 2 * self.control.groups())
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
        let mut new = Self::uninitialised(self.capacity() + 1, allocator)?;
        // SAFETY: both blocks are live, and one entry more than fits takes twice the groups.
        unsafe { new.fill_from_half(self.control.base().as_ptr().cast(), self.len, &mut hash_of) };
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
        // SAFETY: the caller's promise, and as in `doubled`.
        unsafe {
            if let Some(mut new) = self.remapped(self.capacity() + 1, allocator) {
                new.fill_from_half(new.control.base().as_ptr().cast(), self.len, &mut hash_of);
                *self = new;
            } else {
                let new = self.doubled(allocator, hash_of)?;
                core::mem::replace(self, new).free(allocator);
            }
        }
        Ok(())
    }

    /// Writes every group. Each old one is split by the lowest hash bit of its words, which then
    /// becomes a bit of their numbers.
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
        let (control, half) = (self.control, self.control.groups() / 2);
        let (lines, bit) = (control.base().as_ptr().cast::<Line>(), half as u32 * 16);
        // SAFETY: the caller's promise. Each old line is read before its place is written, and the
        // lane of a pending entry is given up only after its word has been read.
        unsafe {
            for number in 0..half {
                let Line { tags, words } = *old.add(number);
                let rises = core::array::from_fn(|lane| lane < LANES && words[lane] & bit != 0);
                let [low, high] = part_tags::<LANES>(tags, rises);
                let words = words.map(|word| word & !bit);
                *lines.add(number) = Line { tags: low, words };
                *lines.add(number + half) = Line { tags: high, words };
            }
            control.settle_pending(
                half,
                |group, lane| {
                    let entry = self.word(group, lane) & self.number_bits();
                    (hash_of(entry), entry)
                },
                |hash, entry, (group, lane)| self.set_word(group, lane, self.word_for(hash, entry)),
            );
        }
        self.len = len;
    }
}
