//! What the collections have in common: a few helpers, and macros for iterator and trait boilerplate.

mod guard;
mod iterator;
mod pipeline;
#[cfg(feature = "serde")]
pub(crate) mod serde;
mod sets;

pub(crate) use guard::{Guard, drop_each};
pub(crate) use iterator::{debug_as_list, extracting_iterator, into_iterator, iterator};
pub(crate) use pipeline::pipelined;
pub(crate) use sets::{Contains, Sieve, set_operators};

#[cfg(feature = "alloc")]
pub(crate) use crate::alloc::Global;
#[cfg(not(feature = "alloc"))]
pub(crate) use no_global::NeedsZironFeatureAlloc as Global;

#[cfg(not(feature = "alloc"))]
#[allow(unsafe_code)]
mod no_global {
    use core::alloc::Layout;
    use core::ptr::NonNull;

    /// The default of a type parameter must meet its bounds, even where there is no global
    /// allocator. This stands in for it, and has no values. Its name is what a compile error shows.
    pub enum NeedsZironFeatureAlloc {}

    impl crate::alloc::Allocator for NeedsZironFeatureAlloc {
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
