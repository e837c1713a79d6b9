//! Takes a thread's cache back when the thread exits.
//!
//! That needs libc, and a hook that can be removed again, so only Linux has it. Elsewhere a dead
//! thread keeps its cache until the registry next sweeps up the idle ones.

pub(super) use hooks::*;

#[cfg(not(all(target_os = "linux", feature = "libc", not(loom))))]
mod hooks {
    use crate::alloc::smp::thread::Thread;

    pub(crate) fn start_watching() {}

    #[allow(dead_code, reason = "only Linux sees to unloading")]
    pub(crate) fn stop_watching() {}

    pub(crate) fn watch_thread(_: &'static Thread) {}
}

#[cfg(all(target_os = "linux", feature = "libc", not(loom)))]
mod hooks {
    use core::ffi::c_void;
    use core::ptr;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
    use core::sync::atomic::{AtomicBool, AtomicUsize};

    use crate::alloc::smp::heap::HEAP;
    use crate::alloc::smp::thread::Thread;

    static STARTED: AtomicBool = AtomicBool::new(false);
    /// One more than the key whose destructor sees threads exit, or zero.
    static KEY: AtomicUsize = AtomicUsize::new(0);

    /// Sets the hook up, once.
    #[inline]
    pub(crate) fn start_watching() {
        if !STARTED.load(Relaxed) && !STARTED.swap(true, Relaxed) {
            create_key();
        }
    }

    #[cold]
    fn create_key() {
        let mut key = 0;
        // SAFETY: `stop_watching` deletes the key before its destructor is unmapped.
        if unsafe { libc::pthread_key_create(&mut key, Some(thread_exits)) } == 0 {
            KEY.store(key as usize + 1, Release);
        }
    }

    /// Removes the hook for good.
    #[cfg(not(ziron_preload))]
    pub(crate) fn stop_watching() {
        if let Some(key) = KEY.swap(0, Acquire).checked_sub(1) {
            // SAFETY: `create_key` made the key, and only this call has taken it out.
            unsafe { libc::pthread_key_delete(key as _) };
        }
    }

    /// Has the calling thread give its cache back when it exits.
    pub(crate) fn watch_thread(thread: &'static Thread) {
        if let Some(key) = KEY.load(Acquire).checked_sub(1) {
            // SAFETY: `create_key` made the key.
            unsafe { libc::pthread_setspecific(key as _, ptr::from_ref(thread).cast()) };
        }
    }

    unsafe extern "C" fn thread_exits(thread: *mut c_void) {
        // SAFETY: `watch_thread` stored this thread's record.
        unsafe { HEAP.registry.retire(&*thread.cast(), &HEAP.shards) }
    }
}
