//! The typed map.
#![allow(unsafe_code)]

use core::borrow::Borrow;
use core::marker::PhantomData;

use super::cursor::Cursor;
use super::entry::{Entry, OccupiedEntry, VacantEntry};
use super::form;
use super::iter::{
    Drain, ExtractIf, IntoKeys, IntoValues, Iter, IterMut, Keys, OwnedPairs, Pairs, Values,
    ValuesMut,
};
use crate::alloc::Allocator;
use crate::collections::shared::Guard;
use crate::collections::shared::{into_value, map_methods, map_traits};
use crate::engine::Hash;
use crate::engine::directory::{RawMap, Spot};
use crate::{DefaultContext, HashContext, TryReserveError};

/// A hash map that never stalls: an insert moves at most one small table, however large the map.
///
/// Its [`Cursor`] stays valid while the map changes. Every hash is mixed with a random seed, so the
/// order of entries differs from map to map. Capacity is a hint: an insert may allocate before the
/// map reaches it. Each entry takes eight bytes more than in a flat table.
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
    pub(super) store: Store<K, V, A>,
    context: C,
    lifetime: PhantomData<&'a ()>,
}

/// Owns the pairs and their memory.
pub(super) struct Store<K, V, A: Allocator> {
    /// Its form is `form::<K, V>()`, and it holds only whole pairs.
    pub(super) raw: RawMap,
    pub(super) alloc: A,
    pairs: PhantomData<(K, V)>,
}

// SAFETY: a store owns its pairs and its allocator, and shares nothing.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for Store<K, V, A> {}
// SAFETY: nothing changes through a shared reference.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for Store<K, V, A> {}

impl<K, V, A: Allocator> Store<K, V, A> {
    pub(super) const fn new(raw: RawMap, alloc: A) -> Self {
        Self {
            raw,
            alloc,
            pairs: PhantomData,
        }
    }

    #[inline]
    pub(super) fn find(&self, hash: Hash, mut is_match: impl FnMut(&K) -> bool) -> Option<Spot> {
        // SAFETY: the form is the map's, and each candidate is a pair.
        unsafe {
            self.raw.find(form::<K, V>(), hash.0, |entry| {
                is_match(&entry.cast::<(K, V)>().as_ref().0)
            })
        }
    }

    /// Adds a pair without looking for its key, or hands it back with the reason. The halves come
    /// apart because a pair built on the stack would be copied by a load that waits for every store.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        hash: Hash,
        key: K,
        value: V,
    ) -> Result<Spot, ((K, V), TryReserveError)> {
        // SAFETY: the form and allocator are the map's, and a claimed entry is filled at once.
        unsafe {
            match self.raw.claim(form::<K, V>(), hash.0, &self.alloc) {
                Ok(spot) => {
                    spot.entry.cast().write((key, value));
                    Ok(spot)
                }
                Err(error) => Err(((key, value), error)),
            }
        }
    }

    /// # Safety
    ///
    /// The spot is that of a present entry.
    #[inline]
    pub(super) unsafe fn take(&mut self, spot: Spot) -> (K, V) {
        // SAFETY: the caller's promise. The map forgets the pair that was read.
        unsafe {
            let pair = spot.entry.cast().read();
            self.raw.vacate(form::<K, V>(), spot);
            pair
        }
    }
}

impl<K, V, A: Allocator> Drop for Store<K, V, A> {
    fn drop(&mut self) {
        // SAFETY: the form and allocator are the map's. The pairs are never read again.
        unsafe {
            let store = Guard::new(self, |store| store.raw.free(form::<K, V>(), &store.alloc));
            drop(OwnedPairs::<K, V>::new(&store.0.raw));
        }
    }
}

map_methods!(IncrementalMap);
map_traits!(IncrementalMap, Iter, IterMut);

impl<'a, K, V, C: HashContext<K>> IncrementalMap<'a, K, V, C> {
    /// An empty map with a fixed seed. Given a context without randomness of its own, the same
    /// calls lead to the same order and the same allocations in every run.
    pub const fn with_seed(seed: u64, alloc: &'a dyn Allocator, ctx: C) -> Self {
        Self::with_seed_in(seed, alloc, ctx)
    }
}

