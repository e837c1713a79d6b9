//! The ordered map's calls.

use core::ffi::{c_int, c_void};

pub use shared::*;

use super::Entry;
use super::args::{give, input, outputs, with_map};
use super::bytes::{Gap, Outputs, Target};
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
/// A walk goes by index: it sees entries added meanwhile, and skips one for each that is removed
/// behind it. To remove while walking, use `ziron_ordered_retain`.
pub struct Ordered(());

mod shared {
    use super::Ordered;

    crate::ffi::maps::shared::shared_calls! {
        Ordered in OrderedStore:
        ziron_ordered_create ziron_ordered_destroy ziron_ordered_clone ziron_ordered_set_destructors
        ziron_ordered_get ziron_ordered_get_batch ziron_ordered_put ziron_ordered_get_or_put
        ziron_ordered_remove ziron_ordered_remove_found ziron_ordered_reserve ziron_ordered_shrink
        ziron_ordered_clear ziron_ordered_next ziron_ordered_count ziron_ordered_stats
        ziron_ordered_get_u32 ziron_ordered_put_u32 ziron_ordered_get_or_put_u32
        ziron_ordered_remove_u32 ziron_ordered_get_u64 ziron_ordered_put_u64
        ziron_ordered_get_or_put_u64 ziron_ordered_remove_u64 ziron_ordered_get_string
        ziron_ordered_put_string ziron_ordered_get_or_put_string ziron_ordered_remove_string
    }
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
            let target = Target::Key(input(key, map.layout().key.size())?);
            map.remove(target, Gap::Swap, outputs(old_key, old_value))
        })
    }
}

/// As `ziron_ordered_remove_found`, but in constant time: the last entry moves into the gap. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_swap_remove_found(
    map: *mut Ordered,
    found: *const c_void,
) -> Status {
    let target = Target::Found(found.cast());
    // SAFETY: the caller's promise.
    unsafe { with_map(map, |map| map.remove(target, Gap::Swap, Outputs::NONE)) }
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
    let outputs = outputs(old_key, old_value);
    // SAFETY: the caller's promise.
    unsafe { with_map(map, |map| map.remove_at(Some(index), Gap::Shift, outputs)) }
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
    let outputs = outputs(old_key, old_value);
    // SAFETY: the caller's promise.
    unsafe { with_map(map, |map| map.remove_at(Some(index), Gap::Swap, outputs)) }
}

/// Removes the last entry, or gives `ZIRON_STATUS_NOT_FOUND`. The outputs are those of
/// `ziron_ordered_remove`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_pop(
    map: *mut Ordered,
    old_key: *mut c_void,
    old_value: *mut c_void,
) -> Status {
    let outputs = outputs(old_key, old_value);
    // SAFETY: the caller's promise.
    unsafe { with_map(map, |map| map.remove_at(None, Gap::Swap, outputs)) }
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
            let answer = map.get(input(key, map.layout().key.size())?)?;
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
            let (first, count) = (output(first)?, output(count)?);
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
            map.sort(|a, b| compare(context, &Entry::of(a), &Entry::of(b)) < 0)
        })
    }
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
    // SAFETY: the caller's promise.
    unsafe {
        with_map(map, |map| {
            let keep = keep.ok_or(Status::NullArgument)?;
            map.retain(|entry| keep(context, &Entry::of(entry)))
        })
    }
}
