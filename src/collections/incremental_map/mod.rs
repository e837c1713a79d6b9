//! The cursor, entries and iterators of [`IncrementalMap`](crate::IncrementalMap).

mod cursor;
mod entry;
mod iter;
pub(super) mod map;
mod store;

use core::alloc::Layout;

pub use cursor::Cursor;
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};

use crate::engine::directory::Form;

/// The form of a map of these pairs.
const fn form<K, V>() -> Form {
    Form(Layout::new::<(K, V)>())
}
