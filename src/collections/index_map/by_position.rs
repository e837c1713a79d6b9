//! The calls of an [`IndexMap`] that do not hash.

use core::cmp::Ordering;
use core::ops::{Index, IndexMut, RangeBounds};

use super::{Drain, ExtractIf, IndexMap, IndexedEntry, IntoIter};
use crate::GetDisjointMutError;
use crate::alloc::Allocator;
use crate::array_hash_map::Parted;
use crate::collections::shared::{forward, ordered_front};

impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    ordered_front!(key: K, hasher: S, allocator: A);

    forward! { to self.map;
        /// The keys and the values, in order.
        ///
        /// ```
        /// let map = ziron::IndexMap::from([('b', 1), ('a', 2)]);
        /// let (keys, values) = map.as_slices();
        /// assert!(keys == ['b', 'a'] && values == [1, 2]);
        /// ```
        pub fn as_slices(&self) -> (&[K], &[V]);
        /// The keys, together with values to change.
        pub fn as_slices_mut(&mut self) -> (&[K], &mut [V]);
        /// The keys and values of a range, unless that is reversed or out of bounds.
        pub fn get_range<R>(&self, range: R) -> Option<(&[K], &[V])> where [R: RangeBounds<usize>];
        /// As [`get_range`](Self::get_range), with values to change.
        pub fn get_range_mut<R>(&mut self, range: R) -> Option<(&[K], &mut [V])>
            where [R: RangeBounds<usize>];
        /// The entry at a position.
        pub fn get_index(&self, index: usize) -> Option<(&K, &V)>;
        /// The entry at a position, with a value to change.
        pub fn get_index_mut(&mut self, index: usize) -> Option<(&K, &mut V)>;
        /// A handle on the entry at a position.
        pub fn get_index_entry(&mut self, index: usize) -> Option<IndexedEntry<'_, K, V, A>>;
        /// The first entry.
        pub fn first(&self) -> Option<(&K, &V)>;
        /// The first entry, with a value to change.
        pub fn first_mut(&mut self) -> Option<(&K, &mut V)>;
        /// A handle on the first entry.
        pub fn first_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>>;
        /// The last entry.
        pub fn last(&self) -> Option<(&K, &V)>;
        /// The last entry, with a value to change.
        pub fn last_mut(&mut self) -> Option<(&K, &mut V)>;
        /// A handle on the last entry.
        pub fn last_entry(&mut self) -> Option<IndexedEntry<'_, K, V, A>>;

        /// Removes and returns the last entry, in constant time.
        pub fn pop(&mut self) -> Option<(K, V)>;
        /// Removes and returns the last entry, if `accept` accepts it.
        pub fn pop_if(&mut self, accept: impl FnOnce(&K, &mut V) -> bool) -> Option<(K, V)>;
        /// Removes the entry at a position, in constant time. The last entry takes its place.
        pub fn swap_remove_index(&mut self, index: usize) -> Option<(K, V)>;
        /// Removes the entry at a position. The later entries move down, in linear time.
        pub fn shift_remove_index(&mut self, index: usize) -> Option<(K, V)>;
        /// Moves a range of entries out and keeps the order of the rest, in linear time. Panics if
        /// the range is reversed or out of bounds.
        #[track_caller]
        pub fn drain<R>(&mut self, range: R) -> Drain<'_, K, V> where [R: RangeBounds<usize>];
        /// Moves out the entries of a range that `accept` accepts, as the result is advanced. It
        /// takes linear time in all, and panics as [`drain`](Self::drain) does.
        #[track_caller]
        pub fn extract_if<F, R>(&mut self, range: R, accept: F) -> ExtractIf<'_, K, V, F, A>
            where [F: FnMut(&K, &mut V) -> bool, R: RangeBounds<usize>];
    }

    /// The entries at several positions, with values to change at once.
    pub fn get_disjoint_indices_mut<const N: usize>(
        &mut self,
        indices: [usize; N],
    ) -> Result<[(&K, &mut V); N], GetDisjointMutError> {
        self.map.get_disjoint_indices_mut(indices)
    }
}

