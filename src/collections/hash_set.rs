//! [`HashSet`], its entries and its iterators, under the names that std and hashbrown give them.

mod algebra;
mod entry;
mod iter;

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, ExtractIf, IntoIter, Iter};

use super::hash_map::{self, EntryRef, HashMap};
use super::shared::Global;
use crate::alloc::Allocator;
use crate::collections::found_by::FoundBy;
use crate::{DefaultHashBuilder, Equivalent, TryReserveError};

/// An unordered set with the API of std's `HashSet`, hashbrown's everyday additions to it, and an
/// allocator of your choice.
///
/// It is a [`HashMap`] without values, and hashes and allocates as that does. A call on one item
/// takes O(1) time on average.
///
/// ```
/// use ziron::HashSet;
///
/// let mut seen = HashSet::new();
/// assert!(seen.insert("fox"));
/// assert!(!seen.insert("fox"));
/// assert_eq!(&seen | &HashSet::from(["owl"]), HashSet::from(["owl", "fox"]));
/// ```
pub struct HashSet<T, S = DefaultHashBuilder, A: Allocator = Global> {
    map: HashMap<T, (), S, A>,
}

#[cfg(feature = "alloc")]
impl<T> HashSet<T> {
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
impl<T, S> HashSet<T, S> {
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

impl<T, A: Allocator> HashSet<T, DefaultHashBuilder, A> {
    /// An empty set that takes all its memory from `alloc`.
    ///
    /// ```
    /// use ziron::alloc::{ArenaAllocator, Global};
    ///
    /// let arena = ArenaAllocator::new(Global);
    /// let mut local = ziron::HashSet::new_in(&arena);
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

impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// As [`new_in`](Self::new_in), with a hasher of your choice.
    #[inline]
    pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
        let map = HashMap::with_hasher_in(hasher, alloc);
        Self { map }
    }

    /// As [`with_hasher_in`](Self::with_hasher_in), with room for `capacity` items.
    #[inline]
    pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
        let map = HashMap::with_capacity_and_hasher_in(capacity, hasher, alloc);
        Self { map }
    }

    /// What builds the hashers of the items.
    #[inline]
    pub fn hasher(&self) -> &S {
        self.map.hasher()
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

    /// Drops the items that `keep` rejects. Time: O(capacity).
    #[inline]
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut keep: F) {
        self.map.retain(|item, ()| keep(item));
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Adds `item`, and returns whether it is new. If not, the stored one stays. Time: O(1),
    /// amortised.
    #[inline]
    pub fn insert(&mut self, item: T) -> bool {
        self.map.insert(item, ()).is_none()
    }

    /// Adds an item without looking for an equal one, which saves the search.
    ///
    /// # Safety
    ///
    /// The set does not have `item`. It would hold it twice, and other code may rely on unique
    /// items.
    #[allow(unsafe_code, reason = "the signature is hashbrown's")]
    #[inline]
    pub unsafe fn insert_unique_unchecked(&mut self, item: T) -> &T {
        // SAFETY: the items are the map's keys, and this one is absent.
        unsafe { self.map.insert_unique_unchecked(item, ()) }.0
    }

    /// Stores `item` in place of an equal one, and returns that. If there is none, it is added.
    ///
    /// ```
    /// let mut set = ziron::HashSet::from([String::with_capacity(100)]);
    /// assert!(set.replace(String::new()).unwrap().capacity() >= 100);
    /// ```
    pub fn replace(&mut self, item: T) -> Option<T> {
        match self.map.entry_ref(&item) {
            EntryRef::Occupied(entry) => Some(core::mem::replace(&mut entry.0.into_mut().0, item)),
            EntryRef::Vacant(vacant) => {
                vacant.place.insert((item, ()));
                None
            }
        }
    }

    /// The stored item that equals `item`, or a place for it. It allocates only in the second case.
    #[inline]
    pub fn entry(&mut self, item: T) -> Entry<'_, T, A> {
        match self.map.entry(item) {
            hash_map::Entry::Occupied(entry) => Entry::Occupied(OccupiedEntry(entry)),
            hash_map::Entry::Vacant(place) => Entry::Vacant(VacantEntry(place)),
        }
    }

    /// The stored item that equals `item`, which is added if there was none.
    #[inline]
    pub fn get_or_insert(&mut self, item: T) -> &T {
        self.entry(item).insert().into_ref()
    }

