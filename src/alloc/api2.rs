//! Adapters between [`Allocator`] and the trait of the allocator-api2 crate.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator as Api2};

use super::allocator::{Allocator, alloc_any, free_any, reallocate};

/// Lends an [`Allocator`] to the collections that take allocator-api2's trait, such as its `Vec`
/// and hashbrown's maps.
///
/// It holds a reference, because that trait requires a clone to free the original's blocks.
///
/// ```
/// use allocator_api2::vec::Vec;
/// use ziron::alloc::{ArenaAllocator, PageAllocator, ToApi2};
///
/// let arena = ArenaAllocator::new(PageAllocator);
/// let mut squares = Vec::new_in(ToApi2::new(&arena));
/// squares.extend((0..100).map(|n| n * n));
/// assert!(arena.capacity() >= size_of_val(&squares[..]));
/// ```
#[derive(Debug)]
pub struct ToApi2<'a, A>(&'a A);

impl<'a, A: Allocator> ToApi2<'a, A> {
    /// Borrows `allocator`.
    pub const fn new(allocator: &'a A) -> Self {
        Self(allocator)
    }

    /// # Safety
    ///
    /// `ptr` is a block of this adapter, with the layout `old`.
    unsafe fn change(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the block is live with the old layout, and an empty one has no contents to keep.
        unsafe {
            if old.size() == 0 || new.size() == 0 {
                return self.allocate(new).inspect(|_| self.deallocate(ptr, old));
            }
            whole(reallocate(self.0, ptr, old, new), new)
        }
    }
}

fn whole(block: Option<NonNull<u8>>, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
    block
        .map(|block| NonNull::slice_from_raw_parts(block, layout.size()))
        .ok_or(AllocError)
}

impl<A> Clone for ToApi2<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for ToApi2<'_, A> {}

// SAFETY: blocks last as long as the borrow, which every copy shares. They are reported with
// exactly the size asked for, so the only layout that fits one is its current layout.
unsafe impl<A: Allocator> Api2 for ToApi2<'_, A> {
    #[inline]
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        whole(alloc_any(self.0, layout), layout)
    }

    #[inline]
    unsafe fn deallocate(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block is live with this layout.
        unsafe { free_any(self.0, ptr, layout) }
    }

    unsafe fn grow(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the block is live with the old layout.
        unsafe { self.change(ptr, old, new) }
    }

    unsafe fn shrink(
        &self,
        ptr: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        // SAFETY: the block is live with the old layout.
        unsafe { self.change(ptr, old, new) }
    }
}

/// Makes an [`Allocator`] of one that implements allocator-api2's trait.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, FromApi2};
///
/// let arena = ArenaAllocator::new(FromApi2::new(allocator_api2::alloc::Global));
/// assert_eq!(arena.create('z'), Some(&mut 'z'));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct FromApi2<A>(A);

impl<A: Api2> FromApi2<A> {
    /// Wraps `allocator`.
    pub const fn new(allocator: A) -> Self {
        Self(allocator)
    }
}

/// Runs a call of the other trait, which may unwind where [`Allocator`] may not.
fn abort_on_unwind<R>(call: impl FnOnce() -> R) -> R {
    #[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
    extern "C" fn barrier<R, F: FnOnce() -> R>(call: F) -> R {
        call()
    }
    barrier(call)
}

impl<A: Api2> Allocator for FromApi2<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        abort_on_unwind(|| self.0.allocate(layout))
            .ok()
            .map(NonNull::cast)
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block is live, and the layout that it was asked for with always fits.
        abort_on_unwind(|| unsafe { self.0.deallocate(ptr, layout) });
    }

    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let new = Layout::from_size_align(new_size, layout.align()).ok()?;
        // SAFETY: as in `dealloc`, and the sizes are in the order that each call requires.
        let block = abort_on_unwind(|| unsafe {
            if new_size >= layout.size() {
                self.0.grow(ptr, layout, new)
            } else {
                self.0.shrink(ptr, layout, new)
            }
        });
        block.ok().map(NonNull::cast)
    }
}
