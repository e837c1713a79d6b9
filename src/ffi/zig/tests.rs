//! The low-level index and table, called as the Zig package calls them.

use core::ffi::c_void;
use core::ptr::{null, null_mut};
use std::collections::BTreeSet;
use std::vec::Vec;

use super::checked::{ziron_check_index, ziron_check_table};
use super::index::*;
use super::table::*;
use crate::alloc::{ForeignAllocator, Global};
use crate::ffi::status::Status;

// SAFETY: `Global` lives for ever.
const HEAP: ForeignAllocator = unsafe { ForeignAllocator::from_ref(&Global) };

const LAYOUT: TableLayout = TableLayout {
    slot_size: size_of::<u64>(),
    slot_alignment: align_of::<u64>(),
    side_size: 0,
    side_alignment: 1,
};

/// A table of keys whose hash is their remainder by `modulus`.
struct Set {
    table: *mut Table,
    modulus: u64,
}

unsafe extern "C" fn hash_slot(modulus: *const c_void, slot: *const c_void) -> u64 {
    // SAFETY: `Set` passes its modulus, and its slots hold keys.
    unsafe { *slot.cast::<u64>() % *modulus.cast::<u64>() }
}

impl Set {
    fn key_at(&self, slot: isize) -> *mut u64 {
        // SAFETY: a table that has returned a slot is live.
        unsafe { (*self.table).slots.cast::<u64>().offset(slot) }
    }

    /// The key's slot, among the candidates from `slot` on.
    fn confirm(&self, key: u64, mut slot: isize) -> Option<usize> {
        // SAFETY: candidates are occupied, and the table does not change meanwhile.
        unsafe {
            while slot >= 0 && *self.key_at(slot) != key {
                slot = ziron_table_find_next(self.table, key % self.modulus, slot as usize);
            }
        }
        slot.try_into().ok()
    }

    fn resize(&mut self, capacity: usize) {
        let (table, modulus) = (Some(&mut self.table), (&raw const self.modulus).cast());
        // SAFETY: the table has this layout and allocator.
        let status = unsafe {
            ziron_table_resize(
                table,
                Some(&LAYOUT),
                capacity,
                Some(&HEAP),
                Some(hash_slot),
                modulus,
            )
        };
        assert_eq!(status, Status::Ok);
    }

    fn insert(&mut self, key: u64) -> bool {
        let hash = key % self.modulus;
        // SAFETY: the table is live, and a slot that is taken is filled at once.
        unsafe {
            let first = ziron_table_find_or_insert(self.table, hash);
            if self.confirm(key, first).is_some() {
                return false;
            }
            let mut slot = if first < TABLE_NONE {
                -2 - first
            } else {
                ziron_table_insert(self.table, hash)
            };
            if slot == TABLE_NONE {
                self.resize(ziron_table_capacity(self.table) + 1);
                slot = ziron_table_insert(self.table, hash);
            }
            *self.key_at(slot) = key;
        }
        true
    }

    fn remove(&mut self, key: u64) -> bool {
        let hash = key % self.modulus;
        // SAFETY: the table is live, and the slot was just found.
        unsafe {
            let Some(slot) = self.confirm(key, ziron_table_find(self.table, hash)) else {
                return false;
            };
            let stamp = (*self.table).stamp;
            assert!(ziron_table_remove(self.table, slot));
            assert_ne!((*self.table).stamp, stamp);
            assert!(!ziron_table_remove(self.table, slot), "still occupied");
        }
        true
    }
}

#[test]
fn the_table_agrees_with_a_set() {
    for (seed, modulus) in (0..).zip([7, 90, u64::MAX]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut set, mut model) = (
            Set {
                table: null_mut(),
                modulus,
            },
            BTreeSet::new(),
        );
        for step in 0..6000 {
            let key = random.u64(..600);
            if random.u8(..3) == 0 {
                assert_eq!(set.remove(key), model.remove(&key));
            } else {
                assert_eq!(set.insert(key), model.insert(key));
            }
            if step % 16 == 0 {
                // SAFETY: the table is null or live.
                assert_eq!(unsafe { ziron_check_table(set.table) }, model.len());
            }
            if step == 3000 {
                set.modulus -= 1;
                let modulus = (&raw const set.modulus).cast();
                // SAFETY: the table has this layout.
                let status = unsafe {
                    ziron_table_rehash(set.table, Some(&LAYOUT), Some(hash_slot), modulus)
                };
                assert_eq!(status, Status::Ok);
            }
        }
        assert!(model.into_iter().all(|key| set.remove(key)));
        set.resize(0);
        assert!(set.table.is_null());
    }
}

unsafe extern "C" fn hash_entry(hashes: *const c_void, entry: u32) -> u32 {
    // SAFETY: the tests pass their list of hashes.
    let hashes = unsafe { &*hashes.cast::<Vec<u32>>() };
    hashes[entry as usize]
}

fn candidates(index: Option<&Index>, hash: u32) -> impl Iterator<Item = u32> {
    // SAFETY: each candidate is of this hash, and the index is borrowed.
    let next = move |&last: &u64| Some(unsafe { ziron_index_find_next(index, hash, last) });
    core::iter::successors(Some(ziron_index_find(index, hash)), next)
        .take_while(|&candidate| candidate != INDEX_NONE)
        .map(|candidate| candidate as u32)
}

