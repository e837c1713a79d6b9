//! The ordered index, shaped so that the common case of each search is one leaf call.

use core::ffi::c_void;
use core::ptr::{NonNull, null_mut};

use super::Hashes;
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::index::{self, Found};
use crate::engine::ordered::{Entries, Ordered, Removal};
use crate::ffi::args::{self, array, report, required};
use crate::ffi::status::Status;

/// The bytes at the start of an index's block that hold its handle.
const HEADER: u8 = 32;

/// A low-level index from 32-bit hashes to the numbers of entries that the caller keeps. The Zig
/// ordered map is built on it; C programs will usually want `ziron_ordered`.
///
/// A search returns a *candidate*, whose low 32 bits are the number of an entry for the caller to
/// compare, or else `ZIRON_INDEX_NONE`. Candidates last until the index changes. Entry numbers are
/// below the capacity.
///
/// Null is a valid index with no capacity. The caller owns
/// the handle and passes the same allocator to each call. Calls that take a const handle may run on
/// many threads at once; any other needs the index to itself.
pub struct Index {
    pub(super) core: index::Index,
    hashes: Hashes,
}

const _: () = assert!(size_of::<Index>() <= HEADER as usize);
const _: () = assert!(
    core::mem::offset_of!(Index, core) == 0,
    "Zig reads it there"
);

impl Hashes {
    /// Lays a hash where the index reads it. `zig/ordered/first_probe.zig` does the same.
    ///
    /// A position and a word keep 28 bits of a mixed hash. The other four go to the low half of the tag,
    /// which is never changed. So an entry at home whose tag and word match has the very same hash.
    #[inline]
    fn widen(self, hash: u32) -> Hash {
        let top = ((hash >> 24) as u8).rotate_left(4);
        match self {
            Self::Any => Hash::mix(hash.into()),
            Self::Mixed => Hash(u64::from(hash) << 4 | u64::from(top) << 56),
        }
    }
}

/// The caller's entries, which it moves itself once the index has been renumbered.
///
/// cbindgen:ignore
#[derive(Clone, Copy)]
struct Outside<F>(Hashes, F);

impl<F: Fn(u32) -> u32 + Copy> Entries for Outside<F> {
    #[inline]
    unsafe fn hash(self, entry: usize) -> Hash {
        self.0.widen(self.1(entry as u32))
    }

    unsafe fn copy(self, _: usize, _: usize, _: usize) {}

    unsafe fn swap(self, _: usize, _: usize) {}
}

impl Index {
    #[inline]
    fn ordered<F: Fn(u32) -> u32 + Copy>(&mut self, hash_of: F) -> Ordered<'_, Outside<F>> {
        let len = self.core.len();
        // SAFETY: `Outside` touches no memory, so any entry number is sound.
        unsafe { Ordered::new(&mut self.core, Outside(self.hashes, hash_of), len) }
    }

    /// # Safety
    ///
    /// `candidate` is `INDEX_NONE`, or is of this index, which has not changed since it was returned.
    #[inline]
    unsafe fn remove(&mut self, candidate: u64, how: Removal, hash_of: impl Fn(u32) -> u32 + Copy) {
        let (entry, position) = (candidate as u32, position_of(candidate));
        if (entry as usize) < self.core.len() {
            // SAFETY: the candidate is fresh, and its entry is below the length.
            unsafe { self.ordered(hash_of).remove(Found { entry, position }, how) };
        }
    }
}

/// Moves an index into the header of its own block.
fn into_handle(core: index::Index, hashes: Hashes) -> *mut Index {
    core.block().map_or(null_mut(), |(start, _)| {
        let handle = start.cast::<Index>();
        // SAFETY: every index here is made with a header, which is large enough and aligned.
        unsafe { handle.write(Index { core, hashes }) };
        handle.as_ptr()
    })
}

/// The result of a search that has no candidate left.
pub const INDEX_NONE: u64 = 0xffff_ffff_ffff_ffff;

/// Returns the hash of an entry. It must not use the index.
pub type IndexHasher = Option<unsafe extern "C" fn(context: *const c_void, entry: u32) -> u32>;

#[inline]
fn candidate(found: Option<Found>) -> u64 {
    found.map_or(INDEX_NONE, |found| {
        (found.position as u64) << 32 | u64::from(found.entry)
    })
}

