//! What the ordered maps of Rust, C and Zig share: how entries and their index move together.
//!
//! The design is indexmap's. Entries lie in arrays, in order and without gaps, and an [`Index`]
//! leads from a hash to an entry's number. So whatever moves an entry must renumber it.
//!
//! A small map has an index without a block, and its owner scans the entries. Then only they move.
#![allow(unsafe_code)]

mod remove;
mod reorder;
mod retain;
mod sort;
#[cfg(test)]
mod tests;

use core::ops::Range;

pub(crate) use remove::Removal;
pub(crate) use retain::Compaction;
pub(crate) use sort::merge_sort;

use super::Hash;
use super::index::Index;
use crate::TryReserveError;
use crate::alloc::Allocator;

/// A view of a map's arrays, which knows an entry by its number. No method may panic.
pub(crate) trait Entries: Copy {
    /// # Safety
    ///
    /// The entry is initialised.
    unsafe fn hash(self, entry: usize) -> Hash;

    /// Copies the bits of `count` entries.
    ///
    /// # Safety
    ///
    /// Both runs lie within the arrays. They may overlap.
    unsafe fn copy(self, from: usize, count: usize, to: usize);

    /// # Safety
    ///
    /// Both entries are initialised, and they are not the same one.
    unsafe fn swap(self, a: usize, b: usize);
}

/// An ordered map, borrowed for one change. The calls that shorten it leave its owner to note the
/// new length.
pub(crate) struct Ordered<'m, E> {
    index: &'m mut Index,
    entries: E,
    len: usize,
}

impl<'m, E: Entries> Ordered<'m, E> {
    /// # Safety
    ///
    /// The first `len` entries are initialised, and nothing else uses them while the result lives.
    /// If the index has a block, it holds just their numbers, or else the first call is
    /// [`rebuild`](Self::rebuild).
    #[inline(always)]
    pub(crate) unsafe fn new(index: &'m mut Index, entries: E, len: usize) -> Self {
        Self {
            index,
            entries,
            len,
        }
    }

    #[inline(always)]
    fn is_indexed(&self) -> bool {
        self.index.capacity() != 0
    }

    /// Empties the index and adds every entry to it. Panics if they do not fit.
    pub(crate) fn rebuild(&mut self) {
        self.index.clear();
        self.link_range(0..self.len);
    }

    /// Adds entries that the index lacks.
    fn link_range(&mut self, range: Range<usize>) {
        debug_assert!(range.end <= self.len);
        if self.is_indexed() {
            let entries = self.entries;
            // SAFETY: every caller's range ends within the length.
            let hash_of = |nth| unsafe { entries.hash(range.start + nth) };
            self.index.extend(range.start as u32, range.len(), hash_of);
        }
    }

    /// Gives a run of entries, which have yet to move, the numbers from `to` on. No entry outside
    /// the run has one of those.
    fn renumber_range(&mut self, range: Range<usize>, to: usize) {
        debug_assert!(range.end <= self.len && to + range.len() <= self.len);
        if !self.is_indexed() || range.start == to {
            return;
        }
        if self.index.prefers_sweep(range.len()) {
            return self
                .index
                .shift_numbers(range.start as u32, range.len() as u32, to as u32);
        }
        for step in 0..range.len() {
            // In the order in which each new number has just become free.
            let nth = if to < range.start {
                step
            } else {
                range.len() - 1 - step
            };
            // SAFETY: every caller's range ends within the length.
            unsafe { self.renumber(range.start + nth, to + nth) };
        }
    }

    /// # Safety
    ///
    /// Both numbers are below the length, and the entry `from` has yet to move.
    #[inline(always)]
    unsafe fn renumber(&mut self, from: usize, to: usize) {
        // SAFETY: the entry is below the length, so it is initialised.
        let hash = unsafe { self.entries.hash(from) };
        self.index.renumber(hash, from as u32, to as u32);
    }
}

/// An index of the same entries with room for `capacity`, and without a block if that is zero. The
/// old one stays as it is, so that a map can still go back to it if its arrays fail to grow.
///
/// # Safety
///
/// The first `len` entries are initialised. If the index has a block, it holds just their numbers.
pub(crate) unsafe fn resized<A: Allocator + ?Sized>(
    index: &Index,
    entries: impl Entries,
    len: usize,
    capacity: usize,
    allocator: &A,
) -> Result<Index, TryReserveError> {
    if index.doubles_for(capacity) {
        // SAFETY: the index holds only the numbers of initialised entries.
        return index.doubled(allocator, |entry| unsafe { entries.hash(entry as usize) });
    }
    let mut new = Index::with_capacity(capacity, allocator)?;
    // SAFETY: the entries are initialised, and rebuilding only reads them.
    unsafe { Ordered::new(&mut new, entries, len) }.rebuild();
    Ok(new)
}
