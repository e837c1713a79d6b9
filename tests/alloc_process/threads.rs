//! Many threads, dead threads and `fork`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Barrier, mpsc};
use std::thread;

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::{MIB, alone, assert_below, assert_nothing_leaked, watch_resident};

/// Leaves about a quarter of a megabyte in the thread's cache.
fn fill_cache() {
    drop(
        (0..64)
            .map(|step| Block::filled(4096 + step % 8 * 512))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn memory_levels_off_when_four_threads_allocate_and_one_frees() {
    alone(|| {
        let grown = watch_resident();
        let (sender, receiver) = mpsc::sync_channel::<Vec<Block>>(8);
        thread::scope(|scope| {
            for seed in 0..4 {
                let (sender, mut rng) = (sender.clone(), fastrand::Rng::with_seed(seed));
                scope.spawn(move || {
                    for _ in 0..2500 {
                        sender
                            .send((0..100).map(|_| Block::filled(rng.usize(..2000))).collect())
                            .unwrap();
                    }
                });
            }
            drop(sender);
            // A gigabyte passes through.
            let readings = receiver.iter().step_by(500).map(|_| grown());
            assert_below(readings.max().unwrap(), 16 * MIB);
        });
        assert_nothing_leaked();
    });
}

#[test]
fn five_hundred_and_twelve_threads_all_finish() {
    alone(|| {
        let start = Barrier::new(512);
        thread::scope(|scope| {
            for seed in 0..512 {
                let (start, mut rng) = (&start, fastrand::Rng::with_seed(seed));
                let work = move || {
                    start.wait();
                    for _ in 0..4 {
                        let _medium = Block::try_new(50_000).unwrap();
                        drop(
                            (0..500)
                                .map(|_| Block::filled(rng.usize(..64)))
                                .collect::<Vec<_>>(),
                        );
                    }
                };
                thread::Builder::new()
                    .stack_size(128 << 10)
                    .spawn_scoped(scope, work)
                    .unwrap();
            }
        });
        assert_nothing_leaked();
    });
}

#[test]
fn ten_thousand_short_lived_threads_reuse_memory() {
    alone(|| {
        let grown = watch_resident();
        (0..10_000).for_each(|_| thread::spawn(fill_cache).join().unwrap());
        assert_below(grown(), 16 * MIB);
        assert_nothing_leaked();
    });
}

/// 256 threads hold 3 MiB each, free it, and then run `last` while this thread makes a few calls.
fn use_three_megabytes_each(last: &(dyn Fn() + Sync), meanwhile: impl FnOnce()) {
    let all_full = Barrier::new(256);
    thread::scope(|scope| {
        let start = |seed| {
            let (all_full, mut rng) = (&all_full, fastrand::Rng::with_seed(seed));
            let work = move || {
                let blocks: Vec<_> = (0..750)
                    .map(|_| Block::try_new(rng.usize(..8192)))
                    .collect();
                all_full.wait();
                drop(blocks);
                last();
            };
            thread::Builder::new()
                .stack_size(128 << 10)
                .spawn_scoped(scope, work)
                .unwrap()
        };
        let threads: Vec<_> = (0..256).map(start).collect();
        meanwhile();
        // A scope waits only for its closures. A join also waits for the thread's exit.
        threads.into_iter().for_each(|one| one.join().unwrap());
    });
}

fn work_on() {
    (0..100_000).for_each(|_| drop(Block::filled(32)));
}

#[test]
fn the_memory_of_threads_that_exit_goes_back_with_no_trim() {
    alone(|| {
        let grown = watch_resident();
        use_three_megabytes_each(&|| (), || ());
        work_on();
        assert_below(grown(), 24 * MIB);
    });
}

#[test]
fn the_cache_that_a_thread_leaves_goes_back_if_no_thread_follows() {
    alone(|| {
        work_on();
        thread::spawn(fill_cache).join().unwrap();
        assert_eq!(SmpAllocator::check_invariants().caches, 2);
        work_on();
        assert_eq!(SmpAllocator::check_invariants().caches, 1);
    });
}

#[test]
fn a_thread_that_freed_much_leaves_no_cache() {
    alone(|| {
        let work = || drop(Vec::from_iter((0..2000).map(|_| Block::filled(1000))));
        thread::spawn(work).join().unwrap();
        let totals = SmpAllocator::check_invariants();
        assert_eq!((totals.caches, totals.used_bytes), (0, 0));
    });
}

/// This is also how dead threads look where nothing reports their exit.
#[test]
fn the_memory_of_threads_that_fall_idle_goes_back_with_no_trim() {
    alone(|| {
        let (grown, step) = (watch_resident(), Barrier::new(257));
        let mut left = 0;
        use_three_megabytes_each(&|| (0..2).for_each(|_| _ = step.wait()), || {
            step.wait();
            // A cache counts as idle after a fifth of a second.
            for _ in 0..3 {
                thread::sleep(std::time::Duration::from_millis(210));
                work_on();
            }
            left = grown();
            step.wait();
        });
        assert_below(left, 40 * MIB);
    });
}

#[test]
fn the_last_few_idle_caches_follow_the_many() {
    alone(|| {
        let caches_when_idle = || {
            for _ in 0..3 {
                thread::sleep(std::time::Duration::from_millis(210));
                work_on();
            }
            SmpAllocator::check_invariants().caches
        };
        let step = Barrier::new(9);
        let seen = thread::scope(|scope| {
            for nth in 0..8 {
                let step = &step;
                scope.spawn(move || {
                    for is_working in [true, nth < 3] {
                        is_working.then(fill_cache);
                        (0..2).for_each(|_| _ = step.wait());
                    }
                });
            }
            [(); 2].map(|()| (step.wait(), caches_when_idle(), step.wait()).1)
        });
        assert_eq!(seen, [1, 1]);
    });
}

/// A thread that stays keeps its address, so no later one can inherit its cache.
#[test]
fn the_caches_of_threads_that_never_return_are_recovered() {
    alone(|| {
        let end = Barrier::new(301);
        thread::scope(|scope| {
            for _ in 0..300 {
                let (sender, filled) = mpsc::channel();
                let end = &end;
                let work = move || {
                    fill_cache();
                    sender.send(()).unwrap();
                    end.wait();
                };
                thread::Builder::new()
                    .stack_size(128 << 10)
                    .spawn_scoped(scope, work)
                    .unwrap();
                filled.recv().unwrap();
            }
            let unasked = SmpAllocator::check_invariants();
            // With no new thread to prompt it, growth alone must start a sweep.
            drop(
                (0..40)
                    .map(|_| Block::try_new(MIB).unwrap())
                    .collect::<Vec<_>>(),
            );
            let after_growth = SmpAllocator::check_invariants();
            end.wait();
            assert_below(unasked.used_bytes, 16 * MIB);
            assert_eq!((after_growth.caches, after_growth.used_bytes), (0, 0));
        });
    });
}

#[test]
fn a_cache_is_taken_only_after_it_has_lain_idle_from_one_sweep_to_the_next() {
    alone(|| {
        let caches = || SmpAllocator::check_invariants().caches;
        thread::spawn(fill_cache).join().unwrap();
        assert_eq!(caches(), 1);
        let _first_sweep = Block::try_new(5 * MIB).unwrap();
        let _too_little_for_another = [(); 2].map(|()| Block::filled(50_000));
        assert_eq!(caches(), 1);

        let _second_sweep: Vec<_> = (0..5000).map(|_| Block::filled(1000)).collect();
        let _own_cache = Block::filled(1000);
        assert_eq!(caches(), 1);
    });
}

#[test]
fn living_threads_lose_their_caches_only_at_the_second_sweep() {
    alone(|| {
        let caches = || SmpAllocator::check_invariants().caches;
        let (filled, end) = (Barrier::new(5), Barrier::new(5));
        let seen = thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (fill_cache(), filled.wait(), end.wait()));
            }
            filled.wait();
            let _first_sweep = Block::try_new(5 * MIB).unwrap();
            let _too_little_for_another = [(); 2].map(|()| Block::filled(50_000));
            let after_one = caches();

            let _second_sweep: Vec<_> = (0..5000).map(|_| Block::filled(1000)).collect();
            let _own_cache = Block::filled(1000);
            let after_two = caches();
            end.wait();
            (after_one, after_two)
        });
        assert_eq!(seen, (4, 1));
    });
}

