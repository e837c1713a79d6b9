//! What stays resident, and what goes back.

use std::alloc::{GlobalAlloc, Layout};

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::{MIB, alone, assert_below, assert_nothing_leaked, mappings, watch_resident};

#[test]
fn pages_freed_in_one_size_serve_another_and_then_go_back() {
    alone(|| {
        let grown = watch_resident();
        for size in [1000, 3000, 100_000, 200] {
            let blocks: Vec<_> = (0..128 * MIB / size).map(|_| Block::filled(size)).collect();
            assert_below(grown(), 150 * MIB + size_of_val(&blocks[..]));
            assert_below(
                SmpAllocator::check_invariants().segments * SEGMENT,
                200 * MIB,
            );
            drop(blocks);
            assert_below(grown(), 16 * MIB);
        }
        assert_nothing_leaked();
    });
}

const SEGMENT: usize = if usize::BITS >= 64 { 32 * MIB } else { 4 * MIB };

#[test]
fn a_little_free_memory_is_reused_by_another_size_with_no_system_call() {
    alone(|| {
        drop((0..1000).map(|_| Block::filled(1000)).collect::<Vec<_>>());
        let before = SmpAllocator::check_invariants();
        let _blocks: Vec<_> = (0..100).map(|_| Block::filled(5000)).collect();
        let after = SmpAllocator::check_invariants();
        assert_eq!(after.system_calls, before.system_calls);
        assert_eq!(
            after.used_bytes + after.dirty_bytes,
            before.used_bytes + before.dirty_bytes
        );
    });
}

#[test]
fn memory_follows_the_live_blocks_when_they_are_freed_in_no_order() {
    alone(|| {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut sizes: Vec<usize> = (0..64_000).map(|_| rng.usize(16..=2064)).collect();
        let live: usize = sizes.iter().sum();
        let grown = watch_resident();
        let mut blocks: Vec<_> = sizes.drain(..).map(Block::filled).collect();
        assert_below(grown(), live * 115 / 100);

        // Scattered survivors keep every segment mapped, so that pages must go back one run at a time.
        rng.shuffle(&mut blocks);
        blocks.truncate(20);
        blocks.shrink_to_fit();
        assert_below(grown(), live / 4);
        SmpAllocator::trim();
        assert_below(grown(), live / 20);
        drop(blocks);
        assert_nothing_leaked();
    });
}

#[test]
fn free_memory_is_kept_up_to_two_megabytes_and_an_eighth_of_what_is_used() {
    alone(|| {
        // The second round shows that a trim forgets what the first one earned.
        for _ in 0..2 {
            let mut blocks: Vec<_> = (0..400).map(|_| Block::try_new(MIB / 4).unwrap()).collect();
            let mut most_kept = 0;
            while blocks.pop().is_some() {
                let totals = SmpAllocator::check_invariants();
                assert!(totals.dirty_bytes <= 2 * MIB + totals.used_bytes / 8);
                most_kept = most_kept.max(totals.dirty_bytes);
            }
            assert_below(10 * MIB, most_kept);
            assert_nothing_leaked();
        }
    });
}

/// The bytes of the mappings that have this among their `VmFlags`.
pub fn flagged_bytes(flag: &str) -> usize {
    let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
    let field = |name| maps.lines().filter_map(move |line| line.strip_prefix(name));
    (field("Size:").zip(field("VmFlags:")))
        .filter(|(_, flags)| flags.split(' ').any(|each| each == flag))
        .map(|(size, _)| size.trim_end_matches("kB").trim().parse::<usize>().unwrap() * 1024)
        .sum()
}

/// Where the system's setting is `always`, nothing else keeps purged pages from coming back.
#[test]
fn a_segment_declines_huge_pages_and_a_large_block_asks_for_them() {
    if !std::fs::exists("/sys/kernel/mm/transparent_hugepage").unwrap() {
        return crate::skip("advice on huge pages", "this kernel has none");
    }
    alone(|| {
        let before = ["nh", "hg"].map(flagged_bytes);
        let _blocks = [100, SEGMENT / 4, SEGMENT / 2].map(|size| Block::try_new(size).unwrap());
        let expected = [before[0] + SEGMENT, before[1] + SEGMENT / 2];
        assert_eq!(["nh", "hg"].map(flagged_bytes), expected);
    });
}

#[cfg(target_pointer_width = "64")]
#[test]
fn slabs_grow_by_whole_huge_pages_once_there_are_many() {
    alone(|| {
        let (mut blocks, mut held) = (Vec::new(), 0);
        while held < 20 * MIB {
            blocks.push(Block::filled(8192));
            let totals = SmpAllocator::check_invariants();
            let growth = totals.used_bytes + totals.dirty_bytes - held;
            match held / MIB {
                ..8 => assert_below(growth, MIB),
                _ => assert!(growth == 0 || growth == 2 * MIB, "{growth} at {held}"),
            }
            held += growth;
        }
    });
}

