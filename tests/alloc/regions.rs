//! The arena, the bump allocator, the pool and the counter.

use std::alloc::Layout;
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use ziron::alloc::{
    Allocator, ArenaAllocator, BumpAllocator, CountingAllocator, ForeignAllocator, PageAllocator,
    PoolAllocator, ResetMode, SystemAllocator,
};

fn bytes(size: usize) -> Layout {
    Layout::from_size_align(size, 1).unwrap()
}

fn alloc(allocator: &impl Allocator, size: usize) -> Option<NonNull<u8>> {
    assert!(size > 0);
    // SAFETY: the size is not zero.
    unsafe { allocator.alloc(bytes(size)) }
}

#[test]
fn a_huge_block_does_not_inflate_the_arenas_next_chunk() {
    let huge = if usize::BITS >= 64 { 1 << 30 } else { 1 << 29 };
    let parent = CountingAllocator::new(PageAllocator);
    let arena = ArenaAllocator::new(&parent);
    for size in [huge, 16, huge] {
        alloc(&arena, size).unwrap();
    }
    assert!(parent.peak_bytes() < 2 * huge + (17 << 20), "{parent:?}");
}

const MIB: usize = 1 << 20;

#[test]
fn an_arena_reuses_the_chunk_of_a_big_block_that_was_given_back() {
    for (align, step) in [(1, 0), (4096, 0), (1, 4096)] {
        let parent = CountingAllocator::new(PageAllocator);
        let arena = ArenaAllocator::new(&parent);
        for round in 0..100 {
            let layout = Layout::from_size_align(20 * MIB + round * step, align).unwrap();
            // SAFETY: the block is freed with its layout.
            unsafe {
                let small = arena.create(round).unwrap();
                let big = arena.alloc(layout).unwrap();
                big.write(1);
                arena.dealloc(big, layout);
                assert_eq!(*small, round);
            }
        }
        assert!(parent.peak_bytes() < 21 * MIB, "{parent:?}");
        assert!(step > 0 || parent.allocations() == 2, "{parent:?}");
    }
}

/// Grows an arena's latest block to 32 MiB in steps, and returns the most that the arena held.
fn peak_of_growth(parent: impl Allocator) -> usize {
    const STEP: usize = MIB / 4;
    let parent = CountingAllocator::new(parent);
    let arena = ArenaAllocator::new(&parent);
    let small = arena.create(7).unwrap();
    let mut block = alloc(&arena, STEP).unwrap();
    // SAFETY: the block is named with its current size, and only its written bytes are read.
    unsafe {
        block.write(9);
        for size in (STEP..32 * MIB).step_by(STEP) {
            block = arena
                .remap(block, bytes(size), size + STEP)
                .unwrap_or_else(|| {
                    let moved = alloc(&arena, size + STEP).unwrap();
                    moved.write(block.read());
                    arena.dealloc(block, bytes(size));
                    moved
                });
            block.add(size + STEP - 1).write(1);
        }
        assert_eq!((*small, block.read()), (7, 9));
    }
    assert_eq!(arena.capacity(), parent.live_bytes());
    parent.peak_bytes()
}

#[test]
fn an_arenas_growing_block_leaves_no_trail_of_chunks() {
    // The first parent can enlarge a chunk, and the second cannot.
    assert!(peak_of_growth(SystemAllocator) < 37 * MIB);
    assert!(peak_of_growth(Fenced(Cell::new(0))) < 65 * MIB);
}

/// Puts a fence after each block, and checks it when the block is freed.
struct Fenced(Cell<usize>);

impl Allocator for Fenced {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the fence lies in the larger block.
        unsafe {
            let block = SystemAllocator.alloc(layout.extend(bytes(64)).ok()?.0)?;
            block.add(layout.size()).write_bytes(0xfe, 64);
            Some(block)
        }
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe {
            let fence: [u8; 64] = ptr.add(layout.size()).cast().read();
            self.0.set(self.0.get() + usize::from(fence != [0xfe; 64]));
            SystemAllocator.dealloc(ptr, layout.extend(bytes(64)).unwrap().0);
        }
    }
}

#[test]
fn a_reset_keeps_to_its_limit_however_small() {
    let parent = CountingAllocator::new(Fenced(Cell::new(0)));
    let mut arena = ArenaAllocator::new(&parent);
    for limit in (0..80).chain([4095, 4096, 4097, 20_000]) {
        for _ in 0..30 {
            arena.create([0_u8; 1000]).unwrap();
        }
        arena.reset(ResetMode::KeepUpTo(limit));
        assert!(parent.live_bytes() <= limit);
        assert!(limit <= 32 || parent.live_bytes() == limit);
        for _ in 0..100 {
            arena.create(0_u8).unwrap();
        }
    }
    drop(arena);
    assert_eq!((parent.live_bytes(), parent.parent().0.get()), (0, 0));
}

#[test]
fn a_pools_reset_keeps_to_its_limit_and_forgets_its_free_blocks() {
    let parent = CountingAllocator::new(Fenced(Cell::new(0)));
    let mut pool = PoolAllocator::new(bytes(24), &parent);
    for limit in 0..100 {
        let blocks: Vec<_> = (0..300).map(|_| alloc(&pool, 24).unwrap()).collect();
        assert!(parent.live_bytes() >= 300 * 24);
        for block in blocks {
            // SAFETY: the block is live, with this size.
            unsafe {
                block.write_bytes(1, 24);
                pool.dealloc(block, bytes(24));
            }
        }
        pool.reset(ResetMode::KeepUpTo(limit));
        assert!(parent.live_bytes() <= limit && pool.capacity() == parent.live_bytes());
    }
    drop(pool);
    assert_eq!((parent.live_bytes(), parent.parent().0.get()), (0, 0));
}

