//! The ordered map's calls.

use core::ffi::{c_int, c_void};

use super::bytes::{Gap, OrderedStore, Target};
use super::calls::{self, Handle, found, give, input, outputs, required, with_map};
use super::{Cursor, Entry, MapOptions, MapStats, quick};
use crate::alloc::ForeignAllocator;
use crate::ffi::status::Status;

/// A hash map that keeps its entries in the order they came, in an array of keys and one of values.
/// It holds at most 2,684,354,560 entries.
///
/// A `ziron_entry` lasts until an entry is removed, the map is sorted or the capacity changes,
/// which only an insert into a full map, a reserve or a shrink can do. See `ziron_map_options` for
/// the rules of every call.
pub struct Ordered(());

impl Handle for Ordered {
    type Store = OrderedStore;
}

impl Ordered {
    /// Panics if the map contradicts itself. For tests.
    pub unsafe fn check_invariants(map: *const Self) -> Status {
        // SAFETY: the caller's promise.
        unsafe { calls::check_invariants(map) }
    }
}

/// Creates an empty map, which the caller must destroy. `options` need not outlive the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_create(
    options: *const MapOptions,
    map: *mut *mut Ordered,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::create(options, map) }
}

/// Frees the map and the strings that it owns. A null map is fine. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_destroy(map: *mut Ordered) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::destroy(map) }
}

/// Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
/// from the map's if that is null. Strings that the map owns are copied too. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_clone(
    map: *const Ordered,
    allocator: *const ForeignAllocator,
    copy: *mut *mut Ordered,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clone(map, allocator, copy) }
}

/// Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get(
    map: *const Ordered,
    key: *const c_void,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::get(map, key, entry) }
}

/// Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
/// The entry of a missing key is two nulls, and does not affect the status. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_batch(
    map: *const Ordered,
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
pub unsafe extern "C" fn ziron_ordered_put(
    map: *mut Ordered,
    key: *const c_void,
    value: *const c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { quick::put(map, key, value) }
}

/// Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
/// optional. If the key is present, nothing is allocated or moved. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_get_or_put(
    map: *mut Ordered,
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
///
/// The later entries move down and keep their order, which takes time in proportion to their
/// number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_remove(
    map: *mut Ordered,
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
pub unsafe extern "C" fn ziron_ordered_reserve(map: *mut Ordered, capacity: usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::reserve(map, capacity) }
}

/// Frees the room that the entries do not need. It allocates their new place first, so it can fail.
/// Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_shrink(map: *mut Ordered) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::shrink(map) }
}

/// Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_clear(map: *mut Ordered) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::clear(map) }
}

/// Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
///
/// The walk goes by index: it sees entries added meanwhile, and skips one for each that is removed
/// behind it. To remove while walking, use `ziron_ordered_retain`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_next(
    map: *const Ordered,
    cursor: *mut Cursor,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::next(map, cursor, entry) }
}

/// Gives the number of entries. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_count(map: *const Ordered, count: *mut usize) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::count(map, count) }
}

/// Gives the count, the capacity and the memory held. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_stats(map: *const Ordered, stats: *mut MapStats) -> Status {
    // SAFETY: the caller's promise.
    unsafe { calls::stats(map, stats) }
}

/// As `ziron_ordered_remove`, but in constant time: the last entry moves into the gap. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_swap_remove(
    map: *mut Ordered,
    key: *const c_void,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let target = Target::Key(input(key, map.key_size())?);
            found(map.take(target, Gap::Swap, outputs(old_key, old_value))?)
        })
    }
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
    // SAFETY: the caller's promise.
    unsafe { take(map, Target::Number(index), Gap::Shift, old_key, old_value) }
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
    // SAFETY: the caller's promise.
    unsafe { take(map, Target::Number(index), Gap::Swap, old_key, old_value) }
}

/// Removes the last entry, or gives `ZIRON_STATUS_NOT_FOUND`. The outputs are those of
/// `ziron_ordered_remove`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_pop(
    map: *mut Ordered,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe { take(map, Target::Last, Gap::Swap, old_key, old_value) }
}

/// Gives the entry at an index, or `ZIRON_STATUS_OUT_OF_RANGE`. `entry` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_at(
    map: *const Ordered,
    index: usize,
    entry: *mut Entry,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            give(entry, Entry::of(map.at(index)?));
            Ok(())
        })
    }
}

/// Gives the index of `key`, or `ZIRON_STATUS_NOT_FOUND`. `index` is optional. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_index_of(
    map: *const Ordered,
    key: *const c_void,
    index: *mut usize,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let answer = map.get(input(key, map.key_size())?)?;
            give(index, answer.ok_or(Status::NotFound)?.0.entry as usize);
            Ok(())
        })
    }
}

/// Gives the array of keys as `first->key`, the array of values as `first->value`, and their
/// length. They last until the capacity changes, and are null if the map is empty. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_arrays(
    map: *const Ordered,
    first: *mut Entry,
    count: *mut usize,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let (first, count) = (required(first)?, required(count)?);
            count.write(map.len()?);
            first.write(map.at(0).map_or(Entry::ABSENT, Entry::of));
            Ok(())
        })
    }
}

/// Sorts the entries and keeps equal ones in order. `compare` is negative if `a` goes before `b`,
/// as for `qsort`; if it contradicts itself, no entry is lost. The call borrows 8 bytes for each
/// entry from the map's allocator. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_sort(
    map: *mut Ordered,
    compare: Option<
        unsafe extern "C" fn(context: *mut c_void, a: *const Entry, b: *const Entry) -> c_int,
    >,
    context: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let compare = compare.ok_or(Status::NullArgument)?;
            Ok(map.sort(|a, b| compare(context, &Entry::of(a), &Entry::of(b)) < 0)?)
        })
    }
}

/// Calls `keep` once for each entry in order, and removes those that it refuses. The rest keep
/// their order. It takes linear time and allocates nothing. `keep` may change a value, or free what
/// a refused entry points to. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_retain(
    map: *mut Ordered,
    keep: Option<unsafe extern "C" fn(context: *mut c_void, entry: *const Entry) -> bool>,
    context: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let keep = keep.ok_or(Status::NullArgument)?;
            Ok(map.retain(|entry| keep(context, &Entry::of(entry)))?)
        })
    }
}

unsafe fn take(
    map: *mut Ordered,
    target: Target,
    gap: Gap,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            found(map.take(target, gap, outputs(old_key, old_value))?)
        })
    }
}
