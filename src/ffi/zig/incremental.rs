//! The incremental map without types, shaped so that the common case of each search is one call.

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::null_mut;

use crate::alloc::ForeignAllocator;
use crate::engine::FirstProbe;
use crate::engine::directory::{EntryLayout, LARGEST_INLINE, RawCursor, RawMap, Spot};
use crate::ffi::args::{self, Result, output, report, required};
use crate::ffi::status::Status;

/// A low-level incremental map of entries that the caller fills and compares. The Zig incremental
/// map is built on it; C programs will usually want `ziron_incremental`.
///
/// All zeros is an empty directory, and one may be moved by copying its bytes. The caller passes
/// the same entry size, alignment and allocator to each call. A *spot* is a number that names an
/// entry's place. Spots and entry pointers hold until their entry is removed, or until an insert,
/// a reserve or a shrink succeeds. Calls that take a const directory may run on many threads at
/// once; any other needs the directory to itself.
#[repr(C)]
pub struct Directory {
    /// The number of entries. Read only.
    pub len: usize,
    /// For the library alone.
    pub state: [u64; 13],
}

/// A place in an iteration that survives any change of its directory. It owns nothing.
#[repr(C)]
pub struct DirectoryCursor {
    /// For the library alone.
    pub state: [u64; 2],
}

/// The spot that `ziron_directory_find_or_insert` reports for an entry that it added.
pub const ZIRON_DIRECTORY_ADDED: u64 = 0xffff_ffff_ffff_ffff;

/// The slots of a directory whose entries are larger than this hold pointers to them.
pub const ZIRON_DIRECTORY_LARGEST_INLINE: usize = 128;

const _: () = {
    assert!(size_of::<RawMap>() <= size_of::<Directory>());
    assert!(align_of::<RawMap>() <= align_of::<Directory>());
    assert!(ZIRON_DIRECTORY_LARGEST_INLINE == LARGEST_INLINE);
};

/// # Safety
///
/// The directory is null or valid, and nothing changes it while the result is in use.
#[inline]
pub(crate) unsafe fn map<'a>(directory: *const Directory) -> Option<&'a RawMap> {
    // SAFETY: the pointer is null or valid, a map begins with its length, and all zeros is a map.
    unsafe { directory.cast::<RawMap>().as_ref() }
}

/// # Safety
///
/// The directory is null or valid, and nothing else uses it while the result is in use.
#[inline]
unsafe fn map_mut<'a>(directory: *mut Directory) -> Result<&'a mut RawMap> {
    // SAFETY: as in `map`.
    unsafe { directory.cast::<RawMap>().as_mut() }.ok_or(Status::NullHandle)
}

fn layout_of(size: usize, alignment: usize) -> Result<EntryLayout> {
    args::element(size, alignment).map(EntryLayout)
}

/// The layout for calls that neither allocate nor free, and so have no use for the alignment.
#[inline]
pub(crate) fn layout_of_size(size: usize) -> EntryLayout {
    // SAFETY: the mask keeps the size within `isize`.
    EntryLayout(unsafe { Layout::from_size_align_unchecked(size & isize::MAX as usize, 1) })
}

#[inline]
fn hand_over(found: Option<Spot>, spot: Option<&mut u64>) -> *mut c_void {
    found.map_or(null_mut(), |found| {
        if let Some(spot) = spot {
            *spot = found.name();
        }
        found.entry.as_ptr().cast()
    })
}

/// Makes `*directory` an empty one with a fixed seed, which behaves alike in every run. What was
/// there is not freed.
///
/// # Safety
///
/// `directory` is null or writable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_init(directory: *mut Directory, seed: u64) -> Status {
    if directory.is_null() {
        return Status::NullHandle;
    }
    // SAFETY: the pointer is writable and not null, and a map fits.
    unsafe { directory.cast::<RawMap>().write(RawMap::with_seed(seed)) };
    Status::Ok
}

/// Runs a call that may allocate or free, after checking its arguments.
///
/// # Safety
///
/// As for [`map_mut`].
#[inline]
unsafe fn with_memory(
    directory: *mut Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
    call: impl FnOnce(&mut RawMap, EntryLayout, &ForeignAllocator) -> Result,
) -> Status {
    report(|| {
        // SAFETY: the directory is null or valid, and this call has it to itself.
        let map = unsafe { map_mut(directory) }?;
        call(
            map,
            layout_of(size, alignment)?,
            args::allocator(allocator)?,
        )
    })
}

