//! The standard traits of an [`IncrementalMap`].

use core::borrow::Borrow;
use core::fmt::{self, Debug};
use core::ops::Index;

use super::{IncrementalMap, Iter, IterMut};
use crate::HashContext;
use crate::alloc::Allocator;
#[cfg(feature = "serde")]
use crate::collections::shared::serde::{read_map, serde_traits};
use crate::collections::shared::{Guard, into_iterator};

impl<K: Debug, V: Debug, C, A: Allocator> Debug for IncrementalMap<'_, K, V, C, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<K, V, C: Default, A: Allocator + Default> Default for IncrementalMap<'_, K, V, C, A> {
    #[inline]
    fn default() -> Self {
        Self::new_in(A::default(), C::default())
    }
}

impl<K: Clone, V: Clone, C: Clone, A: Allocator + Clone> Clone for IncrementalMap<'_, K, V, C, A> {
    fn clone(&self) -> Self {
        self.try_clone().unwrap_or_else(|error| error.raise())
    }

    /// Keeps the map's allocator, and its memory if that will do. After a panic the map
    /// is empty.
    fn clone_from(&mut self, source: &Self) {
        let unfinished = Guard::new(self, |map| map.clear());
        unfinished.0.context.clone_from(&source.context);
        unfinished.0.store.copy_from(&source.store);
        unfinished.dismiss();
    }
}

impl<K, V, C: HashContext<K>, A: Allocator> Extend<(K, V)> for IncrementalMap<'_, K, V, C, A> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        let entries = entries.into_iter();
        // Keys may repeat or be present, so the room is neither sure nor required.
        _ = self.try_reserve(entries.size_hint().0.saturating_sub(self.len()));
        entries.for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<'e, K: Copy, V: Copy, C: HashContext<K>, A: Allocator> Extend<(&'e K, &'e V)>
    for IncrementalMap<'_, K, V, C, A>
{
    fn extend<I: IntoIterator<Item = (&'e K, &'e V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(key, value)| (*key, *value)));
    }
}

impl<K, V, C: HashContext<K> + Default, A: Allocator + Default> FromIterator<(K, V)>
    for IncrementalMap<'_, K, V, C, A>
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

/// With the default context and the global allocator.
#[cfg(feature = "alloc")]
impl<K: core::hash::Hash + Eq, V, const N: usize> From<[(K, V); N]> for IncrementalMap<'_, K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<K, Q, V, C, A> Index<&Q> for IncrementalMap<'_, K, V, C, A>
where
    K: Borrow<Q>,
    Q: ?Sized,
    C: HashContext<K> + HashContext<Q>,
    A: Allocator,
{
    type Output = V;

    /// Panics if the key is absent.
    #[inline]
    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is not in the map")
    }
}

/// Maps are equal if they have the same keys with equal values, in any order.
impl<K, V: PartialEq, C: HashContext<K>, A: Allocator> PartialEq
    for IncrementalMap<'_, K, V, C, A>
{
    fn eq(&self, other: &Self) -> bool {
        let is_shared = |(key, value)| other.get::<K>(key) == Some(value);
        self.len() == other.len() && self.iter().all(is_shared)
    }
}

impl<K, V: Eq, C: HashContext<K>, A: Allocator> Eq for IncrementalMap<'_, K, V, C, A> {}

into_iterator! {
    impl['m, K, V, C, A: Allocator] for &'m IncrementalMap<'_, K, V, C, A>:
        Item = (&'m K, &'m V), IntoIter = Iter<'m, K, V>, by |map| map.iter();
    impl['m, K, V, C, A: Allocator] for &'m mut IncrementalMap<'_, K, V, C, A>:
        Item = (&'m K, &'m mut V), IntoIter = IterMut<'m, K, V>,
        by |map| map.iter_mut();
}

#[cfg(feature = "serde")]
serde_traits! {
    impl<K, V; C> for IncrementalMap<'_, K, V, C, A>;
    write by collect_map;
    read where [C: HashContext<K>] by |map, input| {
        read_map(input, |key, value| map.try_insert(key, value).is_ok())
    };
}
