//! Sends each request to the thread's cache, to a shard or to the large blocks.
//!
//! Any size is safe to ask for, zero included, and alignments are powers of two. Every call takes
//! the calling thread's record (its `Thread`) if the caller has it at hand. Passing another thread's
//! record is undefined behaviour.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::background::Spawner;
use super::class::Class;
use super::heap::{HEAP, Heap};
use super::large::is_large;
use super::misuse::bad_free;
use super::runs::length_for;
use super::segment::{UNIT, pointer_to};
use super::stats::SmpStats;
use super::thread::Thread;
use super::{background, current, exit, fork, medium};
use crate::alloc::allocator::widen;
use crate::alloc::export::checked_layout;
use crate::alloc::lock;

/// The calling thread's record, if it has been looked up.
pub(crate) type Caller = Option<&'static Thread>;

/// Whether each small block is looked up in its slab before it is cached.
const VERIFIES: bool = cfg!(all(debug_assertions, not(loom)));

/// The heap, for a caller that may take a lock.
#[inline]
pub(super) fn heap() -> &'static Heap {
    // As `malloc`, this may be called from inside `pthread_atfork`. A constructor registers instead.
    if !cfg!(ziron_preload) {
        fork::guard();
    }
    exit::start_watching();
    &HEAP
}

/// Says whether any memory went back.
pub(crate) unsafe fn trim(caller: Caller) -> bool {
    // SAFETY: the record is this thread's.
    unsafe { heap().trim(caller) }
}

pub(crate) unsafe fn stats(caller: Caller) -> SmpStats {
    // SAFETY: the record is this thread's.
    unsafe { heap().stats(caller) }
}

/// Starts the background thread with `spawner`, or stops it. Says whether it now runs.
pub(crate) fn set_background_thread(spawner: Option<Spawner>) -> bool {
    heap();
    lock::check_for_fork();
    let Some(spawner) = spawner else {
        background::stop();
        return false;
    };
    fork::poll_if_unguarded();
    background::start(spawner)
}

/// The record for a token that a language binding supplies. The C calls name it a *seat*.
#[cfg(feature = "ffi")]
pub(crate) fn thread_for(token: usize) -> Caller {
    heap().registry.find_or_add(token)
}

#[inline(always)]
pub(crate) unsafe fn alloc(caller: Caller, size: usize, align: usize) -> Option<NonNull<u8>> {
    // SAFETY: the record is this thread's.
    unsafe { alloc_cached(caller, size, align).or_else(|| alloc_uncached(caller, size, align)) }
}

#[inline(always)]
pub(super) unsafe fn alloc_cached(
    caller: Caller,
    size: usize,
    align: usize,
) -> Option<NonNull<u8>> {
    let class = Class::of(size, align)?;
    // SAFETY: the record is this thread's, and a pop does not enter it again.
    let block = unsafe { caller?.enter(|cache| cache.pop(class)) }?;
    NonNull::new(core::ptr::with_exposed_provenance_mut(block))
}

// The C calling convention cannot unwind, which lets the fast path end in a plain jump.
#[cold]
#[inline(never)]
unsafe extern "C" fn alloc_uncached(
    caller: Caller,
    size: usize,
    align: usize,
) -> Option<NonNull<u8>> {
    // SAFETY: the record is this thread's.
    unsafe { alloc_or_trim(caller, size, align, false) }.map(|(block, _)| block)
}

/// Clears the block from `offset` on, unless the system has just given its pages.
#[inline]
pub(crate) unsafe fn alloc_zeroed(
    caller: Caller,
    size: usize,
    align: usize,
    offset: usize,
) -> Option<NonNull<u8>> {
    // SAFETY: the record is this thread's, and the new block has this size.
    unsafe {
        let (block, is_zero) = match Class::of(size, align) {
            Some(_) => (alloc(caller, size, align)?, false),
            None => alloc_or_trim(caller, size, align, offset == 0)?,
        };
        if !is_zero {
            block.add(offset).write_bytes(0, size - offset);
        }
        Some(block)
    }
}

