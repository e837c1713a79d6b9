//! The calls of an [`IndexMap`] that do not hash.

use core::ops::{Index, IndexMut, RangeBounds};

use super::{Drain, ExtractIf, IndexMap, IndexedEntry};
use crate::GetDisjointMutError;
use crate::alloc::Allocator;

/// Each of these takes O(1) time, unless it says otherwise.
impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    /// The keys and the values, in order.
    ///
    /// ```
    /// let map = ziron::IndexMap::from([('b', 1), ('a', 2)]);
    /// let (keys, values) = map.as_slices();
    /// assert!(keys == ['b', 'a'] && values == [1, 2]);
    /// ```
    #[inline]
    pub fn as_slices(&self) -> (&[K], &[V]) {
        self.map.as_slices()
    }

    /// The keys, together with values to change.
    #[inline]
    pub fn as_slices_mut(&mut self) -> (&[K], &mut [V]) {
        self.map.as_slices_mut()
    }

    /// The keys and values of a range, unless that is reversed or out of bounds.
    ///
    /// ```
    /// let map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.get_range(1..), Some((&['b', 'c'][..], &[2, 3][..])));
    /// assert_eq!(map.get_range(..4), None);
    /// ```
    #[inline]
    pub fn get_range<R>(&self, range: R) -> Option<(&[K], &[V])>
    where
        R: RangeBounds<usize>,
    {
        self.map.get_range(range)
    }

    /// As [`get_range`](Self::get_range), with values to change.
    #[inline]
    pub fn get_range_mut<R>(&mut self, range: R) -> Option<(&[K], &mut [V])>
    where
        R: RangeBounds<usize>,
    {
        self.map.get_range_mut(range)
    }

    /// The entry at a position.
    #[inline]
    pub fn get_index(&self, index: usize) -> Option<(&K, &V)> {
        self.map.get_index(index)
    }

    /// The entry at a position, with a value to change.
    #[inline]
    pub fn get_index_mut(&mut self, index: usize) -> Option<(&K, &mut V)> {
        self.map.get_index_mut(index)
    }

    /// A handle on the entry at a position.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// map.get_index_entry(1).unwrap().move_index(0);
    /// assert!(map.keys().eq(&['b', 'a', 'c']));
    /// ```
    #[inline]
    pub fn get_index_entry(&mut self, index: usize) -> Option<IndexedEntry<'_, K, V, A>> {
        self.map.get_index_entry(index)
    }

    /// The first entry.
    #[inline]
    pub fn first(&self) -> Option<(&K, &V)> {
        self.map.first()
    }

    /// The first entry, with a value to change.
    #[inline]
    pub fn first_mut(&mut self) -> Option<(&K, &mut V)> {
        self.map.first_mut()
    }

    /// A handle on the first entry.
    #[inline]
    pub fn first_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.map.first_entry()
    }

    /// The last entry.
    #[inline]
    pub fn last(&self) -> Option<(&K, &V)> {
        self.map.last()
    }

    /// The last entry, with a value to change.
    #[inline]
    pub fn last_mut(&mut self) -> Option<(&K, &mut V)> {
        self.map.last_mut()
    }

    /// A handle on the last entry.
    #[inline]
    pub fn last_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>> {
        self.map.last_entry()
    }

    /// Removes and returns the last entry.
    #[inline]
    pub fn pop(&mut self) -> Option<(K, V)> {
        self.map.pop()
    }

    /// Removes and returns the last entry, if `accept` accepts it.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.pop_if(|_, value| *value > 2), Some(('c', 3)));
    /// assert_eq!(map.pop_if(|_, value| *value > 2), None);
    /// ```
    #[inline]
    pub fn pop_if(&mut self, accept: impl FnOnce(&K, &mut V) -> bool) -> Option<(K, V)> {
        self.map.pop_if(accept)
    }

    /// Removes the entry at a position. The last entry takes its place.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert_eq!(map.swap_remove_index(0), Some(('a', 1)));
    /// assert!(map.keys().eq(&['c', 'b']));
    /// ```
    #[inline]
    pub fn swap_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        self.map.swap_remove_index(index)
    }

    /// Removes the entry at a position. The later entries move down. Time: O(n).
    #[inline]
    pub fn shift_remove_index(&mut self, index: usize) -> Option<(K, V)> {
        self.map.shift_remove_index(index)
    }

    /// Moves a range of entries out and keeps the order of the rest, in O(n) time. Panics if
    /// the range is reversed or out of bounds.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.drain(..2).eq([('a', 1), ('b', 2)]));
    /// assert_eq!(map.get_index_of(&'c'), Some(0));
    /// ```
    #[track_caller]
    #[inline]
    pub fn drain<R>(&mut self, range: R) -> Drain<'_, K, V>
    where
        R: RangeBounds<usize>,
    {
        self.map.drain(range)
    }

    /// Moves out the entries of a range that `accept` accepts, as the result is advanced. It
    /// takes O(n) time in all, and panics as [`drain`](Self::drain) does.
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.extract_if(1.., |_, value| *value % 2 == 1).eq([('c', 3)]));
    /// assert!(map.keys().eq(&['a', 'b']));
    /// ```
    #[track_caller]
    #[inline]
    pub fn extract_if<F, R>(&mut self, range: R, accept: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
        R: RangeBounds<usize>,
    {
        self.map.extract_if(range, accept)
    }

    /// Drops the entries that `keep` rejects. The rest keep their order. Time: O(n).
    #[inline]
    pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, keep: F) {
        self.map.retain(keep);
    }

    /// Drops all but the first `len` entries. Time: O(entries dropped).
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.map.truncate(len);
    }

    /// Exchanges two entries. Panics if either position is out of bounds.
    #[track_caller]
    #[inline]
    pub fn swap_indices(&mut self, a: usize, b: usize) {
        self.map.swap_indices(a, b);
    }

    /// Moves an entry and shifts those that it passes. Panics if either position is out of
    /// bounds. Time: O(entries passed).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// map.move_index(0, 2);
    /// assert!(map.keys().eq(&['b', 'c', 'a']));
    /// ```
    #[track_caller]
    #[inline]
    pub fn move_index(&mut self, from: usize, to: usize) {
        self.map.move_index(from, to);
    }

    /// Reverses the order. Time: O(n).
    #[inline]
    pub fn reverse(&mut self) {
        self.map.reverse();
    }

    /// Moves the entries from `at` on to a new map. Panics if `at` is greater than the
    /// length. Time: O(n - at).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// let tail = map.split_off(1);
    /// assert_eq!((map.len(), tail.first()), (1, Some((&'b', &2))));
    /// ```
    #[track_caller]
    pub fn split_off(&mut self, at: usize) -> Self
    where
        S: Clone,
        A: Clone,
    {
        Self {
            map: self.map.split_off(at),
        }
    }

    /// The entries at several positions, with values to change at once. Time: O(N²).
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// let [(_, a), (_, c)] = map.get_disjoint_indices_mut([0, 2]).unwrap();
    /// std::mem::swap(a, c);
    /// assert!(map.values().eq(&[3, 2, 1]));
    /// ```
    pub fn get_disjoint_indices_mut<const N: usize>(
        &mut self,
        indices: [usize; N],
    ) -> Result<[(&K, &mut V); N], GetDisjointMutError> {
        self.map.get_disjoint_indices_mut(indices)
    }
}

/// The value at a position. Panics if that is out of bounds.
impl<K, V, S, A: Allocator> Index<usize> for IndexMap<K, V, S, A> {
    type Output = V;

    #[inline]
    fn index(&self, index: usize) -> &V {
        &self.map[index]
    }
}

impl<K, V, S, A: Allocator> IndexMut<usize> for IndexMap<K, V, S, A> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut V {
        &mut self.map[index]
    }
}
