//! The iterators that an [`IndexMap`] has where the map beneath gives slices.

use core::fmt::Debug;
use core::iter::{Zip, zip};
use core::marker::PhantomData;
use core::ops::Index;
use core::slice;

use super::IndexMap;
use crate::alloc::Allocator;
use crate::collections::shared::iterator;

impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    /// The keys, in order.
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.map.keys().iter(), PhantomData)
    }

    /// The values, in order.
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values(self.map.values().iter(), PhantomData)
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.map.values_mut().iter_mut(), PhantomData)
    }
}

iterator! {
    /// The result of [`IndexMap::keys`]. It can be indexed, from the key that is next.
    ///
    /// ```
    /// let map = ziron::IndexMap::from([('b', 1), ('a', 2)]);
    /// assert_eq!(map.keys()[1], 'a');
    /// assert_eq!(map.keys().as_slice(), ['b', 'a']);
    /// ```
    pub struct Keys<'m, K, V>(slice::Iter<'m, K>, PhantomData<&'m V>);
    type Item = &'m K;
    impl DoubleEndedIterator, ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug] by |keys| keys.as_slice();
}

impl<'m, K, V> Keys<'m, K, V> {
    /// The keys still to come.
    pub fn as_slice(&self) -> &'m [K] {
        self.0.as_slice()
    }
}

impl<K, V> Index<usize> for Keys<'_, K, V> {
    type Output = K;

    #[inline]
    fn index(&self, index: usize) -> &K {
        &self.as_slice()[index]
    }
}

iterator! {
    /// The result of [`IndexMap::values`].
    ///
    /// ```
    /// let map = ziron::IndexMap::from([('b', 1), ('a', 2)]);
    /// assert!(map.values().rev().eq(&[2, 1]));
    /// ```
    pub struct Values<'m, K, V>(slice::Iter<'m, V>, PhantomData<&'m K>);
    type Item = &'m V;
    impl DoubleEndedIterator, ExactSizeIterator, Clone, Default;
    impl Debug where [V: Debug] by |values| values.as_slice();
}

impl<'m, K, V> Values<'m, K, V> {
    /// The values still to come.
    pub fn as_slice(&self) -> &'m [V] {
        self.0.as_slice()
    }
}

iterator! {
    /// The result of [`IndexMap::values_mut`].
    ///
    /// ```
    /// let mut map = ziron::IndexMap::from([('a', 1)]);
    /// map.values_mut().for_each(|value| *value += 1);
    /// assert_eq!(map[0], 2);
    /// ```
    pub struct ValuesMut<'m, K, V>(slice::IterMut<'m, V>, PhantomData<&'m mut K>);
    type Item = &'m mut V;
    impl DoubleEndedIterator, ExactSizeIterator, Default;
    impl Debug where [V: Debug] by |values| values.0.as_slice();
}

iterator! {
    /// The result of [`MutableKeys::iter_mut2`](super::MutableKeys::iter_mut2).
    ///
    /// ```
    /// use ziron::index_map::MutableKeys;
    ///
    /// let mut map = ziron::IndexMap::from([('a', 1)]);
    /// assert!(map.iter_mut2().eq([(&mut 'a', &mut 1)]));
    /// ```
    #[derive(Debug)]
    pub struct IterMut2<'m, K, V>(pub(super) Zip<slice::IterMut<'m, K>, slice::IterMut<'m, V>>);
    type Item = (&'m mut K, &'m mut V);
    impl DoubleEndedIterator, ExactSizeIterator;
}

impl<K, V> Default for IterMut2<'_, K, V> {
    fn default() -> Self {
        Self(zip(&mut [], &mut []))
    }
}