/// Returns a block, and whether it is known to hold zeroes.
unsafe fn alloc_or_trim(
    caller: Caller,
    size: usize,
    align: usize,
    zeroed: bool,
) -> Option<(NonNull<u8>, bool)> {
    checked_layout(size, align)?;
    let heap = heap();
    let caller = caller.or_else(current::find_or_add);
    for is_retry in [false, true] {
        // SAFETY: the record is this thread's, and small and medium blocks are in segments.
        let found = unsafe {
            if is_retry {
                heap.make_room(caller);
            }
            if let Some(class) = Class::of(size, align) {
                // A batch would take some of the little that is left.
                alloc_small(caller.filter(|_| !is_retry), class)
                    .map(|block| (pointer_to(block), false))
            } else if let Some(length) = medium::run_length(size, align) {
                alloc_medium(caller, length, size, align, zeroed)
            } else {
                heap.large.alloc(size, align, zeroed)
            }
        };
        if let Some((block, _)) = found {
            if heap.reclaim_if_grown() || is_large(block.addr().get()) {
                background::start_if_deferred();
            }
            return found;
        }
    }
    None
}

#[inline]
unsafe fn alloc_small(caller: Caller, class: Class) -> Option<usize> {
    let shards = &HEAP.shards;
    let cached = caller.and_then(|thread| {
        // SAFETY: the record is this thread's, and a cache never calls back into this module.
        unsafe {
            ensure_cache(thread);
            thread.enter(|cache| cache.pop_or_refill(class, shards, &thread.home))
        }
    });
    let block = cached.unwrap_or_else(|| {
        let mut slot = [MaybeUninit::new(0)];
        shards.take_blocks(None, class, &mut slot);
        // SAFETY: the slot was initialised, and is written only with a block.
        unsafe { slot[0].assume_init() }
    });
    (block != 0).then_some(block)
}

unsafe fn alloc_medium(
    caller: Caller,
    length: usize,
    size: usize,
    align: usize,
    zeroed: bool,
) -> Option<(NonNull<u8>, bool)> {
    let home = caller.map(|thread| &thread.home);
    let run = match zeroed {
        true => HEAP.shards.take_run(home, length, align.div_ceil(UNIT))?,
        false => HEAP
            .shards
            .take_run_to_fill(home, length, align.div_ceil(UNIT))?,
    };
    // A thread leaves its shard when it loses its cache, so it needs one.
    if let Some(thread) = caller.filter(|thread| thread.home.has_moved()) {
        // SAFETY: the record is this thread's.
        unsafe { ensure_cache(thread) };
    }
    // SAFETY: the run is new, and is in a segment.
    let block = unsafe { pointer_to(medium::place(run, length, size, align)) };
    Some((block, run.is_zero))
}

#[inline]
unsafe fn ensure_cache(thread: &'static Thread) {
    // SAFETY: the record is this thread's.
    if !thread.has_cache() && unsafe { HEAP.registry.attach(thread, &HEAP.shards) } {
        // This may call `malloc`, which must find the cache.
        exit::watch_thread(thread);
    }
}

/// # Safety
///
/// `block` is live with this size and alignment.
#[inline(always)]
pub(crate) unsafe fn free(caller: Caller, block: NonNull<u8>, size: usize, align: usize) {
    // SAFETY: the block is live, and its size and alignment give its class.
    unsafe { free_as(caller, block.addr().get(), Class::of(size, align)) }
}

/// # Safety
///
/// `block` is live, and `class` is its class if it is small.
#[inline(always)]
pub(super) unsafe fn free_as(caller: Caller, block: usize, class: Option<Class>) {
    let code = class.map_or(0, Class::code);
    // SAFETY: the record is this thread's, and the live block goes to one place only.
    unsafe {
        if VERIFIES && let Some(class) = class {
            verify(caller, block, class);
        }
        if let (Some(class), Some(thread)) = (class, caller)
            && !thread.ticker().count(1)
            && thread.enter(|cache| cache.push(class, block)) == Some(true)
        {
            return;
        }
        free_uncached(caller, block, code);
    }
}

#[cold]
#[inline(never)]
unsafe extern "C" fn free_uncached(caller: Caller, block: usize, code: u8) {
    let Heap { shards, large, .. } = heap();
    // SAFETY: the record is this thread's, and the live block goes to one place only.
    unsafe {
        let caller = caller.or_else(current::find_or_add);
        if let Some(class) = Class::from_code(code) {
            let cached = caller.and_then(|thread| {
                if !thread.has_cache() && thread.frees_often() {
                    ensure_cache(thread);
                }
                thread.enter(|cache| cache.push_or_flush(class, block, shards))
            });
            if cached.is_none() {
                shards.put_blocks(class, &mut [block]);
            }
        } else if is_large(block) {
            large.free(block);
        } else {
            shards.put_run(medium::run_of(block));
        }
        count_slow_free(caller);
    }
}

