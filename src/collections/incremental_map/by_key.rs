//! The calls of an [`IncrementalMap`] that hash.
#![allow(unsafe_code)]

use core::borrow::Borrow;

use super::IncrementalMap;
use super::entry::{Entry, OccupiedEntry, VacantEntry};
use crate::HashContext;
use crate::alloc::Allocator;
use crate::collections::context::mix;
use crate::collections::shared::{into_value, pipelined};
use crate::engine::Hash;

impl<K, V, C: HashContext<K>, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// Sets the value of `key` and returns the old one. A key that is already present is kept, and
    /// nothing is allocated. Time: O(1), or at worst that of moving one table.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline]
    pub fn insert(&mut self, key: K, val: V) -> Option<V> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        // SAFETY: the slot is filled below, and nothing on the way there can panic.
        let spot = match unsafe { store.claim_if_new(hash) } {
            Some(spot) => spot,
            None => {
                if let Some((_, old)) = store.get_mut(hash, |other| self.context.eq(&key, other)) {
                    // Were it dropped last, a panic in its drop would leak the old value.
                    drop(key);
                    return Some(core::mem::replace(old, val));
                }
                // SAFETY: the slot is filled next.
                unsafe { store.claim(hash) }.unwrap_or_else(|error| error.raise())
            }
        };
        // SAFETY: the slot is claimed, and has the layout of a pair.
        unsafe { spot.entry.cast().write((key, val)) };
        None
    }

    /// As [`insert`](Self::insert), but hands the key and value back if the map must grow and
    /// cannot.
    ///
    /// ```
    /// use ziron::alloc::{CountingAllocator, Global};
    ///
    /// let memory = CountingAllocator::with_limit(Global, 0);
    /// let mut map = ziron::IncrementalMap::new(&memory, ziron::U64HashCtx);
    /// assert_eq!(map.try_insert(7, "seven"), Err((7, "seven")));
    /// ```
    #[inline]
    pub fn try_insert(&mut self, key: K, val: V) -> Result<Option<V>, (K, V)> {
        match self.entry(key) {
            Entry::Occupied(mut entry) => Ok(Some(entry.insert(val))),
            Entry::Vacant(place) => place.try_insert(val).map(|_| None),
        }
    }

    /// The entry of `key`, present or not. Nothing is allocated until a value is inserted, which
    /// panics if there is no memory; [`VacantEntry::try_insert`] does not.
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let (hash, store) = (self.hash_of(&key), &mut self.store);
        match store.find(hash, |other| self.context.eq(&key, other)) {
            // SAFETY: the spot was just found in this store.
            Some(spot) => Entry::Occupied(unsafe { OccupiedEntry::new(store, spot) }),
            None => Entry::Vacant(VacantEntry { store, hash, key }),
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
    /// let ports = ziron::IncrementalMap::from([((String::from("ssh"), 6), 22)]);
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
    /// let map = ziron::IncrementalMap::from([(1, 'a'), (2, 'b')]);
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

    /// Removes `key` and returns its value. Nothing moves, and no memory is freed. Time: O(1).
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
