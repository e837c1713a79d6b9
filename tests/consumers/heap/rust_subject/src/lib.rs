//! The heap as host.c drives it.

use std::alloc::{GlobalAlloc, Layout};

use ziron::alloc::SmpAllocator;

fn layout(size: usize) -> Layout {
    Layout::from_size_align(size, 16).unwrap()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn subject_alloc(size: usize) -> *mut u8 {
    // SAFETY: the host asks for no empty block.
    unsafe { SmpAllocator.alloc(layout(size)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn subject_free(block: *mut u8, size: usize) {
    // SAFETY: the host frees each block once, with its size.
    unsafe { SmpAllocator.dealloc(block, layout(size)) }
}

#[unsafe(no_mangle)]
extern "C" fn subject_start_background_thread() -> bool {
    SmpAllocator::set_background_thread(true)
}
