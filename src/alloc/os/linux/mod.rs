//! Linux, by raw system calls, so that no libc is needed. This back end documents the calls.

mod call;

use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use linux_raw_sys::errno::{EINVAL, ENOMEM};
use linux_raw_sys::general::{self as kernel, membarrier_cmd};

use call::call;

/// Whether [`map`](super::map) returns zeroes.
pub(crate) const MAPS_ZEROES: bool = true;

/// The size of a page that can be had on request, if there is such a thing.
pub(crate) const HUGE_PAGE: Option<usize> = Some(2 << 20);

/// Whether [`fence_all_threads`] can stand in for a fence in the other threads.
pub(crate) const FENCES_REMOTELY: bool = true;

#[inline]
pub(crate) fn page_size() -> usize {
    static KNOWN: AtomicUsize = AtomicUsize::new(0);
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) {
        return 4096;
    }
    if KNOWN.load(Relaxed) == 0 {
        KNOWN.store(probe_page_size(), Relaxed);
    }
    KNOWN.load(Relaxed)
}

/// Without libc the auxiliary vector is out of reach, but `madvise` refuses an unaligned address.
#[cold]
fn probe_page_size() -> usize {
    // SAFETY: advice about no bytes changes nothing.
    let is_aligned =
        |&address: &usize| unsafe { call(kernel::__NR_madvise, [address]) } != Err(EINVAL);
    let mut sizes = (12..18).map(|shift| 1 << shift);
    sizes.find(is_aligned).unwrap_or(1 << 18)
}

fn mapping(result: Result<usize, u32>) -> Option<NonNull<u8>> {
    NonNull::new(ptr::with_exposed_provenance_mut(result.ok()?))
}

/// Maps `size` bytes: at `hint` if that is not zero and they are unused, and otherwise anywhere.
pub(super) fn map_near(hint: usize, size: usize) -> Option<NonNull<u8>> {
    let access = kernel::PROT_READ | kernel::PROT_WRITE;
    let flags = kernel::MAP_PRIVATE | kernel::MAP_ANONYMOUS;
    let arguments = [hint, size, access as usize, flags as usize, usize::MAX, 0];
    #[cfg(all(target_pointer_width = "32", not(target_arch = "x86_64")))]
    let number = kernel::__NR_mmap2;
    #[cfg(any(target_pointer_width = "64", target_arch = "x86_64"))]
    let number = kernel::__NR_mmap;
    // SAFETY: without `MAP_FIXED` the kernel replaces nothing.
    unsafe {
        // A sanitizer forgets what it knew of some addresses only when libc maps them.
        #[cfg(ziron_sanitized)]
        if true {
            let hint = ptr::without_provenance_mut(hint);
            let start = libc::mmap(hint, size, access as i32, flags as i32, -1, 0);
            return NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED);
        }
        mapping(match cfg!(target_arch = "s390x") {
            true => call(number, [arguments.as_ptr().expose_provenance()]),
            false => call(number, arguments),
        })
    }
}

/// # Safety
///
/// The pages are the caller's, and are not used again.
pub(crate) unsafe fn unmap(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller gives the pages up.
    unsafe {
        // Splitting a mapping fails at the limit on mappings. Then only the addresses are lost.
        if call(kernel::__NR_munmap, [start.addr().get(), size]).is_err() {
            purge(start, size);
        }
    }
}

/// # Safety
///
/// If the advice changes contents, the pages are the caller's.
unsafe fn advise(start: NonNull<u8>, size: usize, advice: u32) -> bool {
    let address = start.as_ptr().expose_provenance();
    // SAFETY: the caller's promise.
    unsafe { call(kernel::__NR_madvise, [address, size, advice as usize]) }.is_ok()
}

/// Gives the memory behind some pages back, and says whether they now read as zeroes. Either way
/// they stay usable.
///
/// # Safety
///
/// The pages are the caller's.
pub(crate) unsafe fn purge(start: NonNull<u8>, size: usize) -> bool {
    // SAFETY: the caller no longer needs the contents.
    unsafe { advise(start, size, kernel::MADV_DONTNEED) }
}

/// Announces that purged pages are about to be written again.
pub(crate) fn reuse(_: NonNull<u8>, _: usize) {}

/// Changes a mapping's size without copying it. It may move only if `move_aligned` is given, and
/// then to a multiple of that.
///
/// # Safety
///
/// `start` and `size` describe a whole block from [`map`](super::map).
pub(crate) unsafe fn remap(
    start: NonNull<u8>,
    size: usize,
    new_size: usize,
    move_aligned: Option<usize>,
) -> Option<NonNull<u8>> {
    // A shrinking `mremap` makes qemu, for 32-bit programs, wipe out the mapping that follows.
    if new_size < size {
        // SAFETY: the tail is part of the caller's block.
        unsafe { unmap(start.add(new_size), size - new_size) };
        return Some(start);
    }
    let address = start.as_ptr().expose_provenance();
    // SAFETY: the pages are the caller's, and a failed call leaves them alone. A target is new.
    let remap = |flags: u32, target| unsafe {
        call(
            kernel::__NR_mremap,
            [address, size, new_size, flags as usize, target],
        )
    };
    mapping(match move_aligned {
        None => remap(0, 0),
        Some(align) if align <= page_size() => remap(kernel::MREMAP_MAYMOVE, 0),
        Some(align) => match remap(0, 0) {
            Err(ENOMEM) => {
                // If this move fails, the target may be another's by now, so it is left alone.
                let target = super::map(new_size, align)?.addr().get();
                remap(kernel::MREMAP_MAYMOVE | kernel::MREMAP_FIXED, target)
            }
            result => result,
        },
    })
}

