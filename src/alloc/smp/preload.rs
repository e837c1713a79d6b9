//! The whole `malloc` family under its own names, for libziron-malloc.so alone.
//!
//! Where the C standard leaves a choice, each call does as glibc's does. Each has the contract that
//! its manual page gives.

use core::ffi::{CStr, c_char, c_int, c_void};

use super::SmpAllocator;
use super::malloc::{self as heap, Refusal};
use super::{background, current, fork, huge_pages, route};
use crate::alloc::os::page_size;

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    heap::malloc(size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { heap::free(block) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    heap::calloc(count, size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { heap::realloc(block, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn reallocarray(block: *mut c_void, count: usize, size: usize) -> *mut c_void {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { heap::realloc(block, count.saturating_mul(size)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(out: *mut *mut c_void, align: usize, size: usize) -> c_int {
    if !align.is_power_of_two() || align < size_of::<usize>() {
        return libc::EINVAL;
    }
    let Some(block) = heap::aligned(align, size) else {
        return libc::ENOMEM;
    };
    // SAFETY: `out` is valid for a write, as POSIX requires.
    unsafe { out.write(block.as_ptr().cast()) };
    0
}

#[unsafe(no_mangle)]
extern "C" fn aligned_alloc(align: usize, size: usize) -> *mut c_void {
    heap::aligned_alloc(align, size)
}

#[unsafe(no_mangle)]
extern "C" fn memalign(align: usize, size: usize) -> *mut c_void {
    match align.checked_next_power_of_two() {
        Some(align) => heap::aligned_alloc(align, size),
        None => heap::refuse(Refusal::BadAlignment),
    }
}

#[unsafe(no_mangle)]
extern "C" fn valloc(size: usize) -> *mut c_void {
    heap::aligned_alloc(page_size(), size)
}

#[unsafe(no_mangle)]
extern "C" fn pvalloc(size: usize) -> *mut c_void {
    let pages = size.div_ceil(page_size()).max(1);
    heap::aligned_alloc(page_size(), pages.saturating_mul(page_size()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn malloc_usable_size(block: *mut c_void) -> usize {
    // SAFETY: the block is null, or is live and from this heap.
    unsafe { heap::usable_size(block) }
}

/// `pad` is about the top of glibc's heap, and has no meaning here.
#[unsafe(no_mangle)]
extern "C" fn malloc_trim(_pad: usize) -> c_int {
    // SAFETY: the record is this thread's.
    unsafe { route::trim(current::known()) }.into()
}

/// glibc's `struct mallinfo2`.
#[repr(C)]
#[derive(Default)]
struct Mallinfo2 {
    arena: usize,
    ordblks: usize,
    smblks: usize,
    hblks: usize,
    hblkhd: usize,
    usmblks: usize,
    fsmblks: usize,
    uordblks: usize,
    fordblks: usize,
    keepcost: usize,
}

#[unsafe(no_mangle)]
extern "C" fn mallinfo2() -> Mallinfo2 {
    let stats = SmpAllocator::stats();
    Mallinfo2 {
        arena: stats.mapped_bytes,
        uordblks: stats.in_use_bytes,
        fordblks: stats.cached_bytes + stats.free_resident_bytes,
        fsmblks: stats.cached_bytes,
        keepcost: stats.free_resident_bytes,
        ..Mallinfo2::default()
    }
}

#[unsafe(no_mangle)]
extern "C" fn malloc_stats() {
    unsafe extern "C" {
        static stderr: *mut libc::FILE;
    }
    let stats = SmpAllocator::stats();
    for (name, bytes) in [
        (c"in use bytes", stats.in_use_bytes),
        (c"cached bytes", stats.cached_bytes),
        (c"free resident bytes", stats.free_resident_bytes),
        (c"mapped bytes", stats.mapped_bytes),
    ] {
        // SAFETY: the arguments are those that the format names.
        unsafe { libc::fprintf(stderr, c"%-19s = %12zu\n".as_ptr(), name.as_ptr(), bytes) };
    }
}

type Strings = *const *const c_char;

/// The library is linked with `-z initfirst`, so with glibc this runs before any other constructor.
#[used]
#[unsafe(link_section = ".init_array")]
static START: unsafe extern "C" fn(c_int, Strings, Strings) = start;

unsafe extern "C" fn start(_: c_int, _: Strings, passed_environment: Strings) {
    unsafe extern "C" {
        static environ: Strings;
    }
    fork::guard();
    // SAFETY: glibc passes the environment to constructors, and sets `environ` later. musl passes
    // nothing, and sets it before. Either is a list of C strings that ends in a null pointer.
    unsafe {
        let mut entry = if cfg!(target_env = "gnu") {
            passed_environment
        } else {
            environ
        };
        while !entry.is_null() && !(*entry).is_null() {
            match CStr::from_ptr(*entry).to_bytes() {
                b"ZIRON_HUGE_PAGES=0" => huge_pages::allow(false),
                b"ZIRON_BACKGROUND_THREAD=1" => background::start_later(),
                _ => {}
            }
            entry = entry.add(1);
        }
    }
}
