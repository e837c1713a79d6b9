//! Allocation from chunks that are all freed together.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::NonNull;
use core::{fmt, iter};

use super::BumpAllocator;
use super::allocator::{Allocator, place};

const SMALLEST_CHUNK: usize = 4 << 10;
/// Chunks stop growing here, so that one huge block does not make the next chunk huge too.
const LARGEST_CHUNK: usize = 16 << 20;
/// A smaller block is not worth a search for the chunk that it may have to itself.
const BIG_BLOCK: usize = 64 << 10;

/// The header of a block from the parent. The *room* for the arena's blocks follows it.
#[repr(align(16))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    size: usize,
    /// The offsets in the room where its first block starts and its last block ends.
    first: usize,
    used: usize,
}

const HEADER: usize = size_of::<Chunk>();

fn chunk_layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size, align_of::<Chunk>()).ok()
}

/// # Safety
///
/// The chunk is live. Its room is used only until it is freed or moved.
unsafe fn room(chunk: NonNull<Chunk>) -> BumpAllocator<'static> {
    // SAFETY: the chunk is live, and starts with its header.
    unsafe {
        let Chunk { size, used, .. } = chunk.read();
        BumpAllocator::resume(chunk.add(1).cast(), size - HEADER, used)
    }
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
    /// Keeps it all, so that the same work, repeated, soon asks nothing of the parent.
    Keep,
    /// Keeps at most this many bytes, the arena's own bookkeeping included.
    KeepUpTo(usize),
}

