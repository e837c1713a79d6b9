//! Maps whose key and value sizes are known only at run time.
//!
//! A [`Map`] is a [`Store`], which places entries, a kind of key, which hashes and compares them,
//! and a guard against misuse. Each operation is written once and compiled for every store and
//! kind, so the built-in kinds run with no callback.

mod flat;
mod guard;
mod hash;
mod incremental;
mod keys;
mod layout;
mod lookup;
mod map;
mod ordered;
mod owned;
mod reorder;
mod store;
mod text;
mod update;

pub(crate) use flat::FlatStore;
pub(crate) use incremental::IncrementalStore;
pub(crate) use keys::{
    Callbacks, Keys, Kind, MediumTextKeys, Pair32, Pair64, Route, Text, TextKeys, U32Keys, U64Keys,
};
pub(crate) use layout::{Entry, EntryLayout};
pub(crate) use map::Map;
pub(crate) use ordered::OrderedStore;
pub(crate) use owned::Outputs;
pub(crate) use store::{Gap, Store};
pub(crate) use update::{Target, Value};

use core::alloc::Layout;
use core::ptr::NonNull;

use crate::alloc::Allocator;
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// A block that the caller frees. Allocators refuse empty blocks, so those get only an address.
fn allocate(allocator: &impl Allocator, layout: Layout) -> Result<NonNull<u8>> {
    let block = match layout.size() {
        0 => NonNull::new(core::ptr::without_provenance_mut(layout.align())),
        // SAFETY: the size is not zero.
        _ => unsafe { allocator.alloc(layout) },
    };
    block.ok_or(Status::OutOfMemory)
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
