//! [`ArrayHashMap`], its entries and its iterators.

mod by_position;
mod columns;
mod entry;
mod iter;
mod loose;
mod store;

use core::borrow::Borrow;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, IntoIter, Iter, IterMut};
use store::Store;

use super::context::mix;
use super::shared::{into_value, keyed_map, map_traits};
use crate::HashContext;
use crate::alloc::Allocator;

keyed_map! {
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
    pub struct ArrayHashMap(Store = Store::new_in), resizing [];
}

map_traits!(ArrayHashMap, iter -> Iter, iter_mut -> IterMut);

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
}
