//! The iterators of an [`ExHashMap`], which `HashMap` shares. All of them use one order.

use core::fmt::Debug;

#[cfg(doc)]
use crate::ExHashMap;
use crate::alloc::Allocator;
use crate::collections::hash_table::{self, Extractor};
use crate::collections::shared::{extracting_iterator, into_value, iterator};

iterator! {
    /// The result of [`ExHashMap::iter`].
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.iter().eq([(&'a', &1)]));
    /// ```
    pub struct Iter<'m, K, V>(pub(crate) hash_table::Iter<'m, (K, V)>);
    type Item = (&'m K, &'m V), by |(key, value)| (key, value);
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.clone();
}

iterator! {
    /// The result of [`ExHashMap::iter_mut`].
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// map.iter_mut().for_each(|(_, value)| *value += 1);
    /// assert_eq!(map[&'a'], 2);
    /// ```
    pub struct IterMut<'m, K, V>(pub(crate) hash_table::IterMut<'m, (K, V)>);
    type Item = (&'m K, &'m mut V), by |(key, value)| (&*key, value);
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The entries of an [`ExHashMap`] that has been consumed.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.into_iter().eq([('a', 1)]));
    /// ```
    pub struct IntoIter<K, V, A: Allocator>(pub(crate) hash_table::IntoIter<(K, V), A>);
    type Item = (K, V);
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The result of [`ExHashMap::drain`]. Dropping it drops the rest. Forgetting it leaks them and the
    /// memory, and leaves an empty map.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.drain().eq([('a', 1)]));
    /// assert!(map.is_empty());
    /// ```
    pub struct Drain<'m, K, V, A: Allocator = &'m dyn Allocator>(
        pub(crate) hash_table::Drain<'m, (K, V), A>
    );
    type Item = (K, V);
    impl ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |drain| drain.0.iter();
}

extracting_iterator! {
    /// The result of [`ExHashMap::extract_if`]. The entries that it does not reach stay in the map.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// map.insert('b', 2);
    /// assert!(map.extract_if(|_, value| *value > 1).eq([('b', 2)]));
    /// assert_eq!(map.len(), 1);
    /// ```
    pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator>(
        pub(crate) Extractor<'m, (K, V), A>, F: FnMut(&K, &mut V) -> bool
    );
    type Item = (K, V), by |iter, accept| iter.next(|(key, value)| accept(key, value));
    at most |iter| iter.untested();
}

iterator! {
    /// The keys of a map.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.keys().eq(&['a']));
    /// ```
    pub struct Keys<'m, K, V>(pub(crate) Iter<'m, K, V>);
    type Item = &'m K, by |(key, _)| key;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug] by |keys| keys.clone();
}

iterator! {
    /// The values of a map.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.values().eq(&[1]));
    /// ```
    pub struct Values<'m, K, V>(pub(crate) Iter<'m, K, V>);
    type Item = &'m V, by |(_, value)| value;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [V: Debug] by |values| values.clone();
}

iterator! {
    /// The values of a map, to change.
    ///
    /// ```
    /// let mut map = ziron::ExHashMap::from([('a', 1)]);
    /// map.values_mut().for_each(|value| *value += 1);
    /// assert_eq!(map[&'a'], 2);
    /// ```
    pub struct ValuesMut<'m, K, V>(pub(crate) IterMut<'m, K, V>);
    type Item = &'m mut V, by |(_, value)| value;
    impl ExactSizeIterator, Default;
    impl Debug where [V: Debug] by |values| values.0.peek().map(|(_, value)| value);
}

iterator! {
    /// The keys of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.into_keys().eq(['a']));
    /// ```
    pub struct IntoKeys<K, V, A: Allocator>(pub(crate) IntoIter<K, V, A>);
    type Item = K, by |(key, value)| into_value((value, key));
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug] by |keys| keys.0.peek().map(|(key, _)| key);
}

iterator! {
    /// The values of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::ExHashMap::from([('a', 1)]);
    /// assert!(map.into_values().eq([1]));
    /// ```
    pub struct IntoValues<K, V, A: Allocator>(pub(crate) IntoIter<K, V, A>);
    type Item = V, by into_value;
    impl ExactSizeIterator, Default;
    impl Debug where [V: Debug] by |values| values.0.peek().map(|(_, value)| value);
}

impl<K, V> IterMut<'_, K, V> {
    fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.iter())
    }
}

impl<K, V, A: Allocator> IntoIter<K, V, A> {
    pub(crate) fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.iter())
    }
}
