//! Handles on one item of a `HashSet`.

use core::fmt::{self, Debug};

use crate::alloc::Allocator;
use crate::collections::shared::Global;
use crate::hash_map;

/// The result of [`HashSet::entry`](crate::HashSet::entry): an item, present or not.
///
/// ```
/// use ziron::hash_set::{Entry, HashSet};
///
/// let mut lit = HashSet::from([1, 2]);
/// for switch in [2, 3] {
///     match lit.entry(switch) {
///         Entry::Occupied(on) => _ = on.remove(),
///         Entry::Vacant(off) => _ = off.insert(),
///     }
/// }
/// assert_eq!(lit, HashSet::from([1, 3]));
/// ```
pub enum Entry<'s, T, A: Allocator = Global> {
    /// The item is in the set.
    Occupied(OccupiedEntry<'s, T, A>),
    /// The item is not in the set.
    Vacant(VacantEntry<'s, T, A>),
}

impl<'s, T, A: Allocator> Entry<'s, T, A> {
    /// The stored item, or the one that would be stored.
    #[inline]
    pub fn get(&self) -> &T {
        match self {
            Self::Occupied(entry) => entry.get(),
            Self::Vacant(entry) => entry.get(),
        }
    }

    /// Adds the item if it was absent, and returns a handle on the stored one.
    #[inline]
    pub fn insert(self) -> OccupiedEntry<'s, T, A> {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert(),
        }
    }

    /// Adds the item if it was absent.
    #[inline]
    pub fn or_insert(self) {
        self.insert();
    }
}

/// An item that is in the set.
///
/// ```
/// let mut set = ziron::HashSet::new();
/// assert_eq!(set.entry('a').insert().remove(), 'a');
/// ```
pub struct OccupiedEntry<'s, T, A: Allocator = Global>(
    pub(super) hash_map::OccupiedEntry<'s, T, (), A>,
);

impl<'s, T, A: Allocator> OccupiedEntry<'s, T, A> {
    /// The stored item.
    #[inline]
    pub fn get(&self) -> &T {
        self.0.key()
    }

    /// The stored item, for as long as the set is borrowed.
    #[inline]
    pub fn into_ref(self) -> &'s T {
        let Self(pair) = self;
        &pair.0.into_mut().0
    }

    /// Removes and returns the item.
    #[inline]
    pub fn remove(self) -> T {
        self.0.remove_entry().0
    }
}

/// An item that is not in the set, and a place for it.
///
/// ```
/// use ziron::hash_set::{Entry, HashSet};
///
/// let mut set = HashSet::new();
/// let Entry::Vacant(place) = set.entry('a') else { unreachable!() };
/// assert_eq!(place.into_value(), 'a');
/// assert!(set.is_empty());
/// ```
pub struct VacantEntry<'s, T, A: Allocator = Global>(
    pub(super) hash_map::VacantEntry<'s, T, (), A>,
);

impl<'s, T, A: Allocator> VacantEntry<'s, T, A> {
    /// The item that would be stored.
    #[inline]
    pub fn get(&self) -> &T {
        self.0.key()
    }

    /// Hands the item back.
    #[inline]
    pub fn into_value(self) -> T {
        self.0.into_key()
    }

    /// Adds the item, and returns a handle on it.
    #[inline]
    pub fn insert(self) -> OccupiedEntry<'s, T, A> {
        OccupiedEntry(self.0.insert_entry(()))
    }
}

impl<T: Debug, A: Allocator> Debug for Entry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

impl<T: Debug, A: Allocator> Debug for OccupiedEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry").field(self.get()).finish()
    }
}

impl<T: Debug, A: Allocator> Debug for VacantEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.get()).finish()
    }
}
