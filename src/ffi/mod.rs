//! The C ABI: argument checks and forwarding. It is not part of the Rust API.
#![allow(unsafe_code)]

mod args;
pub mod heap;
pub mod incremental;
pub mod index;
#[cfg(feature = "capi")]
pub mod maps;
pub mod status;
pub mod table;
#[cfg(test)]
mod tests;
pub mod version;
