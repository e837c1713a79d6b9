//! The iterators, which borrow or own the map and go through it table by table.
#![allow(unsafe_code)]

use core::fmt::{self, Debug};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::form;
use super::map::{IncrementalMap, Store};
use crate::alloc::Allocator;
use crate::collections::shared::into_value;
use crate::collections::shared::{Guard, debug_as_list, through_inner, wrap_iterator};
use crate::engine::directory::{Form, RawMap, Walk};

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
        Iter {
            inner: self.clone(),
            borrow: PhantomData,
        }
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

/// Moves out each pair. When dropped it drops the rest, all of them even if one panics.
pub(super) struct OwnedPairs<K, V>(Pairs<K, V>, PhantomData<(K, V)>);

impl<K, V> OwnedPairs<K, V> {
    /// # Safety
    ///
    /// As for [`Pairs::new`], and the map never uses its pairs again.
    pub(super) unsafe fn new(raw: &RawMap) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Pairs::new(raw) }, PhantomData)
    }

    fn peek(&self) -> Iter<'_, K, V> {
        // SAFETY: `self` owns the pairs still to come.
        unsafe { self.0.peek() }
    }
}

impl<K, V> Iterator for OwnedPairs<K, V> {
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

impl<K, V> Drop for OwnedPairs<K, V> {
    fn drop(&mut self) {
        if core::mem::needs_drop::<(K, V)>() {
            let drop_all = |pairs: &mut &mut Pairs<K, V>| {
                // SAFETY: as in `next`.
                pairs.for_each(|pair| unsafe { pair.drop_in_place() });
            };
            drop_all(&mut Guard::new(&mut self.0, drop_all).0);
        }
    }
}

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
pub struct Iter<'m, K, V> {
    inner: Pairs<K, V>,
    borrow: PhantomData<&'m (K, V)>,
}

impl<'m, K, V> Iter<'m, K, V> {
    #[inline]
    pub(super) fn new<A: Allocator>(store: &'m Store<K, V, A>) -> Self {
        Self {
            // SAFETY: the store stays borrowed.
            inner: unsafe { Pairs::new(&store.raw) },
            borrow: PhantomData,
        }
    }
}

