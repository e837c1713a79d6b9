//! The iterators of an [`ExHashMap`]. All of them use one order.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::ExHashMap;
use crate::alloc::Allocator;
use crate::collections::shared::into_value;
use crate::collections::shared::{debug_as_list, through_inner, wrap_iterator};
use crate::hash_table::{self, Extractor};

impl<K, V, C, A: Allocator> ExHashMap<'_, K, V, C, A> {
    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter {
            inner: self.table.iter(),
        }
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut {
            inner: self.table.iter_mut(),
        }
    }

    /// The keys.
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys {
            inner: self.table.iter(),
        }
    }

    /// The values.
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values {
            inner: self.table.iter(),
        }
    }

    /// The values, to change.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut {
            inner: self.table.iter_mut(),
        }
    }

    /// Consumes the map and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        IntoKeys {
            inner: self.table.into_iter(),
        }
    }

    /// Consumes the map and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        IntoValues {
            inner: self.table.into_iter(),
        }
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, K, V, A> {
        Drain {
            inner: self.table.drain(),
        }
    }

    /// Moves out the entries that `accept` accepts, as the result is advanced.
    #[inline]
    pub fn extract_if<F>(&mut self, accept: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf {
            extractor: Extractor::new(&mut self.table),
            accept,
        }
    }
}

impl<K, V, C, A: Allocator> IntoIterator for ExHashMap<'_, K, V, C, A> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, A>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        IntoIter {
            inner: self.table.into_iter(),
        }
    }
}

/// The result of [`ExHashMap::iter`].
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.iter().eq([(&'a', &1)]));
/// ```
pub struct Iter<'m, K, V> {
    inner: hash_table::Iter<'m, (K, V)>,
}

