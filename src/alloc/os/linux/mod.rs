//! Linux, by raw system calls, so that no libc is needed. This back end documents the calls.

mod call;
pub(crate) mod glibc;

use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use linux_raw_sys::errno::{EINVAL, ENOMEM};
use linux_raw_sys::general::{self as kernel, membarrier_cmd};

use super::HUGE_PAGE;
use call::call;

/// Whether [`map`](super::map) returns zeroes.
pub(crate) const MAPS_ZEROES: bool = true;

/// Whether [`fence_all_threads`] can stand in for a fence in the other threads.
pub(crate) const FENCES_REMOTELY: bool = true;

const READ_WRITE: u32 = kernel::PROT_READ | kernel::PROT_WRITE;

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

/// Whether a page of [`HUGE_PAGE`] bytes can be had on request.
#[inline]
pub(crate) fn has_huge_pages() -> bool {
    suits_huge_pages(page_size())
}

/// A huge page spans one page table, so it grows with the square of the page size: 32 MiB for pages
/// of 16 KiB, and 512 MiB for pages of 64 KiB. Those are too large to be of use.
fn suits_huge_pages(page_size: usize) -> bool {
    page_size * (page_size / 8) == HUGE_PAGE
}

fn mapping(result: Result<usize, u32>) -> Option<NonNull<u8>> {
    NonNull::new(ptr::with_exposed_provenance_mut(result.ok()?))
}

/// Maps `size` bytes: at `hint` if that is not zero and they are unused, and otherwise anywhere.
pub(super) fn map_near(hint: usize, size: usize) -> Option<NonNull<u8>> {
    mmap(hint, size, READ_WRITE)
}

/// Takes `size` bytes of addresses. No memory is put behind them or counted, even after `mlockall`.
pub(super) fn reserve(size: usize) -> Option<NonNull<u8>> {
    mmap(0, size, kernel::PROT_NONE)
}

/// Makes [reserved](reserve) pages usable, and says whether it could.
pub(super) fn commit(start: NonNull<u8>, size: usize) -> bool {
    let arguments = [start.addr().get(), size, READ_WRITE as usize];
    // SAFETY: allowing more access changes no contents.
    unsafe { call(kernel::__NR_mprotect, arguments) }.is_ok()
}

