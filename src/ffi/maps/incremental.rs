//! The incremental map's C functions. Each only forwards.

use core::ffi::{c_char, c_void};

use super::args::Handle;
use super::calls;
use super::keyed::{Call, Get, GetEntry, GetOrPut, GetOrPutEntry, Put, Remove};
use super::options::{self, MapOptions};
use super::types::{Cursor, Destructor, Entry, MapStats};
use crate::alloc::ForeignAllocator;
use crate::dynamic::{IncrementalStore, Text};
use crate::ffi::status::Status;

/// A hash map that grows a small table at a time, so no insert stalls, and whose cursors survive
/// any change. See `ziron_map_options` for the rules of every call.
///
/// The address of a key or value lasts until that entry is removed, any key is added, or the map is
/// reserved or shrunk. Capacity is a hint: inserts within it may still allocate. `stats` visits
/// every table.
///
/// The map may change in any way during an iteration. No entry comes twice; one present throughout comes
/// once, with its latest value; a removed one does not come; one added meanwhile may or may not.
/// It ends if the map is cleared or becomes empty. The order differs from map to map.
pub struct Incremental(());

impl Handle for Incremental {
    type Store = IncrementalStore;
}

impl Incremental {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        calls::check_invariants(map)
    }
}

/// As `ziron_flat_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_create(
    options: *const MapOptions,
    map: *mut *mut Incremental,
) -> Status {
    options::create(options, map).into()
}

/// As `ziron_flat_destroy`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_destroy(map: *mut Incremental) -> Status {
    calls::destroy(map)
}

/// As `ziron_flat_clone`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_clone(
    map: *const Incremental,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Incremental,
) -> Status {
    calls::clone(map, allocator, copy)
}

/// As `ziron_flat_set_destructors`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_set_destructors(
    map: *mut Incremental,
    destroy_key: Destructor,
    destroy_value: Destructor,
    context: *mut c_void,
) -> Status {
    calls::set_destructors(map, destroy_key, destroy_value, context)
}

/// As `ziron_flat_get`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get(
    map: *const Incremental,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    GetEntry(entry).run(map, key)
}

/// As `ziron_flat_get_batch`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_batch(
    map: *const Incremental,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    calls::get_batch(map, keys, count, entries)
}

/// As `ziron_flat_put`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_put(
    map: *mut Incremental,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_or_put(
    map: *mut Incremental,
    key: *const c_void,
    entry: *mut Entry,
    inserted: *mut bool,
) -> Status {
    GetOrPutEntry { entry, inserted }.run(map, key)
}

/// As `ziron_flat_remove`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_remove(
    map: *mut Incremental,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    Remove { old_key, old_value }.run(map, key)
}

/// As `ziron_flat_remove_found`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_remove_found(
    map: *mut Incremental,
    found: *const c_void,
) -> Status {
    calls::remove_found(map, found)
}

/// As `ziron_flat_reserve`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_reserve(
    map: *mut Incremental,
    capacity: usize,
) -> Status {
    calls::reserve(map, capacity)
}

/// As `ziron_flat_shrink`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_shrink(map: *mut Incremental) -> Status {
    calls::shrink(map)
}

/// As `ziron_flat_clear`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_clear(map: *mut Incremental) -> Status {
    calls::clear(map)
}

/// As `ziron_flat_next`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_next(
    map: *const Incremental,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    calls::next(map, cursor, entry)
}

/// As `ziron_flat_count`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_count(
    map: *const Incremental,
    count: *mut usize,
) -> Status {
    calls::count(map, count)
}

/// As `ziron_flat_stats`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_stats(
    map: *const Incremental,
    stats: *mut MapStats,
) -> Status {
    calls::stats(map, stats)
}

/// As `ziron_flat_get_u32`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_u32(
    map: *const Incremental,
    key: u32,
) -> *mut c_void {
    Get.run(map, key)
}

/// As `ziron_flat_put_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_put_u32(
    map: *mut Incremental,
    key: u32,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_or_put_u32(
    map: *mut Incremental,
    key: u32,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `ziron_flat_remove_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_remove_u32(
    map: *mut Incremental,
    key: u32,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// As `ziron_flat_get_u64`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_u64(
    map: *const Incremental,
    key: u64,
) -> *mut c_void {
    Get.run(map, key)
}

/// As `ziron_flat_put_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_put_u64(
    map: *mut Incremental,
    key: u64,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_or_put_u64(
    map: *mut Incremental,
    key: u64,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `ziron_flat_remove_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_remove_u64(
    map: *mut Incremental,
    key: u64,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// As `ziron_flat_get_string`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_string(
    map: *const Incremental,
    bytes: *const c_char,
    size: usize,
) -> *mut c_void {
    Get.run(map, Text::new(bytes, size))
}

/// As `ziron_flat_put_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_put_string(
    map: *mut Incremental,
    bytes: *const c_char,
    size: usize,
    value: *const c_void,
) -> Status {
    Put(value).run(map, Text::new(bytes, size))
}

/// As `ziron_flat_get_or_put_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_get_or_put_string(
    map: *mut Incremental,
    bytes: *const c_char,
    size: usize,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, Text::new(bytes, size))
}

/// As `ziron_flat_remove_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_remove_string(
    map: *mut Incremental,
    bytes: *const c_char,
    size: usize,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, Text::new(bytes, size))
}
