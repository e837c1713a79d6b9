//! Going over the pairs of an untyped map, table by table.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::marker::PhantomData;
use core::ptr::NonNull;

use crate::collections::shared::drop_each;
use crate::engine::directory::{EntryLayout, RawIter, RawMap, Spot};

/// What the untyped map knows of these pairs.
pub(super) const fn layout<K, V>() -> EntryLayout {
    EntryLayout(Layout::new::<(K, V)>())
}

/// The address of each pair.
pub(super) struct Pairs<K, V> {
    raw: RawIter,
    pairs: PhantomData<fn() -> (K, V)>,
}

// SAFETY: it reads only tags and handles, which its holder keeps still. The holder also says, with
// a marker of its own, who may touch the pairs.
unsafe impl<K, V> Send for Pairs<K, V> {}
// SAFETY: it has no call that takes a shared reference and reads the tables.
unsafe impl<K, V> Sync for Pairs<K, V> {}

impl<K, V> Pairs<K, V> {
    /// # Safety
    ///
    /// The map has the layout of these pairs, and keeps its tables unchanged while this is in use.
    #[inline]
    pub(super) unsafe fn new(map: &RawMap) -> Self {
        Self {
            raw: map.iter(),
            pairs: PhantomData,
        }
    }

    /// The slot of the next pair, which may be removed before the next step.
    #[inline(always)]
    pub(super) fn next_spot(&mut self) -> Option<Spot> {
        // SAFETY: `new` asks for a map of this layout, whose tables stay as they are.
        unsafe { self.raw.next(layout::<K, V>()) }
    }
}

impl<K, V> Iterator for Pairs<K, V> {
    type Item = NonNull<(K, V)>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_spot().map(|spot| spot.entry.cast())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.raw.remaining(), Some(self.raw.remaining()))
    }
}

impl<K, V> Clone for Pairs<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            raw: self.raw.clone(),
            pairs: PhantomData,
        }
    }
}

impl<K, V> Default for Pairs<K, V> {
    fn default() -> Self {
        // SAFETY: an empty map has every layout, and no tables.
        unsafe { Self::new(&RawMap::EMPTY) }
    }
}

/// Moves out each pair. When dropped it drops the rest, all of them even if one panics, and then
/// the `Memory` that they lie in.
pub(super) struct OwnedPairs<K, V, Memory>(Pairs<K, V>, PhantomData<(K, V)>, Memory);

impl<K, V, Memory> OwnedPairs<K, V, Memory> {
    /// # Safety
    ///
    /// Nothing else uses the pairs again, and their tables stay as they are until `memory` drops.
    pub(super) unsafe fn new(pairs: Pairs<K, V>, memory: Memory) -> Self {
        Self(pairs, PhantomData, memory)
    }

    /// The pairs still to come, which stay as they are while `self` is borrowed.
    pub(super) fn rest(&self) -> Pairs<K, V> {
        self.0.clone()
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
        // SAFETY: `self` owns the pairs that have not come yet.
        unsafe { drop_each(&mut self.0) }
    }
}
