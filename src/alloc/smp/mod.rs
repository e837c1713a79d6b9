//! The general allocator, one to a process. Its thread caches and batches are like tcmalloc's, its
//! bitmap slabs and decay like jemalloc's, and its aligned segments like mimalloc's.
//!
//! It maps memory from the system in *segments* of up to 32 MiB. A segment is divided into *units*
//! of 16 KiB, and a *run* is some consecutive units. A block has no header, and is one of three kinds.
//!
//! - **Small**, up to 32 KiB. Its size is rounded up to that of a *class*. A thread pops and pushes
//!   these on its own *cache*, a stack for each class. The cache trades them in batches with
//!   *slabs*: runs that are cut into blocks of one class.
//! - **Medium**, up to a quarter of the largest segment. Each is a run, so memory that one size gave
//!   up serves any other. Free runs go back to the system as they pile up.
//! - **Large**. Each is a mapping of its own.
//!
//! The modules share these words too.
//!
//! | Word | Meaning |
//! |---|---|
//! | Shard | A set of segments, with their runs and slabs, behind one lock |
//! | Home | The shard that a thread allocates from |
//! | Record | What the heap knows of a thread: a `Thread` |
//! | Token | A number that no other living thread has, under which a thread's record is filed |
//! | Registry | All the threads' records, and the list of their caches |
//! | Sweep | A pass over the caches that takes them back from threads that are not using them |
//! | Tick | The chores that a thread does every so many frees, since there is no timer |
//! | Purge | To give free memory back to the system, and keep its addresses |
//! | Dirty, clean | A free run that may still have memory behind it, and one that is new or purged |
//! | Dirty-page budget | How many dirty units a shard may keep |
//! | Slack | Resident memory that no block can use |
//! | Decay | To purge what has lain unused for a period of a second |
//! | Trim | To empty the caches, and purge all that is free |
//!
//! The modules are in layers. Each imports only from its own layer or those below, and never in a circle.
//!
//! | Layer | Modules |
//! |---|---|
//! | Wrappers | this one, `vtable`, `preload`, `malloc` |
//! | Routing a request | `route` |
//! | The process | `fork`, `unload`, `background`, `exit`, `current`, `heap` |
//! | Threads | `registry`, `thread`, `cache`, `ticker` |
//! | Shared memory, behind locks | `shards`, `large` |
//! | Structures that know of no thread | `slabs`, `medium`, `runs`, `bins`, `budget`, `large_cache`, `mappings` |
//! | Layout and settings | `class`, `segment`, `huge_pages`, `stats`, `misuse` |
#![allow(unsafe_code)]

pub(crate) mod background;
mod bins;
mod budget;
mod cache;
mod class;
mod current;
mod exit;
#[allow(dead_code, reason = "not every build can reach `pthread_atfork`")]
pub(crate) mod fork;
mod heap;
mod huge_pages;
mod large;
mod large_cache;
#[cfg(any(feature = "capi", ziron_preload))]
pub(crate) mod malloc;
mod mappings;
mod medium;
mod misuse;
#[cfg(ziron_preload)]
mod preload;
mod registry;
pub(crate) mod route;
mod runs;
mod segment;
mod shards;
mod slabs;
mod stats;
mod thread;
mod ticker;
mod unload;
#[cfg(feature = "ffi")]
pub(crate) mod vtable;

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::NonNull;

use super::Allocator;
use super::export::block_or_null;
pub use stats::SmpStats;
use stats::Totals;

/// A fast general allocator for any number of threads. All values of this type share one heap.
///
/// Any thread may free any block. Free memory goes back to the system as it piles up or lies unused,
/// and at once on [`trim`](Self::trim). Where libc is linked, the child of a `fork` can allocate.
///
/// ```standalone_crate
/// use ziron::alloc::SmpAllocator;
///
/// #[global_allocator]
/// static HEAP: SmpAllocator = SmpAllocator;
///
/// fn main() {
///     let words = std::thread::spawn(|| vec!["word".to_owned(); 1000]).join().unwrap();
///     assert_eq!(words.concat().len(), 4000);
///     drop(words);
///     SmpAllocator::trim();
/// }
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct SmpAllocator;

