//! The ordered core against a plain list.

use core::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::vec::Vec;

use super::{Entries, Ordered, Removal, merge_sort, resized};
use crate::alloc::Global;
use crate::engine::Hash;
use crate::engine::index::Index;

/// Each entry is its own hash.
impl Entries for &[Cell<u64>] {
    unsafe fn hash(self, entry: usize) -> Hash {
        Hash::mix(self[entry].get())
    }

    unsafe fn copy(self, from: usize, count: usize, to: usize) {
        let run = self[from..from + count].to_vec();
        for (place, entry) in self[to..to + count].iter().zip(run) {
            place.set(entry.get());
        }
    }

    unsafe fn swap(self, a: usize, b: usize) {
        assert_ne!(a, b);
        self[a].swap(&self[b]);
    }
}

fn rotate(entries: &[Cell<u64>], count: usize) {
    let mut run = entries.to_vec();
    run.rotate_left(count);
    entries.iter().zip(run).for_each(|(to, it)| to.swap(&it));
}

/// Makes one random change to the map and to its model.
fn change(random: &mut fastrand::Rng, mut map: Ordered<&[Cell<u64>]>, model: &mut Vec<u64>) {
    let (entries, len) = (map.entries, model.len());
    let (a, b) = (random.usize(..len), random.usize(..len));
    let range = a.min(b)..a.max(b);
    // SAFETY: each `Found` is fresh, and each list is only sorted.
    unsafe {
        match random.u8(..8) {
            0 => {
                let found = map.locate(a);
                map.remove(found, Removal::Swap);
                model.swap_remove(a);
            }
            1 => {
                let found = map.locate(a);
                map.remove(found, Removal::Shift);
                model.remove(a);
            }
            2 => {
                map.unlink_range(range.clone());
                rotate(&entries[range.start..], range.len());
                model.drain(range);
            }
            3 => {
                map.swap(a, b);
                model.swap(a, b);
            }
            4 => {
                let to = random.usize(..=len - range.len());
                map.move_range(range.clone(), to, |part, by| rotate(&entries[part], by));
                let run: Vec<u64> = model.drain(range).collect();
                model.splice(to..to, run);
            }
            5 => {
                map.reverse();
                model.reverse();
            }
            6 => {
                let keeps = |entry: u64| entry % 7 != a as u64 % 8;
                model.retain(|&entry| keeps(entry));
                assert_eq!(map.retain(|nth| keeps(entries[nth].get())), model.len());
            }
            _ => {
                let rank = |nth: u32| entries[nth as usize].get() % 5;
                map.reorder(|order, spare| merge_sort(order, spare, &mut |a, b| rank(a) < rank(b)));
                model.sort_by_key(|entry| entry % 5);
            }
        }
    }
}

fn assert_in_step(index: &Index, entries: &[Cell<u64>], model: &[u64]) {
    assert!(
        entries[..model.len()]
            .iter()
            .map(Cell::get)
            .eq(model.iter().copied())
    );
    if index.capacity() != 0 {
        index.check_invariants();
        assert_eq!(index.len(), model.len());
        for (entry, &key) in (0..).zip(model) {
            assert!(index.find(Hash::mix(key), |other| other == entry).is_some());
        }
    }
}

#[test]
fn random_changes_keep_entries_and_index_in_step() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (len, is_indexed) =
            [(32, false), (12, true), (40, true), (640, true)][seed as usize % 4];
        let distinct = [9, u64::MAX][random.usize(..2)];
        let mut model: Vec<u64> = (0..len).map(|_| random.u64(..distinct)).collect();
        let entries: Vec<Cell<u64>> = model.iter().copied().map(Cell::new).collect();
        let mut index = Index::EMPTY;
        for step in 0..12 {
            let (len, entries) = (model.len(), &entries[..model.len()]);
            if len == 0 {
                break;
            }
            // SAFETY: the entries and the index are in step, and every index comes from `Global`.
            unsafe {
                if is_indexed && step % 6 == 0 {
                    let capacity = len.max(index.capacity() + 1);
                    let new = resized(&index, entries, len, capacity, &Global).unwrap();
                    core::mem::replace(&mut index, new).free(&Global);
                }
                change(
                    &mut random,
                    Ordered::new(&mut index, entries, len),
                    &mut model,
                );
            }
            assert_in_step(&index, entries, &model);
        }
        // SAFETY: the index came from `Global`.
        unsafe { index.free(&Global) };
    }
}

#[test]
fn a_panic_while_reordering_moves_nothing() {
    let model: Vec<u64> = (0..80).collect();
    let entries: Vec<Cell<u64>> = model.iter().copied().map(Cell::new).collect();
    // SAFETY: the entries and the index are in step, and the index comes from `Global`.
    unsafe {
        let mut index = resized(&Index::EMPTY, &entries[..], 80, 80, &Global).unwrap();
        let mut map = Ordered::new(&mut index, &entries[..], 80);
        let spoil = |order: &mut [u32], spare: &mut [u32]| {
            order.fill(u32::MAX);
            spare.fill(u32::MAX);
            panic!("a comparison");
        };
        assert!(catch_unwind(AssertUnwindSafe(|| map.reorder(spoil))).is_err());
        assert_in_step(&index, &entries, &model);
        index.free(&Global);
    }
}

#[test]
fn sorting_after_one_insert_takes_two_comparisons_an_item() {
    let mut items: Vec<u32> = (1..=10_000).chain([0]).collect();
    let mut comparisons = 0;
    merge_sort(&mut items, &mut [0; 5000], &mut |a, b| {
        comparisons += 1;
        a < b
    });
    assert!(items.into_iter().eq(0..=10_000));
    assert!(comparisons <= 20_100, "{comparisons}");
}

#[test]
fn a_contradictory_order_loses_no_item() {
    let (mut items, mut random): (Vec<u32>, _) = ((0..999).collect(), fastrand::Rng::with_seed(1));
    merge_sort(&mut items, &mut [0; 499], &mut |_, _| random.bool());
    items.sort_unstable();
    assert!(items.into_iter().eq(0..999));
}
