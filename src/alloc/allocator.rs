//! The interface between collections and memory.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::{self, NonNull};

/// A source of memory. Its four main calls mirror those of Zig's `std.mem.Allocator`.
///
/// A block is *live* from the call that returns it until it is freed or remapped. Its *current
/// layout* has the alignment it was allocated with and the size it was last given.
///
/// # Implementing
///
/// Collections trust the bodies of these `unsafe` methods. A block must have the size and
/// alignment asked for, overlap no other live block, and stay valid, even if the allocator is
/// moved, until it is freed or the allocator is dropped or mutably borrowed. No method may unwind.
///
/// ```
/// use std::{alloc::Layout, ptr::NonNull};
/// use ziron::alloc::{Allocator, ArenaAllocator, SmpAllocator};
///
/// /// Clears each block before it is freed.
/// struct Wiping;
///
/// impl Allocator for Wiping {
///     unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
///         unsafe { SmpAllocator.alloc(layout) }
///     }
///
///     unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
///         unsafe {
///             ptr.write_bytes(0, layout.size());
///             SmpAllocator.dealloc(ptr, layout);
///         }
///     }
/// }
///
/// assert_eq!(ArenaAllocator::new(Wiping).create(7), Some(&mut 7));
/// ```
pub trait Allocator {
    /// Returns an uninitialised block, or `None` if there is no memory for it.
    ///
    /// # Safety
    ///
    /// The size is not zero.
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>>;

    /// As [`alloc`](Self::alloc), but the bytes from `offset` on are zero. An allocator that knows
    /// them to be so can leave their pages untouched.
    ///
    /// # Safety
    ///
    /// The size is not zero, and `offset` is at most the size.
    #[inline]
    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero, and the offset is within it.
        unsafe { alloc_and_clear(self, layout, offset) }
    }

    /// Frees a block.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of this allocator and `layout` is its current layout.
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout);

    /// Tries to change a block's size where it stands. On `false` the block is untouched.
    ///
    /// A pointer that came through a reference to the block cannot reach the added bytes. Keep the
    /// one that the allocator gave, or use [`remap`](Self::remap).
    ///
    /// # Safety
    ///
    /// As for [`dealloc`](Self::dealloc), and `new_size` is not zero.
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        let _ = (ptr, layout, new_size);
        false
    }

    /// Tries to change a block's size, keeping its contents but perhaps not its address.
    ///
    /// On `None` the block is untouched, and the caller can do no better than allocate and copy.
    ///
    /// The result must reach the whole new size, though `ptr` may reach only the old. The default
    /// returns `ptr` itself, so an allocator whose `resize` can grow a block should replace it.
    ///
    /// # Safety
    ///
    /// As for [`resize`](Self::resize).
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the two calls have one contract.
        unsafe { self.resize(ptr, layout, new_size) }.then_some(ptr)
    }
}

impl<A: Allocator + ?Sized> Allocator for &A {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero.
        unsafe { (**self).alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero, and the offset is within it.
        unsafe { (**self).alloc_zeroed_from(layout, offset) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block is the referent's, and is live with this layout.
        unsafe { (**self).dealloc(ptr, layout) }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the block is the referent's, and is live with this layout.
        unsafe { (**self).resize(ptr, layout, new_size) }
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the block is the referent's, and is live with this layout.
        unsafe { (**self).remap(ptr, layout, new_size) }
    }
}

/// # Safety
///
/// As for [`Allocator::alloc_zeroed_from`].
#[inline]
pub(super) unsafe fn alloc_and_clear(
    allocator: &(impl Allocator + ?Sized),
    layout: Layout,
    offset: usize,
) -> Option<NonNull<u8>> {
    // SAFETY: the size is above zero, and the cleared bytes are the new block's.
    unsafe {
        let block = allocator.alloc(layout)?;
        block.add(offset).write_bytes(0, layout.size() - offset);
        Some(block)
    }
}

/// Whether `calloc` beats clearing a block's end: it is all to be cleared, or it is so large that
/// any `malloc` maps it afresh. For a stricter alignment than `malloc`'s there is no `calloc`.
#[allow(dead_code, reason = "not every build has a `malloc` to call")]
#[inline]
pub(super) fn suits_calloc(layout: Layout, offset: usize) -> bool {
    (offset == 0 || layout.size() >= 32 << 20)
        && layout.align() <= layout.size().min(2 * size_of::<usize>())
}

/// Lets [`widen`] recover this pointer's provenance.
#[inline]
pub(super) fn expose(block: NonNull<u8>) -> NonNull<u8> {
    block.as_ptr().expose_provenance();
    block
}

/// The pointer that was given to [`expose`]. The one a caller gives back may reach fewer bytes.
#[inline]
pub(super) fn widen(block: NonNull<u8>) -> NonNull<u8> {
    // SAFETY: the address is that of a `NonNull`.
    unsafe { NonNull::new_unchecked(ptr::with_exposed_provenance_mut(block.addr().get())) }
}

/// A block of any size. Allocators refuse empty blocks, so those get only an address.
#[inline]
pub(crate) fn alloc_any(allocator: &impl Allocator, layout: Layout) -> Option<NonNull<u8>> {
    match layout.size() {
        0 => NonNull::new(ptr::without_provenance_mut(layout.align())),
        // SAFETY: the size is not zero.
        _ => unsafe { allocator.alloc(layout) },
    }
}

/// # Safety
///
/// The block came from [`alloc_any`] with this allocator and layout, or the layout is empty.
#[cfg(any(feature = "capi", feature = "allocator-api2"))]
#[inline]
pub(crate) unsafe fn free_any(allocator: &impl Allocator, block: NonNull<u8>, layout: Layout) {
    if layout.size() != 0 {
        // SAFETY: a block that is not empty came from this allocator, with this layout.
        unsafe { allocator.dealloc(block, layout) };
    }
}

/// Moves `value` into a new block of `allocator`.
pub(crate) fn place<T>(allocator: &impl Allocator, value: T) -> Option<NonNull<T>> {
    let block = alloc_any(allocator, Layout::new::<T>())?.cast();
    // SAFETY: the block is new, and has the value's layout.
    unsafe { block.write(value) };
    Some(block)
}

/// Gives a block a new layout, by a copy if need be. On `None` the block is untouched.
///
/// # Safety
///
/// As for [`Allocator::dealloc`], and the new size is not zero.
#[cfg(any(feature = "capi", feature = "allocator-api2"))]
#[inline]
pub(crate) unsafe fn reallocate(
    allocator: &impl Allocator,
    ptr: NonNull<u8>,
    old: Layout,
    new: Layout,
) -> Option<NonNull<u8>> {
    // SAFETY: the old block is live with its layout, and two live blocks do not overlap.
    unsafe {
        if old.align() == new.align()
            && let Some(remapped) = allocator.remap(ptr, old, new.size())
        {
            return Some(remapped);
        }
        let block = allocator.alloc(new)?;
        block.copy_from_nonoverlapping(ptr, old.size().min(new.size()));
        allocator.dealloc(ptr, old);
        Some(block)
    }
}
