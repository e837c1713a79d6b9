//! `clone_from`, in every typed collection.

use std::ops::Range;

use ziron::raw::{HashedTable, RawTable};
use ziron::{
    ArrayHashMap, DefaultContext, ExHashMap, HashMap, HashSet, HashTable, IncrementalMap, IndexMap,
    IndexSet,
};

use crate::support::{Hashing, Heap, Token, live_tokens, with_panic_at};

/// Copies two sources of one size in turn over a third, each made apart from the others.
fn check<T: Clone>(make: impl Fn(Heap, Range<u64>) -> T, has: impl Fn(&T, u64) -> bool) {
    for len in [5, 600] {
        let (own, foreign) = (Heap::new(false), Heap::new(false));
        let mut copy = make(own.clone(), 0..len);
        let sources = [1, 2].map(|nth| make(foreign.clone(), nth * len..(nth + 1) * len));
        let requests = (own.requests(), foreign.requests());
        for round in 0..100 {
            copy.clone_from(&sources[round % 2]);
            let first = (round as u64 % 2 + 1) * len;
            let mut keys = (0..3 * len).step_by(1 + round % 7);
            assert!(keys.all(|key| has(&copy, key) == (first..first + len).contains(&key)));
        }
        assert_eq!((own.requests(), foreign.requests()), requests);

        // A larger source needs memory, and it comes from the copy's own allocator.
        let larger = make(foreign.clone(), 0..10 * len);
        let requests = foreign.requests();
        copy.clone_from(&larger);
        assert!((0..10 * len).all(|key| has(&copy, key)));
        assert_eq!(foreign.requests(), requests);
    }
}

fn extended<T: Extend<Item>, Item>(mut collection: T, items: impl Iterator<Item = Item>) -> T {
    collection.extend(items);
    collection
}

macro_rules! tests {
    ($($name:ident: |$heap:ident| $new:expr, $item:expr, $has:ident;)*) => {$(
        #[test]
        fn $name() {
            check(|$heap, keys| extended($new, keys.map($item)), |copy, key| copy.$has(&key));
        }
    )*};
}

// Each context and hasher has a seed of its own, which the copy must take over.
tests! {
    ex_hash_map: |heap| ExHashMap::new_in(heap, DefaultContext::new()), |key| (key, key), contains_key;
    array_hash_map: |heap| ArrayHashMap::new_in(heap, DefaultContext::new()), |key| (key, key), contains_key;
    incremental_map: |heap| IncrementalMap::new_in(heap, DefaultContext::new()), |key| (key, key), contains_key;
    hash_map: |heap| HashMap::new_in(heap), |key| (key, key), contains_key;
    index_map: |heap| IndexMap::new_in(heap), |key| (key, key), contains_key;
    hash_set: |heap| HashSet::new_in(heap), |key| key, contains;
    index_set: |heap| IndexSet::new_in(heap), |key| key, contains;
}

#[test]
fn tables() {
    macro_rules! filled {
        ($new:path, $insert:ident $(, $hasher:expr)?) => {
            |heap, keys| {
                let mut table = $new(heap);
                keys.for_each(|key| _ = table.$insert(key, key $(, $hasher)?));
                table
            }
        };
    }
    let is = |key| move |other: &u64| *other == key;
    check(
        filled!(RawTable::new_in, insert, |key| *key),
        |table, key| table.get(key, is(key)).is_some(),
    );
    check(
        filled!(HashTable::new_in, insert_unique, |key| *key),
        |table, key| table.find(key, is(key)).is_some(),
    );
    check(
        filled!(HashedTable::<_, u32, _>::new_in, insert_unique),
        |table, key| table.get(key, is(key)).is_some(),
    );
}

/// Two maps of one size may have split different tables, so the first copy may allocate.
#[test]
fn a_large_incremental_map_is_copied_into_its_earlier_copy() {
    fn check<V: Clone + PartialEq>(value: fn(u64) -> V) {
        let (heap, context) = (Heap::new(false), DefaultContext::new());
        let mut source = IncrementalMap::new_in(heap.clone(), context);
        source.extend((0..5000).map(|key| (key, value(key))));
        let (mut copy, requests) = (source.clone(), heap.requests());
        for key in 0..100 {
            source.insert(key, value(key + 1));
            copy.clone_from(&source);
        }
        copy.check_invariants();
        assert!(copy == source && heap.requests() == requests);
    }
    check(|number| number);
    // Entries this large lie in blocks of their own.
    check(|number| [number; 40]);
}

#[test]
fn an_ordered_copy_keeps_the_buffers_of_its_entries() {
    let mut copy = IndexMap::from([(String::with_capacity(100), String::with_capacity(200))]);
    copy.clone_from(&IndexMap::from([("key".into(), "value".into())]));
    let (key, value) = copy.get_key_value("key").unwrap();
    assert!(key.capacity() >= 100 && value.capacity() >= 200 && value == "value");
}

#[test]
fn a_panic_leaves_the_copy_empty() {
    macro_rules! check {
        ($($Map:ident),*) => {$(
            for (nth, len) in (0..60).flat_map(|nth| [(nth, 20), (nth, 70)]) {
                let heap = Heap::new(false);
                let make = |hashing, len| {
                    let entries = (0..len).map(|key| (Token::new(key), Token::new(key)));
                    extended($Map::new_in(heap.clone(), hashing), entries)
                };
                let (mut copy, source) = (make(Hashing::Weak, 20), make(Hashing::Good, len));
                let expected = match with_panic_at(Some(nth), || copy.clone_from(&source)) {
                    Some(()) => source.len(),
                    None => 0,
                };
                copy.check_invariants();
                assert_eq!((copy.len(), live_tokens()), (expected, 2 * (expected + source.len())));
                assert_eq!(heap.live_bytes(), copy.allocation_size() + source.allocation_size());
            }
        )*};
    }
    check!(ExHashMap, ArrayHashMap, IncrementalMap);
}