#[inline]
fn entry_alone(found: Option<Found>) -> u64 {
    found.map_or(INDEX_NONE, |found| found.entry.into())
}

#[inline]
fn position_of(candidate: u64) -> usize {
    (candidate >> 32) as usize
}

/// Makes `*index` the smallest empty index that holds `capacity` entries. A capacity of zero frees
/// it and leaves null. Other copies of the handle become invalid.
///
/// # Safety
///
/// `*index` is null or a live index of this allocator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_reset(
    index: Option<&mut *mut Index>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
) -> Status {
    // SAFETY: `*index` is null or a live index of this allocator.
    unsafe { reset(index, capacity, allocator, Hashes::Any) }
}

/// As `ziron_index_reset`, but the index then takes its hashes as they come. That saves a
/// multiplication in each call, and needs hashes whose every bit is as good as random.
///
/// # Safety
///
/// As for `ziron_index_reset`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_reset_mixed(
    index: Option<&mut *mut Index>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
) -> Status {
    // SAFETY: `*index` is null or a live index of this allocator.
    unsafe { reset(index, capacity, allocator, Hashes::Mixed) }
}

/// # Safety
///
/// As for `ziron_index_reset`.
unsafe fn reset(
    index: Option<&mut *mut Index>,
    capacity: usize,
    allocator: Option<&ForeignAllocator>,
    hashes: Hashes,
) -> Status {
    report(|| {
        let (index, allocator) = (required(index)?, args::allocator(allocator)?);
        // SAFETY: the handle is live and of this allocator. The index is moved out of the block that
        // may be freed.
        unsafe {
            let empty = index::Index::with_header(HEADER);
            let mut core = NonNull::new(*index).map_or(empty, |old| old.read().core);
            core.reset(capacity, allocator)?;
            *index = into_handle(core, hashes);
        }
        Ok(())
    })
}

/// Gives `*index` the next larger capacity and keeps its entries. `hasher` is called for a few of
/// them. Other copies of the handle become invalid.
///
/// # Safety
///
/// `*index` is null, which is an error, or a live index of this allocator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_grow(
    index: Option<&mut *mut Index>,
    allocator: Option<&ForeignAllocator>,
    hasher: IndexHasher,
    context: *const c_void,
) -> Status {
    report(|| {
        let index = index.filter(|index| !index.is_null());
        let (index, hasher) = required(index.zip(hasher))?;
        let allocator = args::allocator(allocator)?;
        // SAFETY: the handle is live and of this allocator. The index is moved out of the block that
        // may be freed.
        unsafe {
            let Index { mut core, hashes } = index.read();
            core.double(allocator, |entry| hashes.widen(hasher(context, entry)))?;
            *index = into_handle(core, hashes);
        }
        Ok(())
    })
}

/// Writes a copy of the index to `*copy`, which the caller then owns.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_clone(
    index: Option<&Index>,
    allocator: Option<&ForeignAllocator>,
    copy: Option<&mut *mut Index>,
) -> Status {
    report(|| {
        let (copy, allocator) = (required(copy)?, args::allocator(allocator)?);
        *copy = match index {
            None => null_mut(),
            Some(index) => into_handle(index.core.try_clone(allocator)?, index.hashes),
        };
        Ok(())
    })
}

/// The number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_count(index: Option<&Index>) -> usize {
    index.map_or(0, |index| index.core.len())
}

/// How many entries fit, whatever mix of inserts and removals leads there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_capacity(index: Option<&Index>) -> usize {
    index.map_or(0, |index| index.core.capacity())
}

/// Removes every entry and keeps the memory.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_clear(index: Option<&mut Index>) {
    if let Some(index) = index {
        index.core.clear();
    }
}

/// The first candidate for `hash`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_find(index: Option<&Index>, hash: u32) -> u64 {
    index.map_or(INDEX_NONE, |index| {
        find(index, index.hashes, hash, candidate)
    })
}

#[inline(always)]
fn find(index: &Index, hashes: Hashes, hash: u32, result: impl Fn(Option<Found>) -> u64) -> u64 {
    let mut search = index.core.search(hashes.widen(hash));
    match search.next_near() {
        None if search.overflows() => find_anywhere(index, hash),
        found => result(found),
    }
}

// The rare halves of the searches have the C convention, so that they are reached by a jump and the
// common halves need no stack frame.
#[cold]
#[inline(never)]
extern "C" fn find_anywhere(index: &Index, hash: u32) -> u64 {
    candidate(index.core.search(index.hashes.widen(hash)).next())
}

