//! *Segments*: aligned mappings, cut into *units* of 16 KiB, with all their bookkeeping in a header.
//!
//! For each unit the header has a *tag*, with the state and length of its run, and a *descriptor*, with
//! the list links and free bits of the slab or free run that starts there.
//!
//! Clearing the low bits of a block's address finds the header. Nothing is ever stored in or beside
//! a block, so a free block is not touched, and a write after free reaches no descriptor.

use core::mem::offset_of;
use core::num::NonZeroUsize;
use core::ops::Range;
use core::ptr::{self, NonNull};

use crate::alloc::os::{self, HUGE_PAGE};

pub(super) const UNIT: usize = 16 << 10;
/// The alignment of every segment, and the size of the largest. Less where addresses are scarce.
pub(super) const SEGMENT: usize = if usize::BITS >= 64 { 32 << 20 } else { 4 << 20 };
pub(super) const UNITS: usize = SEGMENT / UNIT;
/// The most blocks in a slab.
pub(super) const MOST_BLOCKS: usize = 1024;

/// Says which shard a segment belongs to: its number, and how often that shard was abandoned before.
pub(super) type ShardId = u32;

/// All zeroes is a valid header.
#[repr(C)]
struct Header {
    info: SegmentInfo,
    /// For each unit of a slab, the code of its size class. Zero for every other unit.
    classes: [u8; UNITS],
    /// For each unit of a slab, how many units back the slab starts. For the first unit of a medium
    /// block, how many cache lines in the block starts.
    offsets: [u8; UNITS],
    tags: [Tag; UNITS],
    descriptors: [Descriptor; UNITS],
}

#[repr(C, align(64))]
struct SegmentInfo {
    /// Which shard the segment belongs to. It never changes.
    shard: ShardId,
    /// The segment's length, with its header.
    units: u16,
    /// A bit for each huge page that was put in the segment, and has not been split or purged.
    huge_pages: u16,
    /// Whether its clean runs are known to read as zeroes.
    clean_is_zero: bool,
}

/// The units that a header takes. It has room for a whole segment, so that a short one can grow.
pub(super) const HEADER_UNITS: usize = size_of::<Header>().div_ceil(UNIT);

/// What a run of units is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum State {
    /// Handed out, or part of the header.
    Used = 0,
    /// Free, and probably still resident.
    Dirty,
    /// Free, and with no memory behind it.
    Clean,
}

/// Stands on the first and the last unit of each run. Those between are stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tag {
    pub(super) state: State,
    pub(super) length: u16,
}

/// Describes the slab or free run that starts at a unit.
#[repr(C)]
pub(super) struct Descriptor {
    previous: Option<Unit>,
    next: Option<Unit>,
    pub(super) free_blocks: u16,
    /// Which words of `free` are not zero.
    pub(super) free_words: u16,
    /// How many of a slab's pages were given back since blocks were last taken from it.
    pub(super) purged_pages: u16,
    /// A bit for each free block.
    pub(super) free: [u64; MOST_BLOCKS / 64],
}

/// The address of a unit of a mapped segment.
///
/// The accessors return raw pointers into the header, which belongs to the lock of its shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Unit(NonZeroUsize);

impl Unit {
    /// Maps a segment of `units`, and returns the first after its header. `prepare` sees the
    /// mapping before anything is written to it.
    pub(super) fn map_segment(
        shard: ShardId,
        units: usize,
        prepare: impl FnOnce(NonNull<u8>),
    ) -> Option<Self> {
        let start = os::map(units * UNIT, SEGMENT)?;
        prepare(start);
        // SAFETY: the mapping is new and larger than its header.
        unsafe {
            if !os::MAPS_ZEROES {
                start.write_bytes(0, HEADER_UNITS * UNIT);
            }
            start.cast().write(SegmentInfo {
                shard,
                units: units as u16,
                huge_pages: 0,
                clean_is_zero: os::MAPS_ZEROES,
            });
        }
        start.as_ptr().expose_provenance();
        Some(Self(start.addr()).plus(HEADER_UNITS))
    }

