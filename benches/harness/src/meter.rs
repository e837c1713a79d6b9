//! The system's allocator with counters, for programs that have one thread.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

// With one thread, plain loads and stores do, and cost next to nothing.
static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static LARGEST: AtomicUsize = AtomicUsize::new(0);
static CALLS: AtomicUsize = AtomicUsize::new(0);

/// It counts once a program names it as its `#[global_allocator]`.
pub struct Meter;

pub fn live() -> usize {
    LIVE.load(Relaxed)
}

pub fn peak() -> usize {
    PEAK.load(Relaxed)
}

/// The size of the largest block so far.
pub fn largest() -> usize {
    LARGEST.load(Relaxed)
}

/// How many times a block was allocated, resized or freed.
pub fn calls() -> usize {
    CALLS.load(Relaxed)
}

pub fn reset_peak() {
    PEAK.store(live(), Relaxed);
}

#[inline]
fn record(old_size: usize, new_size: usize) {
    LIVE.store(
        live().wrapping_sub(old_size).wrapping_add(new_size),
        Relaxed,
    );
    PEAK.store(peak().max(live()), Relaxed);
    LARGEST.store(largest().max(new_size), Relaxed);
    CALLS.store(calls() + 1, Relaxed);
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Meter {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        // SAFETY: the caller's promise, passed on.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        // SAFETY: the caller's promise, passed on.
        unsafe { System.dealloc(ptr, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        record(layout.size(), new_size);
        // SAFETY: the caller's promise, passed on.
        unsafe { System.realloc(ptr, layout, new_size) }
    }
}
