//! The checks of the calls that take no single key, for any of the three.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::args::{Handle, give_entry, input, key_of, open, with_map};
use super::types::{Cursor, Destructor, Entry, MapStats};
use crate::alloc::ForeignAllocator;
use crate::dynamic::{Destructors, Map, Outputs, Removal, Route, Target};
use crate::ffi::args::output;
use crate::ffi::heap::chosen;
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
        let (copy, allocator) = (output(copy)?, chosen(allocator, || map.allocator())?);
        copy.write(map.try_clone(allocator)?.as_ptr().cast());
        Ok(())
    })
}

pub(super) unsafe fn set_destructors<H: Handle>(
    map: *mut H,
    key: Destructor,
    value: Destructor,
    context: *mut c_void,
) -> Status {
    with_map(map, |map| {
        if key.is_some() && map.owns_strings() {
            return Err(Status::InvalidArgument);
        }
        Ok(map.set_destructors(Destructors {
            key,
            value,
            context,
        })?)
    })
}

pub(super) unsafe fn get_batch<H: Handle>(
    map: *const H,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    with_map(map, |map| {
        let key_size = map.layout().key_size;
        if count > isize::MAX as usize / key_size.max(size_of::<Entry>()) {
            return Err(Status::Overflow);
        }
        input(entries.cast(), count)?;
        let keys = input(keys, count * key_size)?;
        if map.route() == Route::String {
            for number in 0..count {
                key_of(map, keys.add(number * key_size).cast())?;
            }
        }
        let answer = move |number, entry: Option<_>| {
            entries
                .add(number)
                .write(entry.map_or(Entry::ABSENT, Entry::of))
        };
        Ok(map.get_batch(keys, count, answer)?)
    })
}

#[inline(always)]
pub(super) unsafe fn remove_found<H: Handle>(map: *mut H, found: *const c_void) -> Status {
    #[inline(never)]
    unsafe extern "C" fn full<H: Handle>(map: *mut H, found: *const c_void) -> Status {
        with_map(map, |map| {
            let found = input(found, 1).map_err(|_| Status::NotFound)?;
            Ok(map.remove(Target::Found(found), Removal::Shift, Outputs::NONE)?)
        })
    }
    match open(map)
        .ok()
        .and_then(|map| map.remove_found_fast(found.cast()))
    {
        Some(()) => Status::Ok,
        None => full(map, found),
    }
}

pub(super) unsafe fn reserve<H: Handle>(map: *mut H, capacity: usize) -> Status {
    with_map(map, |map| Ok(map.reserve(capacity)?))
}

pub(super) unsafe fn shrink<H: Handle>(map: *mut H) -> Status {
    with_map(map, |map| Ok(map.shrink()?))
}

pub(super) unsafe fn clear<H: Handle>(map: *mut H) -> Status {
    with_map(map, |map| Ok(map.clear()?))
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
        output(stats)?.write(MapStats {
            count: map.len()?,
            capacity: map.capacity()?,
            bytes: map.allocation_size()?,
        });
        Ok(())
    })
}

pub(super) unsafe fn check_invariants<H: Handle>(map: *const H) -> Status {
    with_map(map, |map| Ok(map.check_invariants()?))
}
