//! Sends each request, by its size and alignment, to a cache, to the runs or to the system.
//!
//! Any size is safe to ask for, zero included. Alignments are powers of two.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::class::Class;
use super::heap::Heap;
use super::runs::length_for;
use super::seat::Seat;
use super::segment::{Unit, pointer_to};
use super::thread;
use crate::alloc::allocator::{expose, widen};
use crate::alloc::export::checked_layout;
use crate::alloc::page::mapped_size;
use crate::alloc::{Allocator, PageAllocator, os};

#[derive(Clone, Copy)]
enum Tier {
    Small(Class),
    /// A run of this length.
    Medium(usize),
    Large(Layout),
}

impl Tier {
    #[inline]
    fn of(size: usize, align: usize) -> Option<Self> {
        (Class::of(size, align).map(Self::Small))
            .or_else(|| length_for(size, align).map(Self::Medium))
            .or_else(|| checked_layout(size, align).map(Self::Large))
    }
}

/// Whether a new block of this layout is known to hold zeroes.
pub(super) fn comes_zeroed(layout: Layout) -> bool {
    os::MAPS_ZEROES
        && matches!(
            Tier::of(layout.size(), layout.align()),
            Some(Tier::Large(_))
        )
}

/// # Safety
///
/// `seat` is the calling thread's.
#[inline(always)]
pub(crate) unsafe fn alloc(
    seat: Option<&'static Seat>,
    size: usize,
    align: usize,
) -> Option<NonNull<u8>> {
    // SAFETY: the caller's promise; a cached block is in a segment.
    unsafe {
        if let (Some(class), Some(seat)) = (Class::of(size, align), seat)
            && let Some(Some(block)) = seat.enter(|cache| cache.pop(class))
        {
            return Some(pointer_to(block));
        }
        alloc_uncached(seat, size, align)
    }
}

// The C calling convention cannot unwind, which lets the fast path end in a plain jump.
#[cold]
#[inline(never)]
unsafe extern "C" fn alloc_uncached(
    seat: Option<&'static Seat>,
    size: usize,
    align: usize,
) -> Option<NonNull<u8>> {
    let heap = Heap::get();
    // SAFETY: the seat is this thread's, and small and medium blocks are in segments.
    unsafe {
        match Tier::of(size, align)? {
            Tier::Small(class) => Some(pointer_to(
                heap.alloc_small(seat.or_else(thread::seat), class)?,
            )),
            Tier::Medium(length) => Some(pointer_to(
                heap.alloc_run(seat.or_else(thread::seat), length, align)?
                    .address(),
            )),
            Tier::Large(layout) => {
                let size = mapped_size(layout.size())?;
                let map = || os::map(size, align);
                let block = map().or_else(|| heap.trim_and_retry(map))?;
                if os::HUGE_PAGE.is_some_and(|page| size >= page) {
                    os::prefer_huge_pages(block, size);
                }
                Some(expose(block))
            }
        }
    }
}

/// # Safety
///
/// `seat` is the calling thread's, and `block` is live with this size and alignment.
#[inline(always)]
pub(crate) unsafe fn free(
    seat: Option<&'static Seat>,
    block: NonNull<u8>,
    size: usize,
    align: usize,
) {
    // SAFETY: the caller's promise; the block goes to one place only.
    unsafe {
        if let (Some(class), Some(seat)) = (Class::of(size, align), seat)
            && seat.enter(|cache| cache.push(class, block.addr().get())) == Some(true)
        {
            return;
        }
        free_uncached(seat, block, size, align);
    }
}

#[cold]
#[inline(never)]
unsafe extern "C" fn free_uncached(
    seat: Option<&'static Seat>,
    block: NonNull<u8>,
    size: usize,
    align: usize,
) {
    let (heap, address) = (Heap::get(), block.addr().get());
    // SAFETY: the block came from the tier that its size and alignment name.
    unsafe {
        match Tier::of(size, align) {
            Some(Tier::Small(class)) => heap.free_small(seat.or_else(thread::seat), class, address),
            Some(Tier::Medium(length)) => heap.put_run(Unit::containing(address), length),
            Some(Tier::Large(layout)) => PageAllocator.dealloc(block, layout),
            None => {}
        }
    }
}

/// Changes a block's size without copying it. A block never changes tier or class, because `free`
/// finds them from the size alone.
///
/// # Safety
///
/// `block` is live with this size and alignment.
#[inline]
pub(crate) unsafe fn resize(
    block: NonNull<u8>,
    size: usize,
    align: usize,
    new_size: usize,
    may_move: bool,
) -> Option<NonNull<u8>> {
    // SAFETY: the block came from the tier that its size and alignment name.
    let resized = unsafe {
        match (Tier::of(size, align)?, Tier::of(new_size, align)?) {
            (Tier::Small(old), Tier::Small(new)) => old == new,
            (Tier::Medium(old), Tier::Medium(new)) => {
                Heap::get().resize_run(Unit::containing(block.addr().get()), old, new)
            }
            (Tier::Large(old), Tier::Large(_)) if may_move => {
                return PageAllocator.remap(block, old, new_size);
            }
            (Tier::Large(old), Tier::Large(_)) => PageAllocator.resize(block, old, new_size),
            _ => false,
        }
    };
    resized.then(|| widen(block))
}
