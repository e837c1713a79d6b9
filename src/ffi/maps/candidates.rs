//! The C functions by which a caller hashes and compares custom keys itself, inline.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::args::{Handle, open};
use super::flat::Flat;
use super::incremental::Incremental;
use super::ordered::Ordered;
use crate::dynamic::Store;

#[inline(always)]
unsafe fn candidate<H: Handle>(map: *const H, hash: u64, key: *mut *mut c_void) -> *mut c_void {
    let Ok(map) = open(map) else {
        return null_mut();
    };
    map.candidate(hash, move |map, entry| {
        entry.map_or(null_mut(), |entry| {
            key.write(entry.key.cast());
            H::Store::address_of(map.layout(), entry).cast()
        })
    })
}

#[inline(always)]
unsafe fn candidate_or_claim<H: Handle>(
    map: *mut H,
    hash: u64,
    will_replace: bool,
    key: *mut *mut c_void,
    claimed: *mut bool,
) -> *mut c_void {
    let Ok(map) = open(map) else {
        return null_mut();
    };
    map.candidate_or_claim(hash, will_replace, move |map, outcome| {
        outcome.map_or(null_mut(), |(entry, is_new)| {
            key.write(entry.key.cast());
            claimed.write(is_new);
            H::Store::address_of(map.layout(), entry).cast()
        })
    })
}

/// For a map of `ZIRON_KEY_CUSTOM`: the first entry that may have a key with this `hash`, which is
/// what the map's callback would give. It returns the address of the value or, in a set, of the key,
/// and writes that of the key to `key`, which is not null. If the key there is not the one sought,
/// ask `ziron_flat_get`. Null means that the key is absent, or that the map is null, has other keys or
/// is being written. It calls no callback. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_candidate(
    map: *const Flat,
    hash: u64,
    key: *mut *mut c_void,
) -> *mut c_void {
    candidate(map, hash, key)
}

/// As `ziron_flat_candidate`, but if the key is absent it adds an entry, and sets `claimed`, which is
/// not null. The caller must then write the entry's key and value, before any other use of the map.
/// Null means only that `ziron_flat_put` or `ziron_flat_get_or_put` has to do the work: this call
/// allocates nothing and reports no error. Say if you `will_replace` a present key's value, and a map
/// with destructors gives null. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_flat_candidate_or_claim(
    map: *mut Flat,
    hash: u64,
    will_replace: bool,
    key: *mut *mut c_void,
    claimed: *mut bool,
) -> *mut c_void {
    candidate_or_claim(map, hash, will_replace, key, claimed)
}

/// As `ziron_flat_candidate`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_candidate(
    map: *const Ordered,
    hash: u64,
    key: *mut *mut c_void,
) -> *mut c_void {
    candidate(map, hash, key)
}

/// As `ziron_flat_candidate_or_claim`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_ordered_candidate_or_claim(
    map: *mut Ordered,
    hash: u64,
    will_replace: bool,
    key: *mut *mut c_void,
    claimed: *mut bool,
) -> *mut c_void {
    candidate_or_claim(map, hash, will_replace, key, claimed)
}

/// As `ziron_flat_candidate`. Reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_candidate(
    map: *const Incremental,
    hash: u64,
    key: *mut *mut c_void,
) -> *mut c_void {
    candidate(map, hash, key)
}

/// As `ziron_flat_candidate_or_claim`. Writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_incremental_candidate_or_claim(
    map: *mut Incremental,
    hash: u64,
    will_replace: bool,
    key: *mut *mut c_void,
    claimed: *mut bool,
) -> *mut c_void {
    candidate_or_claim(map, hash, will_replace, key, claimed)
}
