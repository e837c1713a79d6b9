//! Free memory that has to reach the system: with time, from inside slabs, and out of huge pages.

use std::alloc::{GlobalAlloc, Layout};
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::thread::sleep;
use std::time::Duration;

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::{MIB, alone, assert_below, skip, watch_resident};

/// Has the heap keep much free memory of this size. A round counts only if it follows the last within
/// a second, as on a busy machine few may.
fn fill_and_free_again(size: usize) {
    let keeps_much = |_| {
        drop(Vec::from_iter(
            (0..(60 * MIB / size)).map(|_| Block::try_new(size)),
        ));
        SmpAllocator::stats().free_resident_bytes > 28 * MIB
    };
    assert!((0..20).any(keeps_much));
}

/// Frees a block of `size` at each step, and checks that `left` soon falls below 6 MiB.
fn expect_decay(size: usize, step: Duration, most_steps: usize, left: impl Fn() -> usize) {
    let has_decayed = |_| {
        drop(Block::try_new(size));
        sleep(step);
        left() < 6 * MIB
    };
    assert!((0..most_steps).any(has_decayed), "{} are left", left());
}

fn free_resident() -> usize {
    SmpAllocator::stats().free_resident_bytes
}

#[test]
fn memory_goes_back_at_two_hundred_frees_a_second() {
    alone(|| {
        for size in [4000, 30 * MIB] {
            fill_and_free_again(size);
            expect_decay(32, Duration::from_millis(5), 1000, free_resident);
        }
    });
}

/// An idle server is like this. Its last burst may have ended anywhere between two ticks.
#[test]
fn much_memory_goes_back_within_a_few_rare_frees() {
    alone(|| {
        fill_and_free_again(4000);
        (0..1000).for_each(|_| drop(Block::try_new(32)));
        expect_decay(32, Duration::from_millis(350), 20, free_resident);
    });
}

#[test]
fn memory_goes_back_for_a_slow_thread_that_has_no_cache() {
    alone(|| {
        fill_and_free_again(200_000);
        expect_decay(50_000, Duration::from_millis(150), 40, free_resident);
    });
}

/// Fills 64 MiB with small blocks, and frees 99% of them at random.
fn scattered_survivors() -> Vec<Block> {
    let mut blocks = Vec::from_iter((0..64 * MIB / 1024).map(|_| Block::filled(1024)));
    fastrand::Rng::with_seed(4).shuffle(&mut blocks);
    blocks.truncate(blocks.len() / 100);
    blocks.shrink_to_fit();
    blocks
}

/// The memory of survivors that each keep one page.
fn pages_of(survivors: &[Block]) -> usize {
    // SAFETY: the call only reads a setting.
    survivors.len() * unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize
}

#[test]
fn a_trim_gives_back_the_free_pages_inside_slabs() {
    alone(|| {
        let grown = watch_resident();
        let survivors = scattered_survivors();
        assert_below(12 * MIB, grown());
        SmpAllocator::trim();
        assert_below(grown(), pages_of(&survivors) + 2 * MIB);
        let _reused = scattered_survivors();
        SmpAllocator::check_invariants();
    });
}

#[test]
fn the_free_pages_inside_sparse_slabs_decay() {
    alone(|| {
        let survivors = scattered_survivors();
        assert_below(pages_of(&survivors) + 8 * MIB, free_resident());
        let beside_survivors = || free_resident().saturating_sub(pages_of(&survivors));
        expect_decay(32, Duration::from_millis(5), 1000, beside_survivors);
    });
}

/// Whether the page at this address is part of a huge page, even one that is mapped only in part.
/// Only root may ask.
fn is_in_huge_page(address: usize) -> Option<bool> {
    const IS_PART_OF_HUGE_PAGE: u64 = 1 << 22;
    let entry = |file, index: u64| {
        let mut bytes = [0; 8];
        File::open(file)
            .ok()?
            .read_exact_at(&mut bytes, index * 8)
            .ok()?;
        Some(u64::from_ne_bytes(bytes))
    };
    let frame = entry("/proc/self/pagemap", address as u64 / 4096)? & ((1 << 55) - 1);
    (frame != 0).then_some(entry("/proc/kpageflags", frame)? & IS_PART_OF_HUGE_PAGE != 0)
}

fn can_see_huge_pages() -> bool {
    let block = Block::filled(16 * MIB);
    let can_see = is_in_huge_page(block.address()) == Some(true);
    drop(block);
    SmpAllocator::trim();
    if !can_see {
        skip(
            "split huge pages",
            "it needs root, and a kernel that gives huge pages",
        );
    }
    can_see
}

/// The resident size leaves out what such a page still holds.
#[test]
fn no_huge_page_is_left_mapped_only_in_part() {
    if !can_see_huge_pages() {
        return;
    }
    alone(|| {
        let layout = Layout::from_size_align(16 * MIB, 8).unwrap();
        // SAFETY: the block is named with its size, and only its own bytes are written.
        let shrunk = [(); 10].map(|()| unsafe {
            let block = SmpAllocator.alloc(layout);
            block.write_bytes(1, 40 << 10);
            SmpAllocator.realloc(block, layout, 40 << 10).addr()
        });
        let survivors = scattered_survivors();
        SmpAllocator::trim();
        // The kernel declines to split a page that it is busy with.
        let count = |addresses: &[usize]| {
            let is_whole = |&&address: &&usize| is_in_huge_page(address).unwrap();
            addresses.iter().filter(is_whole).count()
        };
        assert_below(count(&shrunk), 3);
        assert_below(
            count(&Vec::from_iter(survivors.iter().map(Block::address))),
            survivors.len() / 5,
        );
    });
}

/// Every 64th block is freed 12 MiB late, as the blocks of a rare size are when a tree is dropped.
#[cfg(target_pointer_width = "64")]
#[test]
fn a_heap_that_is_freed_nearly_in_order_goes_back_in_whole_huge_pages() {
    alone(|| {
        let mut blocks = Vec::from_iter((0..128 * MIB / 8192).map(|_| Block::try_new(8192)));
        let before = SmpAllocator::check_invariants().system_calls;
        for index in 0..blocks.len() {
            let late = index
                .checked_sub(12 * MIB / 8192)
                .filter(|late| late % 64 == 0);
            drop(late.map(|late| blocks[late].take()));
            drop(blocks[index].take_if(|_| index % 64 != 0));
        }
        let totals = SmpAllocator::check_invariants();
        assert_below(totals.dirty_bytes, 20 * MIB);
        assert_below(totals.system_calls - before, 70);
    });
}
