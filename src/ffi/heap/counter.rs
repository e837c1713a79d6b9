//! [`CountingAllocator`] for C and Zig.

use super::handle::{self, Opaque};
use crate::alloc::{CountingAllocator, ForeignAllocator};
use crate::ffi::status::Status;

/// Counts the bytes that pass to a parent, and can refuse those over a limit. Threads may share it
/// if they may share the parent.
pub struct Counter {
    _opaque: (),
}

impl Opaque for Counter {
    type Allocator = CountingAllocator<ForeignAllocator>;
}

/// Makes a counter over `parent`, with no limit. The handle comes from `parent` too. `*parent` is
/// copied; null means `ziron_smp_allocator()`,
/// or `malloc` under a memory checker.
///
/// # Safety
///
/// The parent outlives the result. `out` is null or valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_create(
    parent: *const ForeignAllocator,
    out: *mut *mut Counter,
) -> Status {
    // SAFETY: the parent is null or outlives the handle, and `out` is null or valid for a write.
    unsafe { handle::create(parent, out, CountingAllocator::new) }.into()
}

/// Frees the counter. Its live blocks remain the parent's. Null does nothing.
///
/// # Safety
///
/// `counter` is null or live, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_destroy(counter: *mut Counter) {
    // SAFETY: the handle is null or live, and is not used again.
    unsafe { handle::destroy(counter) }
}

/// The counter as an allocator, or null if `counter` is null. The result lasts as long as the
/// counter.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_allocator(counter: *mut Counter) -> *const ForeignAllocator {
    // SAFETY: the handle is null or live.
    unsafe { handle::exported(counter) }
}

/// Refuses from now on to let more than `limit` bytes be live. `SIZE_MAX` lifts the limit.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_set_limit(counter: *mut Counter, limit: usize) -> Status {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(counter) }
        .map(|counter| counter.set_limit(limit))
        .into()
}

/// The bytes allocated and not yet freed. Zero for null.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_live_bytes(counter: *const Counter) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(counter) }.map_or(0, |counter| counter.live_bytes())
}

/// The most bytes that were ever live at once. Zero for null.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_peak_bytes(counter: *const Counter) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(counter) }.map_or(0, |counter| counter.peak_bytes())
}

/// The bytes ever allocated, growth included. Zero for null.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_total_bytes(counter: *const Counter) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(counter) }.map_or(0, |counter| counter.total_bytes())
}

/// How many times a block was allocated or grown. Zero for null.
///
/// # Safety
///
/// `counter` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_counter_allocations(counter: *const Counter) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(counter) }.map_or(0, |counter| counter.allocations())
}
