//! The calls of an [`IndexSet`] that hash.

use core::cmp::Ordering;
use core::hash::{BuildHasher, Hash};
use core::iter::repeat;
use core::ops::RangeBounds;

use super::{IndexSet, Splice};
use crate::Equivalent;
use crate::alloc::Allocator;
use crate::engine::ordered::Removal;

/// An item's position, and whether it is new.
#[inline]
fn placed((at, old): (usize, Option<()>)) -> (usize, bool) {
    (at, old.is_none())
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> IndexSet<T, S, A> {
    /// Adds `item` at the end, and returns whether it is new. If not, the stored one stays, in its
    /// place. Time: O(1), amortised.
    #[inline]
    pub fn insert(&mut self, item: T) -> bool {
        self.map.insert(item, ()).is_none()
    }

    /// As [`insert`](Self::insert), and also returns the item's position.
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert_eq!(set.insert_full('b'), (1, false));
    /// assert_eq!(set.insert_full('z'), (3, true));
    /// ```
    #[inline]
    pub fn insert_full(&mut self, item: T) -> (usize, bool) {
        placed(self.map.insert_full(item, ()))
    }

    /// As [`insert`](Self::insert), and puts the item at `index`, whether or not it is new. Panics
    /// if `index` would be out of bounds afterwards. Time: O(n).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(!set.shift_insert(2, 'a'));
    /// assert_eq!(set[..], ['b', 'c', 'a']);
    /// ```
    #[track_caller]
    pub fn shift_insert(&mut self, index: usize, item: T) -> bool {
        self.map.shift_insert(index, item, ()).is_none()
    }

    /// As [`insert_full`](Self::insert_full), and puts the item just before the one that is now at
    /// `index`, or at the end if `index` is the length. Panics if it is greater. Time: O(n).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert_eq!(set.insert_before(2, 'a'), (1, false));
    /// assert_eq!(set[..], ['b', 'a', 'c']);
    /// ```
    #[track_caller]
    pub fn insert_before(&mut self, index: usize, item: T) -> (usize, bool) {
        placed(self.map.insert_before(index, item, ()))
    }

    /// As [`insert_full`](Self::insert_full), and keeps a sorted set sorted. Time: O(n).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from([10, 30]);
    /// assert_eq!(set.insert_sorted(20), (1, true));
    /// ```
    pub fn insert_sorted(&mut self, item: T) -> (usize, bool)
    where
        T: Ord,
    {
        placed(self.map.insert_sorted(item, ()))
    }

    /// As [`insert_before`](Self::insert_before), where a binary search with `compare` ends.
    pub fn insert_sorted_by<F: FnMut(&T, &T) -> Ordering>(
        &mut self,
        item: T,
        mut compare: F,
    ) -> (usize, bool) {
        placed(
            self.map
                .insert_sorted_by(item, (), |a, (), b, ()| compare(a, b)),
        )
    }

    /// As [`insert_sorted_by`](Self::insert_sorted_by), by what `sort_key` returns.
    pub fn insert_sorted_by_key<K: Ord, F: FnMut(&T) -> K>(
        &mut self,
        item: T,
        mut sort_key: F,
    ) -> (usize, bool) {
        placed(
            self.map
                .insert_sorted_by_key(item, (), |item, ()| sort_key(item)),
        )
    }

    /// Stores `item` in place of an equal one, and returns that. If there is none, it is added.
    /// Time: O(1), amortised.
    pub fn replace(&mut self, item: T) -> Option<T> {
        self.replace_full(item).1
    }

    /// As [`replace`](Self::replace), and also returns the item's position.
    pub fn replace_full(&mut self, item: T) -> (usize, Option<T>) {
        self.map.replace_key(item, ())
    }

    /// Stores `item` at `index`, and returns the one that was there. If the set has `item`
    /// elsewhere, the error holds its position and the refused item. Panics if `index` is out of
    /// bounds. Time: O(1).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert_eq!(set.replace_index(0, 'z'), Ok('a'));
    /// assert_eq!(set.replace_index(0, 'b'), Err((1, 'b')));
    /// ```
    #[track_caller]
    #[inline]
    pub fn replace_index(&mut self, index: usize, item: T) -> Result<T, (usize, T)> {
        self.map.replace_index(index, item)
    }

    /// Moves a range of items out, and puts `replace_with` there when the result is dropped. An
    /// item that is present outside the range stays where it is. Panics if the range is reversed or
    /// out of bounds. Time: O(n).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(set.splice(1..2, ['x', 'a', 'y']).eq(['b']));
    /// assert_eq!(set[..], ['a', 'x', 'y', 'c']);
    /// ```
    #[track_caller]
    pub fn splice<R: RangeBounds<usize>, I: IntoIterator<Item = T>>(
        &mut self,
        range: R,
        replace_with: I,
    ) -> Splice<'_, I::IntoIter, T, S, A> {
        Splice(
            self.map
                .splice(range, replace_with.into_iter().zip(repeat(()))),
        )
    }

    /// Inserts the items of `other` in their order, and leaves it empty with its memory.
    /// Time: O(items of `other`).
    pub fn append<S2>(&mut self, other: &mut IndexSet<T, S2, A>) {
        self.map.append(&mut other.map);
    }
}

