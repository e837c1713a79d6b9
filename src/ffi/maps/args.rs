//! The checks on the pointers that C gives.

use core::ffi::c_void;

use super::Entry;
use super::bytes::{self, Map, Outputs, Store};
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// The C type that stands for a map.
pub(super) trait Handle {
    type Store: Store;
}

#[inline(always)]
pub(super) unsafe fn open<'a, H: Handle>(handle: *const H) -> Result<&'a Map<H::Store>> {
    // SAFETY: a handle is null or the address of a live map.
    unsafe { handle.cast::<Map<H::Store>>().as_ref() }.ok_or(Status::NullHandle)
}

/// Runs `call` on the map behind a handle.
#[inline(always)]
pub(super) unsafe fn with_map<H: Handle>(
    handle: *const H,
    call: impl FnOnce(&Map<H::Store>) -> Result,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { open(handle) }.and_then(call).into()
}

/// The address of `size` bytes, which may be null if there are none.
#[inline(always)]
pub(super) fn input(pointer: *const c_void, size: usize) -> Result<*const u8> {
    match (pointer.is_null(), size) {
        (false, _) => Ok(pointer.cast()),
        // A dangling pointer could equal that of a stored value, which a put then would not destroy.
        (true, 0) => Ok(c"".as_ptr().cast()),
        (true, _) => Err(Status::NullArgument),
    }
}

/// Writes an optional output.
#[inline(always)]
pub(super) unsafe fn give<T>(output: *mut T, value: T) {
    if !output.is_null() {
        // SAFETY: the caller gives null or a valid pointer.
        unsafe { output.write(value) };
    }
}

#[inline(always)]
pub(super) unsafe fn give_entry(output: *mut Entry, entry: Option<bytes::Entry>) -> Result {
    // SAFETY: the caller's promise.
    unsafe { give(output, Entry::of(entry.ok_or(Status::NotFound)?)) };
    Ok(())
}

#[inline(always)]
pub(super) fn outputs(key: *mut c_void, value: *mut c_void) -> Outputs {
    Outputs {
        key: key.cast(),
        value: value.cast(),
    }
}
