//! Addresses in the block of an ordered map, which holds keys, values and hashes as three arrays.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ops::Range;
use core::ptr::NonNull;

use crate::engine::Hash;
use crate::engine::ordered::Entries;
use crate::engine::sizes::entries::MOST_SCANNED;

/// The bits of a hash that an entry keeps.
#[inline]
pub(super) fn narrow(hash: Hash) -> u32 {
    hash.0 as u32
}

/// Lays stored bits where the index reads them: the low ones pick the group, the high ones the tag.
#[inline]
pub(super) fn widen(hash: u32) -> Hash {
    Hash(u64::from(hash) << 32 | u64::from(hash << 4))
}

/// Where each array starts. A *row* is the key, value and hash at one position.
///
/// Every `unsafe` method needs the block to be alive and to have the rows that it names.
pub(super) struct Rows<K, V> {
    pub(super) keys: NonNull<K>,
    pub(super) values: NonNull<V>,
    pub(super) hashes: NonNull<u32>,
}

impl<K, V> Clone for Rows<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Rows<K, V> {}

impl<K, V> Rows<K, V> {
    /// Stands for a block of no rows, and is aligned as any other.
    pub(super) const NO_BLOCK: NonNull<K> = NonNull::<(K, V, u32)>::dangling().cast();

    /// The block for `capacity` rows, which is not zero. It has at least the hashes that a scan
    /// reads.
    #[inline]
    pub(super) fn layout(capacity: usize) -> Option<Layout> {
        let keys = Layout::array::<K>(capacity).ok()?;
        let values = Layout::array::<V>(capacity).ok()?;
        let hashes = Layout::array::<u32>(capacity.max(MOST_SCANNED)).ok()?;
        Some(keys.extend(values).ok()?.0.extend(hashes).ok()?.0)
    }

    /// # Safety
    ///
    /// The block starts with the [`layout`](Self::layout) for `capacity`, or that is zero and it is
    /// `NO_BLOCK`.
    #[inline(always)]
    pub(super) unsafe fn in_block(keys: NonNull<K>, capacity: usize) -> Self {
        // No padding follows an array whose size is a multiple of the next one's alignment.
        let padded = |end: usize, step: usize, align: usize| match step % align {
            0 => end,
            _ => (end + align - 1) & !(align - 1),
        };
        let (key, value) = (size_of::<K>(), size_of::<V>());
        let values = padded(capacity * key, key, align_of::<V>());
        let hashes = padded(values + capacity * value, key | value, align_of::<u32>());
        // SAFETY: these are the offsets of that layout, so they lie within the block.
        unsafe {
            Self {
                keys,
                values: keys.byte_add(values).cast(),
                hashes: keys.byte_add(hashes).cast(),
            }
        }
    }

    #[inline(always)]
    pub(super) unsafe fn range(self, range: Range<usize>) -> (*mut [K], *mut [V], *mut [u32]) {
        use core::ptr::slice_from_raw_parts_mut as slice;
        let (start, len) = (range.start, range.end - range.start);
        // SAFETY: the block has the rows of the range.
        unsafe {
            (
                slice(self.keys.add(start).as_ptr(), len),
                slice(self.values.add(start).as_ptr(), len),
                slice(self.hashes.add(start).as_ptr(), len),
            )
        }
    }

    /// Moves an entry out of its row, which must be initialised.
    #[inline]
    pub(super) unsafe fn read(self, at: usize) -> (K, V) {
        // SAFETY: the block has this row, and it is initialised.
        unsafe { (self.keys.add(at).read(), self.values.add(at).read()) }
    }

    /// Moves some rows to `target`, from its row `to` on. The two may overlap within each array.
    #[inline]
    pub(super) unsafe fn copy_to(self, from: usize, count: usize, target: Self, to: usize) {
        // SAFETY: each block has its run of rows.
        unsafe {
            self.keys.add(from).copy_to(target.keys.add(to), count);
            self.values.add(from).copy_to(target.values.add(to), count);
            self.hashes.add(from).copy_to(target.hashes.add(to), count);
        }
    }
}

impl<K, V> Entries for Rows<K, V> {
    #[inline(always)]
    unsafe fn hash(self, entry: usize) -> Hash {
        // SAFETY: the row is initialised.
        widen(unsafe { self.hashes.add(entry).read() })
    }

    #[inline(always)]
    unsafe fn copy(self, from: usize, count: usize, to: usize) {
        // SAFETY: both runs lie within the arrays.
        unsafe { self.copy_to(from, count, self, to) }
    }

    #[inline(always)]
    unsafe fn swap(self, a: usize, b: usize) {
        use core::mem::swap;
        // SAFETY: the rows are initialised and differ, so the references do not overlap.
        unsafe {
            swap(self.keys.add(a).as_mut(), self.keys.add(b).as_mut());
            swap(self.values.add(a).as_mut(), self.values.add(b).as_mut());
            swap(self.hashes.add(a).as_mut(), self.hashes.add(b).as_mut());
        }
    }
}
