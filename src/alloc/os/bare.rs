//! A target with no system, and so no pages to give. `linux` documents the calls.

use core::ptr::NonNull;

pub(crate) use super::inert::*;

pub(crate) fn page_size() -> usize {
    4096
}

pub(crate) fn map(_: usize, _: usize) -> Option<NonNull<u8>> {
    None
}

pub(crate) unsafe fn unmap(_: NonNull<u8>, _: usize) {}
