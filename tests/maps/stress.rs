//! Hard cases that every map must pass. Work is counted, never timed.

use std::ops::Range;

use ziron::HashTable;
use ziron::raw::{HashedTable, RawTable};

use crate::model::any_map::{AnyMap, Map, Ordered, Pair};
use crate::model::driver::Refused;
use crate::model::support::{Hashing, Heap, Token, count_calls, live_tokens, with_panic_at};

/// A map whose values equal its keys.
struct Set<F> {
    map: F,
    heap: Heap,
    by: Hashing,
}

impl<F: AnyMap> Set<F> {
    fn new(by: Hashing, keys: impl IntoIterator<Item = u32>) -> Self {
        let heap = Heap::new(false);
        let map = F::new(heap.clone(), by);
        let mut set = Self { map, heap, by };
        keys.into_iter().for_each(|key| set.add(key));
        set
    }

    /// A set of at least `len` keys from zero up, with no room for another.
    fn full(by: Hashing, len: u32) -> Self {
        let mut set = Self::new(by, 0..len);
        (len..set.capacity()).for_each(|key| set.add(key));
        set
    }

    fn capacity(&self) -> u32 {
        self.map.sizes().1 as u32
    }

    fn put(&mut self, key: u32, route: u8) -> Result<Option<u32>, Refused> {
        let pair = (Token::new(key), Token::new(key));
        self.map.put(self.by, pair, route)
    }

    fn add(&mut self, key: u32) {
        assert_eq!(self.put(key, 0), Ok(None));
    }

    fn remove(&mut self, key: u32) {
        assert_eq!(self.map.take(self.by, &Token::new(key), 0), Some(key));
    }

    /// The mean comparisons in looking up keys that are all present or all absent.
    fn comparisons(&self, keys: impl ExactSizeIterator<Item = u32>, are_present: bool) -> f64 {
        let lookups = keys.len();
        let (_, comparisons) = count_calls(|| {
            for key in keys {
                let value = self.map.get(self.by, &Token::new(key), 0);
                assert_eq!(value, are_present.then_some(key));
            }
        });
        comparisons as f64 / lookups as f64
    }
}

const ABSENT: Range<u32> = 1 << 30..(1 << 30) + 20_000;

fn churn_allocates_nothing_and_levels_off<F: AnyMap>() {
    for percent in [50, 95, 100] {
        let mut set = Set::<F>::new(Hashing::Good, []);
        set.map.grow(set.by, 640).unwrap();
        let (capacity, requests) = (set.capacity(), set.heap.requests());
        let len = capacity * percent / 100;
        (0..len).for_each(|key| set.add(key));
        for key in 0..100 * len {
            set.remove(key);
            set.add(key + len);
            if key % (25 * len) == 25 * len - 1 {
                // Each group that a miss reads adds false matches.
                let cost = set.comparisons(ABSENT, false);
                assert!(cost < 0.6, "{cost} comparisons a miss, {percent}% full");
            }
        }
        assert_eq!((set.capacity(), set.heap.requests()), (capacity, requests));
    }
}

fn huge_reserves_are_errors<F: AnyMap>() {
    for len in [0, 10] {
        let mut set = Set::<F>::new(Hashing::Good, 0..len);
        let before = (set.map.sizes(), set.map.entries());
        let max = usize::MAX;
        for count in [3_435_973_837, u32::MAX as usize, max / 16, max - 10, max] {
            assert!(set.map.grow(set.by, count).is_err());
            assert_eq!((set.map.sizes(), set.map.entries()), before);
        }
    }
}

fn a_refused_allocation_changes_nothing<F: AnyMap>() {
    let calls: [fn(&mut Set<F>) -> bool; 6] = [
        |set| set.put(5000, 0).is_ok(),
        |set| set.put(5000, 1).is_ok(),
        |set| set.put(5000, 2).is_ok(),
        |set| set.map.grow(set.by, 500).is_ok(),
        |set| set.map.copy().is_ok(),
        |set| set.map.shrink(set.by, 0).is_ok(),
    ];
    for (nth_call, call) in calls.into_iter().enumerate() {
        for len in [1, 12, 100] {
            let mut set = Set::<F>::full(Hashing::Good, len);
            if nth_call == 5 {
                set.map.grow(set.by, 500).unwrap();
            }
            let state = |set: &Set<F>| {
                let owned = (set.heap.live_bytes(), live_tokens());
                (set.map.sizes(), set.map.entries(), owned)
            };
            let before = state(&set);
            let failures = (0..)
                .take_while(|&nth| {
                    set.heap.refuse(Some(nth));
                    let failed = !call(&mut set);
                    assert!(!failed || state(&set) == before);
                    failed
                })
                .count();
            assert!(failures > 0);
        }
    }
}

