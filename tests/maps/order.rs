//! The ordered map at sizes that the model does not reach.

use std::panic::catch_unwind;

use ziron::alloc::{Allocator, BumpAllocator, Global};
use ziron::{ArrayHashMap, TryReserveError, U64HashCtx};

use crate::model::any_map::Ordered;
use crate::model::support::{Hashing, Heap, Token, count_calls, live_tokens, scramble};

type Numbers = ArrayHashMap<'static, u64, u64, U64HashCtx, Global>;

fn counting_up(len: u64) -> Numbers {
    (0..len).map(|key| (key, !key)).collect()
}

#[test]
fn pop_undoes_insert_at_every_size() {
    for len in (0..=300).chain(65_535..=65_537) {
        let mut map = counting_up(len);
        map.check_invariants();
        for key in (0..len).rev() {
            assert_eq!(map.get_index_of(&key), Some(key as usize));
            assert_eq!(map.pop(), Some((key, !key)));
        }
        assert_eq!(map.pop(), None);
        map.check_invariants();
    }
}

#[test]
fn bulk_calls_neither_hash_nor_compare_nor_allocate() {
    let heap = Heap::new(true);
    let mut map = Ordered::new_in(heap.clone(), Hashing::Good);
    map.extend((0..100_000).map(|key| (Token::new(key), Token::new(key))));
    let (requests, mut visits) = (heap.requests(), 0);
    let first = map.keys().as_ptr();
    let calls = count_calls(|| {
        map.retain(|key, _| {
            // Closing each gap as it opens would be quadratic, and would have moved this key.
            assert_eq!(std::ptr::from_ref(key), first.wrapping_add(visits));
            visits += 1;
            key.get() % 2 == 0
        });
        map.drain(10_000..35_000);
        map.sort_by_key(|key, _| scramble(key.get().into()));
        map.sort_unstable_by(|a, _, b, _| b.get().cmp(&a.get()));
        map.reverse();
    });
    assert_eq!(
        (calls, visits, heap.requests()),
        ((0, 0), 100_000, requests)
    );
    let expected = (0..20_000).chain(70_000..100_000).step_by(2);
    assert!(map.keys().iter().map(Token::get).eq(expected));
    assert_eq!(count_calls(|| map.reserve(500_000)), (0, 0));
    map.check_invariants();
}

#[test]
fn shifts_near_either_end_of_a_large_map() {
    let (mut map, mut list) = (counting_up(5000), Vec::from_iter(0..5000));
    for at in [0, 1, 2500, 4900, 4980] {
        assert_eq!(map.shift_remove(&list[at]), Some(!list.remove(at)));
        assert!(
            map.drain(at..at + 2)
                .map(|entry| entry.0)
                .eq(list.drain(at..at + 2))
        );
        map.check_invariants();
    }
    for (from, to) in [(0, 4000), (4000, 0), (100, 105), (105, 100), (7, 7)] {
        map.move_index(from, to);
        let key = list.remove(from);
        list.insert(to, key);
        map.check_invariants();
    }
    assert_eq!(map.keys(), list);
}

/// Its speed is a cell of the benchmarks.
#[test]
fn short_drains_from_the_front_neither_hash_nor_compare_nor_allocate() {
    let heap = Heap::new(true);
    let mut map = Ordered::new_in(heap.clone(), Hashing::Good);
    map.extend((0..100_000).map(|key| (Token::new(key), Token::new(key))));
    let requests = heap.requests();
    let calls = count_calls(|| {
        for first in (0..100).step_by(2) {
            assert!(
                map.drain(..2)
                    .map(|entry| entry.0.get())
                    .eq(first..first + 2)
            );
        }
    });
    assert_eq!((calls, heap.requests()), ((0, 0), requests));
    assert!(map.keys().iter().map(Token::get).eq(100..100_000));
    assert_eq!(map.get_index_of(&Token::new(99_999)), Some(99_899));
    map.check_invariants();
}

#[test]
fn changed_keys_are_found_in_their_old_places() {
    for len in [1, 5, 5000] {
        let mut map = counting_up(len);
        assert_eq!(map.replace_index(0, 9999), Ok(0));
        assert_eq!((map.get(&0), map.get_index_of(&9999)), (None, Some(0)));
        map.edit_keys(|keys| keys.iter_mut().for_each(|key| *key += 10_000));
        assert_eq!((map.get(&9999), map.get_index_of(&19_999)), (None, Some(0)));
        assert!((1..len).all(|key| map.get_index_of(&(key + 10_000)) == Some(key as usize)));
    }
}

#[test]
fn an_order_that_contradicts_itself_loses_nothing() {
    let (mut map, mut random) = (counting_up(500), fastrand::Rng::with_seed(1));
    // The sort may notice and panic, or may not.
    _ = catch_unwind(std::panic::AssertUnwindSafe(|| {
        map.sort_by(|_, _, _, _| random.u8(..3).cmp(&1));
    }));
    map.check_invariants();
    assert!((0..500).all(|key| map[&key] == !key));
}

