//! The calls that only the ordered map has.

use core::alloc::Layout;

use super::keys::with_kind;
use super::{Entry, Gap, Map, OrderedStore, Outputs, Store, allocate, free};
use crate::ffi::args::Result;
use crate::ffi::status::Status;

impl Map<OrderedStore> {
    pub(crate) unsafe fn at(&self, number: usize) -> Result<Entry> {
        // SAFETY: the caller's promise.
        let store = &unsafe { self.view() }?.store;
        (number < store.len())
            .then(|| store.arrays.at(self.keys.layout, number))
            .ok_or(Status::OutOfRange)
    }

    /// Removes the entry with this number, or else the last.
    pub(crate) unsafe fn remove_at(
        &self,
        number: Option<usize>,
        gap: Gap,
        outputs: Outputs,
    ) -> Result {
        self.check_outputs(outputs)?;
        let (route, layout) = (self.keys.route, self.keys.layout);
        // SAFETY: the caller's promise, and the number is that of an entry.
        unsafe {
            let (mut writer, hash_of) = (self.write(route)?, self.hash_of_any());
            let number = match number {
                Some(number) if number < writer.store.len() => number,
                Some(_) => return Err(Status::OutOfRange),
                None => writer.store.len().checked_sub(1).ok_or(Status::NotFound)?,
            };
            let entry = writer.store.arrays.at(layout, number);
            let hash = hash_of(entry.key);
            writer.store.index.remove_entry(hash, number as u32);
            writer.release(route, layout, entry, outputs);
            writer.store.close(layout, number, gap, hash_of);
        }
        Ok(())
    }

    /// Keeps the entries that `keep` accepts, in order.
    pub(crate) unsafe fn retain(&self, mut keep: impl FnMut(Entry) -> bool) -> Result {
        let layout = self.keys.layout;
        // SAFETY: the caller's promise, and every number is below the length.
        unsafe {
            let mut writer = self.write(self.keys.route)?;
            self.guard.sign_write();
            let (arrays, len) = (writer.store.arrays, writer.store.len());
            let mut kept = 0;
            for entry in (0..len).map(|number| arrays.at(layout, number)) {
                if keep(entry) {
                    layout.copy(entry, arrays.at(layout, kept));
                    kept += 1;
                } else {
                    writer.release(self.keys.route, layout, entry, Outputs::NONE);
                }
            }
            if kept != len {
                writer.store.index.clear();
                with_kind!(self.keys.route, K => {
                    writer.store.index_entries(layout, kept, self.hash_of::<K>());
                });
            }
        }
        Ok(())
    }

    /// A stable sort. If `is_less` is no ordering, the entries end in some order all the same.
    pub(crate) unsafe fn sort(&self, is_less: impl Fn(Entry, Entry) -> bool) -> Result {
        let layout = self.keys.layout;
        // SAFETY: the caller's promise. The block is zeroed before it is lent, and sorting leaves
        // each number below the length in `order` just once.
        unsafe {
            let writer = self.write(self.keys.route)?;
            let (allocator, len) = (writer.allocator(), writer.store.len());
            let arrays = writer.store.arrays;
            let at = |number: u32| arrays.at(layout, number as usize);

            let block = Layout::array::<[u32; 2]>(len).map_err(|_| Status::Overflow)?;
            let numbers = allocate(allocator, block)?.cast::<u32>();
            numbers.write_bytes(0, 2 * len);
            let (order, spare) =
                core::slice::from_raw_parts_mut(numbers.as_ptr(), 2 * len).split_at_mut(len);
            (0..).zip(&mut *order).for_each(|(number, to)| *to = number);
            merge_sort(order, spare, &|a, b| is_less(at(a), at(b)));

            let new_numbers = spare;
            for (new, &old) in (0..).zip(&*order) {
                new_numbers[old as usize] = new;
            }
            let new_number = |old: u32| new_numbers.get(old as usize).copied().unwrap_or(0);
            writer.store.index.sweep(new_number);

            // Each cycle of the permutation turns once, and is marked as done by undoing it.
            for start in 0..len as u32 {
                let (mut gap, mut from) = (start, order[start as usize]);
                if from == start {
                    continue;
                }
                layout.copy(at(start), self.spare);
                while from != start {
                    layout.copy(at(from), at(gap));
                    gap = from;
                    from = core::mem::replace(&mut order[gap as usize], gap);
                }
                layout.copy(self.spare, at(gap));
            }
            free(allocator, numbers.cast(), block);
        }
        Ok(())
    }
}

/// `core` has no stable sort, and its unstable one may panic when a comparison contradicts itself.
fn merge_sort(items: &mut [u32], spare: &mut [u32], is_less: &impl Fn(u32, u32) -> bool) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], spare, is_less);
    merge_sort(&mut items[middle..], spare, is_less);
    if !is_less(items[middle], items[middle - 1]) {
        return;
    }
    spare[..middle].copy_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let to = left + right - middle;
        if right < items.len() && is_less(items[right], spare[left]) {
            items[to] = items[right];
            right += 1;
        } else {
            items[to] = spare[left];
            left += 1;
        }
    }
}
