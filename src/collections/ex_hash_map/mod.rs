//! [`ExHashMap`], its entries and its iterators.

mod entry;
mod iter;

use core::borrow::Borrow;
use core::marker::PhantomData;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};

use super::context::mix;
use super::shared::{into_value, map_methods, map_storage, map_traits};
use crate::alloc::Allocator;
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
    table: HashTable<(K, V), A>,
    context: C,
    lifetime: PhantomData<&'a ()>,
}

map_storage!(ExHashMap, table: HashTable);
map_methods!(ExHashMap);
map_traits!(ExHashMap, Iter, IterMut);

/// The hasher that a table needs in order to grow.
#[inline]
fn rehash<K, V>(context: &impl HashContext<K>) -> impl Fn(&(K, V)) -> Hash {
    move |(key, _)| mix(context, context.hash(key))
}

impl<K, V, C, A: Allocator> ExHashMap<'_, K, V, C, A> {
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
}

impl<K, V, C: HashContext<K>, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let raw = &mut self.table.raw;
        raw.try_reserve_mixed(additional, rehash(&self.context))
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need, or changes nothing
    /// if the smaller block is refused.
    pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
        let raw = &mut self.table.raw;
        raw.try_shrink_to_mixed(min_capacity, rehash(&self.context))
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
        let (hash, raw) = (self.hash_of(key), &mut self.table.raw);
        raw.remove_mixed(hash, |(other, _)| self.context.eq(key, other.borrow()))
    }

    /// Removes the entry that [`get_adapted`](Self::get_adapted) would find.
    #[inline]
    pub fn remove_adapted(
        &mut self,
        hash: u64,
        mut is_match: impl FnMut(&K) -> bool,
    ) -> Option<(K, V)> {
        let raw = &mut self.table.raw;
        raw.remove_mixed(mix(&self.context, hash), |(key, _)| is_match(key))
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
        let (hashes, raw) = (keys.map(|key| self.hash_of(key)), &mut self.table.raw);
        raw.get_distinct_mut_mixed(hashes, |nth, (other, _)| {
            self.context.eq(keys[nth], other.borrow())
        })
        .map(|entry| entry.map(|(_, value)| value))
    }

    #[inline(always)]
    fn locate(&self, hash: Hash, mut is_match: impl FnMut(&C, &K) -> bool) -> Option<(&K, &V)> {
        let raw = &self.table.raw;
        let (key, value) = raw.get_mixed(hash, |(key, _)| is_match(&self.context, key))?;
        Some((key, value))
    }

    #[inline(always)]
    fn locate_mut(
        &mut self,
        hash: Hash,
        mut is_match: impl FnMut(&C, &K) -> bool,
    ) -> Option<(&K, &mut V)> {
        let raw = &mut self.table.raw;
        let (key, value) = raw.get_mut_mixed(hash, |(key, _)| is_match(&self.context, key))?;
        Some((key, value))
    }

    #[inline(always)]
    fn push(&mut self, hash: Hash, key: K, value: V) {
        let raw = &mut self.table.raw;
        raw.insert_mixed(hash, (key, value), rehash(&self.context));
    }

    #[inline]
    fn try_push(&mut self, hash: Hash, key: K, value: V) -> Result<(), (K, V)> {
        if self.table.raw.try_make_room(rehash(&self.context)).is_err() {
            return Err((key, value));
        }
        self.push(hash, key, value);
        Ok(())
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.table.raw.prefetch_mixed(hash);
    }
}
