//! What the opaque handles of the allocators have in common.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use super::{chosen, default_allocator};
use crate::alloc::allocator::place;
use crate::alloc::{Allocator, ForeignAllocator};
use crate::ffi::args::{Result, output};
use crate::ffi::status::Status;

/// An opaque C type. A pointer to it really points to a `Handle` of its allocator.
pub(super) trait Opaque {
    type Allocator: Allocator;
}

struct Handle<A> {
    allocator: A,
    /// The allocator as C sees it.
    exported: ForeignAllocator,
    /// Where the handle itself came from.
    home: ForeignAllocator,
}

fn handle<T: Opaque>(opaque: *const T) -> Result<NonNull<Handle<T::Allocator>>> {
    NonNull::new(opaque.cast_mut().cast()).ok_or(Status::NullHandle)
}

/// Makes a handle in memory from `parent`, around an allocator that is given the same parent.
///
/// # Safety
///
/// `parent` is null or outlives the handle. `out` is null or valid for a write.
pub(super) unsafe fn create<T: Opaque>(
    parent: *const ForeignAllocator,
    out: *mut *mut T,
    build: impl FnOnce(ForeignAllocator) -> T::Allocator,
) -> Result {
    let out = output(out)?;
    // SAFETY: the parent outlives the handle, which does not move, and `out` is valid for a write.
    unsafe {
        let home = chosen(parent, default_allocator)?;
        let handle = Handle {
            allocator: build(home),
            exported: home,
            home,
        };
        let handle = place(&home, handle).ok_or(Status::OutOfMemory)?.as_ptr();
        (*handle).exported = ForeignAllocator::from_ptr(&raw const (*handle).allocator);
        out.write(handle.cast());
    }
    Ok(())
}

/// # Safety
///
/// `opaque` is null or live, and is not used again.
pub(super) unsafe fn destroy<T: Opaque>(opaque: *mut T) {
    let Ok(handle) = handle(opaque) else { return };
    // SAFETY: `create` placed the handle in a block of `home`.
    unsafe {
        let home = handle.as_ref().home;
        handle.drop_in_place();
        home.dealloc(handle.cast(), Layout::new::<Handle<T::Allocator>>());
    }
}

/// # Safety
///
/// `opaque` is null or live.
pub(super) unsafe fn exported<T: Opaque>(opaque: *const T) -> *const ForeignAllocator {
    // SAFETY: a handle that is not null is live.
    handle(opaque).map_or(ptr::null(), |it| unsafe {
        &raw const (*it.as_ptr()).exported
    })
}

/// # Safety
///
/// `opaque` is null or live for `'a`.
pub(super) unsafe fn get<'a, T: Opaque>(opaque: *const T) -> Result<&'a T::Allocator> {
    // SAFETY: a handle that is not null is live for `'a`.
    Ok(unsafe { &(*handle(opaque)?.as_ptr()).allocator })
}

/// # Safety
///
/// `opaque` is null or live for `'a`, and nothing else uses it meanwhile.
pub(super) unsafe fn get_mut<'a, T: Opaque>(opaque: *mut T) -> Result<&'a mut T::Allocator> {
    // SAFETY: a handle that is not null is live for `'a`, and is used by nothing else.
    Ok(unsafe { &mut (*handle(opaque)?.as_ptr()).allocator })
}

/// The layout of a block, or why there can be none.
pub(super) fn layout(size: usize, alignment: usize) -> Result<Layout> {
    if !alignment.is_power_of_two() {
        return Err(Status::BadAlignment);
    }
    if size == 0 {
        return Err(Status::InvalidArgument);
    }
    Layout::from_size_align(size, alignment).map_err(|_| Status::Overflow)
}
