//! The allocators, for C and Zig.

pub mod arena;
/// cbindgen:ignore
pub mod bindings;
#[cfg(feature = "capi")]
pub mod block;
pub mod bump;
/// cbindgen:ignore
#[cfg(all(
    feature = "libc",
    any(target_os = "linux", target_os = "macos", target_os = "freebsd")
))]
mod checker;
pub mod counter;
mod handle;
#[cfg(feature = "capi")]
pub mod malloc;
pub mod pool;
pub mod smp;

use crate::alloc::{ForeignAllocator, PageAllocator};
use crate::ffi::args::{self, Result};

// SAFETY: the calls need no context, and any thread may make them.
const SMP: ForeignAllocator =
    unsafe { ForeignAllocator::new(core::ptr::null_mut(), &crate::alloc::smp::vtable::VTABLE) };

/// The allocator of a C map or handle that is given none: the general one, or `malloc` where a
/// memory checker watches that, so that it sees their blocks and the pointers in them.
pub(crate) fn default_allocator() -> ForeignAllocator {
    #[cfg(all(
        feature = "libc",
        any(target_os = "linux", target_os = "macos", target_os = "freebsd")
    ))]
    if checker::is_watching() {
        // SAFETY: the allocator is a constant that any thread may use.
        return unsafe { ForeignAllocator::from_ref(&crate::alloc::SystemAllocator) };
    }
    SMP
}

/// The allocator that C named, or the `fallback` for null.
///
/// # Safety
///
/// `allocator` is null or valid.
#[inline]
pub(crate) unsafe fn chosen(
    allocator: *const ForeignAllocator,
    fallback: impl FnOnce() -> ForeignAllocator,
) -> Result<ForeignAllocator> {
    // SAFETY: the pointer is null or valid.
    match unsafe { allocator.as_ref() } {
        None => Ok(fallback()),
        given => args::allocator(given).copied(),
    }
}

/// The general allocator, one to a process. The result is static and never null. Any thread may use
/// it, and may free a block that another allocated.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_smp_allocator() -> *const ForeignAllocator {
    &SMP
}

/// The allocator that maps whole pages from the system. The result is static and never null. Any
/// thread may use it.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_page_allocator() -> *const ForeignAllocator {
    // SAFETY: the allocator is a constant that any thread may use.
    &const { unsafe { ForeignAllocator::from_ref(&PageAllocator) } }
}
