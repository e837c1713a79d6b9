//! The memory of an index: how it is allocated, copied and freed.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::Index;
use super::control::Line;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::sizes::{self, LEAST_ZEROED_BYTES};

const LINE: usize = size_of::<Line>();

/// A small index stays in the cache, and `malloc` is slow to give more than its own alignment.
const MOST_UNALIGNED_GROUPS: usize = 64;
/// `calloc` leaves fresh pages untouched, but has no alignment to offer. So from this size an index
/// with no header is *padded*: it finds a line's start itself.
const LEAST_PADDED_GROUPS: usize = (1 << 20) / LINE;

#[cfg(any(test, feature = "ffi"))]
const _: () = assert!(
    sizes::LEAST_REMAP_BYTES / LINE / 2 > MOST_UNALIGNED_GROUPS,
    "a remap keeps the alignment"
);

impl Index {
    /// The least capacity of an index that holds `entries`, which is not zero.
    #[inline]
    pub(crate) fn capacity_for(entries: usize) -> Option<usize> {
        Some(sizes::index::capacity(Self::EMPTY.plan(entries)?.0))
    }

    #[inline]
    fn is_padded(&self, groups: usize) -> bool {
        self.header == 0 && groups >= LEAST_PADDED_GROUPS
    }

    /// The alignment of a block with this many groups, and its bytes that are not groups.
    #[inline]
    fn alignment_and_overhead(&self, groups: usize) -> (usize, usize) {
        let header = usize::from(self.header);
        match groups {
            ..=MOST_UNALIGNED_GROUPS => (16, header.next_multiple_of(16)),
            _ if self.is_padded(groups) => (16, LINE),
            _ => (LINE, header.next_multiple_of(LINE)),
        }
    }

    /// The groups and the block that `entries` need, with a header like this index's.
    fn plan(&self, entries: usize) -> Option<(usize, Layout)> {
        let groups = sizes::index::groups(entries)?;
        let (alignment, overhead) = self.alignment_and_overhead(groups);
        let size = groups.checked_mul(LINE)?.checked_add(overhead)?;
        Some((groups, Layout::from_size_align(size, alignment).ok()?))
    }

    /// An empty index with room for `entries`, and no header. It owns nothing if that is zero.
    pub(crate) fn with_capacity<A: Allocator + ?Sized>(
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        Self::EMPTY.zeroed(entries, allocator)
    }

    /// A new, empty index with a header like this one's.
    fn zeroed<A: Allocator + ?Sized>(
        &self,
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if entries == 0 {
            return Ok(Self::with_header(self.header));
        }
        // SAFETY: the size is above the header's, and not zero.
        self.allocate(entries, |layout, header| unsafe {
            if layout.size() >= LEAST_ZEROED_BYTES {
                return allocator.alloc_zeroed_from(layout, header);
            }
            let block = allocator.alloc(layout)?;
            block.add(header).write_bytes(0, layout.size() - header);
            Some(block)
        })
    }

    /// As [`zeroed`](Self::zeroed), but its groups are for the caller to write.
    pub(super) fn uninitialised<A: Allocator + ?Sized>(
        &self,
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        // SAFETY: the layout has at least one group.
        self.allocate(entries, |layout, _| unsafe { allocator.alloc(layout) })
    }

    /// `alloc` is given the block's layout and the first offset at which its groups may begin.
    #[inline]
    fn allocate(
        &self,
        entries: usize,
        alloc: impl FnOnce(Layout, usize) -> Option<NonNull<u8>>,
    ) -> Result<Self, TryReserveError> {
        let (groups, layout) = self
            .plan(entries)
            .ok_or(TryReserveError::CapacityOverflow)?;
        let mut offset = usize::from(self.header).next_multiple_of(layout.align());
        let block = alloc(layout, offset).ok_or(TryReserveError::AllocError { layout })?;
        if self.is_padded(groups) {
            offset = block.addr().get().wrapping_neg() % LINE;
        }
        // SAFETY: the header or the padding leaves room for this many groups. Every caller writes them.
        Ok(unsafe { self.in_block(block, offset, groups) })
    }

    /// # Safety
    ///
    /// The block and the groups are of one plan of this index, and the groups begin at `offset`.
    #[inline]
    unsafe fn in_block(&self, block: NonNull<u8>, offset: usize, groups: usize) -> Self {
        Self {
            // SAFETY: the groups lie within the block.
            lines: unsafe { block.add(offset) }.cast(),
            mask: ((groups - 1) * 16) as u32,
            len: 0,
            capacity: sizes::index::capacity(groups) as u32,
            header: self.header,
            offset: offset as u8,
        }
    }

