//! The sizes and addresses of keys and values.

use core::alloc::Layout;
use core::ptr::null_mut;

use crate::engine::flat::copy_bytes;

/// The addresses of a key and its value.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) key: *mut u8,
    pub(crate) value: *mut u8,
}

/// A key, a value, and the slot that holds both. Sizes are multiples of alignments.
#[derive(Clone, Copy)]
pub(crate) struct EntryLayout {
    pub(crate) key_size: usize,
    pub(crate) value_size: usize,
    /// Its alignment suits both parts.
    pub(super) slot: Layout,
    /// In a set it is zero, so the address of the value is that of the key.
    pub(super) value_offset: usize,
}

impl EntryLayout {
    /// A key and a value that are each a `T`, aligned to its size.
    #[inline(always)]
    pub(super) const fn pair<T>() -> Self {
        const {
            let Ok(part) = Layout::from_size_align(size_of::<T>(), size_of::<T>()) else {
                unreachable!()
            };
            Self::new(part, part).unwrap()
        }
    }

    /// `None` if a slot would be too large.
    pub(super) const fn new(key: Layout, value: Layout) -> Option<Self> {
        let Ok((slot, value_offset)) = key.extend(value) else {
            return None;
        };
        Some(Self {
            key_size: key.size(),
            value_size: value.size(),
            slot: slot.pad_to_align(),
            value_offset: if value.size() == 0 { 0 } else { value_offset },
        })
    }

    #[inline(always)]
    pub(super) fn entry_in(self, slot: *mut u8) -> Entry {
        Entry {
            key: slot,
            value: slot.wrapping_add(self.value_offset),
        }
    }

    /// # Safety
    ///
    /// Both entries have this layout, and are either the same or apart.
    #[inline(always)]
    pub(super) unsafe fn copy(self, from: Entry, to: Entry) {
        // SAFETY: each part is valid for its size.
        unsafe {
            copy_bytes(from.key, to.key, self.key_size);
            copy_bytes(from.value, to.value, self.value_size);
        }
    }
}

/// Which element of an array lies at `address`, if any does. The answer may be out of range.
#[inline(always)]
pub(super) fn index_in_array(address: *const u8, first: *const u8, stride: usize) -> Option<usize> {
    let offset = address.addr().wrapping_sub(first.addr());
    // Dividing is slow. Elements of no size take the first arm too, and all have the index zero.
    let index = if stride & stride.wrapping_sub(1) == 0 {
        offset.wrapping_shr(stride.trailing_zeros())
    } else {
        offset / stride
    };
    (index * stride == offset).then_some(index)
}

/// Where a removal copies the key and the value. Either may be null.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Outputs {
    pub(crate) key: *mut u8,
    pub(crate) value: *mut u8,
}

impl Outputs {
    pub(crate) const NONE: Self = Self {
        key: null_mut(),
        value: null_mut(),
    };

    /// # Safety
    ///
    /// The entry has this layout, and so has each output that is not null.
    #[inline(always)]
    pub(super) unsafe fn fill(self, layout: EntryLayout, entry: Entry) {
        // SAFETY: each part that is copied is valid for its size.
        unsafe {
            if !self.key.is_null() {
                copy_bytes(entry.key, self.key, layout.key_size);
            }
            if !self.value.is_null() {
                copy_bytes(entry.value, self.value, layout.value_size);
            }
        }
    }
}
