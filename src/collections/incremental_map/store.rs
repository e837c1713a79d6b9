//! The untyped map, given the types of its pairs and an allocator.
#![allow(unsafe_code)]

use core::marker::PhantomData;

use super::pairs::{OwnedPairs, Pairs, layout};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::collections::shared::{Guard, drop_each};
use crate::engine::Hash;
use crate::engine::directory::{Entries, EntryLayout, RawMap, Spot};

/// Owns the pairs and their memory.
pub(super) struct Store<K, V, A: Allocator> {
    /// Its layout is `layout::<K, V>()`, and it holds only whole pairs.
    pub(super) raw: RawMap,
    alloc: A,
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

    pub(super) const fn with_seed_in(seed: u64, alloc: A) -> Self {
        Self::new(RawMap::with_seed(seed), alloc)
    }

    const fn new(raw: RawMap, alloc: A) -> Self {
        Self {
            raw,
            alloc,
            pairs: PhantomData,
        }
    }

    #[inline]
    pub(super) fn find(&self, hash: Hash, mut is_match: impl FnMut(&K) -> bool) -> Option<Spot> {
        // SAFETY: the layout is the map's, and each candidate is a pair.
        unsafe {
            self.raw.find(layout::<K, V>(), hash.0, move |entry| {
                is_match(&entry.cast::<(K, V)>().as_ref().0)
            })
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.raw.len()
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.raw.capacity()
    }

    pub(super) fn allocator(&self) -> &A {
        &self.alloc
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.raw.allocation_size(layout::<K, V>())
    }

    pub(super) fn clear(&mut self) {
        if self.len() != 0 {
            drop(self.drain());
        }
    }

    pub(super) fn check_invariants(&self) {
        // SAFETY: the layout is the map's.
        unsafe { self.raw.check_invariants(layout::<K, V>()) }
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: Hash) {
        self.raw.prefetch(layout::<K, V>(), hash.0);
    }

    #[inline]
    pub(super) fn get(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        // SAFETY: the spot holds a pair, and the store is borrowed.
        let (key, value) = unsafe { self.find(hash, is_match)?.entry.cast::<(K, V)>().as_ref() };
        Some((key, value))
    }

    #[inline]
    pub(super) fn get_mut(
        &mut self,
        hash: Hash,
        is_match: impl FnMut(&K) -> bool,
    ) -> Option<(&K, &mut V)> {
        // SAFETY: the spot holds a pair, and the store is borrowed mutably.
        let (key, value) = unsafe { self.find(hash, is_match)?.entry.cast::<(K, V)>().as_mut() };
        Some((key, value))
    }

    pub(super) fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        // SAFETY: the layout and allocator are the map's.
        unsafe { self.raw.reserve(layout::<K, V>(), additional, &self.alloc) }
    }

    pub(super) fn try_shrink_to(&mut self, capacity: usize) -> Result<(), TryReserveError> {
        // SAFETY: the layout and allocator are the map's.
        unsafe { self.raw.shrink_to(layout::<K, V>(), capacity, &self.alloc) }
    }

    /// Takes a slot without looking for a key. The caller writes the pair, since each function that
    /// passed it on would copy it in a debug build.
    ///
    /// # Safety
    ///
    /// The slot is filled before the store is used or dropped.
    #[inline(always)]
    pub(super) unsafe fn claim(&mut self, hash: Hash) -> Result<Spot, TryReserveError> {
        // SAFETY: the layout and allocator are the map's.
        unsafe { self.raw.claim(layout::<K, V>(), hash.0, &self.alloc) }
    }

    /// Takes a slot if the first probe shows that the key is absent and that there is room.
    ///
    /// # Safety
    ///
    /// As for [`claim`](Self::claim).
    #[inline(always)]
    pub(super) unsafe fn claim_if_new(&mut self, hash: Hash) -> Option<Spot> {
        // SAFETY: the layout is the map's.
        unsafe { self.raw.claim_if_new(layout::<K, V>(), hash.0) }
    }

    /// # Safety
    ///
    /// The spot is that of a present entry.
    #[inline]
    pub(super) unsafe fn take(&mut self, spot: Spot) -> (K, V) {
        // SAFETY: the spot holds a pair, which the map forgets once it has been read.
        unsafe {
            let pair = spot.entry.cast().read();
            self.raw.vacate(layout::<K, V>(), spot);
            pair
        }
    }

    pub(super) fn drain(&mut self) -> OwnedPairs<K, V, Loan<'_>> {
        let (tables, layout, owner) = (self.raw.take(), layout::<K, V>(), &mut self.raw);
        // SAFETY: the loan leaves the tables alone until it clears them.
        unsafe {
            OwnedPairs::new(
                Pairs::new(&tables),
                Loan {
                    tables,
                    layout,
                    owner,
                },
            )
        }
    }

    pub(super) fn into_pairs(self) -> OwnedPairs<K, V, Memory<K, V, A>> {
        // SAFETY: `Memory` leaves the tables alone until it frees them, without their pairs.
        unsafe { OwnedPairs::new(Pairs::new(&self.raw), Memory(self)) }
    }
}

impl<K: Clone, V: Clone, A: Allocator + Clone> Store<K, V, A> {
    pub(super) fn try_clone(&self) -> Result<Self, TryReserveError> {
        let mut copy = Self::new_in(self.alloc.clone());
        copy.become_copy(self).map(|()| copy)
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.clear();
        self.become_copy(source)
            .unwrap_or_else(|error| error.raise());
    }

    /// Makes an empty store a copy: in its own tables if they have the sizes of the source's, and
    /// otherwise in new ones. After a panic or an error it is empty.
    fn become_copy(&mut self, source: &Self) -> Result<(), TryReserveError> {
        let (layout, Self { raw, alloc, .. }) = (layout::<K, V>(), self);
        // SAFETY: the layout and allocator are the map's. The entries are not pairs until they are
        // written, in the order of `Pairs`, and the guard drops no more than have been.
        unsafe {
            raw.become_copy(&source.raw, layout, Entries::Unfilled, &&*alloc)?;
            let mut partial = Guard::new((raw.take(), 0), |(bytes, cloned)| {
                let bytes = Guard::new(bytes, |bytes| bytes.free(layout, alloc));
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
        // SAFETY: the layout and allocator are the map's. The pairs are never read again.
        unsafe {
            let store = Guard::new(self, |store| store.raw.free(layout::<K, V>(), &store.alloc));
            drop_each(Pairs::<K, V>::new(&store.0.raw));
        }
    }
}

/// A store whose pairs belong to something else.
pub(super) struct Memory<K, V, A: Allocator>(Store<K, V, A>);

impl<K, V, A: Allocator> Drop for Memory<K, V, A> {
    fn drop(&mut self) {
        // SAFETY: the layout and allocator are the map's.
        unsafe { self.0.raw.free(layout::<K, V>(), &self.0.alloc) }
    }
}

/// A map's tables, which are cleared and go back to their `owner` when this is dropped.
pub(super) struct Loan<'m> {
    tables: RawMap,
    layout: EntryLayout,
    owner: &'m mut RawMap,
}

// SAFETY: it touches no pair and never calls the allocator.
unsafe impl Send for Loan<'_> {}
// SAFETY: it has no shared calls.
unsafe impl Sync for Loan<'_> {}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        // SAFETY: the layout is the map's.
        unsafe { self.tables.clear(self.layout) };
        core::mem::swap(&mut self.tables, self.owner);
    }
}
