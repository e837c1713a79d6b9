//! A Rust allocator behind a C vtable, for other languages to call.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::{self, NonNull};

use super::{Allocator, AllocatorVTable, ForeignAllocator};

impl ForeignAllocator {
    /// Puts a Rust allocator behind a vtable, so that C or Zig can use it.
    ///
    /// The vtable's calls fail on a size of zero, an impossible layout or a null block.
    ///
    /// # Safety
    ///
    /// `allocator` is not moved, mutably borrowed or dropped while the result, a copy of it, or one
    /// of its blocks is in use. Unless it is `Sync`, only one thread uses it at a time.
    pub const unsafe fn from_ref<A: Allocator>(allocator: &A) -> Self {
        // SAFETY: a reference is a valid pointer, and the allocator outlives the result.
        unsafe { Self::from_ptr(allocator) }
    }

    /// # Safety
    ///
    /// Whenever the result is used, `allocator` points to an `A` that may be borrowed.
    pub(crate) const unsafe fn from_ptr<A: Allocator>(allocator: *const A) -> Self {
        let vtable = &const {
            AllocatorVTable {
                alloc: Some(alloc::<A>),
                resize: Some(resize::<A>),
                remap: Some(remap::<A>),
                free: Some(free::<A>),
            }
        };
        // SAFETY: the calls forward to `A`, which the caller keeps alive.
        unsafe { Self::new(allocator.cast_mut().cast(), vtable) }
    }
}

/// The layout that C asks for, if an allocator may be given it.
#[inline]
pub(crate) fn checked_layout(size: usize, alignment: usize) -> Option<Layout> {
    Layout::from_size_align(size, alignment)
        .ok()
        .filter(|_| size != 0)
}

#[inline]
pub(crate) fn block_or_null(block: Option<NonNull<u8>>) -> *mut c_void {
    block.map_or(ptr::null_mut(), |block| block.as_ptr().cast())
}

#[inline]
fn checked_block(
    block: *mut c_void,
    size: usize,
    alignment: usize,
) -> Option<(NonNull<u8>, Layout)> {
    NonNull::new(block.cast()).zip(checked_layout(size, alignment))
}

unsafe extern "C" fn alloc<A: Allocator>(
    context: *mut c_void,
    size: usize,
    alignment: usize,
) -> *mut c_void {
    // SAFETY: the context is an `A`, and the size was checked.
    let alloc = |layout| unsafe { (*context.cast::<A>()).alloc(layout) };
    block_or_null(checked_layout(size, alignment).and_then(alloc))
}

unsafe extern "C" fn resize<A: Allocator>(
    context: *mut c_void,
    block: *mut c_void,
    size: usize,
    alignment: usize,
    new_size: usize,
) -> bool {
    // SAFETY: the context is an `A`, the block is live, and the size was checked.
    let resize = |(ptr, layout)| unsafe { (*context.cast::<A>()).resize(ptr, layout, new_size) };
    new_size != 0 && checked_block(block, size, alignment).is_some_and(resize)
}

unsafe extern "C" fn remap<A: Allocator>(
    context: *mut c_void,
    block: *mut c_void,
    size: usize,
    alignment: usize,
    new_size: usize,
) -> *mut c_void {
    // SAFETY: as in `resize`.
    let remap = |(ptr, layout)| unsafe { (*context.cast::<A>()).remap(ptr, layout, new_size) };
    let block = checked_block(block, size, alignment).filter(|_| new_size != 0);
    block_or_null(block.and_then(remap))
}

unsafe extern "C" fn free<A: Allocator>(
    context: *mut c_void,
    block: *mut c_void,
    size: usize,
    alignment: usize,
) {
    if let Some((ptr, layout)) = checked_block(block, size, alignment) {
        // SAFETY: the context is an `A`, and the block is live with this layout.
        unsafe { (*context.cast::<A>()).dealloc(ptr, layout) }
    }
}
