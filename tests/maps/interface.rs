//! Traits, entries, batches and the calls that the models leave out.
#![allow(unsafe_code)]

use std::hash::RandomState;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ziron::alloc::{CountingAllocator, Global};
use ziron::raw::{HashedTable, RawTable};
use ziron::{
    ArrayHashMap, DefaultContext, ExHashMap, HashContext, HashTable, HasherContext, U64HashCtx,
};

use crate::model::any_map::{Map, Ordered, Pair};
use crate::model::support::{Hashing, Heap, Token, live_tokens};

fn panic_message(call: impl FnOnce()) -> String {
    let cause = catch_unwind(AssertUnwindSafe(call)).unwrap_err();
    match cause.downcast::<String>() {
        Ok(text) => *text,
        Err(cause) => cause.downcast_ref::<&str>().unwrap().to_string(),
    }
}

macro_rules! keyed_map_tests {
    ($module:ident, $Map:ident) => {
        mod $module {
            use ziron::$module::Entry;

            use super::*;

            #[test]
            fn types_are_inferred_from_the_context() {
                let mut map = $Map::new(&Global, U64HashCtx);
                map.insert(1, 10);
                assert_eq!((map.get(&1), map.capacity() > 0), (Some(&10), true));
            }

            #[test]
            fn standard_traits() {
                let mut map: $Map<_, _> = [(1, 'a')].into_iter().collect();
                assert_eq!(format!("{map:?} {:?}", map.iter()), "{1: 'a'} [(1, 'a')]");
                assert_eq!(format!("{:?}", map.entry(1)), "OccupiedEntry(1, 'a')");
                assert_eq!(format!("{:?}", map.entry(2)), "VacantEntry(2)");
                map.extend([(&2, &'b')]);
                assert_eq!(map, $Map::from([(2, 'b'), (1, 'a')]));
                assert_ne!(map, $Map::from([(2, 'b'), (1, 'z')]));
                assert_ne!($Map::from([(1, 'a')]), map);
                assert_eq!(panic_message(|| _ = map[&3]), "the key is not in the map");
            }

            #[test]
            #[allow(clippy::forget_non_drop, reason = "a drop added later must not matter")]
            fn entries() {
                let mut map = $Map::from([("a", 1)]);
                assert_eq!(*map.entry("a").and_modify(|value| *value += 1).or_insert(9), 2);
                assert_eq!(*map.entry("b").and_modify(|value| *value += 1).or_insert(9), 9);
                assert_eq!(*map.entry("ccc").or_insert_with_key(|key| key.len()), 3);
                assert_eq!(map.entry("a").insert_entry(5).get(), &5);
                assert_eq!(map.entry("d").key(), &"d");
                let Entry::Vacant(place) = map.entry("d") else {
                    panic!("an unused entry added its key");
                };
                assert_eq!(place.into_key(), "d");
                std::mem::forget(map.entry("a"));
                std::mem::forget(map.entry("e"));
                assert_eq!(map, $Map::from([("a", 5), ("b", 9), ("ccc", 3)]));
                map.check_invariants();
            }

            #[test]
            fn borrowed_adapted_and_batched_keys() {
                let mut map: $Map<String, usize> = (0..100).map(|n| (n.to_string(), n)).collect();
                *map.get_mut("7").unwrap() += 100;
                let hash = map.context().hash("7");
                *map.get_adapted_mut(hash, |key| key.parse() == Ok(7)).unwrap().1 += 100;
                assert_eq!(map.get_key_value("7"), Some((&"7".to_string(), &207)));
                for len in [0, 1, 15, 16, 17, 200].repeat(2) {
                    let keys: Vec<_> = (0..len).rev().map(|n| n.to_string()).collect();
                    let batch = map.get_batch(keys.iter().map(String::as_str));
                    assert!(batch.eq(keys.iter().map(|key| map.get(key))));
                    if len == 200 {
                        // Only a large map overlaps its lookups.
                        map.extend((1000..18_000).map(|n| (n.to_string(), n)));
                    }
                }
            }

            #[test]
            fn no_value_is_lent_twice() {
                let mut map = $Map::from([(1, 10), (2, 20)]);
                let found = map.get_disjoint_mut([&2, &3, &3, &1]);
                assert_eq!(found, [Some(&mut 20), None, None, Some(&mut 10)]);
                let message = panic_message(|| _ = map.get_disjoint_mut([&1, &2, &1]));
                assert!(message.starts_with("two searches found the same entry"));
            }

            #[test]
            fn without_memory_inputs_come_back_or_the_call_panics() {
                let memory = CountingAllocator::with_limit(Global, 0);
                let mut map = $Map::new(&memory, U64HashCtx);
                assert_eq!(map.try_insert(1, 'a'), Err((1, 'a')));
                assert_eq!(map.try_entry(1).unwrap_err().0, 1);
                assert!(panic_message(|| _ = map.insert(1, 'a')).starts_with("failed to allocate"));
                assert!(panic_message(|| _ = map.entry(1)).starts_with("failed to allocate"));
                assert_eq!(panic_message(|| map.reserve(usize::MAX)), "capacity overflow");
                assert!(map.is_empty());
            }

            #[test]
            fn a_map_over_a_shared_allocator_crosses_threads() {
                let memory = CountingAllocator::new(Global);
                let mut map = $Map::with_capacity_in(1, &memory, DefaultContext::new());
                std::thread::scope(|scope| _ = scope.spawn(|| map.extend((0..99).zip(0..))));
                assert_eq!((map.len(), memory.live_bytes()), (99, map.allocation_size()));
            }

            #[cfg(feature = "serde")]
            #[test]
            fn serde() {
                use ::serde::de::DeserializeSeed;

                let text = r#"{"b":1,"a":2,"b":3}"#;
                let map: $Map<String, u8> = serde_json::from_str(text).unwrap();
                assert_eq!(map, $Map::from([("a".into(), 2), ("b".into(), 3)]));
                let value = serde_json::to_value(&map).unwrap();
                assert_eq!(value, serde_json::json!({"a": 2, "b": 3}));
                assert!(serde_json::from_str::<$Map<String, u8>>("[1]").is_err());

                let memory = CountingAllocator::with_limit(Global, 0);
                let mut own = $Map::<String, u8>::new(&memory, DefaultContext::new());
                let input = || serde_json::Deserializer::from_str(text);
                let error = DeserializeSeed::deserialize(&mut own, &mut input()).unwrap_err();
                assert!(error.to_string().starts_with("out of memory"));
                memory.set_limit(usize::MAX);
                DeserializeSeed::deserialize(&mut own, &mut input()).unwrap();
                assert_eq!((own.len(), own["b"]), (2, 3));
            }
        }
    };
}
keyed_map_tests!(ex_hash_map, ExHashMap);
keyed_map_tests!(array_hash_map, ArrayHashMap);

