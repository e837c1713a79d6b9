//! The primitives that threads share. Under `--cfg loom` they are the model checker's, so that it
//! runs the real allocator.

#[cfg(loom)]
pub(super) use model::*;
#[cfg(not(loom))]
pub(super) use real::*;

/// Defines a function that is `const` except under loom, whose primitives are built at run time.
macro_rules! const_unless_loom {
    ($(#[$doc:meta])* $visibility:vis fn $($rest:tt)*) => {
        #[cfg(not(loom))]
        $(#[$doc])* $visibility const fn $($rest)*
        #[cfg(loom)]
        $(#[$doc])* $visibility fn $($rest)*
    };
}

/// An array of a value that is built by a [`const_unless_loom`] function.
macro_rules! array_of {
    ($value:expr; $length:expr) => {{
        #[cfg(not(loom))]
        let array = [const { $value }; $length];
        #[cfg(loom)]
        let array = core::array::from_fn::<_, $length, _>(|_| $value);
        array
    }};
}

pub(super) use {array_of, const_unless_loom};

#[cfg(not(loom))]
mod real {
    pub(crate) use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};
    use core::sync::atomic::{Ordering::SeqCst, compiler_fence, fence};

    use crate::alloc::os;
    pub(crate) use crate::alloc::os::{enable_fences, wait, wake};

    /// How often a thread looks at a taken lock before it sleeps.
    pub(crate) const SPINS: u32 = 200;

    pub(crate) struct UnsafeCell<T>(core::cell::UnsafeCell<T>);

    impl<T> UnsafeCell<T> {
        pub(crate) const fn new(value: T) -> Self {
            Self(core::cell::UnsafeCell::new(value))
        }

        #[inline(always)]
        pub(crate) fn with_mut<R>(&self, work: impl FnOnce(*mut T) -> R) -> R {
            work(self.0.get())
        }
    }

    /// Acts as a full fence towards a thread that calls [`heavy_fence`], for free where possible.
    #[inline(always)]
    pub(crate) fn light_fence() {
        if os::FENCES_REMOTELY {
            compiler_fence(SeqCst)
        } else {
            fence(SeqCst)
        }
    }

    /// The expensive partner of [`light_fence`]. On `false` it ordered nothing.
    pub(crate) fn heavy_fence() -> bool {
        fence(SeqCst);
        let fenced = os::fence_all_threads();
        fence(SeqCst);
        fenced
    }
}

#[cfg(loom)]
mod model {
    pub(crate) use loom::cell::UnsafeCell;
    pub(crate) use loom::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};
    use loom::sync::atomic::{Ordering, fence};
    use loom::sync::{Condvar, Mutex};

    pub(crate) const SPINS: u32 = 0;

    loom::lazy_static! {
        static ref SLEEPERS: (Mutex<()>, Condvar) = Default::default();
    }

    /// A futex, so that a lost wake-up shows as a deadlock.
    pub(crate) fn wait(word: &AtomicU32, expected: u32) {
        let queue = SLEEPERS.0.lock().unwrap();
        if word.fetch_add(0, Ordering::Relaxed) == expected {
            drop(SLEEPERS.1.wait(queue));
        }
    }

    pub(crate) fn wake(_: &AtomicU32) {
        let _queue = SLEEPERS.0.lock().unwrap();
        SLEEPERS.1.notify_all();
    }

    pub(crate) fn enable_fences() -> bool {
        true
    }

    pub(crate) fn light_fence() {
        fence(Ordering::SeqCst);
    }

    pub(crate) fn heavy_fence() -> bool {
        fence(Ordering::SeqCst);
        true
    }
}
