//! The ordered map's C functions. Each only checks and forwards.

use core::ffi::{c_char, c_int, c_void};

use super::args::{Handle, give, key_of, outputs, with_map};
use super::calls;
use super::keyed::{Call, Get, GetEntry, GetOrPut, GetOrPutEntry, Put, Remove, SwapRemove};
use super::options::{self, MapOptions};
use super::types::{Cursor, Destructor, Entry, MapStats};
use crate::alloc::ForeignAllocator;
use crate::dynamic::{OrderedStore, Outputs, Removal, Target, Text};
use crate::ffi::args::output;
use crate::ffi::status::Status;

/// A hash map that keeps its entries in the order they came, in an array of keys and one of values.
/// It holds at most 2,684,354,560 entries. See `ziron_map_options` for the rules of every call.
///
/// The address of a key or value lasts until an entry is removed, the map is sorted or the capacity
/// changes, which only an insert into a full map, a reserve or a shrink can do. Within the
/// capacity, no mix of inserts and removals allocates, except to copy a string.
///
/// After a removal the later entries move down and keep their order, which takes time in proportion
/// to their number. The `swap_remove` calls take constant time.
///
/// An iteration sees entries added meanwhile, and keeps its place over up to eight removals between
/// two steps. It misses only an entry that a `swap_remove` moves to before the current one. To remove
/// many entries in linear time, use `ziron_ordered_retain`.
pub struct Ordered(());

impl Handle for Ordered {
    type Store = OrderedStore;
}

impl Ordered {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        calls::check_invariants(map)
    }
}

/// As `ziron_flat_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_create(
    options: *const MapOptions,
    map: *mut *mut Ordered,
) -> Status {
    options::create(options, map).into()
}

/// As `ziron_flat_destroy`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_destroy(map: *mut Ordered) -> Status {
    calls::destroy(map)
}

/// As `ziron_flat_clone`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_clone(
    map: *const Ordered,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Ordered,
) -> Status {
    calls::clone(map, allocator, copy)
}

/// As `ziron_flat_set_destructors`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_set_destructors(
    map: *mut Ordered,
    destroy_key: Destructor,
    destroy_value: Destructor,
    context: *mut c_void,
) -> Status {
    calls::set_destructors(map, destroy_key, destroy_value, context)
}

/// As `ziron_flat_get`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get(
    map: *const Ordered,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    GetEntry(entry).run(map, key)
}

/// As `ziron_flat_get_batch`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_batch(
    map: *const Ordered,
    keys: *const c_void,
    count: usize,
    entries: *mut Entry,
) -> Status {
    calls::get_batch(map, keys, count, entries)
}

/// As `ziron_flat_put`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_put(
    map: *mut Ordered,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_or_put(
    map: *mut Ordered,
    key: *const c_void,
    entry: *mut Entry,
    inserted: *mut bool,
) -> Status {
    GetOrPutEntry { entry, inserted }.run(map, key)
}

/// As `ziron_flat_remove`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove(
    map: *mut Ordered,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    Remove { old_key, old_value }.run(map, key)
}

/// As `ziron_flat_remove_found`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove_found(
    map: *mut Ordered,
    found: *const c_void,
) -> Status {
    calls::remove_found(map, found)
}

/// As `ziron_flat_reserve`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_reserve(map: *mut Ordered, capacity: usize) -> Status {
    calls::reserve(map, capacity)
}

/// As `ziron_flat_shrink`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_shrink(map: *mut Ordered) -> Status {
    calls::shrink(map)
}

/// As `ziron_flat_clear`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_clear(map: *mut Ordered) -> Status {
    calls::clear(map)
}

/// As `ziron_flat_next`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_next(
    map: *const Ordered,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    calls::next(map, cursor, entry)
}

/// As `ziron_flat_count`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_count(map: *const Ordered, count: *mut usize) -> Status {
    calls::count(map, count)
}

/// As `ziron_flat_stats`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_stats(map: *const Ordered, stats: *mut MapStats) -> Status {
    calls::stats(map, stats)
}

/// As `ziron_flat_get_u32`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_u32(map: *const Ordered, key: u32) -> *mut c_void {
    Get.run(map, key)
}

/// As `ziron_flat_put_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_put_u32(
    map: *mut Ordered,
    key: u32,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_or_put_u32(
    map: *mut Ordered,
    key: u32,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `ziron_flat_remove_u32`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove_u32(
    map: *mut Ordered,
    key: u32,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// As `ziron_flat_get_u64`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_u64(map: *const Ordered, key: u64) -> *mut c_void {
    Get.run(map, key)
}

/// As `ziron_flat_put_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_put_u64(
    map: *mut Ordered,
    key: u64,
    value: *const c_void,
) -> Status {
    Put(value).run(map, key)
}

/// As `ziron_flat_get_or_put_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_or_put_u64(
    map: *mut Ordered,
    key: u64,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, key)
}

/// As `ziron_flat_remove_u64`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove_u64(
    map: *mut Ordered,
    key: u64,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, key)
}

