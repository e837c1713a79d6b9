//! The statistics, against what the program and the system know.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use ziron::alloc::{SmpAllocator, SmpStats};

use crate::block::Block;
use crate::{MIB, alone, assert_below, assert_nothing_leaked, watch_resident};

#[test]
fn the_figures_follow_the_blocks_and_add_up_to_what_is_resident() {
    alone(|| {
        let mut blocks = Vec::with_capacity(20_000);
        assert_eq!(SmpAllocator::stats(), SmpStats::default());
        let grown = watch_resident();
        let check = |in_use| {
            let stats = SmpAllocator::stats();
            let held = stats.in_use_bytes + stats.cached_bytes + stats.free_resident_bytes;
            assert_eq!(stats.in_use_bytes, in_use);
            assert_below(held.abs_diff(grown()), 2 * MIB);
            assert_below(held, stats.mapped_bytes);
            stats
        };
        // Each is rounded up to a power of two.
        let others = [MIB / 2 - 2000, 16 * MIB - 1].map(Block::filled);
        blocks.extend((0..20_000).map(|_| Some(Block::filled(1000))));
        check(20_000 * 1024 + MIB / 2 + 16 * MIB);

        drop(others);
        (blocks.chunks_mut(32)).for_each(|slab| slab[1..].fill_with(|| None));
        assert!(check(625 * 1024).cached_bytes > 0);
        SmpAllocator::trim();
        let trimmed = check(625 * 1024);
        assert_eq!(trimmed.cached_bytes, 0);
        assert_below(trimmed.free_resident_bytes, 3 * MIB);
    });
}

#[test]
fn other_threads_are_counted_and_keep_their_caches() {
    alone(|| {
        let (step, done) = (Barrier::new(2), AtomicBool::new(false));
        let fill = || drop([4096; 50].map(Block::filled));
        thread::scope(|scope| {
            let other = scope.spawn(|| {
                fill();
                (0..2).for_each(|_| _ = step.wait());
                while !done.load(Relaxed) {
                    fill();
                }
            });
            step.wait();
            let (idle, caches) = (
                SmpAllocator::stats(),
                SmpAllocator::check_invariants().caches,
            );
            step.wait();
            let busy = (0..200).map(|_| SmpAllocator::stats().in_use_bytes).max();
            done.store(true, Relaxed);
            other.join().unwrap();
            assert_eq!((idle.in_use_bytes, caches), (0, 1));
            assert!(idle.cached_bytes > 4096);
            assert_below(busy.unwrap(), MIB);
        });
        assert_nothing_leaked();
    });
}
