//! A lock that needs neither std nor libc. It spins briefly, then sleeps.
#![allow(unsafe_code)]

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::os;
use super::sync::{self, AtomicU32, UnsafeCell, const_unless_loom};

const OPEN: u32 = 0;
const TAKEN: u32 = 1;
/// Taken, and a thread may be asleep waiting for it.
const AWAITED: u32 = 2;

/// The token of the thread that is forking, or zero.
static HOLDER_OF_ALL: AtomicUsize = AtomicUsize::new(0);

/// Says whether the calling thread holds every lock while it uses none, as around a `fork`. It may
/// then still allocate, which other libraries' fork handlers do.
pub(super) fn set_holds_all(holds: bool) {
    HOLDER_OF_ALL.store(os::thread_token().filter(|_| holds).unwrap_or(0), Relaxed);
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
        let taken = self.raw.try_acquire() || self.raw.acquire_unless_held();
        // SAFETY: the lock was just taken, or this thread holds every lock and uses none.
        unsafe { self.finish(taken, work) }
    }

    /// Runs `work` with the lock held, unless another thread holds it.
    #[inline]
    pub(super) fn try_with<R>(&self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        // SAFETY: the lock was just taken.
        self.raw
            .try_acquire()
            .then(|| unsafe { self.finish(true, work) })
    }

    /// # Safety
    ///
    /// The caller holds the lock, and gives it up if `release`.
    #[inline]
    unsafe fn finish<R>(&self, release: bool, work: impl FnOnce(&mut T) -> R) -> R {
        /// Releases on a panic too, so that a failed invariant is reported and hangs nobody.
        struct Held<'a>(&'a RawLock);

        impl Drop for Held<'_> {
            #[inline]
            fn drop(&mut self) {
                // SAFETY: a `Held` is made only once the lock is taken.
                unsafe { self.0.release() }
            }
        }

        let _held = release.then(|| Held(&self.raw));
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
    #[inline]
    pub(super) fn acquire(&self) {
        if !self.try_acquire() {
            self.acquire_contended();
        }
    }

    #[inline]
    fn try_acquire(&self) -> bool {
        self.0
            .compare_exchange(OPEN, TAKEN, Acquire, Relaxed)
            .is_ok()
    }

    /// Returns `false` at once in the thread that [holds all locks](set_holds_all).
    #[cold]
    fn acquire_unless_held(&self) -> bool {
        let is_held = os::thread_token() == Some(HOLDER_OF_ALL.load(Relaxed));
        if !is_held {
            self.acquire_contended();
        }
        !is_held
    }

    #[cold]
    fn acquire_contended(&self) {
        for _ in 0..sync::SPINS {
            core::hint::spin_loop();
            if self.0.load(Relaxed) == OPEN && self.try_acquire() {
                return;
            }
        }
        while self.0.swap(AWAITED, Acquire) != OPEN {
            sync::wait(&self.0, AWAITED);
        }
    }

    /// # Safety
    ///
    /// The caller holds the lock.
    #[inline]
    pub(super) unsafe fn release(&self) {
        if self.0.swap(OPEN, Release) == AWAITED {
            sync::wake(&self.0);
        }
    }
}
