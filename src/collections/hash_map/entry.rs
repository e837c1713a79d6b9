//! Handles on one key of a `HashMap`. The halves of an [`Entry`] are `ExHashMap`'s, but the enum is
//! its own, since the variants of an alias cannot be imported.

use core::fmt::{self, Debug, Display};

use crate::alloc::Allocator;
use crate::collections::shared::Global;
use crate::ex_hash_map;

/// The result of [`HashMap::entry`](crate::HashMap::entry): a key, present or not.
///
/// ```
/// let mut counts = ziron::HashMap::from([('a', 1)]);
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

    /// hashbrown's name for [`insert_entry`](Self::insert_entry).
    #[inline]
    pub fn insert(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        self.insert_entry(value)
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
/// let mut map = ziron::HashMap::from([('a', 1)]);
/// let mut entry = map.entry('a').insert_entry(2);
/// assert_eq!(entry.insert(3), 2);
/// ```
pub type OccupiedEntry<'m, K, V, A = Global> = ex_hash_map::OccupiedEntry<'m, K, V, A>;

/// A key that is not in the map, and a place for it.
///
/// ```
/// use ziron::hash_map::Entry;
///
/// let mut map = ziron::HashMap::from([('a', 1)]);
/// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
/// assert_eq!(*place.insert(2), 2);
/// ```
pub type VacantEntry<'m, K, V, A = Global> = ex_hash_map::VacantEntry<'m, K, V, A>;

/// The error of [`HashMap::try_insert`](crate::HashMap::try_insert): the key was present.
///
/// ```
/// let mut map = ziron::HashMap::from([('a', 1)]);
/// let refused = map.try_insert('a', 2).unwrap_err();
/// assert_eq!(refused.to_string(), "the key 'a' has the value 1, so 2 was not inserted");
/// ```
pub struct OccupiedError<'m, K, V, A: Allocator = Global> {
    /// The entry that has the key.
    pub entry: OccupiedEntry<'m, K, V, A>,
    /// The value that was not inserted.
    pub value: V,
}

impl<K: Debug, V: Debug, A: Allocator> Debug for OccupiedError<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedError")
            .field("entry", &self.entry)
            .field("value", &self.value)
            .finish()
    }
}

impl<K: Debug, V: Debug, A: Allocator> Display for OccupiedError<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, old, new) = (self.entry.key(), self.entry.get(), &self.value);
        write!(
            f,
            "the key {key:?} has the value {old:?}, so {new:?} was not inserted"
        )
    }
}

impl<K: Debug, V: Debug, A: Allocator> core::error::Error for OccupiedError<'_, K, V, A> {}
