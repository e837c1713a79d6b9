//! Handles on one key of an `IncrementalMap`.
#![allow(unsafe_code)]

use core::fmt::{self, Debug};

use super::store::Store;
use crate::alloc::Allocator;
use crate::collections::shared::into_value;
use crate::engine::Hash;
use crate::engine::directory::Spot;

/// The result of [`IncrementalMap::entry`](crate::IncrementalMap::entry): a key, present or not.
///
/// ```
/// let mut counts = ziron::IncrementalMap::from([('a', 1)]);
/// for letter in ['a', 'b'] {
///     *counts.entry(letter).or_insert(0) += 1;
/// }
/// assert_eq!((counts[&'a'], counts[&'b']), (2, 1));
/// ```
pub enum Entry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    /// The key is in the map.
    Occupied(OccupiedEntry<'m, K, V, A>),
    /// The key is not in the map.
    Vacant(VacantEntry<'m, K, V, A>),
}

impl<'m, K, V, A: Allocator> Entry<'m, K, V, A> {
    /// The stored key, or the one that would be stored.
    #[inline]
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// The value, which is `default` if the key was absent.
    #[inline]
    pub fn or_insert(self, default: V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default),
        }
    }

    /// The value, which `default` makes if the key was absent.
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// The value, which `default` makes from the key if that was absent.
    #[inline]
    pub fn or_insert_with_key(self, default: impl FnOnce(&K) -> V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// The value, which is `V::default()` if the key was absent.
    #[inline]
    pub fn or_default(self) -> &'m mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Calls `f` on the value, if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Sets the value, whether or not there was one.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        match self {
            Self::Occupied(mut entry) => {
                *entry.get_mut() = value;
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }
}

impl<K: Debug, V: Debug, A: Allocator> Debug for Entry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

/// A key that is in the map.
///
/// ```
/// use ziron::{IncrementalMap, incremental_map::Entry};
///
/// let mut map = IncrementalMap::from([('a', 1)]);
/// let Entry::Occupied(mut entry) = map.entry('a') else { unreachable!() };
/// assert_eq!(entry.insert(2), 1);
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    store: &'m mut Store<K, V, A>,
    /// Of a present entry, for as long as the store is borrowed.
    spot: Spot,
}

// SAFETY: the spot lies in the store, so this is no more than a `&mut Store`.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for OccupiedEntry<'_, K, V, A> {}
// SAFETY: a shared handle only reads its pair.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for OccupiedEntry<'_, K, V, A> {}

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
    /// # Safety
    ///
    /// The spot is that of a present entry of the store.
    #[inline]
    pub(super) unsafe fn new(store: &'m mut Store<K, V, A>, spot: Spot) -> Self {
        Self { store, spot }
    }

    #[inline]
    fn pair(&self) -> &(K, V) {
        // SAFETY: the spot holds a pair, and the result borrows the handle.
        unsafe { self.spot.entry.cast().as_ref() }
    }

    #[inline]
    pub(super) fn into_pair(self) -> (&'m K, &'m mut V) {
        // SAFETY: the spot holds a pair, and the store stays borrowed mutably.
        let (key, value) = unsafe { self.spot.entry.cast::<(K, V)>().as_mut() };
        (key, value)
    }

    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.pair().0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.pair().1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        // SAFETY: the spot holds a pair, and the result borrows the handle mutably.
        unsafe { &mut self.spot.entry.cast::<(K, V)>().as_mut().1 }
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'m mut V {
        self.into_pair().1
    }

    /// Sets the value and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        core::mem::replace(self.get_mut(), value)
    }

    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        into_value(self.remove_entry())
    }

    /// Removes the entry and returns it.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        // SAFETY: the store has been borrowed since the spot was found.
        unsafe { self.store.take(self.spot) }
    }
}

impl<K: Debug, V: Debug, A: Allocator> Debug for OccupiedEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry")
            .field(self.key())
            .field(self.get())
            .finish()
    }
}

/// A key that is not in the map, and a place for it.
///
/// ```
/// use ziron::{IncrementalMap, incremental_map::Entry};
///
/// let mut map = IncrementalMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    pub(super) store: &'m mut Store<K, V, A>,
    pub(super) hash: Hash,
    pub(super) key: K,
}

impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
    /// The key that would be stored.
    #[inline]
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Hands the key back.
    #[inline]
    pub fn into_key(self) -> K {
        self.key
    }

    /// Adds the key with `value`.
    #[inline]
    pub fn insert(self, value: V) -> &'m mut V {
        self.insert_entry(value).into_mut()
    }

    /// Adds the key with `value`, and returns a handle on the new entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        // SAFETY: the claimed slot has the layout of a pair, and is filled at once.
        unsafe {
            let spot = self
                .store
                .claim(self.hash)
                .unwrap_or_else(|error| error.raise());
            spot.entry.cast().write((self.key, value));
            OccupiedEntry::new(self.store, spot)
        }
    }

    /// Adds the key with `value`, or hands both back if there is no memory.
    #[inline]
    pub fn try_insert(self, value: V) -> Result<&'m mut V, (K, V)> {
        // SAFETY: the claimed slot has the layout of a pair, and is filled at once.
        unsafe {
            let Ok(spot) = self.store.claim(self.hash) else {
                return Err((self.key, value));
            };
            spot.entry.cast().write((self.key, value));
            Ok(OccupiedEntry::new(self.store, spot).into_mut())
        }
    }
}

impl<K: Debug, V, A: Allocator> Debug for VacantEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
