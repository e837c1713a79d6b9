//! Drops, panics, leaks, layouts and the standard traits.

use ziron::alloc::Global;
use ziron::incremental_map::{Cursor, Drain, Entry, IntoIter, Iter, IterMut};
use ziron::{DefaultContext, IncrementalMap};

use crate::filled;
use crate::support::{Hashing, Heap, Token, live_tokens, with_panic_at};

type Tokens<V> = IncrementalMap<'static, Token, (Token, V), Hashing, Heap>;

fn tokens<V: Copy>(heap: &Heap, hashing: Hashing, count: u32, padding: V) -> Tokens<V> {
    let mut map = Tokens::with_seed_in(1, heap.clone(), hashing);
    for key in 0..count {
        map.insert(Token::new(key), (Token::new(key), padding));
    }
    map
}

fn survives_each_panic<V: Copy>(padding: V) {
    let heap = Heap::new(false);
    let calls: [fn(&mut Tokens<V>); 7] = [
        |map| map.clear(),
        |map| map.drain().take(3).for_each(drop),
        |map| map.retain(|key, _| key.get() % 2 == 0),
        |map| drop(map.clone()),
        |map| drop(map.clone().into_keys().nth(2)),
        |map| drop(map.remove(&Token::new(3))),
        |map| {
            map.clone()
                .into_iter()
                .for_each(|(key, value)| drop(map.insert(key, value)))
        },
    ];
    for call in calls {
        for nth in 0.. {
            let mut map = tokens(&heap, Hashing::Weak, 20, padding);
            let outcome = with_panic_at(Some(nth), || call(&mut map));
            map.check_invariants();
            assert_eq!(live_tokens(), 2 * map.len());
            assert!(map.keys().all(|key| map.contains_key(key)));
            drop(map);
            assert_eq!((live_tokens(), heap.live_bytes()), (0, 0));
            if outcome.is_some() {
                assert_ne!(nth, 0);
                break;
            }
        }
    }
}

#[test]
fn a_panic_at_any_point_drops_everything_once() {
    survives_each_panic(());
    survives_each_panic([0u8; 200]);
}

#[test]
fn an_inconsistent_context_loses_nothing() {
    let heap = Heap::new(false);
    let mut map = tokens(&heap, Hashing::Inconsistent, 5000, ());
    (0..5000).for_each(|key| drop(map.remove(&Token::new(key))));
    map.shrink_to_fit();
    map.check_invariants();
    assert_eq!(live_tokens(), 2 * map.len());
    drop(map);
    assert_eq!((live_tokens(), heap.live_bytes()), (0, 0));
}

#[test]
fn forgotten_iterators_and_entries_leave_a_sound_map() {
    let mut map = filled(4000);
    let mut picked = map.extract_if(|key, _| key % 2 == 0);
    assert_eq!(picked.nth(9).map(|(key, _)| key % 2), Some(0));
    let _ = std::mem::ManuallyDrop::new(picked);
    let _ = std::mem::ManuallyDrop::new(map.entry(5000));
    let Entry::Occupied(entry) = map.entry(1) else {
        panic!("an odd key was extracted");
    };
    let _ = std::mem::ManuallyDrop::new(entry);
    assert_eq!((map.len(), map.get(&1)), (3990, Some(&1)));
    map.check_invariants();

    let mut cursor = map.cursor();
    std::mem::forget(map.drain());
    map.insert(1, 1);
    assert_eq!((map.len(), cursor.next(&map)), (1, None));
    map.check_invariants();
}

#[test]
fn iterators_forgotten_part_way_drop_nothing_twice() {
    // It is lent, so that it outlives the iterators and frees their blocks.
    let heap = Heap::new(false);
    let mut map = IncrementalMap::with_seed(1, &heap, Hashing::Good);
    let keys = |count| (0..count).map(|key| (Token::new(key), ()));
    map.extend(keys(4000));
    let mut drain = map.drain();
    assert!(drain.nth(2499).is_some());
    std::mem::forget(drain);
    assert_eq!((map.len(), live_tokens()), (0, 1500));

    map.extend(keys(10));
    map.check_invariants();
    let mut rest = map.into_iter();
    assert!(rest.nth(2).is_some());
    std::mem::forget(rest);
    assert_eq!(live_tokens(), 1507);
}

/// The memory is made unreachable, so any work on it would end the test program.
#[cfg(unix)]
#[test]
#[allow(unsafe_code)]
fn clearing_an_empty_map_touches_no_memory() {
    use ziron::alloc::{Allocator, BumpAllocator, PageAllocator};

    let layout = std::alloc::Layout::new::<[u8; 4 << 20]>();
    // SAFETY: the mapping is the test's own, and outlives the map.
    unsafe {
        let pages = PageAllocator.alloc(layout).unwrap();
        let allow = |access| {
            assert_eq!(
                libc::mprotect(pages.as_ptr().cast(), layout.size(), access),
                0
            )
        };
        let bump = BumpAllocator::new(std::slice::from_raw_parts_mut(
            pages.as_ptr().cast(),
            layout.size(),
        ));
        let mut map = IncrementalMap::with_seed(1, &bump, ziron::U64HashCtx);
        map.extend((0..20_000).map(|key| (key, key)));
        map.clear();
        allow(libc::PROT_NONE);
        std::hint::black_box(&mut map).clear();
        allow(libc::PROT_READ | libc::PROT_WRITE);
        assert!(map.capacity() >= 20_000);
        drop(map);
        PageAllocator.dealloc(pages, layout);
    }
}

