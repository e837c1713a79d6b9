//! The whole `malloc` family under its own names, for libziron-malloc.so alone.
//!
//! Where the C standard leaves a choice, each call does as glibc's does. Each has the contract that
//! its manual page gives.

use core::ffi::{CStr, c_int, c_void};

use super::huge_pages;
use super::malloc::{self as heap, Refusal};
use crate::alloc::os::page_size;

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    heap::malloc(size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { heap::free(block) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    heap::calloc(count, size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller's promise.
    unsafe { heap::realloc(block, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn reallocarray(block: *mut c_void, count: usize, size: usize) -> *mut c_void {
    // SAFETY: the caller's promise.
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
    // SAFETY: the caller's promise.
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
    // SAFETY: the caller's promise.
    unsafe { heap::usable_size(block) }
}

#[used]
#[unsafe(link_section = ".init_array")]
static READ_SETTINGS: extern "C" fn() = read_settings;

extern "C" fn read_settings() {
    // SAFETY: the name is a C string, and so is the value if there is one.
    let declined = unsafe {
        let value = libc::getenv(c"ZIRON_HUGE_PAGES".as_ptr());
        !value.is_null() && CStr::from_ptr(value) == c"0"
    };
    huge_pages::allow(!declined);
}