/// A comparison receives the key and value of one entry, then of another. If it panics, the order
/// is unchanged.
impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    forward! { to self.map;
        /// Sorts the entries by key.
        pub fn sort_keys(&mut self) where [K: Ord];
        /// Sorts the entries. Ties keep their order.
        pub fn sort_by<F>(&mut self, compare: F) where [F: FnMut(&K, &V, &K, &V) -> Ordering];
        /// Sorts the entries by what `sort_key` returns. Ties keep their order.
        pub fn sort_by_key<T, F>(&mut self, sort_key: F) where [T: Ord, F: FnMut(&K, &V) -> T];
        /// As [`sort_by_key`](Self::sort_by_key), but calls `sort_key` at most once for each entry.
        pub fn sort_by_cached_key<T, F>(&mut self, sort_key: F)
            where [T: Ord, F: FnMut(&K, &V) -> T];
        /// As [`sort_keys`](Self::sort_keys), but keys that compare equal may change their order.
        pub fn sort_unstable_keys(&mut self) where [K: Ord];
        /// As [`sort_by`](Self::sort_by), but ties may change their order.
        pub fn sort_unstable_by<F>(&mut self, compare: F)
            where [F: FnMut(&K, &V, &K, &V) -> Ordering];
        /// As [`sort_by_key`](Self::sort_by_key), but ties may change their order.
        pub fn sort_unstable_by_key<T, F>(&mut self, sort_key: F)
            where [T: Ord, F: FnMut(&K, &V) -> T];
        /// Consumes the map and yields its entries as [`sort_by`](Self::sort_by) would order them.
        pub fn sorted_by<F>(self, compare: F) -> IntoIter<K, V, A>
            where [F: FnMut(&K, &V, &K, &V) -> Ordering];
        /// As [`sorted_by`](Self::sorted_by), but ties may change their order.
        pub fn sorted_unstable_by<F>(self, compare: F) -> IntoIter<K, V, A>
            where [F: FnMut(&K, &V, &K, &V) -> Ordering];

        /// Puts at `index` the entry that a sort would, with none greater before it and none less
        /// after it. Returns those three parts. Panics if there is no entry at `index`.
        #[track_caller]
        pub fn select_nth_unstable_by<F>(&mut self, index: usize, compare: F) -> Parted<'_, K, V>
            where [F: FnMut(&K, &V, &K, &V) -> Ordering];
        /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), in the order of the keys.
        #[track_caller]
        pub fn select_nth_unstable_keys(&mut self, index: usize) -> Parted<'_, K, V> where [K: Ord];
        /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), by what `sort_key` returns.
        #[track_caller]
        pub fn select_nth_unstable_by_key<T, F>(&mut self, index: usize, sort_key: F)
            -> Parted<'_, K, V> where [T: Ord, F: FnMut(&K, &V) -> T];

        /// In a map sorted by key, the position of `key`, or else the one at which it belongs.
        pub fn binary_search_keys(&self, key: &K) -> Result<usize, usize> where [K: Ord];
        /// In a sorted map, the position of an entry that `compare` calls equal to the one sought,
        /// or else the position at which that belongs.
        pub fn binary_search_by<'m, F>(&'m self, compare: F) -> Result<usize, usize>
            where [F: FnMut(&'m K, &'m V) -> Ordering];
        /// As [`binary_search_by`](Self::binary_search_by), by what `sort_key` returns.
        pub fn binary_search_by_key<'m, T, F>(&'m self, sought: &T, sort_key: F)
            -> Result<usize, usize> where [T: Ord, F: FnMut(&'m K, &'m V) -> T];
        /// The number of entries that `is_before` accepts, if they all come first.
        pub fn partition_point<P>(&self, is_before: P) -> usize where [P: FnMut(&K, &V) -> bool];
        /// Whether `in_order` accepts each entry together with the next.
        pub fn is_sorted_by<'m, F>(&'m self, in_order: F) -> bool
            where [F: FnMut(&'m K, &'m V, &'m K, &'m V) -> bool];
        /// Whether what `sort_key` returns is in order.
        pub fn is_sorted_by_key<'m, F, T>(&'m self, sort_key: F) -> bool
            where [F: FnMut(&'m K, &'m V) -> T, T: PartialOrd];
    }
}

/// The value at a position. Panics if that is out of bounds.
impl<K, V, S, A: Allocator> Index<usize> for IndexMap<K, V, S, A> {
    type Output = V;

    forward! { to self.map; fn index(&self, index: usize) -> &V; }
}

impl<K, V, S, A: Allocator> IndexMut<usize> for IndexMap<K, V, S, A> {
    forward! { to self.map; fn index_mut(&mut self, index: usize) -> &mut V; }
}
