//! Sorting an [`ArrayHashMap`], and searching one that is sorted.
#![allow(unsafe_code)]

use core::cmp::Ordering;

use super::bounds::check_index;
use super::columns::Columns;
use super::{ArrayHashMap, IntoIter};
use crate::alloc::Allocator;
use crate::engine::ordered::merge_sort;

/// The entries before a position, the one at it, and those after it.
pub(crate) type Parted<'m, K, V> = (
    (&'m [K], &'m mut [V]),
    (&'m K, &'m mut V),
    (&'m [K], &'m mut [V]),
);

/// Turns a comparison of two entries into one of two positions.
fn by_position<K, V, A: Allocator>(
    columns: &Columns<K, V, A>,
    mut compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
) -> impl FnMut(&u32, &u32) -> Ordering {
    let (keys, values, _) = columns.slices();
    move |&a, &b| {
        let (a, b) = (a as usize, b as usize);
        compare(&keys[a], &values[a], &keys[b], &values[b])
    }
}

/// Merges if the entries look nearly sorted, which then takes few comparisons. Otherwise core's
/// unstable sort is the quicker, with ties broken by position. It is an insertion sort for short
/// lists.
fn sort_stably(
    order: &mut [u32],
    spare: &mut [u32],
    mut compare: impl FnMut(&u32, &u32) -> Ordering,
) {
    const SAMPLES: usize = 20;
    let step = (order.len() - 1) / SAMPLES;
    let is_descent = |&nth: &usize| compare(&order[nth * step], &order[nth * step + 1]).is_gt();
    if step != 0 && (0..SAMPLES).filter(is_descent).nth(2).is_none() {
        merge_sort(order, spare, &mut |a, b| compare(&a, &b).is_lt());
    } else {
        order.sort_unstable_by(|a, b| compare(a, b).then(a.cmp(b)));
    }
}

/// Turns a sort key into a comparison.
pub(super) fn by_key<K, V, T: Ord>(
    mut sort_key: impl FnMut(&K, &V) -> T,
) -> impl FnMut(&K, &V, &K, &V) -> Ordering {
    move |a, a_value, b, b_value| sort_key(a, a_value).cmp(&sort_key(b, b_value))
}

