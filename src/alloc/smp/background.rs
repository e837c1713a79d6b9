//! The *background thread*, which gives idle memory back while the program makes no calls. It runs
//! only on request, and only on Linux, where it can be stopped before its library is unloaded.

pub(crate) use thread::*;

/// How a thread is started and joined. There is at most one at a time.
#[derive(Clone, Copy)]
#[cfg_attr(not(all(target_os = "linux", not(loom))), allow(dead_code))]
pub(crate) struct Spawner {
    /// Runs its argument on a new thread that blocks the program's signals, and says whether it could.
    pub(crate) spawn: extern "C" fn(run: extern "C" fn()) -> bool,
    /// Waits until that thread has ended.
    pub(crate) join: extern "C" fn(),
}

#[cfg(not(all(target_os = "linux", not(loom))))]
mod thread {
    use super::Spawner;

    pub(crate) const PTHREADS: Option<Spawner> = None;

    pub(crate) fn start(_: Spawner) -> bool {
        false
    }

    pub(crate) fn start_if_deferred() {}

    pub(crate) fn stop() {}

    pub(crate) fn forget_thread() {}
}

#[cfg(all(target_os = "linux", not(loom)))]
mod thread {
    use core::sync::atomic::AtomicU32;
    use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    use super::Spawner;
    use crate::alloc::os;
    use crate::alloc::smp::heap::HEAP;

    const SLEEP_MICROSECONDS: u32 = 510_000;

    const OFF: u32 = 0;
    /// Wanted, but not started until the heap grows. So it is in the child of a `fork`, which most
    /// often only calls `exec`, and may need to have one thread until then.
    const DEFERRED: u32 = 1;
    const STARTING: u32 = 2;
    const RUNNING: u32 = 3;
    const STOPPING: u32 = 4;

    static STATE: AtomicU32 = AtomicU32::new(OFF);
    /// It belongs to the thread that set the state to `STARTING` or `STOPPING`.
    static mut SPAWNER: Option<Spawner> = None;

    /// Says whether the thread now runs.
    pub(crate) fn start(spawner: Spawner) -> bool {
        loop {
            match STATE.load(Acquire) {
                RUNNING => return true,
                state @ (OFF | DEFERRED) if change(state, STARTING) => {
                    // SAFETY: this thread has just set the state to `STARTING`.
                    unsafe {
                        SPAWNER = Some(spawner);
                        return spawn();
                    }
                }
                _ => os::nap(),
            }
        }
    }

    /// Has [`start_if_deferred`] start the thread.
    #[cfg(ziron_preload)]
    pub(crate) fn start_later() {
        if change(OFF, STARTING) {
            // SAFETY: this thread has just set the state to `STARTING`.
            unsafe { SPAWNER = PTHREADS };
            STATE.store(DEFERRED, Release);
        }
    }

    /// Starting a thread allocates, so the caller holds no lock and is not using its cache.
    #[inline]
    pub(crate) fn start_if_deferred() {
        if STATE.load(Relaxed) == DEFERRED && change(DEFERRED, STARTING) {
            // SAFETY: this thread has just set the state to `STARTING`.
            unsafe { spawn() };
        }
    }

    /// Returns once the thread has ended.
    pub(crate) fn stop() {
        loop {
            match STATE.load(Acquire) {
                OFF => return,
                DEFERRED if change(DEFERRED, OFF) => return,
                RUNNING if change(RUNNING, STOPPING) => break,
                _ => os::nap(),
            }
        }
        os::wake(&STATE);
        // SAFETY: this thread has set the state to `STOPPING`.
        unsafe { SPAWNER }.inspect(|spawner| (spawner.join)());
        STATE.store(OFF, Release);
    }

    /// In the child of a `fork`, which the thread has not followed.
    pub(crate) fn forget_thread() {
        let is_wanted = !matches!(STATE.load(Relaxed), OFF | STOPPING);
        STATE.store(if is_wanted { DEFERRED } else { OFF }, Release);
    }

    fn change(from: u32, to: u32) -> bool {
        STATE.compare_exchange(from, to, Acquire, Relaxed).is_ok()
    }

    /// # Safety
    ///
    /// The calling thread has set the state to `STARTING`.
    #[cold]
    unsafe fn spawn() -> bool {
        // SAFETY: in this state no other thread reaches the spawner.
        let runs = unsafe { SPAWNER }.is_some_and(|spawner| (spawner.spawn)(run));
        STATE.store(if runs { RUNNING } else { OFF }, Release);
        runs
    }

    extern "C" fn run() {
        loop {
            match STATE.load(Acquire) {
                STOPPING => return,
                state => os::wait_at_most(&STATE, state, SLEEP_MICROSECONDS),
            }
            if STATE.load(Relaxed) != STOPPING {
                HEAP.decay_in_background();
            }
        }
    }

    #[cfg(not(feature = "libc"))]
    pub(crate) const PTHREADS: Option<Spawner> = None;

    #[cfg(feature = "libc")]
    pub(crate) const PTHREADS: Option<Spawner> = {
        use core::ffi::c_void;
        use core::mem::MaybeUninit;
        use core::ptr;

        static mut THREAD: MaybeUninit<libc::pthread_t> = MaybeUninit::uninit();

        extern "C" fn enter(run: *mut c_void) -> *mut c_void {
            // SAFETY: `spawn` passed such a function.
            unsafe { core::mem::transmute::<*mut c_void, extern "C" fn()>(run)() };
            ptr::null_mut()
        }

        /// A thread inherits its creator's mask. libc leaves out of that the signals that it needs itself.
        extern "C" fn spawn(run: extern "C" fn()) -> bool {
            let [mut all, mut before] = [MaybeUninit::<libc::sigset_t>::uninit(); 2];
            // SAFETY: each set is written before it is read. In the state `STARTING`, no other thread
            // reaches `THREAD`.
            unsafe {
                // This may be inside a `malloc` that succeeds.
                let errno = *libc::__errno_location();
                libc::sigfillset(all.as_mut_ptr());
                libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), before.as_mut_ptr());
                let status =
                    libc::pthread_create((&raw mut THREAD).cast(), ptr::null(), enter, run as _);
                libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), ptr::null_mut());
                *libc::__errno_location() = errno;
                status == 0
            }
        }

        extern "C" fn join() {
            // SAFETY: the state was `RUNNING`, so `spawn` has set `THREAD` in this process.
            unsafe { libc::pthread_join(THREAD.assume_init(), ptr::null_mut()) };
        }

        Some(Spawner { spawn, join })
    };
}
