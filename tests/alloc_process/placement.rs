//! Where blocks are put.

use std::alloc::{GlobalAlloc, Layout};
use std::collections::BTreeSet;

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::memory::page_faults;
use crate::{MIB, alone, assert_below, assert_nothing_leaked};

#[cfg(target_pointer_width = "64")]
#[test]
fn the_hole_of_an_aligned_block_serves_the_next() {
    alone(|| {
        for size in [64 << 10, 256 << 10, 2 * MIB] {
            let layout = Layout::from_size_align(size, size).unwrap();
            // SAFETY: the size is not zero, and each block is freed once, with its layout.
            unsafe {
                let blocks = [(); 40].map(|()| SmpAllocator.alloc(layout));
                for block in blocks {
                    SmpAllocator.dealloc(block, layout);
                    assert_eq!(SmpAllocator.alloc(layout), block);
                }
                blocks
                    .iter()
                    .for_each(|&block| SmpAllocator.dealloc(block, layout));
            }
            assert_nothing_leaked();
        }
    });
}

#[test]
fn medium_blocks_of_one_size_start_in_many_cache_sets() {
    alone(|| {
        for (size, least_sets) in [(40_000, 48), (64 << 10, 48), ((48 << 10) - 1024, 16)] {
            let layout = Layout::from_size_align(size, 16).unwrap();
            // SAFETY: the size is not zero, and each block is freed with its layout.
            unsafe {
                let blocks = [(); 128].map(|()| SmpAllocator.alloc(layout));
                let sets = BTreeSet::from_iter(blocks.map(|block| block.addr() / 64 % 64));
                assert!(sets.len() >= least_sets, "{} sets for {size}", sets.len());
                blocks
                    .iter()
                    .for_each(|&block| SmpAllocator.dealloc(block, layout));
            }
            assert_nothing_leaked();
        }
    });
}

#[test]
fn large_blocks_of_many_sizes_that_replace_each_other_reuse_their_pages() {
    alone(|| {
        SmpAllocator::set_huge_pages(false);
        let mut rng = fastrand::Rng::with_seed(3);
        let mut blocks = [12 * MIB; 10].map(|size| Some(Block::filled(size)));
        let mut replace = |count| {
            let faults = page_faults();
            for _ in 0..count {
                blocks[rng.usize(..10)] = Some(Block::filled(rng.usize(9 * MIB..20 * MIB)));
            }
            page_faults() - faults
        };
        replace(40);
        // Each block has about 3,700 pages of 4 KiB.
        assert_below(replace(40) / 40, 300);
        drop(blocks);
        assert_below(SmpAllocator::check_invariants().large_bytes, 33 * MIB);
    });
}
