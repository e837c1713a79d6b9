//! The flat map's C functions. Each only forwards.

use core::ffi::{c_char, c_void};

use super::args::Handle;
use super::calls;
use super::keyed::{Call, Get, GetEntry, GetOrPut, GetOrPutEntry, Put, Remove};
use super::options::{self, MapOptions};
use super::types::{Cursor, Destructor, Entry, MapStats};
use crate::alloc::ForeignAllocator;
use crate::dynamic::{FlatStore, Text};
use crate::ffi::status::Status;

/// A hash map in no order, with each value beside its key. It is the quickest of the three. See
/// `ziron_map_options` for the rules of every call.
///
/// The address of a key or value lasts until that entry is removed or the capacity changes, which
/// only an insert into a full map, a reserve or a shrink can do. Within the capacity, no mix of
/// inserts and removals allocates, except to copy a string.
///
/// Entries may be removed during an iteration. One added meanwhile may or may not come. If the capacity
/// changes, the iteration stays safe but may skip or repeat entries.
pub struct Flat(());

impl Handle for Flat {
    type Store = FlatStore;
}

impl Flat {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        calls::check_invariants(map)
    }
}

/// Creates an empty map, which the caller must destroy. `options` need not outlive the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_create(
    options: *const MapOptions,
    map: *mut *mut Flat,
) -> Status {
    options::create(options, map).into()
}

/// Frees the map and the strings that it owns, and runs its destructors. A null map is fine.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_destroy(map: *mut Flat) -> Status {
    calls::destroy(map)
}

/// Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
/// from the map's if that is null. Strings that the map owns are copied too. A map with
/// destructors gives `ZIRON_STATUS_INVALID_ARGUMENT`, since both maps would destroy the same
/// things. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_clone(
    map: *const Flat,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Flat,
) -> Status {
    calls::clone(map, allocator, copy)
}

/// Makes the map the owner of what its keys and values refer to. Either destructor may be null.
/// `ziron_destructor` says when they run. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_set_destructors(
    map: *mut Flat,
    destroy_key: Destructor,
    destroy_value: Destructor,
    context: *mut c_void,
) -> Status {
    calls::set_destructors(map, destroy_key, destroy_value, context)
}

/// Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get(
    map: *const Flat,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    GetEntry(entry).run(map, key)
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
    calls::get_batch(map, keys, count, entries)
}

/// Copies in a key and its value. If the key is present, only the value is replaced, and nothing
/// is allocated or moved. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_put(
    map: *mut Flat,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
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
    GetOrPutEntry { entry, inserted }.run(map, key)
}

/// Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
/// `old_key` and `old_value`, which are optional. A string that the map copied is freed, so
/// `old_key` must be null. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove(
    map: *mut Flat,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    Remove { old_key, old_value }.run(map, key)
}

/// Removes an entry that was found, with no search for its key. `found` is the address of its
/// value or, in a set, of its key, and must still hold. Null gives `ZIRON_STATUS_NOT_FOUND`.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove_found(map: *mut Flat, found: *const c_void) -> Status {
    calls::remove_found(map, found)
}

/// Makes room for `capacity` entries in all. The map's type says what that promises. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_reserve(map: *mut Flat, capacity: usize) -> Status {
    calls::reserve(map, capacity)
}

/// Frees the room that the entries do not need. It allocates their new place first, so it can
/// fail. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_shrink(map: *mut Flat) -> Status {
    calls::shrink(map)
}

/// Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_clear(map: *mut Flat) -> Status {
    calls::clear(map)
}

/// Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. The
/// map's type says what may change between steps. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_next(
    map: *const Flat,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    calls::next(map, cursor, entry)
}

/// Gives the number of entries. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_count(map: *const Flat, count: *mut usize) -> Status {
    calls::count(map, count)
}

/// Gives the count, the capacity and the memory held. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_stats(map: *const Flat, stats: *mut MapStats) -> Status {
    calls::stats(map, stats)
}

/// Looks up a key by value in a map of `ZIRON_KEY_U32`. Null if it is absent. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_u32(map: *const Flat, key: u32) -> *mut c_void {
    Get.run(map, key)
}

/// As `put`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_put_u32(
    map: *mut Flat,
    key: u32,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_or_put_u32(
    map: *mut Flat,
    key: u32,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `remove`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove_u32(
    map: *mut Flat,
    key: u32,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// Looks up a key by value in a map of `ZIRON_KEY_U64`. Null if it is absent. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_u64(map: *const Flat, key: u64) -> *mut c_void {
    Get.run(map, key)
}

/// As `put`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_put_u64(
    map: *mut Flat,
    key: u64,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_or_put_u64(
    map: *mut Flat,
    key: u64,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `remove`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove_u64(
    map: *mut Flat,
    key: u64,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// Looks up a key by value in a map of strings. Null if it is absent. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_string(
    map: *const Flat,
    bytes: *const c_char,
    size: usize,
) -> *mut c_void {
    Get.run(map, Text::new(bytes, size))
}

/// As `put`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_put_string(
    map: *mut Flat,
    bytes: *const c_char,
    size: usize,
    value: *const c_void,
) -> Status {
    Put(value).run(map, Text::new(bytes, size))
}

/// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_get_or_put_string(
    map: *mut Flat,
    bytes: *const c_char,
    size: usize,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, Text::new(bytes, size))
}

/// As `remove`, with the key by value. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_remove_string(
    map: *mut Flat,
    bytes: *const c_char,
    size: usize,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, Text::new(bytes, size))
}
