//! Checks of positions. A failure names the position and the length, at the line of the user's
//! call.

use core::ops::{Bound, Range, RangeBounds};

/// Panics unless a map of `len` entries has one at `index`.
#[inline]
#[track_caller]
pub(super) fn check_index(index: usize, len: usize) {
    if index >= len {
        out_of_bounds(index, len);
    }
}

/// Panics unless `index` is that of an entry, or just after the last.
#[inline]
#[track_caller]
pub(super) fn check_insertion(index: usize, len: usize) {
    if index > len {
        out_of_bounds(index, len);
    }
}

#[cold]
#[track_caller]
fn out_of_bounds(index: usize, len: usize) -> ! {
    panic!("index out of bounds: the len is {len} but the index is {index}")
}

/// The positions of a range, which must lie within `len` entries.
#[track_caller]
pub(super) fn within(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    assert!(
        start <= end && end <= len,
        "the range {start}..{end} is not within {len} entries"
    );
    start..end
}
