//! The probing core under churn, weak hashes and hostile orders. Work is counted, never timed.
#![allow(unsafe_code)]

use std::collections::BTreeSet;
use std::vec::Vec;

use super::tags::{class_of, group_of};
use super::{IfCrowded, SlotLayout, Table};
use crate::alloc::Global;
use crate::engine::Hash;
use crate::engine::probe::OverflowBits;

const LAYOUT: SlotLayout = SlotLayout::of::<u64>();

/// A set of numbers, as the smallest owner of a table.
struct Set {
    table: Table,
    hash: fn(u64) -> u64,
}

fn good(key: u64) -> u64 {
    fastrand::Rng::with_seed(key).u64(..)
}

impl Set {
    fn new(hash: fn(u64) -> u64) -> Self {
        Self {
            table: Table::EMPTY,
            hash,
        }
    }

    fn hash(&self, key: u64) -> Hash {
        Hash::mix((self.hash)(key))
    }

    fn key(&self, slot: usize) -> u64 {
        assert!(self.table.is_occupied(slot));
        // SAFETY: an occupied slot holds a key.
        unsafe { *self.table.slot(LAYOUT, slot).cast() }
    }

    fn find(&self, key: u64) -> Option<usize> {
        self.table
            .find(LAYOUT, self.hash(key), |slot| self.key(slot) == key)
    }

    fn resize(&mut self, entries: usize) {
        let hash = self.hash;
        assert!(entries >= self.table.len());
        // SAFETY: the table has this layout and allocator, and its slots hold keys.
        unsafe {
            self.table.resize(LAYOUT, entries, &Global, |slot, _| {
                Hash::mix(hash(*slot.cast()))
            })
        }
        .unwrap();
    }

    fn insert(&mut self, key: u64) -> usize {
        if self.table.is_full() {
            self.resize(self.table.len() + 1);
        }
        // SAFETY: there is room, and the slot is filled at once.
        unsafe {
            let vacancy = self.table.vacancy(self.hash(key));
            let chosen = self.table.vacancy_at(self.hash(key), vacancy.slot());
            assert_eq!((chosen.tag, chosen.passed), (vacancy.tag, vacancy.passed));
            let slot = self.table.occupy(vacancy);
            *self.table.slot(LAYOUT, slot).cast() = key;
            vacancy.passed + 1
        }
    }

    fn remove(&mut self, key: u64) -> bool {
        // SAFETY: the slot was just found.
        self.find(key)
            .map(|slot| unsafe { self.table.vacate(slot) })
            .is_some()
    }

    fn keys(&self) -> Vec<u64> {
        let mut occupied = self.table.occupied();
        // SAFETY: the table is borrowed.
        core::iter::from_fn(|| unsafe { occupied.next() })
            .map(|slot| self.key(slot))
            .collect()
    }

    fn control_bytes(&self) -> Vec<u8> {
        let (start, size) = self.table.tags.bytes();
        // SAFETY: these are the table's control bytes.
        unsafe { core::slice::from_raw_parts(start, size) }.to_vec()
    }

    /// The visit around a key's home group ends, sees only entries, and sees the key if it is there.
    fn check_surroundings(&self, key: u64) {
        let mut seen = false;
        let home = self.table.tags.home(self.hash(key)) / 16;
        self.table
            .visit_around(home, |slot| seen |= self.key(slot) == key);
        assert_eq!(seen, self.find(key).is_some());
    }

    /// The mean number of groups that a search for an absent key reads.
    fn groups_per_miss(&self) -> f64 {
        let tags = self.table.tags;
        let mut read = 0;
        for hash in (0..20_000).map(|key| Hash::mix(good(!key))) {
            let mut group = group_of(tags.home(hash));
            read += 1;
            // SAFETY: these groups are in the table.
            while unsafe { tags.has_overflowed(group, class_of(hash)) } {
                group = tags.next(group, class_of(hash));
                read += 1;
            }
        }
        f64::from(read) / 20_000.0
    }
}

impl Drop for Set {
    fn drop(&mut self) {
        // SAFETY: the table has this layout and allocator.
        unsafe { self.table.free(LAYOUT, &Global) }
    }
}