fn a_present_key_in_a_full_map_allocates_nothing<F: AnyMap>() {
    for len in [1, 12, 500] {
        let mut set = Set::<F>::full(Hashing::Good, len);
        let before = (set.map.entries(), set.heap.requests());
        set.heap.refuse(Some(0));
        for route in 0..6 {
            assert_eq!(set.put(0, route), Ok(Some(0)));
        }
        assert_eq!((set.map.entries(), set.heap.requests()), before);
    }
}

fn patterned_keys_take_about_one_comparison<F: AnyMap>() {
    for (by, shift) in [
        (Hashing::Identity, 0),
        (Hashing::Identity, 12),
        (Hashing::Shifted, 0),
    ] {
        for len in [100, 3_000, 20_000] {
            let keys = (0..len).map(|key: u32| key << shift);
            let cost = Set::<F>::new(by, keys.clone()).comparisons(keys, true);
            assert!(
                cost < 1.25,
                "{cost} comparisons for {len} keys, {by:?} << {shift}"
            );
        }
    }
}

fn a_panic_in_growth_loses_nothing<F: AnyMap>() {
    for by in [Hashing::Good, Hashing::Weak] {
        let mut set = Set::<F>::full(by, 40);
        let (before, bytes) = (set.map.entries(), set.heap.live_bytes());
        let mut nth = 0;
        while with_panic_at(Some(nth), || set.add(5000)).is_none() {
            assert_eq!(set.map.entries(), before);
            assert_eq!(
                (live_tokens(), set.heap.live_bytes()),
                (2 * before.len(), bytes)
            );
            nth += 1;
        }
        assert!(nth > 0);
        set.comparisons(0..before.len() as u32, true);
    }
}

fn a_panic_in_any_clone_or_drop_leaks_nothing<F: AnyMap>() {
    let calls: [fn(F); 5] = [
        drop,
        |map| drop(map.copy().map(std::mem::forget)),
        |mut map| map.wipe(),
        |mut map| map.move_out().take(3).for_each(drop),
        |map| map.into_iter().take(3).for_each(drop),
    ];
    for call in calls {
        // Twenty entries are forty tokens.
        for nth in 0..40 {
            let Set { map, heap, .. } = Set::<F>::new(Hashing::Good, 0..20);
            assert_eq!(with_panic_at(Some(nth), || call(map)), None);
            assert_eq!((live_tokens(), heap.live_bytes()), (0, 0));
        }
    }
}

fn memory_follows_the_count<F: AnyMap>() {
    let mut set = Set::<F>::new(Hashing::Good, 0..20_000);
    let bytes = set.heap.live_bytes();
    set.map.keep(|key| key.get() < 200, 0);
    set.map.shrink(set.by, 0).unwrap();
    assert!(set.heap.live_bytes() < bytes / 50);
    set.comparisons(0..200, true);
    set.map.wipe();
    set.map.shrink(set.by, 0).unwrap();
    assert_eq!(set.heap.live_bytes(), 0);
}

fn filling_in_another_maps_order_costs_no_more<F: AnyMap>() {
    let (mut source, mut copy) = (None, None);
    let (_, shuffled) = count_calls(|| source = Some(Set::<F>::new(Hashing::Good, 0..50_000)));
    let keys = source.unwrap().map.entries();
    let (_, ordered) = count_calls(|| {
        copy = Some(Set::<F>::new(
            Hashing::Good,
            keys.iter().map(|entry| entry.0),
        ));
    });
    assert!(ordered <= 2 * shuffled, "{ordered} against {shuffled}");
    assert_eq!(copy.unwrap().map.sizes().0, 50_000);
}

macro_rules! on_every_map {
    ($($case:ident),* $(,)?) => {$(
        mod $case {
            use super::*;

            on_every_map!(@one $case, raw_table, RawTable<Pair, Heap>);
            on_every_map!(@one $case, hashed_table, HashedTable<Pair, u16, Heap>);
            on_every_map!(@one $case, hash_table, HashTable<Pair, Heap>);
            on_every_map!(@one $case, ex_hash_map, Map);
            on_every_map!(@one $case, array_hash_map, Ordered);
        }
    )*};
    (@one $case:ident, $name:ident, $AnyMap:ty) => {
        #[test]
        fn $name() {
            $case::<$AnyMap>();
        }
    };
}

on_every_map!(
    churn_allocates_nothing_and_levels_off,
    huge_reserves_are_errors,
    a_refused_allocation_changes_nothing,
    a_present_key_in_a_full_map_allocates_nothing,
    patterned_keys_take_about_one_comparison,
    a_panic_in_growth_loses_nothing,
    a_panic_in_any_clone_or_drop_leaks_nothing,
    memory_follows_the_count,
    filling_in_another_maps_order_costs_no_more,
);