/// Counts a free that did not just push, as the several that could have been made in its time.
#[inline]
unsafe fn count_slow_free(caller: Caller) {
    // SAFETY: the record is this thread's.
    if let Some(ticker) = caller.map(|thread| unsafe { thread.ticker() })
        && ticker.count(8)
    {
        HEAP.tick(ticker);
    }
}

/// Stops the program if a small block is free already, in its slab or in the caller's cache.
unsafe fn verify(caller: Caller, block: usize, class: Class) {
    // SAFETY: the record is this thread's, and a small block is in a segment.
    unsafe {
        let holds_it = |thread: &Thread| thread.enter(|cache| cache.blocks(class).contains(&block));
        if caller.and_then(holds_it) == Some(true) {
            bad_free();
        }
        heap().shards.verify_block(class, block);
    }
}

/// As [`free`], but it stops the program if the block is free already. The block goes straight to
/// its slab, where any thread's second free will find it.
#[cfg(feature = "ffi")]
pub(crate) unsafe fn free_checked(caller: Caller, block: NonNull<u8>, size: usize, align: usize) {
    let block = block.addr().get();
    // SAFETY: the record is this thread's, and the block is live with this size and alignment.
    unsafe {
        let Some(class) = Class::of(size, align) else {
            return free_uncached(caller, block, 0);
        };
        verify(caller, block, class);
        HEAP.shards.put_blocks(class, &mut [block]);
        count_slow_free(caller);
    }
}

/// Changes a block's size without copying it. A small block keeps its class and no other becomes
/// small, because `free` finds the class from the size alone.
///
/// # Safety
///
/// `block` is live with this size and alignment.
#[inline(always)]
pub(crate) unsafe fn resize(
    block: NonNull<u8>,
    size: usize,
    align: usize,
    new_size: usize,
    may_move: bool,
) -> Option<NonNull<u8>> {
    // Zig's arena asks this of its latest chunk for every block that it hands out.
    let last_byte = |size: usize| block.addr().get().wrapping_add(size).wrapping_sub(1);
    let last_bytes_share_a_page = (last_byte(size) ^ last_byte(new_size)) < 4096;
    match (Class::of(size, align), Class::of(new_size, align)) {
        (None, None) if last_bytes_share_a_page => Some(widen(block)),
        // SAFETY: the block is live, and is not small.
        (None, None) => unsafe { resize_pages(block, size, align, new_size, may_move) },
        (old, new) => (old == new).then(|| widen(block)),
    }
}

/// [`resize`] for a medium or large block.
#[inline(never)]
pub(super) unsafe extern "C" fn resize_pages(
    block: NonNull<u8>,
    size: usize,
    align: usize,
    new_size: usize,
    may_move: bool,
) -> Option<NonNull<u8>> {
    let (heap, address) = (heap(), block.addr().get());
    // SAFETY: the block is live, and one that is neither small nor large is in a run of its own.
    unsafe {
        if is_large(address) {
            // The medium blocks that it outgrew should not add to its peak.
            if new_size / 3 >= size / 2 {
                heap.shards.purge_unearned();
            }
            let move_aligned = may_move.then_some(align);
            return (new_size > 0).then(|| heap.large.resize(address, new_size, move_aligned))?;
        }
        let offset = address % UNIT;
        length_for(new_size, align)?;
        let length = length_for(offset + new_size, align)?;
        let resized = length == (offset + size).div_ceil(UNIT)
            || heap.shards.resize_run(medium::run_of(address), length);
        resized.then(|| widen(block))
    }
}

/// Gives a block a new size, by a copy if need be. On `None` the block is untouched.
///
/// # Safety
///
/// As for [`resize`].
#[inline(always)]
pub(super) unsafe fn realloc(
    caller: Caller,
    block: NonNull<u8>,
    size: usize,
    align: usize,
    new_size: usize,
) -> Option<NonNull<u8>> {
    // SAFETY: the record is this thread's, the block is live, and two live blocks do not overlap.
    unsafe {
        resize(block, size, align, new_size, true).or_else(|| {
            let moved = alloc(caller, new_size, align)?;
            moved.copy_from_nonoverlapping(block, size.min(new_size));
            free(caller, block, size, align);
            Some(moved)
        })
    }
}
