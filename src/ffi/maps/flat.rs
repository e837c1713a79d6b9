//! The flat map's calls.

use core::ffi::c_void;

use super::bytes::FlatStore;
use super::calls::{self, Handle};
use super::{Cursor, Entry, MapOptions, MapStats, quick};
use crate::alloc::ForeignAllocator;
use crate::ffi::status::Status;

/// A hash map in no order, with each value beside its key. It is the quickest of the three.
///
/// A `ziron_entry` lasts until that entry is removed or the capacity changes, which only an insert
/// into a full map, a reserve or a shrink can do. See `ziron_map_options` for the rules of every
/// call.
pub struct Flat(());

impl Handle for Flat {
    type Store = FlatStore;
}

impl Flat {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        // SAFETY: the caller's promise.
        unsafe { calls::check_invariants(map) }
    }
}

/// Creates an empty map, which the caller must destroy. `options` need not outlive the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_create(
    options: *const MapOptions,
    map: *mut *mut Flat,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::create(options, map) }
}

/// Frees the map and the strings that it owns. A null map is fine. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_destroy(map: *mut Flat) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::destroy(map) }
}

/// Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
/// from the map's if that is null. Strings that the map owns are copied too. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_clone(
    map: *const Flat,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Flat,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clone(map, allocator, copy) }
}

/// Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get(
    map: *const Flat,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::get(map, key, entry) }
}

/// Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
/// The entry of a missing key is two nulls, and does not affect the status. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_batch(
    map: *const Flat,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::get_batch(map, keys, count, entries) }
}

/// Copies in a key and its value. If the key is present, only the value is replaced, and nothing is
/// allocated or moved. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_put(
    map: *mut Flat,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::put(map, key, value) }
}

/// Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
/// optional. If the key is present, nothing is allocated or moved. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_or_put(
    map: *mut Flat,
    key: *const c_void,
    entry: *mut Entry,
    inserted: *mut bool,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::get_or_put(map, key, entry, inserted) }
}

/// Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
/// `old_key` and `old_value`, which are optional. With `ZIRON_KEY_STRING` the string is freed, so
/// `old_key` must be null. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove(
    map: *mut Flat,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::remove(map, key, old_key, old_value) }
}

/// Makes room for `capacity` entries in all. Within it, no mix of inserts and removals allocates,
/// except to copy a string. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_reserve(map: *mut Flat, capacity: usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::reserve(map, capacity) }
}

/// Frees the room that the entries do not need. It allocates their new place first, so it can fail.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_shrink(map: *mut Flat) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::shrink(map) }
}

/// Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_clear(map: *mut Flat) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clear(map) }
}

/// Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
///
/// Entries may be removed between steps. One added meanwhile may or may not come. If the capacity
/// changes, the walk stays safe but may skip or repeat entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_next(
    map: *const Flat,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::next(map, cursor, entry) }
}

/// Gives the number of entries. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_count(map: *const Flat, count: *mut usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::count(map, count) }
}

/// Gives the count, the capacity and the memory held. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_stats(map: *const Flat, stats: *mut MapStats) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::stats(map, stats) }
}
