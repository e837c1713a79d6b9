//! The C ABI: argument checks and forwarding. It is not part of the Rust API.
#![allow(unsafe_code)]

mod args;
pub mod heap;
#[cfg(feature = "capi")]
pub mod maps;
pub mod status;
pub mod version;
pub mod zig;
