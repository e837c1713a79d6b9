//! The typed map.
#![allow(unsafe_code)]

use core::borrow::Borrow;

use super::cursor::Cursor;
use super::iter::{Iter, IterMut};
use super::store::Store;
use crate::HashContext;
use crate::alloc::Allocator;
use crate::collections::shared::{into_value, keyed_map, map_traits};
use crate::engine::directory::RawMap;

keyed_map! {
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
    pub struct IncrementalMap(Store = Store::new_in), resizing [];
}

map_traits!(IncrementalMap, iter -> Iter, iter_mut -> IterMut);

impl<'a, K, V, C: HashContext<K>> IncrementalMap<'a, K, V, C> {
    /// An empty map with a fixed seed. Given a context without randomness of its own, the same
    /// calls lead to the same order and the same allocations in every run.
    pub const fn with_seed(seed: u64, alloc: &'a dyn Allocator, ctx: C) -> Self {
        Self::with_seed_in(seed, alloc, ctx)
    }
}

impl<K, V, C, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// As [`with_seed`](Self::with_seed), keeping the allocator by value.
    pub const fn with_seed_in(seed: u64, alloc: A, ctx: C) -> Self {
        Self::from_parts(Store::new(RawMap::with_seed(seed), alloc), ctx)
    }

    /// A cursor before the first entry. It does not borrow the map.
    #[inline]
    pub fn cursor(&self) -> Cursor {
        Cursor(self.store.raw.cursor())
    }

    /// Drops the entries that `keep` refuses.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.extract_if(|key, value| !keep(key, value))
            .for_each(drop);
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// Removes `key` and returns its value. Nothing moves, and no memory is freed.
    #[inline]
    pub fn remove<Q: ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.remove_entry(key).map(into_value)
    }

    /// Removes `key` and returns the stored key with its value.
    #[inline]
    pub fn remove_entry<Q: ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let is_match = |other: &K| self.context.eq(key, other.borrow());
        let spot = self.store.find(self.hash_of(key), is_match)?;
        // SAFETY: the spot was just found.
        Some(unsafe { self.store.take(spot) })
    }
}
