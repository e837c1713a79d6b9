//! What entries own: the map's copies of strings, and whatever the caller's destructors free.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::keys::{Keys, Route};
use super::map::Writer;
use super::text::Copies;
use super::{Entry, EntryLayout, Map, Store, Text};
use crate::alloc::ForeignAllocator;
use crate::engine::flat::copy_bytes;
use crate::ffi::args::Result;
use crate::ffi::maps::Destructor;
use crate::ffi::status::Status;

pub(super) struct Owned {
    pub(super) has_destructors: bool,
    pub(super) copies: Copies,
    destroy_key: Destructor,
    destroy_value: Destructor,
    context: *mut c_void,
}

impl Owned {
    pub(super) fn new(copies: Copies) -> Self {
        Self {
            has_destructors: false,
            copies,
            destroy_key: None,
            destroy_value: None,
            context: null_mut(),
        }
    }

    unsafe fn destroy(&self, destructor: Destructor, item: *const u8) {
        if let Some(destructor) = destructor {
            // SAFETY: the caller gives a key or a value that the map owns, and signs the write.
            unsafe { destructor(self.context, item.cast_mut().cast()) };
        }
    }

    #[inline(never)]
    unsafe fn destroy_all(&self, store: &impl Store, layout: &EntryLayout) {
        // SAFETY: as for `destroy`.
        store.for_each(*layout, |entry| unsafe {
            self.destroy_entry(entry, Outputs::NONE)
        });
    }

    /// Gives an entry a new value, and destroys the old one and the key that led here. The
    /// old value waits at `old` meanwhile.
    #[cold]
    pub(super) unsafe fn replace(
        &self,
        keys: &Keys,
        entry: Entry,
        key: *const u8,
        value: *const u8,
        old: *mut u8,
    ) {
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
        // SAFETY: the caller gives a stored entry, and a key and value of the map's sizes, and signs
        // the write. The new value is copied in first, because it may lie in what the old one owns.
        unsafe {
            copy_bytes(entry.value, old, size);
            copy_bytes(value, entry.value, size);
            if !keeps_key {
                self.destroy(self.destroy_key, key);
            }
            if !keeps_value {
                self.destroy(self.destroy_value, old);
            }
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
}

/// Where a removal copies the key and the value. Either may be null.
#[derive(Clone, Copy)]
pub(crate) struct Outputs {
    pub(crate) key: *mut u8,
    pub(crate) value: *mut u8,
}

impl Outputs {
    pub(crate) const NONE: Self = Self {
        key: null_mut(),
        value: null_mut(),
    };

    #[inline(always)]
    pub(super) unsafe fn fill(self, layout: EntryLayout, entry: Entry) {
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
    ) -> Result {
        if self.keys.owns_text && destroy_key.is_some() {
            return Err(Status::InvalidArgument);
        }
        // SAFETY: the caller's promise.
        let writer = unsafe { self.write(self.keys.route) }?;
        let owned = &mut *writer.owned;
        (owned.destroy_key, owned.destroy_value) = (destroy_key, destroy_value);
        owned.has_destructors = destroy_key.is_some() || destroy_value.is_some();
        owned.context = context;
        Ok(())
    }

    /// A removal cannot give out a string that it is about to free.
    #[inline(always)]
    pub(super) fn check_outputs(&self, outputs: Outputs) -> Result {
        if self.keys.owns_text && !outputs.key.is_null() {
            return Err(Status::InvalidArgument);
        }
        Ok(())
    }
}

impl<S: Store> Writer<'_, S> {
    /// Copies out an entry that is about to go, and frees what stays behind. The route and the
    /// layout are the map's, or those of its kind.
    #[inline(always)]
    pub(super) unsafe fn release(
        &mut self,
        route: Route,
        layout: EntryLayout,
        entry: Entry,
        outputs: Outputs,
    ) {
        // SAFETY: the caller gives a stored entry, and outputs that are null or valid.
        unsafe {
            outputs.fill(layout, entry);
            if self.owned.has_destructors {
                self.map.guard.sign_write();
                self.owned.destroy_entry(entry, outputs);
            }
            if route == Route::Text && self.map.keys.owns_text {
                let allocator = self.allocator();
                self.owned.copies.remove(Text::at(entry.key), allocator);
            }
        }
    }

    /// Frees what the entries own, and leaves the write signed.
    #[inline(always)]
    pub(super) unsafe fn release_all(&mut self) {
        let (keys, allocator) = (&self.map.keys, self.allocator());
        // SAFETY: the map owns every stored entry, and taking the allocator signed the write.
        unsafe {
            if self.owned.has_destructors {
                self.owned.destroy_all(self.store, &keys.layout);
            }
            if keys.owns_text {
                self.release_text(allocator);
            }
        }
    }

    /// Frees the copies of strings. Keys that have none must come last in a walk.
    unsafe fn release_text(&mut self, allocator: &ForeignAllocator) {
        let copies = &mut self.owned.copies;
        // SAFETY: while there are loose copies, the walk has not passed the last key that has one.
        unsafe {
            if copies.has_loose() {
                self.store.for_each(self.map.keys.layout, |entry| {
                    if copies.has_loose() {
                        copies.remove_if_loose(Text::at(entry.key), allocator);
                    }
                });
            }
            copies.clear_pack(allocator);
        }
    }

    /// Replaces the strings of a store just cloned with copies. After an error it is empty.
    pub(super) unsafe fn copy_all_text(&mut self) -> Result {
        if !self.map.keys.owns_text {
            return Ok(());
        }
        let (allocator, layout) = (self.allocator(), self.map.keys.layout);
        let mut outcome = Ok(());
        // SAFETY: stored keys are strings. Both walks have one order, so the copies come first.
        unsafe {
            self.store.for_each(layout, |entry| {
                outcome = outcome.and_then(|()| {
                    let copy = self.owned.copies.add(Text::at(entry.key), allocator);
                    copy.map(|copy| entry.key.cast::<Text>().write(copy))
                });
            });
            if outcome.is_err() {
                self.release_text(allocator);
                self.store.clear(layout);
            }
        }
        outcome
    }
}
