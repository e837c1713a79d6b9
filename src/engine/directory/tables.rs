//! The array that leads from the top bits of a route to a table.
//!
//! A directory of *depth* `d` has `2^d` places. A table of local depth `l` fills an aligned *run*
//! of `2^(d − l)` of them. Each place has a whole handle, so a search goes from here straight to
//! the tags, but only the first place of a run keeps the table's length.

use core::alloc::Layout;
use core::ptr::NonNull;
use core::slice;

use super::layout::EntryLayout;
use super::stored_hash::ROUTE_BITS;
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::Handle;
use crate::engine::flat::Table;

/// All zeros is a directory of depth zero, whose one table has no block.
#[repr(C)]
pub(super) struct Directory {
    /// Null at depth zero, where `only` stands in.
    places: Option<NonNull<Handle>>,
    depth: u32,
    only: Handle,
}

/// The places of one table.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Run {
    pub(super) first: usize,
    pub(super) len: usize,
}

impl Run {
    /// The run that `handle`, found at `place`, belongs to.
    #[inline]
    pub(super) fn of(handle: &Handle, place: usize) -> Self {
        let low_bits = handle.run_mask as usize;
        Self {
            first: place & !low_bits,
            len: low_bits + 1,
        }
    }

    #[inline]
    pub(super) fn end(self) -> usize {
        self.first + self.len
    }

    /// The half in which the next route bit is `bit`.
    pub(super) fn half(self, bit: usize) -> Self {
        let len = self.len / 2;
        Self {
            first: self.first + bit * len,
            len,
        }
    }
}

impl Directory {
    pub(super) const EMPTY: Self = Self {
        places: None,
        depth: 0,
        only: Handle::EMPTY,
    };

    /// A directory with one blockless table in each place.
    pub(super) fn new<A: Allocator + ?Sized>(
        depth: u32,
        allocator: &A,
    ) -> Result<Self, TryReserveError> {
        if depth == 0 {
            return Ok(Self::EMPTY);
        }
        let layout = Self::layout(depth).ok_or(TryReserveError::CapacityOverflow)?;
        // SAFETY: the layout is that of two handles or more, and all zeros is a handle.
        let places = unsafe {
            let block = allocator.alloc(layout);
            let block = block.ok_or(TryReserveError::AllocError { layout })?;
            block.write_bytes(0, layout.size());
            block.cast()
        };
        Ok(Self {
            places: Some(places),
            depth,
            only: Handle::EMPTY,
        })
    }

    fn layout(depth: u32) -> Option<Layout> {
        let places = (depth <= ROUTE_BITS).then(|| 1 << depth)?;
        // No handle straddles two cache lines.
        Layout::array::<Handle>(places).ok()?.align_to(32).ok()
    }

    fn block(&self) -> Option<(NonNull<u8>, Layout)> {
        Some((self.places?.cast(), Self::layout(self.depth)?))
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.block().map_or(0, |(_, layout)| layout.size())
    }

    /// Frees the array, but not the tables.
    ///
    /// # Safety
    ///
    /// The allocator is the directory's.
    pub(super) unsafe fn free_places<A: Allocator + ?Sized>(self, allocator: &A) {
        if let Some((block, layout)) = self.block() {
            // SAFETY: the array came from this allocator, with this layout.
            unsafe { allocator.dealloc(block, layout) };
        }
    }

    /// Frees the array and every table that `keeper` does not also have.
    ///
    /// # Safety
    ///
    /// The layout and allocator are the directory's.
    pub(super) unsafe fn free<A: Allocator + ?Sized>(
        self,
        keeper: &Self,
        layout: EntryLayout,
        allocator: &A,
    ) {
        // SAFETY: the tables and the array came from this allocator, and each table comes once.
        unsafe {
            for (_, mut table) in self.tables_apart_from(keeper) {
                table.free(layout.slots(), allocator);
            }
            self.free_places(allocator);
        }
    }

    #[inline]
    pub(super) fn depth(&self) -> u32 {
        self.depth
    }

    #[inline]
    pub(super) fn local_depth(&self, run: Run) -> u32 {
        self.depth - run.len.trailing_zeros()
    }

    #[inline]
    pub(super) fn place_of(&self, route: usize) -> usize {
        route >> (ROUTE_BITS - self.depth)
    }

    /// The lowest route that leads to a place.
    #[inline]
    pub(super) fn route_to(&self, place: usize) -> usize {
        place << (ROUTE_BITS - self.depth)
    }

    /// The array, if there is one. It stays where it is when the directory is moved.
    #[inline]
    pub(super) fn array(&self) -> Option<NonNull<Handle>> {
        self.places
    }

    #[inline]
    pub(super) fn places(&self) -> &[Handle] {
        let first = self.places.unwrap_or(NonNull::from(&self.only));
        // SAFETY: there are this many, and without an array the depth is zero.
        unsafe { slice::from_raw_parts(first.as_ptr(), 1 << self.depth) }
    }

    #[inline]
    pub(super) fn places_mut(&mut self) -> &mut [Handle] {
        let first = self.places.unwrap_or(NonNull::from(&mut self.only));
        // SAFETY: as in `places`.
        unsafe { slice::from_raw_parts_mut(first.as_ptr(), 1 << self.depth) }
    }

    /// The run that a route leads to, and a handle that is good for anything but its length.
    #[inline]
    pub(super) fn follow(&self, route: usize) -> (Run, &Handle) {
        let place = self.place_of(route % (1 << ROUTE_BITS));
        // SAFETY: the top `depth` bits of a route are a place.
        let handle = unsafe { self.places().get_unchecked(place) };
        (Run::of(handle, place), handle)
    }

    /// The handle that keeps the length of the table that a route leads to.
    #[inline]
    pub(super) fn follow_mut(&mut self, route: usize) -> &mut Handle {
        let (run, _) = self.follow(route);
        // SAFETY: a run starts at or before each of its places.
        unsafe { self.places_mut().get_unchecked_mut(run.first) }
    }

    pub(super) fn set(&mut self, run: Run, table: &Table) {
        self.places_mut()[run.first..run.end()].fill(Handle::new(table, run.len as u32 - 1));
    }

    /// Each table once, in order, from the one whose run starts at `place`.
    pub(super) fn tables_from(&self, mut place: usize) -> impl Iterator<Item = (Run, Table)> {
        core::iter::from_fn(move || {
            let handle = self.places().get(place)?;
            let run = Run::of(handle, place);
            place = run.end();
            Some((run, handle.table()))
        })
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = (Run, Table)> {
        self.tables_from(0)
    }

    /// The tables that `other` does not have at the same routes.
    pub(super) fn tables_apart_from(&self, other: &Self) -> impl Iterator<Item = (Run, Table)> {
        self.tables().filter(move |(run, _)| {
            let (_, theirs) = other.follow(self.route_to(run.first));
            !self.places()[run.first].shares_block_with(theirs)
        })
    }

    /// Puts the same tables in a larger array, unless this one is as deep already.
    ///
    /// # Safety
    ///
    /// The allocator is the directory's.
    pub(super) unsafe fn deepen<A: Allocator + ?Sized>(
        &mut self,
        depth: u32,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        if depth > self.depth {
            let mut deeper = Self::new(depth, allocator)?;
            let more = depth - self.depth;
            for (run, table) in self.tables() {
                let (first, len) = (run.first << more, run.len << more);
                deeper.set(Run { first, len }, &table);
            }
            // SAFETY: the old array came from this allocator.
            unsafe { core::mem::replace(self, deeper).free_places(allocator) };
        }
        Ok(())
    }
}
