//! The flat table without types, shaped so that the common case of each search is one leaf call.

use core::ffi::c_void;

use super::Hashes;
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::flat::{self as table, SlotLayout};
use crate::ffi::args::{self, array, element, report, required};
use crate::ffi::status::Status;
use crate::hint::prefetch;

/// A low-level table of numbered slots that the caller fills and compares. The Zig flat map is
/// built on it; C programs will usually want `ziron_flat`.
///
/// Only the library makes one, and it keeps more after these read-only fields. Null is a valid
/// table with no capacity. The caller owns the handle and passes the same layout and allocator to
/// each call. Entries move only in `ziron_table_resize` and `ziron_table_rehash`. Calls that take
/// a const handle may run on many threads at once; any other needs the table to itself.
#[repr(C)]
pub struct Table {
    /// The array of slots.
    pub slots: *mut c_void,
    /// The array of their side parts.
    pub sides: *mut c_void,
    /// Changes whenever a slot is freed, which makes the result of `ziron_table_scan` stale. Its
    /// top bit is never set.
    pub stamp: usize,
}

/// The two parts of an entry. Either may have size zero.
#[repr(C)]
pub struct TableLayout {
    /// The size of the part that is hashed.
    pub slot_size: usize,
    /// Its alignment.
    pub slot_alignment: usize,
    /// The size of the part that is kept in an array of its own.
    pub side_size: usize,
    /// Its alignment.
    pub side_alignment: usize,
}

/// Returns the hash of the entry in `slot`. It must not use the table.
pub type TableHasher =
    Option<unsafe extern "C" fn(context: *const c_void, slot: *const c_void) -> u64>;

/// The result of a search that has no candidate left.
pub const TABLE_NONE: isize = -1;

/// cbindgen:ignore
pub(crate) const MAX_GENERATION: usize = usize::MAX >> 1;

/// A count of 64 bits cannot reach its top bit.
#[inline]
fn next_generation(stamp: usize) -> usize {
    if usize::BITS < 64 {
        (stamp + 1) & MAX_GENERATION
    } else {
        stamp + 1
    }
}

/// What a handle really points to: the header of the table's own block. zig/flat/probe.zig reads the
/// first two fields of `core`.
///
/// cbindgen:ignore
#[repr(C)]
pub(crate) struct Header {
    public: Table,
    pub(crate) core: table::Table,
    /// Only for prefetching, so it may be cut short.
    slot_size: u32,
    hashes: Hashes,
}

/// # Safety
///
/// The handle is null or live, and nothing changes the table while the result is in use.
#[inline]
pub(crate) unsafe fn header<'a>(table: *const Table) -> Option<&'a Header> {
    // SAFETY: the handle is null or live, and a live one came from `into_handle`.
    unsafe { table.cast::<Header>().as_ref() }
}

/// # Safety
///
/// The handle is null or live, and nothing else uses the table while the result is in use.
#[inline]
unsafe fn header_mut<'a>(table: *mut Table) -> Option<&'a mut Header> {
    // SAFETY: as in `header`.
    unsafe { table.cast::<Header>().as_mut() }
}

/// Moves a table into the header of its own block.
fn into_handle(core: table::Table, entry: SlotLayout, hashes: Hashes, stamp: usize) -> *mut Table {
    core.block(entry)
        .map_or(core::ptr::null_mut(), |(start, _)| {
            let public = Table {
                slots: core.slot(entry, 0).cast(),
                sides: core.side(entry, 0).cast(),
                stamp,
            };
            // SAFETY: `slot_layout_of` reserved the header, which is aligned to 16.
            unsafe {
                start.cast().write(Header {
                    public,
                    core,
                    slot_size: entry.slot.size() as u32,
                    hashes,
                })
            };
            start.as_ptr().cast()
        })
}

fn slot_layout_of(layout: Option<&TableLayout>) -> Result<SlotLayout, Status> {
    let layout = required(layout)?;
    Ok(SlotLayout {
        header: size_of::<Header>(),
        slot: element(layout.slot_size, layout.slot_alignment)?,
        side: element(layout.side_size, layout.side_alignment)?,
    })
}