#[test]
fn clearing_an_empty_map_keeps_its_memory_and_asks_for_none() {
    let mut map = filled(20_000);
    let before = (map.allocation_size(), map.allocator().requests());
    map.clear();
    map.clear();
    assert_eq!((map.allocation_size(), map.allocator().requests()), before);
    assert_eq!(map.iter().next(), None);
}

#[test]
fn entries_are_aligned() {
    fn is_aligned<T>(item: &T) -> bool {
        // Without `black_box` the compiler would assume the answer.
        std::hint::black_box(std::ptr::from_ref(item)).is_aligned()
    }
    fn check<K: std::hash::Hash + Eq, V: Default>(key: fn(u16) -> K) {
        let mut map = IncrementalMap::with_seed_in(1, Heap::new(false), DefaultContext::new());
        (0..2000).for_each(|number| drop(map.insert(key(number), V::default())));
        for len in [2000, 667] {
            let aligned = map
                .iter()
                .filter(|&(key, value)| is_aligned(key) && is_aligned(value));
            assert_eq!(aligned.count(), len);
            let mut places = 0..;
            map.retain(|_, _| places.next().unwrap() % 3 == 0);
            map.shrink_to_fit();
        }
    }
    #[derive(Default, Hash, PartialEq, Eq)]
    #[repr(align(16))]
    struct Sixteen(u16);
    #[derive(Default, Hash, PartialEq, Eq)]
    #[repr(align(64))]
    struct Line(u16);
    #[derive(Default, Hash, PartialEq, Eq)]
    #[repr(align(128))]
    struct Boxed(u16);
    #[derive(Default)]
    #[repr(align(128))]
    struct Nothing;
    check::<_, Sixteen>(Sixteen);
    check::<_, u8>(Line);
    check::<_, Line>(Boxed);
    check::<_, Nothing>(|number| number);
}

#[test]
fn keys_and_values_may_have_no_size() {
    let mut map = IncrementalMap::from([((), ()), ((), ())]);
    assert_eq!((map.len(), map.cursor().next(&map)), (1, Some((&(), &()))));
    assert_eq!((map.remove(&()), map.remove(&())), (Some(()), None));
    let set: IncrementalMap<u16, ()> = (0..5000).map(|key| (key, ())).collect();
    assert_eq!(set.into_keys().map(u64::from).sum::<u64>(), 4999 * 2500);
}

#[test]
fn inserting_and_removing_n_works_for_every_small_n() {
    let mut map = filled(0);
    for count in (0..300).chain(65_535..65_538) {
        crate::fill(&mut map, 0..count);
        assert_eq!(map.iter().len(), count as usize);
        assert!((0..count).rev().all(|key| map.remove(&key) == Some(key)));
        map.check_invariants();
    }
}

#[test]
fn lookups_take_borrowed_keys_and_batches() {
    let words = Vec::from_iter((0..4000).map(|number| format!("{number}")));
    let map: IncrementalMap<String, usize> = words.iter().cloned().zip(0..3000).collect();
    let found = map.get_batch(words.iter().map(String::as_str));
    assert!(
        found
            .map(Option::<&_>::copied)
            .eq((0..4000).map(|n| (n < 3000).then_some(n)))
    );
    assert_eq!((map["17"], map.clone() == map), (17, true));
}

#[test]
fn iterators_count_down_and_show_what_is_left() {
    let mut map = filled(5000);
    let mut entries = map.iter();
    for left in (0..5000).rev() {
        assert!(entries.next().is_some());
        assert_eq!(entries.len(), left);
    }
    map.values_mut().for_each(|value| *value += 1);
    assert_eq!(
        map.drain().map(|(key, value)| value - key).sum::<u64>(),
        5000
    );

    let mut one = IncrementalMap::from([(1, 2)]);
    assert_eq!(
        format!("{one:?} {:?} {:?}", one.keys(), one.values()),
        "{1: 2} [1] [2]"
    );
    assert_eq!(format!("{:?}", one.iter_mut()), "[(1, 2)]");
    assert_eq!(format!("{:?}", one.clone().into_values()), "[2]");
    assert_eq!(format!("{:?}", one.drain()), "[(1, 2)]");
    assert_eq!(Iter::<u8, u8>::default().len(), 0);
}

#[test]
fn a_map_crosses_threads_with_all_that_borrows_it() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Cursor, Iter<u8, u8>, IterMut<u8, u8>, Drain<u8, u8>)>();
    shareable::<(IntoIter<u8, u8, Global>, Entry<u8, u8, Global>)>();

    let mut map = IncrementalMap::new_in(Global, DefaultContext::new());
    map.extend((0..5000u64).map(|key| (key, key)));
    let sum = || {
        let mut cursor = map.cursor();
        std::iter::from_fn(|| cursor.next(&map))
            .map(|(key, _)| map[key])
            .sum::<u64>()
    };
    let sums = std::thread::scope(|scope| (scope.spawn(sum).join().unwrap(), sum()));
    assert_eq!(sums, (4999 * 2500, 4999 * 2500));
}
