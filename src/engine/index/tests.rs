//! The index against a plain list of hashes.

use std::vec::Vec;

use super::Index;
use super::tag::{self, Progress};
use crate::alloc::{CountingAllocator, Global};
use crate::engine::Hash;
use crate::engine::probe::overflow::FAR;
use crate::engine::probe::tag::{EMPTY, is_at_home};

fn rebuild(index: &mut Index, hashes: &[Hash], capacity: usize) {
    // SAFETY: every index here comes from `Global`.
    unsafe { index.reset(capacity, &Global) }.unwrap();
    index.extend(0, hashes.len(), |entry| hashes[entry]);
}

#[test]
fn random_steps_keep_every_entry_at_its_number() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let distinct = [1, 5, 60, u64::MAX][seed as usize % 4];
        let (mut index, mut hashes) = (Index::with_header(64), Vec::new());
        for _ in 0..700 {
            let len = hashes.len();
            let at = random.usize(..len.max(1));
            // A hash that has changed must cost only time.
            let wrong = random.u8(..8) == 0;
            let told = |hash| if wrong { Hash(99) } else { hash };
            match random.u8(..8) {
                0 if len > 0 => {
                    assert!(index.remove_entry(told(hashes[at]), at as u32));
                    assert_eq!(
                        index.renumber(told(hashes[len - 1]), len as u32 - 1, at as u32),
                        at != len - 1
                    );
                    hashes.swap_remove(at);
                }
                1 if len > 0 => {
                    assert!(index.remove_entry(hashes.remove(at), at as u32));
                    index.shift_numbers(at as u32 + 1, (len - at - 1) as u32, at as u32);
                }
                2 => {
                    let copy = index.try_clone(&Global).unwrap();
                    // SAFETY: every index here comes from `Global`.
                    unsafe { index.free(&Global) };
                    index = copy;
                }
                _ => {
                    if index.is_full() && len != 0 && random.bool() {
                        // SAFETY: every index here comes from `Global`.
                        unsafe { index.double(&Global, |entry| hashes[entry as usize]) }.unwrap();
                    } else if index.is_full() {
                        rebuild(&mut index, &hashes, len + 1);
                    }
                    hashes.push(Hash::mix(random.u64(..distinct)));
                    // SAFETY: room was just made.
                    unsafe { index.insert(hashes[len], len as u32) };
                }
            }
            index.check_invariants();
            assert_eq!(index.len(), hashes.len());
            for (entry, &hash) in hashes.iter().enumerate().skip(at % 7).step_by(7) {
                assert!(index.find(hash, |other| other as usize == entry).is_some());
            }
        }
        rebuild(&mut index, &[], 0);
        assert_eq!(index.allocation_size(), 0);
    }
}

#[test]
fn doubling_finds_every_entry_again_and_hashes_few() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut hashes = Vec::new();
    let mut index = Index::with_capacity(1, &Global).unwrap();
    // Far enough for the block to be remapped, and with numbers that have been changed.
    while hashes.len() < 20_000 {
        let first = hashes.len();
        hashes.resize_with(index.capacity(), || Hash(random.u64(..)));
        index.extend(first as u32, hashes.len() - first, |nth| {
            hashes[first + nth]
        });
        assert!(index.remove_entry(hashes.remove(3), 3));
        index.shift_numbers(4, hashes.len() as u32 - 3, 3);
        hashes.reverse();
        index.sweep(|entry| (hashes.len() as u32 - 1).wrapping_sub(entry));

        let (capacity, mut hashed) = (index.capacity(), 0);
        assert!(index.doubles_for(capacity + 1) && !index.doubles_for(capacity));
        assert!(!index.doubles_for(2 * capacity + 1));
        let hash_of = |entry| {
            hashed += 1;
            hashes[entry as usize]
        };
        // SAFETY: every index here comes from `Global`.
        unsafe { index.double(&Global, hash_of) }.unwrap();
        assert!(hashed <= 10 + hashes.len() / 10, "{hashed} of {capacity}");
        index.check_invariants();
        for (entry, &hash) in (0..).zip(&hashes) {
            assert!(index.find(hash, |other| other == entry).is_some());
        }
    }
    rebuild(&mut index, &[], 0);
}

#[test]
fn a_reset_empties_the_index_and_keeps_remaps_or_replaces_its_block() {
    let heap = CountingAllocator::new(Global);
    let (mut index, mut random) = (Index::with_header(64), fastrand::Rng::with_seed(1));
    for (entries, new_blocks) in [(10_000, 1), (9000, 0), (40_000, 1), (50, 1), (0, 0)] {
        let before = heap.allocations();
        // SAFETY: the index is of this allocator.
        unsafe { index.reset(entries, &heap) }.unwrap();
        assert_eq!(heap.allocations() - before, new_blocks, "{entries}");
        assert_eq!(
            (index.len(), heap.live_bytes()),
            (0, index.allocation_size())
        );
        index.check_invariants();
        assert!((entries..=2 * entries).contains(&index.capacity()));
        index.extend(0, entries, |_| Hash(random.u64(..)));
    }
}

#[test]
fn huge_capacities_are_errors() {
    for entries in [3_435_973_837, u32::MAX as usize, usize::MAX] {
        assert_eq!(
            Index::with_capacity(entries, &Global).err(),
            Some(crate::TryReserveError::CapacityOverflow)
        );
    }
}

#[test]
fn tags_tell_class_and_distance() {
    for hash in (0..256).map(|top| Hash(top << 56)) {
        let progress = Progress::at_home(hash);
        for (distance, told) in [(0, 0), (1, 1), (2, 2), (3, 3), (4, FAR), (900, FAR)] {
            let byte = match distance {
                0 => hash.home_tag().byte(),
                _ => progress.further(distance).displaced_tag().byte(),
            };
            assert_ne!(byte, EMPTY);
            assert_eq!(tag::distance(byte), told);
            assert_eq!(is_at_home(byte), distance == 0);
            assert_eq!(byte & tag::CLASS_BITS, progress.class());
        }
    }
}

/// These steps are more than a word of 32 bits can count.
#[cfg(target_pointer_width = "32")]
#[test]
fn the_longest_probe_keeps_its_class() {
    let progress = Progress::at_home(Hash(0x82 << 56));
    let end = (0..1 << 23).fold(progress, |progress, _| progress.further(4));
    let far = progress.further(4);
    assert_eq!(end.displaced_tag().byte(), far.displaced_tag().byte());
}
