//! The iterators, which borrow or own the map and go through it table by table.
#![allow(unsafe_code)]

use core::fmt::Debug;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::form;
use super::map::IncrementalMap;
use super::store::Store;
use crate::alloc::Allocator;
use crate::collections::shared::{
    borrowed_views, drop_each, extracting_iterator, iterator, owned_views,
};
use crate::engine::directory::{Form, RawMap, Walk};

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

    /// Takes out every entry and keeps the memory. Entries that are not reached are dropped.
    pub fn drain(&mut self) -> Drain<'_, K, V> {
        self.store.drain()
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
        // SAFETY: the husk leaves the tables alone until it frees them, without their pairs.
        IntoIter(unsafe { OwnedPairs::new(Pairs::new(&self.store.raw), Husk(self.store)) })
    }
}

impl<K, V, A: Allocator> Store<K, V, A> {
    pub(super) fn drain(&mut self) -> Drain<'_, K, V> {
        let (tables, form, home) = (self.raw.take(), form::<K, V>(), &mut self.raw);
        // SAFETY: the loan leaves the tables alone until it clears them.
        Drain(unsafe { OwnedPairs::new(Pairs::new(&tables), Loan { tables, form, home }) })
    }
}

/// The address of each pair.
pub(super) struct Pairs<K, V> {
    walk: Walk,
    pairs: PhantomData<fn() -> (K, V)>,
}

// SAFETY: it reads only tags and handles, which its holder keeps still. The holder also says, with
// a marker of its own, who may touch the pairs.
unsafe impl<K, V> Send for Pairs<K, V> {}
// SAFETY: as above.
unsafe impl<K, V> Sync for Pairs<K, V> {}

impl<K, V> Pairs<K, V> {
    /// # Safety
    ///
    /// The map has the form of these pairs, and keeps its tables unchanged while this is in use.
    #[inline]
    pub(super) unsafe fn new(raw: &RawMap) -> Self {
        Self {
            walk: raw.walk(),
            pairs: PhantomData,
        }
    }

    /// The pairs still to come.
    ///
    /// # Safety
    ///
    /// Nothing changes them while `self` is borrowed.
    unsafe fn peek(&self) -> Iter<'_, K, V> {
        Iter(self.clone(), PhantomData)
    }
}

impl<K, V> Iterator for Pairs<K, V> {
    type Item = NonNull<(K, V)>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        // SAFETY: the promise made to `new`.
        unsafe { self.walk.next(form::<K, V>()) }.map(|spot| spot.entry.cast())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.walk.remaining(), Some(self.walk.remaining()))
    }
}

impl<K, V> Clone for Pairs<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            walk: self.walk.clone(),
            pairs: PhantomData,
        }
    }
}

impl<K, V> Default for Pairs<K, V> {
    fn default() -> Self {
        // SAFETY: an empty map has every form, and no tables.
        unsafe { Self::new(&RawMap::EMPTY) }
    }
}

/// Moves out each pair. When dropped it drops the rest, all of them even if one panics, and then
/// the `Memory` that they lie in.
struct OwnedPairs<K, V, Memory>(Pairs<K, V>, PhantomData<(K, V)>, Memory);

impl<K, V, Memory> OwnedPairs<K, V, Memory> {
    /// # Safety
    ///
    /// Nothing else uses the pairs again, and their tables stay as they are until `memory` drops.
    unsafe fn new(pairs: Pairs<K, V>, memory: Memory) -> Self {
        Self(pairs, PhantomData, memory)
    }

    fn peek(&self) -> Iter<'_, K, V> {
        // SAFETY: `self` owns the pairs still to come.
        unsafe { self.0.peek() }
    }
}

impl<K, V, Memory> Iterator for OwnedPairs<K, V, Memory> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        // SAFETY: `self` owns the pairs, and each comes once.
        self.0.next().map(|pair| unsafe { pair.read() })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V, Memory> Drop for OwnedPairs<K, V, Memory> {
    fn drop(&mut self) {
        // SAFETY: as in `next`.
        unsafe { drop_each(&mut self.0) }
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
    /// It borrows the map. To change the map during a walk, use a [`Cursor`](super::cursor::Cursor).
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
    pub struct IntoIter<K, V, A: Allocator>(OwnedPairs<K, V, Husk<K, V, A>>);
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
    impl Debug where [K: Debug, V: Debug] by |drain| drain.0.peek();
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
    type Item = (K, V), by |walk, pick| loop {
        let (rest, store) = &mut *walk;
        // SAFETY: the store is borrowed, and a walk allows the removal of what it has returned.
        unsafe {
            let spot = rest.walk.next(form::<K, V>())?;
            let (key, value) = spot.entry.cast::<(K, V)>().as_mut();
            if pick(key, value) {
                return Some(store.take(spot));
            }
        }
    };
    at most |walk| walk.0.walk.remaining();
}

borrowed_views!(IncrementalMap, Iter, IterMut::peek);
owned_views!(IncrementalMap, IntoIter::peek, impl ExactSizeIterator);

impl<K, V> IterMut<'_, K, V> {
    fn peek(&self) -> Iter<'_, K, V> {
        // SAFETY: only `self` can reach the pairs still to come.
        unsafe { self.0.peek() }
    }
}

impl<K, V, A: Allocator> IntoIter<K, V, A> {
    fn peek(&self) -> Iter<'_, K, V> {
        self.0.peek()
    }
}

/// A store whose pairs belong to something else.
struct Husk<K, V, A: Allocator>(Store<K, V, A>);

impl<K, V, A: Allocator> Drop for Husk<K, V, A> {
    fn drop(&mut self) {
        // SAFETY: the form and allocator are the map's.
        unsafe { self.0.raw.free(form::<K, V>(), &self.0.alloc) }
    }
}

/// A map's tables, which are cleared and go back `home` when this is dropped.
struct Loan<'m> {
    tables: RawMap,
    form: Form,
    home: &'m mut RawMap,
}

// SAFETY: it touches no pair and never calls the allocator.
unsafe impl Send for Loan<'_> {}
// SAFETY: it has no shared calls.
unsafe impl Sync for Loan<'_> {}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        // SAFETY: the form is the map's.
        unsafe { self.tables.clear(self.form) };
        core::mem::swap(&mut self.tables, self.home);
    }
}
