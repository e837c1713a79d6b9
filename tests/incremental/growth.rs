//! Bounds on work and memory. Everything is counted, nothing timed.

use std::collections::BTreeSet;

use ziron::alloc::{CountingAllocator, Global};
use ziron::{IncrementalMap, TryReserveError, U64HashCtx};

use crate::support::{Heap, scramble};
use crate::{Map, counted, cursor_order, empty, fill, filled};

/// Fills a map, and returns the most entries and the most bytes that one insert moved or allocated.
fn worst_insert<V>(map: &mut Map<V>, keys: &[u64], value: impl Fn(u64) -> V) -> (usize, usize) {
    let mut addresses = std::collections::HashMap::<u64, *const V>::new();
    let (mut most_moved, mut most_bytes, mut capacity, mut bytes) = (0, 0, 0, 0);
    for &key in keys {
        addresses.insert(key, map.entry(key).or_insert(value(key)));
        if map.capacity() != capacity {
            let moved = map.iter().filter(|&(key, value)| {
                addresses.insert(*key, value) != Some(std::ptr::from_ref(value))
            });
            most_moved = most_moved.max(moved.count());
            most_bytes = most_bytes.max(map.allocation_size() - bytes);
            (capacity, bytes) = (map.capacity(), map.allocation_size());
        }
    }
    // Had an entry moved while the capacity stood still, it would show here.
    assert!(map.iter().all(|(key, value)| addresses[key] == value));
    (most_moved, most_bytes)
}

fn comparisons_per_hit(map: &Map) -> f64 {
    map.context().comparisons.set(0);
    assert!(map.iter().all(|(key, value)| map.get(key) == Some(value)));
    map.context().comparisons.get() as f64 / map.len() as f64
}

#[test]
fn an_insert_moves_one_small_table_and_hashes_one_key() {
    let mut map = empty(1, scramble);
    let (moved, bytes) = worst_insert(&mut map, &Vec::from_iter(0..60_000), |key| key);
    assert!((500..1200).contains(&moved), "{moved} entries moved");
    assert!(bytes < 64 << 10, "{bytes} bytes at once");
    assert_eq!(map.context().hashes.get(), 60_000);
    map.check_invariants();
}

#[test]
fn the_peak_is_the_final_size() {
    let heap = CountingAllocator::new(Global);
    let mut map = IncrementalMap::with_seed(2, &heap, U64HashCtx);
    for key in 0..500_000 {
        map.insert(key, key);
    }
    assert!(heap.peak_bytes() * 100 <= heap.live_bytes() * 101);
    assert!(heap.live_bytes() < 58 * map.len());
}

#[test]
fn large_entries_get_small_tables_or_never_move() {
    let keys = Vec::from_iter(0..6000);
    let (moved, bytes) = worst_insert(&mut empty(1, scramble), &keys, |key| [key; 15]);
    assert!(moved < 300 && bytes < 80 << 10, "{moved}, {bytes}");
    let (moved, bytes) = worst_insert(&mut empty(1, scramble), &keys, |key| [key; 8]);
    assert!(moved < 600 && bytes < 80 << 10, "{moved}, {bytes}");
    let (moved, _) = worst_insert(&mut empty(1, scramble), &keys, |key| [key; 16]);
    assert_eq!(moved, 0);
}

#[test]
fn a_small_map_is_one_block() {
    assert_eq!(filled(0).allocator().requests(), 0);
    assert!(filled(3).allocation_size() <= 3 * 24 + 32);
    assert!(filled(15).allocation_size() <= 15 * 24 + 32);
}

#[test]
fn a_hint_spares_the_growth() {
    for (present, count) in [(0, 10), (0, 1600), (0, 1800), (5, 24_000), (1000, 100_000)] {
        let mut map = filled(present);
        map.reserve(count as usize);
        let requests = map.allocator().requests();
        map.reserve(count as usize);
        fill(&mut map, present..present + count);
        assert_eq!(map.allocator().requests(), requests, "{count} entries");
        assert!(map.capacity() < 3 * map.len());
        map.check_invariants();
    }
}

#[test]
fn a_hint_to_a_large_map_moves_nothing() {
    let mut map = filled(5000);
    let addresses = |map: &Map| Vec::from_iter(map.values().map(std::ptr::from_ref));
    let (before, requests) = (addresses(&map), map.allocator().requests());
    map.reserve(200_000);
    assert_eq!(addresses(&map), before);
    assert_eq!(map.allocator().requests(), requests + 1);

    // From here on there is one request for each new table, and none for the directory.
    let bytes = map.allocation_size();
    fill(&mut map, 5000..100_000);
    let tables = map.allocator().requests() - requests - 1;
    assert_eq!((map.allocation_size() - bytes) % tables, 0);
    map.check_invariants();
}

