//! The adapters to and from allocator-api2.

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{Allocator, Global};
use allocator_api2::vec::Vec;
use ziron::alloc::{CountingAllocator, FromApi2, SmpAllocator, ToApi2};

#[test]
fn its_vec_and_hashbrown_live_in_our_allocators() {
    let counter = CountingAllocator::new(SmpAllocator);
    let allocator = ToApi2::new(&counter);
    let mut lists = hashbrown::HashMap::new_in(allocator);
    for number in 0..100_000_u32 {
        lists
            .entry(number % 10)
            .or_insert_with(|| Vec::new_in(allocator))
            .push(number);
    }
    lists.values_mut().for_each(Vec::shrink_to_fit);
    assert!(lists[&7].iter().copied().eq((7..100_000).step_by(10)));
    assert!((400_000..402_000).contains(&counter.live_bytes()));
    drop(lists);
    assert_eq!(counter.live_bytes(), 0);
}

/// Holds its callers to the rule that no size is zero.
struct Strict<A>(A);

impl<A: ziron::alloc::Allocator> ziron::alloc::Allocator for Strict<A> {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        assert_ne!(layout.size(), 0);
        // SAFETY: the caller's promise, passed on.
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        assert_ne!(layout.size(), 0);
        // SAFETY: the caller's promise, passed on.
        unsafe { self.0.dealloc(ptr, layout) }
    }
}

#[test]
fn empty_blocks_and_changes_of_alignment_survive_both_adapters() {
    let counter = CountingAllocator::new(FromApi2::new(Global));
    let strict = Strict(FromApi2::new(ToApi2::new(&counter)));
    let allocator = ToApi2::new(&strict);
    let [empty, small, grown, aligned] = [(0, 64), (8, 1), (5000, 1), (4000, 4096)]
        .map(|(size, align)| Layout::from_size_align(size, align).unwrap());
    let block = allocator.allocate(empty).unwrap().cast::<u8>();
    assert_eq!((block.addr().get() % 64, counter.allocations()), (0, 0));
    // SAFETY: the block is named with its current layout.
    unsafe {
        let block = allocator.grow(block, empty, small).unwrap().cast::<u8>();
        block.write(9);
        let block = allocator.grow(block, small, grown).unwrap().cast();
        let block = allocator
            .shrink(block, grown, aligned)
            .unwrap()
            .cast::<u8>();
        assert_eq!(
            (
                block.read(),
                block.addr().get() % 4096,
                counter.live_bytes()
            ),
            (9, 0, 4000)
        );
        let block = allocator.shrink(block, aligned, empty).unwrap().cast();
        allocator.deallocate(block, empty);
    }
    assert_eq!(counter.live_bytes(), 0);
}