#[test]
fn the_index_grows_and_finds_every_entry() {
    for distinct in [40, u32::MAX] {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut index, mut hashes) = (null_mut::<Index>(), Vec::new());
        // SAFETY: the index is null or live, and is of this allocator.
        unsafe {
            assert_eq!(
                ziron_index_reset(Some(&mut index), 1, Some(&HEAP)),
                Status::Ok
            );
            for entry in 0..1200 {
                if hashes.len() == ziron_index_capacity(index.as_ref()) {
                    let context = (&raw const hashes).cast();
                    let status =
                        ziron_index_grow(Some(&mut index), Some(&HEAP), Some(hash_entry), context);
                    assert_eq!(status, Status::Ok);
                }
                let hash = random.u32(..distinct);
                let first = candidates(index.as_ref(), hash).next();
                let result = ziron_index_find_or_insert(index.as_mut(), hash, entry);
                assert_eq!(result as u32, first.unwrap_or(entry));
                assert!(first.is_none() || ziron_index_insert(index.as_mut(), hash, entry));
                hashes.push(hash);
                // Emptied lanes let an insert end at home while an equal hash lies further on.
                let other = random.u32(..=entry);
                let other_hash = hashes[other as usize];
                assert!(ziron_index_remove_entry(index.as_mut(), other_hash, other));
                let first = candidates(index.as_ref(), other_hash).next();
                let result = ziron_index_find_or_insert(index.as_mut(), other_hash, other);
                assert_eq!(result as u32, first.unwrap_or(other));
                assert!(first.is_none() || ziron_index_insert(index.as_mut(), other_hash, other));
            }
            assert_eq!(ziron_check_index(index.as_ref()), hashes.len());
            for (entry, &hash) in (0..).zip(&hashes) {
                assert!(candidates(index.as_ref(), hash).any(|other| other == entry));
            }
            assert_eq!(
                ziron_index_reset(Some(&mut index), 0, Some(&HEAP)),
                Status::Ok
            );
        }
    }
}

#[test]
fn the_quick_calls_agree_with_the_others_on_a_mixed_index() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut handle, mut hashes) = (null_mut::<Index>(), Vec::new());
    // SAFETY: the index is null or live, and is of this allocator.
    unsafe {
        let status = ziron_index_reset_mixed(Some(&mut handle), 1, Some(&HEAP));
        assert_eq!(status, Status::Ok);
        for entry in 0..3000 {
            if hashes.len() == ziron_index_capacity(handle.as_ref()) {
                let context = (&raw const hashes).cast();
                let status =
                    ziron_index_grow(Some(&mut handle), Some(&HEAP), Some(hash_entry), context);
                assert_eq!(status, Status::Ok);
            }
            let (index, hash) = (&mut *handle, random.u32(..));
            let first = candidates(Some(index), hash).next();
            assert_eq!(
                ziron_index_first_mixed(index, hash) as u32,
                first.unwrap_or(u32::MAX)
            );
            let result = ziron_index_first_or_insert_mixed(index, hash, entry);
            assert_eq!(result as u32, first.unwrap_or(entry));
            assert!(first.is_none() || ziron_index_insert(Some(index), hash, entry));
            hashes.push(hash);
        }
        assert_eq!(ziron_check_index(handle.as_ref()), hashes.len());
        let mut tries = 0;
        for (entry, &hash) in (0..).zip(&hashes) {
            tries += 1 + candidates(handle.as_ref(), hash)
                .position(|other| other == entry)
                .unwrap();
        }
        assert!(tries < 3150, "{tries}");
        assert_eq!(
            ziron_index_reset(Some(&mut handle), 0, Some(&HEAP)),
            Status::Ok
        );
    }
}

#[test]
fn the_index_refuses_numbers_beyond_its_capacity() {
    let mut index = null_mut::<Index>();
    // SAFETY: the index is null or live, and is of this allocator.
    unsafe {
        let status = ziron_index_grow(Some(&mut index), Some(&HEAP), Some(hash_entry), null());
        assert_eq!(status, Status::NullArgument);
        assert_eq!(
            ziron_index_reset(Some(&mut index), 20, Some(&HEAP)),
            Status::Ok
        );
        assert!(ziron_index_insert(index.as_mut(), 7, 19));
        assert!(!ziron_index_insert(index.as_mut(), 8, 20));
        assert_eq!(
            ziron_index_find_or_insert(index.as_mut(), 8, 20),
            INDEX_NONE
        );
        assert!(!ziron_index_insert_many(
            index.as_mut(),
            [8, 9].as_ptr(),
            2,
            19
        ));
        assert!(!ziron_index_renumber(index.as_mut(), 7, 19, 20));
        assert!(candidates(index.as_ref(), 7).eq([19]));
        assert_eq!(ziron_index_count(index.as_ref()), 1);
        ziron_index_clear(index.as_mut());
        assert_eq!(ziron_index_find(index.as_ref(), 7), INDEX_NONE);
        assert_eq!(
            ziron_index_reset(Some(&mut index), 0, Some(&HEAP)),
            Status::Ok
        );
    }
}
