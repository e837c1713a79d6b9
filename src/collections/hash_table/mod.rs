//! [`HashTable`], its entries and its iterators.

mod access;
mod entry;
mod iter;
mod mixed;
mod table;

pub use entry::{AbsentEntry, Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, Iter, IterBuckets, IterHash, IterHashBuckets, IterHashMut, IterMut,
    UnsafeIter,
};
pub use table::HashTable;

pub(crate) use iter::Extractor;