/// A quicker `ziron_index_find`, of whose result only the low 32 bits count. `index` must not be
/// null, and finds nothing unless it is from `ziron_index_reset_mixed`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_first_mixed(index: &Index, hash: u32) -> u64 {
    find(index, Hashes::Mixed, hash, entry_alone)
}

/// The candidate for `hash` after `previous`.
///
/// # Safety
///
/// `previous` was returned for this hash, and the index has not changed since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_find_next(
    index: Option<&Index>,
    hash: u32,
    previous: u64,
) -> u64 {
    let Some(Index { core, hashes }) = index.filter(|_| previous != INDEX_NONE) else {
        return INDEX_NONE;
    };
    let (hash, position) = (hashes.widen(hash), position_of(previous));
    // SAFETY: `previous` was found for this hash, and the index has not changed since.
    candidate(unsafe { core.search_after(hash, position) }.next())
}

/// Writes the first candidate for each of `count` hashes, overlapping their cache misses.
///
/// # Safety
///
/// Both arrays have `count` elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_find_many(
    index: Option<&Index>,
    hashes: *const u32,
    count: usize,
    candidates: *mut u64,
) {
    let empty = Index {
        core: index::Index::EMPTY,
        hashes: Hashes::Any,
    };
    let index = index.unwrap_or(&empty);
    // SAFETY: `hashes` has `count` elements.
    let hashes = unsafe { array(hashes, count) };
    for &hash in hashes {
        index.core.prefetch(index.hashes.widen(hash));
    }
    for (nth, &hash) in hashes.iter().enumerate() {
        let first = find(index, index.hashes, hash, candidate);
        // SAFETY: `candidates` has as many elements as `hashes`.
        unsafe { candidates.add(nth).write(first) };
    }
}

/// The first candidate for `hash`. If there is none, adds `entry` and returns that number, or
/// returns `ZIRON_INDEX_NONE` for lack of room. `entry` must not be in the index already; then no
/// candidate equals it.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_find_or_insert(
    index: Option<&mut Index>,
    hash: u32,
    entry: u32,
) -> u64 {
    index.map_or(INDEX_NONE, |index| {
        find_or_insert(index, index.hashes, hash, entry, candidate)
    })
}

/// A quicker `ziron_index_find_or_insert`, on the terms of `ziron_index_first_mixed`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_first_or_insert_mixed(
    index: &mut Index,
    hash: u32,
    entry: u32,
) -> u64 {
    find_or_insert(index, Hashes::Mixed, hash, entry, entry_alone)
}

#[inline(always)]
fn find_or_insert(
    index: &mut Index,
    hashes: Hashes,
    hash: u32,
    entry: u32,
    result: impl Fn(Option<Found>) -> u64,
) -> u64 {
    let (core, wide) = (&mut index.core, hashes.widen(hash));
    let mut search = core.search(wide);
    if let Some(found) = search.next_near() {
        return result(Some(found));
    }
    // SAFETY: `accepts` finds that there is room.
    if !search.overflows() && core.accepts(entry) && unsafe { core.insert_at_home(wide, entry) } {
        return entry.into();
    }
    find_or_insert_anywhere(index, hash, entry)
}

#[cold]
#[inline(never)]
extern "C" fn find_or_insert_anywhere(index: &mut Index, hash: u32, entry: u32) -> u64 {
    let first = find(index, index.hashes, hash, candidate);
    if first == INDEX_NONE && insert(index, hash, entry) {
        entry.into()
    } else {
        first
    }
}

#[inline]
fn insert(index: &mut Index, hash: u32, entry: u32) -> bool {
    let hash = index.hashes.widen(hash);
    // SAFETY: `accepts` finds that there is room.
    index
        .core
        .accepts(entry)
        .then(|| unsafe { index.core.insert(hash, entry) })
        .is_some()
}

/// Adds `entry` without looking for an equal one. Returns false if there is no room for it.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_insert(index: Option<&mut Index>, hash: u32, entry: u32) -> bool {
    index.is_some_and(|index| insert(index, hash, entry))
}

