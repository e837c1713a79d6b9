//! The checks of the calls that concern a whole map, for any of the three.
#![allow(unsafe_op_in_unsafe_fn)]

use core::ffi::c_void;
use core::ptr::NonNull;

use super::args::{Handle, give_entry, input, with_map};
use super::bytes::Map;
use super::types::{Cursor, Destructor, Entry, MapStats};
use crate::alloc::ForeignAllocator;
use crate::ffi::args::output;
use crate::ffi::status::Status;

pub(super) unsafe fn destroy<H: Handle>(map: *mut H) -> Status {
    NonNull::new(map.cast()).map_or(Status::Ok, |map| Map::<H::Store>::destroy(map).into())
}

pub(super) unsafe fn clone<H: Handle>(
    map: *const H,
    allocator: *const ForeignAllocator,
    copy: *mut *mut H,
) -> Status {
    with_map(map, |map| {
        output(copy)?.write(map.try_clone(allocator)?.as_ptr().cast());
        Ok(())
    })
}

pub(super) unsafe fn set_destructors<H: Handle>(
    map: *mut H,
    key: Destructor,
    value: Destructor,
    context: *mut c_void,
) -> Status {
    with_map(map, |map| map.set_destructors(key, value, context))
}

pub(super) unsafe fn get_batch<H: Handle>(
    map: *const H,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    with_map(map, |map| {
        let key_size = map.layout().key.size();
        if count > isize::MAX as usize / key_size.max(size_of::<Entry>()) {
            return Err(Status::Overflow);
        }
        input(entries.cast(), count)?;
        map.get_batch(input(keys, count * key_size)?, count, entries)
    })
}

pub(super) unsafe fn reserve<H: Handle>(map: *mut H, capacity: usize) -> Status {
    with_map(map, |map| map.reserve(capacity))
}

pub(super) unsafe fn shrink<H: Handle>(map: *mut H) -> Status {
    with_map(map, |map| map.shrink())
}

pub(super) unsafe fn clear<H: Handle>(map: *mut H) -> Status {
    with_map(map, |map| map.clear())
}

#[inline(always)]
pub(super) unsafe fn next<H: Handle>(
    map: *const H,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    with_map(map, |map| {
        give_entry(entry, map.next(&mut output(cursor)?.as_mut().state)?)
    })
}

pub(super) unsafe fn count<H: Handle>(map: *const H, count: *mut usize) -> Status {
    with_map(map, |map| {
        output(count)?.write(map.len()?);
        Ok(())
    })
}

pub(super) unsafe fn stats<H: Handle>(map: *const H, stats: *mut MapStats) -> Status {
    with_map(map, |map| {
        output(stats)?.write(map.stats()?);
        Ok(())
    })
}

pub(super) unsafe fn check_invariants<H: Handle>(map: *const H) -> Status {
    with_map(map, |map| map.check_invariants())
}
