//! What happens when a thread exits, and when the library that holds the heap is unloaded.
//!
//! Both need libc, and hooks that can be removed again, so only Linux has them. Elsewhere a dead
//! thread keeps its cache until the registry next sweeps up the idle ones.

pub(super) use hooks::*;

#[cfg(not(all(target_os = "linux", feature = "libc", not(loom))))]
mod hooks {
    use crate::alloc::smp::thread::Thread;

    pub(crate) fn watch_process() {}

    pub(crate) fn watch_thread(_: &'static Thread) {}
}

#[cfg(all(target_os = "linux", feature = "libc", not(loom)))]
mod hooks {
    use core::ffi::c_void;
    use core::ptr;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
    use core::sync::atomic::{AtomicBool, AtomicUsize};

    use crate::alloc::smp::current;
    use crate::alloc::smp::heap::HEAP;
    use crate::alloc::smp::thread::Thread;

    static STARTED: AtomicBool = AtomicBool::new(false);
    /// One more than the key whose destructor sees threads exit, or zero.
    static KEY: AtomicUsize = AtomicUsize::new(0);

    /// Sets the hooks up, once.
    #[inline]
    pub(crate) fn watch_process() {
        if !STARTED.load(Relaxed) && !STARTED.swap(true, Relaxed) {
            start();
        }
    }

    #[cold]
    fn start() {
        let mut key = 0;
        // SAFETY: `unload` deletes the key before its destructor is unmapped.
        if unsafe { libc::pthread_key_create(&mut key, Some(thread_exits)) } == 0 {
            KEY.store(key as usize + 1, Release);
        }
        #[cfg(not(ziron_preload))]
        unloading::watch(unload);
    }

    /// Has the calling thread give its cache back when it exits.
    pub(crate) fn watch_thread(thread: &'static Thread) {
        if let Some(key) = KEY.load(Acquire).checked_sub(1) {
            // SAFETY: the key is ours.
            unsafe { libc::pthread_setspecific(key as _, ptr::from_ref(thread).cast()) };
        }
    }

    unsafe extern "C" fn thread_exits(thread: *mut c_void) {
        // SAFETY: `watch_thread` stored this thread's record.
        unsafe { HEAP.registry.retire(&*thread.cast(), &HEAP.shards) }
    }

    /// It leaves the heap usable, in case the process is only exiting.
    #[cfg_attr(ziron_preload, allow(dead_code))]
    fn unload() {
        // SAFETY: the key is ours, and the record is this thread's.
        unsafe {
            if let Some(key) = KEY.swap(0, Acquire).checked_sub(1) {
                libc::pthread_key_delete(key as _);
            }
            HEAP.trim(current::known());
        }
    }

    /// Tells `dlclose` from `exit`, where giving memory back would only waste time. `exit` runs the
    /// `atexit` handlers before a library's finalisers, and `dlclose` runs them after the plain ones.
    #[cfg(not(ziron_preload))]
    mod unloading {
        use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

        /// What to call. Pointers, so that a program that never uses the heap does not link it.
        static WANTED: AtomicPtr<()> = AtomicPtr::new(core::ptr::null_mut());
        static DUE: AtomicPtr<()> = AtomicPtr::new(core::ptr::null_mut());

        #[used]
        #[unsafe(link_section = ".fini_array")]
        static EARLY: extern "C" fn() = decide;

        /// The lowest priority runs last, after the library's own destructors have freed their blocks.
        #[used]
        #[unsafe(link_section = ".fini_array.00101")]
        static LATE: extern "C" fn() = finish;

        pub(super) fn watch(unload: fn()) {
            WANTED.store(unload as *mut (), Relaxed);
            // SAFETY: libc runs and forgets a library's handlers when it unloads it.
            unsafe { libc::atexit(cancel) };
        }

        extern "C" fn cancel() {
            WANTED.store(core::ptr::null_mut(), Relaxed);
        }

        extern "C" fn decide() {
            DUE.store(WANTED.load(Relaxed), Relaxed);
        }

        extern "C" fn finish() {
            // SAFETY: `watch` stored such a function, or nothing did.
            let due: Option<fn()> = unsafe { core::mem::transmute(DUE.load(Relaxed)) };
            due.inspect(|unload| unload());
        }
    }
}
