//! The store of the ordered map: an array of keys, an array of values, and an index into them.

use core::alloc::Layout;
use core::ptr::{self, NonNull};

use super::removal_log::RemovalLog;
use super::{Cursor, HashOf, Hit, IsKey, Store};
use crate::alloc::ForeignAllocator;
use crate::alloc::allocator::free_any;
use crate::dynamic::error::{Error, Result, allocate};
use crate::dynamic::layout::{Entry, EntryLayout, index_in_array};
use crate::engine::index::{Found, Index};
use crate::engine::ordered::{self, Entries, Ordered, Removal, merge_sort};
use crate::engine::{FirstProbe, Hash, sizes};

/// The arrays have the capacity of the index. The debugger's printer reads the first three words.
#[repr(C)]
pub(crate) struct OrderedStore {
    arrays: Arrays,
    len: usize,
    index: Index,
    removals: RemovalLog,
}

/// One block: the keys, then the values.
#[derive(Clone, Copy)]
#[repr(C)]
struct Arrays {
    keys: NonNull<u8>,
    values: *mut u8,
}

impl Arrays {
    const EMPTY: Self = Self {
        keys: NonNull::dangling(),
        values: ptr::dangling_mut(),
    };

    /// The block, and the offset of its values.
    fn block(layout: EntryLayout, capacity: usize) -> Option<(Layout, usize)> {
        let array = |size: usize| {
            Layout::from_size_align(size.checked_mul(capacity)?, layout.slot.align()).ok()
        };
        array(layout.key_size)?
            .extend(array(layout.value_size)?)
            .ok()
    }

    fn new(layout: EntryLayout, capacity: usize, allocator: &ForeignAllocator) -> Result<Self> {
        let (block, values_offset) = Self::block(layout, capacity).ok_or(Error::Overflow)?;
        let keys = allocate(allocator, block)?;
        let values = keys.as_ptr().wrapping_add(values_offset);
        Ok(Self { keys, values })
    }

    /// # Safety
    ///
    /// The arguments are those that the arrays were made with, or the capacity is zero.
    unsafe fn free(self, layout: EntryLayout, capacity: usize, allocator: &ForeignAllocator) {
        if let Some((block, _)) = Self::block(layout, capacity) {
            // SAFETY: this is the block that `new` allocated, or an empty one.
            unsafe { free_any(allocator, self.keys, block) };
        }
    }

    /// The addresses of an entry. They may be used only within the capacity.
    #[inline(always)]
    fn at(self, layout: EntryLayout, index: usize) -> Entry {
        Entry {
            key: self.keys.as_ptr().wrapping_add(index * layout.key_size),
            value: self.values.wrapping_add(index * layout.value_size),
        }
    }
}

/// # Safety
///
/// Both runs of `count` entries lie within their arrays. They may overlap.
#[inline(always)]
unsafe fn copy_run(layout: EntryLayout, from: Entry, to: Entry, count: usize) {
    // SAFETY: each array has room for the run.
    unsafe {
        if count == 1 {
            return layout.copy(from, to);
        }
        from.key.copy_to(to.key, count * layout.key_size);
        from.value.copy_to(to.value, count * layout.value_size);
    }
}

/// The arrays, as the engine moves and hashes their entries.
#[derive(Clone, Copy)]
struct View<H> {
    arrays: Arrays,
    layout: EntryLayout,
    hash_of: H,
}

impl<H: HashOf> View<H> {
    #[inline(always)]
    fn at(self, index: usize) -> Entry {
        self.arrays.at(self.layout, index)
    }
}

impl<H: HashOf> Entries for View<H> {
    #[inline(always)]
    unsafe fn hash(self, entry: usize) -> Hash {
        (self.hash_of)(self.at(entry).key)
    }

    #[inline(always)]
    unsafe fn copy(self, from: usize, count: usize, to: usize) {
        // SAFETY: both runs lie within the arrays.
        unsafe { copy_run(self.layout, self.at(from), self.at(to), count) }
    }

    unsafe fn swap(self, a: usize, b: usize) {
        let (a, b) = (self.at(a), self.at(b));
        // SAFETY: the entries are two different ones of the arrays.
        unsafe {
            ptr::swap_nonoverlapping(a.key, b.key, self.layout.key_size);
            ptr::swap_nonoverlapping(a.value, b.value, self.layout.value_size);
        }
    }
}

impl OrderedStore {
    #[inline(always)]
    fn view<H: HashOf>(&self, layout: EntryLayout, hash_of: H) -> View<H> {
        let arrays = self.arrays;
        View {
            arrays,
            layout,
            hash_of,
        }
    }

