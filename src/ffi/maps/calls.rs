//! The argument checks of the calls that all maps share.
//!
//! Each function has the contract of the exports that forward to it.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::bytes::{self, Error, Map, Outputs, Store, Usage, Value};
use super::options::chosen_allocator;
use super::{Cursor, Entry, MapOptions, MapStats};
use crate::alloc::ForeignAllocator;
use crate::ffi::heap::default_allocator;
use crate::ffi::status::Status;

/// The C type that stands for a map.
pub(super) trait Handle {
    type Store: Store;
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfMemory => Self::OutOfMemory,
            Error::Overflow => Self::Overflow,
            Error::OutOfRange => Self::OutOfRange,
            Error::NullText => Self::NullArgument,
            Error::OwnedKey => Self::InvalidArgument,
            Error::Reentered => Self::Reentered,
            Error::ConcurrentWrite => Self::ConcurrentWrite,
        }
    }
}

#[inline(always)]
pub(super) unsafe fn open<'a, H: Handle>(handle: *const H) -> Option<&'a Map<H::Store>> {
    // SAFETY: a handle is null or the address of a live map.
    unsafe { handle.cast::<Map<H::Store>>().as_ref() }
}

/// Runs `call` on the map behind a handle.
#[inline(always)]
pub(super) unsafe fn with_map<H: Handle>(
    handle: *const H,
    call: impl FnOnce(&Map<H::Store>) -> Result<(), Status>,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { open(handle) }.map_or(Status::NullHandle, |map| call(map).into())
}

#[inline(always)]
pub(super) fn required<T>(pointer: *mut T) -> Result<NonNull<T>, Status> {
    NonNull::new(pointer).ok_or(Status::NullArgument)
}

/// The address of `size` bytes, which may be null if there are none.
#[inline(always)]
pub(super) fn input(pointer: *const c_void, size: usize) -> Result<*const u8, Status> {
    match (pointer.is_null(), size) {
        (false, _) => Ok(pointer.cast()),
        (true, 0) => Ok(core::ptr::dangling()),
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
pub(super) fn outputs(key: *mut c_void, value: *mut c_void) -> Outputs {
    Outputs(bytes::Entry {
        key: key.cast(),
        value: value.cast(),
    })
}

#[inline(always)]
pub(super) fn found(is_found: bool) -> Result<(), Status> {
    is_found.then_some(()).ok_or(Status::NotFound)
}

#[inline(always)]
pub(super) unsafe fn give_entry(
    output: *mut Entry,
    entry: Option<bytes::Entry>,
) -> Result<(), Status> {
    // SAFETY: the caller's promise.
    unsafe { give(output, Entry::of(entry.ok_or(Status::NotFound)?)) };
    Ok(())
}

pub(super) unsafe fn create<H: Handle>(options: *const MapOptions, handle: *mut *mut H) -> Status {
    // SAFETY: the caller's promise, and the options are checked.
    let create = || unsafe {
        let (handle, options) = (required(handle)?, MapOptions::read(options)?);
        let key_type = options.key_type()?;
        let layout = options.layout(key_type)?;
        let seed = (options.seed != 0).then_some(options.seed);
        let allocator = chosen_allocator(options.allocator)?.unwrap_or(default_allocator());
        let map = Map::<H::Store>::create(key_type, layout, seed, allocator)?;
        if let Err(error) = map.as_ref().reserve(options.capacity) {
            Map::destroy(map)?;
            return Err(error.into());
        }
        handle.write(map.as_ptr().cast());
        Ok::<(), Status>(())
    };
    create().into()
}

pub(super) unsafe fn destroy<H: Handle>(handle: *mut H) -> Status {
    // SAFETY: the caller's promise.
    let destroy = |map| unsafe { Map::<H::Store>::destroy(map) }.into();
    NonNull::new(handle.cast()).map_or(Status::Ok, destroy)
}

pub(super) unsafe fn clone<H: Handle>(
    handle: *const H,
    allocator: *const ForeignAllocator,
    copy: *mut *mut H,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            required(copy)?.write(map.try_clone(chosen_allocator(allocator)?)?.as_ptr().cast());
            Ok(())
        })
    }
}

#[inline(never)]
pub(super) unsafe extern "C" fn get<H: Handle>(
    handle: *const H,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            let answer = map.get(input(key, map.key_size())?)?;
            give_entry(entry, answer.map(|(_, entry)| entry))
        })
    }
}

pub(super) unsafe fn get_batch<H: Handle>(
    handle: *const H,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            let largest = map.key_size().max(size_of::<Entry>());
            if count > isize::MAX as usize / largest {
                return Err(Status::Overflow);
            }
            input(entries.cast(), count)?;
            let keys = input(keys, count * map.key_size())?;
            Ok(map.get_batch(keys, count, move |number, entry| {
                entries
                    .add(number)
                    .write(entry.map_or(Entry::ABSENT, Entry::of));
            })?)
        })
    }
}

#[inline(never)]
pub(super) unsafe extern "C" fn put<H: Handle>(
    handle: *mut H,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            let value = Value::From(input(value, map.value_size())?);
            map.insert(input(key, map.key_size())?, value)?;
            Ok(())
        })
    }
}

#[inline(never)]
pub(super) unsafe extern "C" fn get_or_put<H: Handle>(
    handle: *mut H,
    key: *const c_void,
    entry: *mut Entry,
    inserted: *mut bool,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            let (stored, is_new) = map.insert(input(key, map.key_size())?, Value::ZeroIfNew)?;
            give(entry, Entry::of(stored));
            give(inserted, is_new);
            Ok(())
        })
    }
}

#[inline(always)]
pub(super) unsafe fn remove<H: Handle>(
    handle: *mut H,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            found(map.remove(input(key, map.key_size())?, outputs(old_key, old_value))?)
        })
    }
}

pub(super) unsafe fn reserve<H: Handle>(handle: *mut H, capacity: usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe { with_map(handle, |map| Ok(map.reserve(capacity)?)) }
}

pub(super) unsafe fn shrink<H: Handle>(handle: *mut H) -> Status {
    // SAFETY: the caller's promise.
    unsafe { with_map(handle, |map| Ok(map.shrink()?)) }
}

pub(super) unsafe fn clear<H: Handle>(handle: *mut H) -> Status {
    // SAFETY: the caller's promise.
    unsafe { with_map(handle, |map| Ok(map.clear()?)) }
}

#[inline(always)]
pub(super) unsafe fn next<H: Handle>(
    handle: *const H,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            give_entry(entry, map.next(&mut required(cursor)?.as_mut().state)?)
        })
    }
}

pub(super) unsafe fn count<H: Handle>(handle: *const H, count: *mut usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            required(count)?.write(map.len()?);
            Ok(())
        })
    }
}

pub(super) unsafe fn stats<H: Handle>(handle: *const H, stats: *mut MapStats) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(handle, |map| {
            let Usage {
                count,
                capacity,
                bytes,
            } = map.usage()?;
            required(stats)?.write(MapStats {
                count,
                capacity,
                bytes,
            });
            Ok(())
        })
    }
}

pub(super) unsafe fn check_invariants<H: Handle>(handle: *const H) -> Status {
    // SAFETY: the caller's promise.
    unsafe { with_map(handle, |map| Ok(map.check_invariants()?)) }
}
