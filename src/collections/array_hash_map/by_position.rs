//! The calls of an [`ArrayHashMap`] that go by position. None of them hashes or allocates.

use core::cmp::Ordering;
use core::ops::{Index, IndexMut};

use super::ArrayHashMap;
use crate::alloc::Allocator;

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// The keys, in order.
    #[inline]
    pub fn keys(&self) -> &[K] {
        self.store.columns().slices().0
    }

    /// The values, in order.
    #[inline]
    pub fn values(&self) -> &[V] {
        self.store.columns().slices().1
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [V] {
        self.store.slices_mut().1
    }

    /// The keys, together with values to change.
    #[inline]
    pub fn as_slices_mut(&mut self) -> (&[K], &mut [V]) {
        let (keys, values) = self.store.slices_mut();
        (keys, values)
    }

    /// The entry at a position.
    #[inline]
    pub fn get_index(&self, index: usize) -> Option<(&K, &V)> {
        self.keys().get(index).zip(self.values().get(index))
    }

    /// The entry at a position, with a value to change.
    #[inline]
    pub fn get_index_mut(&mut self, index: usize) -> Option<(&K, &mut V)> {
        let (keys, values) = self.as_slices_mut();
        keys.get(index).zip(values.get_mut(index))
    }

    /// The first entry.
    #[inline]
    pub fn first(&self) -> Option<(&K, &V)> {
        self.get_index(0)
    }

    /// The last entry.
    #[inline]
    pub fn last(&self) -> Option<(&K, &V)> {
        self.get_index(self.len().checked_sub(1)?)
    }

    /// Removes and returns the last entry, in constant time.
    #[inline]
    pub fn pop(&mut self) -> Option<(K, V)> {
        self.swap_remove_index(self.len().checked_sub(1)?)
    }

    /// Removes the entry at a position, in constant time. The last entry takes its place.
    #[inline]
    pub fn swap_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        (index < self.len()).then(|| self.store.swap_remove_at(index))
    }

    /// Removes the entry at a position. The later entries move down, in linear time.
    #[inline]
    pub fn shift_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        (index < self.len()).then(|| self.store.shift_remove_at(index))
    }

    /// Drops all but the first `len` entries.
    pub fn truncate(&mut self, len: usize) {
        drop(self.drain(len.min(self.len())..));
    }

    /// Drops the entries that `keep` rejects and keeps the order of the rest, in linear time.
    pub fn retain(&mut self, keep: impl FnMut(&K, &mut V) -> bool) {
        self.store.retain(keep);
    }

    /// Exchanges two entries, in constant time. Panics if either position is out of bounds.
    pub fn swap_indices(&mut self, a: usize, b: usize) {
        self.store.swap(a, b);
    }

    /// Moves an entry to another position and shifts those in between, in time linear in their
    /// number. Panics if either position is out of bounds.
    pub fn move_index(&mut self, from: usize, to: usize) {
        self.store.shift(from, to);
    }

    /// Reverses the order.
    pub fn reverse(&mut self) {
        self.store.reverse();
    }

    /// Sorts the entries by key.
    pub fn sort_keys(&mut self)
    where
        K: Ord,
    {
        self.sort_by(|a, _, b, _| a.cmp(b));
    }

    /// Sorts the entries by what `sort_key` returns. Ties keep their order.
    pub fn sort_by_key<T: Ord>(&mut self, mut sort_key: impl FnMut(&K, &V) -> T) {
        self.sort_by(|a, a_value, b, b_value| sort_key(a, a_value).cmp(&sort_key(b, b_value)));
    }

    /// Sorts the entries. `compare` receives the key and value of one entry, then of another. Ties
    /// keep their order, and if `compare` panics, all entries do.
    pub fn sort_by(&mut self, mut compare: impl FnMut(&K, &V, &K, &V) -> Ordering) {
        self.store.sort(|keys, values, a, b| {
            compare(&keys[a], &values[a], &keys[b], &values[b]).then(a.cmp(&b))
        });
    }

    /// As [`sort_by`](Self::sort_by), but ties may change their order. That is quicker if there
    /// are many.
    pub fn sort_unstable_by(&mut self, mut compare: impl FnMut(&K, &V, &K, &V) -> Ordering) {
        self.store
            .sort(|keys, values, a, b| compare(&keys[a], &values[a], &keys[b], &values[b]));
    }
}

/// The value at a position. Panics if that is out of bounds.
impl<K, V, C, A: Allocator> Index<usize> for ArrayHashMap<'_, K, V, C, A> {
    type Output = V;

    #[inline]
    fn index(&self, index: usize) -> &V {
        &self.values()[index]
    }
}

impl<K, V, C, A: Allocator> IndexMut<usize> for ArrayHashMap<'_, K, V, C, A> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut V {
        &mut self.values_mut()[index]
    }
}