    /// # Safety
    ///
    /// The layout is the store's.
    #[inline(always)]
    unsafe fn borrow<H: HashOf>(
        &mut self,
        layout: EntryLayout,
        hash_of: H,
    ) -> Ordered<'_, View<H>> {
        let view = self.view(layout, hash_of);
        // SAFETY: the arrays have `len` entries, the index holds their numbers, and both are borrowed.
        unsafe { Ordered::new(&mut self.index, view, self.len) }
    }

    #[inline(always)]
    pub(in crate::dynamic) fn get(&self, layout: EntryLayout, index: usize) -> Option<Entry> {
        (index < self.len).then(|| self.arrays.at(layout, index))
    }

    #[inline(always)]
    pub(in crate::dynamic) unsafe fn locate_at(
        &mut self,
        layout: EntryLayout,
        index: usize,
        hash_of: impl HashOf,
    ) -> Hit<Self> {
        let entry = self.get(layout, index)?;
        // SAFETY: the layout is the store's.
        Some((unsafe { self.borrow(layout, hash_of) }.locate(index), entry))
    }

    /// Keeps the entries that `keep` accepts, in order. It does not read the others again.
    pub(in crate::dynamic) unsafe fn retain(
        &mut self,
        layout: EntryLayout,
        hash_of: impl HashOf,
        mut keep: impl FnMut(Entry) -> bool,
    ) {
        let (view, mut kept) = (self.view(layout, hash_of), 0);
        // SAFETY: the arrays have `len` entries, the index holds their numbers, and both are borrowed.
        self.len = unsafe { Ordered::new(&mut self.index, view, self.len) }.retain(|index| {
            let is_kept = keep(view.at(index));
            match is_kept {
                true => kept += 1,
                false => self.removals.record(kept, Removal::Shift),
            }
            is_kept
        });
    }

    /// `is_less` must not search the store.
    pub(in crate::dynamic) unsafe fn sort(
        &mut self,
        layout: EntryLayout,
        hash_of: impl HashOf,
        is_less: impl Fn(Entry, Entry) -> bool,
    ) {
        let view = self.view(layout, hash_of);
        let mut is_less = |a: u32, b: u32| is_less(view.at(a as usize), view.at(b as usize));
        // SAFETY: the layout is the store's, and a sort leaves each number in the list just once.
        unsafe {
            (self.borrow(layout, hash_of))
                .reorder(|order, spare| merge_sort(order, spare, &mut is_less))
        }
    }

    /// A copy of the entries in new arrays, under the index that `new_index` returns.
    ///
    /// # Safety
    ///
    /// The layout is the store's, and `capacity` is the new index's and holds the entries.
    unsafe fn copied(
        &self,
        layout: EntryLayout,
        capacity: usize,
        allocator: &ForeignAllocator,
        new_index: impl FnOnce() -> Result<Index>,
    ) -> Result<Self> {
        let arrays = Arrays::new(layout, capacity, allocator)?;
        // SAFETY: the arrays are new, and have room for the entries.
        unsafe {
            let index = new_index().inspect_err(|_| arrays.free(layout, capacity, allocator))?;
            debug_assert!(self.len <= capacity && index.capacity() == capacity);
            copy_run(
                layout,
                self.arrays.at(layout, 0),
                arrays.at(layout, 0),
                self.len,
            );
            Ok(Self {
                arrays,
                index,
                ..*self
            })
        }
    }

    /// It is out of line, so that a removal by swapping keeps its arguments in registers.
    #[inline(never)]
    unsafe fn shift_remove(&mut self, layout: EntryLayout, found: Found, hash_of: impl HashOf) {
        // SAFETY: the layout is the store's, and the entry was just found.
        unsafe { self.borrow(layout, hash_of).remove(found, Removal::Shift) }
    }

    /// Counts the entry that the index has just been given.
    #[inline(always)]
    fn push(&mut self, layout: EntryLayout) -> Entry {
        self.len += 1;
        self.arrays.at(layout, self.len - 1)
    }
}

impl Store for OrderedStore {
    type Place = Found;
    const VALUES_APART: bool = true;