/// Frees all memory and leaves an empty directory, which may be used again.
///
/// # Safety
///
/// `directory` is null or valid, and the size, alignment and allocator are its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_free(
    directory: *mut Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
) -> Status {
    // SAFETY: the directory is null or valid, and was built with this layout and allocator.
    unsafe {
        with_memory(
            directory,
            size,
            alignment,
            allocator,
            |map, layout, heap| {
                map.free(layout, heap);
                Ok(())
            },
        )
    }
}

/// Lays the directory out for `additional` more entries, as a hint.
///
/// # Safety
///
/// As for `ziron_directory_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_reserve(
    directory: *mut Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
    additional: usize,
) -> Status {
    // SAFETY: the directory is null or valid, and was built with this layout and allocator.
    unsafe {
        with_memory(
            directory,
            size,
            alignment,
            allocator,
            |map, layout, heap| Ok(map.reserve(layout, additional, heap)?),
        )
    }
}

/// Merges tables, and frees the memory that neither the entries nor `capacity` need.
///
/// # Safety
///
/// As for `ziron_directory_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_shrink(
    directory: *mut Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
    capacity: usize,
) -> Status {
    // SAFETY: the directory is null or valid, and was built with this layout and allocator.
    unsafe {
        with_memory(
            directory,
            size,
            alignment,
            allocator,
            |map, layout, heap| Ok(map.shrink_to(layout, capacity, heap)?),
        )
    }
}

/// Adds an entry without looking for an equal one, and writes its address to `*entry` for the
/// caller to fill.
///
/// # Safety
///
/// As for `ziron_directory_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_insert(
    directory: *mut Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
    hash: u64,
    entry: Option<&mut *mut c_void>,
) -> Status {
    // SAFETY: the directory is null or valid, and was built with this layout and allocator.
    unsafe {
        with_memory(
            directory,
            size,
            alignment,
            allocator,
            |map, layout, heap| {
                let entry = required(entry)?;
                *entry = map.claim(layout, hash, heap)?.entry.as_ptr().cast();
                Ok(())
            },
        )
    }
}

/// Writes a byte-for-byte copy to `*copy`, which the caller then owns. The allocator is the copy's.
///
/// # Safety
///
/// `directory` is null or valid, the size and alignment are its own, and `copy` is null or writable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_clone(
    directory: *const Directory,
    size: usize,
    alignment: usize,
    allocator: Option<&ForeignAllocator>,
    copy: *mut Directory,
) -> Status {
    // SAFETY: the directory is null or valid and of this layout, and `copy` is null or writable.
    report(|| unsafe {
        let map = map(directory).ok_or(Status::NullHandle)?;
        let (layout, allocator) = (layout_of(size, alignment)?, args::allocator(allocator)?);
        output(copy.cast())?.write(map.clone_bytes(layout, allocator)?);
        Ok(())
    })
}

/// How many entries the directory is laid out for. One of its tables may fill up sooner.
///
/// # Safety
///
/// `directory` is null or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_capacity(directory: *const Directory) -> usize {
    // SAFETY: the directory is null or valid.
    unsafe { map(directory) }.map_or(0, RawMap::capacity)
}

/// Removes every entry and keeps the memory.
///
/// # Safety
///
/// `directory` is null or valid, and the size is its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_clear(directory: *mut Directory, size: usize) {
    // SAFETY: the directory is null or valid, and its entries have this size.
    unsafe {
        if let Ok(map) = map_mut(directory) {
            map.clear(layout_of_size(size));
        }
    }
}

/// The first entry that may have `hash`, or null. Its spot goes to `*spot`, unless that is null.
///
/// # Safety
///
/// As for `ziron_directory_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_find(
    directory: *const Directory,
    size: usize,
    hash: u64,
    spot: Option<&mut u64>,
) -> *mut c_void {
    // SAFETY: the directory is null or valid, and its entries have this size.
    unsafe {
        let Some(map) = map(directory) else {
            return null_mut();
        };
        match map.first_probe(layout_of_size(size), hash) {
            FirstProbe::Candidate(found) => hand_over(Some(found), spot),
            FirstProbe::Absent => null_mut(),
            FirstProbe::Inconclusive => find_anywhere(map, size, hash, spot),
        }
    }
}

/// It has the C convention so that a jump reaches it, and the common case needs no stack frame.
///
/// # Safety
///
/// The size is the map's.
#[cold]
#[inline(never)]
unsafe extern "C" fn find_anywhere(
    map: &RawMap,
    size: usize,
    hash: u64,
    spot: Option<&mut u64>,
) -> *mut c_void {
    // SAFETY: the map's entries have this size.
    let found = unsafe { map.find(layout_of_size(size), hash, |_| true) };
    hand_over(found, spot)
}