/// A sort takes O(n log n) time, and a stable one O(n) if only a few entries are out of place. A
/// binary search takes O(log n), and the rest O(n).
///
/// No sort hashes, and only [`sort_by_cached_key`](Self::sort_by_cached_key) allocates. If a
/// comparison panics, the order is unchanged.
impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// Sorts the entries by key.
    pub fn sort_keys(&mut self)
    where
        K: Ord,
    {
        self.sort_by(|a, _, b, _| a.cmp(b));
    }

    /// Sorts the entries. `compare` receives the key and value of one entry, then of another. Ties
    /// keep their order.
    ///
    /// ```
    /// let mut votes = ziron::ArrayHashMap::from([("red", 1), ("green", 5), ("blue", 1)]);
    /// votes.sort_by(|_, a, _, b| b.cmp(a));
    /// assert_eq!(votes.keys(), ["green", "red", "blue"]);
    /// ```
    pub fn sort_by(&mut self, compare: impl FnMut(&K, &V, &K, &V) -> Ordering) {
        // SAFETY: both sorts keep each number once, whatever the comparison answers.
        unsafe {
            self.store.reorder(|columns, order, spare| {
                sort_stably(order, spare, by_position(columns, compare));
            });
        }
    }

    /// Sorts the entries by what `sort_key` returns. Ties keep their order.
    pub fn sort_by_key<T: Ord>(&mut self, sort_key: impl FnMut(&K, &V) -> T) {
        self.sort_by(by_key(sort_key));
    }

    /// As [`sort_by_key`](Self::sort_by_key), but calls `sort_key` at most once for each entry. It
    /// keeps the results in memory from the map's allocator, and panics if there is none.
    pub fn sort_by_cached_key<T: Ord>(&mut self, mut sort_key: impl FnMut(&K, &V) -> T) {
        let sort = |columns: &Columns<K, V, A>, order: &mut [u32], spare: &mut [u32]| {
            let (keys, values, _) = columns.slices();
            let mut cache = Columns::new(columns.allocator());
            cache
                .set_capacity(keys.len())
                .unwrap_or_else(|error| error.raise());
            cache.fill(
                keys.iter()
                    .zip(values)
                    .map(|(key, value)| (sort_key(key, value), ())),
            );
            sort_stably(order, spare, by_position(&cache, |a, (), b, ()| a.cmp(b)));
        };
        // SAFETY: both sorts keep each number once, whatever the comparison answers.
        unsafe { self.store.reorder(sort) };
    }

    /// As [`sort_keys`](Self::sort_keys), but keys that compare equal may change their order.
    pub fn sort_unstable_keys(&mut self)
    where
        K: Ord,
    {
        self.sort_unstable_by(|a, _, b, _| a.cmp(b));
    }

    /// As [`sort_by`](Self::sort_by), but ties may change their order. That is quicker if there
    /// are many.
    pub fn sort_unstable_by(&mut self, compare: impl FnMut(&K, &V, &K, &V) -> Ordering) {
        // SAFETY: core's sorts keep each item once, whatever the comparison answers.
        unsafe {
            self.store.reorder(|columns, order, _| {
                order.sort_unstable_by(by_position(columns, compare));
            });
        }
    }

    /// As [`sort_by_key`](Self::sort_by_key), but ties may change their order.
    pub fn sort_unstable_by_key<T: Ord>(&mut self, sort_key: impl FnMut(&K, &V) -> T) {
        self.sort_unstable_by(by_key(sort_key));
    }

    /// Consumes the map and yields its entries as [`sort_by`](Self::sort_by) would order them.
    pub fn sorted_by(
        mut self,
        compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
    ) -> IntoIter<K, V, A> {
        self.sort_by(compare);
        self.into_iter()
    }

    /// As [`sorted_by`](Self::sorted_by), but ties may change their order.
    pub fn sorted_unstable_by(
        mut self,
        compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
    ) -> IntoIter<K, V, A> {
        self.sort_unstable_by(compare);
        self.into_iter()
    }

    /// Puts at `index` the entry that a sort would, with none greater before it and none less after
    /// it. Returns those three parts. Panics if there is no entry at `index`.
    ///
    /// ```
    /// let mut ages = ziron::ArrayHashMap::from([("yew", 900), ("fig", 40), ("oak", 300)]);
    /// let (younger, median, _) = ages.select_nth_unstable_by(1, |_, a, _, b| a.cmp(b));
    /// assert_eq!((younger.0, median), (&["fig"][..], (&"oak", &mut 300)));
    /// ```
    #[track_caller]
    pub fn select_nth_unstable_by(
        &mut self,
        index: usize,
        compare: impl FnMut(&K, &V, &K, &V) -> Ordering,
    ) -> Parted<'_, K, V> {
        check_index(index, self.len());
        // SAFETY: core's selection keeps each item once, whatever the comparison answers.
        unsafe {
            self.store.reorder(|columns, order, _| {
                order.select_nth_unstable_by(index, by_position(columns, compare));
            });
        }
        let (keys, values) = self.as_slices_mut();
        let (before, rest) = values.split_at_mut(index);
        let (at, after) = rest.split_at_mut(1);
        (
            (&keys[..index], before),
            (&keys[index], &mut at[0]),
            (&keys[index + 1..], after),
        )
    }

    /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), in the order of the keys.
    #[track_caller]
    pub fn select_nth_unstable_keys(&mut self, index: usize) -> Parted<'_, K, V>
    where
        K: Ord,
    {
        self.select_nth_unstable_by(index, |a, _, b, _| a.cmp(b))
    }

    /// As [`select_nth_unstable_by`](Self::select_nth_unstable_by), by what `sort_key` returns.
    #[track_caller]
    pub fn select_nth_unstable_by_key<T: Ord>(
        &mut self,
        index: usize,
        sort_key: impl FnMut(&K, &V) -> T,
    ) -> Parted<'_, K, V> {
        self.select_nth_unstable_by(index, by_key(sort_key))
    }

    /// In a map sorted by key, the position of `key`, or else the one at which it belongs.
    pub fn binary_search_keys(&self, key: &K) -> Result<usize, usize>
    where
        K: Ord,
    {
        self.keys().binary_search(key)
    }

    /// In a sorted map, the position of an entry that `compare` calls equal to the one sought, or
    /// else the position at which that belongs.
    ///
    /// ```
    /// let ages = ziron::ArrayHashMap::from([("fig", 40), ("oak", 300), ("yew", 900)]);
    /// assert_eq!(ages.binary_search_by(|_, age| age.cmp(&300)), Ok(1));
    /// assert_eq!(ages.binary_search_by(|_, age| age.cmp(&500)), Err(2));
    /// ```
    pub fn binary_search_by<'m>(
        &'m self,
        compare: impl FnMut(&'m K, &'m V) -> Ordering,
    ) -> Result<usize, usize> {
        self.store.columns().binary_search(compare)
    }

    /// As [`binary_search_by`](Self::binary_search_by), in a map sorted by what `sort_key` returns.
    pub fn binary_search_by_key<'m, T: Ord>(
        &'m self,
        sought: &T,
        mut sort_key: impl FnMut(&'m K, &'m V) -> T,
    ) -> Result<usize, usize> {
        self.binary_search_by(|key, value| sort_key(key, value).cmp(sought))
    }

    /// The number of entries that `is_before` accepts, if they all come first.
    pub fn partition_point(&self, mut is_before: impl FnMut(&K, &V) -> bool) -> usize {
        let side = |key, value| match is_before(key, value) {
            true => Ordering::Less,
            false => Ordering::Greater,
        };
        self.binary_search_by(side).unwrap_or_else(|at| at)
    }

    /// Whether the keys are in order.
    pub fn is_sorted(&self) -> bool
    where
        K: PartialOrd,
    {
        self.keys().is_sorted()
    }

    /// Whether `in_order` accepts each entry together with the next.
    pub fn is_sorted_by<'m>(
        &'m self,
        mut in_order: impl FnMut(&'m K, &'m V, &'m K, &'m V) -> bool,
    ) -> bool {
        self.iter()
            .is_sorted_by(|a, b| in_order(a.0, a.1, b.0, b.1))
    }

    /// Whether what `sort_key` returns is in order.
    pub fn is_sorted_by_key<'m, T: PartialOrd>(
        &'m self,
        mut sort_key: impl FnMut(&'m K, &'m V) -> T,
    ) -> bool {
        self.iter()
            .is_sorted_by_key(|(key, value)| sort_key(key, value))
    }
}
