//! What each call does on a system that has no such thing. `linux` documents them.
//!
//! The other back ends import all of these, and their own definitions take precedence.

use core::ptr::NonNull;
use core::sync::atomic::AtomicU32;

pub(crate) const MAPS_ZEROES: bool = false;
pub(crate) const FENCES_REMOTELY: bool = false;

pub(crate) fn page_size() -> usize {
    4096
}

pub(crate) fn has_huge_pages() -> bool {
    false
}

pub(crate) fn map(_: usize, _: usize) -> Option<NonNull<u8>> {
    None
}

/// Only on Unix can two mappings be given back as one.
pub(crate) fn map_at(_: usize, _: usize) -> Option<NonNull<u8>> {
    None
}

pub(crate) unsafe fn unmap(_: NonNull<u8>, _: usize) {}

pub(crate) unsafe fn purge(_: NonNull<u8>, _: usize) -> bool {
    false
}

pub(crate) unsafe fn split_huge_page(_: NonNull<u8>) {}

pub(crate) fn reuse(_: NonNull<u8>, _: usize) {}

pub(crate) unsafe fn remap(
    start: NonNull<u8>,
    size: usize,
    new_size: usize,
    _move_aligned: Option<usize>,
) -> Option<NonNull<u8>> {
    let spare = size.checked_sub(new_size)?;
    // SAFETY: the tail is part of the caller's block.
    unsafe { super::unmap(start.add(new_size), spare) };
    Some(start)
}

pub(crate) fn want_huge_pages(_: NonNull<u8>, _: usize, _: bool) {}

pub(crate) fn populate(_: NonNull<u8>, _: usize) {}

pub(crate) fn milliseconds() -> Option<u32> {
    None
}

pub(crate) fn coarse_cycles() -> Option<u32> {
    None
}

pub(crate) fn wait(_: &AtomicU32, _: u32) {
    core::hint::spin_loop();
}

pub(crate) fn wake(_: &AtomicU32) {}

pub(crate) fn nap() {}

pub(crate) fn process_id() -> u32 {
    0
}

pub(crate) fn enable_fences() -> bool {
    true
}

/// The other threads run fences of their own.
pub(crate) fn fence_all_threads() -> bool {
    true
}

pub(crate) fn entropy() -> Option<u64> {
    #[cfg(target_os = "wasi")]
    {
        #[link(wasm_import_module = "wasi_snapshot_preview1")]
        unsafe extern "C" {
            fn random_get(buffer: *mut u8, size: usize) -> i32;
        }
        let mut bytes = [0; 8];
        // SAFETY: the buffer has the length given.
        if unsafe { random_get(bytes.as_mut_ptr(), bytes.len()) } == 0 {
            return Some(u64::from_ne_bytes(bytes));
        }
    }
    None
}

pub(crate) fn report(_: &str) {}

/// WebAssembly without atomics has one thread.
#[inline]
pub(crate) fn thread_token() -> Option<usize> {
    cfg!(all(target_arch = "wasm32", not(target_feature = "atomics"))).then_some(1)
}
