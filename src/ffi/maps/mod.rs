//! The maps of the C library.
//!
//! The header is generated from these files, so their comments speak C. The contract of every
//! call is on [`MapOptions`].
#![allow(
    clippy::missing_safety_doc,
    reason = "one contract, on `MapOptions`, covers every call"
)]

mod args;
mod bytes;
mod calls;
mod flat;
mod incremental;
mod keyed;
mod options;
mod ordered;

mod types;

pub use flat::*;
pub use incremental::*;
pub use options::*;
pub use ordered::*;
pub use types::*;
