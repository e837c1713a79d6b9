//! The memory of a typed table.
#![allow(unsafe_code)]

use core::marker::PhantomData;

use super::bucket::Buckets;
use crate::alloc::Allocator;
use crate::engine::flat::{SlotLayout, Table};

/// A table with the layout of `T`, and the allocator that it came from. Dropping it frees the
/// memory but not the entries, so the memory is freed even if an entry's drop panics.
pub(super) struct Block<T, A: Allocator> {
    pub(super) table: Table,
    pub(super) allocator: A,
    marker: PhantomData<T>,
}

// SAFETY: a block is the sole owner of its memory, its entries and its allocator.
unsafe impl<T: Send, A: Allocator + Send> Send for Block<T, A> {}
// SAFETY: nothing is written through a shared block.
unsafe impl<T: Sync, A: Allocator + Sync> Sync for Block<T, A> {}

impl<T, A: Allocator> Block<T, A> {
    pub(super) const LAYOUT: SlotLayout = SlotLayout::of::<T>();

    #[inline]
    pub(super) const fn new(allocator: A) -> Self {
        Self {
            table: Table::EMPTY,
            allocator,
            marker: PhantomData,
        }
    }

    #[inline]
    pub(super) fn buckets(&self) -> Buckets<T> {
        Buckets::of(&self.table)
    }

    #[inline]
    pub(super) fn free(&mut self) {
        // SAFETY: the layout and allocator are the table's, and it has no header.
        unsafe { self.table.free(Self::LAYOUT, &self.allocator) }
    }
}

impl<T, A: Allocator> Drop for Block<T, A> {
    #[inline]
    fn drop(&mut self) {
        self.free();
    }
}