/// As `ziron_flat_get_string`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_string(
    map: *const Ordered,
    bytes: *const c_char,
    size: usize,
) -> *mut c_void {
    Get.run(map, Text::new(bytes, size))
}

/// As `ziron_flat_put_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_put_string(
    map: *mut Ordered,
    bytes: *const c_char,
    size: usize,
    value: *const c_void,
) -> Status {
    Put(value).run(map, Text::new(bytes, size))
}

/// As `ziron_flat_get_or_put_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_or_put_string(
    map: *mut Ordered,
    bytes: *const c_char,
    size: usize,
    inserted: *mut bool,
) -> *mut c_void {
    GetOrPut(inserted).run(map, Text::new(bytes, size))
}

/// As `ziron_flat_remove_string`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove_string(
    map: *mut Ordered,
    bytes: *const c_char,
    size: usize,
    old_value: *mut c_void,
) -> Status {
    Remove::value_to(old_value).run(map, Text::new(bytes, size))
}

/// As `ziron_ordered_remove`, but in constant time: the last entry moves into the gap. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_swap_remove(
    map: *mut Ordered,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    SwapRemove { old_key, old_value }.run(map, key)
}

/// As `ziron_ordered_remove_found`, but in constant time: the last entry moves into the gap. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_swap_remove_found(
    map: *mut Ordered,
    found: *const c_void,
) -> Status {
    let target = Target::Found(found.cast());
    with_map(map, |map| {
        Ok(map.remove(target, Removal::Swap, Outputs::NONE)?)
    })
}

/// As `ziron_ordered_remove`, by index. Past the last entry it gives `ZIRON_STATUS_OUT_OF_RANGE`.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove_at(
    map: *mut Ordered,
    index: usize,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    with_map(map, |map| {
        Ok(map.remove_at(
            Some(index),
            Removal::Shift,
            outputs(map, old_key, old_value)?,
        )?)
    })
}

/// As `ziron_ordered_swap_remove`, by index. Past the last entry it gives
/// `ZIRON_STATUS_OUT_OF_RANGE`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_swap_remove_at(
    map: *mut Ordered,
    index: usize,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    with_map(map, |map| {
        Ok(map.remove_at(
            Some(index),
            Removal::Swap,
            outputs(map, old_key, old_value)?,
        )?)
    })
}

/// Removes the last entry, or gives `ZIRON_STATUS_NOT_FOUND`. The outputs are those of
/// `ziron_ordered_remove`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_pop(
    map: *mut Ordered,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    with_map(map, |map| {
        Ok(map.remove_at(None, Removal::Swap, outputs(map, old_key, old_value)?)?)
    })
}

/// Gives the entry at an index, or `ZIRON_STATUS_OUT_OF_RANGE`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_at(
    map: *const Ordered,
    index: usize,
    entry: *mut Entry,
) -> Status {
    with_map(map, |map| {
        give(entry, Entry::of(map.at(index)?));
        Ok(())
    })
}

/// Gives the index of `key`, or `ZIRON_STATUS_NOT_FOUND`. `index` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_index_of(
    map: *const Ordered,
    key: *const c_void,
    index: *mut usize,
) -> Status {
    with_map(map, |map| {
        let answer = map.get(key_of(map, key)?)?;
        give(index, answer.ok_or(Status::NotFound)?.0.entry as usize);
        Ok(())
    })
}

/// Gives the array of keys as `first->key`, the array of values as `first->value`, and their
/// length. They last until the capacity changes, and are null if the map is empty. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_arrays(
    map: *const Ordered,
    first: *mut Entry,
    count: *mut usize,
) -> Status {
    with_map(map, |map| {
        let (first, count) = (output(first)?, output(count)?);
        count.write(map.len()?);
        first.write(map.at(0).map_or(Entry::ABSENT, Entry::of));
        Ok(())
    })
}

/// Sorts the entries and keeps equal ones in order. `compare` is negative if `a` goes before `b`,
/// as for `qsort`; if it contradicts itself, no entry is lost. It allocates nothing. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_sort(
    map: *mut Ordered,
    compare: Option<
        unsafe extern "C" fn(context: *mut c_void, a: *const Entry, b: *const Entry) -> c_int,
    >,
    context: *mut c_void,
) -> Status {
    with_map(map, |map| {
        let compare = compare.ok_or(Status::NullArgument)?;
        Ok(map.sort(|a, b| compare(context, &Entry::of(a), &Entry::of(b)) < 0)?)
    })
}

/// Calls `keep` once for each entry in order, and removes those that it refuses. The rest keep
/// their order. It takes linear time and allocates nothing. `keep` may change a value, or free what
/// a refused entry points to if no destructor will. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_retain(
    map: *mut Ordered,
    keep: Option<unsafe extern "C" fn(context: *mut c_void, entry: *const Entry) -> bool>,
    context: *mut c_void,
) -> Status {
    with_map(map, |map| {
        let keep = keep.ok_or(Status::NullArgument)?;
        Ok(map.retain(|entry| keep(context, &Entry::of(entry)))?)
    })
}
