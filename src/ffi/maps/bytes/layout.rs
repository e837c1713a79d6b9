//! The sizes and addresses of keys and values.

use core::alloc::Layout;

use crate::engine::directory::Form;
use crate::engine::flat::{Shape, copy_bytes};

/// The addresses of a key and its value.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) key: *mut u8,
    pub(crate) value: *mut u8,
}

/// A key, a value, and the slot that holds one after the other. Sizes are multiples of alignments.
#[derive(Clone, Copy)]
pub(crate) struct EntryLayout {
    pub(crate) key: Layout,
    pub(crate) value: Layout,
    pub(super) slot: Layout,
    value_offset: usize,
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
    pub(crate) const fn new(key: Layout, value: Layout) -> Option<Self> {
        match key.extend(value) {
            Ok((slot, value_offset)) => Some(Self {
                key,
                value,
                slot: slot.pad_to_align(),
                value_offset,
            }),
            Err(_) => None,
        }
    }

    /// The same layout, with a key whose size the compiler can see. The key is a `T`.
    #[inline(always)]
    pub(super) fn keyed_by<T>(self) -> Self {
        Self {
            // SAFETY: the alignment is a layout's, and the size is small.
            key: unsafe { Layout::from_size_align_unchecked(size_of::<T>(), self.key.align()) },
            ..self
        }
    }

    /// The same layout, with a slot whose size the compiler can see.
    ///
    /// # Safety
    ///
    /// `size` is that of its slot.
    #[inline(always)]
    pub(super) unsafe fn with_slot_of(self, size: usize) -> Self {
        // SAFETY: the size and the alignment are those of a layout.
        let slot = unsafe { Layout::from_size_align_unchecked(size, self.slot.align()) };
        Self { slot, ..self }
    }

    #[inline(always)]
    pub(super) fn shape(self) -> Shape {
        Shape {
            slot: self.slot,
            ..Shape::of::<()>()
        }
    }

    #[inline(always)]
    pub(super) fn form(self) -> Form {
        Form(self.slot)
    }

    #[inline(always)]
    pub(super) fn entry_in(self, slot: *mut u8) -> Entry {
        Entry {
            key: slot,
            value: slot.wrapping_add(self.value_offset),
        }
    }

    /// The one address by which a caller knows an entry: that of its value or, in a set, its key.
    #[inline(always)]
    pub(crate) fn address(self, entry: Entry) -> *mut u8 {
        match self.value.size() {
            0 => entry.key,
            _ => entry.value,
        }
    }

    /// The number of the entry at `address`, in an array that begins with `first` and has elements
    /// of `stride` bytes. It may be out of range.
    #[inline(always)]
    pub(super) fn number_of(
        self,
        address: *const u8,
        first: Entry,
        stride: usize,
    ) -> Option<usize> {
        let offset = address.addr().wrapping_sub(self.address(first).addr());
        // Entries of no size all have one address.
        let number = offset / stride.max(1);
        (number * stride == offset).then_some(number)
    }

    /// # Safety
    ///
    /// Both entries have this layout, and are either the same or apart.
    #[inline(always)]
    pub(super) unsafe fn copy(self, from: Entry, to: Entry) {
        // SAFETY: the caller's promise.
        unsafe {
            copy_bytes(from.key, to.key, self.key.size());
            copy_bytes(from.value, to.value, self.value.size());
        }
    }
}