    /// Lengthens this unit's segment to `units` if the addresses after it are unused, and returns
    /// the first new unit. `prepare` sees the whole mapping.
    ///
    /// # Safety
    ///
    /// The segment's shard is locked. `units` is more than it has, and at most [`UNITS`].
    pub(super) unsafe fn extend_segment(
        self,
        units: usize,
        prepare: impl FnOnce(NonNull<u8>),
    ) -> Option<Self> {
        // SAFETY: the header belongs to the lock, and describes no more than `UNITS` afterwards.
        unsafe {
            let (start, old) = (self.header().addr(), self.segment_units());
            let added = os::map_at(start + old * UNIT, (units - old) * UNIT)?;
            prepare(pointer_to(start));
            (*self.header()).info.units = units as u16;
            Some(Self::containing(added.as_ptr().expose_provenance()))
        }
    }

    /// # Safety
    ///
    /// Nothing in this unit's segment is used again.
    pub(super) unsafe fn unmap_segment(self) {
        // SAFETY: the caller gives up what `map_segment` mapped.
        unsafe {
            os::unmap(
                pointer_to(self.header().addr()),
                self.segment_units() * UNIT,
            )
        }
    }

    /// Notes that a huge page may start at this unit.
    ///
    /// # Safety
    ///
    /// The segment's shard is locked.
    pub(super) unsafe fn note_huge_page(self) {
        // SAFETY: the header belongs to the lock.
        unsafe { (*self.header()).info.huge_pages |= huge_page_bit(self.address()) }
    }

    /// Whether this unit may lie in a huge page.
    ///
    /// # Safety
    ///
    /// The segment's shard is locked.
    pub(super) unsafe fn is_in_huge_page(self) -> bool {
        // SAFETY: the header belongs to the lock.
        unsafe { (*self.header()).info.huge_pages & huge_page_bit(self.address()) != 0 }
    }

    /// As [`os::purge`], for whole pages of this unit's segment. A huge page that loses only a part
    /// is split first, so that the system gets that part at once.
    ///
    /// # Safety
    ///
    /// The segment's shard is locked. The range is not empty, and holds no live block.
    pub(super) unsafe fn purge(self, pages: Range<usize>) -> bool {
        // SAFETY: the header belongs to the lock, and nobody needs the contents of these pages.
        unsafe {
            let huge_pages = &mut (*self.header()).info.huge_pages;
            for huge in (pages.start & !(HUGE_PAGE - 1)..pages.end).step_by(HUGE_PAGE) {
                let is_part = huge < pages.start || pages.end - huge < HUGE_PAGE;
                if is_part && *huge_pages & huge_page_bit(huge) != 0 {
                    os::split_huge_page(pointer_to(huge.max(pages.start)));
                }
                *huge_pages &= !huge_page_bit(huge);
            }
            os::purge(pointer_to(pages.start), pages.len())
        }
    }

    /// # Safety
    ///
    /// `address` is in a segment.
    #[inline]
    pub(super) unsafe fn containing(address: usize) -> Self {
        // SAFETY: no mapping includes address zero.
        Self(unsafe { NonZeroUsize::new_unchecked(address & !(UNIT - 1)) })
    }

    #[inline]
    pub(super) fn address(self) -> usize {
        self.0.get()
    }

    /// # Safety
    ///
    /// The segment is still mapped.
    #[inline]
    pub(super) unsafe fn shard(self) -> ShardId {
        // SAFETY: the header is mapped, and this field never changes.
        unsafe { (*self.header()).info.shard }
    }

    /// # Safety
    ///
    /// The segment is still mapped.
    #[inline]
    pub(super) unsafe fn segment_units(self) -> usize {
        // SAFETY: the header is mapped, and this field changes only under the shard's lock.
        unsafe { (*self.header()).info.units.into() }
    }

    #[inline]
    pub(super) fn clean_is_zero(self) -> *mut bool {
        self.header()
            .wrapping_byte_add(offset_of!(Header, info.clean_is_zero))
            .cast()
    }

    /// The unit `count` further on in the same segment.
    #[inline]
    pub(super) fn plus(self, count: usize) -> Self {
        debug_assert!(self.index() + count < UNITS);
        Self(self.0.saturating_add(count * UNIT))
    }

    /// The unit `count` further back.
    ///
    /// # Safety
    ///
    /// That unit is in the same segment.
    #[inline]
    pub(super) unsafe fn minus(self, count: usize) -> Self {
        debug_assert!(count <= self.index());
        // SAFETY: that unit is in this segment.
        unsafe { Self::containing(self.address() - count * UNIT) }
    }

