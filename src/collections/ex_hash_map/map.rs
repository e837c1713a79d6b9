//! The flat map that takes a context: its memory, its lookups and its changes.

use core::borrow::Borrow;
use core::marker::PhantomData;
use core::mem;

use super::entry::{Entry, OccupiedEntry, VacantEntry};
use super::iter::{Drain, ExtractIf, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut};
use crate::alloc::Allocator;
use crate::collections::context::mix;
use crate::collections::hash_table::Extractor;
use crate::collections::shared::{into_value, pipelined};
use crate::engine::Hash;
use crate::{DefaultContext, HashContext, HashTable, TryReserveError};

/// An unordered map with an explicit allocator and an explicit [`HashContext`].
///
/// Keys and values lie side by side in one block. Removal moves no other entry and leaves no
/// tombstone, so any mix of inserts and removals within the capacity allocates nothing.
///
/// ```
/// use ziron::alloc::{CountingAllocator, PageAllocator};
/// use ziron::{DefaultContext, ExHashMap};
///
/// let memory = CountingAllocator::with_limit(PageAllocator, 0);
/// let mut ages = ExHashMap::new(&memory, DefaultContext::new());
/// assert_eq!(ages.try_insert("oak", 300), Err(("oak", 300)));
///
/// memory.set_limit(4096);
/// ages.insert("oak", 300);
/// *ages.entry("oak").or_default() += 1;
/// assert_eq!(ages.remove("oak"), Some(301));
/// ```
pub struct ExHashMap<'a, K, V, C = DefaultContext, A: Allocator = &'a dyn Allocator> {
    pub(super) table: HashTable<(K, V), A>,
    pub(super) context: C,
    lifetime: PhantomData<&'a ()>,
}

/// The hasher that the table needs in order to move an entry.
#[inline]
fn entry_hasher<K, V>(context: &impl HashContext<K>) -> impl Fn(&(K, V)) -> Hash {
    move |(key, _)| mix(context, context.hash(key))
}

/// The test of whether an entry has `key`.
#[inline]
fn has_key<K: Borrow<Q>, V, Q: ?Sized>(
    context: &impl HashContext<Q>,
    key: &Q,
) -> impl Fn(&(K, V)) -> bool {
    move |(other, _)| context.eq(key, other.borrow())
}

impl<'a, K, V, C: HashContext<K>> ExHashMap<'a, K, V, C> {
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

impl<K, V, C, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// An empty map that keeps its allocator by value, so that the map can cross threads if the
    /// allocator can. A reference to an allocator is one too.
    #[inline]
    pub const fn new_in(alloc: A, ctx: C) -> Self {
        Self::from_parts(HashTable::new_in(alloc), ctx)
    }

