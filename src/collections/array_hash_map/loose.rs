//! Entries that have left an ordered map but still lie in its memory.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;

use super::columns::Columns;
use crate::alloc::Allocator;
use crate::collections::shared::Guard;

/// Owns a range of entries, and yields or drops each once. The map is already whole without them,
/// so forgetting this only leaks.
pub(super) struct Loose<'m, K, V> {
    keys: NonNull<K>,
    values: NonNull<V>,
    range: Range<usize>,
    marker: PhantomData<(&'m (), K, V)>,
}

// SAFETY: it owns its entries and reaches nothing else.
unsafe impl<K: Send, V: Send> Send for Loose<'_, K, V> {}
// SAFETY: a shared reference gives only shared access to the entries.
unsafe impl<K: Sync, V: Sync> Sync for Loose<'_, K, V> {}

impl<K, V> Loose<'_, K, V> {
    /// # Safety
    ///
    /// The range of both arrays is initialised, and is the result's alone for its lifetime.
    #[inline]
    pub(super) unsafe fn new(keys: NonNull<K>, values: NonNull<V>, range: Range<usize>) -> Self {
        Self {
            keys,
            values,
            range,
            marker: PhantomData,
        }
    }

    #[inline]
    fn rest(&self) -> (NonNull<[K]>, NonNull<[V]>) {
        let (start, len) = (self.range.start, self.range.len());
        // SAFETY: the range lies in both arrays.
        unsafe {
            (
                NonNull::slice_from_raw_parts(self.keys.add(start), len),
                NonNull::slice_from_raw_parts(self.values.add(start), len),
            )
        }
    }

    /// The entries still to come.
    #[inline]
    pub(super) fn slices(&self) -> (&[K], &[V]) {
        let (keys, values) = self.rest();
        // SAFETY: they are initialised and ours.
        unsafe { (keys.as_ref(), values.as_ref()) }
    }

    /// # Safety
    ///
    /// `at` has just left the range.
    #[inline]
    unsafe fn read(&self, at: usize) -> (K, V) {
        // SAFETY: the caller's promise.
        unsafe { (self.keys.add(at).read(), self.values.add(at).read()) }
    }
}

impl<K, V> Iterator for Loose<'_, K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        // SAFETY: `at` has just left the range.
        self.range.next().map(|at| unsafe { self.read(at) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }
}

impl<K, V> DoubleEndedIterator for Loose<'_, K, V> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        // SAFETY: `at` has just left the range.
        self.range.next_back().map(|at| unsafe { self.read(at) })
    }
}

impl<K, V> Drop for Loose<'_, K, V> {
    #[inline]
    fn drop(&mut self) {
        let (keys, values) = self.rest();
        // SAFETY: they are initialised and ours. The guard runs even if a key's drop panics.
        unsafe {
            let _values = Guard::new(values, |values| values.drop_in_place());
            keys.drop_in_place();
        }
    }
}

/// Loose entries together with the memory that they lie in.
pub(super) struct Consumed<K, V, A: Allocator> {
    /// Declared first, so that it is dropped before the memory.
    entries: Loose<'static, K, V>,
    _memory: Columns<K, V, A>,
}

impl<K, V, A: Allocator> Consumed<K, V, A> {
    #[inline]
    pub(super) fn new(mut columns: Columns<K, V, A>) -> Self {
        Self {
            // SAFETY: the list is kept, untouched, until after the entries.
            entries: unsafe { columns.detach_all() },
            _memory: columns,
        }
    }

    #[inline]
    pub(super) fn slices(&self) -> (&[K], &[V]) {
        self.entries.slices()
    }
}

impl<K, V, A: Allocator> Iterator for Consumed<K, V, A> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.entries.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }
}

impl<K, V, A: Allocator> DoubleEndedIterator for Consumed<K, V, A> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.entries.next_back()
    }
}
