//! C's way to the heap: `free` is told no size, and finds it from the block's address.
//!
//! A request for no bytes gets a block of its own. A failure sets `errno`, and nothing else does.

use core::ffi::c_void;
use core::ptr::{self, NonNull};

use super::class::Class;
use super::large::is_large;
use super::segment::{UNIT, Unit};
use super::{current, route};

/// The alignment of `max_align_t`.
const ALIGN: usize = 16;

#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    NoMemory,
    BadAlignment,
}

/// Sets `errno`, where libc is linked, and returns null.
#[cold]
pub(crate) fn refuse(_reason: Refusal) -> *mut c_void {
    #[cfg(all(feature = "libc", any(unix, windows, target_os = "wasi")))]
    {
        unsafe extern "C" {
            #[cfg_attr(
                any(target_vendor = "apple", target_os = "freebsd"),
                link_name = "__error"
            )]
            #[cfg_attr(
                any(target_os = "android", target_os = "netbsd", target_os = "openbsd"),
                link_name = "__errno"
            )]
            #[cfg_attr(
                any(target_os = "illumos", target_os = "solaris"),
                link_name = "___errno"
            )]
            #[cfg_attr(windows, link_name = "_errno")]
            fn __errno_location() -> *mut libc::c_int;
        }
        // SAFETY: `errno` is this thread's.
        unsafe {
            *__errno_location() = match _reason {
                Refusal::NoMemory => libc::ENOMEM,
                Refusal::BadAlignment => libc::EINVAL,
            }
        }
    }
    ptr::null_mut()
}

#[inline]
fn or_refuse(block: Option<NonNull<u8>>) -> *mut c_void {
    block.map_or_else(|| refuse(Refusal::NoMemory), |block| block.as_ptr().cast())
}

#[inline(always)]
pub(crate) fn malloc(size: usize) -> *mut c_void {
    // SAFETY: the record is this thread's.
    match unsafe { route::alloc_cached(current::known(), size, ALIGN) } {
        Some(block) => block.as_ptr().cast(),
        None => malloc_uncached(size),
    }
}

#[cold]
#[inline(never)]
extern "C" fn malloc_uncached(size: usize) -> *mut c_void {
    or_refuse(aligned(ALIGN, size))
}

#[inline]
pub(crate) fn calloc(count: usize, size: usize) -> *mut c_void {
    let size = count.saturating_mul(size).max(1);
    // SAFETY: the record is this thread's.
    or_refuse(unsafe { route::alloc_zeroed(current::known(), size, ALIGN, 0) })
}

/// `align` is a power of two. It leaves `errno` alone.
pub(crate) fn aligned(align: usize, size: usize) -> Option<NonNull<u8>> {
    // SAFETY: the record is this thread's.
    unsafe { route::alloc(current::known(), size.max(1), align.max(ALIGN)) }
}

pub(crate) fn aligned_alloc(align: usize, size: usize) -> *mut c_void {
    if !align.is_power_of_two() {
        return refuse(Refusal::BadAlignment);
    }
    or_refuse(aligned(align, size))
}

/// # Safety
///
/// `block` is null or live.
#[inline(always)]
pub(crate) unsafe fn free(block: *mut c_void) {
    let block = block.addr();
    // SAFETY: the block is null or live, and one that is not large is in a segment.
    unsafe {
        if !is_large(block) {
            route::free_as(
                current::known(),
                block,
                Class::of_unit(Unit::containing(block)),
            );
        } else if block != 0 {
            route::free_as(None, block, None);
        }
    }
}

/// # Safety
///
/// `block` is null or live.
#[inline]
pub(crate) unsafe fn usable_size(block: *const c_void) -> usize {
    match block.addr() {
        0 => 0,
        block if is_large(block) => route::heap().large.size(block),
        // SAFETY: the block is in a segment, and its class and tag do not change while it lives.
        block => unsafe {
            let unit = Unit::containing(block);
            match Class::of_unit(unit) {
                Some(class) => class.layout().size as usize,
                None => usize::from((*unit.tag()).length) * UNIT - block % UNIT,
            }
        },
    }
}

/// # Safety
///
/// `block` is null or live.
#[inline]
pub(crate) unsafe fn realloc(block: *mut c_void, new_size: usize) -> *mut c_void {
    let Some(old) = NonNull::new(block.cast::<u8>()) else {
        return malloc(new_size);
    };
    // SAFETY: the block is live, and two live blocks do not overlap.
    unsafe {
        if new_size == 0 {
            free(block);
            return ptr::null_mut();
        }
        let size = usable_size(block);
        // A strictly aligned block may be in a run or a mapping whatever its size.
        let is_small =
            !is_large(block.addr()) && Class::of_unit(Unit::containing(block.addr())).is_some();
        let resized = match is_small {
            true => (new_size <= size && new_size + ALIGN > size / 2).then_some(old),
            false if Class::of(new_size, ALIGN).is_some() => None,
            false => route::resize_pages(old, size, ALIGN, new_size, true),
        };
        let moved = || {
            let Some(moved) = route::alloc(current::known(), new_size, ALIGN) else {
                return (new_size <= size).then_some(old);
            };
            moved.copy_from_nonoverlapping(old, size.min(new_size));
            free(block);
            Some(moved)
        };
        or_refuse(resized.or_else(moved))
    }
}
