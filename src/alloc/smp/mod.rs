//! The general allocator, one to a process.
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
//! | Record | Of a thread: what the heap knows of it, a `Thread`. Of a unit: its `Record` in the segment's header. |
//! | Token | A number that no other living thread has, under which a thread's record is filed |
//! | Registry | All the threads' records, and the list of their caches |
//! | Loan | A cache while a thread has it. The registry lends caches, and can take them back. |
//! | Sweep | A pass over the loans that takes caches back from threads that are not using them |
//! | Tick | The chores that a thread does after every few thousand frees, since there is no timer |
//! | Purge | To give the memory of a free run back to the system, and keep its addresses |
//! | Dirty, clean | A free run that may still have memory behind it, and one that is new or purged |
//! | Allowance | How many dirty units a shard may keep |
//! | Trim | To purge every dirty run. A trim of the whole heap first empties the caches. |
//!
//! The modules are layers, or *floors*. Each imports only from its own floor or those below, and
//! never in a circle.
//!
//! | Floor | Modules |
//! |---|---|
//! | Fronts | this one, `vtable`, `preload`, `malloc` |
//! | Routing a request | `route` |
//! | The process | `exit`, `fork`, `current`, `heap` |
//! | Threads | `registry`, `thread`, `cache` |
//! | Shared memory, behind locks | `shards`, `large` |
//! | Structures that know of no thread | `slabs`, `runs`, `bins`, `allowance`, `mappings` |
//! | Layout and settings | `class`, `segment`, `huge_pages`, `census`, `misuse` |
#![allow(unsafe_code)]

mod allowance;
mod bins;
mod cache;
mod census;
mod class;
mod current;
mod exit;
#[allow(dead_code, reason = "not every build can reach `pthread_atfork`")]
pub(crate) mod fork;
mod heap;
mod huge_pages;
mod large;
#[cfg(any(feature = "capi", ziron_preload))]
pub(crate) mod malloc;
mod mappings;
mod misuse;
#[cfg(ziron_preload)]
mod preload;
mod registry;
pub(crate) mod route;
mod runs;
mod segment;
mod shards;
mod slabs;
mod thread;
#[cfg(feature = "ffi")]
pub(crate) mod vtable;

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::NonNull;

use super::Allocator;
use super::export::block_or_null;
use census::Census;

/// A fast general allocator for any number of threads. All values of this type share one heap.
///
/// Any thread may free any block. Free memory goes back to the system as it piles up, and at once
/// on [`trim`](Self::trim). Where libc is linked, the child of a `fork` can allocate.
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
        unsafe { route::trim(current::known()) }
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
    pub fn check_invariants() -> Census {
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
        // SAFETY: the record is this thread's, and the caller promises an offset in the block.
        unsafe { route::alloc_zeroed(current::known(), layout.size(), layout.align(), offset) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the record is this thread's, and the caller promises a live block.
        unsafe { route::free(current::known(), ptr, layout.size(), layout.align()) }
    }

    #[inline]
    unsafe fn resize(&self, ptr: NonNull<u8>, layout: Layout, new_size: usize) -> bool {
        // SAFETY: the caller promises a live block.
        unsafe { route::resize(ptr, layout.size(), layout.align(), new_size, false) }.is_some()
    }

    #[inline]
    unsafe fn remap(
        &self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        // SAFETY: the caller promises a live block.
        unsafe { route::resize(ptr, layout.size(), layout.align(), new_size, true) }
    }
}

// SAFETY: the calls forward to `Allocator`, whose contract is as strict, and none unwinds.
unsafe impl GlobalAlloc for SmpAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller promises a size above zero.
        block_or_null(unsafe { Allocator::alloc(self, layout) }).cast()
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller promises a size above zero.
        block_or_null(unsafe { self.alloc_zeroed_from(layout, 0) }).cast()
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the caller promises a live block.
        unsafe { Allocator::dealloc(self, NonNull::new_unchecked(ptr), layout) }
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        // SAFETY: the record is this thread's, and the caller promises a live block.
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