#[test]
fn random_steps_keep_the_overflow_bits_exact() {
    let hashes: [fn(u64) -> u64; 5] = [
        good,
        |key| good(key % 40),
        |key| good(key % 9),
        |key| key % 2,
        |_| 7,
    ];
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut set = Set::new(hashes[seed as usize % 5]);
        let mut model = BTreeSet::new();
        let keys = [6, 30, 46, 74, 132, 246, 474][random.usize(..7)];
        for _ in 0..1500 {
            let key = random.u64(..keys);
            if let Some(slot) = set.find(key) {
                let before = set.control_bytes();
                // SAFETY: the slot was just found, and its vacancy is used at once.
                unsafe {
                    let vacancy = set.table.vacate(slot);
                    set.table.occupy(vacancy);
                }
                assert_eq!(set.control_bytes(), before, "a removal was not undone");
                assert!(set.remove(key) && model.remove(&key));
            } else {
                set.insert(key);
                assert!(model.insert(key));
            }
            if random.u8(..) == 0 {
                set.resize(model.len() * random.usize(1..9));
                set.resize(model.len());
            }
            set.table.check_invariants();
            set.check_surroundings(key);
        }
        assert_eq!(set.keys().into_iter().collect::<BTreeSet<_>>(), model);
        assert!(model.into_iter().all(|key| set.remove(key)));
        assert!(set.control_bytes().iter().all(|&byte| byte == 0));
    }
}

#[test]
fn a_search_can_be_taken_up_after_any_candidate() {
    let mut set = Set::new(|key| key % 3);
    (0..400).for_each(|key| _ = set.insert(key));
    let hash = set.hash(0);
    let all: Vec<_> = set.table.candidates(hash).collect();
    assert!(all.len() >= 134);
    for (nth, &slot) in all.iter().enumerate() {
        assert!(
            // SAFETY: the slot is a candidate.
            unsafe { set.table.candidates_after(hash, slot) }.eq(all[nth + 1..].iter().copied())
        );
    }
}

#[test]
fn probes_level_off_under_churn() {
    for (len, most) in [(1829, 1.02), (3292, 1.3), (3658, 2.1)] {
        let mut set = Set::new(good);
        set.resize(3658);
        (0..len).for_each(|key| _ = set.insert(key));
        for key in 0..100 * len {
            assert!(set.remove(key));
            set.insert(key + len);
            if key % (10 * len) == 0 {
                let groups = set.groups_per_miss();
                assert!(groups < most, "{groups} groups a miss at {len} entries");
            }
        }
        assert_eq!(set.table.capacity(), 3658);
        set.table.check_invariants();
    }
}

#[test]
fn patterned_keys_take_about_one_comparison() {
    for shift in [0, 4, 12, 20, 32, 44] {
        for len in [100, 3_000, 50_000] {
            let mut set = Set::new(|key| key);
            (0..len).for_each(|key| _ = set.insert(key << shift));
            let mut comparisons = 0;
            for key in (0..len).map(|key| key << shift) {
                comparisons += 1 + set
                    .table
                    .candidates(set.hash(key))
                    .position(|slot| set.key(slot) == key)
                    .unwrap();
            }
            assert!(
                comparisons as f64 <= 1.2 * len as f64,
                "{comparisons} for {len} keys << {shift}"
            );
        }
    }
}

#[test]
fn a_miss_compares_few_keys_even_after_churn() {
    let mut set = Set::new(good);
    (0..3658).for_each(|key| _ = set.insert(key));
    for key in 0..30_000 {
        assert!(set.remove(key));
        set.insert(key + 3658);
    }
    let candidates: usize = (0..20_000)
        .map(|key| set.table.candidates(set.hash(!key)).count())
        .sum();
    assert!(candidates < 9000, "{candidates}");
}

