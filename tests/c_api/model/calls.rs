//! The calls that the three maps share, behind one type.

use std::ffi::{c_char, c_void};

use ziron::alloc::ForeignAllocator;
use ziron::ffi::maps::*;
use ziron::ffi::status::Status;

pub type Handle = *mut c_void;

#[derive(arbitrary::Arbitrary, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Flat,
    Ordered,
    Incremental,
}

macro_rules! calls {
    ($($name:ident($($argument:ident: $type:ty),*) -> $answer:ty: $flat:path, $ordered:path, $incremental:path;)*) => {
        impl Family {$(
            pub unsafe fn $name(self, $($argument: $type),*) -> $answer {
                // SAFETY: the caller keeps the contract of the C call.
                unsafe {
                    match self {
                        Self::Flat => $flat($($argument as _),*),
                        Self::Ordered => $ordered($($argument as _),*),
                        Self::Incremental => $incremental($($argument as _),*),
                    }
                }
            }
        )*}
    };
}

calls! {
    create(options: *const MapOptions, map: *mut Handle) -> Status:
        ziron_flat_create, ziron_ordered_create, ziron_incremental_create;
    destroy(map: Handle) -> Status:
        ziron_flat_destroy, ziron_ordered_destroy, ziron_incremental_destroy;
    copy(map: Handle, allocator: *const ForeignAllocator, copy: *mut Handle) -> Status:
        ziron_flat_clone, ziron_ordered_clone, ziron_incremental_clone;
    get(map: Handle, key: *const u8, entry: *mut Entry) -> Status:
        ziron_flat_get, ziron_ordered_get, ziron_incremental_get;
    get_batch(map: Handle, keys: *const u8, count: usize, entries: *mut Entry) -> Status:
        ziron_flat_get_batch, ziron_ordered_get_batch, ziron_incremental_get_batch;
    put(map: Handle, key: *const u8, value: *const u8) -> Status:
        ziron_flat_put, ziron_ordered_put, ziron_incremental_put;
    get_or_put(map: Handle, key: *const u8, entry: *mut Entry, inserted: *mut bool) -> Status:
        ziron_flat_get_or_put, ziron_ordered_get_or_put, ziron_incremental_get_or_put;
    remove(map: Handle, key: *const u8, old_key: *mut u8, old_value: *mut u8) -> Status:
        ziron_flat_remove, ziron_ordered_remove, ziron_incremental_remove;
    reserve(map: Handle, capacity: usize) -> Status:
        ziron_flat_reserve, ziron_ordered_reserve, ziron_incremental_reserve;
    shrink(map: Handle) -> Status:
        ziron_flat_shrink, ziron_ordered_shrink, ziron_incremental_shrink;
    clear(map: Handle) -> Status:
        ziron_flat_clear, ziron_ordered_clear, ziron_incremental_clear;
    next(map: Handle, cursor: *mut Cursor, entry: *mut Entry) -> Status:
        ziron_flat_next, ziron_ordered_next, ziron_incremental_next;
    count(map: Handle, count: *mut usize) -> Status:
        ziron_flat_count, ziron_ordered_count, ziron_incremental_count;
    stats(map: Handle, stats: *mut MapStats) -> Status:
        ziron_flat_stats, ziron_ordered_stats, ziron_incremental_stats;
    set_destructors(map: Handle, key: Destructor, value: Destructor, context: *mut c_void) -> Status:
        ziron_flat_set_destructors, ziron_ordered_set_destructors, ziron_incremental_set_destructors;
    remove_found(map: Handle, found: *const c_void) -> Status:
        ziron_flat_remove_found, ziron_ordered_remove_found, ziron_incremental_remove_found;
    get_u32(map: Handle, key: u32) -> *mut c_void:
        ziron_flat_get_u32, ziron_ordered_get_u32, ziron_incremental_get_u32;
    put_u32(map: Handle, key: u32, value: *const u8) -> Status:
        ziron_flat_put_u32, ziron_ordered_put_u32, ziron_incremental_put_u32;
    get_or_put_u32(map: Handle, key: u32, inserted: *mut bool) -> *mut c_void:
        ziron_flat_get_or_put_u32, ziron_ordered_get_or_put_u32, ziron_incremental_get_or_put_u32;
    remove_u32(map: Handle, key: u32, old_value: *mut u8) -> Status:
        ziron_flat_remove_u32, ziron_ordered_remove_u32, ziron_incremental_remove_u32;
    get_u64(map: Handle, key: u64) -> *mut c_void:
        ziron_flat_get_u64, ziron_ordered_get_u64, ziron_incremental_get_u64;
    put_u64(map: Handle, key: u64, value: *const u8) -> Status:
        ziron_flat_put_u64, ziron_ordered_put_u64, ziron_incremental_put_u64;
    get_or_put_u64(map: Handle, key: u64, inserted: *mut bool) -> *mut c_void:
        ziron_flat_get_or_put_u64, ziron_ordered_get_or_put_u64, ziron_incremental_get_or_put_u64;
    remove_u64(map: Handle, key: u64, old_value: *mut u8) -> Status:
        ziron_flat_remove_u64, ziron_ordered_remove_u64, ziron_incremental_remove_u64;
    get_string(map: Handle, bytes: *const c_char, size: usize) -> *mut c_void:
        ziron_flat_get_string, ziron_ordered_get_string, ziron_incremental_get_string;
    put_string(map: Handle, bytes: *const c_char, size: usize, value: *const u8) -> Status:
        ziron_flat_put_string, ziron_ordered_put_string, ziron_incremental_put_string;
    get_or_put_string(map: Handle, bytes: *const c_char, size: usize, inserted: *mut bool) -> *mut c_void:
        ziron_flat_get_or_put_string, ziron_ordered_get_or_put_string, ziron_incremental_get_or_put_string;
    remove_string(map: Handle, bytes: *const c_char, size: usize, old_value: *mut u8) -> Status:
        ziron_flat_remove_string, ziron_ordered_remove_string, ziron_incremental_remove_string;
    check_invariants(map: Handle) -> Status:
        Flat::check_invariants, Ordered::check_invariants, Incremental::check_invariants;
}

pub const NO_ENTRY: Entry = Entry {
    key: std::ptr::null(),
    value: std::ptr::null_mut(),
};

pub const NO_OPTIONS: MapOptions = MapOptions {
    struct_size: size_of::<MapOptions>(),
    key_kind: 0,
    key_size: 0,
    key_alignment: 0,
    value_size: 0,
    value_alignment: 0,
    capacity: 0,
    seed: 0,
    allocator: std::ptr::null(),
    hash: None,
    equal: None,
    context: std::ptr::null_mut(),
};