#[test]
fn a_kept_arena_repeats_its_work_without_its_parent() {
    let parent = CountingAllocator::new(SystemAllocator);
    let mut arena = ArenaAllocator::new(&parent);
    let work = |arena: &ArenaAllocator<_>| (1..2000).all(|size| alloc(arena, size).is_some());
    assert!(work(&arena));
    assert!(parent.allocations() <= 12, "chunks should double");
    arena.reset(ResetMode::Keep);
    let calls = parent.allocations();
    for _ in 0..3 {
        assert!(work(&arena));
        arena.reset(ResetMode::Keep);
    }
    assert_eq!(parent.allocations(), calls);
}

#[test]
fn an_arena_uses_up_a_limited_parent_and_survives_it() {
    let parent = CountingAllocator::with_limit(SystemAllocator, 100_000);
    let mut arena = ArenaAllocator::new(&parent);
    let numbers: Vec<_> = (0..)
        .map_while(|number: u64| arena.create(number))
        .collect();
    assert!(numbers.len() > 12_000);
    assert!(
        numbers
            .iter()
            .map(|number| **number)
            .eq(0..numbers.len() as u64)
    );

    parent.set_limit(0);
    arena.reset(ResetMode::Keep);
    assert_eq!((arena.capacity(), arena.create(1)), (0, None));
    parent.set_limit(usize::MAX);
    assert_eq!(arena.create(1), Some(&mut 1));
}

#[test]
fn only_the_latest_block_of_a_bump_grows_or_returns() {
    let mut buffer = [MaybeUninit::uninit(); 100];
    let mut bump = BumpAllocator::new(&mut buffer);
    let (first, second) = (alloc(&bump, 10).unwrap(), alloc(&bump, 10).unwrap());
    // SAFETY: each block is named with its current size.
    unsafe {
        assert!(bump.resize(first, bytes(10), 10));
        assert!(!bump.resize(first, bytes(10), 11));
        assert!(!bump.resize(second, bytes(10), 91));
        assert!(bump.resize(second, bytes(10), 90));
        assert_eq!(alloc(&bump, 1), None);
        bump.dealloc(first, bytes(10));
        assert_eq!(bump.used(), 100);
        bump.dealloc(second, bytes(90));
    }
    assert_eq!(alloc(&bump, 90), Some(second));
    bump.reset();
    assert_eq!(alloc(&bump, 100), Some(first));
}

#[test]
fn a_block_is_resized_through_a_vtable() {
    let arena = ArenaAllocator::new(SystemAllocator);
    // SAFETY: the arena outlives its use, and the block is named with its current size.
    unsafe {
        let foreign = ForeignAllocator::from_ref(&arena);
        let block = alloc(&foreign, 10).unwrap();
        assert!(foreign.resize(block, bytes(10), 20));
        assert_eq!(alloc(&foreign, 1), Some(block.add(20)));
    }
}

#[test]
fn a_pools_block_grows_to_its_full_size_and_no_further() {
    let pool = PoolAllocator::new(bytes(24), SystemAllocator);
    let block = alloc(&pool, 1).unwrap();
    // SAFETY: the block is named with its current size.
    unsafe { assert!(pool.resize(block, bytes(1), 24) && !pool.resize(block, bytes(24), 25)) }
}

#[test]
fn a_pool_under_churn_stays_its_size() {
    for size in [1, 3, 9, 100] {
        let pool = PoolAllocator::new(bytes(size), SystemAllocator);
        let mut capacities = (0..20).map(|_| {
            let blocks: Vec<_> = (0..1000).map(|_| alloc(&pool, size).unwrap()).collect();
            // SAFETY: the blocks are live.
            blocks
                .iter()
                .for_each(|&block| unsafe { pool.dealloc(block, bytes(size)) });
            pool.capacity()
        });
        let first = capacities.next().unwrap();
        assert!(capacities.all(|capacity| capacity == first));
    }
}

#[test]
fn a_counter_counts_only_what_succeeds() {
    let mut buffer = [MaybeUninit::uninit(); 100];
    let counter = CountingAllocator::with_limit(BumpAllocator::new(&mut buffer), 150);
    let counts = || {
        (
            counter.live_bytes(),
            counter.peak_bytes(),
            counter.total_bytes(),
            counter.allocations(),
        )
    };
    let block = alloc(&counter, 40).unwrap();
    assert_eq!((alloc(&counter, 111), alloc(&counter, 110)), (None, None));
    assert_eq!(counts(), (40, 40, 40, 1));
    // SAFETY: the block is named with its current size.
    unsafe {
        assert!(counter.resize(block, bytes(40), 100));
        counter.set_limit(10);
        assert!(counter.resize(block, bytes(100), 30));
        assert!(!counter.resize(block, bytes(30), 31));
        assert_eq!(counts(), (30, 100, 100, 2));
        counter.dealloc(block, bytes(30));
    }
    assert!(alloc(&counter, 10).is_some());
}

#[cfg(target_os = "linux")]
#[test]
fn pages_grow_and_shrink_without_a_copy_by_the_caller() {
    let block = alloc(&PageAllocator, 100).unwrap();
    // SAFETY: the block is named with its current size.
    unsafe {
        block.write(7);
        let block = PageAllocator.remap(block, bytes(100), 64 << 20).unwrap();
        block.add((64 << 20) - 1).write(8);
        assert!(PageAllocator.resize(block, bytes(64 << 20), 1));
        assert_eq!(block.read(), 7);
        PageAllocator.dealloc(block, bytes(1));
    }
}
