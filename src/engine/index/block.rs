//! The memory of an index: its sizes, and how it is allocated, copied and freed.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;

use super::{Index, LINE, WIDE_LANES};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::probe::Control;

const ENTRIES_PER_GROUP: usize = 10;
/// A smaller block is cleared more quickly than its allocator can be asked to.
const LEAST_ZEROED_BYTES: usize = 32 * 1024;

/// A small index stays in the cache, and `malloc` is slow to give more than its own alignment.
const MOST_UNALIGNED_GROUPS: usize = 64;
/// `calloc` leaves fresh pages untouched, but has no alignment to offer. So from this size an index
/// with no header is *padded*: it finds a line's start itself.
const LEAST_PADDED_GROUPS: usize = (1 << 20) / LINE;

#[cfg(any(test, feature = "ffi"))]
const _: () = assert!(
    crate::engine::LEAST_REMAP_BYTES / LINE / 2 > MOST_UNALIGNED_GROUPS,
    "a remap keeps the alignment"
);

impl<const HEADER: usize, const LANES: usize, const PITCH: usize> Index<HEADER, LANES, PITCH> {
    /// Positions, and so entry numbers, must fit a word.
    const MAX_GROUPS: usize = 1 << (8 * Self::WORD_BYTES - 4);

    /// The least capacity of an index that holds `entries`, which is not zero.
    pub(crate) fn capacity_for(entries: usize) -> Option<usize> {
        Some(Self::plan(entries)?.0)
    }

    #[inline]
    fn is_padded(groups: usize) -> bool {
        HEADER == 0 && groups >= LEAST_PADDED_GROUPS
    }

    /// The block's alignment, and its bytes that are not groups.
    #[inline]
    fn alignment_and_header(groups: usize) -> (usize, usize) {
        match groups {
            ..=MOST_UNALIGNED_GROUPS => (16, HEADER.next_multiple_of(16)),
            _ if Self::is_padded(groups) => (16, LINE),
            _ => (LINE, HEADER.next_multiple_of(LINE)),
        }
    }

    pub(super) fn plan(entries: usize) -> Option<(usize, usize, Layout)> {
        let groups = if entries <= WIDE_LANES {
            1
        } else {
            entries
                .div_ceil(ENTRIES_PER_GROUP)
                .checked_next_power_of_two()?
        };
        let (alignment, header) = Self::alignment_and_header(groups);
        let size = groups.checked_mul(PITCH)?.checked_add(header)?;
        let layout = Layout::from_size_align(size, alignment).ok()?;
        (groups <= Self::MAX_GROUPS)
            .then(|| ((groups * ENTRIES_PER_GROUP).max(WIDE_LANES), groups, layout))
    }

    /// An empty index with room for `entries`. It owns nothing if that is zero.
    pub(crate) fn with_capacity<A: Allocator + ?Sized>(
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if entries == 0 {
            return Ok(Self::EMPTY);
        }
        // SAFETY: the size is above the header's, and not zero.
        Self::allocate(entries, |layout, header| unsafe {
            if layout.size() >= LEAST_ZEROED_BYTES {
                return allocator.alloc_zeroed_from(layout, header);
            }
            let block = allocator.alloc(layout)?;
            block.add(header).write_bytes(0, layout.size() - header);
            Some(block)
        })
    }

    /// An index whose groups are for the caller to write.
    pub(super) fn uninitialised<A: Allocator + ?Sized>(
        entries: usize,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        // SAFETY: the layout has at least one group.
        Self::allocate(entries, |layout, _| unsafe { allocator.alloc(layout) })
    }

    /// `alloc` is given the block's layout and the first offset at which its groups may begin.
    #[inline]
    fn allocate(
        entries: usize,
        alloc: impl FnOnce(Layout, usize) -> Option<NonNull<u8>>,
    ) -> Result<Self, TryReserveError> {
        let (capacity, groups, layout) =
            Self::plan(entries).ok_or(TryReserveError::CapacityOverflow)?;
        let mut offset = HEADER.next_multiple_of(layout.align());
        let block = alloc(layout, offset).ok_or(TryReserveError::AllocError { layout })?;
        if Self::is_padded(groups) {
            offset = block.addr().get().wrapping_neg() % LINE;
        }
        // SAFETY: the header or the padding leaves room for this many groups. Every caller writes them.
        Ok(unsafe { Self::in_block(block, offset, groups, capacity) })
    }