/// Cuts blocks from chunks of a parent allocator, and frees them all at once. One thread at a time
/// may use it.
///
/// Only the latest block can grow or be given back early, and a big one that has a chunk to itself.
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
    /// That chunk. Its header does not follow each allocation.
    current_chunk: Cell<Option<NonNull<Chunk>>>,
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
            current_chunk: Cell::new(None),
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
        self.make_current(None);
        // SAFETY: `&mut self` shows that no block is in use.
        unsafe {
            let reused = self
                .newest
                .get()
                .filter(|chunk| chunk.as_ref().size == kept);
            self.free_chunks(|chunk| Some(chunk) != reused);
            debug_assert_eq!(self.capacity(), reused.map_or(0, |_| kept));
            if let Some(chunk) = reused.or_else(|| self.add_chunk(kept)) {
                ((*chunk.as_ptr()).first, (*chunk.as_ptr()).used) = (0, 0);
                self.make_current(Some(chunk));
            }
        }
    }

    /// Each chunk, newest first, with its header up to date.
    fn chunks(&self) -> impl Iterator<Item = NonNull<Chunk>> {
        self.make_current(self.current_chunk.get());
        // SAFETY: a listed chunk is live.
        iter::successors(self.newest.get(), |chunk| unsafe { chunk.as_ref() }.older)
    }

    /// Notes how full the current chunk is, and carries on in a listed one, or in none.
    fn make_current(&self, chunk: Option<NonNull<Chunk>>) {
        // SAFETY: both chunks are listed, and a chunk stops being current before it is freed.
        unsafe {
            if let Some(old) = self.current_chunk.replace(chunk) {
                (*old.as_ptr()).used = self.current.used();
            }
            self.current
                .switch_to(chunk.map_or(BumpAllocator::new(&mut []), |chunk| room(chunk)));
        }
    }

    fn add_chunk(&self, size: usize) -> Option<NonNull<Chunk>> {
        let layout = chunk_layout(size).filter(|_| size > HEADER)?;
        // SAFETY: the size is above zero, and the new block has room for a header.
        unsafe {
            let chunk = self.parent.alloc(layout)?.cast();
            let older = self.newest.replace(Some(chunk));
            chunk.write(Chunk {
                older,
                size,
                first: 0,
                used: 0,
            });
            self.capacity.set(self.capacity() + size);
            Some(chunk)
        }
    }

    /// The link in the list of chunks that leads to the first one that is `wanted`.
    fn link_to(&self, wanted: impl Fn(NonNull<Chunk>) -> bool) -> *mut Option<NonNull<Chunk>> {
        let mut link = self.newest.as_ptr();
        // SAFETY: a listed chunk is live.
        unsafe {
            while let Some(chunk) = (*link).filter(|&chunk| !wanted(chunk)) {
                link = &raw mut (*chunk.as_ptr()).older;
            }
        }
        link
    }

    /// # Safety
    ///
    /// Nothing in the `unwanted` chunks is in use.
    unsafe fn free_chunks(&self, unwanted: impl Fn(NonNull<Chunk>) -> bool) {
        // SAFETY: the chunk is not used again, and is the parent's block of its layout.
        unsafe {
            while let link = self.link_to(&unwanted)
                && let Some(chunk) = *link
            {
                if self.current_chunk.get() == Some(chunk) {
                    self.make_current(None);
                }
                let Chunk { older, size, .. } = chunk.read();
                *link = older;
                self.capacity.set(self.capacity() - size);
                self.parent
                    .dealloc(chunk.cast(), chunk_layout(size).unwrap_unchecked());
            }
        }
    }

    #[cold]
    fn alloc_in_other_chunk(&self, layout: Layout) -> Option<NonNull<u8>> {
        // Enough for the block wherever it falls, even after `reset` has merged the chunks.
        let needed = layout.size().checked_add(layout.align() - 1 + HEADER)?;
        // SAFETY: listed chunks are live, and an empty one holds no block. The size is above zero.
        unsafe {
            let is_empty = |chunk: NonNull<Chunk>| chunk.as_ref().used == chunk.as_ref().first;
            let fits = |&chunk: &NonNull<Chunk>| is_empty(chunk) && chunk.as_ref().size >= needed;
            let chunk = self.chunks().find(fits).or_else(|| {
                self.free_chunks(is_empty);
                let usual = self.capacity().clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
                // A parent that is nearly full may still have a smaller chunk.
                let smaller = |&size: &usize| (size > needed).then(|| needed.max(size / 2));
                iter::successors(Some(needed.max(usual)), smaller)
                    .find_map(|size| self.add_chunk(size))
            })?;
            let previous = self
                .current_chunk
                .get()
                .filter(|&previous| previous != chunk);
            self.make_current(None);
            (*chunk.as_ptr()).used = 0;
            self.make_current(Some(chunk));
            let block = self.current.alloc(layout);
            debug_assert!(block.is_some(), "the chunk was sized for the block");
            (*chunk.as_ptr()).first = self.current.used() - layout.size();
            if previous
                .is_some_and(|previous| room(previous).remaining() > self.current.remaining())
            {
                self.make_current(previous);
            }
            block
        }
    }

    /// Runs `work` with the chunk that holds this block alone as the current one, if there is such.
    #[cold]
    fn in_own_chunk<R>(
        &self,
        ptr: NonNull<u8>,
        size: usize,
        work: impl FnOnce(NonNull<Chunk>) -> R,
    ) -> Option<R> {
        let own = self.chunks().find(|chunk| {
            // SAFETY: a listed chunk is live.
            let Chunk { first, used, .. } = unsafe { chunk.read() };
            ptr.addr().get() == chunk.addr().get() + HEADER + first && used == first + size
        })?;
        let previous = self.current_chunk.get().filter(|&previous| previous != own);
        self.make_current(Some(own));
        let result = work(own);
        if previous.is_some() {
            self.make_current(previous);
        }
        Some(result)
    }

    /// Has the parent enlarge the current chunk, and returns where its one block is then.
    ///
    /// # Safety
    ///
    /// The chunk is current. It holds one block, at the start of its room, and that may move.
    unsafe fn grow_chunk(&self, chunk: NonNull<Chunk>, new_size: usize) -> Option<NonNull<u8>> {
        let needed = new_size.checked_add(HEADER + align_of::<Chunk>())?;
        let link = self.link_to(|each| each == chunk);
        // SAFETY: the chunk holds only this block. The link is outside it, and the header moves with it.
        unsafe {
            let size = chunk.as_ref().size;
            // An eighth to spare, so that small steps do not each reach the parent.
            let (grown, new) = [needed.saturating_add(size / 8), needed]
                .into_iter()
                .find_map(|new| {
                    let grown = self.parent.remap(
                        chunk.cast(),
                        chunk_layout(size)?,
                        chunk_layout(new)?.size(),
                    )?;
                    Some((grown.cast::<Chunk>(), new))
                })?;
            *link = Some(grown);
            ((*grown.as_ptr()).size, (*grown.as_ptr()).used) = (new, new_size);
            self.capacity.set(self.capacity() - size + new);
            self.current_chunk.set(None);
            self.make_current(Some(grown));
            Some(grown.add(1).cast())
        }
    }
}

impl<A: Allocator> Allocator for ArenaAllocator<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the size is above zero.
        unsafe { self.current.alloc(layout) }.or_else(|| self.alloc_in_other_chunk(layout))
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the bump allocator ignores a block of another buffer.
        let free = || unsafe { self.current.dealloc(ptr, layout) };
        if layout.size() < BIG_BLOCK || self.in_own_chunk(ptr, layout.size(), |_| free()).is_none()
        {
            free();
        }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the bump allocator only lets a block of another buffer shrink.
        let resize = || unsafe { self.current.resize(ptr, layout, new_size) };
        let alone = (layout.size() >= BIG_BLOCK)
            .then(|| self.in_own_chunk(ptr, layout.size(), |_| resize()));
        alone.flatten().unwrap_or_else(resize)
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: as in `resize`.
        let remap = || unsafe { self.current.remap(ptr, layout, new_size) };
        // SAFETY: the chunk is current and holds only this block, which stays aligned if it moves.
        let remap_or_grow = |chunk: NonNull<Chunk>| unsafe {
            let may_move = chunk.as_ref().first == 0 && layout.align() <= align_of::<Chunk>();
            remap().or_else(|| may_move.then(|| self.grow_chunk(chunk, new_size))?)
        };
        let alone = (layout.size() >= BIG_BLOCK)
            .then(|| self.in_own_chunk(ptr, layout.size(), remap_or_grow));
        alone.flatten().unwrap_or_else(remap)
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
