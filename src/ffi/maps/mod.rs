//! The maps of the C library: argument checks in front of `crate::dynamic`.
//!
//! The header is generated from these files, so their comments speak C. The contract of every
//! call is on [`MapOptions`].
#![allow(
    clippy::missing_safety_doc,
    unsafe_op_in_unsafe_fn,
    reason = "one contract, on `MapOptions`, covers every call, and each only passes it on"
)]

mod args;
mod calls;
mod candidates;
mod flat;
mod incremental;
mod keyed;
mod options;
mod ordered;
mod types;

pub use candidates::*;
pub use flat::*;
pub use incremental::*;
pub use options::*;
pub use ordered::*;
pub use types::*;
