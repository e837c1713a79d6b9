//! [`IncrementalMap`], its cursor, its entries and its iterators.

mod by_key;
mod cursor;
mod entry;
mod iter;
mod pairs;
mod store;
mod traits;

use core::marker::PhantomData;

pub use cursor::Cursor;
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};

use store::Store;

use crate::alloc::Allocator;
use crate::{DefaultContext, HashContext, TryReserveError};

/// A hash map that never stalls: an insert moves at most one small table, however large the map.
///
/// Its [`Cursor`] stays valid while the map changes. Every hash is mixed with a random seed, so the
/// order of entries differs from map to map. A clone has the map's seed and order until either is
/// emptied, and `clear` ends every cursor and renews the seed. Each entry takes eight bytes more
/// than in a flat table.
///
/// ```
/// use ziron::{IncrementalMap, U64HashCtx, alloc::Global};
///
/// let mut map = IncrementalMap::new(&Global, U64HashCtx);
/// for key in 0..10_000 {
///     map.insert(key, key * 2);
/// }
/// assert_eq!(map.get(&21), Some(&42));
/// assert_eq!(map.remove(&21), Some(42));
/// ```
///
/// # Capacity
///
/// Capacity is a hint: one table may fill up and split before the map reaches it, so any insert may
/// allocate. `reserve` gives the directory of tables its size at once. It allocates the tables too
/// if the map has no more entries than one table holds and they come to less than 1 GiB; otherwise
/// they come as they are needed.
///
/// `shrink_to` merges tables. It takes time in proportion to the entries that move, allocates their
/// new tables before it frees the old, and leaves cursors valid. `allocation_size` looks at every
/// table.
///
/// # Lifetimes and threads
///
/// A map cannot outlive its allocator:
///
/// ```compile_fail,E0597
/// use ziron::{IncrementalMap, U64HashCtx, alloc::{ArenaAllocator, Global}};
///
/// let mut map;
/// {
///     let arena = ArenaAllocator::new(Global);
///     map = IncrementalMap::new(&arena, U64HashCtx);
/// }
/// map.insert(1, 1);
/// ```
///
/// It crosses threads only if its keys, values, context and allocator may:
///
/// ```compile_fail,E0277
/// use ziron::{IncrementalMap, U64HashCtx, alloc::Global};
///
/// let mut map = IncrementalMap::new_in(Global, U64HashCtx);
/// map.insert(1, std::rc::Rc::new(1));
/// std::thread::spawn(move || drop(map));
/// ```
///
/// ```compile_fail,E0277
/// use ziron::{IncrementalMap, U64HashCtx, alloc::Global};
///
/// let mut map = IncrementalMap::new_in(Global, U64HashCtx);
/// map.insert(1, std::cell::Cell::new(1));
/// std::thread::scope(|scope| drop(scope.spawn(|| map[&1].set(2))));
/// ```
pub struct IncrementalMap<'a, K, V, C = DefaultContext, A: Allocator = &'a dyn Allocator> {
    store: Store<K, V, A>,
    context: C,
    /// Only the default of `A` needs the lifetime.
    lifetime: PhantomData<&'a ()>,
}

impl<'a, K, V, C: HashContext<K>> IncrementalMap<'a, K, V, C> {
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

    /// An empty map with a fixed seed. Given a context without randomness of its own, the same
    /// calls lead to the same order and the same allocations in every run.
    pub const fn with_seed(seed: u64, alloc: &'a dyn Allocator, ctx: C) -> Self {
        Self::with_seed_in(seed, alloc, ctx)
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> IncrementalMap<'_, K, V, C, A> {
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

impl<K, V, C, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// An empty map that keeps its allocator by value, so that calls to it are direct and the map
    /// can cross threads if the allocator can. A reference to an allocator is one too.
    #[inline]
    pub const fn new_in(alloc: A, ctx: C) -> Self {
        Self::from_parts(Store::new_in(alloc), ctx)
    }

    /// As [`with_seed`](Self::with_seed), keeping the allocator by value.
    pub const fn with_seed_in(seed: u64, alloc: A, ctx: C) -> Self {
        Self::from_parts(Store::with_seed_in(seed, alloc), ctx)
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

    /// The bytes that the map holds from its allocator. It looks at every table.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.store.allocation_size()
    }

    /// How many entries the map has room for. It is a [hint](Self#capacity).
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

    /// Makes room for `additional` more entries, or changes nothing. It is a [hint](Self#capacity).
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([('a', 1)]);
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

    /// Gives back the memory that neither the entries nor `min_capacity` need, or changes nothing
    /// if a smaller block is refused. Time: O(entries that move).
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
