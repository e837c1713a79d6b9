//! The C library's heap.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::NonNull;

use super::Allocator;
use super::allocator::{alloc_and_clear, suits_calloc};

/// The C library's `malloc`, with any alignment. Any thread may use it.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, SystemAllocator};
///
/// let arena = ArenaAllocator::new(SystemAllocator);
/// assert_eq!(arena.create(42), Some(&mut 42));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemAllocator;

#[cfg(not(windows))]
mod heap {
    use core::ptr::null_mut;

    pub(super) use libc::free;

    use super::{Layout, c_void};

    /// `malloc` aligns a block only for the types that fit in it.
    fn malloc_aligns(layout: Layout) -> bool {
        layout.align() <= layout.size().min(2 * size_of::<usize>())
    }

    pub(super) fn alloc(layout: Layout) -> *mut c_void {
        let mut block = null_mut();
        let align = layout.align().max(size_of::<usize>());
        // SAFETY: the alignment is a power of two and a multiple of a pointer's size.
        unsafe {
            if malloc_aligns(layout) {
                libc::malloc(layout.size())
            } else if libc::posix_memalign(&mut block, align, layout.size()) == 0 {
                block
            } else {
                null_mut()
            }
        }
    }

    pub(super) unsafe fn realloc(block: *mut c_void, new: Layout) -> *mut c_void {
        if !malloc_aligns(new) {
            return null_mut();
        }
        // SAFETY: the block is live, and came from `malloc`'s family.
        unsafe { libc::realloc(block, new.size()) }
    }
}

#[cfg(windows)]
mod heap {
    pub(super) use libc::aligned_free as free;

    use super::{Layout, c_void};

    pub(super) fn alloc(layout: Layout) -> *mut c_void {
        // SAFETY: the alignment is a power of two.
        unsafe { libc::aligned_malloc(layout.size(), layout.align()) }
    }

    pub(super) unsafe fn realloc(block: *mut c_void, new: Layout) -> *mut c_void {
        // SAFETY: the block is live with this alignment.
        unsafe { libc::aligned_realloc(block, new.size(), new.align()) }
    }
}

impl Allocator for SystemAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        NonNull::new(heap::alloc(layout).cast())
    }

    #[inline]
    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero, and the offset is within it. Only on Windows does `free` not take `calloc`'s blocks.
        unsafe {
            match cfg!(not(windows)) && suits_calloc(layout, offset) {
                true => NonNull::new(libc::calloc(1, layout.size()).cast()),
                false => alloc_and_clear(self, layout, offset),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, _: Layout) {
        // SAFETY: the block is live, and came from `heap`.
        unsafe { heap::free(ptr.as_ptr().cast()) }
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let new = Layout::from_size_align(new_size, layout.align()).ok()?;
        // SAFETY: the block is live, and the new size is above zero.
        NonNull::new(unsafe { heap::realloc(ptr.as_ptr().cast(), new) }.cast())
    }
}
