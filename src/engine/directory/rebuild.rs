//! Reserving and shrinking. Each allocates a whole directory and its tables before it
//! moves an entry, so a failure changes nothing.

use super::layout::EntryLayout;
use super::map::RawMap;
use super::tables::{Directory, Run};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::Table;
use crate::engine::sizes::directory::{LARGEST_EAGER_HINT, depth_for};

impl RawMap {
    /// Lays the map out for `additional` more entries. It moves at most one table's worth: a
    /// larger map gets only the directory, and splits its tables as they fill.
    pub(crate) unsafe fn reserve<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        additional: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        let entries = self.len.checked_add(additional);
        let entries = entries.ok_or(TryReserveError::CapacityOverflow)?;
        if entries > self.capacity() {
            // SAFETY: the layout and allocator are the map's.
            unsafe { self.lay_out(layout, entries, allocator)? };
            self.hint = entries;
        }
        Ok(())
    }

    unsafe fn lay_out(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        let (slots, limit, depth) = (
            layout.slots(),
            layout.table_limit(),
            depth_for(entries, layout.table_limit()),
        );
        let bytes = entries.checked_mul(layout.0.size() + slots.side.size());
        if bytes.is_none_or(|bytes| bytes > isize::MAX as usize) {
            return Err(TryReserveError::CapacityOverflow);
        }
        if self.len > limit {
            // SAFETY: the allocator is the map's.
            return unsafe { self.directory.deepen(depth, allocator) };
        }
        let is_eager = entries * (slots.slot.size() + slots.side.size()) <= LARGEST_EAGER_HINT;
        let mut new = Directory::new(depth, allocator)?;
        let mut provide = |first: usize| {
            if new.places()[first].capacity == 0 {
                let table = Table::with_capacity(slots, entries.min(limit), allocator)?;
                new.set(Run { first, len: 1 }, &table);
            }
            Ok(())
        };
        // SAFETY: the layout and allocator are the map's. Each entry's table is provided, and could
        // hold them all.
        unsafe {
            let outcome = if is_eager {
                (0..1 << depth).try_for_each(provide)
            } else {
                let shift = super::stored_hash::ROUTE_BITS - depth;
                self.stored_hashes(layout)
                    .try_for_each(|stored| provide(stored.route() >> shift))
            };
            self.adopt(layout, new, outcome, allocator)
        }
    }

    /// Merges tables and frees what `entries`, or the present entries if they are more, do not
    /// need.
    pub(crate) unsafe fn shrink_to<A: Allocator + ?Sized>(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the layout and allocator are the map's.
        unsafe {
            if entries < self.capacity() {
                let least = if entries > self.len { entries } else { 0 };
                self.merge(layout, least, allocator)?;
                self.hint = least;
            }
            self.spare_boxes.free(layout, allocator);
        }
        Ok(())
    }

    unsafe fn merge(
        &mut self,
        layout: EntryLayout,
        least: usize,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        let (old, limit) = (&self.directory, layout.table_limit());
        let longest = old.places().len() >> depth_for(least, limit).min(old.depth());
        let merges = || merged_runs(old, limit, longest);
        let shortest = merges().map(|(run, _)| run.len).min().unwrap_or(1);
        let mut new = Directory::new(old.depth() - shortest.ilog2(), allocator)?;
        let outcome = merges().try_for_each(|(run, len)| {
            let share_of_least = least.div_ceil(1 << old.local_depth(run)).min(limit);
            let entries = len.max(share_of_least);
            let handle = &old.places()[run.first];
            let is_kept = Run::of(handle, run.first) == run
                && (entries != 0 || handle.capacity == 0)
                && Table::capacity_for(entries) >= Some(handle.capacity as usize);
            let table = if is_kept {
                handle.table()
            } else {
                Table::with_capacity(layout.slots(), entries, allocator)?
            };
            let (first, len) = (run.first / shortest, run.len / shortest);
            new.set(Run { first, len }, &table);
            Ok(())
        });
        // SAFETY: the layout and allocator are the map's. Each new table has room for the runs that
        // it replaces.
        unsafe { self.adopt(layout, new, outcome, allocator) }
    }

    /// Moves into `new` if it was built in full, and otherwise frees it. Tables that both
    /// directories have stay as they are.
    ///
    /// # Safety
    ///
    /// The layout and allocator are the map's. If `outcome` is good, each table of `new` has room
    /// for the entries that will be sent to it.
    unsafe fn adopt(
        &mut self,
        layout: EntryLayout,
        mut new: Directory,
        outcome: Result<(), TryReserveError>,
        allocator: &(impl Allocator + ?Sized),
    ) -> Result<(), TryReserveError> {
        // SAFETY: each new table has room for its entries, and the old ones do not change until
        // they are freed.
        unsafe {
            if outcome.is_err() {
                new.free(&self.directory, layout, allocator);
                return outcome;
            }
            for (run, table) in self.directory.tables() {
                let (_, successor) = new.follow(self.directory.route_to(run.first));
                if successor.shares_block_with(&self.directory.places()[run.first]) {
                    continue;
                }
                let mut occupied = table.occupied();
                while let Some(from) = occupied.next() {
                    let stored = layout.stored_hash(&table, from);
                    let handle = new.follow_mut(stored.route());
                    let mut target = handle.table();
                    let to = target.claim(stored.hash());
                    handle.len += 1;
                    table.copy_entry(layout.slots(), from, &target, to);
                }
            }
            core::mem::replace(&mut self.directory, new).free(&self.directory, layout, allocator);
        }
        let tables = self.directory.tables();
        self.room = tables.map(|(_, table)| table.capacity()).sum();
        Ok(())
    }
}

/// The longest aligned runs, up to `longest`, whose entries fit in one table, each with its count.
/// A table that is over the limit takes in only empty neighbours.
fn merged_runs(
    directory: &Directory,
    limit: usize,
    longest: usize,
) -> impl Iterator<Item = (Run, usize)> {
    let mut next = 0;
    core::iter::from_fn(move || {
        let mut tables = directory.tables_from(next);
        let (run, table) = tables.next()?;
        let (mut count, mut largest) = (table.len(), table.len());
        let mut merged = (run, count);
        for (later, table) in tables {
            let len = later.end() - run.first;
            (count, largest) = (count + table.len(), largest.max(table.len()));
            let is_aligned = run.first.is_multiple_of(len.next_power_of_two());
            if !is_aligned || len > longest || count > limit.max(largest) {
                break;
            }
            if len.is_power_of_two() {
                merged = (Run { len, ..run }, count);
            }
        }
        next = merged.0.end();
        Some(merged)
    })
}
