//! The caller's destructors, which free what keys and values refer to.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::keys::{Keys, Route};
use super::layout::{Entry, Outputs};
use crate::engine::flat::copy_bytes;

type Destructor = Option<unsafe extern "C" fn(context: *mut c_void, item: *mut c_void)>;

/// Every `unsafe` method needs a signed write, and keys and values that the map owns.
#[derive(Clone, Copy)]
pub(crate) struct Destructors {
    pub(crate) key: Destructor,
    pub(crate) value: Destructor,
    pub(crate) context: *mut c_void,
}

impl Destructors {
    pub(super) const NONE: Self = Self {
        key: None,
        value: None,
        context: null_mut(),
    };

    #[inline(always)]
    pub(super) fn any(&self) -> bool {
        self.key.is_some() | self.value.is_some()
    }

    unsafe fn run(&self, destructor: Destructor, item: *const u8) {
        if let Some(destructor) = destructor {
            // SAFETY: the map owns the item, and the signature keeps the destructor out of the map.
            unsafe { destructor(self.context, item.cast_mut().cast()) };
        }
    }

    /// Destroys the parts of an entry that the caller has not taken.
    pub(super) unsafe fn destroy(&self, entry: Entry, taken: Outputs) {
        // SAFETY: the map still owns each part that is not taken.
        unsafe {
            if taken.value.is_null() {
                self.run(self.value, entry.value);
            }
            if taken.key.is_null() {
                self.run(self.key, entry.key);
            }
        }
    }

    /// Gives a stored entry a new value. It destroys the old one and the key that led here, but not
    /// what the entry goes on holding. The old value waits at `old` meanwhile.
    #[cold]
    pub(super) unsafe fn replace(
        &self,
        keys: &Keys,
        entry: Entry,
        key: *const u8,
        value: *const u8,
        old: *mut u8,
    ) {
        let layout = keys.layout();
        // SAFETY: the keys and the values have the map's sizes, and a string begins with its pointer.
        // The new value is copied in before anything is destroyed, as it may lie in what the old owns.
        unsafe {
            let keeps_value = is_same_item(value, entry.value, layout.value_size);
            let keeps_key = match keys.route {
                Route::Custom => is_same_item(key, entry.key, layout.key_size),
                Route::String => is_same_item(key, entry.key, size_of::<*const u8>()),
                // Other keys are equal only if they are the same.
                _ => true,
            };
            copy_bytes(entry.value, old, layout.value_size);
            copy_bytes(value, entry.value, layout.value_size);
            if !keeps_key {
                self.run(self.key, key);
            }
            if !keeps_value {
                self.run(self.value, old);
            }
        }
    }
}

/// Whether `given` is a copy of `stored`. Items of no size are told apart by their addresses.
///
/// # Safety
///
/// Both are readable for `size` bytes.
unsafe fn is_same_item(given: *const u8, stored: *const u8, size: usize) -> bool {
    // Padding may never have been written. So the reads are volatile, and no branch depends on one
    // byte alone, which valgrind would report.
    // SAFETY: `at` is below the size.
    let differs = |at| unsafe { given.add(at).read_volatile() ^ stored.add(at).read_volatile() };
    given == stored || size != 0 && (0..size).fold(0, |bits, at| bits | differs(at)) == 0
}