    #[inline]
    pub(super) const fn from_parts(table: HashTable<(K, V), A>, context: C) -> Self {
        let lifetime = PhantomData;
        Self {
            table,
            context,
            lifetime,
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
            self.table.try_clone()?,
            self.context.clone(),
        ))
    }

    /// The allocator of all the map's memory.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.table.allocator()
    }

    /// The context that hashes and compares the keys.
    #[inline]
    pub fn context(&self) -> &C {
        &self.context
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether the map has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// How many entries the map has room for. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    /// The bytes that the map holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.table.allocation_size()
    }

    /// Panics if the parts of the map contradict each other.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.table.check_invariants();
    }

    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.table.iter())
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.table.iter_mut())
    }

    /// The keys, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.iter())
    }

    /// The values, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values(self.iter())
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut())
    }

    /// Consumes the map and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        IntoKeys(self.into_iter())
    }

    /// Consumes the map and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        IntoValues(self.into_iter())
    }

    /// Calls `f` on each entry, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn for_each<F: FnMut(&K, &V)>(&self, mut f: F) {
        self.iter().for_each(|(key, value)| f(key, value));
    }

    /// Calls `f` on each entry, and lets it change the value.
    #[inline]
    pub fn for_each_mut<F: FnMut(&K, &mut V)>(&mut self, mut f: F) {
        self.iter_mut().for_each(|(key, value)| f(key, value));
    }

    /// Drops every entry and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// Drops the entries that `keep` rejects.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.table.retain(|(key, value)| keep(key, value));
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, K, V, A> {
        Drain(self.table.drain())
    }

    /// Moves out the entries that `accept` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F>(&mut self, accept: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf(Extractor::new(&mut self.table), accept)
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// An empty map with room for `capacity` entries. Panics if there is no memory.
    pub fn with_capacity_in(capacity: usize, alloc: A, ctx: C) -> Self {
        Self::from_parts(HashTable::with_capacity_in(capacity, alloc), ctx)
    }

    /// An empty map with room for `capacity` entries, or the reason why not.
    pub fn try_with_capacity_in(
        capacity: usize,
        alloc: A,
        ctx: C,
    ) -> Result<Self, TryReserveError> {
        let table = HashTable::try_with_capacity_in(capacity, alloc)?;
        Ok(Self::from_parts(table, ctx))
    }

    /// Makes room for `additional` more entries. Panics if there is no memory.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.try_reserve(additional)
            .unwrap_or_else(|error| error.raise());
    }

    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.table
            .try_reserve_mixed(additional, entry_hasher(&self.context))
    }

    /// Gives back the memory that the entries do not need. An empty map keeps none.
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need. Panics if the smaller
    /// block is refused.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.try_shrink_to(min_capacity)
            .unwrap_or_else(|error| error.raise());
    }

    /// As [`shrink_to`](Self::shrink_to), but changes nothing if the smaller block is refused.
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        self.table
            .try_shrink_to_mixed(min_capacity, entry_hasher(&self.context))
    }

    #[inline]
    fn hash_of<Q: ?Sized>(&self, key: &Q) -> Hash
    where
        C: HashContext<Q>,
    {
        mix::<K>(&self.context, self.context.hash(key))
    }

    /// The value of `key`, which may be any borrowed form that the context knows.
    #[inline]
    pub fn get<Q: ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.get_key_value(key).map(|(_, value)| value)
    }

    /// The stored key that equals `key`, and its value.
    #[inline]
    pub fn get_key_value<Q: ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let (key, value) = self
            .table
            .find_mixed(self.hash_of(key), has_key(&self.context, key))?;
        Some((key, value))
    }

    /// The value of `key`, to change.
    #[inline]
    pub fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let hash = self.hash_of(key);
        let (_, value) = self
            .table
            .find_mut_mixed(hash, has_key(&self.context, key))?;
        Some(value)
    }

    /// Whether the map has `key`.
    #[inline]
    pub fn contains_key<Q: ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
        C: HashContext<Q>,
    {
        self.get_key_value(key).is_some()
    }

    /// Looks up a key without building one. `hash` is what the context would return for that key,
    /// and `is_match` recognises it.
    ///
    /// ```
    /// use ziron::{ExHashMap, HashContext};
    ///
    /// let ports = ExHashMap::from([((String::from("ssh"), 6), 22)]);
    /// let hash = ports.context().hash(&("ssh", 6));
    /// let found = ports.get_adapted(hash, |(name, protocol)| name == "ssh" && *protocol == 6);
    /// assert_eq!(found.map(|(_, port)| *port), Some(22));
    /// ```
    #[inline]
    pub fn get_adapted(&self, hash: u64, mut is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        let hash = mix(&self.context, hash);
        let (key, value) = self.table.find_mixed(hash, move |(key, _)| is_match(key))?;
        Some((key, value))
    }

    /// As [`get_adapted`](Self::get_adapted), with a value to change.
    #[inline]
    pub fn get_adapted_mut(
        &mut self,
        hash: u64,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let hash = mix(&self.context, hash);
        let (key, value) = self
            .table
            .find_mut_mixed(hash, move |(key, _)| is_match(key))?;
        Some((key, value))
    }

    /// The value of each key, in order. It reads some keys ahead and prefetches for them, which pays
    /// when the map is larger than the processor's cache.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([(1, 'a'), (2, 'b')]);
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
                self.table.prefetch_mixed(hash);
            }
            (key, hash)
        });
        pipelined(started, overlap).map(|(key, hash)| {
            let (_, value) = self.table.find_mixed(hash, has_key(&self.context, key))?;
            Some(value)
        })
    }

    /// The values of several keys, to change at once.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1), ('b', 2)]);
    /// assert_eq!(map.get_disjoint_mut([&'b', &'z']), [Some(&mut 2), None]);
    /// ```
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
        let hashes = keys.map(|key| self.hash_of(key));
        let is_match = |nth: usize, (other, _): &(K, V)| self.context.eq(keys[nth], other.borrow());
        let entries = self.table.get_disjoint_mut_mixed(hashes, is_match);
        entries.map(|entry| entry.map(|(_, value)| value))
    }

    /// Sets the value of `key` and returns the old one. A key that is already present is kept, in its
    /// place, and nothing is allocated.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline]
    pub fn insert(&mut self, key: K, val: V) -> Option<V> {
        let (hash, context) = (self.hash_of(&key), &self.context);
        if let Some((_, old)) = self.table.find_mut_mixed(hash, has_key(context, &key)) {
            // Were it dropped last, a panic in its drop would leak the old value.
            drop(key);
            return Some(mem::replace(old, val));
        }
        self.table
            .vacant_entry(hash, entry_hasher(context))
            .insert((key, val));
        None
    }

    /// As [`insert`](Self::insert), but hands the key and value back if the map must grow and cannot.
    #[inline]
    pub fn try_insert(&mut self, key: K, val: V) -> Result<Option<V>, (K, V)> {
        let (hash, context) = (self.hash_of(&key), &self.context);
        if let Some((_, old)) = self.table.find_mut_mixed(hash, has_key(context, &key)) {
            drop(key);
            return Ok(Some(mem::replace(old, val)));
        }
        let Ok(place) = self.table.try_vacant_entry(hash, entry_hasher(context)) else {
            return Err((key, val));
        };
        place.insert((key, val));
        Ok(None)
    }

    /// The entry of `key`, or a place for it. It allocates only in the second case.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let (hash, context) = (self.hash_of(&key), &self.context);
        match self.table.find_entry_mixed(hash, has_key(context, &key)) {
            Ok(found) => Entry::Occupied(OccupiedEntry(found)),
            Err(absent) => {
                let place = absent
                    .into_table()
                    .vacant_entry(hash, entry_hasher(context));
                Entry::Vacant(VacantEntry { place, key })
            }
        }
    }

    /// As [`entry`](Self::entry), but hands the key back if the map must grow and cannot.
    #[inline(always)]
    pub fn try_entry(&mut self, key: K) -> Result<Entry<'_, K, V, A>, (K, TryReserveError)> {
        let (hash, context) = (self.hash_of(&key), &self.context);
        match self.table.find_entry_mixed(hash, has_key(context, &key)) {
            Ok(found) => Ok(Entry::Occupied(OccupiedEntry(found))),
            Err(absent) => match absent
                .into_table()
                .try_vacant_entry(hash, entry_hasher(context))
            {
                Ok(place) => Ok(Entry::Vacant(VacantEntry { place, key })),
                Err(error) => Err((key, error)),
            },
        }
    }

    /// Removes `key` and returns its value.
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
        if self.is_empty() {
            return None;
        }
        let hash = self.hash_of(key);
        self.table.remove_mixed(hash, has_key(&self.context, key))
    }

    /// Removes the entry that [`get_adapted`](Self::get_adapted) would find.
    #[inline]
    pub fn remove_adapted(
        &mut self,
        hash: u64,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(K, V)> {
        let hash = mix(&self.context, hash);
        self.table.remove_mixed(hash, |(key, _)| is_match(key))
    }
}
