//! Holds every lock across a `fork`, so that the child finds the heap whole and unlocked.

use core::ffi::c_int;
use core::sync::atomic::AtomicU8;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::heap::HEAP;
use crate::alloc::{lock, os};

type Handler = Option<unsafe extern "C" fn()>;

/// The signature of `pthread_atfork`.
pub(crate) type AtFork = unsafe extern "C" fn(Handler, Handler, Handler) -> c_int;

const UNGUARDED: u8 = 0;
const REGISTERING: u8 = 1;
const GUARDED: u8 = 2;

static STATE: AtomicU8 = AtomicU8::new(UNGUARDED);

/// Registers the handlers, where the crate itself links libc.
#[inline]
pub(super) fn guard_with_libc() {
    #[cfg(all(
        unix,
        not(loom),
        any(feature = "std", feature = "libc", not(target_os = "linux"))
    ))]
    {
        unsafe extern "C" {
            fn pthread_atfork(prepare: Handler, parent: Handler, child: Handler) -> c_int;
        }
        // SAFETY: it is the real call.
        unsafe { guard(pthread_atfork) }
    }
}

/// Registers the handlers, once.
///
/// # Safety
///
/// `at_fork` is `pthread_atfork`.
#[inline]
pub(crate) unsafe fn guard(at_fork: AtFork) {
    if STATE.load(Acquire) != GUARDED {
        // SAFETY: the caller's promise.
        unsafe { register(at_fork) }
    }
}

#[cold]
unsafe fn register(at_fork: AtFork) {
    if STATE
        .compare_exchange(UNGUARDED, REGISTERING, Relaxed, Relaxed)
        .is_ok()
    {
        // SAFETY: libc calls `prepare` and then one of the others, all on the forking thread.
        let failed = unsafe { at_fork(Some(prepare), Some(release), Some(in_child)) } != 0;
        STATE.store(if failed { UNGUARDED } else { GUARDED }, Release);
        return;
    }
    // As `malloc`, the heap is used before a second thread starts, so this is `pthread_atfork` itself.
    if cfg!(ziron_preload) {
        return;
    }
    // No lock should be taken before the handlers are in place. But the wait must end: this may be
    // the child of a `fork` that left the registering thread behind.
    for _ in 0..10_000 {
        if STATE.load(Acquire) != REGISTERING {
            return;
        }
        os::yield_now();
    }
    STATE.store(GUARDED, Relaxed);
}

extern "C" fn prepare() {
    HEAP.locks().for_each(|lock| lock.acquire());
    lock::set_holds_all(true);
}

unsafe extern "C" fn release() {
    lock::set_holds_all(false);
    // SAFETY: `prepare` took them all.
    HEAP.locks().for_each(|lock| unsafe { lock.release() });
}

unsafe extern "C" fn in_child() {
    // SAFETY: `prepare` ran on this thread.
    unsafe { release() };
    HEAP.registry.abandon_caches(&HEAP.shards);
}