#[test]
fn a_split_loses_no_entry_and_keeps_slots() {
    let layout = SlotLayout {
        side: core::alloc::Layout::new::<u64>(),
        ..LAYOUT
    };
    let hash = |key| Hash(good(key));
    let new = || Table::with_capacity(layout, 922, &Global).unwrap();
    let mut halves = [new(), new()];
    let [table, other] = &mut halves;
    // SAFETY: one layout and allocator throughout, and each slot is filled as it is claimed.
    unsafe {
        let slots: Vec<_> = (0..922)
            .map(|key| {
                let slot = table.claim(hash(key));
                *table.slot(layout, slot).cast() = key;
                *table.side(layout, slot).cast() = key;
                slot
            })
            .collect();
        let key_at = |side: *const u8| *side.cast::<u64>();
        table.split_off(
            other,
            layout,
            |side| key_at(side) % 2 == 1,
            |side| hash(key_at(side)),
        );
        let mut moved = 0;
        for (key, old_slot) in (0..).zip(slots) {
            let half = &halves[key as usize % 2];
            let slot = half.find(layout, hash(key), |slot| {
                key_at(half.slot(layout, slot)) == key
            });
            moved += usize::from(slot.unwrap() != old_slot);
        }
        assert!(moved < 922 / 8, "{moved}");
        for half in &mut halves {
            assert_eq!(half.len(), 461);
            half.check_invariants();
            half.free(layout, &Global);
        }
    }
}

#[test]
fn a_table_of_one_entry_is_cleared() {
    let mut set = Set::new(good);
    set.insert(1);
    set.table.clear();
    assert_eq!((set.table.len(), set.find(1)), (0, None));
    assert!((0..100).all(|slot| !set.table.is_occupied(slot)));
}

#[test]
fn plans_align_side_parts_and_never_pass_the_largest_size() {
    let bytes = |size| core::alloc::Layout::from_size_align(size, 1).unwrap();
    let mixed = SlotLayout {
        slot: bytes(3),
        side: core::alloc::Layout::new::<u64>(),
        ..LAYOUT
    };
    assert_eq!(mixed.side_offset(15) % align_of::<u64>(), 0);

    let most = isize::MAX as usize;
    let plan = |size| {
        SlotLayout {
            slot: bytes(size),
            ..LAYOUT
        }
        .plan(crate::engine::sizes::flat::Size {
            homes: 1,
            capacity: 1,
        })
    };
    assert!(plan(most - 100).is_some());
    for size in most - 100..=most {
        assert!(plan(size).is_none_or(|plan| plan.block.size() <= most - 15));
    }
}

#[test]
fn filling_in_another_tables_order_costs_no_more() {
    for len in [56_000, 70_000, 85_000, 100_000, 108_000] {
        let (mut source, mut copy) = (Set::new(good), Set::new(good));
        let shuffled: usize = (0..len).map(|key| source.insert(key)).sum();
        let ordered: usize = source.keys().into_iter().map(|key| copy.insert(key)).sum();
        assert!(
            ordered as f64 <= 1.5 * shuffled as f64,
            "{ordered} groups against {shuffled}"
        );
    }
}

#[test]
fn the_two_iterators_agree() {
    for len in [0, 3, 15, 24, 38, 67, 500] {
        let mut set = Set::new(good);
        (0..len).for_each(|key| _ = set.insert(key));
        let (mut from, mut keys) = (0, Vec::new());
        while let Some((first, bits)) = set.table.occupied_from(from) {
            from = first + bits.trailing_zeros() as usize + 1;
            keys.push(set.key(from - 1));
        }
        assert_eq!(keys, set.keys());
        assert_eq!(keys.len() as u64, len);
    }
}

#[test]
fn huge_capacities_are_errors() {
    for entries in [usize::MAX, usize::MAX / 2, usize::MAX / 9] {
        assert!(Table::with_capacity(LAYOUT, entries, &Global).is_err());
    }
}

#[test]
fn growth_keeps_both_parts_of_every_entry() {
    grow_with_side_parts::<13>();
    grow_with_side_parts::<31>();
}

fn grow_with_side_parts<const N: usize>() {
    let layout = SlotLayout {
        header: 24,
        slot: core::alloc::Layout::new::<u64>(),
        side: core::alloc::Layout::new::<[u16; N]>(),
    };
    let hashes: [fn(u64) -> u64; 3] = [good, |key| good(key % 300), |key| key % 4];
    for (hash, factor) in hashes.into_iter().flat_map(|hash| [(hash, 1), (hash, 7)]) {
        let mut table = Table::EMPTY;
        // SAFETY: one layout and allocator throughout, and each slot is filled as it is claimed.
        unsafe {
            for key in 0..4000 {
                if table.is_full() {
                    let hash_of = |slot: *const u8, _| Hash::mix(hash(*slot.cast()));
                    table
                        .resize_by_remap(layout, table.len() * factor + 1, &Global, hash_of)
                        .unwrap();
                    table.check_invariants();
                }
                let slot = table.claim(Hash::mix(hash(key)));
                *table.slot(layout, slot).cast() = key;
                *table.side(layout, slot).cast() = [key as u16; N];
            }
            for key in 0..4000 {
                let is_match = |slot| *table.slot(layout, slot).cast::<u64>() == key;
                let slot = table.find(layout, Hash::mix(hash(key)), is_match).unwrap();
                assert_eq!(
                    *table.side(layout, slot).cast::<[u16; N]>(),
                    [key as u16; N]
                );
            }
            table.free(layout, &Global);
        }
    }
}