/// Adds `count` entries, numbered from `first`. Returns false and adds none unless they all fit.
///
/// # Safety
///
/// `hashes` has `count` elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_insert_many(
    index: Option<&mut Index>,
    hashes: *const u32,
    count: usize,
    first: u32,
) -> bool {
    if count == 0 {
        return true;
    }
    // SAFETY: `hashes` has `count` elements.
    let hashes = unsafe { array(hashes, count) };
    let extend = |index: &mut Index| {
        let hash_of = |nth: usize| index.hashes.widen(hashes[nth]);
        let fits = index.core.has_room_for(first, count);
        fits.then(|| index.core.extend(first, count, hash_of))
    };
    hashes.len() == count && index.and_then(extend).is_some()
}

/// Removes a candidate. Other entries keep their numbers.
///
/// # Safety
///
/// `candidate` is of this index, which has not changed since it was returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_remove(index: Option<&mut Index>, candidate: u64) {
    if let Some(index) = index.filter(|_| candidate != INDEX_NONE) {
        // SAFETY: the candidate is of this index, which has not changed.
        unsafe { index.core.remove(position_of(candidate)) };
    }
}

/// The candidate of `entry`, whose hash is `hash`, or `ZIRON_INDEX_NONE` if it is not there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_locate(index: Option<&Index>, hash: u32, entry: u32) -> u64 {
    candidate(index.and_then(|index| index.core.locate(index.hashes.widen(hash), entry)))
}

/// Removes a candidate and gives its number to the last entry, whose hash is `last_hash`. The entries
/// must be numbered from zero, without a gap.
///
/// # Safety
///
/// As for `ziron_index_remove`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_swap_remove(
    index: Option<&mut Index>,
    candidate: u64,
    last_hash: u32,
) {
    if let Some(index) = index {
        // SAFETY: the candidate is of this index, which has not changed.
        unsafe { index.remove(candidate, Removal::Swap, |_| last_hash) };
    }
}

/// As `ziron_index_swap_remove`, but lowers the number of each later entry by one. `hasher` may be
/// called for those, by their old numbers. Without one, nothing happens.
///
/// # Safety
///
/// As for `ziron_index_remove`, and `hasher` can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_shift_remove(
    index: Option<&mut Index>,
    candidate: u64,
    hasher: IndexHasher,
    context: *const c_void,
) {
    if let Some((index, hasher)) = index.zip(hasher) {
        // SAFETY: the candidate is of this index, which has not changed, and the context is the hasher's.
        unsafe { index.remove(candidate, Removal::Shift, |entry| hasher(context, entry)) };
    }
}

/// Keeps only the entries below `count`, of an index numbered from zero without a gap. `hasher` may be
/// called for any entry. Without one, nothing happens.
///
/// # Safety
///
/// `hasher` can be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_truncate(
    index: Option<&mut Index>,
    count: usize,
    hasher: IndexHasher,
    context: *const c_void,
) {
    if let Some((index, hasher)) = index.zip(hasher) {
        let len = index.core.len();
        // SAFETY: the context is the hasher's.
        let hash_of = |entry| unsafe { hasher(context, entry) };
        index.ordered(hash_of).unlink_range(count.min(len)..len);
    }
}

/// Removes `entry`, whose hash is `hash`. Returns whether it was there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_remove_entry(
    index: Option<&mut Index>,
    hash: u32,
    entry: u32,
) -> bool {
    index.is_some_and(|index| index.core.remove_entry(index.hashes.widen(hash), entry))
}

/// Gives the entry `from`, whose hash is `hash`, the number `to`. Returns false if it was not
/// there, or `to` is not below the capacity.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_renumber(
    index: Option<&mut Index>,
    hash: u32,
    from: u32,
    to: u32,
) -> bool {
    index.is_some_and(|index| {
        (to as usize) < index.core.capacity()
            && index.core.renumber(index.hashes.widen(hash), from, to)
    })
}

/// Lowers by one the `count` entry numbers above `removed`, in one pass over the index. Returns
/// false and does nothing if they are so few that `ziron_index_renumber` on each is quicker.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_close_gap(
    index: Option<&mut Index>,
    removed: u32,
    count: usize,
) -> bool {
    let Some(index) = index.filter(|index| index.core.prefers_sweep(count)) else {
        return false;
    };
    let (first, all_above) = (removed.wrapping_add(1), u32::MAX - removed);
    index.core.shift_numbers(first, all_above, removed);
    true
}

/// Names the instructions that probing uses: "sse2", "neon" or "portable". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_backend() -> *const core::ffi::c_char {
    crate::engine::group::NAME.as_ptr()
}
