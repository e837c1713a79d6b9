//! The calls of an [`ArrayHashMap`] that go by position. None of them hashes.

use core::ops::{Index, IndexMut, RangeBounds};
use core::slice::GetDisjointMutError;

use super::bounds::{check_index, check_insertion, within};
use super::{ArrayHashMap, Extractor, IndexedEntry};
use crate::alloc::Allocator;
use crate::engine::ordered::Removal;

/// Each of these takes O(1) time, unless it says otherwise.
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

    /// The keys and the values, in order.
    #[inline]
    pub fn as_slices(&self) -> (&[K], &[V]) {
        (self.keys(), self.values())
    }

    /// The keys, together with values to change.
    #[inline]
    pub fn as_slices_mut(&mut self) -> (&[K], &mut [V]) {
        let (keys, values) = self.store.slices_mut();
        (keys, values)
    }

    /// The keys and values of a range, unless that is reversed or out of bounds.
    pub fn get_range(&self, range: impl RangeBounds<usize>) -> Option<(&[K], &[V])> {
        let range = (range.start_bound().cloned(), range.end_bound().cloned());
        self.keys().get(range).zip(self.values().get(range))
    }

    /// As [`get_range`](Self::get_range), with values to change.
    pub fn get_range_mut(&mut self, range: impl RangeBounds<usize>) -> Option<(&[K], &mut [V])> {
        let range = (range.start_bound().cloned(), range.end_bound().cloned());
        let (keys, values) = self.as_slices_mut();
        keys.get(range).zip(values.get_mut(range))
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

    /// The entries at several positions, with values to change at once.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// let [(_, a), (_, b)] = map.get_disjoint_indices_mut([0, 1]).unwrap();
    /// std::mem::swap(a, b);
    /// assert!(map.get_disjoint_indices_mut([1, 1]).is_err());
    /// ```
    pub fn get_disjoint_indices_mut<const N: usize>(
        &mut self,
        indices: [usize; N],
    ) -> Result<[(&K, &mut V); N], GetDisjointMutError> {
        let ((keys, values), mut nth) = (self.as_slices_mut(), 0);
        Ok(values.get_disjoint_mut(indices)?.map(|value| {
            nth += 1;
            (&keys[indices[nth - 1]], value)
        }))
    }

    /// The values that some searches found.
    #[track_caller]
    pub(crate) fn values_at<const N: usize>(
        &mut self,
        found: [Option<usize>; N],
    ) -> [Option<&mut V>; N] {
        self.values_mut()
            .get_disjoint_mut(found.map(|at| at.map_or(0..0, |at| at..at + 1)))
            .expect("two searches found the same entry")
            .map(<[V]>::first_mut)
    }

    /// The first entry, with a value to change.
    #[inline]
    pub fn first_mut(&mut self) -> Option<(&K, &mut V)> {
        self.get_index_mut(0)
    }

    /// The last entry, with a value to change.
    #[inline]
    pub fn last_mut(&mut self) -> Option<(&K, &mut V)> {
        self.get_index_mut(self.len().checked_sub(1)?)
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

    /// A handle on the entry at a position.
    #[inline]
    pub fn get_index_entry(&mut self, index: usize) -> Option<IndexedEntry<'_, K, V, A>> {
        let (store, at) = (&mut self.store, index);
        (at < store.len()).then_some(IndexedEntry { store, at })
    }

    /// A handle on the first entry.
    #[inline]
    pub fn first_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.get_index_entry(0)
    }

    /// A handle on the last entry.
    #[inline]
    pub fn last_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.get_index_entry(self.len().checked_sub(1)?)
    }

    /// Removes and returns the last entry.
    #[inline]
    pub fn pop(&mut self) -> Option<(K, V)> {
        self.swap_remove_index(self.len().checked_sub(1)?)
    }

    /// Removes and returns the last entry, if `accept` accepts it.
    pub fn pop_if(&mut self, accept: impl FnOnce(&K, &mut V) -> bool) -> Option<(K, V)> {
        let (key, value) = self.last_mut()?;
        if accept(key, value) { self.pop() } else { None }
    }

    /// Removes the entry at a position. The last entry takes its place.
    #[inline]
    pub fn swap_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        (index < self.len()).then(|| self.store.remove_at(index, Removal::Swap))
    }

    /// Removes the entry at a position. The later entries move down. Time: O(n).
    #[inline]
    pub fn shift_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        (index < self.len()).then(|| self.store.remove_at(index, Removal::Shift))
    }

    /// Drops all but the first `len` entries. Time: O(entries dropped).
    pub fn truncate(&mut self, len: usize) {
        drop(self.drain(len.min(self.len())..));
    }

    /// Moves the entries from `at` on to a new map, with clones of the context and the allocator.
    /// Panics if `at` is greater than the length. Time: O(entries moved).
    #[track_caller]
    #[must_use = "`truncate` drops the entries"]
    pub fn split_off(&mut self, at: usize) -> Self
    where
        C: Clone,
        A: Clone,
    {
        check_insertion(at, self.len());
        let context = self.context.clone();
        Self::from_parts(self.store.split_off(at), context)
    }

    /// Drops the entries that `keep` rejects and keeps the order of the rest. Time: O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.retain_with_keys(|key, value| keep(key, value));
    }

    pub(crate) fn retain_with_keys(&mut self, mut keep: impl FnMut(&mut K, &mut V) -> bool) {
        let mut extractor = self.extractor(..);
        while let Some(rejected) = extractor.next(|key, value| !keep(key, value)) {
            drop(rejected);
        }
    }

    #[track_caller]
    pub(crate) fn extractor(&mut self, range: impl RangeBounds<usize>) -> Extractor<'_, K, V, A> {
        let range = within(range, self.len());
        Extractor::new(&mut self.store, range)
    }

    /// Exchanges two entries. Panics if either position is out of bounds.
    #[track_caller]
    pub fn swap_indices(&mut self, a: usize, b: usize) {
        check_index(a.max(b), self.len());
        self.store.swap(a, b);
    }

    /// Moves an entry to another position and shifts those in between, in time linear in their
    /// number. Panics if either position is out of bounds.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// map.move_index(0, 2);
    /// assert_eq!(map.keys(), ['b', 'c', 'a']);
    /// ```
    #[track_caller]
    pub fn move_index(&mut self, from: usize, to: usize) {
        check_index(from.max(to), self.len());
        self.store.move_range(from..from + 1, to);
    }

    /// Reverses the order. Time: O(n).
    pub fn reverse(&mut self) {
        self.store.reverse();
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
