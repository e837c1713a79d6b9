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
use crate::alloc::allocator::{alloc_any, free_any as free};
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// A block for the caller to [`free`].
fn allocate(allocator: &impl Allocator, layout: Layout) -> Result<NonNull<u8>> {
    alloc_any(allocator, layout).ok_or(Status::OutOfMemory)
}
