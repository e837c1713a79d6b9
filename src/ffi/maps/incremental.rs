//! The incremental map's calls.

use core::ffi::c_void;

use super::bytes::IncrementalStore;
use super::calls::{self, Handle};
use super::{Cursor, Entry, MapOptions, MapStats, quick};
use crate::alloc::ForeignAllocator;
use crate::ffi::status::Status;

/// A hash map that grows a small table at a time, so no insert stalls, and whose cursors survive
/// any change.
///
/// A `ziron_entry` lasts until that entry is removed, any key is added, or the map is reserved or
/// shrunk. See `ziron_map_options` for the rules of every call.
pub struct Incremental(());

impl Handle for Incremental {
    type Store = IncrementalStore;
}

impl Incremental {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        // SAFETY: the caller's promise.
        unsafe { calls::check_invariants(map) }
    }
}

/// Creates an empty map, which the caller must destroy. `options` need not outlive the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_create(
    options: *const MapOptions,
    map: *mut *mut Incremental,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::create(options, map) }
}

/// Frees the map and the strings that it owns. A null map is fine. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_destroy(map: *mut Incremental) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::destroy(map) }
}

/// Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
/// from the map's if that is null. Strings that the map owns are copied too. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_clone(
    map: *const Incremental,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Incremental,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clone(map, allocator, copy) }
}

/// Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get(
    map: *const Incremental,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::get(map, key, entry) }
}

/// Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
/// The entry of a missing key is two nulls, and does not affect the status. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_batch(
    map: *const Incremental,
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
pub unsafe extern "C" fn ziron_incremental_put(
    map: *mut Incremental,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::put(map, key, value) }
}

/// Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
/// optional. If the key is present, nothing is allocated or moved. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_or_put(
    map: *mut Incremental,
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
pub unsafe extern "C" fn ziron_incremental_remove(
    map: *mut Incremental,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::remove(map, key, old_key, old_value) }
}

/// Lays the map out for `capacity` entries in all. This is a hint: inserts may still allocate.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_reserve(
    map: *mut Incremental,
    capacity: usize,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::reserve(map, capacity) }
}

/// Merges tables and frees the room that the entries do not need. It allocates their new place
/// first, so it can fail. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_shrink(map: *mut Incremental) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::shrink(map) }
}

/// Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_clear(map: *mut Incremental) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clear(map) }
}

/// Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
///
/// The map may change in any way between steps. No entry comes twice; one present throughout comes
/// once, with its latest value; a removed one does not come; one added meanwhile may or may not.
/// The walk ends if the map is cleared or becomes empty. The order differs from map to map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_next(
    map: *const Incremental,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::next(map, cursor, entry) }
}

/// Gives the number of entries. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_count(
    map: *const Incremental,
    count: *mut usize,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::count(map, count) }
}

/// Gives the count, the capacity and the memory held. It visits every table. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_stats(
    map: *const Incremental,
    stats: *mut MapStats,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::stats(map, stats) }
}
