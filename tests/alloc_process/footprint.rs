//! Addresses, resident pages and faults that should follow what a program uses.

use std::alloc::{GlobalAlloc, Layout};
use std::time::Duration;

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::memory::{flagged_bytes, page_faults};
use crate::{MIB, alone, assert_below, assert_nothing_leaked, bytes_in, watch_resident};

#[test]
fn addresses_grow_with_use() {
    alone(|| {
        let mapped = || bytes_in("/proc/self/status", "VmSize:");
        let mut blocks = Vec::with_capacity(20_000);
        let (before, grown) = (mapped(), watch_resident());
        blocks.extend([16, 100, 700, 5000].map(Block::filled));
        assert_below(mapped() - before, 2 * MIB);
        assert_below(grown(), MIB / 8);
        while blocks.len() < 20_000 {
            blocks.extend([4096; 100].map(Block::filled));
            assert_below(mapped() - before, 4 * MIB + 4 * 4096 * blocks.len());
        }
    });
}

#[test]
fn zeroed_blocks_are_resident_only_where_they_are_written() {
    alone(|| {
        for (count, size) in [(256, 4 * MIB), (256, MIB / 2), (32, 20 * MIB)] {
            let (layout, grown) = (Layout::from_size_align(size, 8).unwrap(), watch_resident());
            // SAFETY: the size is not zero, and each block is freed with its layout.
            unsafe {
                let blocks: Vec<_> = (0..count)
                    .map(|_| SmpAllocator.alloc_zeroed(layout))
                    .collect();
                blocks
                    .iter()
                    .for_each(|block| assert_eq!(block.add(size / 2).replace(1), 0));
                // With the system's setting at `always`, a large block gets huge pages unasked.
                let setting =
                    std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled");
                let unasked = size > 8 * MIB && setting.is_ok_and(|text| text.contains("[always]"));
                assert_below(grown(), 6 * MIB + if unasked { count * 2 * MIB } else { 0 });
                blocks
                    .iter()
                    .for_each(|&block| SmpAllocator.dealloc(block, layout));
            }
            assert_nothing_leaked();
        }
    });
}

#[test]
fn blocks_that_are_hardly_touched_are_hardly_resident() {
    alone(|| {
        let grown = watch_resident();
        let _blocks: Vec<_> = (0..2000)
            .map(|_| Block::try_new(MIB / 2).unwrap())
            .collect();
        assert_below(grown(), 40 * MIB);
    });
}

#[test]
fn beside_many_slabs_only_a_few_medium_blocks_are_made_resident() {
    alone(|| {
        let _slabs: Vec<_> = (0..20_000).map(|_| Block::filled(1000)).collect();
        let grown = watch_resident();
        let _sparse = [MIB; 300].map(|size| Block::try_new(size).unwrap());
        assert_below(grown(), 22 * MIB);
    });
}

#[test]
fn a_loop_over_a_large_block_causes_no_faults_once_warm() {
    alone(|| {
        SmpAllocator::set_huge_pages(false);
        for (size, warm_up) in [(12 * MIB, 1), (30 * MIB, 2)] {
            (0..warm_up).for_each(|_| drop(Block::filled(size)));
            let faults = page_faults();
            (0..5).for_each(|_| drop(Block::filled(size)));
            assert_below(page_faults() - faults, 20);
        }
        drop([20 * MIB; 5].map(Block::filled));
        assert_below(SmpAllocator::check_invariants().large_bytes, 33 * MIB);
        assert_nothing_leaked();
    });
}

#[test]
fn huge_pages_can_be_declined() {
    alone(|| {
        SmpAllocator::set_huge_pages(false);
        let (grown, asked) = (watch_resident(), flagged_bytes("hg"));
        let _sparse = [20 * MIB; 10].map(|size| Block::try_new(size).unwrap());
        assert_below(grown(), MIB);
        let _slabs: Vec<_> = (0..3000).map(|_| Block::filled(4000)).collect();
        assert_eq!(flagged_bytes("hg"), asked);
        assert_eq!(bytes_in("/proc/self/smaps_rollup", "AnonHugePages:"), 0);
    });
}

#[test]
fn a_big_heap_that_is_built_again_and_again_is_kept_until_it_lies_unused() {
    alone(|| {
        let cycle = || {
            drop(
                (0..20_000)
                    .map(|_| Block::try_new(4000))
                    .collect::<Vec<_>>(),
            );
            SmpAllocator::check_invariants().dirty_bytes
        };
        assert_below(cycle(), 8 * MIB);
        // A round counts only if it follows the last within a second, as on a busy machine few may.
        assert!((0..20).any(|_| cycle() > 70 * MIB));

        for _ in 0..3 {
            (0..10_000).for_each(|_| drop(Block::filled(32)));
            std::thread::sleep(Duration::from_millis(1050));
        }
        (0..10_000).for_each(|_| drop(Block::filled(32)));
        assert_below(SmpAllocator::check_invariants().dirty_bytes, 8 * MIB);
    });
}

#[test]
fn maps_that_only_reserve_are_hardly_resident_on_the_default_allocator() {
    alone(|| {
        let grown = watch_resident();
        let mut ordered = ziron::IndexMap::with_capacity(20_000_000);
        let mut flat = ziron::HashMap::with_capacity(20_000_000);
        assert_below(grown(), 8 * MIB);
        assert_eq!((ordered.insert(1, 1), flat.insert(1, 1)), (None, None));
    });
}

/// Each block is put where a larger one has just been written, and leaves a quarter of its run unused.
#[cfg(target_arch = "x86_64")]
#[test]
fn blocks_that_pile_up_do_not_keep_the_ends_of_their_runs() {
    alone(|| {
        let grown = watch_resident();
        let _kept = [33 << 10; 800].map(|size| {
            drop(Block::filled(300_000));
            Block::filled(size)
        });
        assert_below(grown(), 800 * (40 << 10) + 2 * MIB);
    });
}

#[test]
fn holes_that_fit_no_block_do_not_add_to_the_peak() {
    alone(|| {
        let pair = |_| (Block::try_new(100_000), Block::try_new(200_000));
        let mut pairs = Vec::from_iter((0..200).map(pair));
        pairs[..50].iter_mut().for_each(|pair| pair.0 = None);
        let holes = || SmpAllocator::check_invariants().dirty_bytes;
        assert_below(5 * MIB, holes());
        let _more = [200_000; 50].map(Block::try_new);
        assert_below(holes(), MIB + 1);
    });
}

#[test]
fn many_medium_blocks_of_steady_total_soon_cause_no_faults() {
    alone(|| {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut blocks = Vec::from_iter((0..100).map(|_| Block::filled(40_000)));
        let mut faults_in = |steps| {
            let before = page_faults();
            for _ in 0..steps {
                blocks[rng.usize(..100)] = Block::filled(rng.usize(33 << 10..100 << 10));
            }
            page_faults() - before
        };
        faults_in(5000);
        assert_below(faults_in(5000), 1000);
    });
}
