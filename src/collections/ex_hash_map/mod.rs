//! [`ExHashMap`], its entries and its iterators.

mod entry;
mod iter;
mod map;
mod traits;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};
pub use map::ExHashMap;