#[test]
fn every_size_is_the_least_that_holds_its_entries() {
    let mut capacities: Vec<_> = (1..=4000)
        .map(|entries| Table::capacity_for(entries).unwrap())
        .collect();
    assert!(
        (1..)
            .zip(&capacities)
            .all(|(entries, &capacity)| capacity >= entries)
    );
    assert!(
        capacities
            .iter()
            .all(|&capacity| Table::capacity_for(capacity) == Some(capacity))
    );
    capacities.dedup();
    assert_eq!(
        capacities,
        [
            3, 6, 12, 15, 24, 38, 67, 124, 238, 466, 922, 1834, 3658, 7306
        ]
    );
}

/// Every way of doubling, from a table that churn has filled with displaced entries.
fn double_each_way(hash: fn(u64) -> u64, check: impl Fn(&Set, &BTreeSet<u64>)) {
    for (entries, way) in [24, 38, 67, 1834, 116_746]
        .into_iter()
        .flat_map(|entries| [false, true].map(|way| (entries, way)))
    {
        let mut set = Set::new(good);
        (0..entries).for_each(|key| _ = set.insert(key));
        for key in 0..entries.min(5000) {
            set.remove(key);
            set.insert(key + entries);
        }
        assert!(set.table.is_full());
        let keys = set.keys().into_iter().collect();
        let (table, more) = (&mut set.table, entries as usize + 1);
        // SAFETY: the table has this layout and allocator, and its slots hold keys.
        unsafe {
            let hash_of = |slot: *const u8, _| Hash::mix(hash(*slot.cast()));
            match way {
                false => table.resize(LAYOUT, more, &Global, hash_of),
                true => table.resize_by_remap(LAYOUT, more, &Global, hash_of),
            }
        }
        .unwrap();
        set.table.check_invariants();
        assert!(set.keys().into_iter().collect::<BTreeSet<_>>() == keys);
        check(&set, &keys);
    }
}

#[test]
fn doubling_finds_every_entry_and_brings_those_of_a_large_table_close_to_home() {
    double_each_way(good, |set, keys| {
        let past_home = |&key: &u64| {
            set.find(key)
                .unwrap()
                .wrapping_sub(set.table.tags.home(set.hash(key)))
        };
        let slots: usize = keys.iter().map(|key| past_home(key).min(16)).sum();
        assert!(
            keys.len() < 100_000 || slots < keys.len(),
            "{slots} for {}",
            keys.len()
        );
    });
}

#[test]
fn a_hasher_that_lies_cannot_make_doubling_lose_an_entry() {
    double_each_way(
        |key| good(!key),
        |set, keys| assert_eq!(set.table.len(), keys.len()),
    );
}

#[test]
fn only_an_entry_at_home_is_freed_without_a_call() {
    let mut set = Set::new(|_| 7);
    (0..60).for_each(|key| _ = set.insert(key));
    let freed = (0..200)
        .filter(|&slot| set.table.vacate_at_home(slot))
        .count();
    assert_eq!((freed, set.table.len()), (16, 44));
    set.table.check_invariants();
}

#[test]
fn an_entry_may_be_put_in_any_empty_slot() {
    for (entries, key) in [3, 24, 38, 124]
        .into_iter()
        .flat_map(|entries| (0..20).map(move |key| (entries, key)))
    {
        let mut set = Set::new(good);
        set.resize(entries);
        for slot in 0..set.table.slot_count() {
            // SAFETY: the table is empty, and the slot is filled at once.
            unsafe {
                set.table.occupy(set.table.vacancy_at(set.hash(key), slot));
                *set.table.slot(LAYOUT, slot).cast() = key;
            }
            set.table.check_invariants();
            set.check_surroundings(key);
            assert!(set.table.candidates(set.hash(key)).eq([slot]));
            assert!(set.remove(key));
            assert!(set.control_bytes().iter().all(|&byte| byte == 0));
        }
    }
}