impl Header {
    /// Most entries lie in their home's cache line.
    #[inline]
    fn prefetch_slots(&self, hash: Hash) -> *const u8 {
        let home = self.core.home_slot(self.slot_size as usize, hash);
        prefetch(home);
        home
    }

    /// The first candidate. `on_near` runs if that is in the window.
    #[inline(always)]
    fn find(&self, hash: Hash, on_near: impl FnOnce()) -> isize {
        let mut candidates = self.core.candidates(hash);
        match candidates.next_near() {
            Some(slot) => {
                on_near();
                slot as isize
            }
            None if candidates.overflows() => find_anywhere(self, hash.0),
            None => TABLE_NONE,
        }
    }

    /// As `ziron_table_find_or_insert`.
    #[inline(always)]
    fn find_or_insert(&mut self, hash: Hash) -> isize {
        // A vacancy lies further from home than most entries do.
        prefetch(self.prefetch_slots(hash).wrapping_add(64));
        let mut candidates = self.core.candidates(hash);
        if let Some(slot) = candidates.next_near() {
            return slot as isize;
        }
        if !candidates.overflows()
            && !self.core.is_full()
            && let Some(vacancy) = self.core.vacancy_at_home(hash)
        {
            // SAFETY: the vacancy is fresh and the table is not full.
            return -2 - unsafe { self.core.occupy(vacancy) } as isize;
        }
        find_or_insert_anywhere(self, hash.0)
    }

    #[inline]
    fn outdate_scans(&mut self) {
        self.public.stamp = next_generation(self.public.stamp);
    }
}

/// Moves the entries to the smallest table that holds `capacity`, which is at least their number.
/// A capacity of zero leaves null. Other copies of the handle become invalid.
///
/// # Safety
///
/// `*table` is null or a live table of this layout and allocator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_resize(
    table: Option<&mut *mut Table>,
    layout: Option<&TableLayout>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
    hasher: TableHasher,
    context: *const c_void,
) -> Status {
    let hashing = (hasher, context, Hashes::Any);
    // SAFETY: `*table` is null or a live table of this layout and allocator.
    unsafe { resize(table, layout, capacity, allocator, hashing) }
}

/// As `ziron_table_resize`, but a table that it makes from null takes its hashes as they come. That
/// saves a multiplication in each call, and needs hashes whose every bit is as good as random.
///
/// # Safety
///
/// As for `ziron_table_resize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_resize_mixed(
    table: Option<&mut *mut Table>,
    layout: Option<&TableLayout>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
    hasher: TableHasher,
    context: *const c_void,
) -> Status {
    let hashing = (hasher, context, Hashes::Mixed);
    // SAFETY: `*table` is null or a live table of this layout and allocator.
    unsafe { resize(table, layout, capacity, allocator, hashing) }
}

/// # Safety
///
/// As for `ziron_table_resize`.
unsafe fn resize(
    table: Option<&mut *mut Table>,
    layout: Option<&TableLayout>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
    (hasher, context, hashes_if_new): (TableHasher, *const c_void, Hashes),
) -> Status {
    report(|| {
        let (table, hasher) = required(table.zip(hasher))?;
        let (entry, allocator) = (slot_layout_of(layout)?, args::allocator(allocator)?);
        // SAFETY: the table has this layout and allocator, and is moved out of the block that may
        // be freed.
        unsafe {
            let (mut core, hashes, stamp) = header(*table)
                .map_or((table::Table::EMPTY, hashes_if_new, 0), |old| {
                    (core::ptr::read(&old.core), old.hashes, old.public.stamp)
                });
            if capacity < core.len() {
                return Err(Status::InvalidArgument);
            }
            core.resize_by_remap(entry, capacity, allocator, |slot, _| {
                hashes.prepare(hasher(context, slot.cast()))
            })?;
            *table = into_handle(core, entry, hashes, next_generation(stamp));
        }
        Ok(())
    })
}

