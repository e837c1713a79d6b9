//! What every keyed map has in common, written once.
//!
//! A map is a `Name<'a, K, V, C = DefaultContext, A: Allocator = &'a dyn Allocator>` with a field
//! `context: C`. Each macro lists the methods that it builds on.

mod entry;
mod guard;
mod macros;
mod methods;
#[cfg(feature = "serde")]
pub(crate) mod serde;
mod storage;
mod traits;

pub(crate) use entry::map_entry;
pub(crate) use guard::Guard;
pub(crate) use macros::{debug_as_list, through_inner, wrap_iterator};
pub(crate) use methods::{map_methods, pipelined};
pub(crate) use storage::map_storage;
pub(crate) use traits::map_traits;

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