impl<K, V, C, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// An empty map that keeps its allocator by value, and can cross threads if that can.
    pub const fn new_in(alloc: A, ctx: C) -> Self {
        Self::around(RawMap::EMPTY, alloc, ctx)
    }

    /// As [`with_seed`](Self::with_seed), keeping the allocator by value.
    pub const fn with_seed_in(seed: u64, alloc: A, ctx: C) -> Self {
        Self::around(RawMap::with_seed(seed), alloc, ctx)
    }

    const fn around(raw: RawMap, alloc: A, context: C) -> Self {
        Self {
            store: Store::new(raw, alloc),
            context,
            lifetime: PhantomData,
        }
    }

    pub(super) fn into_store(self) -> Store<K, V, A> {
        let Self { store, context, .. } = self;
        drop(context);
        store
    }

    /// The allocator of all the map's memory.
    pub fn allocator(&self) -> &A {
        &self.store.alloc
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.store.raw.len()
    }

    /// How many entries the map is laid out for. One of its tables may fill up and split sooner.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.store.raw.capacity()
    }

    /// The bytes that the map has from its allocator. It looks at every table.
    pub fn allocation_size(&self) -> usize {
        self.store.raw.allocation_size(form::<K, V>())
    }

    /// Lays the map out for `additional` more entries, as a hint.
    ///
    /// The directory gets its size at once. So do the tables, if the map has no more entries than
    /// one table holds and they come to less than 1 GiB. Otherwise they come as they are needed.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let Store { raw, alloc, .. } = &mut self.store;
        // SAFETY: the form and allocator are the map's.
        unsafe { raw.reserve(form::<K, V>(), additional, alloc) }
    }

    /// Merges tables, and frees the memory that neither the entries nor `min_capacity` need.
    ///
    /// It takes time in proportion to the entries that move, and allocates their new tables before
    /// it frees the old. Cursors stay valid.
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        let Store { raw, alloc, .. } = &mut self.store;
        // SAFETY: the form and allocator are the map's.
        unsafe { raw.shrink_to(form::<K, V>(), min_capacity, alloc) }
    }

    /// Drops every entry and keeps the memory. It ends every cursor and renews the seed.
    pub fn clear(&mut self) {
        if !self.is_empty() {
            drop(self.drain());
        }
    }

    /// A cursor before the first entry. It does not borrow the map.
    #[inline]
    pub fn cursor(&self) -> Cursor {
        Cursor(self.store.raw.cursor())
    }

    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter::new(&self.store)
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut::new(&mut self.store)
    }

    /// The keys.
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys { inner: self.iter() }
    }

    /// The values.
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values { inner: self.iter() }
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        let inner = self.iter_mut();
        ValuesMut { inner }
    }

    /// The keys, by value.
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        let inner = self.into_iter();
        IntoKeys { inner }
    }

    /// The values, by value.
    pub fn into_values(self) -> IntoValues<K, V, A> {
        let inner = self.into_iter();
        IntoValues { inner }
    }

    /// Takes out every entry and keeps the memory. Entries that are not reached are dropped.
    pub fn drain(&mut self) -> Drain<'_, K, V> {
        Drain::new(&mut self.store)
    }

    /// Takes out the entries that `pick` accepts. Entries that are not reached stay.
    pub fn extract_if<F>(&mut self, pick: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf::new(&mut self.store, pick)
    }

    /// Drops the entries that `keep` refuses.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.extract_if(|key, value| !keep(key, value))
            .for_each(drop);
    }

    /// A copy, or the reason why not. It has the map's seed and order, until either is emptied.
    pub fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        K: Clone,
        V: Clone,
        C: Clone,
        A: Clone,
    {
        let (form, context) = (form::<K, V>(), self.context.clone());
        let mut copy = Self::new_in(self.allocator().clone(), context);
        let Store { raw, alloc, .. } = &mut copy.store;
        // SAFETY: the form is the map's. The copied bytes are not pairs until they are overwritten,
        // in the order of a walk, and the guard drops no more than have been.
        unsafe {
            let bytes = self.store.raw.clone_bytes(form, alloc)?;
            let mut partial = Guard::new((bytes, 0), |(bytes, cloned)| {
                let bytes = Guard::new(bytes, |bytes| bytes.free(form, alloc));
                let pairs = Pairs::<K, V>::new(bytes.0).take(*cloned);
                pairs.for_each(|pair| pair.drop_in_place());
            });
            let (bytes, cloned) = &mut partial.0;
            for (target, (key, value)) in Pairs::new(bytes).zip(self) {
                target.write((key.clone(), value.clone()));
                *cloned += 1;
            }
            *raw = bytes.take();
        }
        Ok(copy)
    }

    /// Panics if the map's structure is unsound.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        // SAFETY: the form is the map's.
        unsafe { self.store.raw.check_invariants(form::<K, V>()) }
    }

    #[inline]
    fn locate(&self, hash: Hash, mut is_match: impl FnMut(&C, &K) -> bool) -> Option<(&K, &V)> {
        let spot = self.store.find(hash, |key| is_match(&self.context, key))?;
        // SAFETY: the spot holds a pair, and the map is borrowed.
        let (key, value) = unsafe { spot.entry.cast::<(K, V)>().as_ref() };
        Some((key, value))
    }

    #[inline]
    fn locate_mut(
        &mut self,
        hash: Hash,
        mut is_match: impl FnMut(&C, &K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let spot = self.store.find(hash, |key| is_match(&self.context, key))?;
        // SAFETY: the spot holds a pair, and the map is borrowed mutably.
        let (key, value) = unsafe { spot.entry.cast::<(K, V)>().as_mut() };
        Some((key, value))
    }

    #[inline]
    fn push(&mut self, hash: Hash, key: K, value: V) {
        if let Err((_, error)) = self.store.add(hash, key, value) {
            error.raise();
        }
    }

    #[inline]
    fn try_push(&mut self, hash: Hash, key: K, value: V) -> Result<(), (K, V)> {
        let added = self.store.add(hash, key, value);
        added.map(drop).map_err(|(pair, _)| pair)
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.store.raw.prefetch(form::<K, V>(), hash.0);
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// The entry of `key`, present or not. Nothing is allocated until a value is inserted.
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let hash = self.hash_of(&key);

        let found = self.store.find(hash, |other| self.context.eq(&key, other));
        let store = &mut self.store;
        match found {
            // SAFETY: the spot was just found.
            Some(spot) => Entry::Occupied(unsafe { OccupiedEntry::new(store, spot) }),
            None => Entry::Vacant(VacantEntry { store, hash, key }),
        }
    }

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
