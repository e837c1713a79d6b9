//! Handles on one key of an [`ExHashMap`].

use super::{ExHashMap, rehash};
use crate::alloc::Allocator;
use crate::collections::shared::{Occupied, Vacant, entry_types, into_value};
use crate::{HashContext, TryReserveError, hash_table};

impl<K, V, C: HashContext<K>, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// The entry of `key`, or a place for it. It allocates only in the second case.
    ///
    /// # Panics
    ///
    /// If the map must grow and cannot.
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        self.try_entry(key)
            .unwrap_or_else(|(_, error)| error.raise())
    }

    /// As [`entry`](Self::entry), but hands the key back if the map must grow and cannot.
    #[inline(always)]
    pub fn try_entry(&mut self, key: K) -> Result<Entry<'_, K, V, A>, (K, TryReserveError)> {
        let (hash, context) = (self.hash_of(&key), &self.context);
        let is_match = |(other, _): &(K, V)| context.eq(&key, other);
        match self.store.find_entry_mixed(hash, is_match) {
            Ok(found) => Ok(Entry::Occupied(OccupiedEntry(found))),
            Err(absent) => match absent.into_table().try_vacant_entry(hash, rehash(context)) {
                Ok(place) => Ok(Entry::Vacant(VacantEntry { place, key })),
                Err(error) => Err((key, error)),
            },
        }
    }
}

entry_types!(ex_hash_map::ExHashMap, Found, Place);

type Found<'m, K, V, A> = hash_table::OccupiedEntry<'m, (K, V), A>;
type Place<'m, K, V, A> = hash_table::VacantEntry<'m, (K, V), A>;

impl<K, V, A: Allocator> OccupiedEntry<'_, K, V, A> {
    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        into_value(self.remove_entry())
    }

    /// Removes and returns the entry.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.0.remove().0
    }
}

impl<'m, K, V, A: Allocator> Occupied<'m, K, V> for Found<'m, K, V, A> {
    #[inline]
    fn pair(&self) -> (&K, &V) {
        (&self.get().0, &self.get().1)
    }

    #[inline]
    fn value_mut(&mut self) -> &mut V {
        &mut self.get_mut().1
    }

    #[inline]
    fn into_value_mut(self) -> &'m mut V {
        &mut self.into_mut().1
    }
}

impl<'m, K, V, A: Allocator> Vacant<K, V> for Place<'m, K, V, A> {
    type Filled = Found<'m, K, V, A>;

    #[inline]
    fn fill(self, key: K, value: V) -> Self::Filled {
        self.insert((key, value))
    }
}
