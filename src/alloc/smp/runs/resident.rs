//! Makes clean units resident before they are touched, which costs far less than a fault for each page.
//!
//! That is right only for slabs, which are filled from end to end. A medium block often has room to
//! spare that is never written.

use super::{HUGE_PAGE, Runs};
use crate::alloc::os;
use crate::alloc::smp::huge_pages;
use crate::alloc::smp::segment::{UNIT, Unit, header_units, pointer_to};

/// Huge pages are used once slabs take this much, when the unused end of one is a small share.
const HUGE_PAGES_FROM: usize = (4 << 20) / UNIT;
/// Before that, and between pages in use, slabs get an eighth more at a time.
const BULK_FROM: usize = (1 << 20) / UNIT;

impl Runs {
    /// Takes a run for a slab, as [`alloc`](Self::alloc) does.
    #[inline]
    pub(in crate::alloc::smp) fn alloc_slab(
        &mut self,
        shard: u8,
        length: usize,
        align: usize,
        repeats: bool,
    ) -> Option<Unit> {
        let needed = length + align - 1;
        if os::HUGE_PAGE.is_some()
            && self.in_slabs >= BULK_FROM
            && self.dirty.best_fit(needed).is_none()
        {
            self.make_resident(shard, needed, repeats);
        }
        let run = self.alloc(shard, length, align, repeats)?;
        self.in_slabs += length;
        Some(run.start)
    }

    /// # Safety
    ///
    /// As for [`free`](Self::free). The run came from `alloc_slab` with this length.
    pub(in crate::alloc::smp) unsafe fn free_slab(&mut self, slab: Unit, length: usize) {
        self.in_slabs -= length;
        // SAFETY: the caller's promise.
        unsafe { self.free(slab) }
    }

    /// Makes clean units resident and dirty: a huge page if it can, and otherwise small ones.
    #[cold]
    fn make_resident(&mut self, shard: u8, needed: usize, repeats: bool) {
        let may_be_huge = self.in_slabs >= HUGE_PAGES_FROM && huge_pages::are_allowed();
        // SAFETY: a listed run is tagged.
        let length_of = |free: Unit| usize::from(unsafe { (*free.tag()).length });
        let with_whole_page = |free: Unit| {
            let skipped = (free.address() / UNIT).wrapping_neg() % HUGE_PAGE;
            (may_be_huge && skipped + HUGE_PAGE <= length_of(free)).then_some((free, skipped))
        };
        let page = (self.clean.best_fit(HUGE_PAGE).and_then(with_whole_page))
            .or_else(|| self.clean.longest().and_then(with_whole_page));
        // SAFETY: the units lie in a clean run, or after the header of a new segment.
        unsafe {
            let (free, skipped, length) = if let Some((free, skipped)) = page {
                huge_pages::fill(pointer_to(free.plus(skipped).address()), HUGE_PAGE * UNIT);
                (free, skipped, HUGE_PAGE)
            } else if may_be_huge
                && self.clean.units() < self.used / 2
                && let Some(free) = self.map_segment(shard, self.next_segment(HUGE_PAGE), true)
            {
                (free, 0, HUGE_PAGE - header_units(free.segment_units()))
            } else if let Some(free) = self.clean.best_fit(needed) {
                let length = length_of(free).min(needed.max(HUGE_PAGE.min(self.in_slabs / 8)));
                os::populate(pointer_to(free.address()), length * UNIT);
                (free, 0, length)
            } else {
                return;
            };
            self.carve(free, skipped, length, repeats);
            self.release(free.plus(skipped), length);
        }
    }
}
