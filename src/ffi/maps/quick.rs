//! Short cuts for the commonest calls on integer keys.
//!
//! A call tries the first candidate of its key, then the `WHOLE` search, and then the full call,
//! which alone allocates and reports errors. The first try for 8-byte keys and values is the export
//! itself. The other steps are functions with the export's signature and ABI, so each is a jump
//! away and saves only the registers that it needs.

use core::ffi::c_void;

use super::Entry;
use super::bytes::{Kind, Map, PairKeys, Store, U32Keys, U64Keys, Value};
use super::calls::{self, Handle, give, give_entry, open};
use crate::engine::rare;
use crate::ffi::status::Status;

macro_rules! dispatch {
    ($name:ident tries $short_cut:ident($handle:ty $(, $argument:ident: $type:ty)*)) => {
        #[inline(always)]
        pub(super) unsafe fn $name<H: Handle>(
            handle: $handle,
            key: *const c_void,
            $($argument: $type),*
        ) -> Status {
            #[inline(always)]
            unsafe fn attempt<H: Handle, K: Kind, const WHOLE: bool>(
                handle: $handle,
                key: *const c_void,
                $($argument: $type),*
            ) -> Status {
                // SAFETY: the map and the key are not null, and the map is idle with keys of `K`.
                unsafe {
                    let map = open(handle).unwrap_unchecked();
                    match $short_cut::<K, WHOLE>(map, key.cast(), $($argument),*) {
                        Some(status) => status,
                        None if WHOLE => calls::$name(handle, key, $($argument),*),
                        None => apart::<H, K, true>(handle, key, $($argument),*),
                    }
                }
            }

            #[inline(never)]
            unsafe extern "C" fn apart<H: Handle, K: Kind, const WHOLE: bool>(
                handle: $handle,
                key: *const c_void,
                $($argument: $type),*
            ) -> Status {
                // SAFETY: as for `attempt`.
                unsafe { attempt::<H, K, WHOLE>(handle, key, $($argument),*) }
            }

            // SAFETY: the contract of the export, and each arm's test.
            unsafe {
                if let Some(map) = open(handle).filter(|_| !key.is_null()) {
                    if map.is_idle::<PairKeys>() {
                        return attempt::<H, PairKeys, false>(handle, key, $($argument),*);
                    }
                    // Not so rare, but this keeps the arm above in a straight line.
                    rare();
                    if map.is_idle::<U64Keys>() {
                        return apart::<H, U64Keys, false>(handle, key, $($argument),*);
                    }
                    if map.is_idle::<U32Keys>() {
                        return apart::<H, U32Keys, false>(handle, key, $($argument),*);
                    }
                }
                rare();
                calls::$name(handle, key, $($argument),*)
            }
        }
    };
}

dispatch!(get tries try_get(*const H, entry: *mut Entry));
dispatch!(put tries try_put(*mut H, value: *const c_void));
dispatch!(get_or_put tries try_get_or_put(*mut H, entry: *mut Entry, inserted: *mut bool));

#[inline(always)]
unsafe fn try_get<K: Kind, const WHOLE: bool>(
    map: &Map<impl Store>,
    key: *const u8,
    entry: *mut Entry,
) -> Option<Status> {
    // SAFETY: the caller's promise.
    Some(unsafe { give_entry(entry, map.get_quickly::<K, WHOLE>(key)?) }.into())
}

#[inline(always)]
unsafe fn try_put<K: Kind, const WHOLE: bool>(
    map: &Map<impl Store>,
    key: *const u8,
    value: *const c_void,
) -> Option<Status> {
    let value = calls::input(value, map.value_size_for::<K>()).ok()?;
    // SAFETY: the caller's promise.
    unsafe { map.insert_quickly::<K, WHOLE>(key, Value::From(value)) }.map(|_| Status::Ok)
}

#[inline(always)]
unsafe fn try_get_or_put<K: Kind, const WHOLE: bool>(
    map: &Map<impl Store>,
    key: *const u8,
    entry: *mut Entry,
    inserted: *mut bool,
) -> Option<Status> {
    // SAFETY: the caller's promise.
    unsafe {
        let (stored, is_new) = map.insert_quickly::<K, WHOLE>(key, Value::ZeroIfNew)?;
        give(entry, Entry::of(stored));
        give(inserted, is_new);
    }
    Some(Status::Ok)
}