    /// The stored item that is equivalent to `item`. If there is none, `make` makes it. Panics if
    /// what it makes is not equivalent.
    ///
    /// ```
    /// use std::rc::Rc;
    ///
    /// let mut names: ziron::HashSet<Rc<str>> = ziron::HashSet::new();
    /// let first = names.get_or_insert_with("fox", |name| Rc::from(name)).clone();
    /// assert!(Rc::ptr_eq(&first, names.get_or_insert_with("fox", |name| Rc::from(name))));
    /// ```
    #[inline]
    #[track_caller]
    pub fn get_or_insert_with<Q, F>(&mut self, item: &Q, make: F) -> &T
    where
        Q: Hash + Equivalent<T> + ?Sized,
        F: FnOnce(&Q) -> T,
    {
        let entry = match self.map.entry_ref(item) {
            EntryRef::Occupied(entry) => entry,
            EntryRef::Vacant(place) => place.insert_entry_with_key(make(item), ()),
        };
        OccupiedEntry(entry).into_ref()
    }

    /// Whether the set has `item`, which may be a borrowed form of the item type. With the
    /// feature `equivalent` it may be anything [`Equivalent`] to it that hashes alike. Time: O(1).
    #[inline]
    pub fn contains<Q: Hash + ?Sized>(&self, item: &Q) -> bool
    where
        T: FoundBy<Q>,
    {
        self.map.contains_key(item)
    }

    /// The stored item that equals `item`. Time: O(1).
    #[inline]
    pub fn get<Q: Hash + ?Sized>(&self, item: &Q) -> Option<&T>
    where
        T: FoundBy<Q>,
    {
        Some(self.map.get_key_value(item)?.0)
    }

    /// Removes `item`, and returns whether it was there. Time: O(1).
    #[inline]
    pub fn remove<Q: Hash + ?Sized>(&mut self, item: &Q) -> bool
    where
        T: FoundBy<Q>,
    {
        self.take(item).is_some()
    }

    /// As [`remove`](Self::remove), but returns the stored item.
    #[inline]
    pub fn take<Q: Hash + ?Sized>(&mut self, item: &Q) -> Option<T>
    where
        T: FoundBy<Q>,
    {
        Some(self.map.remove_entry(item)?.0)
    }

    /// Makes room for `additional` more items. If the set must grow, it hashes every item again.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// As [`reserve`](Self::reserve), but changes nothing if there is no memory.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve(additional)
    }

    /// Gives back the memory that the items do not need: all, if there are none. Time: O(capacity).
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit), but keeps room for `min_capacity` items.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.map.shrink_to(min_capacity);
    }
}

impl<T, S: Default, A: Allocator + Default> Default for HashSet<T, S, A> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher_in(S::default(), A::default())
    }
}

impl<T: Clone, S: Clone, A: Allocator + Clone> Clone for HashSet<T, S, A> {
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

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Extend<T> for HashSet<T, S, A> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.map.extend(items.into_iter().map(|item| (item, ())));
    }
}

impl<T: Hash + Eq, S: BuildHasher + Default, A: Allocator + Default> FromIterator<T>
    for HashSet<T, S, A>
{
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}

#[cfg(feature = "alloc")]
impl<T: Hash + Eq, const N: usize> From<[T; N]> for HashSet<T> {
    fn from(items: [T; N]) -> Self {
        Self::from_iter(items)
    }
}

impl<'e, T: Hash + Eq + Copy, S: BuildHasher, A: Allocator> Extend<&'e T> for HashSet<T, S, A> {
    fn extend<I: IntoIterator<Item = &'e T>>(&mut self, items: I) {
        self.extend(items.into_iter().copied());
    }
}

impl<T: Debug, S, A: Allocator> Debug for HashSet<T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Sets are equal if they have the same items.
impl<T: Hash + Eq, S: BuildHasher, A: Allocator> PartialEq for HashSet<T, S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Eq for HashSet<T, S, A> {}

#[cfg(feature = "serde")]
super::shared::serde::serde_traits! {
    impl<T; S> for HashSet<T, S, A>;
    write by collect_seq;
    read where [T: Hash + Eq, S: BuildHasher] by |set, input| {
        super::shared::serde::read_sequence(input, |item| set.map.insert_if_room(item, ()))
    };
}

#[cfg(feature = "serde")]
super::shared::serde::into_deserializer!(HashSet<T>: SeqDeserializer);