/// One program, built once against each crate, so that a signature cannot drift.
macro_rules! hash_table_program {
    ($krate:ident) => {{
        use $krate::hash_table::{self, Entry, HashTable};

        fn sorted(items: impl IntoIterator<Item = u64>) -> String {
            format!("{:?}", std::collections::BTreeSet::from_iter(items))
        }
        let hasher = |entry: &u64| entry % 100;
        let mut log = Vec::new();
        let mut table: HashTable<u64> = HashTable::with_capacity(3);
        for entry in 0..30 {
            table
                .entry(entry, |&other| other == entry, hasher)
                .or_insert(entry);
        }
        table
            .insert_unique(5, 105, hasher)
            .into_table()
            .reserve(50, hasher);
        log.push(sorted(
            table.iter_hash(5).copied().filter(|entry| entry % 100 == 5),
        ));
        *table
            .entry(6, |&other| other == 6, hasher)
            .insert(106)
            .into_mut() += 100;
        *table.find_mut(7, |&other| other == 7).unwrap() += 100;
        let index = table.find_bucket_index(8, |&other| other == 8).unwrap();
        assert!(table.iter_hash_buckets(8).any(|other| other == index));
        *table.get_bucket_mut(index).unwrap() += 100;
        // SAFETY: the bucket was just found, and the two searches differ.
        unsafe {
            *table.get_bucket_unchecked_mut(index) += 100;
            log.push(sorted([*table.get_bucket_unchecked(index)]));
            assert_eq!(
                table.get_bucket_entry_unchecked(index).bucket_index(),
                index
            );
            let [a, b] = table.get_disjoint_unchecked_mut([1, 2], |nth, &e| e == nth as u64 + 1);
            (*a.unwrap(), *b.unwrap()) = (101, 102);
        }
        assert!(table.get_bucket_entry(table.num_buckets()).is_err());
        let entry = table.find_entry(9, |&other| other == 9).unwrap();
        assert!(matches!(
            entry.replace_entry_with(|old| Some(old + 100)),
            Entry::Occupied(_)
        ));
        log.push(format!(
            "{:?}",
            table.get_disjoint_mut([3, 99], |_, &entry| entry == 3)
        ));
        assert!(
            panic_message(|| _ = table.get_disjoint_mut([3, 3], |_, &entry| entry == 3)).len() > 1
        );
        log.push(sorted(table.extract_if(|entry| *entry % 4 == 0)));
        table.retain(|entry| *entry != 11);
        table.shrink_to_fit(hasher);
        let mut iter: hash_table::IterMut<'_, u64> = table.iter_mut();
        iter.next();
        log.push(format!("{} {}", iter.len(), iter.iter().count()));
        log.push(sorted(table.unsafe_iter().iter().copied()));
        log.push(sorted(table.clone().into_iter().iter().copied()));
        log.push(sorted(table.drain().iter().copied()));
        log.push(format!(
            "{table:?} {:?}",
            hash_table::IntoIter::<u64>::default()
        ));
        log
    }};
}

