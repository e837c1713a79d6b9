//! Handlers for `fork` and `exit` that can be removed again, in a process that has glibc.
//!
//! glibc files each handler under a handle, and drops a library's handlers when the library's start-up
//! files call `__cxa_finalize`. Some linkers leave those files out, so this copy of the crate has a
//! handle of its own. The calls are linked weakly: one object serves glibc, musl and no libc at all.

use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::transmute;
use core::ptr::{self, NonNull};

type Handle = *const u8;
type ForkHandler = unsafe extern "C" fn();
type ExitHandler = extern "C" fn(*mut c_void);

/// Only its address matters. It is mutable so that no linker merges it with another.
static mut HANDLE: u8 = 0;

#[derive(Clone, Copy)]
pub(crate) struct Glibc {
    register_atfork: unsafe extern "C" fn(ForkHandler, ForkHandler, ForkHandler, Handle) -> c_int,
    cxa_atexit: unsafe extern "C" fn(ExitHandler, *mut c_void, Handle) -> c_int,
    cxa_finalize: unsafe extern "C" fn(Handle),
}

impl Glibc {
    /// Returns `None` unless the process has glibc.
    #[inline(never)]
    #[allow(unreachable_code, dead_code, reason = "one of two ways is compiled")]
    pub(crate) fn find() -> Option<Self> {
        unsafe extern "C" {
            fn __register_atfork(
                _: ForkHandler,
                _: ForkHandler,
                _: ForkHandler,
                _: Handle,
            ) -> c_int;
            fn __cxa_atexit(_: ExitHandler, _: *mut c_void, _: Handle) -> c_int;
            fn __cxa_finalize(_: Handle);
        }
        #[cfg(any(
            target_arch = "x86",
            target_arch = "x86_64",
            target_arch = "arm",
            target_arch = "aarch64",
            target_arch = "riscv64",
            target_arch = "loongarch64",
            target_arch = "s390x",
        ))]
        // SAFETY: the directive emits no code. A call that is missing then has the address zero, which
        // reads as `None`. The read is volatile, because the compiler takes no function to be there.
        unsafe {
            core::arch::asm!(
                ".weak __register_atfork, __cxa_atexit, __cxa_finalize",
                options(nomem, nostack, preserves_flags)
            );
            return Some(Self {
                register_atfork: ptr::read_volatile(&Some(__register_atfork as _))?,
                cxa_atexit: ptr::read_volatile(&Some(__cxa_atexit as _))?,
                cxa_finalize: ptr::read_volatile(&Some(__cxa_finalize as _))?,
            });
        }
        Self::look_up()
    }

    /// For the processors that Rust has no assembly for. On those the crate always links libc.
    #[inline]
    #[allow(dead_code, reason = "one of two ways is compiled")]
    #[allow(
        clippy::missing_transmute_annotations,
        reason = "the fields give the types"
    )]
    fn look_up() -> Option<Self> {
        unsafe extern "C" {
            fn dlsym(library: *mut c_void, name: *const c_char) -> Option<NonNull<c_void>>;
        }
        // SAFETY: a null library means the whole process, and each call has the type of its field.
        unsafe {
            let find = |name: &CStr| dlsym(ptr::null_mut(), name.as_ptr());
            Some(Self {
                register_atfork: transmute(find(c"__register_atfork")?),
                cxa_atexit: transmute(find(c"__cxa_atexit")?),
                cxa_finalize: transmute(find(c"__cxa_finalize")?),
            })
        }
    }

    /// As `pthread_atfork`. Says whether it succeeded.
    ///
    /// # Safety
    ///
    /// The handlers are sound at their moments, and [`remove_handlers`](Self::remove_handlers) is
    /// called before they are unmapped.
    pub(crate) unsafe fn at_fork(self, [prepare, parent, child]: [ForkHandler; 3]) -> bool {
        // SAFETY: glibc calls the handlers only around a `fork`, and only until they are removed.
        unsafe { (self.register_atfork)(prepare, parent, child, &raw const HANDLE) == 0 }
    }

    /// As `atexit`.
    ///
    /// # Safety
    ///
    /// [`remove_handlers`](Self::remove_handlers) is called before the handler is unmapped.
    pub(crate) unsafe fn at_exit(self, handler: ExitHandler) {
        // SAFETY: the handler is safe to call, and is called only until it is removed.
        unsafe { (self.cxa_atexit)(handler, ptr::null_mut(), &raw const HANDLE) };
    }

    /// Runs the exit handlers that have not run yet, and forgets all handlers.
    pub(crate) fn remove_handlers(self) {
        // SAFETY: only this module files handlers under the handle.
        unsafe { (self.cxa_finalize)(&raw const HANDLE) }
    }
}

#[cfg(all(test, target_env = "gnu", not(target_feature = "crt-static")))]
mod tests {
    use super::*;

    #[test]
    fn both_ways_find_the_same_call() {
        let found = [Glibc::find(), Glibc::look_up()].map(|it| it.unwrap().cxa_finalize as usize);
        assert_eq!(found[0], found[1]);
    }
}
