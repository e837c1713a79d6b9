//! Allocation from chunks that are all freed together.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;
use core::{fmt, slice};

use super::BumpAllocator;
use super::allocator::{Allocator, place};

const SMALLEST_CHUNK: usize = 4 << 10;
/// Chunks stop growing here, so that one huge block does not make the next chunk huge too.
const LARGEST_CHUNK: usize = 16 << 20;

/// The header of a block from the parent.
#[repr(align(16))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    layout: Layout,
}

/// What [`ArenaAllocator::reset`] does with the arena's memory.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, PageAllocator, ResetMode};
///
/// let mut arena = ArenaAllocator::new(PageAllocator);
/// arena.create([0_u8; 50_000]).unwrap();
/// arena.reset(ResetMode::KeepUpTo(8192));
/// assert_eq!(arena.capacity(), 8192);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResetMode {
    /// Gives it all back to the parent.
    Free,
    /// Keeps it all, so that the same work again asks nothing of the parent.
    Keep,
    /// Keeps at most this many bytes, the arena's own bookkeeping included.
    KeepUpTo(usize),
}

/// Cuts blocks from chunks of a parent allocator, and frees them all at once. One thread at a time
/// may use it.
///
/// Only the latest block can grow or be given back early.
///
/// ```
/// use ziron::alloc::{ArenaAllocator, PageAllocator, ResetMode};
///
/// let mut arena = ArenaAllocator::new(PageAllocator);
/// for request in 0..100 {
///     assert_eq!(arena.create([request; 100]).unwrap()[99], request);
///     arena.reset(ResetMode::Keep);
/// }
/// assert_eq!(arena.capacity(), 4096);
/// ```
///
/// It cannot be reset while a map borrows it or one of its values is in use.
pub struct ArenaAllocator<A: Allocator> {
    /// The free end of the chunk that has the most room.
    current: BumpAllocator<'static>,
    newest: Cell<Option<NonNull<Chunk>>>,
    capacity: Cell<usize>,
    parent: A,
}

// SAFETY: the arena owns its chunks, and they move with the parent that they came from.
unsafe impl<A: Allocator + Send> Send for ArenaAllocator<A> {}

impl<A: Allocator> ArenaAllocator<A> {
    /// Makes an empty arena. It asks nothing of `parent` until its first block.
    pub const fn new(parent: A) -> Self {
        Self {
            current: BumpAllocator::new(&mut []),
            newest: Cell::new(None),
            capacity: Cell::new(0),
            parent,
        }
    }

    /// The bytes that the arena holds from its parent.
    pub fn capacity(&self) -> usize {
        self.capacity.get()
    }

    /// The allocator that the chunks come from.
    pub fn parent(&self) -> &A {
        &self.parent
    }

    /// Moves `value` into a new block. It is never dropped, unless there is no memory for it.
    #[expect(clippy::mut_from_ref, reason = "each call returns a new block")]
    pub fn create<T>(&self, value: T) -> Option<&mut T> {
        // SAFETY: the block is new, and lasts until `self` is mutably borrowed.
        place(self, value).map(|mut block| unsafe { block.as_mut() })
    }

    /// Frees every block. What is kept becomes one chunk; if the parent refuses it, nothing is kept.
    pub fn reset(&mut self, mode: ResetMode) {
        let kept = match mode {
            ResetMode::Free => 0,
            ResetMode::Keep => self.capacity(),
            ResetMode::KeepUpTo(limit) => self.capacity().min(limit),
        };
        // SAFETY: a chunk's header is valid until the chunk is freed.
        let newest_size = self
            .newest
            .get()
            .map(|chunk| unsafe { chunk.as_ref() }.layout.size());
        let keep_newest = newest_size == Some(kept);
        self.current.switch_to(BumpAllocator::new(&mut []));
        let mut unseen = self.capacity.replace(0);

        let mut next = self.newest.take();
        while let Some(chunk) = next {
            // SAFETY: the chunk is the parent's block of this layout, and `&mut self` shows that
            // nothing in it is in use.
            unsafe {
                let Chunk { older, layout } = chunk.read();
                next = older;
                unseen -= layout.size();
                if keep_newest && self.capacity() == 0 {
                    self.current.switch_to(self.adopt(chunk, layout));
                } else {
                    self.parent.dealloc(chunk.cast(), layout);
                }
            }
        }
        debug_assert_eq!(unseen, 0, "the capacity is the sum of the chunks");
        if !keep_newest && let Some(room) = self.add_chunk(kept) {
            self.current.switch_to(room);
        }
        debug_assert!(self.capacity() <= kept);
    }

    fn add_chunk(&self, size: usize) -> Option<BumpAllocator<'static>> {
        if size <= size_of::<Chunk>() {
            return None;
        }
        let layout = Layout::from_size_align(size, align_of::<Chunk>()).ok()?;
        // SAFETY: the size is above zero, and the new block has room for a header.
        unsafe { Some(self.adopt(self.parent.alloc(layout)?.cast(), layout)) }
    }

    /// Links a chunk in and returns the room after its header.
    ///
    /// # Safety
    ///
    /// `chunk` is an unused block of the parent with this layout, and is larger than a header.
    unsafe fn adopt(&self, chunk: NonNull<Chunk>, layout: Layout) -> BumpAllocator<'static> {
        debug_assert!(chunk.is_aligned() && layout.size() > size_of::<Chunk>());
        let older = self.newest.replace(Some(chunk));
        self.capacity.set(self.capacity() + layout.size());
        let room = layout.size() - size_of::<Chunk>();
        // SAFETY: the caller's promise; `reset` forgets the room before it frees the chunk.
        unsafe {
            chunk.write(Chunk { older, layout });
            BumpAllocator::new(slice::from_raw_parts_mut(
                chunk.add(1).as_ptr().cast(),
                room,
            ))
        }
    }

    #[cold]
    fn alloc_in_new_chunk(&self, layout: Layout) -> Option<NonNull<u8>> {
        // Enough for the block wherever it falls, even after `reset` has merged the chunks.
        let needed = layout
            .size()
            .checked_add(layout.align() - 1 + size_of::<Chunk>())?;
        let usual = self.capacity().clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
        let mut size = needed.max(usual);
        // A parent that is nearly full may still have a smaller chunk.
        let room = loop {
            match self.add_chunk(size) {
                Some(room) => break room,
                None if size == needed => return None,
                None => size = needed.max(size / 2),
            }
        };
        // SAFETY: `alloc`'s caller promises a size above zero.
        let block = unsafe { room.alloc(layout) };
        debug_assert!(block.is_some(), "the chunk was sized for the block");
        if room.remaining() >= self.current.remaining() {
            self.current.switch_to(room);
        }
        block
    }
}

impl<A: Allocator> Allocator for ArenaAllocator<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the caller's promise, passed on.
        unsafe { self.current.alloc(layout) }.or_else(|| self.alloc_in_new_chunk(layout))
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the bump allocator ignores a block of an earlier buffer.
        unsafe { self.current.dealloc(ptr, layout) }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the bump allocator only lets a block of an earlier buffer shrink.
        unsafe { self.current.resize(ptr, layout, new_size) }
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: as in `resize`.
        unsafe { self.current.remap(ptr, layout, new_size) }
    }
}

impl<A: Allocator + Default> Default for ArenaAllocator<A> {
    fn default() -> Self {
        Self::new(A::default())
    }
}

impl<A: Allocator> Drop for ArenaAllocator<A> {
    fn drop(&mut self) {
        self.reset(ResetMode::Free);
    }
}

impl<A: Allocator> fmt::Debug for ArenaAllocator<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArenaAllocator")
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}