#[test]
fn a_hashbrown_program_runs_alike_with_one_import_changed() {
    assert_eq!(hash_table_program!(ziron), hash_table_program!(hashbrown));
}

#[test]
fn forgotten_handles_leave_a_sound_table() {
    let mut table = HashTable::new();
    (0..3).for_each(|entry| _ = table.insert_unique(entry, entry, |&entry| entry));
    #[allow(clippy::forget_non_drop, reason = "a drop added later must not matter")]
    {
        std::mem::forget(table.entry(9, |_| false, |&entry| entry));
        std::mem::forget(table.find_entry(0, |&entry| entry == 0).unwrap().remove());
        let mut extractor = table.extract_if(|_| true);
        assert!(extractor.next().is_some());
        std::mem::forget(extractor);
    }
    assert_eq!((table.len(), table.iter().count()), (1, 1));
    table.check_invariants();
}

fn pairs(len: u32) -> impl Iterator<Item = Pair> {
    (0..len).map(|key| (Token::new(key), Token::new(key)))
}

#[test]
#[allow(clippy::forget_non_drop, reason = "a drop added later must not matter")]
fn a_forgotten_extractor_leaves_the_rest_in_the_map() {
    let mut map = Map::new_in(Heap::new(false), Hashing::Good);
    map.extend(pairs(20));
    let mut extractor = map.extract_if(|_, _| true);
    assert!(extractor.nth(2).is_some());
    std::mem::forget(extractor);
    assert_eq!((map.len(), live_tokens()), (17, 34));
    assert!(map.keys().all(|key| map.contains_key(key)));
    map.check_invariants();
}