    fn new(_: Option<u64>) -> Self {
        Self {
            arrays: Arrays::EMPTY,
            len: 0,
            index: Index::EMPTY,
            removals: RemovalLog::default(),
        }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    fn capacity(&self) -> usize {
        self.index.capacity()
    }

    fn allocation_size(&self, layout: EntryLayout) -> usize {
        let arrays = Arrays::block(layout, self.capacity()).map_or(0, |(block, _)| block.size());
        self.index.allocation_size() + arrays
    }

    #[inline(always)]
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self> {
        let entry = |index: u32| self.arrays.at(layout, index as usize);
        let found = self.index.find(
            hash,
            #[inline(always)]
            |index| is_key(entry(index).key),
        )?;
        Some((found, entry(found.entry)))
    }

    #[inline(always)]
    fn first_probe(&self, layout: EntryLayout, hash: Hash) -> FirstProbe<Entry> {
        // The index's own first probe may give a number that no entry has.
        let mut search = self.index.search(hash);
        match search.next_near() {
            Some(found) => FirstProbe::Candidate(self.arrays.at(layout, found.entry as usize)),
            None if search.overflows() => FirstProbe::Inconclusive,
            None => FirstProbe::Absent,
        }
    }

    #[inline(always)]
    unsafe fn locate(
        &mut self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self> {
        let first = Self::address_of(layout, self.arrays.at(layout, 0));
        let stride = match layout.value_size {
            0 => layout.key_size,
            size => size,
        };
        // SAFETY: the layout is the store's.
        unsafe { self.locate_at(layout, index_in_array(address, first, stride)?, hash_of) }
    }

    #[inline(always)]
    fn prefetch_tags(&self, _: EntryLayout, hash: Hash) {
        self.index.prefetch(hash);
    }

    #[inline(always)]
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        (!self.index.is_full()).then(|| {
            // SAFETY: the index is not full, so the length is below its capacity.
            unsafe { self.index.insert(hash, self.len as u32) };
            self.push(layout)
        })
    }

    #[inline(always)]
    unsafe fn claim_at_home(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the index is not full, so the length is below its capacity.
        (!self.index.is_full() && unsafe { self.index.insert_at_home(hash, self.len as u32) })
            .then(|| self.push(layout))
    }

    fn next_capacity(&self, _: EntryLayout) -> Option<usize> {
        Some(sizes::dynamic::ordered_grown(self.capacity()))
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
            _ => Index::capacity_for(entries).ok_or(Error::Overflow)?,
        };
        if capacity != self.capacity() {
            let view = self.view(layout, hash_of);
            // SAFETY: the layout and the allocator are the store's, the index holds the numbers of its
            // entries, and the capacity has room for them.
            unsafe {
                let new_index = || {
                    Ok(ordered::resized(
                        &self.index,
                        view,
                        self.len,
                        capacity,
                        allocator,
                    )?)
                };
                let resized = self.copied(layout, capacity, allocator, new_index)?;
                core::mem::replace(self, resized).free(layout, allocator);
            }
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn remove(
        &mut self,
        layout: EntryLayout,
        found: Found,
        removal: Removal,
        hash_of: impl HashOf,
    ) {
        // SAFETY: the layout is the store's, and the entry was just found.
        unsafe {
            match removal {
                Removal::Swap => self.borrow(layout, hash_of).remove(found, Removal::Swap),
                Removal::Shift => self.shift_remove(layout, found, hash_of),
            }
        }
        self.len -= 1;
        self.removals.record(found.entry, removal);
    }

    unsafe fn clear(&mut self, _: EntryLayout) {
        self.len = 0;
        self.index.clear();
    }

    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self> {
        let new_index = || Ok(self.index.try_clone(allocator)?);
        // SAFETY: the layout is the store's, and a clone of the index has its capacity.
        unsafe { self.copied(layout, self.capacity(), allocator, new_index) }
    }

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator) {
        let mut old = core::mem::replace(self, Self::new(None));
        // SAFETY: the layout and the allocator are the store's, and the arrays have the index's capacity.
        unsafe {
            old.arrays.free(layout, old.capacity(), allocator);
            old.index.free(allocator);
        }
    }

    #[inline(always)]
    fn next(&self, layout: EntryLayout, [next, removals]: &mut Cursor) -> Option<Entry> {
        if *removals != self.removals.count().into() {
            *next = self.removals.catch_up(*next, *removals as u32);
            *removals = self.removals.count().into();
        }
        let entry = self.get(layout, usize::try_from(*next).ok()?)?;
        *next += 1;
        Some(entry)
    }

    fn for_each(&self, layout: EntryLayout, visit: impl FnMut(Entry)) {
        let entries = (0..self.len).map(|index| self.arrays.at(layout, index));
        entries.for_each(visit);
    }

    fn check_invariants(&self, _: EntryLayout) {
        assert_eq!(self.len, self.index.len());
        self.index.check_invariants();
    }
}
