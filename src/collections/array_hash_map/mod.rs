//! [`ArrayHashMap`], its entries and its iterators.

mod by_position;
mod columns;
mod entry;
mod iter;
mod loose;
mod store;

use core::borrow::Borrow;
use core::marker::PhantomData;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, IntoIter, Iter, IterMut};
use store::Store;

use super::context::mix;
use super::shared::{into_value, map_methods, map_storage, map_traits};
use crate::alloc::Allocator;
use crate::engine::Hash;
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
    store: Store<K, V, A>,
    context: C,
    lifetime: PhantomData<&'a ()>,
}

map_storage!(ArrayHashMap, store: Store);
map_methods!(ArrayHashMap);
map_traits!(ArrayHashMap, Iter, IterMut);

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.store.try_reserve(additional)
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need, or changes nothing
    /// if a smaller block is refused.
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        self.store.try_shrink_to(min_capacity)
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// The position of `key`.
    #[inline]
    pub fn get_index_of<Q: ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.store.find(self.hash_of(key), |other| {
            self.context.eq(key, other.borrow())
        })
    }

    /// The position of the entry that [`get_adapted`](Self::get_adapted) would find.
    #[inline]
    pub fn get_index_of_adapted(
        &self,
        hash: u64,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<usize> {
        self.store.find(mix(&self.context, hash), is_match)
    }

    /// The position of `key`, the stored key and its value.
    #[inline]
    pub fn get_full<Q: ?Sized>(&self, key: &Q) -> Option<(usize, &K, &V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let at = self.get_index_of(key)?;
        Some((at, &self.keys()[at], &self.values()[at]))
    }

    /// The values of several keys, to change at once.
    ///
    /// # Panics
    ///
    /// If two of the keys find the same entry.
    #[track_caller]
    pub fn get_disjoint_mut<Q: ?Sized, const N: usize>(
        &mut self,
        keys: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let ranges = keys.map(|key| self.get_index_of(key).map_or(0..0, |at| at..at + 1));
        self.values_mut()
            .get_disjoint_mut(ranges)
            .expect("two searches found the same entry")
            .map(<[V]>::first_mut)
    }

    /// As [`insert`](Self::insert), and also returns the entry's position.
    #[inline]
    pub fn insert_full(&mut self, key: K, val: V) -> (usize, Option<V>) {
        match self.entry(key) {
            Entry::Occupied(mut entry) => (entry.index(), Some(entry.insert(val))),
            Entry::Vacant(entry) => (entry.insert_entry(val).index(), None),
        }
    }

    /// Removes `key` and returns its value, in constant time. The last entry takes its place.
    #[inline]
    pub fn swap_remove<Q: ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.swap_remove_entry(key).map(into_value)
    }

    /// As [`swap_remove`](Self::swap_remove), and also returns the stored key.
    #[inline]
    pub fn swap_remove_entry<Q: ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.store.swap_remove(self.hash_of(key), |other| {
            self.context.eq(key, other.borrow())
        })
    }

    /// Removes `key` and returns its value. The later entries move down, in linear time; to remove
    /// many, use [`retain`](Self::retain) or [`drain`](Self::drain).
    #[inline]
    pub fn shift_remove<Q: ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.shift_remove_entry(key).map(into_value)
    }

    /// As [`shift_remove`](Self::shift_remove), and also returns the stored key.
    #[inline]
    pub fn shift_remove_entry<Q: ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.store.shift_remove(self.hash_of(key), |other| {
            self.context.eq(key, other.borrow())
        })
    }

    /// Gives the entry at `index` a new key, and returns the old one. If another entry has that
    /// key, nothing changes and the error holds its position and the refused key.
    ///
    /// # Panics
    ///
    /// If there is no entry at `index`.
    #[track_caller]
    pub fn replace_index(&mut self, index: usize, key: K) -> Result<K, (usize, K)> {
        assert!(index < self.len(), "no such entry");
        let hash = self.hash_of(&key);
        match self.store.find(hash, |other| self.context.eq(&key, other)) {
            Some(other) if other != index => Err((other, key)),
            _ => {
                self.store.set_hash(index, hash);
                Ok(core::mem::replace(
                    &mut self.store.slices_mut().0[index],
                    key,
                ))
            }
        }
    }

    /// Lets `edit` change the keys in any way, then hashes them all again. It allocates nothing.
    ///
    /// The keys should stay distinct: of equal ones, lookups find only one. If `edit` or a hash
    /// panics, changed keys may not be found until the next call.
    pub fn edit_keys(&mut self, edit: impl FnOnce(&mut [K])) {
        edit(self.store.slices_mut().0);
        let context = &self.context;
        self.store.rehash(|key| mix(context, context.hash(key)));
    }

    #[inline(always)]
    fn locate(&self, hash: Hash, mut is_match: impl FnMut(&C, &K) -> bool) -> Option<(&K, &V)> {
        let at = self.store.find(hash, |key| is_match(&self.context, key))?;
        Some((&self.keys()[at], &self.values()[at]))
    }

    #[inline(always)]
    fn locate_mut(
        &mut self,
        hash: Hash,
        mut is_match: impl FnMut(&C, &K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let at = self.store.find(hash, |key| is_match(&self.context, key))?;
        let (keys, values) = self.as_slices_mut();
        Some((&keys[at], &mut values[at]))
    }

    #[inline(always)]
    fn push(&mut self, hash: Hash, key: K, value: V) {
        self.store.push(hash, key, value);
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.store.prefetch(hash);
    }

    #[inline]
    fn try_push(&mut self, hash: Hash, key: K, value: V) -> Result<(), (K, V)> {
        match self.try_reserve(1) {
            Ok(()) => self.push(hash, key, value),
            Err(_) => return Err((key, value)),
        }
        Ok(())
    }
}
