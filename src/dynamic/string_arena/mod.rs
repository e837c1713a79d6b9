//! Places for a map's short strings. Asking the allocator for each would cost more than the rest of
//! an insert.
//!
//! It is a bump allocator with segregated free lists, which is all that steady churn needs. Strings
//! may not move, so when their lengths drift, free places are split and merged to suit.

mod free_lists;

use core::alloc::Layout;
use core::ptr::{NonNull, null_mut};

pub(super) use free_lists::LARGEST;
use free_lists::{FreeLists, UNIT};

use super::error::{Error, Result, allocate};
use crate::alloc::ForeignAllocator;
use crate::alloc::allocator::free_any;

/// A new chunk is as large as all before it, within these bounds.
const LEAST_CHUNK: usize = 64;
const LARGEST_CHUNK: usize = 32 << 10;
/// A smaller arena would waste more on the free lists than it does by reusing nothing.
const LEAST_WITH_LISTS: usize = 512;

/// Heads a chunk.
#[repr(align(8))]
struct Chunk {
    older: *mut Chunk,
    size: usize,
}

/// It has no `Drop`. Every call is given one allocator, and sizes from [`place_size`].
pub(super) struct StringArena {
    /// The free place that new ones are cut from.
    next: *mut u8,
    left: usize,
    newest: *mut Chunk,
    /// The size of the chunks, and of the places in use.
    held: usize,
    used: usize,
    /// They follow the header of some chunk.
    lists: Option<NonNull<FreeLists>>,
}

/// The place for a string of fewer than [`LARGEST`] bytes, and its terminator.
#[inline(always)]
pub(super) fn place_size(length: usize) -> usize {
    (length + UNIT) & !(UNIT - 1)
}

impl StringArena {
    pub(super) const EMPTY: Self = Self {
        next: null_mut(),
        left: 0,
        newest: null_mut(),
        held: 0,
        used: 0,
        lists: None,
    };

    pub(super) fn bytes(&self) -> usize {
        self.held
    }

    #[inline(always)]
    fn lists(&mut self) -> Option<&mut FreeLists> {
        // SAFETY: the lists lie in a live chunk, and only `self` reaches them.
        self.lists.map(|mut lists| unsafe { lists.as_mut() })
    }

    #[inline(always)]
    pub(super) fn has_room(&mut self, size: usize) -> bool {
        self.left >= size || self.lists().is_some_and(|lists| lists.has(size))
    }

    /// # Safety
    ///
    /// The arena [has room](Self::has_room).
    #[inline(always)]
    pub(super) unsafe fn take(&mut self, size: usize) -> *mut u8 {
        self.used += size;
        // SAFETY: the lists hold the arena's free places. If none suits, `size` bytes are left.
        unsafe {
            if let Some(place) = self.lists().and_then(|lists| lists.pop(size)) {
                return place;
            }
            let place = self.next;
            (self.next, self.left) = (place.add(size), self.left - size);
            place
        }
    }

    /// # Safety
    ///
    /// The place is from [`take`](Self::take), has this size and is no longer used.
    #[inline(always)]
    pub(super) unsafe fn give_back(&mut self, place: *mut u8, size: usize) {
        self.used -= size;
        if let Some(lists) = self.lists() {
            lists.freed_since_merge = lists.freed_since_merge.saturating_add(size);
            // SAFETY: the place is unused, and `take` cut it in whole units.
            unsafe { lists.push(place, size) };
        }
    }

    /// Sees to it that the arena [has room](Self::has_room), where it has none.
    #[cold]
    pub(super) fn make_room(&mut self, size: usize, allocator: &ForeignAllocator) -> Result {
        let (rest, left) = (self.next, core::mem::take(&mut self.left));
        if let Some(lists) = self.lists().filter(|_| left != 0) {
            // SAFETY: the rest is unused, and places were cut from it in whole units.
            unsafe { lists.push(rest, left) };
        }
        if let Some(place) = self.reclaim(size) {
            (self.next, self.left) = place;
            return Ok(());
        }
        let chunk = self.held.clamp(LEAST_CHUNK, LARGEST_CHUNK) & !(UNIT - 1);
        self.add_chunk(size.max(chunk - size_of::<Chunk>()), allocator)
    }

    /// A free place of at least `size` bytes, but only once a quarter of the arena lies unused. Short
    /// of that, a place is better kept for a string of its own size.
    fn reclaim(&mut self, size: usize) -> Option<(*mut u8, usize)> {
        let (held, unused) = (self.held, self.held - self.used);
        let lists = self.lists().filter(|_| unused >= held / 4)?;
        // SAFETY: the lists hold the arena's free places, and none is long if none could be taken.
        unsafe {
            lists.pop_at_least(size).or_else(|| {
                (lists.freed_since_merge >= held / 8).then(|| lists.merge_neighbours())?;
                lists.pop_at_least(size)
            })
        }
    }

    /// Cuts places from a new chunk, which has `room` bytes for them.
    fn add_chunk(&mut self, room: usize, allocator: &ForeignAllocator) -> Result {
        let gets_lists = self.lists.is_none() && self.held + room >= LEAST_WITH_LISTS;
        let lists_size = size_of::<FreeLists>().next_multiple_of(UNIT);
        let start = size_of::<Chunk>() + if gets_lists { lists_size } else { 0 };
        let size = start + room;
        let layout = Layout::from_size_align(size, UNIT).map_err(|_| Error::Overflow)?;
        let (chunk, older) = (allocate(allocator, layout)?.cast::<Chunk>(), self.newest);
        // SAFETY: the block is new, and has room for the header and for the lists if it gets them.
        unsafe {
            chunk.write(Chunk { older, size });
            if gets_lists {
                self.lists
                    .insert(chunk.add(1).cast())
                    .write(FreeLists::EMPTY);
            }
            self.next = chunk.as_ptr().cast::<u8>().add(start);
        }
        (self.newest, self.left) = (chunk.as_ptr(), room);
        self.held += size;
        Ok(())
    }

    /// Frees the newest chunk, and with it its one place in use, of `size` bytes.
    ///
    /// # Safety
    ///
    /// There is a chunk. Its places are not used again, and none is on a list that will be.
    pub(super) unsafe fn drop_newest_chunk(&mut self, size: usize, allocator: &ForeignAllocator) {
        self.used -= size;
        // SAFETY: `add_chunk` allocated the chunk, and wrote its size in its header.
        unsafe {
            let chunk = NonNull::new_unchecked(self.newest);
            let Chunk { older, size } = chunk.read();
            self.lists.take_if(|lists| *lists == chunk.add(1).cast());
            (self.newest, self.left, self.held) = (older, 0, self.held - size);
            free_any(
                allocator,
                chunk.cast(),
                Layout::from_size_align_unchecked(size, UNIT),
            );
        }
    }

    /// # Safety
    ///
    /// No place is used again.
    pub(super) unsafe fn clear(&mut self, allocator: &ForeignAllocator) {
        while !self.newest.is_null() {
            // SAFETY: there is a chunk, and neither its places nor the lists are used again.
            unsafe { self.drop_newest_chunk(0, allocator) };
        }
        *self = Self::EMPTY;
    }

    /// A new arena with just the room for the places in use, if that would save a quarter.
    pub(super) fn tighter(&self, allocator: &ForeignAllocator) -> Result<Option<Self>> {
        let mut new = Self::EMPTY;
        let headers = size_of::<Chunk>() + size_of::<FreeLists>();
        if self.used != 0 {
            if self.used + headers >= self.held / 4 * 3 {
                return Ok(None);
            }
            new.add_chunk(self.used, allocator)?;
        }
        Ok(Some(new))
    }
}