#[test]
fn what_a_forgotten_owning_iterator_gave_out_stays_sound() {
    fn check(owner: impl IntoIterator<Item = Pair>) {
        let mut rest = owner.into_iter();
        let (taken, before) = (rest.next().unwrap(), live_tokens());
        std::mem::forget(rest);
        assert_eq!(taken.0.get(), taken.1.get());
        drop(taken);
        assert_eq!(live_tokens(), before - 2);
    }
    // It is lent, so that it outlives the iterators and frees their blocks.
    let heap = Heap::new(false);
    let mut raw = RawTable::new_in(&heap);
    let mut table = HashTable::new_in(&heap);
    let mut hashed = HashedTable::<_, u16, _>::new_in(&heap);
    let mut flat = ExHashMap::new_in(&heap, Hashing::Good);
    let mut ordered = ArrayHashMap::new_in(&heap, Hashing::Good);
    for (key, value) in pairs(3) {
        let pair = || (key.clone(), value.clone());
        raw.insert(0, pair(), |_| 0);
        table.insert_unique(0, pair(), |_| 0);
        hashed.insert_unique(0, pair());
        flat.insert(key.clone(), value.clone());
        ordered.insert(key, value);
    }
    check(raw);
    check(table);
    check(hashed);
    check(flat);
    check(ordered);
    assert_eq!(live_tokens(), 5 * 4);
}

#[test]
fn each_allocation_of_a_first_capacity_may_fail() {
    let makers: [fn(Heap) -> Option<usize>; 5] = [
        |heap| {
            Some(
                RawTable::<Pair, _>::try_with_capacity_in(500, heap)
                    .ok()?
                    .capacity(),
            )
        },
        |heap| {
            Some(
                HashTable::<Pair, _>::try_with_capacity_in(500, heap)
                    .ok()?
                    .capacity(),
            )
        },
        |heap| {
            Some(
                HashedTable::<Pair, u16, _>::try_with_capacity_in(500, heap)
                    .ok()?
                    .capacity(),
            )
        },
        |heap| {
            Some(
                Map::try_with_capacity_in(500, heap, Hashing::Good)
                    .ok()?
                    .capacity(),
            )
        },
        |heap| {
            Some(
                Ordered::try_with_capacity_in(500, heap, Hashing::Good)
                    .ok()?
                    .capacity(),
            )
        },
    ];
    for make in makers {
        for nth in 0.. {
            let heap = Heap::new(false);
            heap.refuse(Some(nth));
            let capacity = make(heap.clone());
            assert_eq!(
                (capacity.is_none(), heap.live_bytes()),
                (heap.refusals() == 1, 0)
            );
            if let Some(capacity) = capacity {
                assert!(capacity >= 500 && nth > 0);
                break;
            }
        }
    }
}

#[test]
fn the_tables_reserve_and_shrink() {
    macro_rules! reserves_and_shrinks {
        ($table:expr $(, $hasher:expr)?) => {
            let mut table = $table;
            table.reserve(1000 $(, $hasher)?);
            assert!(table.is_empty() && table.capacity() >= 1000);
            table.shrink_to(100 $(, $hasher)?);
            assert!((100..200).contains(&table.capacity()));
            table.shrink_to(0 $(, $hasher)?);
            assert_eq!(table.capacity(), 0);
        };
    }
    let hasher = |key: &u64| *key;
    reserves_and_shrinks!(RawTable::<u64, _>::new_in(Global), hasher);
    reserves_and_shrinks!(HashTable::<u64, _>::new_in(Global), hasher);
    reserves_and_shrinks!(HashedTable::<u64, u32, _>::new_in(Global));

    let mut plain = HashTable::with_capacity(1000);
    let mut hashed = HashedTable::<u64>::with_capacity(1000);
    plain.shrink_to_fit(hasher);
    hashed.shrink_to_fit();
    assert_eq!((plain.capacity(), hashed.capacity()), (0, 0));
}

#[test]
fn a_tables_entry_is_modified_only_if_it_is_there() {
    let mut table = HashTable::new();
    for expected in [1, 2, 3] {
        let entry = table.entry(7, |_: &u32| true, |_| 7);
        let entry = entry.and_modify(|count| *count += 1).or_insert(1);
        assert_eq!(*entry.get(), expected);
    }
}

