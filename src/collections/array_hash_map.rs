//! [`ArrayHashMap`], its entries and its iterators.
//!
//! The map is a `Store` and a context. A store is an index, and `Columns` of keys, values and
//! hashes.

mod bounds;
mod by_key;
mod by_position;
mod columns;
mod detached;
mod entry;
mod extractor;
mod iter;
mod placing;
mod rows;
mod scan;
mod sorting;
mod splice;
mod store;
mod traits;

use core::marker::PhantomData;

pub use entry::{Entry, IndexedEntry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut};
pub use splice::Splice;

pub(super) use extractor::Extractor;
pub(super) use sorting::Parted;
use store::Store;

use crate::alloc::Allocator;
use crate::{DefaultContext, HashContext, TryReserveError};

/// A map that keeps its entries in the order they were inserted, with an explicit allocator and an
/// explicit [`HashContext`].
///
/// The keys form one slice and the values another, and an entry can be reached by its position as
/// well as by its key. There are two removals: `swap_remove` takes constant time and moves the last
/// entry into the gap, while `shift_remove` keeps the order and takes linear time. A map holds at
/// most 2,684,354,560 entries.
///
/// ```
/// use ziron::{ArrayHashMap, DefaultContext, alloc::Global};
///
/// let mut moons = ArrayHashMap::new(&Global, DefaultContext::new());
/// moons.extend([("Mars", 2), ("Venus", 0), ("Earth", 1)]);
/// assert_eq!(moons.keys(), ["Mars", "Venus", "Earth"]);
/// assert_eq!(moons.shift_remove("Venus"), Some(0));
/// moons.sort_keys();
/// assert_eq!(moons.values(), [1, 2]);
/// assert_eq!(moons.get_index_of("Mars"), Some(1));
/// ```
pub struct ArrayHashMap<'a, K, V, C = DefaultContext, A: Allocator = &'a dyn Allocator> {
    pub(super) store: Store<K, V, A>,
    pub(super) context: C,
    /// Only the default of `A` needs the lifetime.
    lifetime: PhantomData<&'a ()>,
}

impl<'a, K, V, C: HashContext<K>> ArrayHashMap<'a, K, V, C> {
    /// An empty map, which owns no memory until the first insert.
    ///
    /// It stays on one thread, since `dyn Allocator` may. See [`new_in`](Self::new_in).
    #[inline]
    pub const fn new(alloc: &'a dyn Allocator, ctx: C) -> Self {
        Self::new_in(alloc, ctx)
    }

    /// An empty map with room for `capacity` entries. Panics if there is no memory.
    pub fn with_capacity(capacity: usize, alloc: &'a dyn Allocator, ctx: C) -> Self {
        Self::with_capacity_in(capacity, alloc, ctx)
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// As [`new_in`](Self::new_in), with room for `capacity` entries. Panics if there is no memory.
    pub fn with_capacity_in(capacity: usize, alloc: A, ctx: C) -> Self {
        Self::try_with_capacity_in(capacity, alloc, ctx).unwrap_or_else(|error| error.raise())
    }

    /// An empty map with room for `capacity` entries, or the reason why not.
    pub fn try_with_capacity_in(
        capacity: usize,
        alloc: A,
        ctx: C,
    ) -> Result<Self, TryReserveError> {
        let mut map = Self::new_in(alloc, ctx);
        map.try_reserve(capacity)?;
        Ok(map)
    }
}

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// An empty map that keeps its allocator by value, so that calls to it are direct and the map
    /// can cross threads if the allocator can. A reference to an allocator is one too.
    #[inline]
    pub const fn new_in(alloc: A, ctx: C) -> Self {
        Self::from_parts(Store::new_in(alloc), ctx)
    }

    #[inline]
    const fn from_parts(store: Store<K, V, A>, context: C) -> Self {
        Self {
            store,
            context,
            lifetime: PhantomData,
        }
    }

    /// A copy with the same capacity and order, or the reason why not. It hashes nothing.
    pub fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        K: Clone,
        V: Clone,
        C: Clone,
        A: Clone,
    {
        Ok(Self::from_parts(
            self.store.try_clone()?,
            self.context.clone(),
        ))
    }

    /// The context that hashes and compares the keys.
    #[inline]
    pub fn context(&self) -> &C {
        &self.context
    }

    /// The allocator of all the map's memory.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.store.allocator()
    }

    /// The bytes that the map holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.store.allocation_size()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.store.capacity()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether the map has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops every entry and keeps the memory. Time: O(capacity), unless it is empty.
    #[inline]
    pub fn clear(&mut self) {
        self.store.clear();
    }

    /// Panics if the parts of the map contradict each other.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.store.check_invariants();
    }

    /// Makes room for `additional` more entries, or changes nothing. It hashes nothing.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1)]);
    /// assert!(map.try_reserve(usize::MAX).is_err());
    /// assert_eq!(map[&'a'], 1);
    /// ```
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.store.try_reserve(additional)
    }

    /// As [`try_reserve`](Self::try_reserve), but panics if there is no memory.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.try_reserve(additional)
            .unwrap_or_else(|error| error.raise());
    }

    /// As [`try_reserve`](Self::try_reserve), but leaves no room beyond `additional` more entries.
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.store.try_reserve_exact(additional)
    }

    /// As [`try_reserve_exact`](Self::try_reserve_exact), but panics if there is no memory.
    pub fn reserve_exact(&mut self, additional: usize) {
        self.try_reserve_exact(additional)
            .unwrap_or_else(|error| error.raise());
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need, or changes nothing
    /// if a smaller block is refused. Time: O(n).
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        self.store.try_shrink_to(min_capacity)
    }

    /// As [`try_shrink_to`](Self::try_shrink_to), but panics if there is no memory.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.try_shrink_to(min_capacity)
            .unwrap_or_else(|error| error.raise());
    }

    /// As [`shrink_to`](Self::shrink_to), with no room to spare. An empty map keeps no memory.
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }
}
