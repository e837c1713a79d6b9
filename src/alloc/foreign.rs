//! An allocator from another language, reached through a C vtable.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::NonNull;

use super::Allocator;

/// The calls of an allocator. Sizes are never zero, alignments are powers of two, and a block is
/// always named with its current size and the alignment it was allocated with.
#[doc = include_str!("foreign_example.md")]
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct AllocatorVTable {
    /// Returns a new block, or null. Required.
    pub alloc: Option<
        unsafe extern "C" fn(context: *mut c_void, size: usize, alignment: usize) -> *mut c_void,
    >,
    /// Changes a block's size in place, or returns false. May be null.
    pub resize: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            block: *mut c_void,
            size: usize,
            alignment: usize,
            new_size: usize,
        ) -> bool,
    >,
    /// Changes a block's size and perhaps its address, or returns null and leaves it. May be null.
    pub remap: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            block: *mut c_void,
            size: usize,
            alignment: usize,
            new_size: usize,
        ) -> *mut c_void,
    >,
    /// Frees a block. Required.
    pub free: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            block: *mut c_void,
            size: usize,
            alignment: usize,
        ),
    >,
}

/// An allocator that any language can supply: a vtable and the context its calls receive.
#[doc = include_str!("foreign_example.md")]
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct ForeignAllocator {
    context: *mut c_void,
    vtable: *const AllocatorVTable,
}

impl ForeignAllocator {
    /// Pairs a vtable with its context.
    ///
    /// # Safety
    ///
    /// The vtable's calls keep the contract of [`Allocator`], and both pointers stay valid for as
    /// long as this value, a copy of it, or one of its blocks is in use.
    pub const unsafe fn new(context: *mut c_void, vtable: *const AllocatorVTable) -> Self {
        Self { context, vtable }
    }

    /// Whether the required calls are present. C can build a value in which they are not.
    #[cfg(feature = "ffi")]
    pub(crate) fn is_complete(&self) -> bool {
        !self.vtable.is_null() && self.calls().alloc.is_some() && self.calls().free.is_some()
    }

    fn calls(&self) -> &AllocatorVTable {
        // SAFETY: the vtable is valid for as long as `self` is used, as `new` requires.
        unsafe { &*self.vtable }
    }
}

impl Allocator for ForeignAllocator {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the vtable has the trait's contract, which the caller keeps.
        let block = unsafe { self.calls().alloc?(self.context, layout.size(), layout.align()) };
        NonNull::new(block.cast())
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        let (block, size, align) = (ptr.as_ptr().cast(), layout.size(), layout.align());
        if let Some(free) = self.calls().free {
            // SAFETY: as in `alloc`.
            unsafe { free(self.context, block, size, align) }
        }
    }

    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        let (block, size, align) = (ptr.as_ptr().cast(), layout.size(), layout.align());
        let resize = self.calls().resize;
        // SAFETY: as in `alloc`.
        resize.is_some_and(|resize| unsafe { resize(self.context, block, size, align, new_size) })
    }

    unsafe fn remap(&self, ptr: NonNull<u8>, old: Layout, new_size: usize) -> Option<NonNull<u8>> {
        let (block, size, align) = (ptr.as_ptr().cast(), old.size(), old.align());
        // SAFETY: as in `alloc`.
        unsafe {
            let Some(remap) = self.calls().remap else {
                return self.resize(ptr, old, new_size).then_some(ptr);
            };
            NonNull::new(remap(self.context, block, size, align, new_size).cast())
        }
    }
}