wrap_iterator!(exact ['m, K, V] Iter<'m, K, V> => (&'m K, &'m V), |(key, value)| (key, value));
through_inner!(Clone [K, V] Iter<'_, K, V>);
through_inner!(Default [K, V] Iter<'_, K, V>);
debug_as_list!([K: Debug, V: Debug] Iter<'_, K, V>, |iter| iter.clone());

/// The result of [`ExHashMap::iter_mut`].
///
/// ```
/// let mut map = ziron::ExHashMap::from([('a', 1)]);
/// map.iter_mut().for_each(|(_, value)| *value += 1);
/// assert_eq!(map[&'a'], 2);
/// ```
pub struct IterMut<'m, K, V> {
    inner: hash_table::IterMut<'m, (K, V)>,
}

wrap_iterator!(exact ['m, K, V] IterMut<'m, K, V> => (&'m K, &'m mut V), |(key, value)| {
    (&*key, value)
});
through_inner!(Default [K, V] IterMut<'_, K, V>);
debug_as_list!([K: Debug, V: Debug] IterMut<'_, K, V>, |iter| iter.inner.iter());

/// The result of [`ExHashMap::keys`].
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.keys().eq(&['a']));
/// ```
pub struct Keys<'m, K, V> {
    inner: hash_table::Iter<'m, (K, V)>,
}

wrap_iterator!(exact ['m, K, V] Keys<'m, K, V> => &'m K, |(key, _)| key);
through_inner!(Clone [K, V] Keys<'_, K, V>);
through_inner!(Default [K, V] Keys<'_, K, V>);
debug_as_list!([K: Debug, V] Keys<'_, K, V>, |iter| iter.clone());

/// The result of [`ExHashMap::values`].
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.values().eq(&[1]));
/// ```
pub struct Values<'m, K, V> {
    inner: hash_table::Iter<'m, (K, V)>,
}

wrap_iterator!(exact ['m, K, V] Values<'m, K, V> => &'m V, |(_, value)| value);
through_inner!(Clone [K, V] Values<'_, K, V>);
through_inner!(Default [K, V] Values<'_, K, V>);
debug_as_list!([K, V: Debug] Values<'_, K, V>, |iter| iter.clone());

/// The result of [`ExHashMap::values_mut`].
///
/// ```
/// let mut map = ziron::ExHashMap::from([('a', 1)]);
/// map.values_mut().for_each(|value| *value += 1);
/// assert_eq!(map[&'a'], 2);
/// ```
pub struct ValuesMut<'m, K, V> {
    inner: hash_table::IterMut<'m, (K, V)>,
}

wrap_iterator!(exact ['m, K, V] ValuesMut<'m, K, V> => &'m mut V, |(_, value)| value);
through_inner!(Default [K, V] ValuesMut<'_, K, V>);
debug_as_list!([K, V: Debug] ValuesMut<'_, K, V>, |iter| Values { inner: iter.inner.iter() });

/// The entries of an [`ExHashMap`] that has been consumed.
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.into_iter().eq([('a', 1)]));
/// ```
pub struct IntoIter<K, V, A: Allocator> {
    inner: hash_table::IntoIter<(K, V), A>,
}

wrap_iterator!(exact [K, V, A: Allocator] IntoIter<K, V, A> => (K, V), core::convert::identity);
through_inner!(Default [K, V, A: Allocator] IntoIter<K, V, A>);
debug_as_list!([K: Debug, V: Debug, A: Allocator] IntoIter<K, V, A>, |iter| iter.inner.iter());

/// The result of [`ExHashMap::into_keys`].
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.into_keys().eq(['a']));
/// ```
pub struct IntoKeys<K, V, A: Allocator> {
    inner: hash_table::IntoIter<(K, V), A>,
}

wrap_iterator!(exact [K, V, A: Allocator] IntoKeys<K, V, A> => K, |(key, value)| {
    into_value((value, key))
});
through_inner!(Default [K, V, A: Allocator] IntoKeys<K, V, A>);
debug_as_list!([K: Debug, V, A: Allocator] IntoKeys<K, V, A>, |iter| Keys {
    inner: iter.inner.iter(),
});

/// The result of [`ExHashMap::into_values`].
///
/// ```
/// let map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.into_values().eq([1]));
/// ```
pub struct IntoValues<K, V, A: Allocator> {
    inner: hash_table::IntoIter<(K, V), A>,
}

wrap_iterator!(exact [K, V, A: Allocator] IntoValues<K, V, A> => V, into_value);
through_inner!(Default [K, V, A: Allocator] IntoValues<K, V, A>);
debug_as_list!([K, V: Debug, A: Allocator] IntoValues<K, V, A>, |iter| Values {
    inner: iter.inner.iter(),
});

/// The result of [`ExHashMap::drain`]. Dropping it drops the rest. Forgetting it leaks them and the
/// memory, and leaves an empty map.
///
/// ```
/// let mut map = ziron::ExHashMap::from([('a', 1)]);
/// assert!(map.drain().eq([('a', 1)]));
/// assert!(map.is_empty());
/// ```
pub struct Drain<'m, K, V, A: Allocator = &'m dyn Allocator> {
    inner: hash_table::Drain<'m, (K, V), A>,
}

wrap_iterator!(exact [K, V, A: Allocator] Drain<'_, K, V, A> => (K, V), core::convert::identity);
debug_as_list!([K: Debug, V: Debug, A: Allocator] Drain<'_, K, V, A>, |iter| iter.inner.iter());

/// The result of [`ExHashMap::extract_if`]. The entries that it does not reach stay in the map.
///
/// ```
/// let mut map = ziron::ExHashMap::from([('a', 1)]);
/// map.insert('b', 2);
/// assert!(map.extract_if(|_, value| *value > 1).eq([('b', 2)]));
/// assert_eq!(map.len(), 1);
/// ```
#[must_use = "it removes nothing until it is advanced"]
pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator> {
    extractor: Extractor<'m, (K, V), A>,
    accept: F,
}

impl<K, V, F: FnMut(&K, &mut V) -> bool, A: Allocator> Iterator for ExtractIf<'_, K, V, F, A> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.extractor
            .next(|(key, value)| (self.accept)(key, value))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.extractor.size_hint()
    }
}

impl<K, V, F: FnMut(&K, &mut V) -> bool, A: Allocator> FusedIterator for ExtractIf<'_, K, V, F, A> {}

impl<K, V, F, A: Allocator> Debug for ExtractIf<'_, K, V, F, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}
