//! [`IndexSet`] and its iterators, under the names that indexmap gives them.

mod algebra;
mod by_key;
mod by_position;
mod iter;
mod mutable;
mod sorting;

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use iter::{Drain, ExtractIf, IntoIter, Iter, Splice};
pub use mutable::MutableValues;

use super::shared::Global;
use crate::alloc::Allocator;
use crate::{ArrayHashMap, DefaultHashBuilder, HasherContext, TryReserveError};

/// A set that keeps its items in order, with the API of indexmap's `IndexSet` and an allocator
/// of your choice. It hashes and allocates as [`IndexMap`](crate::IndexMap) does, and its items
/// form one plain slice.
///
/// ```
/// use ziron::IndexSet;
///
/// // Each distinct name gets the next number.
/// let mut names = IndexSet::new();
/// let numbers = ["x", "y", "x"].map(|name| names.insert_full(name).0);
/// assert_eq!(numbers, [0, 1, 0]);
/// assert_eq!(names[1], "y");
/// assert_eq!(names[..], ["x", "y"]);
/// ```
pub struct IndexSet<T, S = DefaultHashBuilder, A: Allocator = Global> {
    map: ArrayHashMap<'static, T, (), HasherContext<S>, A>,
}

#[cfg(feature = "alloc")]
impl<T> IndexSet<T> {
    /// An empty set, which owns no memory until the first insert.
    #[inline]
    pub fn new() -> Self {
        Self::new_in(Global)
    }

    /// An empty set with room for `capacity` items.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

#[cfg(feature = "alloc")]
impl<T, S> IndexSet<T, S> {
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

impl<T, A: Allocator> IndexSet<T, DefaultHashBuilder, A> {
    /// An empty set that takes all its memory from `alloc`.
    ///
    /// ```
    /// use ziron::alloc::{ArenaAllocator, Global};
    ///
    /// let arena = ArenaAllocator::new(Global);
    /// let mut local = ziron::IndexSet::new_in(&arena);
    /// local.extend(['a', 'b']);
    /// assert_eq!(local.len(), 2);
    /// ```
    #[inline]
    pub fn new_in(alloc: A) -> Self {
        Self::with_hasher_in(DefaultHashBuilder::new(), alloc)
    }

    /// As [`new_in`](Self::new_in), with room for `capacity` items.
    #[inline]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::with_capacity_and_hasher_in(capacity, DefaultHashBuilder::new(), alloc)
    }
}

impl<T, S, A: Allocator> IndexSet<T, S, A> {
    /// As [`new_in`](Self::new_in), with a hasher of your choice.
    #[inline]
    pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
        let map = ArrayHashMap::new_in(alloc, HasherContext(hasher));
        Self { map }
    }

    /// As [`with_hasher_in`](Self::with_hasher_in), with room for `capacity` items.
    #[inline]
    pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
        let mut set = Self::with_hasher_in(hasher, alloc);
        set.reserve(capacity);
        set
    }

    /// What builds the hashers of the items.
    #[inline]
    pub fn hasher(&self) -> &S {
        &self.map.context().0
    }

    /// The allocator of all the set's memory.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.map.allocator()
    }

    /// The bytes that the set holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.map.allocation_size()
    }

    /// How many items fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.map.capacity()
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether the set has no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops every item and keeps the memory. Time: O(capacity), unless it is empty.
    #[inline]
    pub fn clear(&mut self) {
        self.map.clear();
    }

    /// Panics if the parts of the set contradict each other.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.map.check_invariants();
    }

    /// Makes room for `additional` more items. It hashes nothing.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// As [`reserve`](Self::reserve), but changes nothing if there is no memory.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve(additional)
    }

    /// Gives back the memory that the items do not need: all, if there are none. Time: O(n).
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit), but keeps room for `min_capacity` items.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.map.shrink_to(min_capacity);
    }

    /// Makes room for `additional` more items, and none beyond.
    #[inline]
    pub fn reserve_exact(&mut self, additional: usize) {
        self.map.reserve_exact(additional);
    }

    /// Makes room for `additional` more items and none beyond, or changes nothing.
    #[inline]
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve_exact(additional)
    }
}

impl<T, S: Default, A: Allocator + Default> Default for IndexSet<T, S, A> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher_in(S::default(), A::default())
    }
}

impl<T: Clone, S: Clone, A: Allocator + Clone> Clone for IndexSet<T, S, A> {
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

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Extend<T> for IndexSet<T, S, A> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.map.extend(items.into_iter().map(|item| (item, ())));
    }
}

impl<T: Hash + Eq, S: BuildHasher + Default, A: Allocator + Default> FromIterator<T>
    for IndexSet<T, S, A>
{
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}

#[cfg(feature = "alloc")]
impl<T: Hash + Eq, const N: usize> From<[T; N]> for IndexSet<T> {
    fn from(items: [T; N]) -> Self {
        Self::from_iter(items)
    }
}

impl<'e, T: Hash + Eq + Copy, S: BuildHasher, A: Allocator> Extend<&'e T> for IndexSet<T, S, A> {
    fn extend<I: IntoIterator<Item = &'e T>>(&mut self, items: I) {
        self.extend(items.into_iter().copied());
    }
}

impl<T: Debug, S, A: Allocator> Debug for IndexSet<T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Sets are equal if they have the same items, in any order.
impl<T: Hash + Eq, S: BuildHasher, S2: BuildHasher, A: Allocator> PartialEq<IndexSet<T, S2, A>>
    for IndexSet<T, S, A>
{
    fn eq(&self, other: &IndexSet<T, S2, A>) -> bool {
        self.len() == other.len() && self.is_subset(other)
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Eq for IndexSet<T, S, A> {}

#[cfg(feature = "serde")]
super::shared::serde::serde_traits! {
    impl<T; S> for IndexSet<T, S, A>;
    write by collect_seq;
    read where [T: Hash + Eq, S: BuildHasher] by |set, input| {
        super::shared::serde::read_sequence(input, |item| set.map.try_insert(item, ()).is_ok())
    };
}

#[cfg(feature = "serde")]
super::shared::serde::into_deserializer!(IndexSet<T>: SeqDeserializer);

/// Makes an [`IndexSet`] of the items listed.
///
/// ```
/// assert_eq!(ziron::indexset! { 'b', 'a', 'b' }[..], ['b', 'a']);
/// ```
#[macro_export]
macro_rules! indexset {
    ($($item:expr),* $(,)?) => {
        $crate::IndexSet::from([$($item),*])
    };
}

/// As [`indexset!`], hashing with the default value of the `Hasher` that is named first.
///
/// ```
/// assert!(ziron::indexset_with_default! { std::hash::DefaultHasher; 'a' }.contains(&'a'));
/// ```
#[macro_export]
macro_rules! indexset_with_default {
    ($Hasher:ty; $($item:expr),* $(,)?) => {
        <$crate::IndexSet<_, ::core::hash::BuildHasherDefault<$Hasher>> as ::core::iter::FromIterator<_>>
            ::from_iter([$($item),*])
    };
}