wrap_iterator!(exact ['m, K, V] Iter<'m, K, V> => (&'m K, &'m V), |pair| {
    // SAFETY: the map is borrowed for `'m`.
    let (key, value) = unsafe { pair.as_ref() };
    (key, value)
});
through_inner!(Clone [K, V] Iter<'_, K, V>, borrow);
through_inner!(Default [K, V] Iter<'_, K, V>, borrow);
debug_as_list!([K: Debug, V: Debug] Iter<'_, K, V>, |this| this.clone());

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
pub struct IterMut<'m, K, V> {
    inner: Pairs<K, V>,
    borrow: PhantomData<&'m mut (K, V)>,
}

impl<'m, K, V> IterMut<'m, K, V> {
    #[inline]
    pub(super) fn new<A: Allocator>(store: &'m mut Store<K, V, A>) -> Self {
        Self {
            // SAFETY: the store stays borrowed.
            inner: unsafe { Pairs::new(&store.raw) },
            borrow: PhantomData,
        }
    }

    fn peek(&self) -> Iter<'_, K, V> {
        // SAFETY: only `self` can reach the pairs still to come.
        unsafe { self.inner.peek() }
    }
}

wrap_iterator!(exact ['m, K, V] IterMut<'m, K, V> => (&'m K, &'m mut V), |mut pair| {
    // SAFETY: the map is borrowed mutably for `'m`, and each pair comes once.
    let (key, value) = unsafe { pair.as_mut() };
    (&*key, value)
});
through_inner!(Default [K, V] IterMut<'_, K, V>, borrow);
debug_as_list!([K: Debug, V: Debug] IterMut<'_, K, V>, |this| this.peek());

/// The keys of a map.
///
/// ```
/// assert!(ziron::IncrementalMap::from([("a", 1)]).keys().eq([&"a"]));
/// ```
pub struct Keys<'m, K, V> {
    pub(super) inner: Iter<'m, K, V>,
}

wrap_iterator!(exact ['m, K, V] Keys<'m, K, V> => &'m K, |(key, _)| key);
through_inner!(Clone [K, V] Keys<'_, K, V>);
through_inner!(Default [K, V] Keys<'_, K, V>);
debug_as_list!([K: Debug, V] Keys<'_, K, V>, |this| this.clone());

/// The values of a map.
///
/// ```
/// assert!(ziron::IncrementalMap::from([("a", 1)]).values().eq([&1]));
/// ```
pub struct Values<'m, K, V> {
    pub(super) inner: Iter<'m, K, V>,
}

wrap_iterator!(exact ['m, K, V] Values<'m, K, V> => &'m V, |(_, value)| value);
through_inner!(Clone [K, V] Values<'_, K, V>);
through_inner!(Default [K, V] Values<'_, K, V>);
debug_as_list!([K, V: Debug] Values<'_, K, V>, |this| this.clone());

/// The values of a map, to change.
///
/// ```
/// let mut map = ziron::IncrementalMap::from([("a", 1)]);
/// map.values_mut().for_each(|value| *value += 1);
/// assert_eq!(map["a"], 2);
/// ```
pub struct ValuesMut<'m, K, V> {
    pub(super) inner: IterMut<'m, K, V>,
}

wrap_iterator!(exact ['m, K, V] ValuesMut<'m, K, V> => &'m mut V, |(_, value)| value);
through_inner!(Default [K, V] ValuesMut<'_, K, V>);
debug_as_list!([K, V: Debug] ValuesMut<'_, K, V>, |this| this.inner.peek().map(|(_, value)| value));

/// The entries of a map that has been given up.
///
/// ```
/// assert!(ziron::IncrementalMap::from([("a", 1)]).into_iter().eq([("a", 1)]));
/// ```
pub struct IntoIter<K, V, A: Allocator> {
    inner: OwnedPairs<K, V>,
    /// After `inner`, so that it is freed last.
    _memory: Husk<K, V, A>,
}

/// A store whose pairs belong to something else.
struct Husk<K, V, A: Allocator>(Store<K, V, A>);

impl<K, V, A: Allocator> Drop for Husk<K, V, A> {
    fn drop(&mut self) {
        // SAFETY: the form and allocator are the map's.
        unsafe { self.0.raw.free(form::<K, V>(), &self.0.alloc) }
    }
}

impl<K, V, C, A: Allocator> IntoIterator for IncrementalMap<'_, K, V, C, A> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, A>;

    fn into_iter(self) -> Self::IntoIter {
        let store = self.into_store();
        IntoIter {
            // SAFETY: the husk leaves the tables alone until it frees them, without their pairs.
            inner: unsafe { OwnedPairs::new(&store.raw) },
            _memory: Husk(store),
        }
    }
}

wrap_iterator!(exact [K, V, A: Allocator] IntoIter<K, V, A> => (K, V), |pair| pair);
debug_as_list!([K: Debug, V: Debug, A: Allocator] IntoIter<K, V, A>, |this| this.inner.peek());

/// The keys of a map that has been given up.
///
/// ```
/// assert!(ziron::IncrementalMap::from([("a", 1)]).into_keys().eq(["a"]));
/// ```
pub struct IntoKeys<K, V, A: Allocator> {
    pub(super) inner: IntoIter<K, V, A>,
}

wrap_iterator!(exact [K, V, A: Allocator] IntoKeys<K, V, A> => K, |(key, value)| into_value((value, key)));
debug_as_list!([K: Debug, V, A: Allocator] IntoKeys<K, V, A>, |this| {
    this.inner.inner.peek().map(|(key, _)| key)
});

/// The values of a map that has been given up.
///
/// ```
/// assert!(ziron::IncrementalMap::from([("a", 1)]).into_values().eq([1]));
/// ```
pub struct IntoValues<K, V, A: Allocator> {
    pub(super) inner: IntoIter<K, V, A>,
}

wrap_iterator!(exact [K, V, A: Allocator] IntoValues<K, V, A> => V, into_value);
debug_as_list!([K, V: Debug, A: Allocator] IntoValues<K, V, A>, |this| {
    this.inner.inner.peek().map(|(_, value)| value)
});

/// The entries of a map, on their way out. If it is forgotten, the map is empty and they leak.
///
/// ```
/// let mut map = ziron::IncrementalMap::from([("a", 1)]);
/// assert!(map.drain().eq([("a", 1)]));
/// assert!(map.is_empty());
/// ```
pub struct Drain<'m, K, V> {
    inner: OwnedPairs<K, V>,
    /// After `inner`, so that it is given back last.
    _memory: Loan<'m>,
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

impl<'m, K, V> Drain<'m, K, V> {
    pub(super) fn new<A: Allocator>(store: &'m mut Store<K, V, A>) -> Self {
        let (tables, form, home) = (store.raw.take(), form::<K, V>(), &mut store.raw);
        Self {
            // SAFETY: the loan leaves the tables alone until it clears them.
            inner: unsafe { OwnedPairs::new(&tables) },
            _memory: Loan { tables, form, home },
        }
    }
}

wrap_iterator!(exact [K, V] Drain<'_, K, V> => (K, V), |pair| pair);
debug_as_list!([K: Debug, V: Debug] Drain<'_, K, V>, |this| this.inner.peek());

/// The entries of a map that a closure picks, on their way out.
///
/// ```
/// let mut map = ziron::IncrementalMap::from([("a", 1), ("b", 2)]);
/// assert!(map.extract_if(|_, value| *value == 2).eq([("b", 2)]));
/// assert_eq!(map.len(), 1);
/// ```
#[must_use = "it removes nothing until it is advanced"]
pub struct ExtractIf<'m, K, V, F, A: Allocator = &'m dyn Allocator> {
    rest: Pairs<K, V>,
    store: &'m mut Store<K, V, A>,
    pick: F,
}

impl<'m, K, V, F, A: Allocator> ExtractIf<'m, K, V, F, A> {
    pub(super) fn new(store: &'m mut Store<K, V, A>, pick: F) -> Self {
        // SAFETY: the store stays borrowed, and a walk allows the removal of what it has returned.
        let rest = unsafe { Pairs::new(&store.raw) };
        Self { rest, store, pick }
    }
}

impl<K, V, F: FnMut(&K, &mut V) -> bool, A: Allocator> Iterator for ExtractIf<'_, K, V, F, A> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        // SAFETY: as in `new`. Each spot is of a present pair.
        unsafe {
            loop {
                let spot = self.rest.walk.next(form::<K, V>())?;
                let (key, value) = spot.entry.cast::<(K, V)>().as_mut();
                if (self.pick)(key, value) {
                    return Some(self.store.take(spot));
                }
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.rest.size_hint().1)
    }
}

impl<K, V, F: FnMut(&K, &mut V) -> bool, A: Allocator> FusedIterator for ExtractIf<'_, K, V, F, A> {}

impl<K, V, F, A: Allocator> Debug for ExtractIf<'_, K, V, F, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}
