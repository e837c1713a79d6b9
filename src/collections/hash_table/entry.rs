//! Handles on one place in a table. None leaves work for its drop, so any may be forgotten.
#![allow(unsafe_code)]

use core::fmt::{self, Debug};

use super::table::HashTable;
use crate::alloc::Allocator;
use crate::collections::raw::{Bucket, Tag};
use crate::collections::shared::Global;

/// The result of [`HashTable::entry`]: an entry, or a place for one.
///
/// ```
/// let mut counts = ziron::HashTable::<(u64, u32)>::new();
/// for id in [4, 9, 4] {
///     counts
///         .entry(id, |entry| entry.0 == id, |entry| entry.0)
///         .and_modify(|entry| entry.1 += 1)
///         .or_insert((id, 1));
/// }
/// assert_eq!(counts.find(4, |entry| entry.0 == 4), Some(&(4, 2)));
/// ```
pub enum Entry<'a, T, A: Allocator = Global> {
    /// An entry matched.
    Occupied(OccupiedEntry<'a, T, A>),
    /// None matched.
    Vacant(VacantEntry<'a, T, A>),
}

impl<'a, T, A: Allocator> Entry<'a, T, A> {
    /// Stores `value`, in place of the entry if there was one.
    #[inline]
    pub fn insert(self, value: T) -> OccupiedEntry<'a, T, A> {
        match self {
            Self::Occupied(mut entry) => {
                *entry.get_mut() = value;
                entry
            }
            Self::Vacant(entry) => entry.insert(value),
        }
    }

    /// Stores `default` if there was no entry.
    #[inline]
    pub fn or_insert(self, default: T) -> OccupiedEntry<'a, T, A> {
        self.or_insert_with(|| default)
    }

    /// Stores what `default` returns if there was no entry.
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> T) -> OccupiedEntry<'a, T, A> {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// Calls `f` on the entry, if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut T)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        match self {
            Self::Occupied(entry) => entry.into_table(),
            Self::Vacant(entry) => entry.into_table(),
        }
    }
}

/// An entry of a [`HashTable`].
///
/// ```
/// let mut table = ziron::HashTable::new();
/// let entry = table.insert_unique(7, "seven", |_| 7);
/// assert_eq!(entry.remove().0, "seven");
/// ```
pub struct OccupiedEntry<'a, T, A: Allocator = Global> {
    table: &'a mut HashTable<T, A>,
    /// Occupied, for as long as the table is borrowed.
    bucket: Bucket<T>,
}

// SAFETY: the bucket reaches nothing that the borrow of the table does not.
unsafe impl<T: Send, A: Allocator + Send> Send for OccupiedEntry<'_, T, A> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync, A: Allocator + Sync> Sync for OccupiedEntry<'_, T, A> {}

impl<'a, T, A: Allocator> OccupiedEntry<'a, T, A> {
    /// # Safety
    ///
    /// The bucket is an occupied one of the table.
    #[inline]
    pub(super) unsafe fn new(table: &'a mut HashTable<T, A>, bucket: Bucket<T>) -> Self {
        Self { table, bucket }
    }

    /// The entry.
    #[inline]
    pub fn get(&self) -> &T {
        // SAFETY: the bucket is occupied, and the result borrows the handle.
        unsafe { self.bucket.as_ref() }
    }

    /// The entry, to change in a way that keeps its hash.
    #[inline]
    pub fn get_mut(&mut self) -> &mut T {
        // SAFETY: the bucket is occupied, and the result borrows the handle mutably.
        unsafe { self.bucket.as_mut() }
    }

    /// As [`get_mut`](Self::get_mut), for as long as the table is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut T {
        // SAFETY: the bucket is occupied, and the result takes over the borrow of the table.
        unsafe { self.bucket.as_mut() }
    }

    /// The number of the entry's bucket.
    #[inline]
    pub fn bucket_index(&self) -> usize {
        self.bucket.index()
    }

    /// Removes the entry, and returns it with a place for another of the same hash.
    #[inline]
    pub fn remove(self) -> (T, VacantEntry<'a, T, A>) {
        let Self { table, bucket } = self;
        // SAFETY: the bucket is occupied.
        let (entry, _, tag) = unsafe { table.raw.remove_tagged(bucket) };
        (entry, VacantEntry { table, tag })
    }

    /// Passes the entry to `f` by value and puts back what it returns. If that is `None`, or `f`
    /// panics, the entry is gone.
    ///
    /// ```
    /// let mut table = ziron::HashTable::new();
    /// let entry = table.insert_unique(7, 1_u8, |_| 7);
    /// entry.replace_entry_with(|count| Some(count - 1).filter(|&left| left > 0));
    /// assert!(table.is_empty());
    /// ```
    #[inline]
    pub fn replace_entry_with<F>(self, f: F) -> Entry<'a, T, A>
    where
        F: FnOnce(T) -> Option<T>,
    {
        let (old, place) = self.remove();
        match f(old) {
            Some(new) => Entry::Occupied(place.insert(new)),
            None => Entry::Vacant(place),
        }
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.table
    }
}

/// A place for an entry in a [`HashTable`]. Filling it cannot fail.
///
/// ```
/// use ziron::hash_table::{Entry, HashTable};
///
/// let mut table = HashTable::new();
/// if let Entry::Vacant(place) = table.entry(7, |_| true, |_| 7) {
///     place.insert("seven");
/// }
/// assert_eq!(table.len(), 1);
/// ```
pub struct VacantEntry<'a, T, A: Allocator = Global> {
    table: &'a mut HashTable<T, A>,
    /// Fresh, for as long as the table is borrowed.
    tag: Tag,
}

impl<'a, T, A: Allocator> VacantEntry<'a, T, A> {
    /// # Safety
    ///
    /// The table has not changed since it returned `tag`.
    #[inline]
    pub(super) unsafe fn new(table: &'a mut HashTable<T, A>, tag: Tag) -> Self {
        Self { table, tag }
    }

    /// Stores `value`, which should have the hash that was searched for.
    #[inline]
    pub fn insert(self, value: T) -> OccupiedEntry<'a, T, A> {
        let Self { table, tag } = self;
        // SAFETY: the tag is fresh, and its bucket is filled at once.
        unsafe {
            let bucket = table.raw.occupy(tag);
            bucket.as_ptr().write(value);
            OccupiedEntry { table, bucket }
        }
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.table
    }
}

/// The borrow of a [`HashTable`] in which a search found nothing.
///
/// ```
/// let mut table = ziron::HashTable::new();
/// if let Err(absent) = table.find_entry(7, |_| true) {
///     absent.into_table().insert_unique(7, "seven", |_| 7);
/// }
/// assert_eq!(table.len(), 1);
/// ```
pub struct AbsentEntry<'a, T, A: Allocator = Global> {
    pub(super) table: &'a mut HashTable<T, A>,
}

impl<'a, T, A: Allocator> AbsentEntry<'a, T, A> {
    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.table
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

impl<T, A: Allocator> Debug for VacantEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("VacantEntry")
    }
}

impl<T, A: Allocator> Debug for AbsentEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AbsentEntry")
    }
}
