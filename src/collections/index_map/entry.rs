//! Handles on one key of an `IndexMap`. The halves of an [`Entry`] are `ArrayHashMap`'s, but the
//! enum is its own, since the variants of an alias cannot be imported.

use core::fmt::{self, Debug};

use crate::alloc::Allocator;
use crate::array_hash_map;
use crate::collections::shared::Global;

/// The result of [`IndexMap::entry`](crate::IndexMap::entry): a key, present or not.
///
/// ```
/// let mut counts = ziron::IndexMap::from([('a', 1)]);
/// for letter in ['a', 'b'] {
///     *counts.entry(letter).or_insert(0) += 1;
/// }
/// assert_eq!((counts[&'a'], counts[&'b']), (2, 1));
/// ```
pub enum Entry<'m, K, V, A: Allocator = Global> {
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
    #[inline(always)]
    pub fn or_insert(self, default: V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default),
        }
    }

    /// The value, which `default` makes if the key was absent.
    #[inline(always)]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'m mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// The value, which `default` makes from the key if that was absent.
    #[inline(always)]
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
    #[inline(always)]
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

    /// The position that the entry has, or would get.
    #[inline]
    pub fn index(&self) -> usize {
        match self {
            Self::Occupied(entry) => entry.index(),
            Self::Vacant(entry) => entry.index(),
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
/// let mut map = ziron::IndexMap::from([('a', 1)]);
/// let mut entry = map.entry('a').insert_entry(2);
/// assert_eq!(entry.insert(3), 2);
/// ```
pub type OccupiedEntry<'m, K, V, A = Global> = array_hash_map::OccupiedEntry<'m, K, V, A>;

/// A key that is not in the map, and a place for it.
///
/// ```
/// use ziron::index_map::Entry;
///
/// let mut map = ziron::IndexMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub type VacantEntry<'m, K, V, A = Global> = array_hash_map::VacantEntry<'m, K, V, A>;

/// An entry that was found by its position.
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2)]);
/// assert_eq!(map.first_entry().unwrap().shift_remove(), 1);
/// ```
pub type IndexedEntry<'m, K, V, A = Global> = OccupiedEntry<'m, K, V, A>;
