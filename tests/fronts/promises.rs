//! What `HashMap`, `HashSet`, `IndexMap` and `IndexSet` promise beyond the results of their peers.

use std::cell::Cell;
use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};
use std::panic::UnwindSafe;

use ziron::alloc::{CountingAllocator, Global};
use ziron::index_map::MutableKeys;
use ziron::{
    DefaultHashBuilder, HashContext, HashMap, HashSet, HasherContext, IndexMap, IndexSet, hash_map,
    hash_set, index_map, index_set,
};

use crate::support::{Heap, Token, live_tokens, tick, with_panic_at};

thread_local! {
    static CALLS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// A key that counts its hashes and comparisons, and can panic in either.
#[derive(Clone, Debug)]
struct Key(Token, u32);

fn key(id: u32) -> Key {
    Key(Token::new(id), 0)
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        tick();
        CALLS.set((CALLS.get().0 + 1, CALLS.get().1));
        state.write_u64(u64::from(self.0.get()) << self.1);
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        tick();
        CALLS.set((CALLS.get().0, CALLS.get().1 + 1));
        self.0.get() == other.0.get()
    }
}

impl Eq for Key {}

#[derive(Default)]
struct Identity(u64);

impl Hasher for Identity {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = u64::from_ne_bytes(bytes.try_into().unwrap());
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

type Weak = BuildHasherDefault<Identity>;

#[test]
fn they_cross_threads_and_can_be_constants() {
    fn is_portable<T: Send + Sync + Unpin>() {}
    fn is_unwind_safe(_: impl UnwindSafe) {}
    is_portable::<(
        HashMap<String, u8>,
        HashSet<String>,
        IndexMap<String, u8>,
        IndexSet<String>,
    )>();
    is_portable::<(
        hash_map::Entry<u8, u8>,
        hash_map::IterMut<u8, u8>,
        hash_map::Drain<u8, u8>,
    )>();
    is_portable::<(
        index_map::Entry<u8, u8>,
        index_map::IntoIter<u8, u8>,
        index_map::Drain<u8, u8>,
    )>();
    is_portable::<(
        hash_set::IntoIter<u8>,
        index_set::Union<u8, Weak>,
        index_set::ExtractIf<u8, ()>,
    )>();

    static NAMES: std::sync::Mutex<HashMap<u64, u8, Weak>> =
        std::sync::Mutex::new(HashMap::with_hasher(Weak::new()));
    const EMPTY: IndexSet<u64, Weak> = IndexSet::with_hasher(Weak::new());
    std::thread::spawn(|| NAMES.lock().unwrap().insert(1, 2))
        .join()
        .unwrap();
    assert_eq!((NAMES.lock().unwrap()[&1], EMPTY.capacity()), (2, 0));
    is_unwind_safe((EMPTY, HashMap::from([(1, Cell::new(1))])));
}

#[test]
fn only_hashers_known_to_be_good_go_unmixed() {
    fn is_trusted(builder: impl BuildHasher) -> bool {
        HashContext::<u8>::is_well_mixed(&HasherContext(builder))
    }
    assert!(is_trusted(DefaultHashBuilder::new()));
    assert!(is_trusted(foldhash::fast::FixedState::default()));
    assert!(!is_trusted(Weak::new()));
}

#[test]
fn the_identity_as_a_hasher_costs_about_one_comparison_for_each_hit() {
    for shift in [0, 12, 32] {
        let keys = || (0..20_000).map(|id| Key(Token::new(id), shift));
        let (flat, ordered): (HashSet<_, Weak>, IndexSet<_, Weak>) =
            (keys().collect(), keys().collect());
        CALLS.take();
        assert!(keys().all(|key| flat.contains(&key) && ordered.contains(&key)));
        let (hashes, comparisons) = CALLS.get();
        assert!(
            hashes == 40_000 && comparisons < 44_000,
            "{comparisons} at {shift}"
        );
    }
}

#[test]
fn each_default_builder_has_its_own_seed_and_keeps_it_secret() {
    let (a, b) = (DefaultHashBuilder::new(), DefaultHashBuilder::default());
    assert_ne!(a.hash_one(1), b.hash_one(1));
    assert_eq!(a.hash_one("one"), a.clone().hash_one("one"));
    let printed = format!("{a:?} {:?}", a.build_hasher());
    assert_eq!(printed, "DefaultHashBuilder { .. } DefaultHasher { .. }");
}

/// None of these lookups compiles with hashbrown's bound, `Q: Equivalent<K>`.
#[test]
#[cfg(not(feature = "equivalent"))]
#[allow(unsafe_code, clippy::needless_borrow)]
fn a_lookup_infers_the_type_of_its_key_as_in_std() {
    let mut map = HashMap::from([(1_u64, 'a'), (2, 'b'), (3, 'c')]);
    let (one, boxed) = (&1_u64, Box::new(2_u64));
    assert!(map.contains_key(&one));
    assert_eq!((map.get(&one), map[&2_u32.into()]), (Some(&'a'), 'b'));
    assert_eq!(map.get_key_value(&boxed), Some((&2, &'b')));
    assert_eq!(map.get_mut(&"3".parse().unwrap()), Some(&mut 'c'));
    assert_eq!(map.get_disjoint_mut([&one]), [Some(&mut 'a')]);
    // SAFETY: there is one key.
    let unchecked = unsafe { map.get_disjoint_unchecked_mut([&one]) };
    assert_eq!(unchecked, [Some(&mut 'a')]);
    assert_eq!(map.remove(&one), Some('a'));
    assert_eq!(map.remove_entry(&boxed), Some((2, 'b')));

    let mut set = HashSet::from([1_u64, 2]);
    assert!([0, 2].iter().filter(|n| set.contains(n)).eq(&[2]));
    assert_eq!(set.get(&one), Some(&1));
    assert_eq!((set.remove(&one), set.take(&boxed)), (true, Some(2)));
}

#[test]
fn an_empty_map_answers_without_hashing() {
    let (mut flat, mut ordered) = (
        HashMap::<Key, u8>::with_capacity(50),
        IndexMap::<Key, u8>::with_capacity(50),
    );
    let absent = key(1);
    assert!(!flat.contains_key(&absent) && !ordered.contains_key(&absent));
    assert_eq!(
        (flat.get_mut(&absent), ordered.get_mut(&absent)),
        (None, None)
    );
    assert_eq!(
        (flat.remove(&absent), ordered.swap_remove(&absent)),
        (None, None)
    );
    assert_eq!(CALLS.get(), (0, 0));
}

#[test]
fn a_tiny_ordered_map_allocates_once() {
    let mut map = IndexMap::new_in(Heap::new(false));
    (0..8_u64).for_each(|key| _ = map.insert(key, key));
    assert_eq!(
        (map.allocator().requests(), map.allocation_size()),
        (1, 8 * 20)
    );
}

#[test]
fn every_byte_comes_from_the_allocator_given() {
    let memory = CountingAllocator::new(Global);
    let (mut a, mut b) = (
        HashMap::new_in(&memory),
        HashSet::with_capacity_in(9, &memory),
    );
    let (mut c, mut d) = (
        IndexMap::new_in(&memory),
        IndexSet::with_capacity_in(9, &memory),
    );
    for key in 0..100 {
        _ = (
            a.insert(key, key),
            b.insert(key),
            c.insert(key, key),
            d.insert(key),
        );
    }
    let sizes =
        a.allocation_size() + b.allocation_size() + c.allocation_size() + d.allocation_size();
    assert_eq!(memory.live_bytes(), sizes);
    memory.set_limit(sizes);
    assert!(a.try_reserve(999).is_err() && b.try_reserve(999).is_err());
    assert!(c.try_reserve_exact(999).is_err() && d.try_reserve(999).is_err());
    assert_eq!((a[&7], b.len(), c[&7], d[7]), (7, 100, 7, 7));
}

type Ordered = IndexMap<Key, Token, DefaultHashBuilder, Heap>;

fn entries(ids: std::ops::Range<u32>) -> impl Iterator<Item = (Key, Token)> {
    ids.map(|id| (key(id), Token::new(id)))
}

fn filled(ids: std::ops::Range<u32>, heap: &Heap) -> Ordered {
    let mut map = IndexMap::new_in(heap.clone());
    map.extend(entries(ids));
    map
}

/// Each call gets a panic at each point in turn, in a map without an index and in one with.
#[test]
fn a_panic_anywhere_leaves_an_ordered_map_sound() {
    fn is_even(key: &Key) -> bool {
        tick();
        key.0.get().is_multiple_of(2)
    }
    let calls: [fn(&mut Ordered, &mut Ordered); 10] = [
        |map, _| map.extract_if(1.., |key, _| is_even(key)).for_each(drop),
        |map, _| map.retain2(|key, _| is_even(key)),
        |map, _| drop(map.splice(1..3, entries(0..9)).next()),
        |map, _| map.sort_by_cached_key(|key, value| (is_even(key), value.clone().get())),
        |map, _| _ = map.select_nth_unstable_by_key(2, |key, _| is_even(key)),
        |map, _| drop(map.shift_insert(1, key(99), Token::new(99))),
        |map, _| drop(map.split_off(2).into_iter().clone()),
        |map, other| map.append(other),
        |map, other| map.clone_from(other),
        |map, other| other.clone_from(map),
    ];
    for (call, len) in calls.into_iter().flat_map(|call| [(call, 5), (call, 30)]) {
        for nth in 0.. {
            let heap = Heap::new(false);
            let (mut map, mut other) = (filled(0..len, &heap), filled(3..len + 5, &heap));
            let finished = with_panic_at(Some(nth), || call(&mut map, &mut other));
            for map in [&map, &other] {
                map.check_invariants();
                assert!(map.iter().all(|(key, _)| map[key].get() == key.0.get()));
            }
            assert_eq!(live_tokens(), 2 * (map.len() + other.len()));
            assert_eq!(
                heap.live_bytes(),
                map.allocation_size() + other.allocation_size()
            );
            if finished.is_some() {
                assert_ne!(nth, 0);
                break;
            }
        }
    }
}

#[test]
fn a_forgotten_extractor_or_splice_only_leaks() {
    let mut map = filled(0..30, &Heap::new(false));
    std::mem::forget(map.extract_if(.., |_, _| true));
    std::mem::forget(map.splice(10..20, entries(50..60)));
    assert_eq!((map.len(), live_tokens()), (20, 60));
    map.check_invariants();

    let mut extractor = map.extract_if(5.., |_, _| true);
    assert!(extractor.next().is_some());
    std::mem::forget(extractor);
    assert_eq!((map.len(), live_tokens()), (0, 58));
    map.extend(entries(0..50));
    map.check_invariants();
}

#[test]
fn keys_without_size_can_be_searched_and_sorted() {
    let mut map = IndexMap::from([((), 5)]);
    map.sort_by_cached_key(|(), value| *value);
    assert_eq!(map.binary_search_by(|(), value| value.cmp(&6)), Err(1));
    assert!(map.splice(.., [((), 6), ((), 7)]).eq([((), 5)]));
    assert_eq!(map.as_slices(), (&[()][..], &[7][..]));
}

#[cfg(feature = "serde")]
#[test]
fn serde() {
    use serde::Deserialize;
    use serde::de::value::Error;
    use serde::de::{DeserializeSeed, IntoDeserializer};
    use serde_json::{Deserializer, Serializer, from_str, to_string};

    let text = r#"{"b":1,"a":2,"b":3}"#;
    let (flat, ordered): (HashMap<String, u8>, IndexMap<String, u8>) =
        (from_str(text).unwrap(), from_str(text).unwrap());
    assert_eq!(to_string(&ordered).unwrap(), r#"{"b":3,"a":2}"#);
    assert_eq!(
        serde_json::to_value(&flat).unwrap(),
        serde_json::json!({"a": 2, "b": 3})
    );
    let converted = HashMap::deserialize(IntoDeserializer::<Error>::into_deserializer(
        ordered.clone(),
    ));
    assert_eq!(converted, Ok(flat));

    let mut pairs = Vec::new();
    index_map::serde_seq::serialize(&ordered, &mut Serializer::new(&mut pairs)).unwrap();
    assert_eq!(pairs, br#"[["b",3],["a",2]]"#);

    let (flat, ordered): (HashSet<u8>, IndexSet<u8>) =
        (from_str("[1,1]").unwrap(), from_str("[2,1,2]").unwrap());
    assert_eq!(to_string(&(flat, &ordered)).unwrap(), "[[1],[2,1]]");
    let converted = Vec::deserialize(IntoDeserializer::<Error>::into_deserializer(ordered));
    assert_eq!(converted, Ok(vec![2_u8, 1]));
    let error = from_str::<HashSet<u8>>("{}").unwrap_err();
    assert!(error.to_string().contains("expected a sequence"));

    let memory = CountingAllocator::with_limit(Global, 0);
    let mut own = IndexSet::<u8, _, _>::new_in(&memory);
    let error =
        DeserializeSeed::deserialize(&mut own, &mut Deserializer::from_str("[1]")).unwrap_err();
    assert!(error.to_string().starts_with("out of memory"));
}
