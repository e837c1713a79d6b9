//! The typed Rust API, with a folder for each collection.

pub mod array_hash_map;
pub(crate) mod context;
pub mod ex_hash_map;
pub mod hash_table;
pub mod hashed_table;
pub mod incremental_map;
#[cfg(doctest)]
mod misuse;
pub mod raw;
pub(crate) mod shared;

pub(crate) mod exports {
    pub use super::array_hash_map::{self, ArrayHashMap};
    pub use super::context::{DefaultContext, HashContext, HasherContext, U64HashCtx};
    pub use super::ex_hash_map::{self, ExHashMap};
    pub use super::hash_table::{self, HashTable};
    pub use super::incremental_map::{self, map::IncrementalMap};
    pub use super::raw;
}
