//! Bytes, stack and comparisons, which a program must not need more of after it swaps a peer.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};

use ziron::{
    ArrayHashMap, DefaultHashBuilder, HashMap, HashSet, IncrementalMap, IndexMap, IndexSet,
};

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// Counts what each thread holds, since indexmap takes no allocator.
struct Metered;

#[global_allocator]
static METERED: Metered = Metered;

#[allow(unsafe_code)]
// SAFETY: it passes each call on to the system's allocator.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get().wrapping_add(layout.size()));
        // SAFETY: the layout is one that a global allocator must take.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.set(HELD.get().wrapping_sub(layout.size()));
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The bytes of what `make` returns: its own, and those that it holds.
fn bytes_of<T>(make: impl FnOnce() -> T) -> usize {
    let before = HELD.get();
    let made = make();
    size_of_val(&made) + HELD.get().wrapping_sub(before)
}

/// The bytes of a map of `len` entries that were inserted one by one, collected, and reserved for.
macro_rules! bytes_of_maps {
    ($($Map:ident)::+, $len:expr, $KEY:expr, $VALUE:expr) => {{
        let entries = || (0..$len).map(|key| ([key; $KEY], [0_u32; $VALUE]));
        let filled = |mut map: $($Map)::+<_, _>| {
            entries().for_each(|(key, value)| _ = map.insert(key, value));
            map
        };
        [
            bytes_of(|| filled($($Map)::+::new())),
            bytes_of(|| $($Map)::+::<_, _>::from_iter(entries())),
            bytes_of(|| filled($($Map)::+::with_capacity($len as usize))),
        ]
    }};
}

#[test]
fn small_maps_take_at_most_half_as_much_again_as_their_peers() {
    fn check<const KEY: usize, const VALUE: usize>() {
        for len in 1..=33_u32 {
            let ordered = (
                bytes_of_maps!(IndexMap, len, KEY, VALUE),
                bytes_of_maps!(indexmap::IndexMap, len, KEY, VALUE),
            );
            let flat = (
                bytes_of_maps!(HashMap, len, KEY, VALUE),
                bytes_of_maps!(std::collections::HashMap, len, KEY, VALUE),
            );
            for (kind, (ours, theirs)) in [("ordered", ordered), ("flat", flat)] {
                let is_close = (0..3).all(|way| 2 * ours[way] <= 3 * theirs[way]);
                let size = 4 * (KEY + VALUE);
                assert!(
                    is_close,
                    "{kind}, {len} of {size} bytes: {ours:?}, {theirs:?}"
                );
            }
        }
    }
    check::<1, 0>();
    check::<2, 2>();
    check::<4, 2>();
    check::<4, 4>();
    check::<6, 10>();
    check::<6, 256>();
}

#[test]
fn json_objects_take_no_more_than_on_indexmap() {
    macro_rules! bytes_of_object {
        ($($Map:ident)::+, $len:expr) => {{
            #[allow(dead_code, reason = "only its size matters")]
            enum Value {
                Null,
                Bool(bool),
                Number(f64),
                Text(String),
                Array(Vec<Value>),
                Object($($Map)::+<[usize; 3], Value>),
            }
            bytes_of(|| {
                let mut object = $($Map)::+::new();
                (0..$len).for_each(|key| _ = object.insert([key; 3], Value::Null));
                Value::Object(object)
            })
        }};
    }
    for len in 0..=100 {
        let (ours, theirs) = (
            bytes_of_object!(IndexMap, len),
            bytes_of_object!(indexmap::IndexMap, len),
        );
        assert!(ours <= theirs, "{len} entries: {ours} against {theirs}");
    }
}

#[test]
fn no_struct_is_larger_than_its_peer() {
    fn check<Ours, Theirs>() {
        assert!(size_of::<Ours>() <= size_of::<Theirs>());
        assert!(size_of::<Option<Ours>>() <= size_of::<Option<Theirs>>());
    }
    check::<DefaultHashBuilder, RandomState>();
    check::<HashMap<u8, u8, ()>, std::collections::HashMap<u8, u8, ()>>();
    check::<HashSet<u8, ()>, std::collections::HashSet<u8, ()>>();
    check::<IndexMap<u8, u8, ()>, indexmap::IndexMap<u8, u8, ()>>();
    check::<IndexSet<u8, ()>, indexmap::IndexSet<u8, ()>>();
}

/// Without optimisation each function that passes a value on has a copy of it on its stack.
#[test]
fn large_values_fit_a_small_stack() {
    const SIZE: usize = 100_000;
    macro_rules! check {
        ($($Map:ident: $remove:ident),+) => {$(
            let calls: [fn(&mut $Map<u8, [u8; SIZE]>); 5] = [
                |map| _ = map.insert(1, [1; SIZE]),
                |map| _ = map.entry(1).or_insert([1; SIZE]),
                |map| _ = map.entry(1).or_insert_with(|| [1; SIZE]),
                |map| _ = map.$remove(&1),
                |map| _ = map.clone(),
            ];
            for call in calls {
                let small = std::thread::Builder::new().stack_size(16 * SIZE);
                let run = move || {
                    let mut map = $Map::default();
                    calls[0](&mut map);
                    call(&mut map);
                    map.values().into_iter().all(|value| value[SIZE - 1] == 1)
                };
                assert!(small.spawn(run).unwrap().join().unwrap());
            }
        )+};
    }
    check!(HashMap: remove, IndexMap: swap_remove, ArrayHashMap: swap_remove, IncrementalMap: remove);
}

#[test]
fn sorting_what_is_nearly_sorted_takes_few_comparisons() {
    const LEN: u32 = 10_000;
    let even = || (0..LEN).map(|key| 2 * key);
    let starts: [(IndexSet<u32>, u32); 4] = [
        (even().collect(), 101),
        (even().chain([1]).collect(), 210),
        ([2 * LEN].into_iter().chain(even()).collect(), 310),
        (even().chain([4001, 13, 17_777]).collect(), 210),
    ];
    for (mut set, most_per_hundred) in starts {
        let mut comparisons = 0;
        set.sort_by(|a, b| {
            comparisons += 1;
            a.cmp(b)
        });
        set.check_invariants();
        assert!(
            set.is_sorted() && comparisons <= LEN / 100 * most_per_hundred,
            "{comparisons}"
        );
    }
}

/// Without `std` and without address randomisation, foldhash's shared seed is the same in every run.
#[test]
fn keys_made_from_foldhashs_shared_seed_do_not_collide() {
    let printed = format!("{:?}", foldhash::SharedSeed::global_random());
    let mut numbers = printed.split(|c: char| !c.is_ascii_digit());
    let seed: u64 = numbers.find_map(|digits| digits.parse().ok()).unwrap();
    let keys = || (0..100_u64).map(|low| (low, seed));
    let (theirs, ours) = (
        foldhash::fast::RandomState::default(),
        DefaultHashBuilder::new(),
    );
    assert_eq!(
        BTreeSet::from_iter(keys().map(|key| theirs.hash_one(key))).len(),
        1
    );
    assert_eq!(
        BTreeSet::from_iter(keys().map(|key| ours.hash_one(key))).len(),
        100
    );
}
