//! Iterating over a [`HashMap`]. The iterators are `ExHashMap`'s, which wrap the same table.

use super::{HashMap, Iter, IterMut, Keys, Values, ValuesMut};
use crate::alloc::Allocator;
use crate::collections::shared::{Global, into_iterator};
use crate::ex_hash_map;
use crate::hash_table::Extractor;

/// All the iterators of a map follow one order. A whole pass takes O(capacity) time.
impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.table.iter())
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.table.iter_mut())
    }

    /// The keys.
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.iter())
    }

    /// The values.
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values(self.iter())
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut())
    }

    /// Consumes the map and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        ex_hash_map::IntoKeys(self.into_iter())
    }

    /// Consumes the map and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        ex_hash_map::IntoValues(self.into_iter())
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, K, V, A> {
        ex_hash_map::Drain(self.table.drain())
    }

    /// Moves out the entries that `accept` accepts, as the result is advanced.
    ///
    /// ```
    /// let mut map = ziron::HashMap::from([('a', 1), ('b', 2)]);
    /// assert!(map.extract_if(|_, value| *value > 1).eq([('b', 2)]));
    /// assert_eq!(map.len(), 1);
    /// ```
    #[inline]
    pub fn extract_if<F: FnMut(&K, &mut V) -> bool>(
        &mut self,
        accept: F,
    ) -> ExtractIf<'_, K, V, F, A> {
        ex_hash_map::ExtractIf(Extractor::new(&mut self.table), accept)
    }
}

into_iterator! {
    impl[K, V, S, A: Allocator] for HashMap<K, V, S, A>:
        Item = (K, V), IntoIter = IntoIter<K, V, A>,
        by |map| ex_hash_map::IntoIter(map.table.into_iter());
    impl['m, K, V, S, A: Allocator] for &'m HashMap<K, V, S, A>:
        Item = (&'m K, &'m V), IntoIter = Iter<'m, K, V>, by |map| map.iter();
    impl['m, K, V, S, A: Allocator] for &'m mut HashMap<K, V, S, A>:
        Item = (&'m K, &'m mut V), IntoIter = IterMut<'m, K, V>, by |map| map.iter_mut();
}

/// The entries of a map that has been consumed.
///
/// ```
/// let map = ziron::HashMap::from([('a', 1)]);
/// assert!(map.into_iter().eq([('a', 1)]));
/// ```
pub type IntoIter<K, V, A = Global> = ex_hash_map::IntoIter<K, V, A>;

/// The keys of a map that has been consumed.
///
/// ```
/// let map = ziron::HashMap::from([('a', 1)]);
/// assert!(map.into_keys().eq(['a']));
/// ```
pub type IntoKeys<K, V, A = Global> = ex_hash_map::IntoKeys<K, V, A>;

/// The values of a map that has been consumed.
///
/// ```
/// let map = ziron::HashMap::from([('a', 1)]);
/// assert!(map.into_values().eq([1]));
/// ```
pub type IntoValues<K, V, A = Global> = ex_hash_map::IntoValues<K, V, A>;

/// The result of [`HashMap::drain`].
///
/// ```
/// let mut map = ziron::HashMap::from([('a', 1)]);
/// assert!(map.drain().eq([('a', 1)]));
/// assert!(map.is_empty());
/// ```
pub type Drain<'m, K, V, A = Global> = ex_hash_map::Drain<'m, K, V, A>;

/// The result of [`HashMap::extract_if`]. The entries that it does not reach stay in the map.
///
/// ```
/// let mut map = ziron::HashMap::from([('a', 1), ('b', 2)]);
/// assert!(map.extract_if(|_, _| true).next().is_some());
/// assert_eq!(map.len(), 1);
/// ```
pub type ExtractIf<'m, K, V, F, A = Global> = ex_hash_map::ExtractIf<'m, K, V, F, A>;
