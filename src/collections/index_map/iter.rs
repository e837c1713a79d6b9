//! Iterating over an [`IndexMap`]. The iterators are `ArrayHashMap`'s, except where that gives
//! slices.

use core::fmt::Debug;
use core::iter::{Zip, zip};
use core::marker::PhantomData;
use core::ops::Index;
use core::slice;

use super::{IndexMap, Iter, IterMut};
use crate::alloc::Allocator;
use crate::collections::shared::{Global, into_iterator, iterator};
use crate::{HasherContext, array_hash_map};

impl<K, V, S, A: Allocator> IndexMap<K, V, S, A> {
    /// The entries, in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        self.map.iter()
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        self.map.iter_mut()
    }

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

    /// Consumes the map and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        self.map.into_keys()
    }

    /// Consumes the map and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        self.map.into_values()
    }
}

into_iterator! {
    impl[K, V, S, A: Allocator] for IndexMap<K, V, S, A>:
        Item = (K, V), IntoIter = IntoIter<K, V, A>, by |this| this.map.into_iter();
    impl['m, K, V, S, A: Allocator] for &'m IndexMap<K, V, S, A>:
        Item = (&'m K, &'m V), IntoIter = Iter<'m, K, V>, by |map| map.iter();
    impl['m, K, V, S, A: Allocator] for &'m mut IndexMap<K, V, S, A>:
        Item = (&'m K, &'m mut V), IntoIter = IterMut<'m, K, V>, by |map| map.iter_mut();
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

/// The entries of a map that has been consumed.
///
/// ```
/// let map = ziron::IndexMap::from([('a', 1)]);
/// assert!(map.into_iter().eq([('a', 1)]));
/// ```
pub type IntoIter<K, V, A = Global> = array_hash_map::IntoIter<K, V, A>;

/// The keys of a map that has been consumed.
///
/// ```
/// let map = ziron::IndexMap::from([('a', 1)]);
/// assert!(map.into_keys().eq(['a']));
/// ```
pub type IntoKeys<K, V, A = Global> = array_hash_map::IntoKeys<K, V, A>;

/// The values of a map that has been consumed.
///
/// ```
/// let map = ziron::IndexMap::from([('a', 1)]);
/// assert!(map.into_values().eq([1]));
/// ```
pub type IntoValues<K, V, A = Global> = array_hash_map::IntoValues<K, V, A>;

/// The result of [`IndexMap::extract_if`].
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2), ('c', 3)]);
/// assert!(map.extract_if(1.., |_, value| *value % 2 == 1).eq([('c', 3)]));
/// ```
pub type ExtractIf<'m, K, V, F, A = Global> = array_hash_map::ExtractIf<'m, K, V, F, A>;

/// The result of [`IndexMap::splice`].
///
/// ```
/// let mut map = ziron::IndexMap::from([('a', 1), ('b', 2)]);
/// assert!(map.splice(..1, [('x', 7), ('y', 8)]).eq([('a', 1)]));
/// assert!(map.keys().eq(&['x', 'y', 'b']));
/// ```
pub type Splice<'m, I, K, V, S, A = Global> =
    array_hash_map::Splice<'m, I, K, V, HasherContext<S>, A>;
