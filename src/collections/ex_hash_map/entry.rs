//! Handles on one key of an [`ExHashMap`](crate::ExHashMap). `HashMap` shares all but the enum.

use core::fmt::{self, Debug};

use crate::alloc::Allocator;
use crate::collections::hash_table;
use crate::collections::shared::into_value;

/// The result of [`ExHashMap::entry`](crate::ExHashMap::entry): a key, present or not.
///
/// ```
/// let mut counts = ziron::ExHashMap::from([('a', 1)]);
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
        self.or_insert_with_key(|_| default())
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
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }
}

/// A key that is in the map.
///
/// ```
/// use ziron::{ExHashMap, ex_hash_map::Entry};
///
/// let mut map = ExHashMap::from([('a', 1)]);
/// let Entry::Occupied(mut entry) = map.entry('a') else { unreachable!() };
/// assert_eq!(entry.insert(2), 1);
/// ```
pub struct OccupiedEntry<'m, K, V, A: Allocator = &'m dyn Allocator>(
    pub(crate) hash_table::OccupiedEntry<'m, (K, V), A>,
);

impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.0.get().0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.0.get().1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.0.get_mut().1
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'m mut V {
        &mut self.0.into_mut().1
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

    /// Removes and returns the entry.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.0.remove().0
    }
}

/// A key that is not in the map, and a place for it.
///
/// ```
/// use ziron::{ExHashMap, ex_hash_map::Entry};
///
/// let mut map = ExHashMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub struct VacantEntry<'m, K, V, A: Allocator = &'m dyn Allocator> {
    pub(crate) place: hash_table::VacantEntry<'m, (K, V), A>,
    pub(crate) key: K,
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
        &mut self.place.insert((self.key, value)).into_mut().1
    }

    /// Adds the key with `value`, and returns a handle on the new entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        OccupiedEntry(self.place.insert((self.key, value)))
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

impl<K: Debug, V: Debug, A: Allocator> Debug for OccupiedEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry")
            .field(self.key())
            .field(self.get())
            .finish()
    }
}

impl<K: Debug, V, A: Allocator> Debug for VacantEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
