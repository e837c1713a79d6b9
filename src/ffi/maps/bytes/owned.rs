//! What entries own: the map's copies of strings, and whatever the caller's destructors free.

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::{NonNull, null_mut};

use super::keys::{Kind, Route};
use super::map::Writer;
use super::{Entry, Map, Store, Text, allocate, free};
use crate::alloc::ForeignAllocator;
use crate::engine::flat::copy_bytes;
use crate::ffi::maps::Destructor;
use crate::ffi::status::Status;

pub(super) struct Owned {
    pub(super) has_destructors: bool,
    /// The size of the strings that the map has copied.
    pub(super) text_bytes: usize,
    destroy_key: Destructor,
    destroy_value: Destructor,
    context: *mut c_void,
}

impl Owned {
    pub(super) const NOTHING: Self = Self {
        has_destructors: false,
        text_bytes: 0,
        destroy_key: None,
        destroy_value: None,
        context: null_mut(),
    };

    unsafe fn destroy(&self, destructor: Destructor, item: *const u8) {
        if let Some(destructor) = destructor {
            // SAFETY: the caller gives a key or a value that the map owns, and signs the write.
            unsafe { destructor(self.context, item.cast_mut().cast()) };
        }
    }

    /// Destroys the parts of an entry that the caller has not taken.
    unsafe fn destroy_entry(&self, entry: Entry, taken: Outputs) {
        // SAFETY: as for `destroy`.
        unsafe {
            if taken.value.is_null() {
                self.destroy(self.destroy_value, entry.value);
            }
            if taken.key.is_null() {
                self.destroy(self.destroy_key, entry.key);
            }
        }
    }

    /// The map's own copy of a checked string. It ends in a zero byte, so that C can print it.
    #[inline(always)]
    pub(super) unsafe fn copy_text(
        &mut self,
        allocator: &ForeignAllocator,
        text: Text,
    ) -> Result<Text, Status> {
        let bytes = allocate(allocator, text_block(text))?.as_ptr();
        self.text_bytes += text_block(text).size();
        // SAFETY: the caller gives a checked string, and the block is one byte longer.
        unsafe {
            copy_bytes(text.bytes, bytes, text.size);
            bytes.add(text.size).write(0);
        }
        Ok(Text { bytes, ..text })
    }

    #[inline(always)]
    unsafe fn free_text(&mut self, allocator: &ForeignAllocator, key: *const u8) {
        // SAFETY: the caller gives a string from `copy_text`.
        unsafe {
            let text = Text::at(key);
            let bytes = NonNull::new_unchecked(text.bytes.cast_mut());
            self.text_bytes -= text_block(text).size();
            free(allocator, bytes, text_block(text));
        }
    }
}

fn text_block(text: Text) -> Layout {
    // SAFETY: checked strings are shorter than `isize::MAX`.
    unsafe { Layout::from_size_align_unchecked(text.size + 1, 1) }
}

/// Where a removal copies the key and the value. Either may be null.
#[derive(Clone, Copy)]
pub(crate) struct Outputs {
    pub(crate) key: *mut u8,
    pub(crate) value: *mut u8,
}

impl Outputs {
    pub(super) const NONE: Self = Self {
        key: null_mut(),
        value: null_mut(),
    };

    #[inline(always)]
    pub(super) unsafe fn fill(self, layout: super::EntryLayout, entry: Entry) {
        // SAFETY: the caller gives a stored entry, and outputs that are null or valid.
        unsafe {
            if !self.key.is_null() {
                copy_bytes(entry.key, self.key, layout.key.size());
            }
            if !self.value.is_null() {
                copy_bytes(entry.value, self.value, layout.value.size());
            }
        }
    }
}

impl<S: Store> Map<S> {
    pub(crate) unsafe fn set_destructors(
        &self,
        destroy_key: Destructor,
        destroy_value: Destructor,
        context: *mut c_void,
    ) -> Result<(), Status> {
        if self.keys.owns_text && destroy_key.is_some() {
            return Err(Status::InvalidArgument);
        }
        // SAFETY: the caller's promise.
        let writer = unsafe { self.write(self.keys.route) }?;
        *writer.owned = Owned {
            has_destructors: destroy_key.is_some() || destroy_value.is_some(),
            destroy_key,
            destroy_value,
            context,
            ..*writer.owned
        };
        Ok(())
    }

