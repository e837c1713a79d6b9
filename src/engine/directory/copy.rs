//! Copying a map, with the same seed and the same order.

use super::layout::EntryLayout;
use super::map::RawMap;
use super::tables::{Directory, Run};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::{Table, copy_bytes};

/// What a copy's entries hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entries {
    #[cfg_attr(not(feature = "ffi"), allow(dead_code))]
    Bytes,
    /// Nothing, for the caller to fill in the order of iteration. The source's entries are not read:
    /// another thread may be changing one through a lock inside it.
    Unfilled,
}

impl RawMap {
    /// A copy of the map and the bytes of its entries. The allocator is the copy's.
    #[cfg(feature = "ffi")]
    pub(crate) unsafe fn clone_bytes<A: Allocator + ?Sized>(
        &self,
        layout: EntryLayout,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        let mut copy = Self::EMPTY;
        // SAFETY: the layout is this map's, and the copy is empty and owns nothing.
        unsafe { copy.become_copy(self, layout, Entries::Bytes, allocator)? };
        Ok(copy)
    }

    /// Makes an empty map a copy: in its own memory if that has the sizes of the source's, and
    /// otherwise in new. After an error it is empty.
    pub(crate) unsafe fn become_copy(
        &mut self,
        source: &Self,
        layout: EntryLayout,
        entries: Entries,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        debug_assert_eq!(self.len, 0);
        let size = |(run, table): (Run, Table)| (run, table.capacity());
        let boxes = usize::from(layout.is_boxed()) * source.len;
        let sizes = source.directory.tables().map(size);
        // SAFETY: the caller's layout is that of both maps, and the allocator is this one's.
        unsafe {
            if !self.directory.tables().map(size).eq(sizes) || self.spare_boxes.count() < boxes {
                self.free(layout, allocator);
                self.allocate_like(source, layout, boxes, allocator)
                    .inspect_err(|_| self.free(layout, allocator))?;
            }
            self.fill_from(source, layout, entries);
        }
        Ok(())
    }

    /// Gives a map without memory empty tables like those of `source`, and spare boxes.
    unsafe fn allocate_like(
        &mut self,
        source: &Self,
        layout: EntryLayout,
        boxes: usize,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        self.directory = Directory::new(source.directory.depth(), allocator)?;
        for (run, table) in source.directory.tables() {
            let table = Table::with_capacity(layout.slots(), table.capacity(), allocator)?;
            self.directory.set(run, &table);
        }
        for _ in 0..boxes {
            // SAFETY: the box is new.
            unsafe { self.spare_boxes.push(layout.new_box(allocator)?) };
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The map is empty, its tables are like those of `source`, and it has a spare box for each
    /// boxed entry.
    #[inline]
    unsafe fn fill_from(&mut self, source: &Self, layout: EntryLayout, entries: Entries) {
        (self.len, self.room, self.hint) = (source.len, source.room, source.hint);
        (self.seed, self.start) = (source.seed, source.start);
        // SAFETY: the tables of both maps have the same capacities, and there is a spare box for
        // each entry. Until it has its own box, a slot points to the source's.
        unsafe {
            for (run, original) in source.directory.tables() {
                if let Some(mut table) = self.directory.places()[run.first].open() {
                    table.copy_tags_from(&original);
                    if entries == Entries::Bytes || layout.is_boxed() {
                        table.copy_slots_from(&original);
                    } else {
                        table.copy_sides_from(&original, layout.slots());
                    }
                    self.directory.set(run, &table);
                }
            }
            if layout.is_boxed() {
                let mut iter = self.iter();
                while let Some(spot) = iter.next(layout) {
                    let own = self.spare_boxes.pop().unwrap_unchecked();
                    if entries == Entries::Bytes {
                        copy_bytes(spot.entry.as_ptr(), own.as_ptr(), layout.0.size());
                    }
                    let table = self.directory.follow(spot.route).1.table();
                    *table.slot(layout.slots(), spot.slot).cast() = own;
                }
            }
        }
    }
}