    /// The unit after a run of `length` that starts here, unless the segment ends first.
    ///
    /// # Safety
    ///
    /// The segment is still mapped.
    #[inline]
    pub(super) unsafe fn after(self, length: usize) -> Option<Self> {
        // SAFETY: the segment is still mapped.
        (self.index() + length < unsafe { self.segment_units() }).then(|| self.plus(length))
    }

    /// How many units further on the next multiple of `align` units is. `align` is a power of two.
    #[inline]
    pub(super) fn units_to(self, align: usize) -> usize {
        (self.address() / UNIT).wrapping_neg() & (align - 1)
    }

    pub(super) fn shares_segment_with(self, other: Self) -> bool {
        self.header() == other.header()
    }

    #[inline]
    fn index(self) -> usize {
        self.address() / UNIT % UNITS
    }

    #[inline]
    fn header(self) -> *mut Header {
        ptr::with_exposed_provenance_mut(self.address() & !(SEGMENT - 1))
    }

    /// This unit's element of the header's array at `offset`.
    #[inline]
    fn element<T>(self, offset: usize) -> *mut T {
        self.header()
            .wrapping_byte_add(offset)
            .cast::<T>()
            .wrapping_add(self.index())
    }

    #[inline]
    pub(super) fn tag(self) -> *mut Tag {
        self.element(offset_of!(Header, tags))
    }

    #[inline]
    pub(super) fn class(self) -> *mut u8 {
        self.element(offset_of!(Header, classes))
    }

    #[inline]
    pub(super) fn offset(self) -> *mut u8 {
        self.element(offset_of!(Header, offsets))
    }

    #[inline]
    pub(super) fn descriptor(self) -> *mut Descriptor {
        self.element(offset_of!(Header, descriptors))
    }
}

fn huge_page_bit(address: usize) -> u16 {
    1 << (address % SEGMENT / HUGE_PAGE)
}

/// A pointer with its whole segment's provenance, which the one a caller gave back may have lost.
///
/// # Safety
///
/// `address` is in a segment.
#[inline(always)]
pub(super) unsafe fn pointer_to(address: usize) -> NonNull<u8> {
    // SAFETY: no mapping includes address zero.
    unsafe { NonNull::new_unchecked(ptr::with_exposed_provenance_mut(address)) }
}

/// A list of units, linked through their descriptors. Whoever holds the list owns those descriptors.
#[derive(Clone, Copy)]
pub(super) struct List {
    first: Option<Unit>,
}

impl List {
    pub(super) const EMPTY: Self = Self { first: None };

    #[inline]
    pub(super) fn first(&self) -> Option<Unit> {
        self.first
    }

    /// # Safety
    ///
    /// The caller owns the descriptor of `unit`, which is in no list.
    #[inline]
    pub(super) unsafe fn push(&mut self, unit: Unit) {
        let next = self.first.replace(unit);
        // SAFETY: both descriptors are now this list's.
        unsafe {
            (*unit.descriptor()).previous = None;
            (*unit.descriptor()).next = next;
            if let Some(next) = next {
                (*next.descriptor()).previous = Some(unit);
            }
        }
    }

    /// # Safety
    ///
    /// `unit` is in this list.
    #[inline]
    pub(super) unsafe fn remove(&mut self, unit: Unit) {
        // SAFETY: the unit and its neighbours are this list's.
        unsafe {
            let (previous, next) = ((*unit.descriptor()).previous, (*unit.descriptor()).next);
            match previous {
                Some(previous) => (*previous.descriptor()).next = next,
                None => self.first = next,
            }
            if let Some(next) = next {
                (*next.descriptor()).previous = previous;
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Unit> {
        // SAFETY: each unit's descriptor is this list's.
        core::iter::successors(self.first, |unit| unsafe { (*unit.descriptor()).next })
    }

    /// Visits each unit, and panics if the links disagree.
    pub(super) fn check(&self, mut visit: impl FnMut(Unit)) {
        let mut previous = None;
        for unit in self.iter() {
            // SAFETY: the unit's descriptor is this list's.
            assert_eq!(unsafe { (*unit.descriptor()).previous }, previous);
            previous = Some(unit);
            visit(unit);
        }
    }
}
