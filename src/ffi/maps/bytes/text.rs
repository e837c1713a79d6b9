//! A map's copies of its string keys. Each ends in a zero byte, so that C can print it.
//!
//! A copy is a block of its own, unless the map has a [`Pack`] and the string is small. Asking the
//! allocator for each string costs more than the rest of an insert.

use core::alloc::Layout;
use core::ptr::{NonNull, null_mut};

use super::{Entry, EntryLayout, Store, Text, allocate, free};
use crate::alloc::ForeignAllocator;
use crate::engine::flat::copy_bytes;
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// Packed copies take a whole number of these, so a freed one can hold a link.
const UNIT: usize = 8;
const LARGEST_PACKED: usize = 128;
/// A new chunk is as large as all before it, within these bounds.
const LEAST_CHUNK: usize = 256;
const LARGEST_CHUNK: usize = 32 << 10;

/// Cuts small copies from chunks, and reuses a freed copy's place for one of the same size.
pub(super) struct Pack {
    /// The unused end of the newest chunk.
    next: *mut u8,
    left: usize,
    newest: *mut Chunk,
    /// The size of the chunks, and of the copies in them.
    held: usize,
    used: usize,
    /// A list of free places for each size.
    freed: [*mut u8; LARGEST_PACKED / UNIT],
}

/// Heads a chunk.
#[repr(align(8))]
struct Chunk {
    older: *mut Chunk,
    size: usize,
}

impl Pack {
    pub(super) const EMPTY: Self = Self {
        next: null_mut(),
        left: 0,
        newest: null_mut(),
        held: 0,
        used: 0,
        freed: [null_mut(); LARGEST_PACKED / UNIT],
    };

    /// Whether it has a place of `size` bytes, a multiple of [`UNIT`] up to [`LARGEST_PACKED`].
    #[inline(always)]
    fn has_room(&self, size: usize) -> bool {
        self.left >= size || !self.freed[size / UNIT - 1].is_null()
    }

    /// A place for which it [has room](Self::has_room).
    #[inline(always)]
    unsafe fn take(&mut self, size: usize) -> *mut u8 {
        self.used += size;
        // SAFETY: the caller's promise, and a freed place begins with the link to the next.
        unsafe {
            let list = self.freed.get_unchecked_mut(size / UNIT - 1);
            if !list.is_null() {
                return core::mem::replace(list, list.cast::<*mut u8>().read());
            }
            let place = self.next;
            (self.next, self.left) = (place.add(size), self.left - size);
            place
        }
    }

    #[inline(always)]
    unsafe fn give_back(&mut self, place: *mut u8, size: usize) {
        self.used -= size;
        // SAFETY: the caller gives a place from `take`, with its size.
        unsafe {
            let list = self.freed.get_unchecked_mut(size / UNIT - 1);
            place
                .cast::<*mut u8>()
                .write(core::mem::replace(list, place));
        }
    }

    #[cold]
    fn add_chunk(&mut self, size: usize, allocator: &ForeignAllocator) -> Result {
        let layout = Layout::from_size_align(size, UNIT).map_err(|_| Status::Overflow)?;
        let (chunk, older) = (allocate(allocator, layout)?.cast::<Chunk>(), self.newest);
        // SAFETY: the block is new, and larger than its head.
        unsafe {
            chunk.write(Chunk { older, size });
            self.next = chunk.add(1).as_ptr().cast();
        }
        (self.newest, self.left) = (chunk.as_ptr(), size - size_of::<Chunk>());
        self.held += size;
        Ok(())
    }

    /// Frees the newest chunk, in which no place is in use or on a list.
    unsafe fn drop_chunk(&mut self, allocator: &ForeignAllocator) {
        // SAFETY: the caller has seen that there is one, and `add_chunk` made it.
        unsafe {
            let (chunk, Chunk { older, size }) = (self.newest, self.newest.read());
            (self.newest, self.left, self.held) = (older, 0, self.held - size);
            let layout = Layout::from_size_align_unchecked(size, UNIT);
            free(allocator, NonNull::new_unchecked(chunk.cast()), layout);
        }
    }

    /// Frees every chunk, and so every packed copy.
    pub(super) unsafe fn clear(&mut self, allocator: &ForeignAllocator) {
        while !self.newest.is_null() {
            // SAFETY: the caller has done with the copies.
            unsafe { self.drop_chunk(allocator) };
        }
        *self = Self::EMPTY;
    }
}

/// The copies of one map. Every call is given that map's allocator, and checked strings.
pub(super) struct Copies {
    /// The size of those that are blocks of their own.
    loose_bytes: usize,
    /// It lies in the map's handle.
    pack: Option<NonNull<Pack>>,
}

impl Copies {
    pub(super) fn new(pack: Option<NonNull<Pack>>) -> Self {
        let loose_bytes = 0;
        Self { loose_bytes, pack }
    }

    pub(super) fn bytes(&self) -> usize {
        // SAFETY: the pack lives as long as the map, and only `self` reaches it.
        self.loose_bytes + self.pack.map_or(0, |pack| unsafe { pack.as_ref() }.held)
    }

    pub(super) fn has_loose(&self) -> bool {
        self.loose_bytes != 0
    }

    #[inline(always)]
    fn pack(&mut self) -> Option<&mut Pack> {
        // SAFETY: as in `bytes`.
        self.pack.map(|mut pack| unsafe { pack.as_mut() })
    }

