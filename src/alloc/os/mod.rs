//! Every system call of the crate, behind one set of functions with a back end per system.
//!
//! Sizes given to the memory calls are non-zero multiples of [`page_size`].
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
#[path = "linux.rs"]
#[cfg_attr(
    loom,
    allow(dead_code, reason = "loom brings its own waits and fences")
)]
mod system;
#[cfg(all(unix, not(target_os = "linux")))]
#[path = "unix.rs"]
mod system;
#[cfg(windows)]
#[path = "windows.rs"]
mod system;
#[cfg(all(target_arch = "wasm32", not(unix)))]
#[path = "wasm.rs"]
mod system;
#[cfg(not(any(unix, windows, target_arch = "wasm32")))]
#[path = "bare.rs"]
mod system;

#[cfg(not(any(unix, windows)))]
mod inert;
#[cfg(any(test, all(target_arch = "wasm32", not(unix))))]
mod page_set;

pub(crate) use system::*;

/// Maps `size` bytes at a multiple of `align`, on a system that can unmap part of a mapping.
#[cfg(unix)]
pub(crate) fn map(size: usize, align: usize) -> Option<core::ptr::NonNull<u8>> {
    let slack = align.saturating_sub(page_size());
    let start = map_anywhere(size.checked_add(slack)?)?;
    let before = start.addr().get().wrapping_neg() & (align - 1);
    // SAFETY: `before <= slack`, so the block and both spare ends lie in the new mapping.
    unsafe {
        let block = start.add(before);
        if before > 0 {
            unmap(start, before);
        }
        if before < slack {
            unmap(block.add(size), slack - before);
        }
        Some(block)
    }
}
