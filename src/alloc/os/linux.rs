//! Linux, by raw system calls, so that no libc is needed.

use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};
use rustix::rand::{GetRandomFlags, getrandom};
use rustix::thread::{MembarrierCommand, futex, membarrier};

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
    let is_aligned = |&address: &usize| {
        // SAFETY: advice about no bytes changes nothing.
        unsafe { mm::madvise(ptr::without_provenance_mut(address), 0, Advice::Normal) }
            .err()
            .is_none_or(|error| error != rustix::io::Errno::INVAL)
    };
    let mut sizes = (12..18).map(|shift| 1 << shift);
    sizes.find(is_aligned).unwrap_or(1 << 18)
}

pub(super) fn map_anywhere(size: usize) -> Option<NonNull<u8>> {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: with no address given, the kernel picks an unused one.
    let start = unsafe { mm::mmap_anonymous(ptr::null_mut(), size, access, MapFlags::PRIVATE) };
    NonNull::new(start.ok()?.cast())
}

/// # Safety
///
/// The pages are the caller's, and are not used again.
pub(crate) unsafe fn unmap(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller gives the pages up.
    unsafe {
        // Splitting a mapping fails at the limit on mappings. Then only the addresses are lost.
        if mm::munmap(start.as_ptr().cast(), size).is_err() {
            purge(start, size);
        }
    }
}

/// Gives the memory behind some pages back. They stay usable, with unspecified contents.
///
/// # Safety
///
/// The pages are the caller's.
pub(crate) unsafe fn purge(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller no longer needs the contents.
    let _ = unsafe { mm::madvise(start.as_ptr().cast(), size, Advice::LinuxDontNeed) };
}

/// Announces that purged pages are about to be written again.
pub(crate) fn reuse(_: NonNull<u8>, _: usize) {}

/// Changes a mapping's size. If it moves, it is aligned only to a page.
///
/// # Safety
///
/// `start` and `size` describe a whole block from [`map`](super::map).
pub(crate) unsafe fn remap(
    start: NonNull<u8>,
    size: usize,
    new_size: usize,
    may_move: bool,
) -> Option<NonNull<u8>> {
    let mut flags = MremapFlags::empty();
    flags.set(MremapFlags::MAYMOVE, may_move);
    // SAFETY: the pages are the caller's, and a failed call leaves them alone.
    let moved = unsafe { mm::mremap(start.as_ptr().cast(), size, new_size, flags) };
    NonNull::new(moved.ok()?.cast())
}

/// Asks for huge pages behind a mapping.
pub(crate) fn prefer_huge_pages(start: NonNull<u8>, size: usize) {
    // SAFETY: this advice changes no contents.
    let _ = unsafe { mm::madvise(start.as_ptr().cast(), size, Advice::LinuxHugepage) };
}

/// Declines huge pages behind a mapping, even where the system gives them unasked.
pub(crate) fn avoid_huge_pages(start: NonNull<u8>, size: usize) {
    // SAFETY: this advice changes no contents.
    let _ = unsafe { mm::madvise(start.as_ptr().cast(), size, Advice::LinuxNoHugepage) };
}

/// Puts one huge page behind these bytes now, if the kernel has one.
///
/// The advice is withdrawn at once. Left standing, it would have the kernel fill purged parts again.
///
/// # Safety
///
/// The bytes are the caller's, and their contents do not matter.
pub(crate) unsafe fn populate_huge_page(start: NonNull<u8>, size: usize) {
    prefer_huge_pages(start, size);
    // SAFETY: the caller's promise.
    unsafe {
        // An empty page table stands in a huge page's way. Only a purge of its whole range frees it.
        purge(start, size);
        start.write_volatile(0);
    }
    avoid_huge_pages(start, size);
}

/// Sleeps for a while, unless `word` differs from `expected`.
pub(crate) fn wait(word: &AtomicU32, expected: u32) {
    let _ = futex::wait(word, futex::Flags::PRIVATE, expected, None);
}

/// Ends one thread's [`wait`].
pub(crate) fn wake(word: &AtomicU32) {
    let _ = futex::wake(word, futex::Flags::PRIVATE, 1);
}

pub(crate) fn yield_now() {
    rustix::thread::sched_yield();
}

/// Prepares [`fence_all_threads`], and says whether it will work.
pub(crate) fn enable_fences() -> bool {
    membarrier(MembarrierCommand::RegisterPrivateExpedited).is_ok()
}

/// Makes every running thread of the process execute a full fence.
pub(crate) fn fence_all_threads() -> bool {
    membarrier(MembarrierCommand::PrivateExpedited).is_ok()
}

/// Eight bytes from the system's random source, if it has one that is ready.
pub(crate) fn entropy() -> Option<u64> {
    let mut bytes = [0; 8];
    let filled = getrandom(&mut bytes, GetRandomFlags::NONBLOCK).ok()?;
    (filled == bytes.len()).then(|| u64::from_ne_bytes(bytes))
}

/// An address or an odd number that is the calling thread's alone, if one can be had.
///
/// Without libc nothing says that the thread pointer was ever set up.
#[inline(always)]
#[allow(dead_code, reason = "a build with thread-locals has no use for it")]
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
