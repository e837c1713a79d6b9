//! Handles on a key that is only borrowed until it is inserted.

use core::borrow::Borrow;
use core::fmt::{self, Debug};
#[cfg(feature = "alloc")]
use rust_alloc::borrow::ToOwned;

use super::entry::OccupiedEntry;
use crate::alloc::Allocator;
use crate::collections::shared::Global;
use crate::{Equivalent, ex_hash_map, hash_table};

/// The result of [`HashMap::entry_ref`](crate::HashMap::entry_ref): a borrowed key, present or not.
///
/// ```
/// let mut counts = ziron::HashMap::from([(String::from("fox"), 1)]);
/// counts.entry_ref("fox").and_modify(|count| *count += 1).or_insert(1);
/// assert_eq!(counts["fox"], 2);
/// ```
pub enum EntryRef<'m, 'k, K, Q: ?Sized, V, A: Allocator = Global> {
    /// The key is in the map.
    Occupied(OccupiedEntry<'m, K, V, A>),
    /// The key is not in the map.
    Vacant(VacantEntryRef<'m, 'k, K, Q, V, A>),
}

impl<K, Q: ?Sized, V, A: Allocator> EntryRef<'_, '_, K, Q, V, A> {
    /// The stored key, or the one that was sought.
    #[inline]
    pub fn key(&self) -> &Q
    where
        K: Borrow<Q>,
    {
        match self {
            Self::Occupied(entry) => entry.key().borrow(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// Calls `f` on the value, if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }
}

#[cfg(feature = "alloc")]
impl<'m, K, Q: ToOwned<Owned = K> + ?Sized, V, A: Allocator> EntryRef<'m, '_, K, Q, V, A> {
    /// Sets the value, whether or not there was one.
    #[inline]
    pub fn insert(self, value: V) -> OccupiedEntry<'m, K, V, A> {
        match self {
            Self::Occupied(mut entry) => {
                *entry.get_mut() = value;
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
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
    pub fn or_insert_with<F: FnOnce() -> V>(self, default: F) -> &'m mut V {
        self.or_insert_with_key(|_| default())
    }

    /// The value, which `default` makes from the key if that was absent.
    #[inline]
    pub fn or_insert_with_key<F: FnOnce(&Q) -> V>(self, default: F) -> &'m mut V {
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
}

/// A borrowed key that is not in the map, and a place for it.
///
/// ```
/// use std::rc::Rc;
/// use ziron::hash_map::{EntryRef, HashMap};
///
/// let mut map: HashMap<Rc<str>, u32> = HashMap::new();
/// let EntryRef::Vacant(place) = map.entry_ref("fox") else { unreachable!() };
/// place.insert_with_key(Rc::from("fox"), 1);
/// assert_eq!(map["fox"], 1);
/// ```
pub struct VacantEntryRef<'m, 'k, K, Q: ?Sized, V, A: Allocator = Global> {
    pub(crate) place: hash_table::VacantEntry<'m, (K, V), A>,
    pub(super) key: &'k Q,
}

impl<'m, 'k, K, Q: ?Sized, V, A: Allocator> VacantEntryRef<'m, 'k, K, Q, V, A> {
    /// The key that was sought.
    #[inline]
    pub fn key(&self) -> &'k Q {
        self.key
    }

    /// Adds an owned copy of the key with `value`.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn insert(self, value: V) -> &'m mut V
    where
        Q: ToOwned<Owned = K>,
    {
        &mut self.place.insert((self.key.to_owned(), value)).into_mut().1
    }

    /// As [`insert`](Self::insert), but returns a handle on the new entry.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A>
    where
        Q: ToOwned<Owned = K>,
    {
        ex_hash_map::OccupiedEntry(self.place.insert((self.key.to_owned(), value)))
    }

    /// Adds `key` with `value`. Panics if it is not equivalent to the key that was sought.
    #[inline]
    #[track_caller]
    pub fn insert_with_key(self, key: K, value: V) -> &'m mut V
    where
        Q: Equivalent<K>,
    {
        self.insert_entry_with_key(key, value).into_mut()
    }

    /// As [`insert_with_key`](Self::insert_with_key), but returns a handle on the new entry.
    #[inline]
    #[track_caller]
    pub fn insert_entry_with_key(self, key: K, value: V) -> OccupiedEntry<'m, K, V, A>
    where
        Q: Equivalent<K>,
    {
        assert!(
            self.key.equivalent(&key),
            "the new key is not the one that was sought"
        );
        ex_hash_map::OccupiedEntry(self.place.insert((key, value)))
    }
}

impl<K: Debug, Q: Debug + ?Sized, V: Debug, A: Allocator> Debug for EntryRef<'_, '_, K, Q, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

impl<K, Q: Debug + ?Sized, V, A: Allocator> Debug for VacantEntryRef<'_, '_, K, Q, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntryRef").field(&self.key).finish()
    }
}
