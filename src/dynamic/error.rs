//! Why an operation fails. It has then changed nothing.

use core::alloc::Layout;
use core::ptr::NonNull;

use crate::TryReserveError;
use crate::alloc::ForeignAllocator;
use crate::alloc::allocator::alloc_any;

#[derive(Clone, Copy)]
pub(crate) enum Error {
    NotFound,
    OutOfMemory,
    Overflow,
    OutOfRange,
    /// A callback used the map that called it.
    Reentered,
    ConcurrentWrite,
    /// A clone would destroy the same things as its original.
    HasDestructors,
}

pub(super) type Result<T = ()> = core::result::Result<T, Error>;

impl From<TryReserveError> for Error {
    fn from(error: TryReserveError) -> Self {
        match error {
            TryReserveError::CapacityOverflow => Self::Overflow,
            TryReserveError::AllocError { .. } => Self::OutOfMemory,
        }
    }
}

/// A block of any size, for `free_any` to free.
pub(super) fn allocate(allocator: &ForeignAllocator, layout: Layout) -> Result<NonNull<u8>> {
    alloc_any(allocator, layout).ok_or(Error::OutOfMemory)
}
