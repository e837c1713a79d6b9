//! The iterators of an [`ArrayHashMap`], which all follow its order.

use core::fmt::{self, Debug};
use core::iter::{Zip, zip};
use core::ops::RangeBounds;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::slice;

use super::bounds::within;
use super::columns::Columns;
use super::detached::Detached;
use super::{ArrayHashMap, Extractor};
use crate::alloc::Allocator;
use crate::collections::shared::{extracting_iterator, into_iterator, into_value, iterator};

impl<K, V, C, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// The entries, in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter::over(self.store.columns().slices())
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        let (keys, values) = self.as_slices_mut();
        IterMut(zip(keys, values))
    }

    /// Consumes the map and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        IntoKeys(self.into_iter())
    }

    /// Consumes the map and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        IntoValues(self.into_iter())
    }

    /// Calls `f` on each entry, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn for_each<F: FnMut(&K, &V)>(&self, mut f: F) {
        self.iter().for_each(|(key, value)| f(key, value));
    }

    /// Calls `f` on each entry, and lets it change the value.
    #[inline]
    pub fn for_each_mut<F: FnMut(&K, &mut V)>(&mut self, mut f: F) {
        self.iter_mut().for_each(|(key, value)| f(key, value));
    }

    /// Moves a range of entries out and keeps the order of the rest. Time: O(n).
    ///
    /// # Panics
    ///
    /// If the range is reversed or out of bounds.
    #[track_caller]
    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> Drain<'_, K, V> {
        Drain(self.store.drain(within(range, self.len())))
    }

    /// Moves out the entries of a range that `accept` accepts, as the result is advanced, and keeps
    /// the order of the rest. It takes O(n) time in all, and panics as [`drain`](Self::drain) does.
    #[track_caller]
    pub fn extract_if<F>(
        &mut self,
        range: impl RangeBounds<usize>,
        accept: F,
    ) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf(self.extractor(range), accept)
    }
}

into_iterator! {
    impl[K, V, C, A: Allocator] for ArrayHashMap<'_, K, V, C, A>:
        Item = (K, V), IntoIter = IntoIter<K, V, A>,
        by |map| IntoIter(map.store.into_columns().into_entries());
}

iterator! {
    /// The result of [`ArrayHashMap::iter`].
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('a', 1), ('b', 2)]);
    /// assert!(map.iter().rev().eq([(&'b', &2), (&'a', &1)]));
    /// ```
    pub struct Iter<'m, K, V>(Zip<slice::Iter<'m, K>, slice::Iter<'m, V>>);
    type Item = (&'m K, &'m V);
    impl DoubleEndedIterator, ExactSizeIterator, Clone;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.clone();
}

impl<'m, K, V> Iter<'m, K, V> {
    #[inline]
    pub(super) fn over((keys, values, _): (&'m [K], &'m [V], &[u32])) -> Self {
        Self(zip(keys, values))
    }
}

impl<K, V> Default for Iter<'_, K, V> {
    fn default() -> Self {
        Self::over((&[], &[], &[]))
    }
}

iterator! {
    /// The result of [`ArrayHashMap::iter_mut`].
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([(10, 1), (20, 2)]);
    /// map.iter_mut().for_each(|(key, value)| *value += key);
    /// assert_eq!(map.values(), [11, 22]);
    /// ```
    pub struct IterMut<'m, K, V>(Zip<slice::Iter<'m, K>, slice::IterMut<'m, V>>);
    type Item = (&'m K, &'m mut V);
    impl DoubleEndedIterator, ExactSizeIterator;
}

#[allow(unsafe_code)]
// SAFETY: the map is borrowed mutably, so no other thread can reach the keys that are still to come.
unsafe impl<K: Send, V: Send> Send for IterMut<'_, K, V> {}

impl<K, V> Default for IterMut<'_, K, V> {
    fn default() -> Self {
        Self(zip(&[], &mut []))
    }
}

impl<K, V> Debug for IterMut<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IterMut")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

iterator! {
    /// The entries of an [`ArrayHashMap`] that has been consumed.
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('b', 1), ('a', 2)]);
    /// assert!(map.into_iter().eq([('b', 1), ('a', 2)]));
    /// ```
    pub struct IntoIter<K, V, A: Allocator>(pub(crate) Detached<K, V, Columns<K, V, A>>);
    type Item = (K, V);
    impl DoubleEndedIterator, ExactSizeIterator,
        Clone where [K: Clone, V: Clone, A: Clone], Default where [A: Default];
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

impl<K, V, A: Allocator> IntoIter<K, V, A> {
    fn peek(&self) -> Iter<'_, K, V> {
        Iter::over(self.0.slices())
    }
}

iterator! {
    /// The keys of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('a', 1)]);
    /// assert!(map.into_keys().eq(['a']));
    /// ```
    pub struct IntoKeys<K, V, A: Allocator>(IntoIter<K, V, A>);
    type Item = K, by |(key, value)| into_value((value, key));
    impl DoubleEndedIterator, ExactSizeIterator,
        Clone where [K: Clone, V: Clone, A: Clone], Default where [A: Default];
    impl Debug where [K: Debug] by |keys| keys.0.peek().map(|(key, _)| key);
}

iterator! {
    /// The values of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::ArrayHashMap::from([('a', 1)]);
    /// assert!(map.into_values().eq([1]));
    /// ```
    pub struct IntoValues<K, V, A: Allocator>(IntoIter<K, V, A>);
    type Item = V, by into_value;
    impl DoubleEndedIterator, ExactSizeIterator,
        Clone where [K: Clone, V: Clone, A: Clone], Default where [A: Default];
    impl Debug where [V: Debug] by |values| values.0.peek().map(|(_, value)| value);
}

iterator! {
    /// The result of [`ArrayHashMap::drain`]. The map has already closed the gap, so forgetting
    /// this only leaks the entries that it has not yielded.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.drain(..2).eq([('a', 1), ('b', 2)]));
    /// assert_eq!(map.keys(), ['c']);
    /// ```
    pub struct Drain<'m, K, V>(pub(crate) Detached<K, V, &'m ()>);
    type Item = (K, V);
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |drain| Iter::over(drain.0.slices());
}

// As for `Vec`'s drain, the entries lie in borrowed memory.
impl<K, V> Unpin for Drain<'_, K, V> {}
impl<K: RefUnwindSafe, V: RefUnwindSafe> UnwindSafe for Drain<'_, K, V> {}

extracting_iterator! {
    /// The result of [`ArrayHashMap::extract_if`]. The entries that it does not reach stay in the
    /// map. Forgetting it after it has yielded one leaks them all, and leaves an empty map.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.extract_if(1.., |_, value| *value % 2 == 1).eq([('c', 3)]));
    /// assert_eq!(map.keys(), ['a', 'b']);
    /// ```
    pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator>(
        Extractor<'m, K, V, A>, F: FnMut(&K, &mut V) -> bool
    );
    type Item = (K, V), by |extractor, accept| extractor.next(|key, value| accept(key, value));
    at most |extractor| extractor.untested();
}
