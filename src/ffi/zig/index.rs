//! The ordered index, shaped so that the common case of each search is one leaf call.

use core::ffi::c_void;
use core::ptr::{NonNull, null_mut};

use super::Hashes;
use crate::TryReserveError;
use crate::alloc::ForeignAllocator;
use crate::engine::index::{self, Found};
use crate::ffi::args::{self, array, report, required};
use crate::ffi::status::Status;

const HEADER: usize = 48;

/// cbindgen:ignore
type Narrow = index::Narrow<HEADER>;
/// cbindgen:ignore
type Wide = index::Index<HEADER>;

/// cbindgen:ignore
pub(crate) enum Core {
    Narrow(Narrow),
    Wide(Wide),
}

/// Evaluates `$body` with `$index` as whichever kind `$core` holds.
macro_rules! either {
    ($core:expr, $index:ident => $body:expr) => {
        match $core {
            $crate::ffi::zig::index::Core::Narrow($index) => $body,
            $crate::ffi::zig::index::Core::Wide($index) => $body,
        }
    };
}
#[cfg(any(test, ziron_checked))]
pub(super) use either;

impl Core {
    const EMPTY: Self = Self::Wide(Wide::EMPTY);

    fn with_capacity(
        entries: usize,
        allocator: &ForeignAllocator,
    ) -> Result<Self, TryReserveError> {
        match Narrow::capacity_for(entries) {
            Some(_) => Narrow::with_capacity(entries, allocator).map(Self::Narrow),
            None => Wide::with_capacity(entries, allocator).map(Self::Wide),
        }
    }

    /// Moves the index into the header of its own block.
    fn into_handle(self, hashes: Hashes) -> *mut Index {
        either!(&self, core => core.block()).map_or(null_mut(), |(start, _)| {
            let handle = start.cast::<Index>();
            // SAFETY: the header is ours, and is large enough and aligned.
            unsafe { handle.write(Index(self, hashes)) };
            handle.as_ptr()
        })
    }

    /// Frees this index and takes the place of `new`.
    ///
    /// # Safety
    ///
    /// The allocator is the index's.
    unsafe fn replace(&mut self, new: Self, allocator: &ForeignAllocator) {
        // SAFETY: the caller's promise.
        either!(&mut core::mem::replace(self, new), old => unsafe { old.free(allocator) });
    }
}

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
pub struct Index(pub(crate) Core, Hashes);

const _: () = assert!(size_of::<Index>() <= HEADER);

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
    // SAFETY: the caller's promise.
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
    // SAFETY: the caller's promise.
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
        // SAFETY: the caller's promise. The index is moved out of the block that may be freed.
        unsafe {
            let mut core = NonNull::new(*index).map_or(Core::EMPTY, |old| old.read().0);
            match (&mut core, Narrow::capacity_for(capacity)) {
                (Core::Wide(wide), None) => wide.reset(capacity, allocator)?,
                (Core::Narrow(narrow), Some(_)) => narrow.reset(capacity, allocator)?,
                _ => core.replace(Core::with_capacity(capacity, allocator)?, allocator),
            }
            *index = core.into_handle(hashes);
        }
        Ok(())
    })
}

/// Gives `*index` the next larger capacity and keeps its entries. `hasher` is called for a few of
/// them, or in a small index for all. Other copies of the handle become invalid.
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
        // SAFETY: the caller's promise. The index is moved out of the block that may be freed.
        unsafe {
            let Index(mut core, hashes) = index.read();
            let hash_of = |entry| hashes.widen(hasher(context, entry));
            match &mut core {
                Core::Wide(wide) => wide.double(allocator, hash_of)?,
                Core::Narrow(narrow) => {
                    let mut new = Core::with_capacity(narrow.capacity() + 1, allocator)?;
                    either!(&mut new, new => narrow.entries().for_each(|entry| new.insert(hash_of(entry), entry)));
                    core.replace(new, allocator);
                }
            }
            *index = core.into_handle(hashes);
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
            Some(Index(Core::Narrow(core), hashes)) => {
                Core::Narrow(core.try_clone(allocator)?).into_handle(*hashes)
            }
            Some(Index(Core::Wide(core), hashes)) => {
                Core::Wide(core.try_clone(allocator)?).into_handle(*hashes)
            }
        };
        Ok(())
    })
}

/// The number of entries.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_count(index: Option<&Index>) -> usize {
    index.map_or(0, |index| either!(&index.0, core => core.len()))
}

/// How many entries fit, whatever mix of inserts and removals leads there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_capacity(index: Option<&Index>) -> usize {
    index.map_or(0, |index| either!(&index.0, core => core.capacity()))
}

