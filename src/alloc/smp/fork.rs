//! Makes the heap usable in the child of a `fork`.
//!
//! The usual way is to hold every lock across the call. That deadlocks whenever the forking thread
//! goes on to wait for a thread that allocates: in a fork handler that was registered earlier, or for
//! one of libc's own locks. So here the locks are only frozen, which delays other threads but never
//! stops them. If the child finds that a lock was held after all, it abandons what that lock guarded.

use core::ffi::c_int;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU32};

use super::heap::HEAP;
use super::{background, unload};
use crate::alloc::{lock, os};

type Handler = Option<unsafe extern "C" fn()>;

/// The signature of `pthread_atfork`.
pub(crate) type AtFork = unsafe extern "C" fn(Handler, Handler, Handler) -> c_int;

const NOT_TRIED: u8 = 0;
const REGISTERING: u8 = 1;
const REGISTERED: u8 = 2;
/// There is no libc to register with, unless a language binding supplies one.
const UNAVAILABLE: u8 = 3;

static HANDLERS: AtomicU8 = AtomicU8::new(NOT_TRIED);

/// How many threads are between the handlers of a `fork`.
static FORKS: AtomicU32 = AtomicU32::new(0);
/// Whether forks are looked for at all times, for want of handlers.
static IS_POLLING: AtomicBool = AtomicBool::new(false);
/// The process in which the heap is known to be sound.
static SOUND_IN: AtomicU32 = AtomicU32::new(0);
/// The process in which a thread last began to recover the heap.
static RECOVERING_IN: AtomicU32 = AtomicU32::new(0);

/// Registers the handlers with the libc that the crate can reach, once.
#[inline]
pub(super) fn guard() {
    if cfg!(all(unix, not(loom))) && HANDLERS.load(Acquire) < REGISTERED {
        // SAFETY: it is the real call, or none.
        unsafe { register(NOT_TRIED, linked_at_fork()) }
    }
}

/// As [`guard`], with the libc of a language binding.
///
/// # Safety
///
/// `at_fork` is `pthread_atfork`.
pub(crate) unsafe fn guard_with(at_fork: AtFork) {
    for state in [NOT_TRIED, UNAVAILABLE] {
        // SAFETY: `at_fork` is the real call.
        unsafe { register(state, Some(at_fork)) }
    }
}

#[allow(unreachable_code, reason = "one of two ways is compiled")]
fn linked_at_fork() -> Option<AtFork> {
    #[cfg(all(unix, any(feature = "std", feature = "libc", not(target_os = "linux"))))]
    {
        unsafe extern "C" {
            fn pthread_atfork(prepare: Handler, parent: Handler, child: Handler) -> c_int;
        }
        return Some(pthread_atfork);
    }
    None
}

/// # Safety
///
/// `at_fork` is `pthread_atfork`, if it is given.
#[cold]
unsafe fn register(from: u8, at_fork: Option<AtFork>) {
    if (HANDLERS.compare_exchange(from, REGISTERING, Relaxed, Relaxed)).is_ok() {
        // SAFETY: libc calls `prepare` and then one of the others, all on the forking thread.
        let is_done = unsafe {
            unload::register_handlers([prepare, in_parent, in_child])
                || at_fork
                    .is_some_and(|call| call(Some(prepare), Some(in_parent), Some(in_child)) == 0)
        };
        return HANDLERS.store(if is_done { REGISTERED } else { UNAVAILABLE }, Release);
    }
    // No lock should be taken before the handlers are in place. But the wait must end: this may be
    // the child of a `fork` that left the registering thread behind.
    for _ in 0..1000 {
        if HANDLERS.load(Acquire) != REGISTERING {
            return;
        }
        os::nap();
    }
    HANDLERS.store(REGISTERED, Relaxed);
}

/// Where no handler reports a `fork`, asks for the process's id before each lock from now on.
pub(super) fn poll_if_unguarded() {
    if HANDLERS.load(Acquire) == UNAVAILABLE && !IS_POLLING.swap(true, Relaxed) {
        watch();
    }
}

/// Has the child recover before it takes any lock. Other libraries' handlers may run before ours.
fn watch() {
    lock::check_for_fork();
    let process = os::process_id();
    RECOVERING_IN.store(process, Relaxed);
    SOUND_IN.store(process, Release);
    lock::watch_forks(recover_if_child);
}

extern "C" fn prepare() {
    watch();
    FORKS.fetch_add(1, Relaxed);
    HEAP.locks().for_each(|lock| lock.freeze());
}

extern "C" fn in_parent() {
    HEAP.locks().for_each(|lock| lock.thaw());
    FORKS.fetch_sub(1, Relaxed);
    lock::unwatch_forks();
}

extern "C" fn in_child() {
    lock::check_for_fork();
    // In a new namespace, the child can have its parent's id.
    if FORKS.load(Relaxed) != 0 {
        recover();
    }
}

fn recover_if_child() {
    let process = os::process_id();
    while SOUND_IN.load(Acquire) != process {
        if RECOVERING_IN.swap(process, Relaxed) == process {
            os::nap();
        } else {
            recover();
            SOUND_IN.store(process, Release);
        }
    }
}

fn recover() {
    // SAFETY: each thread of the child comes through `recover_if_child` before its first lock.
    unsafe { HEAP.recover() };
    background::forget_thread();
    FORKS.store(0, Relaxed);
    lock::set_fork_watchers(IS_POLLING.load(Relaxed).into());
}