fn mmap(hint: usize, size: usize, access: u32) -> Option<NonNull<u8>> {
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
    // SAFETY: the advice changes no contents, or else the pages are the caller's.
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

/// Breaks up the huge page that holds `page`, if there is one. When only part of a huge page is given
/// back, the kernel drops that part from the resident size but keeps it until memory runs short.
///
/// # Safety
///
/// The caller owns `page`, and no longer needs its contents.
pub(crate) unsafe fn split_huge_page(page: NonNull<u8>) {
    // SAFETY: this advice may discard that one page. It splits a huge page at once.
    unsafe { advise(page, page_size(), kernel::MADV_FREE) };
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
        // SAFETY: the tail is part of the caller's block, which gives it up.
        unsafe {
            let tail = start.add(new_size);
            if size >= HUGE_PAGE && !tail.addr().get().is_multiple_of(HUGE_PAGE) {
                split_huge_page(tail);
            }
            unmap(tail, size - new_size);
        }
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
    match move_aligned {
        None => mapping(remap(0, 0)),
        Some(align) if align <= page_size() => mapping(remap(kernel::MREMAP_MAYMOVE, 0)),
        Some(align) => match remap(0, 0) {
            Err(ENOMEM) => replace_reservation(new_size, align, |target| {
                mapping(remap(kernel::MREMAP_MAYMOVE | kernel::MREMAP_FIXED, target))
            }),
            result => mapping(result),
        },
    }
}

/// Reserves aligned addresses for `move_to` to move a mapping onto, and frees them if it fails.
///
/// A failed `mremap` may or may not have unmapped its target, and if it has, another thread may
/// have mapped those addresses since. So the reservation is signed, to know it again.
fn replace_reservation(
    size: usize,
    align: usize,
    move_to: impl FnOnce(usize) -> Option<NonNull<u8>>,
) -> Option<NonNull<u8>> {
    let target = super::aligned::reserve_aligned(size, align)?;
    let address = target.addr().get();
    let signature = new_signature();
    if commit(target, page_size()) {
        // SAFETY: the page is new, aligned and writable.
        unsafe { target.cast().write_volatile(signature) };
        let moved = move_to(address);
        if moved.is_some() || !holds(address, signature) {
            return moved;
        }
    }
    // SAFETY: the reservation is still this call's, and nothing points into it.
    unsafe { unmap(target, size) };
    None
}

/// A value that another reservation at the same address does not have, even one made by another copy
/// of this crate. It is odd, so new pages do not have it either.
fn new_signature() -> u32 {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let this_copy = (MADE.as_ptr().addr() as u32).wrapping_mul(0x9e37_79b9);
    this_copy.wrapping_add(MADE.fetch_add(2, Relaxed)) | 1
}

/// Whether `address` is mapped and holds `value`. The kernel reads it, so this cannot fault.
fn holds(address: usize, value: u32) -> bool {
    let operation = kernel::FUTEX_CMP_REQUEUE_PRIVATE as usize;
    // SAFETY: asked to wake no thread and to move none, the call only compares.
    unsafe { call(FUTEX, [address, operation, 0, 0, address, value as usize]) }.is_ok()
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

/// A number that changes at least every few milliseconds and costs no system call, if there is one.
#[inline]
pub(crate) fn coarse_cycles() -> Option<u32> {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction only reads a counter, as the kernel's own clock does in user space.
    return Some((unsafe { core::arch::x86_64::_rdtsc() } >> 21) as u32);
    #[cfg(target_arch = "aarch64")]
    {
        let count: u64;
        // SAFETY: the instruction only reads a counter, which Linux leaves open to user space.
        unsafe { core::arch::asm!("mrs {}, cntvct_el0", out(reg) count, options(nomem, nostack)) };
        Some((count >> 17) as u32)
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    None
}

/// Sleeps for a while, unless `word` differs from `expected`.
pub(crate) fn wait(word: &AtomicU32, expected: u32) {
    futex(word, kernel::FUTEX_WAIT_PRIVATE, expected, None);
}

/// As [`wait`], for at most `microseconds`, which are less than a second.
pub(crate) fn wait_at_most(word: &AtomicU32, expected: u32, microseconds: u32) {
    let time = [0, microseconds as TimeField * 1000];
    futex(word, kernel::FUTEX_WAIT_PRIVATE, expected, Some(&time));
}

/// Sleeps for a small part of a millisecond.
pub(crate) fn nap() {
    wait_at_most(&AtomicU32::new(0), 0, 50);
}

/// Ends one thread's [`wait`].
pub(crate) fn wake(word: &AtomicU32) {
    futex(word, kernel::FUTEX_WAKE_PRIVATE, 1, None);
}

#[cfg(target_arch = "riscv32")]
const FUTEX: u32 = kernel::__NR_futex_time64;
#[cfg(not(target_arch = "riscv32"))]
const FUTEX: u32 = kernel::__NR_futex;

/// The seconds or the nanoseconds of the time that [`FUTEX`] takes.
#[cfg(any(target_arch = "riscv32", target_arch = "x86_64"))]
type TimeField = i64;
#[cfg(not(any(target_arch = "riscv32", target_arch = "x86_64")))]
type TimeField = isize;

fn futex(word: &AtomicU32, operation: u32, value: u32, timeout: Option<&[TimeField; 2]>) {
    let address = word.as_ptr().expose_provenance();
    let timeout = timeout.map_or(0, |time| time.as_ptr().expose_provenance());
    // SAFETY: waiting and waking only read the word and the time.
    let _ = unsafe {
        call(
            FUTEX,
            [address, operation as usize, value as usize, timeout],
        )
    };
}

/// A number that tells the child of a `fork` from its parent.
pub(crate) fn process_id() -> u32 {
    // SAFETY: the call has no precondition.
    unsafe { call(kernel::__NR_getpid, []) }.unwrap_or(0) as u32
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
#[allow(dead_code, reason = "a build that has native thread-locals needs none")]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn huge_pages_are_used_only_where_they_have_two_megabytes() {
        let page_sizes = [4 << 10, 16 << 10, 64 << 10];
        assert_eq!(page_sizes.map(suits_huge_pages), [true, false, false]);
    }

    #[test]
    fn a_failed_move_leaves_alone_what_took_the_place_of_its_target() {
        let mut usurper = None;
        let moved = replace_reservation(1 << 20, 1 << 20, |target| {
            // SAFETY: the pages are the reservation's. Purged, they are like a new mapping's.
            unsafe { purge(mapping(Ok(target))?, page_size()) };
            usurper = Some(target);
            None
        });
        assert!(moved.is_none() && holds(usurper.unwrap(), 0));
    }

    #[test]
    fn reservations_of_the_same_addresses_are_told_apart() {
        let signatures = [(); 3].map(|()| {
            let mut signature = 0;
            replace_reservation(1 << 20, 1 << 20, |target| {
                // SAFETY: the reservation's first page is readable.
                signature = unsafe { mapping(Ok(target))?.cast::<u32>().read() };
                None
            });
            signature
        });
        assert!(signatures[0] != signatures[1] && signatures[1] != signatures[2]);
    }
}
