//! Checked calls on any allocator, and the allocator that needs libc.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::handle::layout;
use super::{SMP, chosen};
use crate::alloc::allocator::reallocate;
use crate::alloc::{Allocator, ForeignAllocator};
use crate::ffi::args::{output, report};
use crate::ffi::status::Status;

/// The C library's `malloc`, with any alignment. The result is static and never null. Any thread
/// may use it.
#[cfg(all(feature = "libc", any(unix, windows, target_os = "wasi")))]
#[unsafe(no_mangle)]
pub extern "C" fn ziron_system_allocator() -> *const ForeignAllocator {
    // SAFETY: the allocator is a constant that any thread may use.
    &const { unsafe { ForeignAllocator::from_ref(&crate::alloc::SystemAllocator) } }
}

/// Allocates an uninitialised block, which is the caller's until it is freed. The size may not be
/// zero. A null `allocator` means `ziron_smp_allocator()`.
///
/// # Safety
///
/// `allocator` is null or valid, and may be used by this thread. `out` is null or valid for a
/// write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_allocator_alloc(
    allocator: *const ForeignAllocator,
    size: usize,
    alignment: usize,
    out: *mut *mut c_void,
) -> Status {
    // SAFETY: the allocator and `out` are null or valid, and there is no old block.
    unsafe { ziron_allocator_realloc(allocator, core::ptr::null_mut(), 0, alignment, size, out) }
}

/// Gives a block a new size, which may not be zero, moving its contents if need be. After an error
/// the block is as it was. A null `block` is allocated afresh.
///
/// # Safety
///
/// `allocator` is null or valid, and may be used by this thread. `block` is null or is live in it
/// with this size and alignment. `out` is null or valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_allocator_realloc(
    allocator: *const ForeignAllocator,
    block: *mut c_void,
    size: usize,
    alignment: usize,
    new_size: usize,
    out: *mut *mut c_void,
) -> Status {
    // SAFETY: the pointers are null or valid, the block is this allocator's, and both layouts are checked.
    report(|| unsafe {
        let out = output(out)?;
        let (allocator, new) = (chosen(allocator, || SMP)?, layout(new_size, alignment)?);
        let moved = match NonNull::new(block.cast()) {
            Some(block) => reallocate(&allocator, block, layout(size, alignment)?, new),
            None => allocator.alloc(new),
        };
        out.write(moved.ok_or(Status::OutOfMemory)?.as_ptr().cast());
        Ok(())
    })
}

/// Frees a block. A null `block` does nothing.
///
/// # Safety
///
/// `allocator` is null or valid, and may be used by this thread. `block` is null or is live in it
/// with this size and alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_allocator_free(
    allocator: *const ForeignAllocator,
    block: *mut c_void,
    size: usize,
    alignment: usize,
) -> Status {
    // SAFETY: the block is live in this allocator, and the layout is checked.
    let free = |block| unsafe {
        chosen(allocator, || SMP)?.dealloc(block, layout(size, alignment)?);
        Ok::<_, Status>(())
    };
    NonNull::new(block.cast()).map_or(Ok(()), free).into()
}
