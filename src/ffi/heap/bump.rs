//! [`BumpAllocator`] for C and Zig.

use core::ffi::c_void;
use core::slice;

use super::handle::{self, Opaque};
use crate::alloc::{BumpAllocator, ForeignAllocator};
use crate::ffi::status::Status;

/// Hands out a fixed buffer from front to back. One thread at a time may use it.
pub struct Bump {
    _opaque: (),
}

impl Opaque for Bump {
    type Allocator = BumpAllocator<'static>;
}

/// Room for a handle wherever the buffer starts.
const HANDLE_BYTES: usize = 64;

/// Makes a bump allocator over a buffer. The handle takes the first 64 bytes, so there is
/// nothing to destroy. A buffer with no room for the handle is out of memory.
///
/// # Safety
///
/// The buffer is left to the allocator while that is in use. `out` is null or valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_bump_create(
    buffer: *mut c_void,
    size: usize,
    out: *mut *mut Bump,
) -> Status {
    if size == 0 {
        return Status::OutOfMemory;
    } else if buffer.is_null() {
        return Status::NullArgument;
    } else if isize::try_from(size).is_err() {
        return Status::Overflow;
    }
    // SAFETY: the caller lends the buffer, and the handle and the blocks get separate parts of it.
    // The handle's home is used only during this call, because a bump is never destroyed.
    unsafe {
        let buffer = slice::from_raw_parts_mut(buffer.cast(), size);
        let (head, blocks) = buffer.split_at_mut(size.min(HANDLE_BYTES));
        let head = BumpAllocator::new(head);
        let home = ForeignAllocator::from_ref(&head);
        handle::create(&home, out, |_| BumpAllocator::new(blocks)).into()
    }
}

/// The bump as an allocator, or null if `bump` is null. The result lasts as long as the bump.
///
/// # Safety
///
/// `bump` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_bump_allocator(bump: *mut Bump) -> *const ForeignAllocator {
    // SAFETY: the handle is null or live.
    unsafe { handle::exported(bump) }
}

/// Frees every block.
///
/// # Safety
///
/// `bump` is null or live, and none of its blocks is used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_bump_reset(bump: *mut Bump) -> Status {
    // SAFETY: the handle is null or live, and no other thread is using it.
    unsafe { handle::get_mut(bump) }
        .map(BumpAllocator::reset)
        .into()
}

/// The bytes handed out, with the padding between them. Zero for null.
///
/// # Safety
///
/// `bump` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_bump_used(bump: *const Bump) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(bump) }.map_or(0, |bump| bump.used())
}
