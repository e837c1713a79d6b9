//! Finds the calling thread's record, by the quickest means that the build has.
//!
//! A record is filed under a *token*: the address of something that belongs to the calling thread,
//! or an odd number that identifies it. Either way no other living thread has it.

use super::heap::HEAP;
use super::thread::Thread;

pub(super) use source::{find_or_add, known};

/// Where Rust's thread-locals are native, and so never allocate.
#[cfg(all(
    not(loom),
    feature = "std",
    any(target_os = "linux", target_os = "macos")
))]
mod source {
    use core::cell::Cell;

    use super::*;

    std::thread_local! {
        static THREAD: Cell<Option<&'static Thread>> = const { Cell::new(None) };
    }

    /// The thread's record, if it has been looked up before.
    #[inline(always)]
    pub(crate) fn known() -> Option<&'static Thread> {
        THREAD.get()
    }

    /// The thread's record, if it can have one.
    pub(crate) fn find_or_add() -> Option<&'static Thread> {
        THREAD.with(|thread| {
            thread.set(
                thread
                    .get()
                    .or_else(|| HEAP.registry.find_or_add(thread.as_ptr().addr())),
            );
            thread.get()
        })
    }
}

/// In the preloaded library, a thread-local variable is at a fixed distance from the thread pointer.
/// Stable Rust cannot declare one without std, so the assembler does.
#[cfg(all(ziron_preload, target_arch = "x86_64", target_pointer_width = "64"))]
mod source {
    use core::arch::{asm, global_asm};

    use super::*;

    global_asm!(
        ".pushsection .tbss, \"awT\", @nobits",
        ".p2align 3",
        "ziron_thread: .zero 8",
        ".popsection",
    );

    #[inline(always)]
    pub(crate) fn known() -> Option<&'static Thread> {
        let thread: *const Thread;
        // SAFETY: the variable is this thread's, and holds null or a record, which is never freed.
        unsafe {
            asm!("mov {0}, [rip + ziron_thread@gottpoff]", "mov {0}, fs:[{0}]", out(reg) thread,
                options(nostack, readonly, pure, preserves_flags));
            thread.as_ref()
        }
    }

    pub(crate) fn find_or_add() -> Option<&'static Thread> {
        known().or_else(|| {
            let thread = HEAP
                .registry
                .find_or_add(crate::alloc::os::thread_token()?)?;
            // SAFETY: the variable is this thread's.
            unsafe {
                asm!("mov {0}, [rip + ziron_thread@gottpoff]", "mov fs:[{0}], {1}", out(reg) _,
                    in(reg) thread, options(nostack, preserves_flags));
            }
            Some(thread)
        })
    }
}

/// Elsewhere each call looks its token up.
#[cfg(not(any(
    all(
        not(loom),
        feature = "std",
        any(target_os = "linux", target_os = "macos")
    ),
    all(ziron_preload, target_arch = "x86_64", target_pointer_width = "64")
)))]
mod source {
    use super::*;

    #[inline(always)]
    pub(crate) fn known() -> Option<&'static Thread> {
        HEAP.registry.find(token()?)
    }

    pub(crate) fn find_or_add() -> Option<&'static Thread> {
        HEAP.registry.find_or_add(token()?)
    }

    #[cfg(not(loom))]
    use crate::alloc::os::thread_token as token;

    #[cfg(loom)]
    fn token() -> Option<usize> {
        use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        loom::lazy_static!(static ref THREADS: AtomicUsize = AtomicUsize::new(0););
        loom::thread_local!(static TOKEN: usize = THREADS.fetch_add(2, Relaxed) + 1);
        Some(TOKEN.with(|&token| token))
    }
}
