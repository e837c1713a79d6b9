//! The safe table for callers who hash: its memory and its whole-table calls.
#![allow(unsafe_code)]

use core::fmt;

use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::raw::RawTable;
use crate::collections::shared::Global;

/// A safe hash table that neither hashes nor compares: each call is given a hash, and closures for
/// the rest. It has the names and signatures of hashbrown's `HashTable`.
///
/// A `hasher` must return the hash that an entry was inserted with. If it does not, that entry may
/// not be found again; if it panics, the table is unchanged. Calls that allocate and return no
/// `Result` panic when there is no memory.
///
/// ```
/// use ziron::HashTable;
///
/// // The table holds only positions. The words themselves are stored once, in the list.
/// let words = ["to", "be", "or", "not", "to", "be"];
/// let hash = |word: &str| word.bytes().fold(0, |sum, byte| sum * 31 + u64::from(byte));
/// let mut firsts = HashTable::new();
/// for (at, &word) in words.iter().enumerate() {
///     firsts
///         .entry(hash(word), |&other: &usize| words[other] == word, |&other| hash(words[other]))
///         .or_insert(at);
/// }
/// assert_eq!(firsts.len(), 4);
/// assert_eq!(firsts.find(hash("be"), |&at| words[at] == "be"), Some(&1));
/// ```
pub struct HashTable<T, A: Allocator = Global> {
    pub(crate) raw: RawTable<T, A>,
}

#[cfg(feature = "alloc")]
impl<T> HashTable<T> {
    /// An empty table, which owns no memory.
    #[inline]
    pub const fn new() -> Self {
        Self::new_in(Global)
    }

    /// An empty table with room for `capacity` entries.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

impl<T, A: Allocator> HashTable<T, A> {
    /// An empty table, which owns no memory.
    #[inline]
    pub const fn new_in(alloc: A) -> Self {
        let raw = RawTable::new_in(alloc);
        Self { raw }
    }

    /// An empty table with room for `capacity` entries.
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::try_with_capacity_in(capacity, alloc).unwrap_or_else(|error| error.raise())
    }

    /// An empty table with room for `capacity` entries, or the reason why not.
    pub fn try_with_capacity_in(capacity: usize, alloc: A) -> Result<Self, TryReserveError> {
        let raw = RawTable::try_with_capacity_in(capacity, alloc)?;
        Ok(Self { raw })
    }

    /// A copy with the same capacity and each entry in the same place, or the reason why not.
    pub fn try_clone(&self) -> Result<Self, TryReserveError>
    where
        T: Clone,
        A: Clone,
    {
        let raw = self.raw.try_clone()?;
        Ok(Self { raw })
    }

    /// The table's allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.raw.allocator()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.raw.len()
    }

    /// Whether the table has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.raw.is_empty()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.raw.capacity()
    }

    /// The bytes that the table holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.raw.allocation_size()
    }

    /// Drops every entry and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.raw.clear();
    }

    /// Panics if the control bytes contradict each other or the count.
    #[doc(hidden)]
    #[inline]
    pub fn check_invariants(&self) {
        self.raw.check_invariants();
    }

    /// The number of buckets, occupied or not. It need not be a power of two.
    #[inline]
    pub fn num_buckets(&self) -> usize {
        self.raw.num_buckets()
    }

    /// Makes room for `additional` more entries.
    #[inline]
    pub fn reserve(&mut self, additional: usize, hasher: impl Fn(&T) -> u64) {
        self.raw.reserve(additional, hasher);
    }

    /// Makes room for `additional` more entries, or changes nothing.
    #[inline]
    pub fn try_reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        self.raw.try_reserve(additional, hasher)
    }

    /// Gives back the memory that neither the entries nor `min_capacity` need.
    #[inline]
    pub fn shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64) {
        self.raw.shrink_to(min_capacity, hasher);
    }

    /// As [`shrink_to`](Self::shrink_to), but changes nothing if the smaller block is refused.
    #[inline]
    pub fn try_shrink_to(
        &mut self,
        min_capacity: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        self.raw.try_shrink_to(min_capacity, hasher)
    }

    /// The entry in the bucket with this number, if there is one.
    #[inline]
    pub fn get_bucket(&self, index: usize) -> Option<&T> {
        self.raw.get_bucket(index)
    }

    /// As [`get_bucket`](Self::get_bucket), to change.
    #[inline]
    pub fn get_bucket_mut(&mut self, index: usize) -> Option<&mut T> {
        self.raw.get_bucket_mut(index)
    }

    /// Gives back the memory that the entries do not need. An empty table keeps none.
    pub fn shrink_to_fit(&mut self, hasher: impl Fn(&T) -> u64) {
        self.shrink_to(0, hasher);
    }

    /// Drops the entries that `f` rejects.
    #[inline]
    pub fn retain(&mut self, mut f: impl FnMut(&mut T) -> bool) {
        // SAFETY: the table is borrowed mutably, and loses only entries that were already returned.
        unsafe {
            for bucket in self.raw.iter() {
                if !f(bucket.as_mut()) {
                    self.raw.erase(bucket);
                }
            }
        }
    }
}

impl<T, A: Allocator + Default> Default for HashTable<T, A> {
    #[inline]
    fn default() -> Self {
        Self::new_in(A::default())
    }
}

impl<T: Clone, A: Allocator + Clone> Clone for HashTable<T, A> {
    fn clone(&self) -> Self {
        let raw = self.raw.clone();
        Self { raw }
    }

    /// Keeps the allocator, and the memory too if the capacities are equal.
    fn clone_from(&mut self, source: &Self) {
        self.raw.clone_from(&source.raw);
    }
}

impl<T: fmt::Debug, A: Allocator> fmt::Debug for HashTable<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