pub fn page_faults() -> usize {
    // SAFETY: zeroes are a valid `rusage`, which the call fills.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_SELF, &mut usage), 0);
        usage.ru_minflt as usize
    }
}

#[test]
fn a_loop_over_medium_blocks_stays_out_of_the_kernel() {
    alone(|| {
        let mut rng = fastrand::Rng::with_seed(2);
        let (grown, faults) = (watch_resident(), page_faults());
        let mut blocks: Vec<_> = (0..8).map(|_| Block::filled(MIB)).collect();
        for _ in 0..20_000 {
            blocks[rng.usize(..8)] = Block::try_new(rng.usize(33 << 10..=MIB)).unwrap();
        }
        assert_below(SmpAllocator::check_invariants().system_calls, 50);
        assert_below(page_faults() - faults, 5000);
        assert_below(grown(), 24 * MIB);

        blocks.extend((0..200).map(|_| Block::filled(MIB)));
        drop(blocks);
        assert_below(grown(), 40 * MIB);
        assert_nothing_leaked();
    });
}

#[test]
fn a_heap_that_keeps_coming_back_stops_being_purged() {
    alone(|| {
        let cycle = || {
            drop(
                (0..40)
                    .map(|_| Block::try_new(MIB / 2).unwrap())
                    .collect::<Vec<_>>(),
            );
            SmpAllocator::check_invariants().system_calls
        };
        let calls: Vec<_> = (0..10).map(|_| cycle()).collect();
        assert!(calls[0] > 1 && calls[4] == calls[9], "{calls:?}");
    });
}

#[cfg(target_pointer_width = "64")]
#[test]
fn freeing_every_other_block_makes_few_mappings() {
    alone(|| {
        let layout = Layout::from_size_align(64 << 10, 8).unwrap();
        // SAFETY: the size is not zero, and each block is freed once. None is touched, to save time.
        unsafe {
            let blocks: Vec<_> = (0..200_000).map(|_| SmpAllocator.alloc(layout)).collect();
            assert!(blocks.iter().all(|block| !block.is_null()));
            for first in [0, 1] {
                blocks[first..]
                    .iter()
                    .step_by(2)
                    .for_each(|&block| SmpAllocator.dealloc(block, layout));
                assert_below(mappings(), 1000);
            }
        }
        assert_nothing_leaked();
    });
}

#[test]
fn a_medium_block_grows_into_a_gap_that_just_fits() {
    alone(|| {
        // So aligned that the blocks start with their runs.
        let layout = Layout::from_size_align(64 << 10, 4096).unwrap();
        // SAFETY: each block is named with its current size.
        unsafe {
            let [first, second, _] = [(); 3].map(|()| SmpAllocator.alloc(layout));
            SmpAllocator.dealloc(second, layout);
            assert_eq!(SmpAllocator.realloc(first, layout, 128 << 10), first);
        }
        assert_eq!(SmpAllocator::check_invariants().dirty_bytes, 0);
    });
}

#[test]
fn the_global_allocator_calls_zero_keep_and_grow_in_place() {
    alone(|| {
        let bytes = |size| Layout::from_size_align(size, 1).unwrap();
        let is_all = |block, size, byte| {
            // SAFETY: these bytes are initialised.
            unsafe { std::slice::from_raw_parts(block, size) }
                .iter()
                .all(|&each: &u8| each == byte)
        };
        // SAFETY: each block is named with its current size.
        unsafe {
            for size in [100, 100, 100_000, 100_000, 20 * MIB, 20 * MIB] {
                let block = SmpAllocator.alloc_zeroed(bytes(size));
                assert!(is_all(block, size, 0));
                block.write_bytes(1, size);
                SmpAllocator.dealloc(block, bytes(size));
            }
            assert_nothing_leaked();

            let (mut block, mut size) = (SmpAllocator.alloc(bytes(40_000)), 40_000);
            block.write_bytes(2, 10);
            for (new_size, stays) in [
                (900_000, true),
                (50_000, true),
                (30 * MIB, false),
                (10, false),
            ] {
                let moved = SmpAllocator.realloc(block, bytes(size), new_size);
                assert_eq!((moved == block, is_all(moved, 10, 2)), (stays, true));
                (block, size) = (moved, new_size);
            }
            SmpAllocator.dealloc(block, bytes(size));
        }
        assert_nothing_leaked();
    });
}
