//! Whole pages, straight from the system.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;

use super::allocator::{alloc_and_clear, expose, widen};
use super::{Allocator, os};

/// Maps each block from the system, and unmaps it when it is freed. Any thread may use it.
///
/// Sizes are rounded up to whole pages, and any alignment is honoured. On Linux it needs no libc,
/// and grows a block without copying it.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, PageAllocator};
///
/// let arena = ArenaAllocator::new(PageAllocator);
/// assert_eq!(arena.create([7_u8; 10_000]).unwrap()[9_999], 7);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct PageAllocator;

/// The bytes mapped for a block of `size` bytes, if a block can be that large.
pub(super) fn mapped_size(size: usize) -> Option<usize> {
    let mapped = size.checked_next_multiple_of(os::page_size())?;
    isize::try_from(mapped).is_ok().then_some(mapped)
}

/// # Safety
///
/// As for [`Allocator::resize`].
unsafe fn change_size(
    ptr: NonNull<u8>,
    layout: Layout,
    new_size: usize,
    may_move: bool,
) -> Option<NonNull<u8>> {
    let (old, new) = (mapped_size(layout.size())?, mapped_size(new_size)?);
    let ptr = widen(ptr);
    if old == new {
        return Some(ptr);
    }
    // SAFETY: the caller's block is a mapping of `old` bytes.
    unsafe { os::remap(ptr, old, new, may_move.then_some(layout.align())) }.map(expose)
}

impl Allocator for PageAllocator {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        os::map(mapped_size(layout.size())?, layout.align()).map(expose)
    }

    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        let offset = if os::MAPS_ZEROES {
            layout.size()
        } else {
            offset
        };
        // SAFETY: the size is above zero, and the offset is within it.
        unsafe { alloc_and_clear(self, layout, offset) }
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        if let Some(size) = mapped_size(layout.size()) {
            // SAFETY: the caller's block is a mapping of this size.
            unsafe { os::unmap(ptr, size) }
        }
    }

    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the block is live with this layout.
        unsafe { change_size(ptr, layout, new_size, false) }.is_some()
    }

    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the block is live with this layout.
        unsafe { change_size(ptr, layout, new_size, true) }
    }
}
