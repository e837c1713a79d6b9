//! [`IndexMap`], its entries and its iterators, under the names that indexmap gives them.

mod by_key;
mod by_position;
mod iter;
mod mutable;
#[cfg(feature = "serde")]
pub mod serde_seq;

pub use array_hash_map::{Drain, Iter, IterMut};
pub use iter::{IterMut2, Keys, Values, ValuesMut};
pub use mutable::{MutableEntryKey, MutableKeys};

pub(super) use mutable::Sealed;

use super::shared::{Global, map_front};
use crate::alloc::Allocator;
use crate::{ArrayHashMap, HasherContext, array_hash_map};

map_front! {
    /// A map that keeps its entries in order, with the API of indexmap's `IndexMap` and an allocator
    /// of your choice.
    ///
    /// It is an [`ArrayHashMap`] that hashes with a `BuildHasher`, and the calls of the same names
    /// there have more examples. The keys form one plain slice and the values another; see
    /// [`as_slices`](Self::as_slices). A call that allocates and returns no `Result` panics if there
    /// is no memory.
    ///
    /// ```
    /// use ziron::IndexMap;
    ///
    /// let mut counts = IndexMap::new();
    /// for letter in "mississippi".chars() {
    ///     *counts.entry(letter).or_insert(0) += 1;
    /// }
    /// assert!(counts.keys().eq(&['m', 'i', 's', 'p']));
    /// assert_eq!((counts[&'p'], counts[0]), (2, 1));
    /// assert_eq!(counts.shift_remove(&'i'), Some(4));
    /// assert_eq!(counts.get_index_of(&'s'), Some(1));
    /// ```
    pub struct index_map::IndexMap(array_hash_map::ArrayHashMap), resizing [];
}

impl<K, V, A: Allocator> Entry<'_, K, V, A> {
    /// The position that the entry has, or would get.
    #[inline]
    pub fn index(&self) -> usize {
        match self {
            Self::Occupied(entry) => entry.index(),
            Self::Vacant(place) => place.index(),
        }
    }
}

/// An entry of an [`IndexMap`] that was found by its position.
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2)]);
/// assert_eq!(map.first_entry().unwrap().shift_remove(), 1);
/// ```
pub type IndexedEntry<'m, K, V, A = Global> = OccupiedEntry<'m, K, V, A>;

/// The result of [`IndexMap::extract_if`].
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
/// assert!(map.extract_if(1.., |_, value| *value % 2 == 1).eq([('c', 3)]));
/// ```
pub type ExtractIf<'m, K, V, F, A = Global> = array_hash_map::ExtractIf<'m, K, V, F, A>;

/// The result of [`IndexMap::splice`].
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2)]);
/// assert!(map.splice(..1, [('x', 7), ('y', 8)]).eq([('a', 1)]));
/// assert!(map.keys().eq(&['x', 'y', 'b']));
/// ```
pub type Splice<'m, I, K, V, S, A = Global> =
    array_hash_map::Splice<'m, I, K, V, HasherContext<S>, A>;

/// Makes an [`IndexMap`] of the entries listed.
///
/// ```
/// let moons = ziron::indexmap! { "Mars" => 2, "Earth" => 1 };
/// assert_eq!(moons.first(), Some((&"Mars", &2)));
/// ```
#[macro_export]
macro_rules! indexmap {
    ($($key:expr => $value:expr),* $(,)?) => {
        $crate::IndexMap::from([$(($key, $value)),*])
    };
}

/// As [`indexmap!`], hashing with the default value of the `Hasher` that is named first.
///
/// ```
/// let moons = ziron::indexmap_with_default! { std::hash::DefaultHasher; "Mars" => 2 };
/// assert_eq!(moons["Mars"], 2);
/// ```
#[macro_export]
macro_rules! indexmap_with_default {
    ($Hasher:ty; $($key:expr => $value:expr),* $(,)?) => {
        <$crate::IndexMap<_, _, ::core::hash::BuildHasherDefault<$Hasher>> as ::core::iter::FromIterator<_>>
            ::from_iter([$(($key, $value)),*])
    };
}
