//! The iterators, which borrow or own the map and go through it table by table.
#![allow(unsafe_code)]

use core::fmt::Debug;
use core::marker::PhantomData;

use super::IncrementalMap;
use super::pairs::{OwnedPairs, Pairs};
use super::store::{Loan, Memory, Store};
use crate::alloc::Allocator;
use crate::collections::shared::{extracting_iterator, into_value, iterator};

/// A whole pass takes O(capacity) time.
impl<K, V, C, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// The entries, in no particular order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        // SAFETY: the map stays borrowed.
        Iter(unsafe { Pairs::new(&self.store.raw) }, PhantomData)
    }

    /// The entries, with values to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.iter().0, PhantomData)
    }

    /// The keys, in the order of [`iter`](Self::iter).
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.iter())
    }

    /// The values, in the order of [`iter`](Self::iter).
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

    /// Drops the entries that `keep` rejects.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.extract_if(|key, value| !keep(key, value))
            .for_each(drop);
    }

    /// Takes out every entry and keeps the memory. Entries that are not reached are dropped.
    pub fn drain(&mut self) -> Drain<'_, K, V> {
        Drain(self.store.drain())
    }

    /// Takes out the entries that `pick` accepts. Entries that are not reached stay.
    pub fn extract_if<F>(&mut self, pick: F) -> ExtractIf<'_, K, V, F, A>
    where
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf((self.iter().0, &mut self.store), pick)
    }
}

impl<K, V, C, A: Allocator> IntoIterator for IncrementalMap<'_, K, V, C, A> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, A>;

    fn into_iter(self) -> Self::IntoIter {
        drop(self.context);
        IntoIter(self.store.into_pairs())
    }
}

iterator! {
    /// The entries of a map.
    ///
    /// ```
    /// let map = ziron::IncrementalMap::from([("a", 1)]);
    /// assert_eq!(map.iter().next(), Some((&"a", &1)));
    /// ```
    ///
    /// It borrows the map. To change the map meanwhile, use a [`Cursor`](super::Cursor).
    ///
    /// ```compile_fail,E0502
    /// let mut map = ziron::IncrementalMap::from([(1, 1)]);
    /// for (&key, _) in map.iter() {
    ///     map.insert(key + 1, 1);
    /// }
    /// ```
    pub struct Iter<'m, K, V>(Pairs<K, V>, PhantomData<&'m (K, V)>);
    type Item = (&'m K, &'m V), by |pair| {
        // SAFETY: the map is borrowed for `'m`.
        let (key, value) = unsafe { pair.as_ref() };
        (key, value)
    };
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.clone();
}

iterator! {
    /// The entries of a map, with values to change.
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([("a", 1)]);
    /// map.iter_mut().for_each(|(_, value)| *value += 1);
    /// assert_eq!(map["a"], 2);
    /// ```
    ///
    /// It cannot be used to store a value that lives less long than the map's:
    ///
    /// ```compile_fail
    /// use ziron::incremental_map::IterMut;
    ///
    /// fn shorten<'m, 's>(entries: IterMut<'m, u8, &'static str>) -> IterMut<'m, u8, &'s str> {
    ///     entries
    /// }
    /// ```
    pub struct IterMut<'m, K, V>(Pairs<K, V>, PhantomData<&'m mut (K, V)>);
    type Item = (&'m K, &'m mut V), by |mut pair| {
        // SAFETY: the map is borrowed mutably for `'m`, and each pair comes once.
        let (key, value) = unsafe { pair.as_mut() };
        (&*key, value)
    };
    impl ExactSizeIterator, Default;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The entries of a map that has been given up.
    ///
    /// ```
    /// assert!(ziron::IncrementalMap::from([("a", 1)]).into_iter().eq([("a", 1)]));
    /// ```
    pub struct IntoIter<K, V, A: Allocator>(OwnedPairs<K, V, Memory<K, V, A>>);
    type Item = (K, V);
    impl ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |iter| iter.peek();
}

iterator! {
    /// The entries of a map, on their way out. If it is forgotten, the map is empty and they leak.
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([("a", 1)]);
    /// assert!(map.drain().eq([("a", 1)]));
    /// assert!(map.is_empty());
    /// ```
    pub struct Drain<'m, K, V>(OwnedPairs<K, V, Loan<'m>>);
    type Item = (K, V);
    impl ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |drain| Iter(drain.0.rest(), PhantomData);
}

extracting_iterator! {
    /// The entries of a map that a closure picks, on their way out.
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([("a", 1), ("b", 2)]);
    /// assert!(map.extract_if(|_, value| *value == 2).eq([("b", 2)]));
    /// assert_eq!(map.len(), 1);
    /// ```
    pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator>(
        (Pairs<K, V>, &'m mut Store<K, V, A>), F: FnMut(&K, &mut V) -> bool
    );
    type Item = (K, V), by |pass, pick| loop {
        let (rest, store) = &mut *pass;
        let spot = rest.next_spot()?;
        // SAFETY: the spot holds a pair of the borrowed store, and `rest` has passed it.
        unsafe {
            let (key, value) = spot.entry.cast::<(K, V)>().as_mut();
            if pick(key, value) {
                return Some(store.take(spot));
            }
        }
    };
    at most |pass| pass.0.size_hint().0;
}

iterator! {
    /// The keys of a map.
    ///
    /// ```
    /// let map = ziron::IncrementalMap::from([('a', 1)]);
    /// assert!(map.keys().eq(&['a']));
    /// ```
    pub struct Keys<'m, K, V>(Iter<'m, K, V>);
    type Item = &'m K, by |(key, _)| key;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [K: Debug] by |keys| keys.clone();
}

iterator! {
    /// The values of a map.
    ///
    /// ```
    /// let map = ziron::IncrementalMap::from([('a', 1)]);
    /// assert!(map.values().eq(&[1]));
    /// ```
    pub struct Values<'m, K, V>(Iter<'m, K, V>);
    type Item = &'m V, by |(_, value)| value;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [V: Debug] by |values| values.clone();
}

iterator! {
    /// The values of a map, to change.
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([('a', 1)]);
    /// map.values_mut().for_each(|value| *value += 1);
    /// assert_eq!(map[&'a'], 2);
    /// ```
    pub struct ValuesMut<'m, K, V>(IterMut<'m, K, V>);
    type Item = &'m mut V, by |(_, value)| value;
    impl ExactSizeIterator, Default;
    impl Debug where [V: Debug] by |values| values.0.peek().map(|(_, value)| value);
}

iterator! {
    /// The keys of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::IncrementalMap::from([('a', 1)]);
    /// assert!(map.into_keys().eq(['a']));
    /// ```
    pub struct IntoKeys<K, V, A: Allocator>(IntoIter<K, V, A>);
    type Item = K, by |(key, value)| into_value((value, key));
    impl ExactSizeIterator;
    impl Debug where [K: Debug] by |keys| keys.0.peek().map(|(key, _)| key);
}

iterator! {
    /// The values of a map that has been consumed.
    ///
    /// ```
    /// let map = ziron::IncrementalMap::from([('a', 1)]);
    /// assert!(map.into_values().eq([1]));
    /// ```
    pub struct IntoValues<K, V, A: Allocator>(IntoIter<K, V, A>);
    type Item = V, by into_value;
    impl ExactSizeIterator;
    impl Debug where [V: Debug] by |values| values.0.peek().map(|(_, value)| value);
}

impl<K, V> IterMut<'_, K, V> {
    fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.clone(), PhantomData)
    }
}

impl<K, V, A: Allocator> IntoIter<K, V, A> {
    fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.0.rest(), PhantomData)
    }
}
