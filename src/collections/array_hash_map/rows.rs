//! Addresses in the block of an ordered map, which holds keys, values and hashes as three arrays.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ops::Range;
use core::ptr::NonNull;

/// The layout of a block, and the offsets of its values and hashes. The keys come first.
pub(super) struct Plan {
    pub(super) layout: Layout,
    values: usize,
    hashes: usize,
}

impl Plan {
    #[inline]
    pub(super) fn new<K, V>(capacity: usize) -> Option<Self> {
        let keys = Layout::array::<K>(capacity).ok()?;
        let (layout, values) = keys.extend(Layout::array::<V>(capacity).ok()?).ok()?;
        let (layout, hashes) = layout.extend(Layout::array::<u32>(capacity).ok()?).ok()?;
        Some(Self {
            layout,
            values,
            hashes,
        })
    }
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
    pub(super) const NONE: Self = Self {
        keys: NonNull::dangling(),
        values: NonNull::dangling(),
        hashes: NonNull::dangling(),
    };

    /// The block must be at least as large and as aligned as the plan says.
    #[inline]
    pub(super) unsafe fn in_block(block: NonNull<u8>, plan: &Plan) -> Self {
        // SAFETY: the caller's promise.
        let (values, hashes) = unsafe { (block.add(plan.values), block.add(plan.hashes)) };
        Self {
            keys: block.cast(),
            values: values.cast(),
            hashes: hashes.cast(),
        }
    }

    #[inline(always)]
    pub(super) unsafe fn range(self, range: Range<usize>) -> (*mut [K], *mut [V], *mut [u32]) {
        use core::ptr::slice_from_raw_parts_mut as slice;
        let (start, len) = (range.start, range.end - range.start);
        // SAFETY: the caller's promise.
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
        // SAFETY: the caller's promise.
        unsafe { (self.keys.add(at).read(), self.values.add(at).read()) }
    }

    /// Moves some rows to `target`, from its row `to` on. The two may overlap within each array.
    #[inline]
    pub(super) unsafe fn copy(self, from: usize, count: usize, target: Self, to: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            self.keys.add(from).copy_to(target.keys.add(to), count);
            self.values.add(from).copy_to(target.values.add(to), count);
            self.hashes.add(from).copy_to(target.hashes.add(to), count);
        }
    }
}
