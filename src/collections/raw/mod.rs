//! Tables with an unsafe API, for building other collections.

mod block;
mod bucket;
mod iter;
mod owning;
mod table;
#[cfg(test)]
mod tests;

pub use super::hashed_table::{self, HashedTable, Status};
pub use bucket::{Bucket, Tag};
pub use iter::{FullBucketsIndices, RawIter, RawIterHash, RawIterHashIndices};
pub use owning::{RawDrain, RawIntoIter};
pub use table::RawTable;
pub(crate) use table::mixing;
