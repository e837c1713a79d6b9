//! The store of the ordered map: an array of keys, an array of values, and an index into them.

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use super::store::{Cursor, Gap, HashOf, Hit, IsKey, Near};
use super::{Entry, EntryLayout, Store, allocate, free};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::index::{Found, Index};
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// The arrays are as long as the index and have its capacity.
pub(crate) struct OrderedStore {
    pub(super) index: Index,
    pub(super) arrays: Arrays,
}

/// One block: the keys, then the values.
#[derive(Clone, Copy)]
pub(super) struct Arrays {
    keys: NonNull<u8>,
    values: *mut u8,
    block: Layout,
}

impl Arrays {
    const EMPTY: Self = Self {
        keys: NonNull::dangling(),
        values: core::ptr::dangling_mut(),
        block: Layout::new::<()>(),
    };

    #[inline(always)]
    fn new(layout: EntryLayout, capacity: usize, allocator: &ForeignAllocator) -> Result<Self> {
        let array = |element: Layout| {
            Layout::from_size_align(element.size().checked_mul(capacity)?, element.align()).ok()
        };
        let plan = || array(layout.key)?.extend(array(layout.value)?).ok();
        let (block, values_offset) = plan().ok_or(Status::Overflow)?;
        let keys = allocate(allocator, block)?;
        Ok(Self {
            keys,
            values: keys.as_ptr().wrapping_add(values_offset),
            block,
        })
    }

    /// The addresses of an entry. They may be used only within the capacity.
    #[inline(always)]
    pub(super) fn at(self, layout: EntryLayout, number: usize) -> Entry {
        Entry {
            key: self.keys.as_ptr().wrapping_add(number * layout.key.size()),
            value: self.values.wrapping_add(number * layout.value.size()),
        }
    }
}

/// # Safety
///
/// Both runs of `count` entries lie within their arrays. They may overlap.
unsafe fn copy_run(layout: EntryLayout, from: Entry, to: Entry, count: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        from.key.copy_to(to.key, count * layout.key.size());
        from.value.copy_to(to.value, count * layout.value.size());
    }
}

impl OrderedStore {
    /// A copy of the entries in new arrays, under the index that `new_index` returns.
    unsafe fn copied(
        &self,
        layout: EntryLayout,
        capacity: usize,
        allocator: &ForeignAllocator,
        new_index: impl FnOnce() -> Result<Index>,
    ) -> Result<Self> {
        let arrays = Arrays::new(layout, capacity, allocator)?;
        // SAFETY: the arrays are new, and the caller's capacity holds the entries.
        unsafe {
            let index = new_index().inspect_err(|_| free(allocator, arrays.keys, arrays.block))?;
            debug_assert!(self.len() <= capacity && index.capacity() == capacity);
            if self.len() != 0 {
                let (from, to) = (self.arrays.at(layout, 0), arrays.at(layout, 0));
                copy_run(layout, from, to, self.len());
            }
            Ok(Self { index, arrays })
        }
    }

    /// Fills the empty index with the first `count` entries.
    #[inline(always)]
    pub(super) fn index_entries(
        &mut self,
        layout: EntryLayout,
        count: usize,
        hash_of: impl HashOf,
    ) {
        debug_assert!(self.len() == 0 && count <= self.capacity());
        // The index asks for each hash twice, so they are worked out first, a block at a time.
        let mut block = [MaybeUninit::uninit(); 256];
        for first in (0..count).step_by(block.len()) {
            let size = block.len().min(count - first);
            for (number, hash) in (first..).zip(&mut block[..size]) {
                hash.write(hash_of(self.arrays.at(layout, number).key));
            }
            // SAFETY: the first `size` hashes were just written.
            let hash_at = |offset: usize| unsafe { block[..size][offset].assume_init() };
            self.index.extend(first as u32, size, hash_at);
        }
    }

