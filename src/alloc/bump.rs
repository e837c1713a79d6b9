//! Allocation from a fixed buffer.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cell::Cell;
use core::fmt;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::allocator::{Allocator, place};

/// Hands out a buffer from front to back. One thread at a time may use it.
///
/// Only the latest block can grow or be given back; the rest return on [`reset`](Self::reset).
///
/// ```
/// use std::mem::MaybeUninit;
/// use ziron::alloc::BumpAllocator;
///
/// let mut buffer = [MaybeUninit::uninit(); 64];
/// let mut bump = BumpAllocator::new(&mut buffer);
/// assert!(bump.create([1_u8; 40]).is_some());
/// assert!(bump.create([2_u8; 40]).is_none());
/// bump.reset();
/// assert_eq!(bump.used(), 0);
/// ```
pub struct BumpAllocator<'buffer> {
    start: Cell<NonNull<u8>>,
    capacity: Cell<usize>,
    used: Cell<usize>,
    buffer: PhantomData<&'buffer mut [MaybeUninit<u8>]>,
}

// SAFETY: it is a unique borrow of plain bytes.
unsafe impl Send for BumpAllocator<'_> {}

impl<'buffer> BumpAllocator<'buffer> {
    /// Allocates from `buffer`. It is `MaybeUninit` because blocks may leave padding in it.
    pub const fn new(buffer: &'buffer mut [MaybeUninit<u8>]) -> Self {
        Self {
            capacity: Cell::new(buffer.len()),
            start: Cell::new(NonNull::new(buffer.as_mut_ptr().cast()).expect("a reference")),
            used: Cell::new(0),
            buffer: PhantomData,
        }
    }

    /// The size of the buffer.
    pub fn capacity(&self) -> usize {
        self.capacity.get()
    }

    /// The bytes handed out, with the padding between them.
    pub fn used(&self) -> usize {
        self.used.get()
    }

    /// Frees every block.
    pub fn reset(&mut self) {
        self.used.set(0);
    }

    /// Moves `value` into a new block. It is never dropped, unless there is no room for it.
    #[expect(clippy::mut_from_ref, reason = "each call returns a new block")]
    pub fn create<T>(&self, value: T) -> Option<&mut T> {
        // SAFETY: the block is new, and lasts until `self` is mutably borrowed.
        place(self, value).map(|mut block| unsafe { block.as_mut() })
    }

    /// Carries on in a buffer whose first `used` bytes are handed out already.
    ///
    /// # Safety
    ///
    /// The buffer has `capacity` bytes, and only this value hands the rest out.
    pub(super) unsafe fn resume(start: NonNull<u8>, capacity: usize, used: usize) -> Self {
        Self {
            start: Cell::new(start),
            capacity: Cell::new(capacity),
            used: Cell::new(used),
            buffer: PhantomData,
        }
    }

    pub(super) fn remaining(&self) -> usize {
        debug_assert!(self.used() <= self.capacity());
        self.capacity() - self.used()
    }

    /// Carries on in `other`'s buffer. Earlier blocks stay valid, but can no longer grow.
    pub(super) fn switch_to(&self, other: Self) {
        self.start.set(other.start.get());
        self.capacity.set(other.capacity());
        self.used.set(other.used());
    }

    /// Where a block starts in the buffer, if nothing was allocated after it.
    #[inline]
    fn offset_if_latest(&self, ptr: NonNull<u8>, size: usize) -> Option<usize> {
        let offset = ptr.addr().get().wrapping_sub(self.start.get().addr().get());
        (self.used().checked_sub(size) == Some(offset)).then_some(offset)
    }
}

impl Allocator for BumpAllocator<'_> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        debug_assert_ne!(layout.size(), 0);
        let next = self.start.get().addr().get() + self.used();
        let padding = next.wrapping_neg() & (layout.align() - 1);
        // A layout's size and alignment cannot overflow when added.
        if padding + layout.size() > self.remaining() {
            return None;
        }
        let offset = self.used() + padding;
        self.used.set(offset + layout.size());
        // SAFETY: the block was just found to fit in the buffer.
        Some(unsafe { self.start.get().add(offset) })
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        if let Some(offset) = self.offset_if_latest(ptr, layout.size()) {
            self.used.set(offset);
        }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        let Some(offset) = self.offset_if_latest(ptr, layout.size()) else {
            return new_size <= layout.size();
        };
        let fits = new_size <= self.capacity() - offset;
        if fits {
            self.used.set(offset + new_size);
        }
        fits
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the two calls have one contract.
        unsafe { self.resize(ptr, layout, new_size) }.then(|| {
            if new_size <= layout.size() {
                return ptr;
            }
            // `ptr` may reach only the old size. A block that grew is in the present buffer.
            self.start.get().with_addr(ptr.addr())
        })
    }
}

impl fmt::Debug for BumpAllocator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BumpAllocator")
            .field("used", &self.used())
            .field("capacity", &self.capacity())
            .finish()
    }
}
