//! [`ArrayHashMap`], its entries and its iterators.

mod by_position;
mod columns;
mod entry;
mod finder;
mod iter;
mod loose;
mod placing;
mod rows;
mod sorting;
mod splice;
mod store;

use core::borrow::Borrow;

pub use entry::{Entry, IndexedEntry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut};
pub use splice::Splice;

use by_position::within;
pub(super) use sorting::Parted;
use store::Store;
pub(super) use store::{Extractor, Fill};

use super::context::mix;
use super::shared::{keyed_map, map_traits, ordered_lookups};
use crate::alloc::Allocator;
use crate::{HashContext, TryReserveError};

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

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// As [`try_reserve`](Self::try_reserve), but leaves no room beyond `additional` more entries.
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.store.make_exact_room(additional)
    }

    /// As [`try_reserve_exact`](Self::try_reserve_exact), but panics if there is no memory.
    pub fn reserve_exact(&mut self, additional: usize) {
        self.try_reserve_exact(additional)
            .unwrap_or_else(|error| error.raise());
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
        if self.is_empty() {
            return None;
        }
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

    ordered_lookups! {
        ArrayHashMap: self, get_index_of, remove_full,
        where Q: ?Sized, K: Borrow<Q>, C: HashContext<Q>
    }

    /// As [`insert`](Self::insert), and also returns the entry's position.
    #[inline]
    pub fn insert_full(&mut self, key: K, val: V) -> (usize, Option<V>) {
        match self.entry(key) {
            Entry::Occupied(mut entry) => (entry.index(), Some(entry.insert(val))),
            Entry::Vacant(entry) => (entry.insert_entry(val).index(), None),
        }
    }

    #[inline(always)]
    fn remove_full<Q: ?Sized>(&mut self, key: &Q, fill: Fill) -> Option<(usize, K, V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let is_match = |other: &K| self.context.eq(key, other.borrow());
        self.store.remove(self.hash_of(key), is_match, fill)
    }

    /// Gives the entry at `index` a new key, and returns the old one. If another entry has that
    /// key, nothing changes and the error holds its position and the refused key.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// assert_eq!(map.replace_index(0, 'z'), Ok('a'));
    /// assert_eq!(map.replace_index(0, 'b'), Err((1, 'b')));
    /// ```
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
            _ => Ok(self.store.replace_key(index, hash, key)),
        }
    }

    /// Stores `key` in place of an equal one and returns that, or else adds it with `value`.
    pub(super) fn replace_key(&mut self, key: K, value: V) -> (usize, Option<K>) {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some(at) = store.find(hash, |other| self.context.eq(&key, other)) {
            return (
                at,
                Some(core::mem::replace(&mut store.slices_mut().0[at], key)),
            );
        }
        store.push(hash, key, value);
        (self.len() - 1, None)
    }

    /// Inserts the entries of `other` in their order, and leaves it empty with its memory.
    pub fn append<C2, A2: Allocator>(&mut self, other: &mut ArrayHashMap<'_, K, V, C2, A2>) {
        self.extend(other.drain(..));
    }

    /// Lets `edit` change the keys in any way, then hashes them all again. It allocates nothing.
    ///
    /// The keys should stay distinct: of equal ones, lookups find only one. If `edit` or a hash
    /// panics, changed keys may not be found until the next call.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// map.edit_keys(|keys| keys.iter_mut().for_each(char::make_ascii_uppercase));
    /// assert_eq!(map[&'B'], 2);
    /// ```
    pub fn edit_keys(&mut self, edit: impl FnOnce(&mut [K])) {
        edit(self.store.slices_mut().0);
        let context = &self.context;
        self.store.rehash(|key| mix(context, context.hash(key)));
    }
}