    /// # Safety
    ///
    /// The block, the groups and the capacity are of one plan, and the groups begin at `offset`.
    #[inline]
    unsafe fn in_block(block: NonNull<u8>, offset: usize, groups: usize, capacity: usize) -> Self {
        const { assert!(HEADER <= LINE) };
        Self {
            // SAFETY: the caller's promise.
            control: unsafe { Control::new(block.add(offset), groups) },
            len: 0,
            capacity: capacity as u32,
            offset: offset as u8,
        }
    }

    /// Zeroes the words too, since renumbering reads those of empty lanes.
    #[cfg(any(test, feature = "ffi"))]
    unsafe fn wipe(&self) {
        // SAFETY: the caller owns the block, which has this many groups.
        unsafe {
            self.control
                .base()
                .write_bytes(0, self.control.groups() * PITCH)
        };
    }

    /// The start of the block, where the header is, and its layout.
    pub(crate) fn block(&self) -> Option<(NonNull<u8>, Layout)> {
        // SAFETY: this is the block and the layout that `allocate` checked.
        (self.capacity != 0).then(|| unsafe {
            let groups = self.control.groups();
            let (alignment, header) = Self::alignment_and_header(groups);
            let layout = Layout::from_size_align_unchecked(header + groups * PITCH, alignment);
            (self.control.base().sub(self.offset.into()), layout)
        })
    }

    /// The groups as plain numbers, more than its capacity. Whoever writes them must then clear it.
    pub(crate) fn memory(&self) -> NonNull<[u32]> {
        let groups = self.control.groups() * usize::from(self.capacity != 0);
        NonNull::slice_from_raw_parts(
            self.control.base().cast(),
            groups * PITCH / size_of::<u32>(),
        )
    }

    pub(crate) fn allocation_size(&self) -> usize {
        self.block().map_or(0, |(_, layout)| layout.size())
    }

    /// Frees the block and leaves an empty index.
    ///
    /// # Safety
    ///
    /// The allocator is the index's, and `self` does not lie in its own header.
    pub(crate) unsafe fn free<A: Allocator + ?Sized>(&mut self, allocator: &A) {
        if let Some((start, layout)) = core::mem::replace(self, Self::EMPTY).block() {
            // SAFETY: the caller's promise.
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
        // SAFETY: the caller's promise; the remapped block is wiped.
        unsafe {
            if let Some(larger) = self.remapped(entries, allocator) {
                *self = larger;
                self.wipe();
                return Ok(());
            }
        }
        let new = Self::with_capacity(entries, allocator)?;
        // SAFETY: the caller's promise.
        unsafe { self.free(allocator) };
        *self = new;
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
        let ((start, old), (capacity, groups, layout)) = self.block().zip(Self::plan(entries))?;
        let is_worthwhile = (crate::engine::LEAST_REMAP_BYTES..layout.size()).contains(&old.size());
        if !is_worthwhile || Self::is_padded(groups) {
            return None;
        }
        // SAFETY: the caller's promise; the remapped block has the planned layout.
        unsafe {
            let block = allocator.remap(start, old, layout.size())?;
            Some(Self::in_block(block, self.offset.into(), groups, capacity))
        }
    }

    /// A copy of the index, but not of its header.
    pub(crate) fn try_clone<A: Allocator + ?Sized>(
        &self,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if self.capacity == 0 {
            return Ok(Self::EMPTY);
        }
        let mut copy = Self::uninitialised(self.capacity(), allocator)?;
        copy.copy_from(self);
        Ok(copy)
    }

    /// Takes the entries of `source`, which has the same capacity, and not zero.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        assert!(self.capacity == source.capacity && self.capacity != 0);
        let size = self.control.groups() * PITCH;
        // SAFETY: equal capacities have equal numbers of groups, and each index has its own block.
        unsafe {
            self.control
                .base()
                .copy_from_nonoverlapping(source.control.base(), size)
        };
        self.len = source.len;
    }
}
