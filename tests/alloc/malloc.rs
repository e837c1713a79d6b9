//! `ziron_malloc` and its kin as an allocator, which tells the heap no size except to allocate.

use std::alloc::Layout;
use std::ptr::NonNull;

use ziron::alloc::Allocator;
use ziron::ffi::heap::malloc;

pub struct Malloc;

impl Allocator for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        let block = match layout.align() {
            ..=16 => malloc::ziron_malloc(layout.size()),
            align => malloc::ziron_aligned_alloc(align, layout.size()),
        };
        NonNull::new(block.cast())
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, _: Layout) {
        // SAFETY: the caller promises a live block.
        unsafe { malloc::ziron_free(ptr.as_ptr().cast()) }
    }

    unsafe fn resize(&self, ptr: NonNull<u8>, _: Layout, new_size: usize) -> bool {
        // SAFETY: the caller promises a live block.
        new_size <= unsafe { malloc::ziron_usable_size(ptr.as_ptr().cast()) }
    }

    unsafe fn remap(&self, ptr: NonNull<u8>, layout: Layout, size: usize) -> Option<NonNull<u8>> {
        // SAFETY: the caller promises a live block. `realloc` keeps no stricter alignment.
        let realloc = || unsafe { malloc::ziron_realloc(ptr.as_ptr().cast(), size) };
        NonNull::new((layout.align() <= 16).then(realloc)?.cast())
    }
}