    /// The start of the block, where the header is, and its layout.
    #[inline]
    pub(crate) fn block(&self) -> Option<(NonNull<u8>, Layout)> {
        // SAFETY: this is the block and the layout that `allocate` checked.
        (self.capacity != 0).then(|| unsafe {
            let groups = self.control().groups();
            let (alignment, overhead) = self.alignment_and_overhead(groups);
            let layout = Layout::from_size_align_unchecked(overhead + groups * LINE, alignment);
            (self.lines.cast::<u8>().sub(self.offset.into()), layout)
        })
    }

    /// The groups as plain numbers: from two groups on, at least half as many again as the capacity.
    ///
    /// # Safety
    ///
    /// The index has entries, and the next call is [`clear`](Self::clear).
    pub(crate) unsafe fn as_scratch(&mut self) -> &mut [u32] {
        let len = self.control().groups() * LINE / size_of::<u32>();
        // SAFETY: an index with entries owns a block, whose groups are aligned and initialised.
        // Clearing it writes every tag again, and a word may hold anything.
        unsafe { core::slice::from_raw_parts_mut(self.lines.as_ptr().cast(), len) }
    }

    pub(crate) fn allocation_size(&self) -> usize {
        self.block().map_or(0, |(_, layout)| layout.size())
    }

    /// Frees the block and leaves an empty index.
    ///
    /// # Safety
    ///
    /// The allocator is the index's, and `self` does not lie in its own header.
    #[inline]
    pub(crate) unsafe fn free<A: Allocator + ?Sized>(&mut self, allocator: &A) {
        if let Some((start, layout)) = self.block() {
            *self = Self::with_header(self.header);
            // SAFETY: the block is of this allocator, and nothing points to it any more.
            unsafe { allocator.dealloc(start, layout) };
        }
    }

    /// Becomes the smallest empty index that holds `entries`. After an error it is unchanged.
    /// A large index grows by remapping if it can, which spares the faults on the pages it has.
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free).
    #[cfg(any(test, feature = "ffi"))]
    pub(crate) unsafe fn reset<A: Allocator + ?Sized>(
        &mut self,
        entries: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        if entries != 0 && Self::capacity_for(entries) == Some(self.capacity()) {
            self.clear();
            return Ok(());
        }
        // SAFETY: the block is of this allocator, and a remapped one takes its place.
        unsafe {
            if let Some(larger) = self.remapped(entries, allocator) {
                *self = larger;
                // The words too, since renumbering reads those of empty lanes.
                self.lines.write_bytes(0, self.control().groups());
            } else {
                let new = self.zeroed(entries, allocator)?;
                core::mem::replace(self, new).free(allocator);
            }
        }
        Ok(())
    }

    /// The block, enlarged to hold `entries`, if it is large and the allocator can do that. The
    /// old groups come first, and the rest are for the caller to write.
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free), and the result replaces `self`.
    #[cfg(any(test, feature = "ffi"))]
    pub(super) unsafe fn remapped<A: Allocator + ?Sized>(
        &self,
        entries: usize,
        allocator: &A,
    ) -> Option<Self> {
        let ((start, old), (groups, layout)) = self.block().zip(self.plan(entries))?;
        let is_worthwhile = (sizes::LEAST_REMAP_BYTES..layout.size()).contains(&old.size());
        if !is_worthwhile || self.is_padded(groups) {
            return None;
        }
        // SAFETY: the block is of this allocator, and once remapped it has the planned layout.
        unsafe {
            let block = allocator.remap(start, old, layout.size())?;
            Some(self.in_block(block, self.offset.into(), groups))
        }
    }

    /// A copy of the index. Its header is left for its owner to write.
    pub(crate) fn try_clone<A: Allocator + ?Sized>(
        &self,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if self.capacity == 0 {
            return Ok(Self::with_header(self.header));
        }
        let mut copy = self.uninitialised(self.capacity(), allocator)?;
        copy.copy_from(self);
        Ok(copy)
    }

    /// Takes the entries of `source`, which has the same capacity, and not zero.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        assert!(self.capacity == source.capacity && self.capacity != 0);
        let groups = self.control().groups();
        // SAFETY: equal capacities have equal numbers of groups, and each index has its own block.
        unsafe { self.lines.copy_from_nonoverlapping(source.lines, groups) };
        self.len = source.len;
    }
}