#[test]
#[allow(clippy::reversed_empty_ranges)]
fn positions_out_of_bounds_change_nothing() {
    let mut map = counting_up(3);
    let calls: [fn(&mut Numbers); 6] = [
        |map| map.swap_indices(0, 3),
        |map| map.move_index(0, 3),
        |map| _ = map.drain(2..1),
        |map| _ = map.drain(..=3),
        |map| _ = map.drain(..=usize::MAX),
        |map| _ = map.replace_index(3, 9),
    ];
    for call in calls {
        assert!(catch_unwind(std::panic::AssertUnwindSafe(|| call(&mut map))).is_err());
    }
    assert_eq!(
        (map.swap_remove_index(3), map.shift_remove_index(3)),
        (None, None)
    );
    assert_eq!(map.get_index(3), None);
    assert_eq!(
        (map.first(), map.last()),
        (Some((&0, &!0)), Some((&2, &!2)))
    );
    assert_eq!(map.keys(), [0, 1, 2]);
    map.check_invariants();
}

#[cfg(target_pointer_width = "64")]
#[test]
fn the_most_entries_reach_the_allocator_and_one_more_does_not() {
    const MOST: usize = 2_684_354_560;
    for len in [0, 10] {
        let heap = Heap::new(false);
        let mut map = Ordered::new_in(heap.clone(), Hashing::Good);
        map.extend((0..len).map(|key| (Token::new(key), Token::new(key))));
        let (room, requests) = (MOST - map.len(), heap.requests());
        assert_eq!(
            map.try_reserve(room + 1),
            Err(TryReserveError::CapacityOverflow)
        );
        assert_eq!(heap.requests(), requests);
        assert!(map.try_reserve(room).is_err());
        assert_eq!(heap.refusals(), 1);
    }
}

#[test]
fn a_drain_forgotten_part_way_leaks_only_its_own_range() {
    // A short range and a long one leave the index in different ways.
    for range in [5..15, 5..95] {
        let before = live_tokens();
        let mut map = Ordered::new_in(Heap::new(false), Hashing::Good);
        map.extend((0..100).map(|key| (Token::new(key), Token::new(key))));
        let mut drain = map.drain(range.start as usize..range.end as usize);
        drop((drain.next(), drain.next_back()));
        std::mem::forget(drain);
        map.check_invariants();
        let kept = (0..100).filter(|key| !range.contains(key));
        assert!(map.keys().iter().map(Token::get).eq(kept));
        drop(map);
        assert_eq!(live_tokens() - before, 2 * (range.len() - 2));
    }
}

#[cfg(target_os = "linux")]
#[test]
#[allow(unsafe_code)]
fn a_reservation_touches_no_page() {
    use std::alloc::Layout;
    use std::cell::RefCell;
    use std::ptr::NonNull;

    use ziron::alloc::PageAllocator;

    /// Notes each block that it passes on.
    #[derive(Default)]
    struct Pages(RefCell<Vec<(NonNull<u8>, usize)>>);

    impl Allocator for Pages {
        unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
            // SAFETY: the size is not zero.
            unsafe { self.alloc_zeroed_from(layout, layout.size()) }
        }

        unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
            // SAFETY: the size is not zero, and the offset is within it.
            let block = unsafe { PageAllocator.alloc_zeroed_from(layout, offset) }?;
            // SAFETY: this advice changes no contents. It fails only if there are no huge pages.
            unsafe { libc::madvise(block.as_ptr().cast(), layout.size(), libc::MADV_NOHUGEPAGE) };
            self.0.borrow_mut().push((block, layout.size()));
            Some(block)
        }

        unsafe fn dealloc(&self, block: NonNull<u8>, layout: Layout) {
            // SAFETY: the block came from `PageAllocator`, with this layout.
            unsafe { PageAllocator.dealloc(block, layout) }
        }
    }

    let pages = Pages::default();
    let resident = || -> Vec<usize> {
        let touched = |&(block, size): &(NonNull<u8>, usize)| {
            let mut flags = vec![0_u8; size.div_ceil(4096)];
            // SAFETY: the block is a live mapping, and there is a flag for each page of any size.
            let status =
                unsafe { libc::mincore(block.as_ptr().cast(), size, flags.as_mut_ptr().cast()) };
            assert_eq!(status, 0);
            flags.iter().filter(|&flag| flag & 1 == 1).count()
        };
        pages.0.borrow().iter().map(touched).collect()
    };
    let mut map = ArrayHashMap::with_capacity(5_000_000, &pages, U64HashCtx);
    assert_eq!(resident(), [0, 0]);
    map.insert(1, 1);
    assert_eq!((resident(), map.get(&1)), (vec![1, 3], Some(&1)));
}

/// Such an index finds its own alignment, and a sort borrows its memory.
#[test]
fn a_large_index_is_whole_wherever_its_block_starts() {
    fn exercise(allocator: impl Allocator + Clone) {
        let mut map = ArrayHashMap::with_capacity_in(100_000, allocator, U64HashCtx);
        map.extend((0..5000).map(|key| (key, ())));
        map.sort_by(|a, (), b, ()| b.cmp(a));
        let copy = map.clone();
        map.reserve(200_000);
        for map in [map, copy] {
            map.check_invariants();
            assert_eq!(map.get_index_of(&0), Some(4999));
        }
    }

    // This one checks the address and layout of each block that comes back.
    exercise(Heap::new(true));
    let mut buffer = vec![std::mem::MaybeUninit::new(0xff); 16 << 20];
    for skipped in [0, 16, 32, 48] {
        exercise(&BumpAllocator::new(&mut buffer[skipped..]));
    }
}