impl SmpAllocator {
    /// Gives free memory back to the system, including what other threads have cached.
    ///
    /// Only the cache of a thread that is inside the allocator at that moment is passed over.
    pub fn trim() {
        // SAFETY: the record is this thread's.
        unsafe { route::trim(current::known()) };
    }

    /// Says where the heap's memory is. Allocating and freeing keep no count for this, so the call
    /// takes each of the heap's locks, and interrupts the other threads for a moment.
    ///
    /// ```standalone_crate
    /// use ziron::alloc::{ArenaAllocator, SmpAllocator};
    ///
    /// let arena = ArenaAllocator::new(SmpAllocator);
    /// arena.create([0_u8; 5000]);
    /// assert!(SmpAllocator::stats().in_use_bytes >= 5000);
    /// drop(arena);
    /// assert_eq!(SmpAllocator::stats().in_use_bytes, 0);
    /// ```
    pub fn stats() -> SmpStats {
        // SAFETY: the record is this thread's.
        unsafe { route::stats(current::known()) }
    }

    /// Starts or stops a thread that gives idle memory back even while the program makes no calls.
    /// Returns whether that thread now runs. It is off by default, and needs Linux and the feature `libc`.
    ///
    /// The thread takes no signals, and ends before its library is unloaded. In the child of a `fork`
    /// it starts again once the heap grows.
    ///
    /// ```
    /// use ziron::alloc::SmpAllocator;
    ///
    /// if !SmpAllocator::set_background_thread(true) {
    ///     // Call `SmpAllocator::trim()` before each long sleep instead.
    /// }
    /// ```
    pub fn set_background_thread(enabled: bool) -> bool {
        route::set_background_thread(background::PTHREADS.filter(|_| enabled))
    }

    /// Says whether memory that is mapped from now on may get huge pages, as it may by default.
    ///
    /// They make a big heap quicker, but a large block that is touched only here and there becomes
    /// resident 2 MiB at a time. Only Linux is asked for them.
    ///
    /// ```
    /// ziron::alloc::SmpAllocator::set_huge_pages(false);
    /// ```
    pub fn set_huge_pages(allowed: bool) {
        huge_pages::allow(allowed);
    }

    /// Panics if the heap is unsound, and says what it holds.
    #[doc(hidden)]
    pub fn check_invariants() -> Totals {
        route::heap().check()
    }
}

impl Allocator for SmpAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the record is this thread's.
        unsafe { route::alloc(current::known(), layout.size(), layout.align()) }
    }

    #[inline]
    unsafe fn alloc_zeroed_from(&self, layout: Layout, offset: usize) -> Option<NonNull<u8>> {
        // SAFETY: the record is this thread's, and the offset is within the size.
        unsafe { route::alloc_zeroed(current::known(), layout.size(), layout.align(), offset) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the record is this thread's, and the block is live with this layout.
        unsafe { route::free(current::known(), ptr, layout.size(), layout.align()) }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the block is live with this layout.
        unsafe { route::resize(ptr, layout.size(), layout.align(), new_size, false) }.is_some()
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the block is live with this layout.
        unsafe { route::resize(ptr, layout.size(), layout.align(), new_size, true) }
    }
}

// SAFETY: the calls forward to `Allocator`, whose contract is as strict, and none unwinds.
unsafe impl GlobalAlloc for SmpAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: `GlobalAlloc` is asked only for sizes above zero.
        block_or_null(unsafe { Allocator::alloc(self, layout) }).cast()
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: `GlobalAlloc` is asked only for sizes above zero.
        block_or_null(unsafe { self.alloc_zeroed_from(layout, 0) }).cast()
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the block is live with this layout, and so is not null.
        unsafe { Allocator::dealloc(self, NonNull::new_unchecked(ptr), layout) }
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        // SAFETY: the record is this thread's, and the block is live with this layout.
        unsafe {
            let block = NonNull::new_unchecked(ptr);
            block_or_null(route::realloc(
                current::known(),
                block,
                size,
                align,
                new_size,
            ))
            .cast()
        }
    }
}
