//! macOS and the other Unix systems, through their libc. `linux` documents the calls.

use core::ptr::{self, NonNull};
use core::sync::atomic::AtomicU32;

pub(crate) use super::inert::*;
pub(crate) use super::nap::nap;

pub(crate) const MAPS_ZEROES: bool = true;

pub(crate) fn page_size() -> usize {
    // SAFETY: the call only reads a setting, which POSIX requires to exist.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

pub(super) fn map_near(hint: usize, size: usize) -> Option<NonNull<u8>> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: without `MAP_FIXED` the kernel replaces nothing.
    let start = unsafe {
        libc::mmap(
            ptr::without_provenance_mut(hint),
            size,
            access,
            flags,
            -1,
            0,
        )
    };
    NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
}

/// The pages are usable at once, because NetBSD may refuse to widen a mapping's access.
pub(super) fn reserve(size: usize) -> Option<NonNull<u8>> {
    map_near(0, size)
}

pub(super) fn commit(_: NonNull<u8>, _: usize) -> bool {
    true
}

pub(crate) unsafe fn unmap(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller gives the pages up.
    unsafe {
        if libc::munmap(start.as_ptr().cast(), size) != 0 {
            purge(start, size);
        }
    }
}

pub(crate) unsafe fn purge(start: NonNull<u8>, size: usize) -> bool {
    // On Apple's systems only this advice takes the pages out of the process's footprint at once.
    #[cfg(target_vendor = "apple")]
    let advice = libc::MADV_FREE_REUSABLE;
    #[cfg(target_os = "android")]
    let advice = libc::MADV_DONTNEED;
    #[cfg(not(any(target_vendor = "apple", target_os = "android")))]
    let advice = libc::MADV_FREE;
    // SAFETY: the caller no longer needs the contents.
    unsafe { libc::madvise(start.as_ptr().cast(), size, advice) };
    false
}

#[cfg(target_vendor = "apple")]
pub(crate) fn reuse(start: NonNull<u8>, size: usize) {
    // SAFETY: this advice only puts the pages back in the process's footprint.
    unsafe { libc::madvise(start.as_ptr().cast(), size, libc::MADV_FREE_REUSE) };
}

pub(crate) fn milliseconds() -> Option<u32> {
    // SAFETY: zeroes are a valid time, which the call overwrites.
    let time = unsafe {
        let mut time: libc::timespec = core::mem::zeroed();
        (libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) == 0).then_some(time)?
    };
    Some(
        (time.tv_sec as u32)
            .wrapping_mul(1000)
            .wrapping_add(time.tv_nsec as u32 / 1_000_000),
    )
}

pub(crate) fn wait(_: &AtomicU32, _: u32) {
    nap();
}

pub(crate) fn process_id() -> u32 {
    // SAFETY: the call has no precondition.
    unsafe { libc::getpid() as u32 }
}

/// Older Android and iOS have no `getentropy`.
pub(crate) fn entropy() -> Option<u64> {
    unsafe extern "C" {
        fn arc4random_buf(buffer: *mut libc::c_void, size: usize);
    }
    let mut bytes = [0; 8];
    // SAFETY: the buffer has the length given.
    unsafe { arc4random_buf(bytes.as_mut_ptr().cast(), bytes.len()) };
    Some(u64::from_ne_bytes(bytes))
}

pub(crate) fn report(text: &str) {
    // SAFETY: the text has the length given.
    unsafe { libc::write(2, text.as_ptr().cast(), text.len()) };
}

#[inline]
#[allow(dead_code, reason = "a build that has native thread-locals needs none")]
pub(crate) fn thread_token() -> Option<usize> {
    // SAFETY: the call has no precondition.
    Some(unsafe { libc::pthread_self() } as usize)
}
