//! Makes clean units resident before they are touched, which costs far less than a fault for each page.
//!
//! That is right for slabs, which are filled from end to end. A medium block may have room to spare
//! that is never written, so only a bounded amount of those get it.

use super::{HUGE_PAGE, Runs};
use crate::alloc::os;
use crate::alloc::smp::bins::LONGEST;
use crate::alloc::smp::huge_pages;
use crate::alloc::smp::segment::{ShardId, UNIT, Unit, pointer_to};

/// Huge pages are used once slabs take this much, when the unused end of one is a small share.
const HUGE_PAGES_FROM: usize = (8 << 20) / UNIT;
/// Before that, and between pages in use, slabs get an eighth more at a time.
const BULK_FROM: usize = (1 << 20) / UNIT;
/// Short medium blocks get huge pages while all of them take at most this, and no more than slabs do.
const MOST_BESIDE_SLABS: usize = (16 << 20) / UNIT;

impl Runs {
    /// Puts a huge page where a medium block of this length will be taken from, if that risks little.
    #[inline]
    pub(in crate::alloc::smp) fn expect_block(&mut self, shard: ShardId, length: usize) {
        if os::has_huge_pages()
            && length <= HUGE_PAGE / 2
            && self.in_slabs >= BULK_FROM
            && self.used >= HUGE_PAGES_FROM / 2
            && self.used - self.in_slabs + length <= MOST_BESIDE_SLABS.min(self.in_slabs)
            && self.dirty.best_fit(length).is_none()
        {
            self.add_huge_page(shard, false);
        }
    }

    /// Takes a run for a slab, as [`alloc`](Self::alloc) does.
    #[inline]
    pub(in crate::alloc::smp) fn alloc_slab(
        &mut self,
        shard: ShardId,
        length: usize,
        align: usize,
        repeats: bool,
    ) -> Option<Unit> {
        let needed = length + align - 1;
        if os::has_huge_pages()
            && self.in_slabs >= BULK_FROM
            && !self.has_dirty(length, align)
            && (self.in_slabs < HUGE_PAGES_FROM || !self.add_huge_page(shard, repeats))
        {
            self.add_small_pages(needed, repeats);
        }
        let (slab, _) = self.take(shard, length, align, repeats)?;
        self.in_slabs += length;
        Some(slab)
    }

    /// # Safety
    ///
    /// The run came from `alloc_slab` with this length, and the caller gives it up.
    pub(in crate::alloc::smp) unsafe fn free_slab(&mut self, slab: Unit, length: usize) {
        self.in_slabs -= length;
        // SAFETY: the slab is a run in use, and is given up.
        unsafe { self.put(slab) }
    }

    /// Makes a clean huge page resident and dirty. Says whether it could.
    #[cold]
    fn add_huge_page(&mut self, shard: ShardId, repeats: bool) -> bool {
        if !huge_pages::are_allowed() {
            return false;
        }
        let with_whole_page = |free: Unit| {
            let skipped = free.units_to(HUGE_PAGE);
            // SAFETY: a listed run is tagged.
            let length = usize::from(unsafe { (*free.tag()).length });
            (skipped + HUGE_PAGE <= length).then_some((free, skipped))
        };
        let mut page = (self
            .clean
            .best_fit(HUGE_PAGE.min(LONGEST))
            .and_then(with_whole_page))
        .or_else(|| self.clean.longest().and_then(with_whole_page));
        if page.is_none() && self.clean.units() < self.used / 2 {
            page = (self.add_addresses(shard, HUGE_PAGE)).and_then(with_whole_page);
        }
        // SAFETY: the units lie in a clean run.
        page.inspect(|&(free, skipped)| unsafe {
            huge_pages::fill(pointer_to(free.plus(skipped).address()), HUGE_PAGE * UNIT);
            free.plus(skipped).note_huge_page();
            self.carve(free, skipped, HUGE_PAGE, repeats);
            self.release(free.plus(skipped), HUGE_PAGE);
        })
        .is_some()
    }

    /// Makes at least `needed` clean units resident and dirty, if there are as many in one run.
    #[cold]
    fn add_small_pages(&mut self, needed: usize, repeats: bool) {
        let Some(free) = self.clean.best_fit(needed) else {
            return;
        };
        let wanted = needed.max(HUGE_PAGE.min(self.in_slabs / 8));
        // SAFETY: the units lie in a clean run.
        unsafe {
            let length = wanted.min((*free.tag()).length.into());
            os::populate(pointer_to(free.address()), length * UNIT);
            self.carve(free, 0, length, repeats);
            self.release(free, length);
        }
    }
}
