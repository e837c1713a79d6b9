//! Whether the heap may ask for huge pages, and how it gets one.

use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::alloc::os;

static DECLINED: AtomicBool = AtomicBool::new(false);

pub(super) fn allow(allowed: bool) {
    DECLINED.store(!allowed, Relaxed);
}

#[inline]
pub(super) fn are_allowed() -> bool {
    os::has_huge_pages() && !DECLINED.load(Relaxed)
}

/// Puts one huge page behind these bytes now, if the kernel has one.
///
/// The advice is withdrawn at once. Left standing, it would have the kernel fill purged parts again.
///
/// # Safety
///
/// The bytes are the caller's, and their contents do not matter.
pub(super) unsafe fn fill(start: NonNull<u8>, size: usize) {
    os::want_huge_pages(start, size, true);
    // SAFETY: the bytes are mapped, and nobody needs their contents.
    unsafe {
        // An empty page table stands in a huge page's way. Only a purge of its whole range frees it.
        os::purge(start, size);
        start.write_volatile(0);
    }
    os::want_huge_pages(start, size, false);
}
