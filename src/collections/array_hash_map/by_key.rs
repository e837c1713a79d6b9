//! The calls of an [`ArrayHashMap`] that hash.

use core::borrow::Borrow;

use super::ArrayHashMap;
use super::bounds::check_index;
use super::entry::{Entry, OccupiedEntry, VacantEntry};
use crate::alloc::Allocator;
use crate::collections::context::mix;
use crate::collections::shared::{into_value, pipelined};
use crate::engine::Hash;
use crate::engine::ordered::Removal;
use crate::{HashContext, TryReserveError};

impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// Sets the value of `key` and returns the old one. A key that is already present is kept, in
    /// its place, and nothing is allocated. A new one goes at the end. Time: O(1), amortised.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline]
    pub fn insert(&mut self, key: K, val: V) -> Option<V> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some((_, old)) = store.get_mut(hash, |other| self.context.eq(&key, other)) {
            // Were it dropped last, a panic in its drop would leak the old value.
            drop(key);
            return Some(core::mem::replace(old, val));
        }
        store.push(hash, key, val);
        None
    }

    /// As [`insert`](Self::insert), but hands the key and value back if the map must grow and
    /// cannot.
    ///
    /// ```
    /// use ziron::alloc::{CountingAllocator, Global};
    ///
    /// let memory = CountingAllocator::with_limit(Global, 0);
    /// let mut map = ziron::ArrayHashMap::new(&memory, ziron::U64HashCtx);
    /// assert_eq!(map.try_insert(7, "seven"), Err((7, "seven")));
    /// ```
    #[inline]
    pub fn try_insert(&mut self, key: K, val: V) -> Result<Option<V>, (K, V)> {
        match self.try_entry(key) {
            Ok(Entry::Occupied(mut entry)) => Ok(Some(entry.insert(val))),
            Ok(Entry::Vacant(place)) => {
                place.insert_entry(val);
                Ok(None)
            }
            Err((key, _)) => Err((key, val)),
        }
    }

    /// As [`insert`](Self::insert), and also returns the entry's position.
    #[inline]
    pub fn insert_full(&mut self, key: K, val: V) -> (usize, Option<V>) {
        match self.entry(key) {
            Entry::Occupied(mut entry) => (entry.index(), Some(entry.insert(val))),
            Entry::Vacant(place) => (place.insert_entry(val).index(), None),
        }
    }

    /// The entry of `key`, or a place for it at the end. It allocates only in the second case.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some(at) = store.find(hash, |other| self.context.eq(&key, other)) {
            return Entry::Occupied(OccupiedEntry { store, at });
        }
        store.make_room().unwrap_or_else(|error| error.raise());
        Entry::Vacant(VacantEntry { store, hash, key })
    }

    /// As [`entry`](Self::entry), but hands the key back if the map must grow and cannot.
    #[inline(always)]
    pub fn try_entry(&mut self, key: K) -> Result<Entry<'_, K, V, A>, (K, TryReserveError)> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        if let Some(at) = store.find(hash, |other| self.context.eq(&key, other)) {
            return Ok(Entry::Occupied(OccupiedEntry { store, at }));
        }
        match store.make_room() {
            Ok(()) => Ok(Entry::Vacant(VacantEntry { store, hash, key })),
            Err(error) => Err((key, error)),
        }
    }

    #[inline]
    fn hash_of<Q: ?Sized>(&self, key: &Q) -> Hash
    where
        C: HashContext<Q>,
    {
        mix::<K>(&self.context, self.context.hash(key))
    }

    /// The value of `key`, which may be any borrowed form that the context knows. Time: O(1).
    #[inline]
    pub fn get<Q: ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.get_key_value(key).map(|(_, value)| value)
    }

    /// The stored key that equals `key`, and its value. Time: O(1).
    #[inline]
    pub fn get_key_value<Q: ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let context = &self.context;
        self.store.get(self.hash_of(key), move |other| {
            context.eq(key, other.borrow())
        })
    }

    /// The value of `key`, to change. Time: O(1).
    #[inline]
    pub fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let (hash, context) = (self.hash_of(key), &self.context);
        let is_match = move |other: &K| context.eq(key, other.borrow());
        self.store.get_mut(hash, is_match).map(|(_, value)| value)
    }

    /// Whether the map has `key`. Time: O(1).
    #[inline]
    pub fn contains_key<Q: ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.get_key_value(key).is_some()
    }

    /// Looks up a key without building one. `hash` is what the context would return
    /// for that key, and `is_match` recognises it.
    ///
    /// ```
    /// use ziron::HashContext;
    ///
    /// let ports = ziron::ArrayHashMap::from([((String::from("ssh"), 6), 22)]);
    /// let hash = ports.context().hash(&("ssh", 6));
    /// let found = ports.get_adapted(hash, |(name, protocol)| name == "ssh" && *protocol == 6);
    /// assert_eq!(found.map(|(_, port)| *port), Some(22));
    /// ```
    #[inline]
    pub fn get_adapted(&self, hash: u64, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        self.store.get(mix(&self.context, hash), is_match)
    }

    /// As [`get_adapted`](Self::get_adapted), with a value to change.
    #[inline]
    pub fn get_adapted_mut(
        &mut self,
        hash: u64,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<(&K, &mut V)> {
        self.store.get_mut(mix(&self.context, hash), is_match)
    }

    /// The value of each key, in order. It reads some keys ahead and prefetches for
    /// them, which pays when the map is larger than the processor's cache.
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([(1, 'a'), (2, 'b')]);
    /// assert!(map.get_batch(&[2, 3]).eq([Some(&'b'), None]));
    /// ```
    #[inline]
    pub fn get_batch<'k, Q: ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> impl Iterator<Item = Option<&V>>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        // A smaller map is in the cache, where there are no misses to overlap.
        let overlap = self.len() >= 16_384;
        let started = keys.into_iter().map(move |key| {
            let hash = self.hash_of(key);
            if overlap {
                self.store.prefetch(hash);
            }
            (key, hash)
        });
        pipelined(started, overlap).map(|(key, hash)| {
            let found = self
                .store
                .get(hash, |other| self.context.eq(key, other.borrow()));
            found.map(|(_, value)| value)
        })
    }

    /// The position of `key`. Time: O(1).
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

    /// The stored key that equals `key`, and its value to change. Time: O(1).
    #[inline]
    pub fn get_key_value_mut<Q>(&mut self, key: &Q) -> Option<(&K, &mut V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let at = self.get_index_of(key)?;
        self.get_index_mut(at)
    }

    /// The position of `key`, the stored key and its value. Time: O(1).
    #[inline]
    pub fn get_full<Q>(&self, key: &Q) -> Option<(usize, &K, &V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let at = self.get_index_of(key)?;
        self.get_index(at).map(|(key, value)| (at, key, value))
    }

    /// As [`get_full`](Self::get_full), with a value to change.
    #[inline]
    pub fn get_full_mut<Q>(&mut self, key: &Q) -> Option<(usize, &K, &mut V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let at = self.get_index_of(key)?;
        self.get_index_mut(at).map(|(key, value)| (at, key, value))
    }

    /// The values of several keys, to change at once. Panics if two of them find the same entry.
    /// Time: O(N²), for that check.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// assert_eq!(map.get_disjoint_mut([&'b', &'z']), [Some(&mut 2), None]);
    /// ```
    #[track_caller]
    pub fn get_disjoint_mut<Q, const N: usize>(&mut self, keys: [&Q; N]) -> [Option<&mut V>; N]
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        let found = keys.map(|key| self.get_index_of(key));
        self.values_at(found)
    }

    /// Removes `key` and returns its value. The last entry takes its place. Time: O(1).
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.swap_remove(&'a'), Some(1));
    /// assert_eq!(map.as_slices().0, ['c', 'b']);
    /// ```
    #[inline]
    pub fn swap_remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.swap_remove_entry(key).map(into_value)
    }

    /// As [`swap_remove`](Self::swap_remove), and also returns the stored key.
    #[inline]
    pub fn swap_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.swap_remove_full(key)
            .map(|(_, key, value)| (key, value))
    }

    /// As [`swap_remove_entry`](Self::swap_remove_entry), and also returns the position it had.
    #[inline]
    pub fn swap_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.remove_full(key, Removal::Swap)
    }

    /// Removes `key` and returns its value. The later entries move down. Time: O(n); to
    /// remove many, use [`retain`](Self::retain) or [`drain`](Self::drain).
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.shift_remove(&'a'), Some(1));
    /// assert_eq!(map.as_slices().0, ['b', 'c']);
    /// ```
    #[inline]
    pub fn shift_remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.shift_remove_entry(key).map(into_value)
    }

    /// As [`shift_remove`](Self::shift_remove), and also returns the stored key.
    #[inline]
    pub fn shift_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.shift_remove_full(key)
            .map(|(_, key, value)| (key, value))
    }

    /// As [`shift_remove_entry`](Self::shift_remove_entry), and also returns the position it had.
    #[inline]
    pub fn shift_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
    where
        Q: ?Sized,
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.remove_full(key, Removal::Shift)
    }

    #[inline(always)]
    fn remove_full<Q: ?Sized>(&mut self, key: &Q, removal: Removal) -> Option<(usize, K, V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let is_match = |other: &K| self.context.eq(key, other.borrow());
        self.store.remove(self.hash_of(key), is_match, removal)
    }

    /// Gives the entry at `index` a new key, and returns the old one. If another entry has that
    /// key, nothing changes and the error holds its position and the refused key. Time: O(1).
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
        check_index(index, self.len());
        let hash = self.hash_of(&key);
        match self.store.find(hash, |other| self.context.eq(&key, other)) {
            Some(other) if other != index => Err((other, key)),
            _ => Ok(self.store.replace_key(index, hash, key)),
        }
    }

    /// Stores `key` in place of an equal one and returns that, or else adds it with `value`.
    pub(crate) fn replace_key(&mut self, key: K, value: V) -> (usize, Option<K>) {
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
    /// Time: O(entries of `other`).
    pub fn append<C2, A2: Allocator>(&mut self, other: &mut ArrayHashMap<'_, K, V, C2, A2>) {
        self.extend(other.drain(..));
    }

    /// Lets `edit` change the keys in any way, then hashes them all again. It allocates nothing.
    /// Time: O(n).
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