#[test]
fn a_vast_hint_is_quick_or_an_error() {
    let mut map = filled(20);
    for count in [usize::MAX, usize::MAX - 20, usize::MAX / 16] {
        assert_eq!(
            map.try_reserve(count),
            Err(TryReserveError::CapacityOverflow)
        );
    }
    if usize::BITS == 64 {
        for count in [50_000_000, 3_435_973_837, u32::MAX as usize] {
            map.reserve(count);
            assert!(map.capacity() >= count && map.allocator().live_bytes() < 140 << 20);
        }
        // A table that the hint promised comes at its full size.
        let bytes = map.allocator().live_bytes();
        map.insert(20, 20);
        assert!(map.allocator().live_bytes() > bytes + (40 << 10));
        assert!((0..=20).all(|key| map[&key] == key));
    }
    map.shrink_to_fit();
    assert!(map.allocation_size() < 1000 && map.capacity() < 32);
    map.check_invariants();
}

#[test]
fn churn_levels_off() {
    let limit = filled(1600).capacity() as u64;
    for size in [limit / 2, limit - 1, limit, 4 * limit - 200] {
        let mut map = filled(size);
        let mut bytes = Vec::new();
        for round in 0..100 {
            for key in round * size..(round + 1) * size {
                assert_eq!(map.remove(&key), Some(key));
                map.insert(key + size, key + size);
            }
            bytes.push(map.allocation_size());
        }
        assert_eq!(bytes[50], bytes[99], "{size} entries");
        assert!(bytes[99] < 60 * size as usize);
        assert!(comparisons_per_hit(&map) < 1.3);
        map.check_invariants();
    }
}

/// Evicts a batch of first entries for each batch of inserts, until `count` keys have come.
fn evict_first(count: u64, batch: u64, first: impl Fn(&Map) -> u64) {
    let mut map = filled(20_000);
    let bytes = map.allocation_size();
    for start in (20_000..count).step_by(batch as usize) {
        for _ in 0..batch {
            assert!(map.remove(&first(&map)).is_some());
        }
        fill(&mut map, start..start + batch);
    }
    // Not even one table has split or grown.
    assert_eq!(
        (map.len(), map.allocation_size()),
        (20_000, bytes),
        "batches of {batch}"
    );
    assert!(comparisons_per_hit(&map) < 1.5);
    map.check_invariants();
}

#[test]
fn a_cache_that_evicts_its_first_entry_does_not_grow() {
    for batch in [1, 2, 100] {
        evict_first(300_000, batch, |map| *map.keys().next().unwrap());
        evict_first(100_000, batch, |map| *map.cursor().next(map).unwrap().0);
    }
}

#[test]
fn boxes_are_reused_and_then_returned() {
    let mut map = empty::<[u64; 40]>(1, scramble);
    map.extend((0..100).map(|key| (key, [key; 40])));
    let requests = map.allocator().requests();
    for key in 0..2000 {
        assert_eq!(map.remove(&key), Some([key; 40]));
        map.insert(key + 100, [key + 100; 40]);
    }
    assert_eq!(map.allocator().requests(), requests);
    map.retain(|key, _| key % 100 == 0);
    assert_eq!(map.allocation_size(), map.allocator().live_bytes());
    map.shrink_to_fit();
    assert!(map.allocator().live_bytes() < 500);
}

#[test]
fn patterned_keys_spread_under_an_identity_hash() {
    for (seed, shift) in (0..24).zip([0, 12, 32, 4, 20, 44].into_iter().cycle()) {
        let mut map = empty(seed, |key| key);
        fill(&mut map, (0..20_000).map(|key| key << shift));
        assert!(comparisons_per_hit(&map) < 1.15, "seed {seed}");
        assert!(map.allocation_size() < 58 * map.len(), "seed {seed}");
    }
}

#[test]
fn a_key_equal_to_a_constant_of_the_mixing_is_like_any_other() {
    for first in [0, 0x9e37_79b9_7f4a_7c15, 0x243f_6a88_85a3_08d3, u64::MAX] {
        let mut map = empty(first, |key| key);
        fill(&mut map, (0..3000).map(|key| key ^ first));
        assert!(comparisons_per_hit(&map) < 1.15);
    }
}

