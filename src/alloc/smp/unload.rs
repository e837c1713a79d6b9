//! Leaves nothing behind when the library that holds the heap is unloaded: no handler, no thread
//! and no free memory.
//!
//! Only glibc needs this. musl never unloads a library, and other systems drop its fork handlers.

pub(super) use hooks::register_handlers;

#[cfg(not(all(target_os = "linux", not(loom), not(ziron_preload))))]
mod hooks {
    pub(crate) unsafe fn register_handlers(_: [unsafe extern "C" fn(); 3]) -> bool {
        false
    }
}

#[cfg(all(target_os = "linux", not(loom), not(ziron_preload)))]
mod hooks {
    use core::ffi::c_void;
    use core::ptr;
    use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};

    use crate::alloc::os::glibc::Glibc;
    use crate::alloc::smp::heap::HEAP;
    use crate::alloc::smp::{background, current, exit};

    /// The lowest priority runs last, after the library's own destructors have freed their blocks.
    #[used]
    #[unsafe(link_section = ".fini_array.00101")]
    static FINALISER: extern "C" fn() = finalise;

    /// [`unload`], once the heap is used. A pointer, so that other programs do not link the heap.
    static UNLOAD: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());
    static IS_FINALISED: AtomicBool = AtomicBool::new(false);
    /// `exit` runs its handlers before any library's finaliser, and `dlclose` does not.
    static IS_EXITING: AtomicBool = AtomicBool::new(false);

    /// Registers these fork handlers until the library is unloaded. Says whether that is seen to.
    ///
    /// # Safety
    ///
    /// The handlers are sound to call as `pthread_atfork` does.
    pub(crate) unsafe fn register_handlers(fork_handlers: [unsafe extern "C" fn(); 3]) -> bool {
        let Some(glibc) = Glibc::find() else {
            return false;
        };
        if IS_FINALISED.load(Relaxed) {
            return true;
        }
        UNLOAD.store(unload as *mut (), Relaxed);
        // SAFETY: `unload` removes the handlers, and the finaliser has yet to call it.
        unsafe {
            glibc.at_exit(note_exit);
            glibc.at_fork(fork_handlers)
        }
    }

    extern "C" fn note_exit(_: *mut c_void) {
        IS_EXITING.store(true, Relaxed);
    }

    extern "C" fn finalise() {
        IS_FINALISED.store(true, Relaxed);
        // Were the pointer only loaded, the compiler would turn this into a direct call.
        let unload = UNLOAD.swap(ptr::null_mut(), Relaxed);
        // SAFETY: `register_handlers` stored such a function, or nothing did.
        let unload: Option<fn()> = unsafe { core::mem::transmute(unload) };
        unload.inspect(|unload| unload());
    }

    /// It leaves the heap usable, since an `exit` that follows an early first use looks like this too.
    fn unload() {
        // Even in `exit`, a handler of the host may be closing the library.
        background::stop();
        exit::stop_watching();
        if !IS_EXITING.load(Relaxed) {
            // SAFETY: the record is this thread's.
            unsafe { HEAP.trim(current::known()) };
        }
        Glibc::find().inspect(|glibc| glibc.remove_handlers());
    }
}