/// Frees a table, whether or not it is empty.
///
/// # Safety
///
/// `table` is null or a live table of this layout and allocator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_destroy(
    table: *mut Table,
    layout: Option<&TableLayout>,
    allocator: Option<&ForeignAllocator>,
) -> Status {
    report(|| {
        let (entry, allocator) = (slot_layout_of(layout)?, args::allocator(allocator)?);
        // SAFETY: the table has this layout and allocator, and is moved out of its block first.
        unsafe {
            header(table)
                .map_or(table::Table::EMPTY, |old| core::ptr::read(&old.core))
                .free(entry, allocator)
        };
        Ok(())
    })
}

/// Writes a byte-for-byte copy of the table to `*copy`, which the caller then owns.
///
/// # Safety
///
/// `table` is null or a live table of this layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_clone(
    table: *const Table,
    layout: Option<&TableLayout>,
    allocator: Option<&ForeignAllocator>,
    copy: Option<&mut *mut Table>,
) -> Status {
    report(|| {
        let (entry, allocator, copy) = (
            slot_layout_of(layout)?,
            args::allocator(allocator)?,
            required(copy)?,
        );
        // SAFETY: the handle is null or a live table of this layout.
        *copy = match unsafe { header(table) } {
            // SAFETY: the handle is null or a live table of this layout.
            Some(old) => into_handle(
                unsafe { old.core.clone_bytes(entry, allocator) }?,
                entry,
                old.hashes,
                0,
            ),
            None => core::ptr::null_mut(),
        };
        Ok(())
    })
}

/// Puts every entry where its present hash would have it, without allocating.
///
/// # Safety
///
/// `table` is null or a live table of this layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_rehash(
    table: *mut Table,
    layout: Option<&TableLayout>,
    hasher: TableHasher,
    context: *const c_void,
) -> Status {
    report(|| {
        let (entry, hasher) = (slot_layout_of(layout)?, required(hasher)?);
        // SAFETY: the handle is null or a live table of this layout, which this call has to itself.
        unsafe {
            if let Some(header) = header_mut(table) {
                header.outdate_scans();
                let hashes = header.hashes;
                header
                    .core
                    .rehash(entry, |slot| hashes.prepare(hasher(context, slot.cast())));
            }
        }
        Ok(())
    })
}

/// How many entries fit, whatever mix of inserts and removals leads there.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_capacity(table: *const Table) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { header(table) }.map_or(0, |header| header.core.capacity())
}

/// Frees every slot and keeps the memory.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_clear(table: *mut Table) {
    // SAFETY: the handle is null or live, and this call has it to itself.
    if let Some(header) = unsafe { header_mut(table) } {
        header.outdate_scans();
        header.core.clear();
    }
}

/// The first slot that may hold an entry with `hash`, or `ZIRON_TABLE_NONE`.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find(table: *const Table, hash: u64) -> isize {
    // SAFETY: the handle is null or live.
    unsafe { header(table) }.map_or(TABLE_NONE, |header| {
        let hash = header.hashes.prepare(hash);
        header.find(hash, || _ = header.prefetch_slots(hash))
    })
}

/// A quicker `ziron_table_find`.
///
/// # Safety
///
/// `table` is live, not null, and from `ziron_table_resize_mixed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find_mixed(table: *const Table, hash: u64) -> isize {
    // SAFETY: the handle is live and not null, so it points to a `Header`.
    let header = unsafe { &*table.cast::<Header>() };
    header.find(Hash(hash), || _ = header.prefetch_slots(Hash(hash)))
}

// The rare halves of the searches have the C convention, so that they are reached by a jump and the
// common halves need no stack frame.
#[cold]
#[inline(never)]
extern "C" fn find_anywhere(header: &Header, hash: u64) -> isize {
    header
        .core
        .candidates(Hash(hash))
        .next()
        .map_or(TABLE_NONE, |slot| slot as isize)
}

/// The candidate for `hash` after `slot`, or `ZIRON_TABLE_NONE`.
///
/// # Safety
///
/// `slot` was returned as a candidate for this hash, and the table has not changed since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find_next(
    table: *const Table,
    hash: u64,
    slot: usize,
) -> isize {
    // SAFETY: the handle is null or live, and `slot` is a candidate in the unchanged table.
    unsafe {
        header(table).and_then(|header| {
            header
                .core
                .candidates_after(header.hashes.prepare(hash), slot)
                .next()
        })
    }
    .map_or(TABLE_NONE, |slot| slot as isize)
}

