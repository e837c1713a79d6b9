//! The checks on the pointers that C gives.

use core::ffi::c_void;

use super::types::Entry;
use crate::dynamic::{self, Error, Map, Outputs, Route, Store, Text};
use crate::ffi::args::Result;
use crate::ffi::status::Status;

impl From<Error> for Status {
    #[inline(always)]
    fn from(error: Error) -> Self {
        match error {
            Error::NotFound => Self::NotFound,
            Error::OutOfMemory => Self::OutOfMemory,
            Error::Overflow => Self::Overflow,
            Error::OutOfRange => Self::OutOfRange,
            Error::Reentered => Self::Reentered,
            Error::ConcurrentWrite => Self::ConcurrentWrite,
            Error::HasDestructors => Self::InvalidArgument,
        }
    }
}

/// The C type that stands for a map.
pub(super) trait Handle {
    type Store: Store;
}

#[inline(always)]
pub(super) unsafe fn open<'a, H: Handle>(handle: *const H) -> Result<&'a Map<H::Store>> {
    (handle.cast::<Map<H::Store>>().as_ref()).ok_or(Status::NullHandle)
}

/// Runs `call` on the map behind a handle.
#[inline(always)]
pub(super) unsafe fn with_map<H: Handle>(
    handle: *const H,
    call: impl FnOnce(&Map<H::Store>) -> Result,
) -> Status {
    open(handle).and_then(call).into()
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

/// The address of a key of the map.
#[inline(always)]
pub(super) unsafe fn key_of(map: &Map<impl Store>, key: *const c_void) -> Result<*const u8> {
    let key = input(key, map.layout().key_size)?;
    if map.route() == Route::String {
        let text = Text::at(key);
        if text.size >= isize::MAX as usize {
            return Err(Status::Overflow);
        }
        input(text.bytes.cast(), text.size)?;
    }
    Ok(key)
}

/// Where a removal is to copy its entry. It cannot give out a string that it is about to free.
#[inline(always)]
pub(super) fn outputs(
    map: &Map<impl Store>,
    key: *mut c_void,
    value: *mut c_void,
) -> Result<Outputs> {
    if !key.is_null() && map.owns_strings() {
        return Err(Status::InvalidArgument);
    }
    let (key, value) = (key.cast(), value.cast());
    Ok(Outputs { key, value })
}

/// Writes an optional output.
#[inline(always)]
pub(super) unsafe fn give<T>(output: *mut T, value: T) {
    if !output.is_null() {
        output.write(value);
    }
}

#[inline(always)]
pub(super) unsafe fn give_entry(output: *mut Entry, entry: Option<dynamic::Entry>) -> Result {
    give(output, Entry::of(entry.ok_or(Status::NotFound)?));
    Ok(())
}