#[test]
fn the_child_of_a_fork_can_allocate() {
    alone(|| {
        let (done, started) = (AtomicBool::new(false), Barrier::new(4));
        let work = || {
            fill_cache();
            drop(Block::filled(50_000));
        };
        let statuses: Vec<_> = thread::scope(|scope| {
            for trims in [false, false, true] {
                let (done, started) = (&done, &started);
                scope.spawn(move || {
                    started.wait();
                    while !done.load(Relaxed) {
                        if trims { SmpAllocator::trim() } else { work() }
                    }
                });
            }
            // A thread that is still starting holds a lock of std's, which the child would need.
            started.wait();
            work();
            let in_child = || {
                work();
                // A new thread is likely to be given the address of one that was left behind.
                thread::spawn(work).join().unwrap();
                SmpAllocator::trim();
                assert_eq!(SmpAllocator::check_invariants().caches, 0);
            };
            let statuses = (0..100)
                .map(|_| status_of_fork(in_child))
                .take_while(|&status| status == 0)
                .collect();
            done.store(true, Relaxed);
            statuses
        });
        assert_eq!(statuses.len(), 100, "a child failed or hung");
    });
}

#[test]
fn the_child_of_a_fork_starts_with_a_new_cache() {
    alone(|| {
        let caches = || SmpAllocator::check_invariants().caches;
        fill_cache();
        let status = status_of_fork(|| {
            assert_eq!(caches(), 0);
            fill_cache();
            assert_eq!(caches(), 1);
        });
        assert_eq!((status, caches()), (0, 1));
    });
}

/// The handlers are older than the heap's, so they run while the heap is ready to fork.
#[test]
fn a_fork_handler_may_wait_for_a_thread_that_allocates() {
    extern "C" fn wait_for_a_thread() {
        let work = || drop([100, 100_000, 9 * MIB].map(Block::try_new));
        thread::spawn(work).join().unwrap();
    }
    alone(|| {
        // SAFETY: the handler is safe to call at any time.
        unsafe { libc::pthread_atfork(Some(wait_for_a_thread), None, Some(wait_for_a_thread)) };
        let _first_use = Block::filled(100);
        assert_eq!(status_of_fork(|| _ = SmpAllocator::check_invariants()), 0);
    });
}

fn status_of_fork(in_child: impl FnOnce() + std::panic::UnwindSafe) -> i32 {
    let mut status = -1;
    // SAFETY: the child exits without returning, and the parent waits for it.
    unsafe {
        match libc::fork() {
            0 => {
                libc::alarm(20);
                libc::_exit(std::panic::catch_unwind(in_child).is_err().into());
            }
            child => assert_eq!(libc::waitpid(child, &mut status, 0), child),
        }
    }
    status
}
