//! The short handle in which a directory holds a flat table.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

use super::table::Table;
use super::tags::Tags;

/// A [`Table`] in half a cache line. All zeros is a table
/// without a block.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Handle {
    /// Initialised unless the capacity is zero.
    tags: MaybeUninit<Tags>,
    /// How many bytes before the tags the slots begin.
    span: u32,
    pub(crate) len: u32,
    pub(crate) capacity: u32,
    /// The low bits in which the places of the directory that lead to the table differ.
    pub(crate) run_mask: u32,
}

impl Handle {
    /// The most entries that a table with a handle may be asked to hold, if they have no more
    /// than 200 bytes each.
    pub(crate) const MAX_ENTRIES: usize = 1 << 23;

    pub(crate) const EMPTY: Self = Self {
        tags: MaybeUninit::zeroed(),
        span: 0,
        len: 0,
        capacity: 0,
        run_mask: 0,
    };

    pub(crate) fn new(table: &Table, run_mask: u32) -> Self {
        let span = (table.tags.base().addr().get()).wrapping_sub(table.slots.addr().get());
        debug_assert!(table.capacity() == 0 || u32::try_from(span).is_ok());
        Self {
            tags: MaybeUninit::new(table.tags),
            span: span as u32,
            len: table.len as u32,
            capacity: table.capacity() as u32,
            run_mask,
        }
    }

    /// The table, unless it has no block. A change of its length must be written back.
    #[inline]
    pub(crate) fn open(&self) -> Option<Table> {
        // SAFETY: a handle with a capacity was made from a table with these parts.
        (self.capacity != 0).then(|| unsafe {
            let tags = self.tags.assume_init();
            Table {
                tags,
                slots: tags.base().sub(self.span as usize),
                len: self.len as usize,
            }
        })
    }

    #[inline]
    pub(crate) fn table(&self) -> Table {
        self.open().unwrap_or(Table::EMPTY)
    }

    pub(crate) fn shares_block_with(&self, other: &Self) -> bool {
        self.capacity != 0 && self.table().tags.base() == other.table().tags.base()
    }
}
