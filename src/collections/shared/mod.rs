//! What the collections have in common, written once.
//!
//! Rust cannot give a type inherent methods through a trait, so macros declare the public types.
//! What differs between collections reaches a macro as an argument, or through the traits here.

mod entry;
mod forward;
mod front;
mod guard;
mod iterator;
mod keyed;
mod ordered;
#[cfg(feature = "serde")]
pub(crate) mod serde;
mod sets;
mod storage;
mod traits;
mod views;

pub(crate) use entry::{Occupied, Vacant, entry_enum, entry_types};
pub(crate) use forward::forward;
pub(crate) use front::{front, map_front};
pub(crate) use guard::{Guard, drop_each};
pub(crate) use iterator::{debug_as_list, extracting_iterator, into_iterator, iterator};
pub(crate) use keyed::{keyed_map, pipelined};
pub(crate) use ordered::{ordered_front, ordered_lookups};
pub(crate) use sets::{Contains, Sieve, set_front};
pub(crate) use storage::{Grow, Refused, Storage, TryClone};
pub(crate) use traits::map_traits;
pub(crate) use views::{borrowed_views, owned_views};

#[cfg(feature = "alloc")]
pub(crate) use crate::alloc::Global;
#[cfg(not(feature = "alloc"))]
pub(crate) use no_global::Global;

#[cfg(not(feature = "alloc"))]
#[allow(unsafe_code)]
mod no_global {
    use core::alloc::Layout;
    use core::ptr::NonNull;

    /// The default of a type parameter must meet its bounds, even where there is no global
    /// allocator. This stands in for it, and has no values.
    pub enum Global {}

    impl crate::alloc::Allocator for Global {
        unsafe fn alloc(&self, _: Layout) -> Option<NonNull<u8>> {
            match *self {}
        }

        unsafe fn dealloc(&self, _: NonNull<u8>, _: Layout) {
            match *self {}
        }
    }
}

/// The global allocator, so that maps can be made by `default`, `collect` and serde.
#[cfg(feature = "alloc")]
impl Default for &dyn crate::alloc::Allocator {
    fn default() -> Self {
        &crate::alloc::Global
    }
}

/// Drops the key first. Were it dropped last, a panic in its drop would leak the value.
#[inline]
pub(crate) fn into_value<K, V>((key, value): (K, V)) -> V {
    drop(key);
    value
}
