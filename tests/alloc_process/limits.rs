//! When the system says no.

use std::alloc::Layout;
use std::ptr::null_mut;

use ziron::alloc::{Allocator, PageAllocator, SmpAllocator};

use crate::block::Block;
use crate::{MIB, alone, assert_below, assert_nothing_leaked, bytes_in, skip};

#[test]
fn running_out_of_addresses_is_an_error_that_can_be_recovered_from() {
    alone(|| {
        let mut blocks = Vec::with_capacity(100_000);
        let cap = (bytes_in("/proc/self/status", "VmSize:") + 200 * MIB) as libc::rlim_t;
        let limit = libc::rlimit {
            rlim_cur: cap,
            rlim_max: cap,
        };
        // SAFETY: the limit is this test's own process's.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);
        for size in [8000, 20 * MIB, 300_000, 30_000] {
            blocks.extend(std::iter::from_fn(|| Block::try_new(size)));
            assert!(
                (128 * MIB..200 * MIB).contains(&(blocks.len() * size)),
                "{} of {size}",
                blocks.len()
            );
            SmpAllocator::check_invariants();
            blocks.pop();
            blocks.push(Block::try_new(size).expect("one block was just freed"));
            blocks.clear();
        }
        assert_nothing_leaked();
    });
}

/// With room for `spare` more bytes, doubles a block of 96 MiB that cannot grow in place.
fn double_a_block_under(resource: u32, field: &str, spare: usize) -> bool {
    use std::alloc::GlobalAlloc;
    let used = || bytes_in("/proc/self/status", field);
    let (before, size) = (used(), 96 * MIB);
    let layout = |size| Layout::from_size_align(size, 8).unwrap();
    let limit = libc::rlimit {
        rlim_cur: (before + spare) as _,
        rlim_max: libc::RLIM_INFINITY,
    };
    // SAFETY: the limit is this test's own process's. The page after the block replaces no mapping,
    // and the block is named with its current size.
    unsafe {
        assert_eq!(libc::setrlimit(resource as _, &limit), 0);
        let block = GlobalAlloc::alloc(&SmpAllocator, layout(size));
        block.write(7);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        libc::mmap(block.add(size).cast(), 1, libc::PROT_NONE, flags, -1, 0);

        let grown = GlobalAlloc::realloc(&SmpAllocator, block, layout(size), 2 * size);
        let (block, size) = if grown.is_null() {
            (block, size)
        } else {
            (grown, 2 * size)
        };
        assert_eq!(block.read(), 7);
        assert_below(used(), before + size + 8 * MIB);
        GlobalAlloc::dealloc(&SmpAllocator, block, layout(size));
        !grown.is_null()
    }
}

#[test]
fn under_a_limit_a_large_block_grows_if_there_is_room_and_leaks_nothing() {
    alone(|| {
        for (resource, field) in [(libc::RLIMIT_DATA, "VmData:"), (libc::RLIMIT_AS, "VmSize:")] {
            assert!(double_a_block_under(resource as _, field, 340 * MIB));
            assert!(!double_a_block_under(resource as _, field, 160 * MIB));
            assert!(double_a_block_under(resource as _, field, 340 * MIB));
        }
    });
}

#[test]
fn locked_memory_is_not_put_behind_the_slack_of_an_alignment() {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the calls only read settings.
    let may_lock = unsafe {
        libc::getrlimit(libc::RLIMIT_MEMLOCK, &mut limit);
        libc::geteuid() == 0 || limit.rlim_cur >= 64 * MIB as libc::rlim_t
    };
    if !may_lock {
        return skip("mlockall", "`ulimit -l` is under 64 MiB");
    }
    alone(|| {
        let peak = || bytes_in("/proc/self/status", "VmHWM:");
        // SAFETY: locking changes no contents.
        assert_eq!(unsafe { libc::mlockall(libc::MCL_FUTURE) }, 0);
        let before = peak();
        let _block = Block::try_new(9 * MIB).unwrap();
        assert_below(peak() - before, 11 * MIB);
    });
}

fn most_mappings() -> usize {
    let limit = std::fs::read_to_string("/proc/sys/vm/max_map_count").unwrap();
    limit.trim().parse().unwrap()
}

