//! The argument checks that the parts of the C ABI share.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::status::Status;
use crate::alloc::ForeignAllocator;

pub(super) type Result<T = ()> = core::result::Result<T, Status>;

/// The allocator behind a pointer from C, if it has the required calls.
pub(super) fn allocator(allocator: Option<&ForeignAllocator>) -> Result<&ForeignAllocator> {
    required(allocator.filter(|allocator| allocator.is_complete()))
}

/// An argument that may not be null.
#[inline(always)]
pub(super) fn required<T>(argument: Option<T>) -> Result<T> {
    argument.ok_or(Status::NullArgument)
}

/// An output that may not be null.
#[inline(always)]
pub(super) fn output<T>(pointer: *mut T) -> Result<NonNull<T>> {
    required(NonNull::new(pointer))
}

/// The layout of an array's element, whose size is a multiple of its alignment.
#[inline(always)]
pub(super) fn element(size: usize, alignment: usize) -> Result<Layout> {
    if !alignment.is_power_of_two() || size & (alignment - 1) != 0 {
        return Err(Status::BadAlignment);
    }
    Layout::from_size_align(size, alignment).map_err(|_| Status::Overflow)
}

/// An array from C. Null counts as empty.
///
/// # Safety
///
/// Unless it is null, `first` points to `count` values that outlive the slice.
pub(super) unsafe fn array<'a, T>(first: *const T, count: usize) -> &'a [T] {
    if first.is_null() {
        return &[];
    }
    // SAFETY: `first` is not null, so it points to `count` values.
    unsafe { core::slice::from_raw_parts(first, count) }
}

/// Runs a call's body, so that it can use `?`.
pub(super) fn report(body: impl FnOnce() -> Result) -> Status {
    body().into()
}
