//! SIMD hash maps and allocators for Rust, C and Zig.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc as rust_alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod alloc;
#[cfg(feature = "capi")]
mod bytes_map;
#[cfg(all(feature = "ffi", any(test, ziron_checked)))]
mod checked;
#[cfg(doctest)]
mod doc_pages;
mod error;
#[cfg(feature = "ffi")]
#[doc(hidden)]
pub mod ffi;
mod group;
mod incremental;
mod index;
mod map;
#[cfg(ziron_standalone)]
mod standalone;
mod table;

pub use error::TryReserveError;
pub use incremental::exports::*;
pub use map::exports::*;