/// Writes the first candidate for each of `count` hashes, overlapping their cache misses.
///
/// # Safety
///
/// `table` is null or live, and both arrays have `count` elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find_many(
    table: *const Table,
    hashes: *const u64,
    count: usize,
    slots: *mut isize,
) {
    // SAFETY: the handle is null or live, and both arrays have `count` elements.
    let (header, hashes) = unsafe { (header(table), array(hashes, count)) };
    if let Some(header) = header {
        hashes
            .iter()
            .for_each(|&hash| header.core.prefetch_tags(header.hashes.prepare(hash)));
    }
    for (nth, &hash) in hashes.iter().enumerate() {
        // SAFETY: the handle is null or live, and both arrays have `count` elements.
        unsafe {
            slots.add(nth).write(header.map_or(TABLE_NONE, |header| {
                header.find(header.hashes.prepare(hash), || ())
            }))
        };
    }
}

/// The first candidate for `hash`. If there is none, takes a slot for the caller to fill and
/// returns `-2 - slot`, or returns `ZIRON_TABLE_NONE` because the table is full.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find_or_insert(table: *mut Table, hash: u64) -> isize {
    // SAFETY: the handle is null or live, and this call has it to itself.
    unsafe { header_mut(table) }.map_or(TABLE_NONE, |header| {
        header.find_or_insert(header.hashes.prepare(hash))
    })
}

/// A quicker `ziron_table_find_or_insert`.
///
/// # Safety
///
/// `table` is live, not null, and from `ziron_table_resize_mixed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_find_or_insert_mixed(table: *mut Table, hash: u64) -> isize {
    // SAFETY: the handle is live and not null, so it points to a `Header`.
    unsafe { &mut *table.cast::<Header>() }.find_or_insert(Hash(hash))
}

#[cold]
#[inline(never)]
extern "C" fn find_or_insert_anywhere(header: &mut Header, hash: u64) -> isize {
    let candidate = header.find(Hash(hash), || ());
    if candidate != TABLE_NONE || header.core.is_full() {
        return candidate;
    }
    // SAFETY: the table was just seen not to be full.
    -2 - unsafe { header.core.claim(Hash(hash)) } as isize
}

/// Takes a slot for the caller to fill, without looking for an equal entry, and returns it.
/// Returns `ZIRON_TABLE_NONE` if the table is full.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_insert(table: *mut Table, hash: u64) -> isize {
    // SAFETY: the handle is null or live, and the filter leaves only a table that is not full.
    unsafe {
        header_mut(table)
            .filter(|header| !header.core.is_full())
            .map_or(TABLE_NONE, |header| {
                header.core.claim(header.hashes.prepare(hash)) as isize
            })
    }
}

/// Frees a slot, leaving its bytes as they are. Returns false if it held no entry.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_remove(table: *mut Table, slot: usize) -> bool {
    // SAFETY: the handle is null or live, and this call has it to itself.
    let Some(header) = (unsafe { header_mut(table) }) else {
        return false;
    };
    if !header.core.vacate_at_home(slot) {
        return remove_anywhere(header, slot);
    }
    header.outdate_scans();
    true
}

#[cold]
#[inline(never)]
extern "C" fn remove_anywhere(header: &mut Header, slot: usize) -> bool {
    let is_occupied = header.core.is_occupied(slot);
    if is_occupied {
        header.outdate_scans();
        // SAFETY: the slot was just seen to be occupied.
        unsafe { header.core.vacate(slot) };
    }
    is_occupied
}

/// Finds the next occupied slots from `*slot` on. Moves `*slot` up to the start of a stretch, and
/// returns a word whose bit `i` is set if the slot `i` after that is occupied; zero at the end.
///
/// # Safety
///
/// `table` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_table_scan(table: *const Table, slot: Option<&mut usize>) -> u64 {
    // SAFETY: the handle is null or live.
    let Some((header, slot)) = unsafe { header(table) }.zip(slot) else {
        return 0;
    };
    let bits;
    (*slot, bits) = header.core.occupied_from(*slot).unwrap_or((*slot, 0));
    bits
}
