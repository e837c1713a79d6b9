//! [`HashedTable`] and its iterators.

mod iter;
mod status;
mod table;

pub use iter::{Drain, IntoIter, Iter, IterMut};
pub use status::Status;
pub use table::HashedTable;