#[test]
fn equal_hashes_stay_bounded_and_leave_no_trace() {
    let mut map = empty(1, |key| if key < 10_000 { 42 } else { scramble(key) });
    fill(&mut map, 0..10_000);
    assert!(map.allocation_size() < 58 * map.len());
    assert_eq!(map.get(&10_000), None);

    // Ordinary keys split the crowded table again and again.
    let mut mixed = map.clone();
    fill(&mut mixed, 10_000..60_000);
    assert!(mixed.allocation_size() < 58 * mixed.len());
    assert!((0..60_000).step_by(97).all(|key| mixed[&key] == key));

    // One ordinary key stays, so that the seed does.
    fill(&mut map, [10_000]);
    map.retain(|key, _| *key == 10_000);
    fill(&mut map, 10_001..30_000);
    assert!(comparisons_per_hit(&map) < 1.15);
    map.check_invariants();
}

#[test]
fn a_full_table_of_equal_hashes_cannot_blow_up_the_directory() {
    let mut map = empty(1, |key| if key < 1 << 20 { 42 } else { scramble(key) });
    let limit = filled(1600).capacity() as u64;
    fill(&mut map, 0..limit - 1);
    // Whatever lands beside the crowd fills its table, and asks for a deeper split.
    for key in (1 << 20..).take(40_000) {
        fill(&mut map, [key, !key]);
        map.remove(&key);
        map.remove(&(!key + 1));
    }
    assert!(map.allocation_size() < 150 * map.len());
    fill(&mut map, limit..limit + 100);
    map.retain(|key, _| *key < 1 << 20);
    map.shrink_to_fit();
    assert!(map.allocation_size() < 58 * map.len());
    map.check_invariants();
}

#[test]
fn copying_in_order_costs_no_more_under_one_seed() {
    let source = filled(50_000);
    let work = |keys: &[u64]| {
        let mut copy = empty(1, scramble);
        fill(&mut copy, keys.iter().copied());
        [
            copy.context().comparisons.get(),
            copy.allocator().requests(),
        ]
    };
    let usual = work(&Vec::from_iter(0..50_000));
    for keys in [
        Vec::from_iter(source.keys().copied()),
        cursor_order(&source),
    ] {
        let sorted = work(&keys);
        assert!(
            (0..2).all(|nth| sorted[nth] * 4 < usual[nth] * 5),
            "{sorted:?}"
        );
    }
}

/// A clone keeps the seed, so this is the one way to meet a truly sorted fill.
#[test]
fn copying_in_order_into_a_pruned_clone_stays_bounded() {
    let source = filled(100_000);
    for skipped in [0, 31_000] {
        let mut copy = source.clone();
        let kept = source.keys().nth(skipped).copied();
        copy.retain(|key, _| Some(*key) == kept);
        copy.shrink_to_fit();
        let keys = Vec::from_iter(source.keys().copied().skip(skipped + 1));
        for part in keys.chunks(20_000) {
            fill(&mut copy, part.iter().copied());
            assert!(copy.allocation_size() < 70 * copy.len());
            copy.check_invariants();
        }
        assert!(comparisons_per_hit(&copy) < 1.15);
    }
}

#[test]
fn memory_follows_the_count_down() {
    let by_value = |key: u64, _: usize| key.is_multiple_of(100);
    let by_place = |_: u64, place: usize| (5000..6000).contains(&place);
    let two_in_five = |key: u64, _: usize| key % 5 < 2;
    for keep in [by_value, by_place, two_in_five] as [fn(u64, usize) -> bool; 3] {
        let mut map = filled(100_000);
        let mut places = 0..;
        map.retain(|key, _| keep(*key, places.next().unwrap()));
        let before = cursor_order(&map);
        map.shrink_to_fit();
        assert!(map.allocator().live_bytes() < 58 * map.len());
        assert_eq!(cursor_order(&map), before);
        map.check_invariants();

        let requests = map.allocator().requests();
        map.shrink_to_fit();
        assert!(
            map.allocator().requests() <= requests + 1,
            "tables moved again"
        );
        map.clear();
        map.shrink_to_fit();
        assert_eq!((map.allocator().live_bytes(), map.capacity()), (0, 0));
    }
}

#[test]
fn tables_merge_all_over_the_directory() {
    let mut map = filled(100_000);
    map.retain(|key, _| *key < 10_000);
    map.shrink_to_fit();
    assert_eq!(map.allocation_size(), filled(10_000).allocation_size());
}

