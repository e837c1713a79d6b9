//! Notices a tool that watches `malloc`: valgrind, AddressSanitizer, LeakSanitizer and their like.

use core::ffi::c_void;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

unsafe extern "C" {
    #[cfg_attr(target_vendor = "apple", link_name = "malloc_size")]
    fn malloc_usable_size(block: *const c_void) -> usize;
}

pub(super) fn is_watching() -> bool {
    const UNKNOWN: u8 = 0;
    static ANSWER: AtomicU8 = AtomicU8::new(UNKNOWN);
    if ANSWER.load(Relaxed) == UNKNOWN {
        ANSWER.store(1 + u8::from(probe()), Relaxed);
    }
    ANSWER.load(Relaxed) == 2
}

/// Such a tool says that a block of one byte has room for one, where an allocator has rounded up.
/// Unlike a search for its symbols, this needs no library, and finds a tool that is linked statically.
#[cold]
fn probe() -> bool {
    // SAFETY: `confstr` is given no room to write in, and the block is freed once.
    unsafe {
        // musl's own `malloc` does not round up either. It is the libc with no GNU version.
        #[cfg(target_os = "linux")]
        {
            const CS_GNU_LIBC_VERSION: libc::c_int = 2;
            if libc::confstr(CS_GNU_LIBC_VERSION, core::ptr::null_mut(), 0) == 0 {
                return false;
            }
        }
        let block = libc::malloc(1);
        let is_exact = !block.is_null() && malloc_usable_size(block) == 1;
        libc::free(block);
        is_exact
    }
}
