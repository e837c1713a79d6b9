//! The general allocator with the interface of C's `malloc`.

use core::ffi::c_void;

use crate::alloc::smp::malloc;

/// As C's `malloc`, from the heap of `ziron_smp_allocator()`. The block is aligned to 16 bytes, and
/// any thread may free it with `ziron_free`. A size of zero gives a block of its own. On failure it
/// sets `errno` to `ENOMEM` and returns null, as do the three calls below.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_malloc(size: usize) -> *mut c_void {
    malloc::malloc(size)
}

/// As C's `calloc`. It fails if the product overflows. For over 32 KiB it touches no page that is
/// new to the heap.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_calloc(count: usize, size: usize) -> *mut c_void {
    malloc::calloc(count, size)
}

/// As C's `realloc`. After a failure the block is as it was. A null `block` is allocated afresh;
/// any other, with a size of zero, is freed, and the result is null.
///
/// # Safety
///
/// `block` is null, or is live and came from one of these four calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { malloc::realloc(block, size) }
}

/// As C's `aligned_alloc`, with any size. If `alignment` is not a power of two, `errno` is `EINVAL`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_aligned_alloc(alignment: usize, size: usize) -> *mut c_void {
    malloc::aligned_alloc(alignment, size)
}

/// As C's `free`. It leaves `errno` alone.
///
/// # Safety
///
/// `block` is null, or is live and came from one of the four calls above.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_free(block: *mut c_void) {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { malloc::free(block) }
}

/// The bytes of a block that may be used, which are at least those asked for. Zero for null.
///
/// # Safety
///
/// As for `ziron_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_usable_size(block: *const c_void) -> usize {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { malloc::usable_size(block) }
}
