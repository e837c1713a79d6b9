//! Copies into a table's own memory, and the growth of a large table.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;
use std::boxed::Box;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::vec::Vec;

use super::{HashedTable, RawTable};
use crate::alloc::{Allocator, CountingAllocator, Global};

/// A few thousand of these fill over a mebibyte.
type Large = [u64; 64];

fn hash(entry: &Large) -> u64 {
    entry[0]
}

fn full_table<A: Allocator>(allocator: A) -> RawTable<Large, A> {
    let mut table = RawTable::with_capacity_in(3000, allocator);
    for key in 0..table.capacity() as u64 {
        table.insert(key, [key; 64], hash);
    }
    table
}

/// The bucket of each key from zero up.
fn buckets<A: Allocator>(table: &RawTable<Large, A>) -> Vec<usize> {
    table.check_invariants();
    let find = |key| table.find(key, |entry| *entry == [key; 64]).unwrap();
    Vec::from_iter((0..table.len() as u64).map(|key| find(key).index()))
}

fn panic_at(calls: &Cell<usize>, nth: usize) {
    if calls.replace(calls.get() + 1) == nth {
        resume_unwind(Box::new(()));
    }
}

/// An allocator that cannot remap.
struct Plain;

impl Allocator for Plain {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the size is not zero.
        unsafe { Global.alloc(layout) }
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block came from `Global`, with this layout.
        unsafe { Global.dealloc(ptr, layout) }
    }
}

/// Returns the peak of memory over what the table holds in the end.
fn a_large_table_grows_whole_or_not_at_all(parent: impl Allocator) -> f64 {
    let heap = CountingAllocator::new(parent);
    let mut table = full_table(&heap);
    let (before, bytes) = (buckets(&table), heap.live_bytes());
    for nth in [0, 1000, table.len() - 1] {
        let calls = Cell::new(0);
        let hasher = |entry: &Large| (panic_at(&calls, nth), hash(entry)).1;
        assert!(catch_unwind(AssertUnwindSafe(|| table.reserve(1, hasher))).is_err());
        assert_eq!(
            (buckets(&table), heap.live_bytes()),
            (before.clone(), bytes)
        );
    }
    // No room for the cached hashes, and then room for them alone.
    for spare in [0, 100_000] {
        heap.set_limit(bytes + spare);
        assert!(table.try_reserve(1, hash).is_err());
        assert_eq!(
            (buckets(&table), heap.live_bytes()),
            (before.clone(), bytes)
        );
    }
    heap.set_limit(usize::MAX);
    let calls = Cell::new(0);
    table.reserve(1, |entry| (panic_at(&calls, usize::MAX), hash(entry)).1);
    assert_eq!(
        (calls.get(), buckets(&table).len()),
        (before.len(), before.len())
    );
    assert_eq!(heap.live_bytes(), table.allocation_size());
    heap.peak_bytes() as f64 / heap.live_bytes() as f64
}

#[test]
fn a_large_table_doubles_within_its_block() {
    let peak = a_large_table_grows_whole_or_not_at_all(Global);
    assert!(peak < 1.01, "{peak}");
}

#[test]
fn a_large_table_doubles_without_remapping_too() {
    let peak = a_large_table_grows_whole_or_not_at_all(Plain);
    assert!(peak < 1.52, "{peak}");
}

#[test]
fn clone_from_allocates_only_for_another_capacity() {
    let heap = CountingAllocator::new(Global);
    let filled = |keys: core::ops::Range<u64>| {
        let mut table = HashedTable::<u64, u32, _>::new_in(&heap);
        keys.for_each(|key| _ = table.insert_unique(key, key));
        table
    };
    let (sources, mut copy) = ([filled(0..500), filled(300..900)], filled(0..700));
    let allocations = heap.allocations();
    for source in sources.iter().cycle().take(100) {
        copy.clone_from(source);
        assert!(copy.iter().eq(source));
    }
    assert_eq!(heap.allocations(), allocations);
    for len in [5, 5000, 0] {
        copy.clone_from(&filled(0..len));
        copy.check_invariants();
        assert_eq!(copy.len() as u64, len);
        assert!((0..len).all(|key| copy.get(key, |&other| other == key).is_some()));
    }
    assert_eq!(copy.allocation_size(), 0);
}

#[test]
fn a_panic_in_clone_from_leaves_an_empty_table_and_leaks_nothing() {
    struct Fragile(Rc<Cell<usize>>);

    impl Clone for Fragile {
        fn clone(&self) -> Self {
            panic_at(&self.0, 30);
            Self(self.0.clone())
        }
    }

    let calls = Rc::new(Cell::new(0));
    let [source, mut copy] = [(); 2].map(|()| {
        let mut table = RawTable::with_capacity(50);
        (0..50).for_each(|key| _ = table.insert(key, Fragile(calls.clone()), |_| 0));
        table
    });
    assert!(catch_unwind(AssertUnwindSafe(|| copy.clone_from(&source))).is_err());
    copy.check_invariants();
    assert_eq!((copy.len(), Rc::strong_count(&calls)), (0, 51));
}
