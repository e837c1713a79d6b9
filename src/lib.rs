//! SIMD hash maps and allocators for Rust, C and Zig.
//!
//! To try it, change one import: [`HashMap`] and [`HashSet`] have the API of std's, [`IndexMap`] and
//! [`IndexSet`] that of indexmap's, and [`HashTable`] that of hashbrown's. Or keep the imports, and
//! swap the crate in `Cargo.toml`: `indexmap = { package = "ziron", … }`.
//!
//! ```
//! use ziron::HashMap; // in place of `std::collections::HashMap`
//!
//! let mut counts = HashMap::new();
//! *counts.entry("word").or_insert(0) += 1;
//! assert_eq!(counts["word"], 1);
//! ```
//!
//! [`ExHashMap`], [`ArrayHashMap`] and [`IncrementalMap`] take a [`HashContext`] and an allocator
//! from [`alloc`], and add calls that can fail in place of those that panic. `docs/rust.md` in the
//! package says what differs from each of those.
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(ziron_standalone),
    debugger_visualizer(gdb_script_file = "../debuggers/ziron_printers.py")
)]

#[cfg(feature = "alloc")]
extern crate alloc as rust_alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod alloc;
mod collections;
#[cfg(doctest)]
mod doc_pages;
#[cfg(feature = "capi")]
mod dynamic;
mod engine;
mod error;
#[cfg(feature = "ffi")]
#[doc(hidden)]
pub mod ffi;
mod hint;
#[cfg(ziron_standalone)]
mod standalone;

pub use collections::exports::*;
pub use error::TryReserveError;
