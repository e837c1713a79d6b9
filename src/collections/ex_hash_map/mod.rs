//! [`ExHashMap`], its entries and its iterators.

mod entry;
mod iter;

use core::borrow::Borrow;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};

use super::context::mix;
use super::shared::{Grow, Refused, Storage, TryClone, forward, into_value, keyed_map, map_traits};
use crate::alloc::Allocator;
use crate::engine::Hash;
use crate::{HashContext, HashTable, TryReserveError};

keyed_map! {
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
    pub struct ExHashMap(Store = HashTable::new_in), resizing [C: HashContext<K>];
}

map_traits!(ExHashMap, iter -> Iter, iter_mut -> IterMut);

type Store<K, V, A> = HashTable<(K, V), A>;

/// The hasher that a table needs in order to grow.
#[inline]
fn rehash<K, V>(context: &impl HashContext<K>) -> impl Fn(&(K, V)) -> Hash {
    move |(key, _)| mix(context, context.hash(key))
}

impl<K, V, C, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// Drops the entries that `keep` rejects.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.store.retain(|(key, value)| keep(key, value));
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> ExHashMap<'_, K, V, C, A> {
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
        let (hash, raw) = (self.hash_of(key), &mut self.store.raw);
        raw.remove_mixed(hash, |(other, _)| self.context.eq(key, other.borrow()))
    }

    /// Stores `key` in place of an equal one and returns that, or else adds it with `value`.
    pub(super) fn replace_key(&mut self, key: K, value: V) -> Option<K> {
        let (hash, context, raw) = (self.hash_of(&key), &self.context, &mut self.store.raw);
        if let Some((old, _)) = raw.get_mut_mixed(hash, |(other, _)| context.eq(&key, other)) {
            return Some(core::mem::replace(old, key));
        }
        raw.insert_mixed(hash, (key, value), rehash(context));
        None
    }

    /// Removes the entry that [`get_adapted`](Self::get_adapted) would find.
    #[inline]
    pub fn remove_adapted(
        &mut self,
        hash: u64,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(K, V)> {
        let raw = &mut self.store.raw;
        raw.remove_mixed(mix(&self.context, hash), |(key, _)| is_match(key))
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
        let (hashes, raw) = (keys.map(|key| self.hash_of(key)), &mut self.store.raw);
        raw.get_distinct_mut_mixed(hashes, |nth, (other, _)| {
            self.context.eq(keys[nth], other.borrow())
        })
        .map(|entry| entry.map(|(_, value)| value))
    }
}

impl<K, V, A: Allocator> Storage<K, V, A> for Store<K, V, A> {
    fn try_with_capacity_in(capacity: usize, allocator: A) -> Result<Self, TryReserveError> {
        HashTable::try_with_capacity_in(capacity, allocator)
    }

    forward! { to self.raw;
        fn allocator(&self) -> &A;
        fn len(&self) -> usize;
        fn capacity(&self) -> usize;
        fn allocation_size(&self) -> usize;
        fn clear(&mut self);
        fn check_invariants(&self);
        fn prefetch(&self, hash: Hash) = prefetch_mixed;
    }

    #[inline(always)]
    fn get(&self, hash: Hash, mut is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        let (key, value) = self.raw.get_mixed(hash, move |(key, _)| is_match(key))?;
        Some((key, value))
    }

    #[inline(always)]
    fn get_mut(
        &mut self,
        hash: Hash,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let (key, value) = self
            .raw
            .get_mut_mixed(hash, move |(key, _)| is_match(key))?;
        Some((key, value))
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> TryClone for Store<K, V, A> {
    fn try_clone(&self) -> Result<Self, TryReserveError> {
        HashTable::try_clone(self)
    }

    fn copy_from(&mut self, source: &Self) {
        self.clone_from(source);
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> Grow<K, V, C> for Store<K, V, A> {
    #[inline]
    fn try_reserve(&mut self, additional: usize, context: &C) -> Result<(), TryReserveError> {
        self.raw.try_reserve_mixed(additional, rehash(context))
    }

    fn try_shrink_to(&mut self, min_capacity: usize, context: &C) -> Result<(), TryReserveError> {
        self.raw.try_shrink_to_mixed(min_capacity, rehash(context))
    }

    #[inline(always)]
    fn try_push(&mut self, hash: Hash, key: K, value: V, context: &C) -> Result<(), Refused<K, V>> {
        match self.try_vacant_entry(hash, rehash(context)) {
            Ok(place) => _ = place.insert((key, value)),
            Err(error) => return Err(((key, value), error)),
        }
        Ok(())
    }
}
