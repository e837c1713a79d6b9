//! [`IndexMap`], its entries and its iterators, under the names that indexmap gives them.

mod by_key;
mod by_position;
mod entry;
mod iter;
mod mutable;
#[cfg(feature = "serde")]
pub mod serde_seq;
mod sorting;

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

pub use entry::{Entry, IndexedEntry, OccupiedEntry, VacantEntry};
pub use iter::{
    ExtractIf, IntoIter, IntoKeys, IntoValues, IterMut2, Keys, Splice, Values, ValuesMut,
};
pub use mutable::{MutableEntryKey, MutableKeys};

pub use super::array_hash_map::{Drain, Iter, IterMut};

pub(super) use mutable::Sealed;

use super::shared::Global;
use crate::alloc::Allocator;
use crate::{ArrayHashMap, DefaultHashBuilder, HasherContext, TryReserveError};

/// A map that keeps its entries in order, with the API of indexmap's `IndexMap` and an allocator
/// of your choice.
///
/// It is an [`ArrayHashMap`] that hashes with a `BuildHasher`. The keys form one plain slice and
/// the values another; see [`as_slices`](Self::as_slices). Each entry keeps part of its hash, so
/// only a call that is given a key hashes. A call that allocates and returns no `Result` panics if
/// there is no memory.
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
pub struct IndexMap<K, V, S = DefaultHashBuilder, A: Allocator = Global> {
    map: ArrayHashMap<'static, K, V, HasherContext<S>, A>,
}

#[cfg(feature = "alloc")]
impl<K, V> IndexMap<K, V> {
    /// An empty map, which owns no memory until the first insert.
    #[inline]
    pub fn new() -> Self {
        Self::new_in(Global)
    }

    /// An empty map with room for `capacity` entries.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

#[cfg(feature = "alloc")]
impl<K, V, S> IndexMap<K, V, S> {
    /// As [`new`](Self::new), with a hasher of your choice. It may be a weak one.
    #[inline]
    pub const fn with_hasher(hasher: S) -> Self {
        Self::with_hasher_in(hasher, Global)
    }

    /// As [`with_capacity`](Self::with_capacity), with a hasher of your choice.
    #[inline]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self::with_capacity_and_hasher_in(capacity, hasher, Global)
    }
}

impl<K, V, A: Allocator> IndexMap<K, V, DefaultHashBuilder, A> {
    /// An empty map that takes all its memory from `alloc`.
    ///
    /// ```
    /// use ziron::alloc::{ArenaAllocator, Global};
    ///
    /// let arena = ArenaAllocator::new(Global);
    /// let mut local = ziron::IndexMap::new_in(&arena);
    /// local.extend([(1, 'a'), (2, 'b')]);
    /// assert_eq!(local.len(), 2);
    /// ```
    #[inline]
    pub fn new_in(alloc: A) -> Self {
        Self::with_hasher_in(DefaultHashBuilder::new(), alloc)
    }

    /// As [`new_in`](Self::new_in), with room for `capacity` entries.
    #[inline]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::with_capacity_and_hasher_in(capacity, DefaultHashBuilder::new(), alloc)
    }
}

impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    /// As [`new_in`](Self::new_in), with a hasher of your choice.
    #[inline]
    pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
        let map = ArrayHashMap::new_in(alloc, HasherContext(hasher));
        Self { map }
    }

    /// As [`with_hasher_in`](Self::with_hasher_in), with room for `capacity` entries.
    #[inline]
    pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
        let mut map = Self::with_hasher_in(hasher, alloc);
        map.reserve(capacity);
        map
    }

    /// What builds the hashers of the keys.
    #[inline]
    pub fn hasher(&self) -> &S {
        &self.map.context().0
    }

    /// The allocator of all the map's memory.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.map.allocator()
    }

    /// The bytes that the map holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.map.allocation_size()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.map.capacity()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether the map has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops every entry and keeps the memory. Time: O(capacity), unless it is empty.
    #[inline]
    pub fn clear(&mut self) {
        self.map.clear();
    }

    /// Panics if the parts of the map contradict each other.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.map.check_invariants();
    }

    /// Makes room for `additional` more entries. It hashes nothing.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// As [`reserve`](Self::reserve), but changes nothing if there is no memory.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve(additional)
    }

    /// Gives back the memory that the entries do not need: all, if there are none. Time: O(n).
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit), but keeps room for `min_capacity` entries.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.map.shrink_to(min_capacity);
    }

    /// Makes room for `additional` more entries, and none beyond.
    #[inline]
    pub fn reserve_exact(&mut self, additional: usize) {
        self.map.reserve_exact(additional);
    }

    /// Makes room for `additional` more entries and none beyond, or changes nothing.
    #[inline]
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve_exact(additional)
    }
}

impl<K, V, S: Default, A: Allocator + Default> Default for IndexMap<K, V, S, A> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher_in(S::default(), A::default())
    }
}

impl<K: Clone, V: Clone, S: Clone, A: Allocator + Clone> Clone for IndexMap<K, V, S, A> {
    fn clone(&self) -> Self {
        Self {
            map: self.map.clone(),
        }
    }

    /// Keeps the allocator, and the memory if that will do.
    fn clone_from(&mut self, source: &Self) {
        self.map.clone_from(&source.map);
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> Extend<(K, V)> for IndexMap<K, V, S, A> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        self.map.extend(entries);
    }
}

impl<K: Hash + Eq, V, S: BuildHasher + Default, A: Allocator + Default> FromIterator<(K, V)>
    for IndexMap<K, V, S, A>
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

#[cfg(feature = "alloc")]
impl<K: Hash + Eq, V, const N: usize> From<[(K, V); N]> for IndexMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<'e, K: Hash + Eq + Copy, V: Copy, S: BuildHasher, A: Allocator> Extend<(&'e K, &'e V)>
    for IndexMap<K, V, S, A>
{
    fn extend<I: IntoIterator<Item = (&'e K, &'e V)>>(&mut self, entries: I) {
        self.map.extend(entries);
    }
}

impl<K: Debug, V: Debug, S, A: Allocator> Debug for IndexMap<K, V, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map.fmt(f)
    }
}

#[cfg(feature = "serde")]
super::shared::serde::serde_traits! {
    impl<K, V; S> for IndexMap<K, V, S, A>;
    write by collect_map;
    read where [K: Hash + Eq, S: BuildHasher] by |this, input| {
        DeserializeSeed::deserialize(&mut this.map, input)
    };
}

#[cfg(feature = "serde")]
super::shared::serde::into_deserializer!(IndexMap<K, V>: MapDeserializer<'de>);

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
