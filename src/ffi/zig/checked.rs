//! Lets the Zig package's tests call the invariant checks. Only their build of the core has these.
#![allow(unsafe_code)]

use crate::ffi::zig::incremental::{self, Directory};
use crate::ffi::zig::index::Index;
use crate::ffi::zig::table::{self, Table};

/// Panics if the index is unsound, and returns its number of entries.
#[unsafe(no_mangle)]
pub(crate) extern "C" fn ziron_check_index(index: Option<&Index>) -> usize {
    index.map_or(0, |index| {
        index.core.check_invariants();
        index.core.len()
    })
}

/// Panics if the table is unsound, and returns its number of entries.
///
/// # Safety
///
/// The handle is null or live.
#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn ziron_check_table(handle: *const Table) -> usize {
    // SAFETY: the handle is null or live, and a small one has the public fields too.
    let public = unsafe { handle.as_ref() };
    if let Some(small) = public.filter(|table| table.stamp > table::MAX_GENERATION) {
        // Zig made this table, and its stamp has two flags and a bit for each entry.
        return (small.stamp << 2).count_ones() as usize;
    }
    // SAFETY: the handle is null, or is live and the core's.
    unsafe { table::header(handle) }.map_or(0, |header| {
        header.core.check_invariants();
        header.core.len()
    })
}

/// Panics if the directory is unsound, and returns its number of entries.
///
/// # Safety
///
/// The directory is valid, and its entries have this size.
#[unsafe(no_mangle)]
unsafe extern "C" fn ziron_check_directory(directory: &Directory, size: usize) -> usize {
    // SAFETY: the directory is valid, and its entries have this size.
    unsafe {
        if let Some(map) = incremental::map(directory) {
            map.check_invariants(incremental::layout_of_size(size));
        }
    }
    directory.len
}

/// Lightly optimised code still names the unwinder's routine, though nothing unwinds.
#[cfg(ziron_standalone)]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