    /// The pack and the size of the place, if the copy of this string is packed.
    #[inline(always)]
    fn pack_for(&mut self, text: Text) -> Option<(&mut Pack, usize)> {
        let pack = self.pack().filter(|_| text.size < LARGEST_PACKED)?;
        Some((pack, (text.size + UNIT) & !(UNIT - 1)))
    }

    /// Whether a copy would not need the allocator.
    #[inline(always)]
    pub(super) fn has_room_for(&mut self, text: Text) -> bool {
        self.pack_for(text)
            .is_some_and(|(pack, size)| pack.has_room(size))
    }

    /// Makes a copy for which there [is room](Self::has_room_for).
    #[inline(always)]
    pub(super) unsafe fn add_in_room(&mut self, text: Text) -> Text {
        // SAFETY: the caller's promise.
        unsafe {
            let (pack, size) = self.pack_for(text).unwrap_unchecked();
            write_copy(text, pack.take(size))
        }
    }

    #[inline(always)]
    pub(super) unsafe fn add(&mut self, text: Text, allocator: &ForeignAllocator) -> Result<Text> {
        let place = match self.pack_for(text) {
            Some((pack, size)) => {
                if !pack.has_room(size) {
                    pack.add_chunk(pack.held.clamp(LEAST_CHUNK, LARGEST_CHUNK), allocator)?;
                }
                // SAFETY: any new chunk has room for the largest place.
                unsafe { pack.take(size) }
            }
            None => {
                let block = allocate(allocator, loose_block(text))?;
                self.loose_bytes += loose_block(text).size();
                block.as_ptr()
            }
        };
        // SAFETY: either place is at least one byte longer than the string.
        Ok(unsafe { write_copy(text, place) })
    }

    /// Frees a copy that [`add`](Self::add) made.
    #[inline(always)]
    pub(super) unsafe fn remove(&mut self, copy: Text, allocator: &ForeignAllocator) {
        // SAFETY: the caller's promise.
        unsafe {
            match self.pack_for(copy) {
                Some((pack, size)) => pack.give_back(copy.bytes.cast_mut(), size),
                None => self.remove_if_loose(copy, allocator),
            }
        }
    }

    #[inline(always)]
    pub(super) unsafe fn remove_if_loose(&mut self, copy: Text, allocator: &ForeignAllocator) {
        if self.pack_for(copy).is_none() {
            self.loose_bytes -= loose_block(copy).size();
            // SAFETY: the caller gives a copy that `add` made.
            unsafe {
                let block = NonNull::new_unchecked(copy.bytes.cast_mut());
                free(allocator, block, loose_block(copy));
            }
        }
    }

    /// Takes back the last [`add`](Self::add), before which the copies held `bytes_before`.
    #[cold]
    pub(super) unsafe fn undo(
        &mut self,
        copy: Text,
        bytes_before: usize,
        allocator: &ForeignAllocator,
    ) {
        let has_grown = self.bytes() != bytes_before;
        // SAFETY: the caller's promise. A chunk that was added for this copy holds no other.
        unsafe {
            match self.pack_for(copy) {
                Some((pack, size)) if has_grown => {
                    pack.used -= size;
                    pack.drop_chunk(allocator);
                }
                _ => self.remove(copy, allocator),
            }
        }
    }

    /// Frees all packed copies.
    pub(super) unsafe fn clear_pack(&mut self, allocator: &ForeignAllocator) {
        if let Some(pack) = self.pack() {
            // SAFETY: the caller's promise.
            unsafe { pack.clear(allocator) };
        }
    }

    /// A new pack with just the room for the packed copies, if that would save a quarter.
    pub(super) fn tighter_pack(&mut self, allocator: &ForeignAllocator) -> Result<Option<Pack>> {
        let needed = |pack: &Pack| pack.used + size_of::<Chunk>();
        let Some(old) = self.pack().filter(|pack| needed(pack) < pack.held / 4 * 3) else {
            return Ok(None);
        };
        let mut new = Pack::EMPTY;
        if old.used != 0 {
            new.add_chunk(needed(old), allocator)?;
        }
        Ok(Some(new))
    }

    /// Moves the packed copies of the map's `store` to a [tighter pack](Self::tighter_pack).
    pub(super) unsafe fn repack(
        &mut self,
        mut other: Pack,
        store: &impl Store,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) {
        if let Some(pack) = self.pack() {
            core::mem::swap(pack, &mut other);
        }
        // SAFETY: the caller's promise. The new pack has room for every copy.
        unsafe {
            store.for_each(layout, |Entry { key, .. }| {
                if self.pack_for(Text::at(key)).is_some() {
                    key.cast::<Text>().write(self.add_in_room(Text::at(key)));
                }
            });
            other.clear(allocator);
        }
    }
}

#[inline(always)]
unsafe fn write_copy(text: Text, bytes: *mut u8) -> Text {
    // SAFETY: the caller gives a checked string, and a place that is at least one byte longer.
    unsafe {
        copy_bytes(text.bytes, bytes, text.size);
        bytes.add(text.size).write(0);
    }
    Text { bytes, ..text }
}

fn loose_block(text: Text) -> Layout {
    // SAFETY: checked strings are shorter than `isize::MAX`.
    unsafe { Layout::from_size_align_unchecked(text.size + 1, 1) }
}
