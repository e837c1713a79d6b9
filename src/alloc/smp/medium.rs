//! Where a medium block lies in its run.
//!
//! Runs start at multiples of 16 KiB, so blocks that started with them would all compete for one set
//! of the processor's cache. Each is therefore *coloured*: it starts some cache lines into its run.

use super::misuse::bad_free;
use super::runs::{Run, length_for};
use super::segment::{UNIT, Unit, pointer_to};
use crate::alloc::os;

const LINE: usize = 64;
/// The sets of a first-level cache repeat after so many bytes.
const MOST_OFFSET: usize = 4096;
/// A block has at least this much room to move in, even if its run must be a unit longer for it.
const LEAST_SPARE: usize = 1024;

/// The length of the run for a new block, if a run can hold it.
#[inline]
pub(super) fn run_length(size: usize, align: usize) -> Option<usize> {
    let exact = length_for(size, align)?;
    let roomy = (align < LEAST_SPARE).then(|| length_for(size + LEAST_SPARE, align));
    Some(roomy.flatten().unwrap_or(exact))
}

/// Puts a block in a run of [`run_length`], and returns its address.
///
/// # Safety
///
/// The caller owns the run.
#[inline]
pub(super) unsafe fn place(run: Run, length: usize, size: usize, align: usize) -> usize {
    let start = run.start.address();
    let step = align.max(LINE);
    let colours = ((length * UNIT - size).min(MOST_OFFSET - 1) >> step.trailing_zeros()) + 1;
    // Neighbours of one size get consecutive colours, and a run that is reused gets its old one.
    let colour = (start / UNIT) as u32 / length as u32 % colours as u32;
    let offset = colour as usize * step;
    // SAFETY: this byte of the header belongs to the run's owner.
    unsafe { *run.start.offset() = (offset / LINE) as u8 };
    if run.has_tail_to_purge {
        let tail = (start + offset + size).next_multiple_of(os::page_size());
        let end = (start + length * UNIT) & !(os::page_size() - 1);
        if tail < end {
            // SAFETY: these pages are in the caller's run, which holds nothing yet.
            unsafe { os::purge(pointer_to(tail), end - tail) };
        }
    }
    start + offset
}

/// The run of a block. Stops the program if no medium block starts at that address.
///
/// # Safety
///
/// The address is in a segment, and the caller owns the block there.
#[inline]
pub(super) unsafe fn run_of(block: usize) -> Unit {
    // SAFETY: the block starts in the first unit of its run, whose byte `place` wrote.
    unsafe {
        let run = Unit::containing(block);
        if block - run.address() != usize::from(*run.offset()) * LINE {
            bad_free();
        }
        run
    }
}
