//! WebAssembly. Its memory never shrinks, so unmapped pages are remembered and handed out again.
//! `linux` documents the calls.

use core::arch::wasm32::memory_grow;
use core::ptr::{self, NonNull};

pub(crate) use super::inert::*;
use super::page_set::PageSet;
use crate::alloc::lock::Lock;

const PAGE: usize = 64 << 10;

static UNUSED: Lock<PageSet> = Lock::new(PageSet::new());

pub(crate) fn page_size() -> usize {
    PAGE
}

pub(crate) fn map(size: usize, align: usize) -> Option<NonNull<u8>> {
    let grow = |pages| Some(memory_grow::<0>(pages)).filter(|&first| first != usize::MAX);
    let first = UNUSED.with(|unused| unused.take(size / PAGE, align.div_ceil(PAGE), grow))?;
    NonNull::new(ptr::with_exposed_provenance_mut(first * PAGE))
}

pub(crate) unsafe fn unmap(start: NonNull<u8>, size: usize) {
    let first = start.as_ptr().expose_provenance() / PAGE;
    UNUSED.with(|unused| unused.set(first..first + size / PAGE, true));
}
