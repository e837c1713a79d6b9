//! A map's copies of its string keys. Each ends in a zero byte, so that C can print it.
//!
//! A copy is *packed* in an arena, or is *loose*: a block of its own.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::error::{Result, allocate};
use super::layout::EntryLayout;
use super::store::Store;
use super::string_arena::{LARGEST, StringArena, place_size};
use super::text::Text;
use crate::alloc::ForeignAllocator;
use crate::alloc::allocator::free_any;
use crate::engine::flat::copy_bytes;

/// The `unsafe` methods need the map's allocator, store and layout, and readable strings.
pub(super) struct Copies {
    /// Shorter strings are packed. It is zero if none is.
    packed_below: usize,
    loose_bytes: usize,
    arena: StringArena,
}

impl Copies {
    pub(super) fn new(packs: bool) -> Self {
        Self {
            packed_below: if packs { LARGEST } else { 0 },
            loose_bytes: 0,
            arena: StringArena::EMPTY,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.loose_bytes + self.arena.bytes()
    }

    #[inline(always)]
    pub(super) fn is_packed(&self, text: Text) -> bool {
        text.size < self.packed_below
    }

    /// Whether a copy would need no call.
    #[inline(always)]
    pub(super) fn has_room_for(&mut self, text: Text) -> bool {
        self.is_packed(text) && self.arena.has_room(place_size(text.size))
    }

    /// Makes a copy for which there [is room](Self::has_room_for).
    #[inline(always)]
    pub(super) unsafe fn add_in_room(&mut self, text: Text) -> Text {
        // SAFETY: the arena has such a place, which is longer than the string.
        unsafe { write_copy(text, self.arena.take(place_size(text.size))) }
    }

    #[inline(always)]
    pub(super) unsafe fn add(&mut self, text: Text, allocator: &ForeignAllocator) -> Result<Text> {
        if self.is_packed(text) {
            if !self.has_room_for(text) {
                self.arena.make_room(place_size(text.size), allocator)?;
            }
            // SAFETY: there is room now.
            return Ok(unsafe { self.add_in_room(text) });
        }
        let block = allocate(allocator, loose_block(text))?;
        self.loose_bytes += loose_block(text).size();
        // SAFETY: the block is one byte longer than the string.
        Ok(unsafe { write_copy(text, block.as_ptr()) })
    }

    /// Frees a copy that [is packed](Self::is_packed).
    #[inline(always)]
    pub(super) unsafe fn remove_packed(&mut self, copy: Text) {
        // SAFETY: a packed copy has a place of this size in the arena.
        unsafe { (self.arena).give_back(copy.bytes.cast_mut(), place_size(copy.size)) }
    }

    /// Frees a copy that [`add`](Self::add) made.
    #[inline(always)]
    pub(super) unsafe fn remove(&mut self, copy: Text, allocator: &ForeignAllocator) {
        let place = copy.bytes.cast_mut();
        // SAFETY: the length tells where `add` took the place from, and its size.
        unsafe {
            if self.is_packed(copy) {
                self.remove_packed(copy);
            } else {
                self.loose_bytes -= loose_block(copy).size();
                free_any(allocator, NonNull::new_unchecked(place), loose_block(copy));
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
        // SAFETY: `add` made the copy. A chunk that was added for it holds no other.
        unsafe {
            if self.is_packed(copy) && self.bytes() != bytes_before {
                self.arena
                    .drop_newest_chunk(place_size(copy.size), allocator);
            } else {
                self.remove(copy, allocator);
            }
        }
    }

    /// Frees every copy. Keys of the store that have none must come last in it.
    pub(super) unsafe fn clear(
        &mut self,
        store: &impl Store,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) {
        // SAFETY: stored keys are strings, and while loose bytes are left, keys still have copies.
        unsafe {
            if self.loose_bytes != 0 {
                store.for_each(layout, |entry| {
                    if self.loose_bytes != 0 && !self.is_packed(Text::at(entry.key)) {
                        self.remove(Text::at(entry.key), allocator);
                    }
                });
            }
            self.arena.clear(allocator);
        }
    }

    /// Gives each key of a store just cloned a copy of its own. After an error the store is empty.
    pub(super) unsafe fn add_all(
        &mut self,
        store: &mut impl Store,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
    ) -> Result {
        let mut outcome = Ok(());
        // SAFETY: stored keys are strings. `clear` goes in the same order, so the copies come first.
        unsafe {
            store.for_each(layout, |entry| {
                outcome = outcome.and_then(|()| {
                    let copy = self.add(Text::at(entry.key), allocator);
                    copy.map(|copy| entry.key.cast::<Text>().write(copy))
                });
            });
            if outcome.is_err() {
                self.clear(store, layout, allocator);
                store.clear(layout);
            }
        }
        outcome
    }

    /// Runs `shrink_store`, and moves the packed copies to a tighter arena. Either both happen or
    /// neither.
    pub(super) unsafe fn shrink_with<S: Store>(
        &mut self,
        store: &mut S,
        layout: EntryLayout,
        allocator: &ForeignAllocator,
        shrink_store: impl FnOnce(&mut S) -> Result,
    ) -> Result {
        let Some(mut other) = self.arena.tighter(allocator)? else {
            return shrink_store(store);
        };
        let outcome = shrink_store(store);
        // SAFETY: stored keys are strings, and the tighter arena has room for all that are packed. No
        // key is left in the arena that is cleared.
        unsafe {
            if outcome.is_ok() {
                core::mem::swap(&mut self.arena, &mut other);
                store.for_each(layout, |entry| {
                    let text = Text::at(entry.key);
                    if self.is_packed(text) {
                        entry.key.cast::<Text>().write(self.add_in_room(text));
                    }
                });
            }
            other.clear(allocator);
        }
        outcome
    }
}

/// # Safety
///
/// The string is readable, and the place is at least one byte longer.
#[inline(always)]
unsafe fn write_copy(text: Text, bytes: *mut u8) -> Text {
    // SAFETY: both writes lie within the place.
    unsafe {
        copy_bytes(text.bytes, bytes, text.size);
        bytes.add(text.size).write(0);
    }
    Text { bytes, ..text }
}

fn loose_block(text: Text) -> Layout {
    // SAFETY: a `Text` is shorter than `isize::MAX`.
    unsafe { Layout::from_size_align_unchecked(text.size + 1, 1) }
}