/// Removes every entry and keeps the memory.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_clear(index: Option<&mut Index>) {
    if let Some(index) = index {
        either!(&mut index.0, core => core.clear());
    }
}

/// The first candidate for `hash`.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_find(index: Option<&Index>, hash: u32) -> u64 {
    index.map_or(INDEX_NONE, |index| find(index, index.1, hash, candidate))
}

#[inline(always)]
fn find(index: &Index, hashes: Hashes, hash: u32, result: impl Fn(Option<Found>) -> u64) -> u64 {
    either!(&index.0, core => {
        let mut search = core.search(hashes.widen(hash));
        match search.next_near() {
            None if search.candidates.overflows() => find_anywhere(index, hash),
            found => result(found),
        }
    })
}

// The rare halves of the searches have the C convention, so that they are reached by a jump and the
// common halves need no stack frame.
#[cold]
#[inline(never)]
extern "C" fn find_anywhere(index: &Index, hash: u32) -> u64 {
    candidate(either!(&index.0, core => core.search(index.1.widen(hash)).next()))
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
    let Some(Index(core, hashes)) = index.filter(|_| previous != INDEX_NONE) else {
        return INDEX_NONE;
    };
    let (hash, position) = (hashes.widen(hash), position_of(previous));
    // SAFETY: the caller's promise.
    candidate(either!(core, core => unsafe { core.search_after(hash, position) }.next()))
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
    let empty = Index(Core::EMPTY, Hashes::Any);
    let index = index.unwrap_or(&empty);
    // SAFETY: the caller's promise.
    let hashes = unsafe { array(hashes, count) };
    for &hash in hashes {
        either!(&index.0, core => core.prefetch(index.1.widen(hash)));
    }
    for (nth, &hash) in hashes.iter().enumerate() {
        let first = find(index, index.1, hash, candidate);
        // SAFETY: the caller's promise.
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
        find_or_insert(index, index.1, hash, entry, candidate)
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
    either!(&mut index.0, core => {
        let hash = hashes.widen(hash);
        let mut search = core.search(hash);
        if let Some(found) = search.next_near() {
            return result(Some(found));
        }
        let is_absent = !search.candidates.overflows();
        // SAFETY: `accepts` finds that there is room.
        if is_absent && core.accepts(entry) && unsafe { core.insert_at_home(hash, entry) } {
            return entry.into();
        }
    });
    find_or_insert_anywhere(index, hash, entry)
}

#[cold]
#[inline(never)]
extern "C" fn find_or_insert_anywhere(index: &mut Index, hash: u32, entry: u32) -> u64 {
    let first = find(index, index.1, hash, candidate);
    if first == INDEX_NONE && insert(index, hash, entry) {
        entry.into()
    } else {
        first
    }
}

#[inline]
fn insert(index: &mut Index, hash: u32, entry: u32) -> bool {
    let hash = index.1.widen(hash);
    // SAFETY: `accepts` finds that there is room.
    either!(&mut index.0, core => core.accepts(entry).then(|| unsafe { core.insert(hash, entry) }))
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
    // SAFETY: the caller's promise.
    let hashes = unsafe { array(hashes, count) };
    let extend = |index: &mut Index| {
        either!(&mut index.0, core => core
            .has_room_for(first, count)
            .then(|| core.extend(first, count, |nth| index.1.widen(hashes[nth]))))
    };
    count == 0 || hashes.len() == count && index.and_then(extend).is_some()
}

/// Removes a candidate. Other entries keep their numbers.
///
/// # Safety
///
/// `candidate` is of this index, which has not changed since it was returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_index_remove(index: Option<&mut Index>, candidate: u64) {
    if let Some(Index(index, _)) = index.filter(|_| candidate != INDEX_NONE) {
        // SAFETY: the caller's promise.
        either!(index, core => unsafe { core.remove(position_of(candidate)) });
    }
}

/// Removes `entry`, whose hash is `hash`. Returns whether it was there.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_index_remove_entry(
    index: Option<&mut Index>,
    hash: u32,
    entry: u32,
) -> bool {
    index.is_some_and(
        |index| either!(&mut index.0, core => core.remove_entry(index.1.widen(hash), entry)),
    )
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
        either!(&mut index.0, core => (to as usize) < core.capacity() && core.renumber(index.1.widen(hash), from, to))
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
    let sweep = |index: &mut Index| either!(&mut index.0, core => core.prefers_sweep(count).then(|| core.close_gap(removed)));
    index.and_then(sweep).is_some()
}

/// Names the instructions that probing uses: "sse2", "neon" or "portable". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_backend() -> *const core::ffi::c_char {
    crate::engine::group::NAME.as_ptr()
}