/// How many pages of a table's block are in memory.
#[cfg(target_os = "linux")]
fn resident_pages(table: &Table) -> usize {
    let (start, layout) = table.block(LAYOUT).unwrap();
    // SAFETY: the range is mapped, and there is a byte for each of its pages.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let skipped = start.addr().get() % page;
        let mut pages = std::vec![0; (skipped + layout.size()).div_ceil(page)];
        let first = start.as_ptr().sub(skipped).cast();
        assert_eq!(
            libc::mincore(first, skipped + layout.size(), pages.as_mut_ptr()),
            0
        );
        pages.iter().filter(|&&state| state & 1 == 1).count()
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_reservation_touches_only_the_page_of_its_capacity() {
    let allocator = crate::alloc::PageAllocator;
    let mut table = Table::with_capacity(LAYOUT, 10_000_000, &allocator).unwrap();
    let resident = resident_pages(&table);
    assert!(
        resident <= 512,
        "more than one page, or one huge page: {resident}"
    );
    // SAFETY: the table has room, and has this layout and allocator.
    unsafe {
        let slot = table.claim(Hash(good(1)));
        assert!(table.candidates(Hash(good(1))).eq([slot]));
        assert!(resident_pages(&table) > resident);
        table.free(LAYOUT, &allocator);
    }
}

/// The share of displaced entries and the groups read by a miss, after every key was replaced often.
fn settled_with_eviction(len: u64, capacity: usize, turnovers: u64) -> (f64, f64) {
    let mut set = Set::new(good);
    set.resize(capacity);
    for key in 0..(turnovers + 1) * len {
        assert!(key < len || set.remove(key - len));
        let (hash, table) = (set.hash(key), &mut set.table);
        // SAFETY: the table has this layout and allocator, its slots hold keys, and it has room.
        unsafe {
            let hash_of = |slot: *const u8, _| Hash::mix(good(*slot.cast()));
            let vacancy = table.vacancy_at_home(hash).unwrap_or_else(|| {
                (table.make_room(&LAYOUT, hash, IfCrowded::Evict, &Global, hash_of)).unwrap()
            });
            let slot = table.occupy(vacancy);
            *table.slot(LAYOUT, slot).cast() = key;
        }
    }
    set.table.check_invariants();
    let tags = set.table.tags;
    // SAFETY: the groups are the table's.
    let displaced = tags
        .groups()
        .map(|group| unsafe { tags.displaced(group) }.count_ones());
    (
        f64::from(displaced.sum::<u32>()) / len as f64,
        set.groups_per_miss(),
    )
}

#[test]
fn eviction_keeps_a_full_table_as_good_as_fresh() {
    let (displaced, groups) = settled_with_eviction(3658, 3658, 30);
    assert!(displaced < 0.07 && groups < 1.25, "{displaced}, {groups}");
}

#[cfg(feature = "ffi")]
#[test]
fn a_rehash_moves_only_entries_that_are_away_from_home() {
    let mut set = Set::new(good);
    (0..900).for_each(|key| _ = set.insert(key));
    (0..300).for_each(|key| _ = set.remove(key));
    let at_home = |set: &Set, key| {
        let slot = set.find(key).unwrap();
        (slot.wrapping_sub(set.table.tags.home(set.hash(key))) < 16).then_some(slot)
    };
    let before: Vec<_> = (300..900).map(|key| at_home(&set, key)).collect();
    // SAFETY: the table has this layout, and its slots hold keys.
    unsafe {
        set.table
            .rehash(LAYOUT, |slot| Hash::mix(good(*slot.cast())))
    };
    let stayed = |(key, old): (u64, Option<usize>)| old.is_none() || set.find(key) == old;
    assert!((300..).zip(before).all(stayed));

    set.hash = |key| good(!key);
    // SAFETY: the table has this layout, and its slots hold keys.
    unsafe {
        set.table
            .rehash(LAYOUT, |slot| Hash::mix(good(!*slot.cast::<u64>())))
    };
    set.table.check_invariants();
    assert!((300..900).all(|key| set.find(key).is_some()));
}
