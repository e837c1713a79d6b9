//! The untyped map, given the types of its pairs and an allocator.
#![allow(unsafe_code)]

use core::marker::PhantomData;

use super::form;
use super::iter::Pairs;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::{Grow, Guard, Refused, Storage, TryClone, drop_each, forward};
use crate::engine::Hash;
use crate::engine::directory::{Entries, RawMap, Spot};

/// Owns the pairs and their memory.
pub(crate) struct Store<K, V, A: Allocator> {
    /// Its form is `form::<K, V>()`, and it holds only whole pairs.
    pub(super) raw: RawMap,
    pub(super) alloc: A,
    pairs: PhantomData<(K, V)>,
}

// SAFETY: a store owns its pairs and its allocator, and shares nothing.
unsafe impl<K: Send, V: Send, A: Allocator + Send> Send for Store<K, V, A> {}
// SAFETY: nothing changes through a shared reference.
unsafe impl<K: Sync, V: Sync, A: Allocator + Sync> Sync for Store<K, V, A> {}

impl<K, V, A: Allocator> Store<K, V, A> {
    pub(super) const fn new_in(alloc: A) -> Self {
        Self::new(RawMap::EMPTY, alloc)
    }

    pub(super) const fn new(raw: RawMap, alloc: A) -> Self {
        Self {
            raw,
            alloc,
            pairs: PhantomData,
        }
    }

    #[inline]
    pub(super) fn find(&self, hash: Hash, mut is_match: impl FnMut(&K) -> bool) -> Option<Spot> {
        // SAFETY: the form is the map's, and each candidate is a pair.
        unsafe {
            self.raw.find(form::<K, V>(), hash.0, move |entry| {
                is_match(&entry.cast::<(K, V)>().as_ref().0)
            })
        }
    }

    /// Adds a pair without looking for its key, or hands it back with the reason. The halves come
    /// apart because a pair built on the stack would be copied by a load that waits for every store.
    #[inline(always)]
    pub(super) fn add(&mut self, hash: Hash, key: K, value: V) -> Result<Spot, Refused<K, V>> {
        // SAFETY: the form and allocator are the map's, and a claimed entry is filled at once.
        unsafe {
            match self.raw.claim(form::<K, V>(), hash.0, &self.alloc) {
                Ok(spot) => {
                    spot.entry.cast().write((key, value));
                    Ok(spot)
                }
                Err(error) => Err(((key, value), error)),
            }
        }
    }

    /// # Safety
    ///
    /// The spot is that of a present entry.
    #[inline]
    pub(super) unsafe fn take(&mut self, spot: Spot) -> (K, V) {
        // SAFETY: the caller's promise. The map forgets the pair that was read.
        unsafe {
            let pair = spot.entry.cast().read();
            self.raw.vacate(form::<K, V>(), spot);
            pair
        }
    }

    /// Makes an empty store a copy: in its own tables if they have the sizes of the source's, and
    /// otherwise in new ones. After a panic or an error it is empty.
    fn become_copy(&mut self, source: &Self) -> Result<(), TryReserveError>
    where
        K: Clone,
        V: Clone,
    {
        let (form, Self { raw, alloc, .. }) = (form::<K, V>(), self);
        // SAFETY: the form and allocator are the map's. The entries are not pairs until they are
        // written, in the order of a walk, and the guard drops no more than have been.
        unsafe {
            raw.become_copy(&source.raw, form, Entries::Unfilled, &&*alloc)?;
            let mut partial = Guard::new((raw.take(), 0), |(bytes, cloned)| {
                let bytes = Guard::new(bytes, |bytes| bytes.free(form, alloc));
                drop_each(Pairs::<K, V>::new(bytes.0).take(*cloned));
            });
            let (bytes, cloned) = &mut partial.0;
            for (target, pair) in Pairs::<K, V>::new(bytes).zip(Pairs::new(&source.raw)) {
                target.write(<(K, V)>::clone(pair.as_ref()));
                *cloned += 1;
            }
            *raw = bytes.take();
        }
        Ok(())
    }
}

impl<K, V, A: Allocator> Drop for Store<K, V, A> {
    fn drop(&mut self) {
        // SAFETY: the form and allocator are the map's. The pairs are never read again.
        unsafe {
            let store = Guard::new(self, |store| store.raw.free(form::<K, V>(), &store.alloc));
            drop_each(Pairs::<K, V>::new(&store.0.raw));
        }
    }
}

impl<K, V, A: Allocator> Storage<K, V, A> for Store<K, V, A> {
    fn try_with_capacity_in(capacity: usize, alloc: A) -> Result<Self, TryReserveError> {
        let mut store = Self::new_in(alloc);
        store.try_reserve(capacity, &()).map(|()| store)
    }

    forward! { to self.raw;
        fn len(&self) -> usize;
        fn capacity(&self) -> usize;
    }

    fn allocator(&self) -> &A {
        &self.alloc
    }

    fn allocation_size(&self) -> usize {
        self.raw.allocation_size(form::<K, V>())
    }

    fn clear(&mut self) {
        if self.len() != 0 {
            drop(self.drain());
        }
    }

    fn check_invariants(&self) {
        // SAFETY: the form is the map's.
        unsafe { self.raw.check_invariants(form::<K, V>()) }
    }

    #[inline]
    fn prefetch(&self, hash: Hash) {
        self.raw.prefetch(form::<K, V>(), hash.0);
    }

    #[inline]
    fn get(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        // SAFETY: the spot holds a pair, and the store is borrowed.
        let (key, value) = unsafe { self.find(hash, is_match)?.entry.cast::<(K, V)>().as_ref() };
        Some((key, value))
    }

    #[inline]
    fn get_mut(&mut self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &mut V)> {
        // SAFETY: the spot holds a pair, and the store is borrowed mutably.
        let (key, value) = unsafe { self.find(hash, is_match)?.entry.cast::<(K, V)>().as_mut() };
        Some((key, value))
    }

    #[inline(always)]
    fn put_if_new(&mut self, hash: Hash, key: K, value: V) -> Option<(K, V)> {
        // SAFETY: the form is the map's, and a claimed entry is filled at once.
        unsafe {
            let Some(spot) = self.raw.claim_if_new(form::<K, V>(), hash.0) else {
                return Some((key, value));
            };
            spot.entry.cast().write((key, value));
        }
        None
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> TryClone for Store<K, V, A> {
    fn try_clone(&self) -> Result<Self, TryReserveError> {
        let mut copy = Self::new_in(self.alloc.clone());
        copy.become_copy(self).map(|()| copy)
    }

    fn copy_from(&mut self, source: &Self) {
        self.clear();
        self.become_copy(source)
            .unwrap_or_else(|error| error.raise());
    }
}

impl<K, V, C, A: Allocator> Grow<K, V, C> for Store<K, V, A> {
    fn try_reserve(&mut self, additional: usize, _: &C) -> Result<(), TryReserveError> {
        // SAFETY: the form and allocator are the map's.
        unsafe { self.raw.reserve(form::<K, V>(), additional, &self.alloc) }
    }

    fn try_shrink_to(&mut self, capacity: usize, _: &C) -> Result<(), TryReserveError> {
        // SAFETY: the form and allocator are the map's.
        unsafe { self.raw.shrink_to(form::<K, V>(), capacity, &self.alloc) }
    }

    #[inline(always)]
    fn try_push(&mut self, hash: Hash, key: K, value: V, _: &C) -> Result<(), Refused<K, V>> {
        self.add(hash, key, value).map(drop)
    }
}