    /// Fills the place of the entry with this number, which has just left the index.
    #[inline(always)]
    pub(super) unsafe fn close(
        &mut self,
        layout: EntryLayout,
        number: usize,
        gap: Gap,
        hash_of: impl HashOf,
    ) {
        let (last, at) = (self.len(), |number| self.arrays.at(layout, number));
        debug_assert!(number <= last && last < self.capacity());
        // SAFETY: the arrays still hold one entry more than the index.
        unsafe {
            match gap {
                _ if number == last => {}
                Gap::Shift => self.shift_into(layout, number, hash_of),
                Gap::Swap => {
                    let hash = hash_of(at(last).key);
                    self.index.renumber(hash, last as u32, number as u32);
                    layout.copy(at(last), at(number));
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn shift_into(&mut self, layout: EntryLayout, gap: usize, hash_of: impl HashOf) {
        let later = self.len() - gap;
        let at = |number| self.arrays.at(layout, number);
        // SAFETY: as in `close`.
        unsafe { copy_run(layout, at(gap + 1), at(gap), later) };
        if self.index.prefers_sweep(later) {
            self.index.close_gap(gap as u32);
        } else {
            for number in gap..gap + later {
                let hash = hash_of(at(number).key);
                self.index.renumber(hash, number as u32 + 1, number as u32);
            }
        }
    }
}

impl Store for OrderedStore {
    type Place = Found;
    const VALUES_APART: bool = true;

    fn new(_: Option<u64>) -> Self {
        Self {
            index: Index::EMPTY,
            arrays: Arrays::EMPTY,
        }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.index.len()
    }

    fn capacity(&self) -> usize {
        self.index.capacity()
    }

    fn allocation_size(&self, _: EntryLayout) -> usize {
        self.index.allocation_size() + self.arrays.block.size()
    }

    #[inline(always)]
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self> {
        let entry = |number: u32| self.arrays.at(layout, number as usize);
        self.index
            .find(hash, |number| is_key(entry(number).key))
            .map(|found| (found, entry(found.entry)))
    }

    #[inline(always)]
    fn find_near(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Near {
        let mut search = self.index.search(hash);
        let entry = search
            .next_near()
            .map(|found| self.arrays.at(layout, found.entry as usize));
        Near::of(entry, is_key, || search.overflows())
    }

    #[inline(always)]
    unsafe fn locate(
        &self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self> {
        let stride = match layout.value.size() {
            0 => layout.key.size(),
            size => size,
        };
        let number = layout.number_of(address, self.arrays.at(layout, 0), stride)?;
        let entry = (number < self.len()).then(|| self.arrays.at(layout, number))?;
        let is_it = |other| other as usize == number;
        Some((self.index.find(hash_of(entry.key), is_it)?, entry))
    }

    #[inline(always)]
    fn prefetch(&self, _: EntryLayout, hash: Hash) {
        self.index.prefetch(hash);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        let number = self.len();
        (!self.index.is_full()).then(|| {
            // SAFETY: the index is not full.
            unsafe { self.index.insert(hash, number as u32) };
            self.arrays.at(layout, number)
        })
    }

    #[inline(always)]
    unsafe fn claim_near(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        let number = self.len();
        // SAFETY: the index is not full.
        (!self.index.is_full() && unsafe { self.index.insert_at_home(hash, number as u32) })
            .then(|| self.arrays.at(layout, number))
    }

    #[inline(always)]
    unsafe fn start(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result {
        let capacity = <Index>::capacity_for(1).ok_or(Status::Overflow)?;
        let new_index = || Ok(Index::with_capacity(capacity, allocator)?);
        // SAFETY: the store is empty, and owns no block that would be lost.
        *self = unsafe { self.copied(layout, capacity, allocator, new_index) }?;
        Ok(())
    }

    #[inline(always)]
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result {
        let capacity = match entries {
            0 => 0,
            _ => <Index>::capacity_for(entries).ok_or(Status::Overflow)?,
        };
        if capacity != self.capacity() {
            let doubles = self.index.doubles_for(capacity);
            let hash_at = |number| hash_of(self.arrays.at(layout, number as usize).key);
            let new_index = || match doubles {
                true => Ok(self.index.doubled(allocator, hash_at)?),
                false => Ok(Index::with_capacity(capacity, allocator)?),
            };
            // SAFETY: the trait's contract.
            unsafe {
                let mut resized = self.copied(layout, capacity, allocator, new_index)?;
                if !doubles {
                    resized.index_entries(layout, self.len(), hash_of);
                }
                core::mem::replace(self, resized).free(layout, allocator);
            }
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn remove(&mut self, layout: EntryLayout, found: Found, gap: Gap, hash_of: impl HashOf) {
        // SAFETY: the entry was just found.
        unsafe {
            self.index.remove(found.position);
            self.close(layout, found.entry as usize, gap, hash_of);
        }
    }

    unsafe fn clear(&mut self, _: EntryLayout) {
        self.index.clear();
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        let new_index = || Ok(self.index.try_clone(allocator)?);
        // SAFETY: the trait's contract.
        unsafe { self.copied(layout, self.capacity(), allocator, new_index) }
    }

    unsafe fn free(&mut self, _: EntryLayout, allocator: &ForeignAllocator) {
        let arrays = core::mem::replace(&mut self.arrays, Arrays::EMPTY);
        // SAFETY: the trait's contract.
        unsafe {
            self.index.free(allocator);
            free(allocator, arrays.keys, arrays.block);
        }
    }

    #[inline(always)]
    fn next(&self, layout: EntryLayout, [next, _]: &mut Cursor) -> Option<Entry> {
        let entry = (*next < self.len() as u64).then(|| self.arrays.at(layout, *next as usize))?;
        *next += 1;
        Some(entry)
    }

    fn for_each(&self, layout: EntryLayout, visit: impl FnMut(Entry)) {
        (0..self.len())
            .map(|number| self.arrays.at(layout, number))
            .for_each(visit);
    }

    fn check_invariants(&self, _: EntryLayout) {
        self.index.check_invariants();
    }
}
