//! Reserving and shrinking. Each allocates a whole directory and its tables before it
//! moves an entry, so a failure changes nothing.

use super::RawMap;
use super::form::Form;
use super::tables::{Directory, Run};
use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::flat::Table;

/// A hint that needs more bytes than this gets its tables as entries arrive. The system would
/// grant that many small blocks one by one, and then kill the process for touching them.
const LARGEST_EAGER_HINT: usize = 1 << 30;

/// The depth at which `entries` are unlikely to fill any table.
fn depth_for(form: Form, entries: usize) -> u32 {
    let limit = form.table_limit();
    if entries <= limit {
        return 0;
    }
    entries.div_ceil(limit / 8 * 7).next_power_of_two().ilog2()
}

impl RawMap {
    /// Lays the map out for `additional` more entries. It moves at most one table's worth: a
    /// larger map gets only the directory, and splits its tables as they fill.
    pub(crate) unsafe fn reserve<A: Allocator + ?Sized>(
        &mut self,
        form: Form,
        additional: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        let entries = self.len.checked_add(additional);
        let entries = entries.ok_or(TryReserveError::CapacityOverflow)?;
        if entries > self.capacity() {
            // SAFETY: the caller's promise.
            unsafe { self.lay_out(form, entries, &allocator)? };
            self.hint = entries;
        }
        Ok(())
    }

    unsafe fn lay_out(
        &mut self,
        form: Form,
        entries: usize,
        allocator: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        let (shape, limit, depth) = (form.shape(), form.table_limit(), depth_for(form, entries));
        let bytes = entries.checked_mul(form.0.size() + shape.side.size());
        if bytes.is_none_or(|bytes| bytes > isize::MAX as usize) {
            return Err(TryReserveError::CapacityOverflow);
        }
        if self.len > limit {
            // SAFETY: the caller's promise.
            return unsafe { self.directory.deepen(depth, allocator) };
        }
        let is_eager = entries * (shape.slot.size() + shape.side.size()) <= LARGEST_EAGER_HINT;
        let mut new = Directory::new(depth, allocator)?;
        let mut provide = |first: usize| {
            if new.places()[first].capacity == 0 {
                let table = Table::with_capacity(shape, entries.min(limit), allocator)?;
                new.set(Run { first, len: 1 }, &table);
            }
            Ok(())
        };
        // SAFETY: the caller's promise. Each entry's table is provided, and could hold them all.
        unsafe {
            let outcome = if is_eager {
                (0..1 << depth).try_for_each(provide)
            } else {
                let shift = super::stored_hash::ROUTE_BITS - depth;
                self.stored_hashes(form)
                    .try_for_each(|stored| provide(stored.route() >> shift))
            };
            self.adopt(form, new, outcome, allocator)
        }
    }

    /// Merges tables and frees what `entries`, or the present entries if they are more, do not
    /// need.
    pub(crate) unsafe fn shrink_to<A: Allocator + ?Sized>(
        &mut self,
        form: Form,
        entries: usize,
        allocator: &A,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the caller's promise.
        unsafe {
            if entries < self.capacity() {
                let floor = if entries > self.len { entries } else { 0 };
                self.merge(form, floor, &allocator)?;
                self.hint = floor;
            }
            self.spare_boxes.free(form, allocator);
        }
        Ok(())
    }

    unsafe fn merge(
        &mut self,
        form: Form,
        floor: usize,
        allocator: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        let (old, limit) = (&self.directory, form.table_limit());
        let longest = old.places().len() >> depth_for(form, floor).min(old.depth());
        let merges = || merged_runs(old, limit, longest);
        let shortest = merges().map(|(run, _)| run.len).min().unwrap_or(1);
        let mut new = Directory::new(old.depth() - shortest.ilog2(), allocator)?;
        let outcome = merges().try_for_each(|(run, len)| {
            let share_of_floor = floor.div_ceil(1 << old.local_depth(run)).min(limit);
            let entries = len.max(share_of_floor);
            let handle = &old.places()[run.first];
            let is_kept = Run::of(handle, run.first) == run
                && (entries != 0 || handle.capacity == 0)
                && Table::capacity_for(entries) >= Some(handle.capacity as usize);
            let table = if is_kept {
                handle.table()
            } else {
                Table::with_capacity(form.shape(), entries, allocator)?
            };
            let (first, len) = (run.first / shortest, run.len / shortest);
            new.set(Run { first, len }, &table);
            Ok(())
        });
        // SAFETY: the caller's promise. Each new table has room for the runs that it replaces.
        unsafe { self.adopt(form, new, outcome, allocator) }
    }

    /// Moves into `new` if it was built in full, and otherwise frees it. Tables that both
    /// directories have stay as they are.
    ///
    /// # Safety
    ///
    /// The form and allocator are the map's. If `outcome` is good, each table of `new` has room
    /// for the entries that will be sent to it.
    unsafe fn adopt(
        &mut self,
        form: Form,
        mut new: Directory,
        outcome: Result<(), TryReserveError>,
        allocator: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        // SAFETY: the caller's promise. The old tables do not change until they are freed.
        unsafe {
            if outcome.is_err() {
                new.free(&self.directory, form, allocator);
                return outcome;
            }
            for (run, table) in self.directory.tables() {
                let (_, successor) = new.follow(self.directory.route_to(run.first));
                if successor.shares_block_with(&self.directory.places()[run.first]) {
                    continue;
                }
                let mut occupied = table.occupied();
                while let Some(from) = occupied.next() {
                    let stored = form.stored_hash(&table, from);
                    let handle = new.follow_mut(stored.route());
                    let mut target = handle.table();
                    let to = target.claim(stored.hash());
                    handle.len += 1;
                    table.copy_entry(form.shape(), from, &target, to);
                }
            }
            core::mem::replace(&mut self.directory, new).free(&self.directory, form, allocator);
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
