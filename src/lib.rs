//! SIMD hash maps and allocators for Rust, C and Zig.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc as rust_alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod alloc;
mod collections;
#[cfg(doctest)]
mod doc_pages;
mod engine;
mod error;
#[cfg(feature = "ffi")]
#[doc(hidden)]
pub mod ffi;
#[cfg(ziron_standalone)]
mod standalone;

pub use collections::exports::*;
pub use error::TryReserveError;