    /// A removal cannot give out a string that it is about to free.
    #[inline(always)]
    pub(super) fn check_outputs(&self, outputs: Outputs) -> Result<(), Status> {
        if self.keys.owns_text && !outputs.key.is_null() {
            return Err(Status::InvalidArgument);
        }
        Ok(())
    }
}

impl<S: Store> Writer<'_, S> {
    /// Frees the string at `key`, if the map owns its strings.
    #[inline(always)]
    pub(super) unsafe fn release_text(&mut self, key: *const u8) {
        if self.map.keys.owns_text {
            // SAFETY: the caller gives a key that the map has copied.
            unsafe { self.owned.free_text(self.allocator(), key) };
        }
    }

    /// Copies out an entry that is about to go, and frees what stays behind.
    #[inline(always)]
    pub(super) unsafe fn release<K: Kind>(&mut self, entry: Entry, outputs: Outputs) {
        // SAFETY: the caller gives a stored entry, and outputs that are null or valid.
        unsafe {
            outputs.fill(K::layout(&self.map.keys), entry);
            if self.owned.has_destructors {
                self.map.guard.sign_write();
                self.owned.destroy_entry(entry, outputs);
            }
            if K::ROUTE == Route::Text {
                self.release_text(entry.key);
            }
        }
    }

    pub(super) unsafe fn release_all(&mut self) {
        let (keys, allocator) = (&self.map.keys, self.allocator());
        if self.owned.has_destructors || keys.owns_text {
            // SAFETY: the map owns every stored entry, and taking the allocator signed the write.
            self.store.for_each(keys.layout, |entry| unsafe {
                self.owned.destroy_entry(entry, Outputs::NONE);
                if keys.owns_text {
                    self.owned.free_text(allocator, entry.key);
                }
            });
        }
        debug_assert_eq!(self.owned.text_bytes, 0);
    }

    /// Gives an entry a new value, and destroys the old one and the key that led here.
    #[cold]
    pub(super) unsafe fn replace_owned(&mut self, entry: Entry, key: *const u8, value: *const u8) {
        let (keys, old) = (&self.map.keys, self.map.spare.value);
        // What is put over itself must live on. Larger items may have padding, so are not compared.
        let is_stored = |given: *const u8, stored: *const u8, size| {
            // SAFETY: both have that size.
            let word = |item: *const u8| unsafe { item.cast::<usize>().read_unaligned() };
            given == stored || size == size_of::<usize>() && word(given) == word(stored)
        };
        let size = keys.layout.value.size();
        let keeps_value = is_stored(value, entry.value, size);
        let keeps_key = match keys.route {
            Route::Custom => is_stored(key, entry.key, keys.layout.key.size()),
            Route::Text => is_stored(key, entry.key, size_of::<usize>()),
            // Such keys are equal only if they are the same.
            _ => true,
        };
        self.map.guard.sign_write();
        // SAFETY: the caller gives a stored entry, and a key and value of the map's sizes. The new
        // value is copied in first, because it may lie in what the old one owns.
        unsafe {
            copy_bytes(entry.value, old, size);
            copy_bytes(value, entry.value, size);
            if !keeps_key {
                self.owned.destroy(self.owned.destroy_key, key);
            }
            if !keeps_value {
                self.owned.destroy(self.owned.destroy_value, old);
            }
        }
    }

    /// Replaces the strings of a store just cloned with copies. After an error it is empty.
    pub(super) unsafe fn copy_all_text(&mut self) -> Result<(), Status> {
        if !self.map.keys.owns_text {
            return Ok(());
        }
        let (allocator, layout) = (self.allocator(), self.map.keys.layout);
        let mut outcome = Ok(());
        // SAFETY: stored keys are strings. Both walks have one order, so the copies come first.
        unsafe {
            self.store.for_each(layout, |entry| {
                outcome = outcome.and_then(|()| {
                    let copy = self.owned.copy_text(allocator, Text::at(entry.key));
                    copy.map(|copy| entry.key.cast::<Text>().write(copy))
                });
            });
            if outcome.is_err() {
                self.store.for_each(layout, |entry| {
                    if self.owned.text_bytes != 0 {
                        self.owned.free_text(allocator, entry.key);
                    }
                });
                self.store.clear(layout);
            }
        }
        outcome
    }
}
