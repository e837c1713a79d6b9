//! A long series of removals and inserts in a full table. Work is counted, never timed.

use ziron::{ExHashMap, HashTable};

use crate::model::support::{
    Hashing, Heap, Token, count_calls, live_tokens, scramble, with_panic_at,
};

type Map = ExHashMap<'static, Token, u32, Hashing, Heap>;

/// A map of the keys from zero up, with no room for another.
fn full_map(least: usize, by: Hashing) -> (Map, u32) {
    let mut map = Map::with_capacity_in(least, Heap::new(false), by);
    let len = map.capacity() as u32;
    (0..len).for_each(|key| _ = map.insert(Token::new(key), key));
    (map, len)
}

/// The comparisons of 20,000 misses in a table whose entries stay put.
fn false_matches_without_eviction(len: u64, steps: u64) -> usize {
    let mut table = HashTable::with_capacity(len as usize);
    for key in 0..len + steps {
        if let Some(old) = key.checked_sub(len) {
            table
                .find_entry(scramble(old), |&key| key == old)
                .unwrap()
                .remove();
        }
        table.insert_unique(scramble(key), key, |_| unreachable!());
    }
    (0..20_000)
        .map(|key| table.iter_hash(scramble(!key)).count())
        .sum()
}

#[test]
fn an_aged_map_compares_few_keys_in_a_miss_and_hashes_few_in_an_insert() {
    let (mut map, len) = full_map(3000, Hashing::Good);
    let steps = 20 * len;
    let (hashes, _) = count_calls(|| {
        for key in 0..steps {
            assert_eq!(map.remove(&Token::new(key)), Some(key));
            map.insert(Token::new(key + len), key + len);
        }
    });
    // One is the removal's and one the insert's. The rest are of entries asked to give way.
    assert!(hashes < steps as usize * 5 / 2, "{hashes} for {steps}");

    // Each group that a miss reads adds false matches.
    let misses = || assert!((0..20_000).all(|key| !map.contains_key(&Token::new(!key))));
    let (_, comparisons) = count_calls(misses);
    let unevicted = false_matches_without_eviction(len.into(), steps.into());
    assert!(
        comparisons < unevicted * 3 / 4,
        "{comparisons} against {unevicted}"
    );
    map.check_invariants();
}

#[test]
fn a_panic_while_an_entry_gives_way_leaves_the_map_whole() {
    for by in [Hashing::Good, Hashing::Weak] {
        let (mut map, len) = full_map(200, by);
        let (tokens, mut panics_past_the_search) = (live_tokens(), 0);
        for key in 0..3 * len {
            map.remove(&Token::new(key));
            let (hashes, comparisons) = count_calls(|| _ = map.get(&Token::new(key + len)));
            let mut nth = hashes + comparisons;
            while with_panic_at(Some(nth), || map.insert(Token::new(key + len), key + len))
                .is_none()
            {
                map.check_invariants();
                assert_eq!((map.len() as u32, live_tokens()), (len - 1, tokens - 1));
                (nth, panics_past_the_search) = (nth + 1, panics_past_the_search + 1);
            }
        }
        assert!(panics_past_the_search > 20, "{panics_past_the_search}");
        assert!((3 * len..4 * len).all(|key| map.get(&Token::new(key)) == Some(&key)));
    }
}

#[test]
fn a_table_keeps_every_entry_in_its_bucket() {
    let mut table = HashTable::with_capacity(400);
    let len = table.capacity() as u64;
    let mut buckets = Vec::new();
    for key in 0..20 * len {
        if let Some(old) = key.checked_sub(len) {
            let entry = table.get_bucket_entry(buckets[old as usize]).unwrap();
            assert_eq!(entry.remove().0, old);
        }
        let entry = table.entry(scramble(key), |&other| other == key, |_| unreachable!());
        buckets.push(entry.insert(key).bucket_index());
    }
}