/// An item may be given in any form that is [`Equivalent`] to the stored one and hashes alike.
impl<T, S: BuildHasher, A: Allocator> IndexSet<T, S, A> {
    /// The position of `item`. Time: O(1).
    #[inline]
    pub fn get_index_of<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<usize> {
        self.map.find_equivalent(item)
    }

    /// Whether the set has `item`. Time: O(1).
    #[inline]
    pub fn contains<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> bool {
        self.get_index_of(item).is_some()
    }

    /// The stored item. Time: O(1).
    #[inline]
    pub fn get<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<&T> {
        self.get_index_of(item).map(|at| &self[at])
    }

    /// The position of `item`, and the stored item. Time: O(1).
    #[inline]
    pub fn get_full<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<(usize, &T)> {
        self.get_index_of(item).map(|at| (at, &self[at]))
    }

    /// Removes `item`, and returns whether it was there. The last item takes its place. Time: O(1).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(set.swap_remove(&'a'));
    /// assert_eq!(set[..], ['c', 'b']);
    /// ```
    #[inline]
    pub fn swap_remove<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> bool {
        self.swap_take(item).is_some()
    }

    /// As [`swap_remove`](Self::swap_remove), but returns the stored item.
    #[inline]
    pub fn swap_take<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> Option<T> {
        self.swap_remove_full(item).map(|(_, item)| item)
    }

    /// As [`swap_take`](Self::swap_take), and also returns the position it had.
    #[inline]
    pub fn swap_remove_full<Q: Hash + Equivalent<T> + ?Sized>(
        &mut self,
        item: &Q,
    ) -> Option<(usize, T)> {
        let (at, item, ()) = self.map.remove_equivalent(item, Removal::Swap)?;
        Some((at, item))
    }

    /// Removes `item`, and returns whether it was there. The later items move down. Time: O(n).
    ///
    /// ```
    /// let mut set = ziron::IndexSet::from(['a', 'b', 'c']);
    /// assert!(set.shift_remove(&'a'));
    /// assert_eq!(set[..], ['b', 'c']);
    /// ```
    #[inline]
    pub fn shift_remove<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> bool {
        self.shift_take(item).is_some()
    }

    /// As [`shift_remove`](Self::shift_remove), but returns the stored item.
    #[inline]
    pub fn shift_take<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> Option<T> {
        self.shift_remove_full(item).map(|(_, item)| item)
    }

    /// As [`shift_take`](Self::shift_take), and also returns the position it had.
    #[inline]
    pub fn shift_remove_full<Q: Hash + Equivalent<T> + ?Sized>(
        &mut self,
        item: &Q,
    ) -> Option<(usize, T)> {
        let (at, item, ()) = self.map.remove_equivalent(item, Removal::Shift)?;
        Some((at, item))
    }

    /// indexmap's older name for [`swap_remove`](Self::swap_remove).
    #[deprecated = "it changes the order: say `swap_remove` or `shift_remove`"]
    pub fn remove<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> bool {
        self.swap_remove(item)
    }

    /// indexmap's older name for [`swap_take`](Self::swap_take).
    #[deprecated = "it changes the order: say `swap_take` or `shift_take`"]
    pub fn take<Q: Hash + Equivalent<T> + ?Sized>(&mut self, item: &Q) -> Option<T> {
        self.swap_take(item)
    }
}
