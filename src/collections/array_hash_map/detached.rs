//! Entries that have left an ordered map but still lie in its memory.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ops::Range;
use core::panic::UnwindSafe;

use super::rows::Rows;
use crate::collections::shared::Guard;

/// Owns a range of entries, and yields or drops each once. The map is already whole without them,
/// so forgetting this only leaks. `Memory` owns or borrows their block, and is dropped after them.
pub(crate) struct Detached<K, V, Memory> {
    rows: Rows<K, V>,
    range: Range<usize>,
    memory: Memory,
    marker: PhantomData<(K, V)>,
}

// SAFETY: it owns its entries, and reaches nothing else but through `Memory`.
unsafe impl<K: Send, V: Send, Memory: Send> Send for Detached<K, V, Memory> {}
// SAFETY: a shared reference gives only shared access to the entries.
unsafe impl<K: Sync, V: Sync, Memory: Sync> Sync for Detached<K, V, Memory> {}
impl<K: UnwindSafe, V: UnwindSafe, Memory: UnwindSafe> UnwindSafe for Detached<K, V, Memory> {}

impl<K, V, Memory> Detached<K, V, Memory> {
    /// # Safety
    ///
    /// These rows are initialised, and are the result's alone for as long as it holds `memory`.
    #[inline]
    pub(super) unsafe fn new((rows, range): (Rows<K, V>, Range<usize>), memory: Memory) -> Self {
        Self {
            rows,
            range,
            memory,
            marker: PhantomData,
        }
    }

    #[inline]
    pub(super) fn memory(&self) -> &Memory {
        &self.memory
    }

    /// The entries still to come.
    #[inline]
    pub(crate) fn slices(&self) -> (&[K], &[V], &[u32]) {
        // SAFETY: they are initialised and ours.
        unsafe {
            let (keys, values, hashes) = self.rows.range(self.range.clone());
            (&*keys, &*values, &*hashes)
        }
    }

    /// Drops the entries still to come, after which the memory may be used again.
    #[inline]
    pub(super) fn finish(&mut self) -> &mut Memory {
        let rows = self.rows;
        if self.range.is_empty() {
            // The block may be gone by now.
            return &mut self.memory;
        }
        // SAFETY: they are initialised and ours. The guard runs even if a key's drop panics.
        unsafe {
            let (keys, values, _) = rows.range(core::mem::take(&mut self.range));
            let _values = Guard::new(values, |values| values.drop_in_place());
            keys.drop_in_place();
        }
        &mut self.memory
    }
}

impl<K, V, Memory> Iterator for Detached<K, V, Memory> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        // SAFETY: `at` has just left the range.
        self.range.next().map(|at| unsafe { self.rows.read(at) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }
}

impl<K, V, Memory> DoubleEndedIterator for Detached<K, V, Memory> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        // SAFETY: `at` has just left the range.
        self.range
            .next_back()
            .map(|at| unsafe { self.rows.read(at) })
    }
}

impl<K, V, Memory> Drop for Detached<K, V, Memory> {
    #[inline]
    fn drop(&mut self) {
        self.finish();
    }
}
