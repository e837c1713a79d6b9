//! [`PoolAllocator`] for C and Zig.

use super::handle::{self, Opaque};
use crate::alloc::{ForeignAllocator, PoolAllocator, ResetMode};
use crate::ffi::status::Status;

/// Recycles blocks of one size. A larger or more strictly aligned request fails. One thread at a
/// time may use it.
pub struct Pool {
    _opaque: (),
}

impl Opaque for Pool {
    type Allocator = PoolAllocator<ForeignAllocator>;
}

/// Makes an empty pool over `parent`. The size may not be zero. The handle comes from `parent` too.
/// `*parent` is copied; null means `ziron_smp_allocator()`,
/// or `malloc` under a memory checker.
///
/// # Safety
///
/// The parent outlives the result. `out` is null or valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_pool_create(
    parent: *const ForeignAllocator,
    size: usize,
    alignment: usize,
    out: *mut *mut Pool,
) -> Status {
    // SAFETY: the parent is null or outlives the handle, and `out` is null or valid for a write.
    let create =
        |block| unsafe { handle::create(parent, out, |parent| PoolAllocator::new(block, parent)) };
    handle::layout(size, alignment).and_then(create).into()
}

/// Frees the pool and every block in it. Null does nothing.
///
/// # Safety
///
/// `pool` is null or live, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_pool_destroy(pool: *mut Pool) {
    // SAFETY: the handle is null or live, and is not used again.
    unsafe { handle::destroy(pool) }
}

/// The pool as an allocator, or null if `pool` is null. The result lasts as long as the pool.
///
/// # Safety
///
/// `pool` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_pool_allocator(pool: *mut Pool) -> *const ForeignAllocator {
    // SAFETY: the handle is null or live.
    unsafe { handle::exported(pool) }
}

/// Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
///
/// # Safety
///
/// `pool` is null or live, and none of its blocks is used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_pool_reset(pool: *mut Pool, keep: usize) -> Status {
    // SAFETY: the handle is null or live, and no other thread is using it.
    unsafe { handle::get_mut(pool) }
        .map(|pool| pool.reset(ResetMode::KeepUpTo(keep)))
        .into()
}

/// The bytes of the chunks that the pool holds. Zero for null.
///
/// # Safety
///
/// `pool` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_pool_capacity(pool: *const Pool) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(pool) }.map_or(0, |pool| pool.capacity())
}
