//! Maps whose key and value sizes are known only at run time: the engine of the C library.
//!
//! A [`Map`] is a [`Store`], which places entries, a kind of key, which hashes and compares them,
//! and a guard against misuse. Each operation is written once and compiled for every store and
//! kind, so the built-in kinds run with no callback.
#![allow(unsafe_code)]

mod flat;
mod guard;
mod hash;
mod incremental;
mod keys;
mod layout;
mod lookup;
mod map;
mod ordered;
mod reorder;
mod store;
mod update;

pub(crate) use flat::FlatStore;
pub(crate) use incremental::IncrementalStore;
pub(crate) use keys::{Callbacks, KeyType, Kind, PairKeys, Text, U32Keys, U64Keys};
pub(crate) use layout::{Entry, EntryLayout};
pub(crate) use map::{Map, Usage};
pub(crate) use ordered::OrderedStore;
pub(crate) use reorder::{Gap, Target};
pub(crate) use store::Store;
pub(crate) use update::{Outputs, Value};

use core::alloc::Layout;
use core::ptr::NonNull;

use crate::TryReserveError;
use crate::alloc::Allocator;

/// Why a call did nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Error {
    OutOfMemory,
    Overflow,
    OutOfRange,
    /// A string has a length but no bytes.
    NullText,
    /// A removal was asked for a string that it is about to free.
    OwnedKey,
    Reentered,
    ConcurrentWrite,
}

impl From<TryReserveError> for Error {
    fn from(error: TryReserveError) -> Self {
        match error {
            TryReserveError::CapacityOverflow => Self::Overflow,
            TryReserveError::AllocError { .. } => Self::OutOfMemory,
        }
    }
}

/// A block that the caller frees. Allocators refuse empty blocks, so those get only an address.
fn allocate(allocator: &impl Allocator, layout: Layout) -> Result<NonNull<u8>, Error> {
    let block = match layout.size() {
        0 => NonNull::new(core::ptr::without_provenance_mut(layout.align())),
        // SAFETY: the size is not zero.
        _ => unsafe { allocator.alloc(layout) },
    };
    block.ok_or(Error::OutOfMemory)
}

/// # Safety
///
/// The block came from [`allocate`] with this allocator and layout, or the layout is empty.
unsafe fn free(allocator: &impl Allocator, block: NonNull<u8>, layout: Layout) {
    if layout.size() != 0 {
        // SAFETY: the caller's promise.
        unsafe { allocator.dealloc(block, layout) };
    }
}
