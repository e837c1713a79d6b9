//! Blocks of one size.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cell::Cell;
use core::fmt;
use core::ptr::NonNull;

use super::allocator::{expose, widen};
use super::{Allocator, ArenaAllocator, ResetMode};

/// What a free block holds: the next free block. It may be unaligned.
type Link = Option<NonNull<u8>>;

/// Recycles blocks of one layout, in constant time. One thread at a time may use it.
///
/// A smaller request takes a whole block. A larger or more strictly aligned one fails.
///
/// ```
/// use std::alloc::Layout;
/// use ziron::alloc::{Allocator, PageAllocator, PoolAllocator};
///
/// let node = Layout::new::<[u64; 3]>();
/// let pool = PoolAllocator::new(node, PageAllocator);
/// // SAFETY: the size is not zero, and the block is freed with its own layout.
/// unsafe {
///     let first = pool.alloc(node).unwrap();
///     pool.dealloc(first, node);
///     assert_eq!(pool.alloc(node), Some(first));
///     assert_eq!(pool.alloc(Layout::new::<[u64; 4]>()), None);
/// }
/// ```
///
/// It crosses threads only if its parent can.
pub struct PoolAllocator<A: Allocator> {
    free: Cell<Link>,
    block: Layout,
    chunks: ArenaAllocator<A>,
}

// SAFETY: the free list points only into the arena, which moves with it.
unsafe impl<A: Allocator + Send> Send for PoolAllocator<A> {}

impl<A: Allocator> PoolAllocator<A> {
    /// Makes an empty pool of blocks with the layout `block`, cut from chunks of `parent`.
    pub const fn new(block: Layout, parent: A) -> Self {
        Self {
            free: Cell::new(None),
            block,
            chunks: ArenaAllocator::new(parent),
        }
    }

    /// The largest and most strictly aligned request that the pool serves.
    pub fn block_layout(&self) -> Layout {
        self.block
    }

    /// The bytes that the pool holds from its parent.
    pub fn capacity(&self) -> usize {
        self.chunks.capacity()
    }

    /// Frees every block, and treats the pool's memory as [`ArenaAllocator::reset`] does.
    pub fn reset(&mut self, mode: ResetMode) {
        self.free.set(None);
        self.chunks.reset(mode);
    }

    #[inline]
    fn serves(&self, layout: Layout) -> bool {
        layout.size() <= self.block.size() && layout.align() <= self.block.align()
    }

    fn is_aligned(&self, block: NonNull<u8>) -> bool {
        block.addr().get().is_multiple_of(self.block.align())
    }
}

impl<A: Allocator> Allocator for PoolAllocator<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        if !self.serves(layout) {
            return None;
        }
        if let Some(block) = self.free.get() {
            debug_assert!(self.is_aligned(block), "a free block was written to");
            // SAFETY: `dealloc` wrote the link.
            self.free
                .set(unsafe { block.cast::<Link>().read_unaligned() });
            return Some(block);
        }
        let size = self.block.size().max(size_of::<Link>());
        // SAFETY: the size is above zero.
        unsafe {
            self.chunks
                .alloc(Layout::from_size_align(size, self.block.align()).ok()?)
        }
        .map(expose)
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        debug_assert!(self.serves(layout) && self.is_aligned(ptr));
        debug_assert_ne!(self.free.get(), Some(ptr), "a block was freed twice");
        let ptr = widen(ptr);
        // SAFETY: the caller gives the block up, and every block has room for a link.
        unsafe {
            ptr.cast::<Link>()
                .write_unaligned(self.free.replace(Some(ptr)))
        }
    }

    #[inline]
    unsafe fn resize(&self, _: NonNull<u8>, _: Layout, new_size: usize) -> bool {
        new_size <= self.block.size()
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the two calls have one contract.
        unsafe { self.resize(ptr, layout, new_size) }.then(|| widen(ptr))
    }
}

impl<A: Allocator> fmt::Debug for PoolAllocator<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PoolAllocator")
            .field("block", &self.block)
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}
