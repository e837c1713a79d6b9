//! The program's `#[global_allocator]` as an [`Allocator`](super::Allocator).
#![allow(unsafe_code)]

#[cfg(feature = "alloc")]
use core::{alloc::Layout, ptr::NonNull};

/// The program's global allocator. It is an [`Allocator`](super::Allocator) with the `alloc` feature.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, Global};
///
/// assert_eq!(ArenaAllocator::new(Global).create(1.5), Some(&mut 1.5));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Global;

#[cfg(feature = "alloc")]
impl super::Allocator for Global {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero.
        NonNull::new(unsafe { rust_alloc::alloc::alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero, and the offset is within it.
        unsafe {
            match super::allocator::suits_calloc(layout, offset) {
                true => NonNull::new(rust_alloc::alloc::alloc_zeroed(layout)),
                false => super::allocator::alloc_and_clear(self, layout, offset),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block is live with this layout.
        unsafe { rust_alloc::alloc::dealloc(ptr.as_ptr(), layout) }
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        Layout::from_size_align(new_size, layout.align()).ok()?;
        // SAFETY: the block is live with this layout, and the new size was just checked.
        NonNull::new(unsafe { rust_alloc::alloc::realloc(ptr.as_ptr(), layout, new_size) })
    }
}
