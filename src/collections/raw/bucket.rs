//! Pointers to the entries of a table.
#![allow(unsafe_code)]

use core::fmt;
use core::ptr::NonNull;

use crate::engine::flat::{SlotLayout, Table, Vacancy};

/// A place in a [`RawTable`](super::RawTable). It does not borrow the table, and is *valid* until
/// its entry is removed or the table is resized or dropped.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// let bucket = table.insert(7, 7_u64, |&number| number);
/// // SAFETY: the table has not changed since.
/// assert_eq!(unsafe { bucket.as_ref() }, &7);
/// ```
pub struct Bucket<T> {
    entry: NonNull<T>,
    /// Kept beside the address, which cannot tell it if `T` has no size.
    index: usize,
}

impl<T> Bucket<T> {
    /// # Safety
    ///
    /// These are the number and the address of a slot.
    #[inline]
    pub(super) unsafe fn new(index: usize, entry: *mut u8) -> Self {
        // SAFETY: a slot lies in a block.
        let entry = unsafe { NonNull::new_unchecked(entry.cast()) };
        Self { entry, index }
    }

    /// The bucket's number in its table.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The address of the entry.
    #[inline]
    pub fn as_ptr(&self) -> *mut T {
        self.entry.as_ptr()
    }

    /// The address of the entry.
    #[inline]
    pub fn as_non_null(&self) -> NonNull<T> {
        self.entry
    }

    /// The entry.
    ///
    /// # Safety
    ///
    /// For all of `'a` the bucket is valid and the entry is not borrowed mutably.
    #[inline]
    pub unsafe fn as_ref<'a>(&self) -> &'a T {
        // SAFETY: the bucket is valid, and nothing changes the entry meanwhile.
        unsafe { self.entry.as_ref() }
    }

    /// The entry, to change.
    ///
    /// # Safety
    ///
    /// For all of `'a` the bucket is valid and the entry is reached in no other way.
    #[inline]
    pub unsafe fn as_mut<'a>(&self) -> &'a mut T {
        // SAFETY: the bucket is valid, and nothing else reaches the entry meanwhile.
        unsafe { &mut *self.as_ptr() }
    }
}

impl<T> Clone for Bucket<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T> fmt::Debug for Bucket<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Bucket").field(&self.index()).finish()
    }
}

/// What a table needs in order to refill a bucket it has just emptied, without the hash.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// let bucket = table.insert(7, "old", |_| 7);
/// // SAFETY: each call follows the last with no change in between.
/// unsafe {
///     let (_, index, tag) = table.remove_tagged(bucket);
///     table.insert_tagged_at_index(tag, index, "new");
/// }
/// assert_eq!(table.get(7, |_| true), Some(&"new"));
/// ```
#[derive(Clone, Copy)]
pub struct Tag(pub(super) Vacancy);

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tag").finish_non_exhaustive()
    }
}

/// The first bucket of a table, from which the others are found.
pub(super) struct Buckets<T>(NonNull<T>);

// SAFETY: it is only an address. Whoever follows it answers for the entries.
unsafe impl<T> Send for Buckets<T> {}
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Buckets<T> {}

impl<T> Buckets<T> {
    pub(super) const NONE: Self = Self(NonNull::dangling());

    #[inline]
    pub(super) fn of(table: &Table) -> Self {
        // SAFETY: the first slot is in a block, or dangling if there is none.
        Self(unsafe { NonNull::new_unchecked(table.slot(SlotLayout::of::<T>(), 0).cast()) })
    }

    /// # Safety
    ///
    /// The table is alive, has the layout of `T`, and has this slot.
    #[inline]
    pub(super) unsafe fn at(&self, index: usize) -> Bucket<T> {
        Bucket {
            // SAFETY: the table has this slot, so the offset is within its block.
            entry: unsafe { self.0.add(index) },
            index,
        }
    }
}

impl<T> Clone for Buckets<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0)
    }
}
