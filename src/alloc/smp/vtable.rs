//! The allocator's C calls. They skip the checks of a general vtable, because routing a request
//! already turns away every impossible size.

use core::ffi::c_void;
use core::ptr::NonNull;

use super::{current, route};
use crate::alloc::AllocatorVTable;
use crate::alloc::export::block_or_null;

pub(crate) const VTABLE: AllocatorVTable = AllocatorVTable {
    alloc: Some(alloc),
    resize: Some(resize),
    remap: Some(remap),
    free: Some(free),
};

unsafe extern "C" fn alloc(_: *mut c_void, size: usize, align: usize) -> *mut c_void {
    // SAFETY: the record is this thread's.
    block_or_null(unsafe { route::alloc(current::known(), size, align) })
}

unsafe extern "C" fn free(_: *mut c_void, block: *mut c_void, size: usize, align: usize) {
    if let Some(block) = NonNull::new(block.cast()) {
        // SAFETY: the record is this thread's, and the block is live with this size and alignment.
        unsafe { route::free(current::known(), block, size, align) }
    }
}

unsafe extern "C" fn resize(
    _: *mut c_void,
    block: *mut c_void,
    size: usize,
    align: usize,
    new_size: usize,
) -> bool {
    // SAFETY: the block is live with this size and alignment.
    let resize = |block| unsafe { route::resize(block, size, align, new_size, false) };
    NonNull::new(block.cast()).and_then(resize).is_some()
}

unsafe extern "C" fn remap(
    _: *mut c_void,
    block: *mut c_void,
    size: usize,
    align: usize,
    new_size: usize,
) -> *mut c_void {
    // SAFETY: the block is live with this size and alignment.
    let remap = |block| unsafe { route::resize(block, size, align, new_size, true) };
    block_or_null(NonNull::new(block.cast()).and_then(remap))
}
