//! The general allocator, for a language that lends it a thread-local variable.

use core::ffi::{c_int, c_void};
use core::ptr::{self, NonNull};

use super::smp::{SmpStats, write_stats};
use crate::alloc::export::block_or_null;
use crate::alloc::smp::background::Spawner;
use crate::alloc::smp::{fork, route};
use crate::ffi::status::Status;

/// For language bindings: a *seat*, which is the general allocator's record of one thread. It is
/// never freed, and no other thread may use it.
pub struct SmpSeat {
    _opaque: (),
}

/// For language bindings; C needs only `ziron_smp_allocator()`. Returns the calling thread's seat,
/// or null if it can have none. Keep the result in a thread-local variable, and pass that
/// variable's address as `local`. Pass `pthread_atfork` if libc is linked, and otherwise null.
///
/// # Safety
///
/// `local` is the address of a pointer-aligned variable of the calling thread alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_find_seat(
    local: *const c_void,
    at_fork: Option<
        unsafe extern "C" fn(
            prepare: Option<unsafe extern "C" fn()>,
            parent: Option<unsafe extern "C" fn()>,
            child: Option<unsafe extern "C" fn()>,
        ) -> c_int,
    >,
) -> *const SmpSeat {
    if let Some(at_fork) = at_fork {
        // SAFETY: a binding passes only `pthread_atfork`.
        unsafe { fork::guard_with(at_fork) }
    }
    let seat =
        NonNull::new(local.cast_mut()).and_then(|local| route::thread_for(local.addr().get()));
    seat.map_or(ptr::null(), |seat| ptr::from_ref(seat).cast())
}

/// For language bindings: `alloc` of `ziron_smp_allocator()`, without looking the seat up.
///
/// # Safety
///
/// `seat` is the calling thread's, and not null. `alignment` is a power of two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_alloc(
    seat: *const SmpSeat,
    size: usize,
    alignment: usize,
) -> *mut c_void {
    // SAFETY: a seat is this thread's record, and the alignment is a power of two.
    block_or_null(unsafe { route::alloc(Some(&*seat.cast()), size, alignment) })
}

/// For language bindings: `free` of `ziron_smp_allocator()`, without looking the seat up.
///
/// # Safety
///
/// `seat` is the calling thread's, and not null. `block` is live with this size and alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_free(
    seat: *const SmpSeat,
    block: *mut c_void,
    size: usize,
    alignment: usize,
) {
    // SAFETY: a seat is this thread's record, and the block is live with this size and alignment.
    unsafe {
        let block = NonNull::new_unchecked(block.cast());
        route::free(Some(&*seat.cast()), block, size, alignment)
    }
}

/// For language bindings: a slower `ziron_smp_free`, which stops the program with a message if the
/// block is free already.
///
/// # Safety
///
/// As for `ziron_smp_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_free_checked(
    seat: *const SmpSeat,
    block: *mut c_void,
    size: usize,
    alignment: usize,
) {
    // SAFETY: a seat is this thread's record, and the block is live with this size and alignment.
    unsafe {
        let block = NonNull::new_unchecked(block.cast());
        route::free_checked(Some(&*seat.cast()), block, size, alignment)
    }
}

/// For language bindings: `remap` of `ziron_smp_allocator()`, or its `resize` unless `may_move`.
/// Returns the block, or null if it is untouched.
///
/// # Safety
///
/// `block` is live with this size and alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_resize(
    block: *mut c_void,
    size: usize,
    alignment: usize,
    new_size: usize,
    may_move: bool,
) -> *mut c_void {
    // SAFETY: the block is live with this size and alignment, and so is not null.
    block_or_null(unsafe {
        let block = NonNull::new_unchecked(block.cast());
        route::resize(block, size, alignment, new_size, may_move)
    })
}

/// For language bindings: `ziron_smp_trim`, which need not interrupt other threads to reach the
/// caller's own cache.
///
/// # Safety
///
/// `seat` is null or the calling thread's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_trim_from(seat: *const SmpSeat) {
    // SAFETY: a seat is this thread's record.
    unsafe { route::trim((!seat.is_null()).then(|| &*seat.cast())) };
}

/// For language bindings: `ziron_smp_get_stats`, which need not interrupt other threads to reach the
/// caller's own cache.
///
/// # Safety
///
/// `seat` is null or the calling thread's. `out` is as for `ziron_smp_get_stats`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_get_stats_from(
    seat: *const SmpSeat,
    out: *mut SmpStats,
) -> Status {
    // SAFETY: a seat is this thread's record, and `out` is null or has the size that it states.
    unsafe { write_stats(route::stats((!seat.is_null()).then(|| &*seat.cast())), out) }.into()
}

/// For language bindings: `ziron_smp_set_background_thread`, with the language's own threads. `spawn`
/// runs its argument on a new thread that blocks the program's signals, and says whether it could.
/// `join` waits until that thread has ended. If either is null, the thread is stopped.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_smp_set_background_thread_with(
    spawn: Option<extern "C" fn(run: extern "C" fn()) -> bool>,
    join: Option<extern "C" fn()>,
) -> bool {
    route::set_background_thread(spawn.zip(join).map(|(spawn, join)| Spawner { spawn, join }))
}