#[test]
fn tables_merge_down_to_one_but_not_below_what_is_asked() {
    let mut map = filled(100_000);
    map.retain(|key, _| *key < 1000);
    map.shrink_to(20_000);
    assert!((20_000..45_000).contains(&map.capacity()));
    let requests = map.allocator().requests();
    fill(&mut map, 1000..20_000);
    assert_eq!(map.allocator().requests(), requests);
    map.retain(|key, _| *key < 1000);
    map.shrink_to_fit();
    assert_eq!(map.allocation_size(), filled(1000).allocation_size());
}

#[test]
fn every_failed_allocation_changes_nothing() {
    fn check<V: Clone>(value: V, count: u64) {
        let mut map = empty::<V>(1, scramble);
        let mut failures = 0;
        let mut until_it_works = |map: &mut Map<V>, call: &dyn Fn(&mut Map<V>) -> bool| {
            let state = |map: &Map<V>| {
                let addresses = Vec::from_iter(map.values().map(std::ptr::from_ref));
                (addresses, map.allocator().live_bytes(), map.capacity())
            };
            let before = state(map);
            for nth in (0..8).chain((8..).step_by(61)) {
                map.allocator().refuse(Some(nth));
                if call(map) {
                    return map.allocator().refuse(None);
                }
                assert!(state(map) == before, "request {nth}");
                failures += 1;
            }
        };
        for key in 0..count {
            until_it_works(&mut map, &|map| map.try_insert(key, value.clone()).is_ok());
        }
        until_it_works(&mut map, &|map| map.try_clone().is_ok());
        until_it_works(&mut map, &|map| map.try_reserve(9000).is_ok());
        for one_in in [2, 16] {
            map.retain(|key, _| key % one_in == 0);
            until_it_works(&mut map, &|map| map.try_shrink_to(0).is_ok());
        }
        until_it_works(&mut map, &|map| map.try_reserve(5000).is_ok());
        assert!(failures > 25, "{failures} failures");
        assert!(
            map.keys()
                .copied()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .eq((0..count).step_by(16))
        );
        map.check_invariants();
    }
    check([0u64; 15], 2000);
    check([0u64; 16], 1800);
}

#[test]
fn each_allocation_of_a_first_capacity_may_fail() {
    for nth in 0.. {
        let heap = Heap::new(false);
        heap.refuse(Some(nth));
        let made = Map::<u64>::try_with_capacity_in(5000, heap.clone(), counted(scramble));
        let capacity = made.map(|map| map.capacity());
        assert_eq!(
            (capacity.is_err(), heap.live_bytes()),
            (heap.refusals() == 1, 0)
        );
        if let Ok(capacity) = capacity {
            return assert!(capacity >= 5000 && nth > 1);
        }
    }
}

#[test]
#[should_panic(expected = "failed to allocate")]
fn an_insert_that_cannot_allocate_panics() {
    let mut map = empty(1, scramble);
    map.allocator().refuse(Some(0));
    map.insert(1, 1);
}

#[test]
fn a_present_key_in_a_full_table_needs_no_memory() {
    let mut map = filled(filled(1600).capacity() as u64);
    assert_eq!(map.len(), map.capacity());
    let address: *const u64 = &map[&7];
    map.allocator().refuse(Some(0));
    assert_eq!(map.try_insert(7, 8), Ok(Some(7)));
    assert_eq!(address, map.entry(7).or_insert(0));
    assert_eq!(map.try_insert(1 << 40, 1), Err((1 << 40, 1)));
}

#[test]
fn seeds_are_random_unless_fixed_and_are_renewed() {
    let order = |map: &mut Map| {
        fill(map, 0..200);
        (Vec::from_iter(map.keys().copied()), cursor_order(map))
    };
    let random = || Map::new_in(Heap::new(false), counted(scramble));
    let fixed = |seed| empty(seed, scramble);
    assert_ne!(order(&mut random()).1, order(&mut random()).1);
    assert_ne!(order(&mut fixed(1)).1, order(&mut fixed(2)).1);
    assert_eq!(order(&mut fixed(1)), order(&mut fixed(1)));
    for mut map in [random(), fixed(1)] {
        let first = order(&mut map).1;
        map.clear();
        let second = order(&mut map).1;
        (0..200).for_each(|key| assert_eq!(map.remove(&key), Some(key)));
        assert_eq!(BTreeSet::from([first, second, order(&mut map).1]).len(), 3);
    }
}