/// Asks for huge pages behind a mapping, or declines them even where the system gives them unasked.
pub(crate) fn want_huge_pages(start: NonNull<u8>, size: usize, wanted: bool) {
    let advice = [kernel::MADV_NOHUGEPAGE, kernel::MADV_HUGEPAGE][usize::from(wanted)];
    // SAFETY: this advice changes no contents.
    unsafe { advise(start, size, advice) };
}

/// Puts memory behind some pages in one step, which costs less than a fault for each.
pub(crate) fn populate(start: NonNull<u8>, size: usize) {
    // SAFETY: this advice changes no contents.
    unsafe { advise(start, size, kernel::MADV_POPULATE_WRITE) };
}

/// A clock that wraps, but never jumps back.
pub(crate) fn milliseconds() -> Option<u32> {
    #[cfg(all(target_pointer_width = "32", not(target_arch = "x86_64")))]
    let number = kernel::__NR_clock_gettime64;
    #[cfg(any(target_pointer_width = "64", target_arch = "x86_64"))]
    let number = kernel::__NR_clock_gettime;
    let mut time = [0_i64; 2];
    let address = time.as_mut_ptr().expose_provenance();
    // SAFETY: the call writes seconds and nanoseconds there.
    unsafe { call(number, [kernel::CLOCK_MONOTONIC as usize, address]) }.ok()?;
    Some(
        (time[0] as u32)
            .wrapping_mul(1000)
            .wrapping_add(time[1] as u32 / 1_000_000),
    )
}

/// Sleeps for a while, unless `word` differs from `expected`.
pub(crate) fn wait(word: &AtomicU32, expected: u32) {
    futex(word, kernel::FUTEX_WAIT_PRIVATE, expected);
}

/// Ends one thread's [`wait`].
pub(crate) fn wake(word: &AtomicU32) {
    futex(word, kernel::FUTEX_WAKE_PRIVATE, 1);
}

fn futex(word: &AtomicU32, operation: u32, value: u32) {
    #[cfg(target_arch = "riscv32")]
    let number = kernel::__NR_futex_time64;
    #[cfg(not(target_arch = "riscv32"))]
    let number = kernel::__NR_futex;
    let address = word.as_ptr().expose_provenance();
    // SAFETY: waiting and waking only read the word.
    let _ = unsafe { call(number, [address, operation as usize, value as usize]) };
}

pub(crate) fn yield_now() {
    // SAFETY: yielding has no precondition.
    let _ = unsafe { call(kernel::__NR_sched_yield, []) };
}

/// Prepares [`fence_all_threads`], and says whether it will work. In a process that has several
/// threads this takes milliseconds.
pub(crate) fn enable_fences() -> bool {
    membarrier(membarrier_cmd::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED)
}

/// Makes every running thread of the process execute a full fence.
pub(crate) fn fence_all_threads() -> bool {
    membarrier(membarrier_cmd::MEMBARRIER_CMD_PRIVATE_EXPEDITED)
}

fn membarrier(command: membarrier_cmd) -> bool {
    // SAFETY: the call touches no memory.
    unsafe { call(kernel::__NR_membarrier, [command as usize]) }.is_ok()
}

/// Eight bytes from the system's random source, if it has one that is ready.
pub(crate) fn entropy() -> Option<u64> {
    let mut bytes = [0; 8];
    let (address, flags) = (
        bytes.as_mut_ptr().expose_provenance(),
        kernel::GRND_NONBLOCK,
    );
    // SAFETY: the buffer has the length given.
    let filled = unsafe { call(kernel::__NR_getrandom, [address, 8, flags as usize]) };
    (filled == Ok(8)).then(|| u64::from_ne_bytes(bytes))
}

/// Writes to the standard error stream, if there is one.
pub(crate) fn report(text: &str) {
    let address = text.as_ptr().expose_provenance();
    // SAFETY: the text has the length given.
    let _ = unsafe { call(kernel::__NR_write, [2, address, text.len()]) };
}

/// An address or an odd number that is the calling thread's alone, if one can be had.
///
/// Without libc nothing says that the thread pointer was ever set up.
#[inline(always)]
pub(crate) fn thread_token() -> Option<usize> {
    #[cfg(not(feature = "libc"))]
    return None;
    #[cfg(feature = "libc")]
    {
        let token: usize;
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
        // SAFETY: the ABI keeps the thread pointer at offset zero from itself.
        unsafe {
            core::arch::asm!("mov {}, fs:0", out(reg) token, options(nostack, readonly, preserves_flags));
        }
        #[cfg(not(all(target_arch = "x86_64", target_pointer_width = "64")))]
        // SAFETY: the call has no precondition. It returns the address of the thread's record.
        unsafe {
            token = libc::pthread_self() as usize;
        }
        Some(token)
    }
}
