//! The table of live large blocks, sorted by address. It cannot use the heap that it is part of.
//!
//! A `fork` may copy the table in the middle of a change, and the child still needs the sizes. So its
//! words are written in an order that leaves every other entry whole in at least one place.

use core::ptr::NonNull;
use core::slice;
use core::sync::atomic::{Ordering::Release, fence};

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
    bytes: usize,
    inline: [Mapping; INLINE],
    /// Pages that hold the entries instead.
    pages: Option<NonNull<Mapping>>,
    /// How many entries the pages have room for.
    capacity: usize,
}

// SAFETY: the table owns its pages.
unsafe impl Send for Mappings {}

/// Stores one word, after every store that came before.
fn store_in_order<T>(place: &mut T, value: T) {
    fence(Release);
    // SAFETY: a reference is valid for a write.
    unsafe { core::ptr::write_volatile(place, value) }
}

/// An entry whose start is zero is a gap, so no start is ever seen with another's size.
fn store_entry(place: &mut Mapping, mapping: Mapping) {
    store_in_order(&mut place.start, 0);
    store_in_order(&mut place.size, mapping.size);
    store_in_order(&mut place.start, mapping.start);
}

impl Mappings {
    pub(super) const EMPTY: Self = Self {
        count: 0,
        bytes: 0,
        inline: [Mapping::NONE; INLINE],
        pages: None,
        capacity: 0,
    };

    pub(super) fn all(&mut self) -> &[Mapping] {
        let count = self.count;
        &self.room()[..count]
    }

    /// The sizes of all the mappings together.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn get(&mut self, start: usize) -> Option<Mapping> {
        self.search(start).ok().map(|index| self.all()[index])
    }

    /// Returns `false` if there is no memory for the entry.
    pub(super) fn insert(&mut self, mapping: Mapping) -> bool {
        // A block that was being moved at a `fork` is still listed in the child.
        self.take_out(mapping.start);
        if self.count == self.room().len() && self.grow().is_none() {
            return false;
        }
        let (Ok(index) | Err(index), count) = (self.search(mapping.start), self.count);
        store_entry(&mut self.room()[count], Mapping::NONE);
        store_in_order(&mut self.count, count + 1);
        let room = self.room();
        for from in (index..count).rev() {
            let moved = room[from];
            store_entry(&mut room[from + 1], moved);
        }
        store_entry(&mut room[index], mapping);
        self.bytes += mapping.size;
        true
    }

    pub(super) fn remove(&mut self, start: usize) -> Option<Mapping> {
        let removed = self.take_out(start);
        if self.count == 0 {
            self.move_to(None, 0);
        }
        removed
    }

    /// Swaps an entry that is present for another, which needs no memory.
    pub(super) fn replace(&mut self, start: usize, mapping: Mapping) {
        self.take_out(start);
        self.insert(mapping);
    }

    /// Drops the gap or the second copy that an unfinished change has left.
    pub(super) fn repair(&mut self) {
        let (mut kept, mut last_start, mut bytes) = (0, 0, 0_usize);
        for index in 0..self.count {
            let mapping = self.room()[index];
            if mapping.start > last_start {
                self.room()[kept] = mapping;
                (kept, last_start, bytes) = (kept + 1, mapping.start, bytes + mapping.size);
            }
        }
        (self.count, self.bytes) = (kept, bytes);
    }

    fn take_out(&mut self, start: usize) -> Option<Mapping> {
        let (index, count) = (self.search(start).ok()?, self.count);
        let room = self.room();
        let mapping = room[index];
        for from in index + 1..count {
            let moved = room[from];
            store_entry(&mut room[from - 1], moved);
        }
        store_in_order(&mut self.count, count - 1);
        self.bytes -= mapping.size;
        Some(mapping)
    }

    fn search(&mut self, start: usize) -> Result<usize, usize> {
        self.all()
            .binary_search_by_key(&start, |mapping| mapping.start)
    }

    fn room(&mut self) -> &mut [Mapping] {
        match self.pages.filter(|_| self.capacity > 0) {
            // SAFETY: the pages are the table's, and any bytes that the system gave make entries.
            Some(pages) => unsafe { slice::from_raw_parts_mut(pages.as_ptr(), self.capacity) },
            None => &mut self.inline,
        }
    }

    fn grow(&mut self) -> Option<()> {
        let bytes = mapped_size(2 * size_of_val(self.all()))?;
        let (pages, count) = (os::map(bytes, 1)?.cast::<Mapping>(), self.count);
        // SAFETY: the new pages have room for twice as many.
        unsafe { (pages.as_ptr()).copy_from_nonoverlapping(self.all().as_ptr(), count) };
        self.move_to(Some(pages), bytes / size_of::<Mapping>());
        Some(())
    }

    /// New pages are larger than the old, so the old capacity is right for them until it is changed.
    fn move_to(&mut self, pages: Option<NonNull<Mapping>>, capacity: usize) {
        let old = (self.pages, self.capacity * size_of::<Mapping>());
        if pages.is_some() {
            store_in_order(&mut self.pages, pages);
        }
        store_in_order(&mut self.capacity, capacity);
        store_in_order(&mut self.pages, pages);
        if let (Some(pages), bytes @ 1..) = old {
            // SAFETY: the old pages were the table's.
            unsafe { os::unmap(pages.cast(), bytes) }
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
        assert_eq!((table.pages, table.bytes()), (None, 0));
    }

    #[test]
    fn a_table_that_was_caught_in_a_change_is_repaired() {
        let entry = |start| Mapping { start, size: 10 };
        for starts in [[1, 0, 2, 3], [1, 2, 2, 3], [1, 2, 3, 0]] {
            let mut table = Mappings::EMPTY;
            table.inline[..4].copy_from_slice(&starts.map(entry));
            table.count = 4;
            table.repair();
            assert_eq!(
                (table.bytes(), table.all()),
                (30, &[1, 2, 3].map(entry)[..])
            );
        }
    }
}