#[test]
fn keys_sort_under_a_hasher_of_std() {
    let mut map = ArrayHashMap::new(&Global, HasherContext(RandomState::new()));
    map.extend([("b", 1), ("c", 2), ("a", 3), ("b", 4)]);
    map.sort_keys();
    assert!(map.iter().eq([(&"a", &3), (&"b", &4), (&"c", &2)]));
    assert_eq!(map.get_index_of("c"), Some(2));
}

#[test]
fn a_raw_table_lends_a_repeated_entry_once() {
    let mut table = RawTable::new();
    table.insert(1, 10, |_| 1);
    assert_eq!(
        table.get_disjoint_mut([1, 1], |_, _| true),
        [Some(&mut 10), None]
    );
}

#[test]
fn a_raw_drain_starts_where_its_walk_stands() {
    let mut table = RawTable::new();
    (0..50).for_each(|entry| _ = table.insert(entry, Token::new(0), |_| 0));
    // SAFETY: the only change during the iterator is to erase buckets that it has returned.
    unsafe {
        let mut iter = table.iter();
        iter.by_ref()
            .take(20)
            .for_each(|bucket| table.erase(bucket));
        assert_eq!(table.drain_iter_from(iter).count(), 30);
    }
    assert_eq!((table.len(), live_tokens()), (0, 0));
}

#[test]
fn finding_a_present_entry_never_grows_a_full_table() {
    let mut table = HashedTable::<u64, u32, _>::with_capacity_in(3, Heap::new(false));
    (0..table.capacity() as u64).for_each(|key| _ = table.insert_unique(key, key));
    table.allocator().refuse(Some(0));
    assert!(table.find_or_find_insert_slot(1, |&key| key == 1).is_ok());
}

#[test]
fn the_no_drop_calls_drop_nothing() {
    let heap = Heap::new(false);
    let mut table = HashedTable::<_, u32, _>::new_in(heap.clone());
    table.insert_unique(1, Token::new(1));
    table.clear_no_drop();
    assert_eq!((table.len(), live_tokens()), (0, 1));
    assert!(table.slots() > 0 && table.find(1, |_| true).is_none());
    table.insert_unique(2, Token::new(2));
    table.reset_no_drop();
    assert_eq!(
        (table.capacity(), heap.live_bytes(), live_tokens()),
        (0, 0, 2)
    );
}

/// The memory is made unreachable, so any work on it would end the test program.
#[cfg(unix)]
#[test]
fn clearing_an_empty_map_touches_no_memory() {
    use std::alloc::Layout;
    use std::cell::RefCell;
    use std::ptr::NonNull;

    use ziron::alloc::{Allocator, PageAllocator};

    #[derive(Default)]
    struct Pages(RefCell<Vec<(NonNull<u8>, usize)>>);

    impl Allocator for Pages {
        unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
            // SAFETY: the size is not zero.
            let block = unsafe { PageAllocator.alloc(layout) }?;
            self.0.borrow_mut().push((block, layout.size()));
            Some(block)
        }

        unsafe fn dealloc(&self, block: NonNull<u8>, layout: Layout) {
            // SAFETY: the block came from `PageAllocator`, with this layout.
            unsafe { PageAllocator.dealloc(block, layout) }
        }
    }

    let pages = Pages::default();
    let mut flat = ExHashMap::<u64, String, _>::with_capacity(100_000, &pages, U64HashCtx);
    let mut ordered = ArrayHashMap::<u64, String, _>::with_capacity(100_000, &pages, U64HashCtx);
    assert_eq!(pages.0.borrow().len(), 3);
    for (block, size) in pages.0.take() {
        // SAFETY: these are whole mappings, which are only unmapped after this.
        let status = unsafe { libc::mprotect(block.as_ptr().cast(), size, libc::PROT_NONE) };
        assert_eq!(status, 0);
    }
    flat.clear();
    ordered.clear();
    assert_eq!(flat.iter().count() + ordered.iter().count(), 0);
}
