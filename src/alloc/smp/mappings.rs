//! The table of live large blocks, sorted by address. It cannot use the heap that it is part of.

use core::ptr::NonNull;
use core::slice;

use crate::alloc::os;
use crate::alloc::page::mapped_size;

/// The entries that need no memory from the system.
const INLINE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mapping {
    pub(super) start: usize,
    pub(super) size: usize,
}

impl Mapping {
    pub(super) const NONE: Self = Self { start: 0, size: 0 };
}

pub(super) struct Mappings {
    count: usize,
    inline: [Mapping; INLINE],
    /// Pages that hold the entries instead, and their size in bytes.
    pages: Option<(NonNull<u8>, usize)>,
}

// SAFETY: the table owns its pages.
unsafe impl Send for Mappings {}

impl Mappings {
    pub(super) const EMPTY: Self = Self {
        count: 0,
        inline: [Mapping::NONE; INLINE],
        pages: None,
    };

    pub(super) fn all(&mut self) -> &[Mapping] {
        let count = self.count;
        &self.room()[..count]
    }

    pub(super) fn get(&mut self, start: usize) -> Option<Mapping> {
        self.search(start).ok().map(|index| self.all()[index])
    }

    /// Returns `false` if there is no memory for the entry.
    pub(super) fn insert(&mut self, mapping: Mapping) -> bool {
        if self.count == self.room().len() && self.grow().is_none() {
            return false;
        }
        let (Ok(index) | Err(index), count) = (self.search(mapping.start), self.count);
        self.room().copy_within(index..count, index + 1);
        self.room()[index] = mapping;
        self.count += 1;
        true
    }

    pub(super) fn remove(&mut self, start: usize) -> Option<Mapping> {
        let removed = self.take_out(start);
        if self.count == 0 {
            self.move_to(None);
        }
        removed
    }

    /// Swaps an entry that is present for another, which needs no memory.
    pub(super) fn replace(&mut self, start: usize, mapping: Mapping) {
        self.take_out(start);
        self.insert(mapping);
    }

    fn take_out(&mut self, start: usize) -> Option<Mapping> {
        let (index, count) = (self.search(start).ok()?, self.count);
        let mapping = self.all()[index];
        self.room().copy_within(index + 1..count, index);
        self.count -= 1;
        Some(mapping)
    }

    fn search(&mut self, start: usize) -> Result<usize, usize> {
        self.all()
            .binary_search_by_key(&start, |mapping| mapping.start)
    }

    fn room(&mut self) -> &mut [Mapping] {
        match self.pages {
            // SAFETY: the pages are the table's, and any bytes that the system gave make entries.
            Some((start, bytes)) => unsafe {
                slice::from_raw_parts_mut(start.cast().as_ptr(), bytes / size_of::<Mapping>())
            },
            None => &mut self.inline,
        }
    }

    fn grow(&mut self) -> Option<()> {
        let bytes = mapped_size(2 * size_of_val(self.all()))?;
        let (start, count) = (os::map(bytes, 1)?, self.count);
        // SAFETY: the new pages have room for twice as many.
        unsafe {
            start
                .cast::<Mapping>()
                .as_ptr()
                .copy_from_nonoverlapping(self.all().as_ptr(), count)
        };
        self.move_to(Some((start, bytes)));
        Some(())
    }

    fn move_to(&mut self, pages: Option<(NonNull<u8>, usize)>) {
        if let Some((start, bytes)) = core::mem::replace(&mut self.pages, pages) {
            // SAFETY: the old pages were the table's.
            unsafe { os::unmap(start, bytes) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_found_as_the_table_outgrows_its_room_and_empties() {
        let mut table = Mappings::EMPTY;
        let mappings = (1..1000).map(|size| Mapping {
            start: size * 7919 % 1009,
            size,
        });
        assert!(mappings.clone().all(|mapping| table.insert(mapping)));
        for mapping in mappings {
            assert_eq!(table.remove(mapping.start), Some(mapping));
            assert_eq!(table.get(mapping.start), None);
        }
        assert_eq!(table.pages, None);
    }
}