#[test]
fn pages_that_cannot_be_unmapped_still_give_their_memory_back() {
    if most_mappings() > 1 << 20 {
        return skip("a failed unmap", "vm.max_map_count is too high to reach");
    }
    alone(|| {
        let layout = Layout::from_size_align(64 << 10, 1).unwrap();
        let limit = most_mappings();
        // SAFETY: only this test's own pages are touched, and the freed one is only asked about.
        unsafe {
            // Neighbouring blocks merge into one mapping, which freeing the middle one must split.
            let blocks = [(); 32].map(|()| PageAllocator.alloc(layout).unwrap());
            let adjacent = |three: &&[std::ptr::NonNull<u8>]| {
                three[0].addr().get().abs_diff(three[2].addr().get()) == 2 * layout.size()
            };
            let middle = blocks.windows(3).rfind(adjacent).unwrap()[1];
            middle.write(1);

            // Pages of alternating access use up this process's share of mappings.
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let (size, flags) = ((limit + 2) * page, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            let filler = libc::mmap(null_mut(), size, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(filler, libc::MAP_FAILED);
            let is_refused =
                |offset| libc::mprotect(filler.byte_add(offset), page, libc::PROT_READ) != 0;
            let reached_limit = (0..size).step_by(2 * page).any(is_refused);

            PageAllocator.dealloc(middle, layout);
            let mut is_resident = 1;
            let still_mapped = libc::mincore(middle.as_ptr().cast(), page, &mut is_resident) == 0;
            libc::munmap(filler, size);
            assert_eq!((reached_limit, still_mapped, is_resident), (true, true, 0));
        }
    });
}

#[test]
fn large_and_strictly_aligned_blocks_leave_no_addresses_behind() {
    alone(|| {
        let mapped = || bytes_in("/proc/self/status", "VmSize:");
        let before = mapped();
        for round in 0..50 {
            let sizes = [(20 * MIB, 8), (5000 * (round + 1), 16 * MIB), (100_000, 8)];
            for layout in sizes.map(|(size, align)| Layout::from_size_align(size, align).unwrap()) {
                // SAFETY: the size is not zero, and the block is freed with its layout.
                unsafe { SmpAllocator.dealloc(SmpAllocator.alloc(layout).unwrap(), layout) }
            }
            SmpAllocator::trim();
        }
        assert_below(mapped(), before + MIB);
    });
}

/// Answers `membarrier` with `action` in this thread and those it starts, as a strict sandbox would.
fn refuse_membarrier(action: u32) {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k, jf| libc::sock_filter {
        code: code as u16,
        jt: 0,
        jf,
        k,
    };
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_membarrier as u32, 1),
        step(BPF_RET, action, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    let program = libc::sock_fprog {
        len: steps.len() as u16,
        filter: steps.as_mut_ptr(),
    };
    // SAFETY: the program is whole, and only makes one call fail.
    unsafe {
        assert_eq!(
            libc::prctl(
                libc::PR_SET_NO_NEW_PRIVS,
                1_usize,
                0_usize,
                0_usize,
                0_usize
            ),
            0
        );
        let mode = libc::SECCOMP_MODE_FILTER as usize;
        assert_eq!(
            libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program),
            0
        );
    }
}

#[test]
fn without_membarrier_a_cache_stays_with_its_thread() {
    alone(|| {
        refuse_membarrier(libc::SECCOMP_RET_ERRNO | libc::EPERM as u32);
        let fill = || (1..2000).map(Block::filled).collect::<Vec<_>>();
        let step = std::sync::Barrier::new(2);
        let (caches, blocks) = std::thread::scope(|scope| {
            let other = scope.spawn(|| (fill(), step.wait(), step.wait(), fill()));
            step.wait();
            SmpAllocator::trim();
            let caches = SmpAllocator::check_invariants().caches;
            step.wait();
            (caches, other.join().unwrap())
        });
        assert_eq!(caches, 1);
        drop(blocks);
        assert_nothing_leaked();
    });
}

/// Registering for it takes milliseconds in a process that has a second thread.
#[test]
fn a_program_with_a_few_threads_never_calls_membarrier() {
    alone(|| {
        refuse_membarrier(libc::SECCOMP_RET_KILL_PROCESS);
        let fill = || (1..5000).map(Block::filled).collect::<Vec<_>>();
        let _own = fill();
        for _ in 0..20 {
            let threads = [(); 3].map(|()| std::thread::spawn(move || Block::filled(100)));
            drop(threads.map(|thread| thread.join().unwrap()));
        }
        drop(std::thread::spawn(fill).join().unwrap());
    });
}
