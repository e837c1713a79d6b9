//! A lock that needs neither std nor libc. It spins briefly, then sleeps.
//!
//! No lock is held across a `fork`, since another library's fork handler may be waiting for a thread
//! that needs it. A lock is only [frozen](RawLock::freeze), and the child [recovers](Lock::recover) it.
#![allow(unsafe_code)]

use core::ptr;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{self, AtomicPtr};

use super::os;
use super::sync::{self, AtomicU32, UnsafeCell, const_unless_loom};

const OPEN: u32 = 0;
const TAKEN: u32 = 1;
/// Taken, and a thread may be asleep waiting for it.
const AWAITED: u32 = 2;
/// Open, but a `fork` is under way, so a thread waits a little before it takes the lock.
const FROZEN: u32 = 3;

/// How long a thread leaves a frozen lock alone: a few milliseconds.
const NAPS_WHILE_FROZEN: u32 = 50;
/// How long a `fork` waits for a lock. Its holder may be the very thread that forks, in a signal handler.
const NAPS_TO_FREEZE: u32 = 500;

/// While this is not zero, [`FORK_CHECK`] runs before any lock is taken.
static FORK_WATCHERS: atomic::AtomicU32 = atomic::AtomicU32::new(0);
static FORK_CHECK: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// Has `check` run before any lock is taken, until each such call is matched by [`unwatch_forks`].
pub(super) fn watch_forks(check: fn()) {
    FORK_CHECK.store(check as *mut (), Relaxed);
    FORK_WATCHERS.fetch_add(1, Release);
}

pub(super) fn unwatch_forks() {
    FORK_WATCHERS.fetch_sub(1, Release);
}

/// In the child of a `fork`, where the other watchers are gone.
pub(super) fn set_fork_watchers(count: u32) {
    FORK_WATCHERS.store(count, Release);
}

/// Runs the check that was given to [`watch_forks`], if anyone is watching.
#[inline]
pub(super) fn check_for_fork() {
    #[cold]
    fn check() {
        // SAFETY: `watch_forks` stored such a function before it raised the count.
        unsafe { core::mem::transmute::<*mut (), fn()>(FORK_CHECK.load(Relaxed))() }
    }
    if FORK_WATCHERS.load(Acquire) != 0 {
        check();
    }
}

/// The alignment keeps neighbouring locks out of each other's cache lines.
#[repr(C, align(64))]
pub(super) struct Lock<T> {
    raw: RawLock,
    value: UnsafeCell<T>,
}

// SAFETY: one thread at a time reaches the value.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    const_unless_loom! {
        pub(super) fn new(value: T) -> Self {
            Self { raw: RawLock(AtomicU32::new(OPEN)), value: UnsafeCell::new(value) }
        }
    }

    /// Runs `work` with the lock held.
    #[inline]
    pub(super) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        check_for_fork();
        if !self.raw.try_acquire() {
            self.raw.acquire_contended();
        }
        // SAFETY: the lock was just taken.
        unsafe { self.run_and_release(work) }
    }

    /// Runs `work` with the lock held, unless another thread holds it.
    #[inline]
    pub(super) fn try_with<R>(&self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        check_for_fork();
        // SAFETY: the lock was just taken.
        (self.raw.try_acquire()).then(|| unsafe { self.run_and_release(work) })
    }

    /// Opens the lock in the child of a `fork`. `repair` is told whether the lock was held, in which
    /// case the value may be half changed.
    ///
    /// # Safety
    ///
    /// No thread of this process holds the lock or waits for it.
    pub(super) unsafe fn recover(&self, repair: impl FnOnce(&mut T, bool)) {
        let was_held = matches!(self.raw.0.swap(TAKEN, Acquire), TAKEN | AWAITED);
        // SAFETY: the lock is now taken, and whoever held it is not in this process.
        unsafe { self.run_and_release(|value| repair(value, was_held)) }
    }

    /// # Safety
    ///
    /// The caller holds the lock, and gives it up.
    #[inline]
    unsafe fn run_and_release<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        /// Releases on a panic too, so that a failed invariant is reported and hangs nobody.
        struct Held<'a>(&'a RawLock);

        impl Drop for Held<'_> {
            #[inline]
            fn drop(&mut self) {
                // SAFETY: a `Held` is made only once the lock is taken.
                unsafe { self.0.release() }
            }
        }

        let _held = Held(&self.raw);
        // SAFETY: this thread holds the lock.
        self.value.with_mut(|value| work(unsafe { &mut *value }))
    }

    /// Whether another thread held the lock a moment ago.
    #[inline]
    pub(super) fn is_taken(&self) -> bool {
        self.raw.0.load(Relaxed) != OPEN
    }

    pub(super) fn raw(&self) -> &RawLock {
        &self.raw
    }
}

pub(super) struct RawLock(AtomicU32);

impl RawLock {
    /// Keeps other threads from the lock for a few milliseconds, so that a `fork` is unlikely to
    /// catch one inside. It never waits for long, and promises nothing.
    pub(super) fn freeze(&self) {
        for attempt in 0..sync::SPINS + NAPS_TO_FREEZE {
            match self.0.compare_exchange(OPEN, FROZEN, Relaxed, Relaxed) {
                Ok(_) | Err(FROZEN) => return,
                Err(_) if attempt < sync::SPINS => core::hint::spin_loop(),
                Err(_) => os::nap(),
            }
        }
    }

    pub(super) fn thaw(&self) {
        let _ = self.0.compare_exchange(FROZEN, OPEN, Relaxed, Relaxed);
    }

    #[inline]
    fn try_acquire(&self) -> bool {
        self.0
            .compare_exchange(OPEN, TAKEN, Acquire, Relaxed)
            .is_ok()
    }

    #[cold]
    fn acquire_contended(&self) {
        for _ in 0..sync::SPINS {
            core::hint::spin_loop();
            if self.0.load(Relaxed) == OPEN && self.try_acquire() {
                return;
            }
        }
        let mut naps = if cfg!(loom) { 0 } else { NAPS_WHILE_FROZEN };
        loop {
            while naps > 0 && self.0.load(Relaxed) == FROZEN {
                os::nap();
                naps -= 1;
            }
            if matches!(self.0.swap(AWAITED, Acquire), OPEN | FROZEN) {
                return;
            }
            sync::wait(&self.0, AWAITED);
        }
    }

    /// # Safety
    ///
    /// The caller holds the lock.
    #[inline]
    unsafe fn release(&self) {
        if self.0.swap(OPEN, Release) == AWAITED {
            sync::wake(&self.0);
        }
    }
}
