//! Runs the real `SmpAllocator` under loom, which tries the ways in which threads can interleave.
//! Use `make loom`.
//!
//! Loom fails a run in which two threads reach a cache or a locked value unordered, or in which a
//! thread sleeps for ever. Each run also ends by checking that no block was lost or freed twice.

#[path = "../alloc/block.rs"]
#[allow(dead_code, reason = "it also serves other tests")]
mod block;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use block::Block;
use loom::thread::{Builder, JoinHandle};
use ziron::alloc::SmpAllocator;

/// A class of which a cache holds only four blocks, so that it soon fills and empties.
const SMALL: usize = 16 << 10;
const MEDIUM: usize = 100_000;

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    Builder::new().stack_size(1 << 17).spawn(work).unwrap()
}

fn block(size: usize) -> Block {
    Block::try_new(size).unwrap()
}

fn check(preemptions: usize, scenario: fn()) {
    assert!(std::hint::black_box(cfg!(loom)), "build with --cfg loom");
    let runs = &*Box::leak(Box::new(AtomicUsize::new(0)));
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(preemptions);
    model.max_branches = 100_000;
    model.check(move || {
        runs.fetch_add(1, Relaxed);
        // Loom's first thread has too small a stack to build the heap on.
        let whole = spawn(move || {
            scenario();
            SmpAllocator::check_invariants();
            SmpAllocator::trim();
            let totals = SmpAllocator::check_invariants();
            assert_eq!(
                (totals.used_bytes, totals.segments, totals.caches),
                (0, 0, 0)
            );
        });
        whole.join().unwrap();
    });
    assert!(runs.load(Relaxed) > 10, "the threads never met");
    println!("{runs:?} interleavings");
}

#[test]
fn a_cache_is_taken_while_its_thread_uses_it() {
    check(4, || {
        drop(block(SMALL));
        let sweeper = spawn(SmpAllocator::trim);
        drop(block(SMALL));
        sweeper.join().unwrap();
    });
}

#[test]
fn a_cache_is_taken_while_its_thread_refills_and_flushes_it() {
    check(3, || {
        let first = block(SMALL);
        let sweeper = spawn(SmpAllocator::trim);
        drop(([(); 4].map(|()| block(SMALL)), first));
        sweeper.join().unwrap();
    });
}

#[test]
fn a_cache_is_counted_while_its_thread_uses_it() {
    check(3, || {
        drop(block(SMALL));
        let counter = spawn(SmpAllocator::stats);
        drop(block(SMALL));
        counter.join().unwrap();
    });
}

#[test]
fn one_thread_frees_what_another_allocated() {
    check(3, || {
        let blocks = [(); 5].map(|()| block(SMALL));
        let consumer = spawn(move || drop(blocks));
        drop([(); 2].map(|()| block(SMALL)));
        consumer.join().unwrap();
    });
}

#[test]
fn two_new_threads_register_while_a_third_sweeps() {
    check(2, || {
        drop(block(MEDIUM));
        let threads = [(); 2].map(|()| spawn(|| drop(block(SMALL))));
        SmpAllocator::trim();
        threads
            .into_iter()
            .for_each(|thread| thread.join().unwrap());
    });
}

#[test]
fn three_threads_contend_for_medium_blocks() {
    check(3, || {
        let given = [(); 2].map(|()| block(MEDIUM));
        let threads = given.map(|given| spawn(move || drop(given)));
        drop(block(MEDIUM));
        threads
            .into_iter()
            .for_each(|thread| thread.join().unwrap());
    });
}
