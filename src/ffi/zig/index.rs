//! The ordered index, shaped so that the common case of each search is one leaf call.

use core::ffi::c_void;

use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::engine::index::{self, Found};
use crate::ffi::args::{self, array, report};
use crate::ffi::status::Status;

const HEADER: usize = 64;
/// cbindgen:ignore
type Core = index::Index<HEADER>;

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
pub struct Index(pub(crate) Core);

const _: () = assert!(size_of::<Index>() <= HEADER);

/// The result of a search that has no candidate left.
pub const INDEX_NONE: u64 = 0xffff_ffff_ffff_ffff;

/// Returns the hash of an entry. It must not use the index.
pub type IndexHasher = Option<unsafe extern "C" fn(context: *const c_void, entry: u32) -> u32>;

#[inline]
fn spread(hash: u32) -> Hash {
    Hash::spread(hash.into())
}

#[inline]
fn candidate(found: Option<Found>) -> u64 {
    found.map_or(INDEX_NONE, |found| {
        (found.position as u64) << 32 | u64::from(found.entry)
    })
}

#[inline]
fn position_of(candidate: u64) -> usize {
    (candidate >> 32) as usize
}

/// Moves an index into the header of its own block.
fn into_handle(core: Core) -> *mut Index {
    core.block().map_or(core::ptr::null_mut(), |(start, _)| {
        let handle = start.cast::<Index>();
        // SAFETY: the header is ours, and is large enough and aligned.
        unsafe { handle.write(Index(core)) };
        handle.as_ptr()
    })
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
    report(|| {
        let (index, allocator) = (
            index.ok_or(Status::NullArgument)?,
            args::allocator(allocator)?,
        );
        // SAFETY: the caller's promise. The index is moved out of the block that may be freed.
        unsafe {
            let mut core = if index.is_null() {
                Core::EMPTY
            } else {
                index.read().0
            };
            core.reset(capacity, allocator)?;
            *index = into_handle(core);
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
        let (index, hasher) = index.zip(hasher).ok_or(Status::NullArgument)?;
        let allocator = args::allocator(allocator)?;
        // SAFETY: the caller's promise. The index is moved out of the block that may be freed.
        unsafe {
            let mut core = index.read().0;
            core.double(allocator, |entry| spread(hasher(context, entry)))?;
            *index = into_handle(core);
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
        let (copy, allocator) = (
            copy.ok_or(Status::NullArgument)?,
            args::allocator(allocator)?,
        );
        *copy = into_handle(index.map_or(Ok(Core::EMPTY), |index| index.0.try_clone(allocator))?);
        Ok(())
    })
}

/// The number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_count(index: Option<&Index>) -> usize {
    index.map_or(0, |index| index.0.len())
}

/// How many entries fit, whatever mix of inserts and removals leads there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_capacity(index: Option<&Index>) -> usize {
    index.map_or(0, |index| index.0.capacity())
}

/// Removes every entry and keeps the memory.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_clear(index: Option<&mut Index>) {
    if let Some(index) = index {
        index.0.clear();
    }
}

/// The first candidate for `hash`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_find(index: Option<&Index>, hash: u32) -> u64 {
    index.map_or(INDEX_NONE, |index| find(index, spread(hash)))
}

#[inline]
fn find(index: &Index, hash: Hash) -> u64 {
    let mut search = index.0.search(hash);
    match search.next_near() {
        None if search.candidates.overflows() => find_anywhere(index, hash.0),
        found => candidate(found),
    }
}

// The rare halves of the searches have the C convention, so that they are reached by a jump and the
// common halves need no stack frame.
#[cold]
#[inline(never)]
extern "C" fn find_anywhere(index: &Index, hash: u64) -> u64 {
    candidate(index.0.search(Hash(hash)).next())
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
    candidate(
        index
            .filter(|_| previous != INDEX_NONE)
            .and_then(|Index(index)| {
                // SAFETY: the caller's promise.
                unsafe { index.search_after(spread(hash), position_of(previous)) }.next()
            }),
    )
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
    let empty = Index(Core::EMPTY);
    let index = index.unwrap_or(&empty);
    // SAFETY: the caller's promise.
    let hashes = unsafe { array(hashes, count) };
    hashes
        .iter()
        .for_each(|&hash| index.0.prefetch(spread(hash)));
    for (nth, &hash) in hashes.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { candidates.add(nth).write(find(index, spread(hash))) };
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
    let Some(index) = index else {
        return INDEX_NONE;
    };
    let hash = spread(hash);
    let mut search = index.0.search(hash);
    if let Some(found) = search.next_near() {
        return candidate(Some(found));
    }
    if !search.candidates.overflows()
        && index.0.accepts(entry)
        // SAFETY: the index was just seen to have room.
        && unsafe { index.0.insert_at_home(hash, entry) }
    {
        return entry.into();
    }
    find_or_insert_anywhere(index, hash.0, entry)
}

#[cold]
#[inline(never)]
extern "C" fn find_or_insert_anywhere(index: &mut Index, hash: u64, entry: u32) -> u64 {
    let first = find(index, Hash(hash));
    if first != INDEX_NONE || !index.0.accepts(entry) {
        return first;
    }
    // SAFETY: the index was just seen to have room.
    unsafe { index.0.insert(Hash(hash), entry) };
    entry.into()
}

/// Adds `entry` without looking for an equal one. Returns false if there is no room for it.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_insert(index: Option<&mut Index>, hash: u32, entry: u32) -> bool {
    // SAFETY: the filter leaves only an index that has room.
    index
        .filter(|index| index.0.accepts(entry))
        .map(|index| unsafe { index.0.insert(spread(hash), entry) })
        .is_some()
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
    // SAFETY: the caller's promise.
    let hashes = unsafe { array(hashes, count) };
    match index {
        Some(Index(index)) if index.has_room_for(first, hashes.len()) => {
            index.extend(first, hashes.len(), |nth| spread(hashes[nth]));
            hashes.len() == count
        }
        _ => count == 0,
    }
}

/// Removes a candidate. Other entries keep their numbers.
///
/// # Safety
///
/// `candidate` is of this index, which has not changed since it was returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_remove(index: Option<&mut Index>, candidate: u64) {
    if let Some(Index(index)) = index.filter(|_| candidate != INDEX_NONE) {
        // SAFETY: the caller's promise.
        unsafe { index.remove(position_of(candidate)) };
    }
}

/// Removes `entry`, whose hash is `hash`. Returns whether it was there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_remove_entry(
    index: Option<&mut Index>,
    hash: u32,
    entry: u32,
) -> bool {
    index.is_some_and(|index| index.0.remove_entry(spread(hash), entry))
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
        (to as usize) < index.0.capacity() && index.0.renumber(spread(hash), from, to)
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
    index
        .filter(|index| index.0.prefers_sweep(count))
        .map(|index| index.0.close_gap(removed))
        .is_some()
}

/// Names the instructions that probing uses: "sse2", "neon" or "portable". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_backend() -> *const core::ffi::c_char {
    crate::engine::group::NAME.as_ptr()
}
