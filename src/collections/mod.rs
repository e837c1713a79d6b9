//! The typed Rust API, with a folder for each collection.

pub mod array_hash_map;
pub(crate) mod context;
pub mod ex_hash_map;
mod found_by;
pub mod hash_map;
pub mod hash_set;
pub mod hash_table;
pub mod hashed_table;
mod hasher;
pub mod incremental_map;
pub mod index_map;
pub mod index_set;
#[cfg(doctest)]
mod misuse;
pub mod raw;
pub(crate) mod shared;
mod shared_seed;

pub(crate) mod exports {
    pub use core::slice::GetDisjointMutError;

    pub use equivalent::Equivalent;

    pub use super::array_hash_map::{self, ArrayHashMap};
    pub use super::context::{DefaultContext, HashContext, HasherContext, U64HashCtx};
    pub use super::ex_hash_map::{self, ExHashMap};
    pub use super::hash_map::{self, HashMap};
    pub use super::hash_set::{self, HashSet};
    pub use super::hash_table::{self, HashTable};
    pub use super::hasher::{DefaultHashBuilder, DefaultHasher};
    pub use super::incremental_map::{self, IncrementalMap};
    /// indexmap's name for [`index_map`].
    pub use super::index_map as map;
    pub use super::index_map::{self, IndexMap};
    /// indexmap's name for [`index_set`].
    pub use super::index_set as set;
    pub use super::index_set::{self, IndexSet};
    pub use super::raw;
}