/// The entry after `*spot` that may have `hash`, or null. It moves `*spot` there.
///
/// # Safety
///
/// `*spot` was found for this hash and size, and the directory has not changed since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_find_next(
    directory: *const Directory,
    size: usize,
    hash: u64,
    spot: Option<&mut u64>,
) -> *mut c_void {
    // SAFETY: the spot is a candidate for this hash in the unchanged map.
    let found = unsafe {
        (map(directory).zip(spot.as_deref()))
            .and_then(|(map, &name)| map.candidate_after(layout_of_size(size), hash, name))
    };
    hand_over(found, spot)
}

/// As `ziron_directory_find`, but if no entry may have `hash`, it tries to add one without
/// allocating. It returns that for the caller to fill, with the spot `ZIRON_DIRECTORY_ADDED`. Null
/// means that there is no such entry, and that adding one takes `ziron_directory_insert`.
///
/// # Safety
///
/// As for `ziron_directory_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_find_or_insert(
    directory: *mut Directory,
    size: usize,
    hash: u64,
    spot: Option<&mut u64>,
) -> *mut c_void {
    // SAFETY: the directory is null or valid, and its entries have this size.
    unsafe {
        let (Ok(map), Some(spot)) = (map_mut(directory), spot) else {
            return null_mut();
        };
        match map.claim_if_new(layout_of_size(size), hash) {
            Some(added) => {
                *spot = ZIRON_DIRECTORY_ADDED;
                added.entry.as_ptr().cast()
            }
            None => ziron_directory_find(directory, size, hash, Some(spot)),
        }
    }
}

/// Starts loading what searches for `count` hashes will read.
///
/// # Safety
///
/// `directory` is null or valid, and `hashes` has `count` elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_prefetch(
    directory: *const Directory,
    size: usize,
    hashes: *const u64,
    count: usize,
) {
    // SAFETY: the directory is null or valid, and `hashes` has `count` elements.
    if let (Some(map), hashes) = unsafe { (map(directory), args::array(hashes, count)) } {
        for &hash in hashes {
            map.prefetch(layout_of_size(size), hash);
        }
    }
}

/// Removes the entry at a spot, whose bytes must be read first. Returns false if there is none.
///
/// # Safety
///
/// As for `ziron_directory_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_remove(
    directory: *mut Directory,
    size: usize,
    spot: u64,
) -> bool {
    let layout = layout_of_size(size);
    // SAFETY: the directory is null or valid and of this size, and `spot_named` checks the spot.
    unsafe {
        map_mut(directory).is_ok_and(|map| {
            let found = map.spot_named(layout, spot);
            found.map(|found| map.vacate(layout, found)).is_some()
        })
    }
}

/// Finds the next occupied slots from `*spot` on, which is zero at first. Moves `*spot` up to the
/// start of a stretch of slots and writes its address to `*first`. Returns a word whose bit `i` is
/// set if the spot `i` after that has an entry; zero at the end.
///
/// # Safety
///
/// As for `ziron_directory_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_scan(
    directory: *const Directory,
    size: usize,
    spot: Option<&mut u64>,
    first: Option<&mut *mut c_void>,
) -> u64 {
    // SAFETY: the directory is null or valid.
    let (Some(map), Some(spot), Some(first)) = (unsafe { map(directory) }, spot, first) else {
        return 0;
    };
    map.stretch_from(layout_of_size(size), *spot)
        .map_or(0, |stretch| {
            (*spot, *first) = (stretch.name, stretch.first.cast());
            stretch.occupied
        })
}

/// Puts `*cursor` before the first entry.
///
/// # Safety
///
/// `directory` is null or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_begin(
    directory: *const Directory,
    cursor: Option<&mut DirectoryCursor>,
) {
    // SAFETY: the directory is null or valid.
    if let (Some(map), Some(cursor)) = (unsafe { map(directory) }, cursor) {
        let RawCursor { epoch, next } = map.cursor();
        cursor.state = [epoch, next];
    }
}

/// Moves a cursor past its next entry and returns that, or null from the end on. No entry comes
/// twice, and one that is present throughout comes once. An iteration ends if the directory is emptied.
///
/// # Safety
///
/// As for `ziron_directory_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_directory_advance(
    directory: *const Directory,
    size: usize,
    cursor: Option<&mut DirectoryCursor>,
) -> *mut c_void {
    // SAFETY: the directory is null or valid, and its entries have this size.
    let (Some(map), Some(cursor)) = (unsafe { map(directory) }, cursor) else {
        return null_mut();
    };
    let [epoch, next] = cursor.state;
    let mut place = RawCursor { epoch, next };
    // SAFETY: the directory is null or valid, and its entries have this size.
    let found = unsafe { map.advance(layout_of_size(size), &mut place) };
    cursor.state = [place.epoch, place.next];
    hand_over(found, None)
}
