//! The unused pages of a WebAssembly memory.

use core::ops::Range;

/// A 32-bit memory has this many pages of 64 KiB.
const MOST_PAGES: usize = 1 << 16;
/// The last page is never handed out, because a pointer to its end would wrap.
const USABLE_PAGES: usize = MOST_PAGES - 1;

pub(super) struct PageSet {
    bits: [u32; MOST_PAGES / 32],
    /// No page from here on is in the set.
    end: usize,
}

impl PageSet {
    pub(super) const fn new() -> Self {
        Self {
            bits: [0; MOST_PAGES / 32],
            end: 0,
        }
    }

    pub(super) fn set(&mut self, pages: Range<usize>, unused: bool) {
        self.end = self.end.max(pages.end);
        for page in pages {
            let word = &mut self.bits[page / 32];
            *word = *word & !(1 << (page % 32)) | u32::from(unused) << (page % 32);
        }
    }

    /// Removes `count` pages that start at a multiple of `align`, and returns the first.
    ///
    /// `grow` adds pages to the memory and returns the first new one. Others may grow it too.
    pub(super) fn take(
        &mut self,
        count: usize,
        align: usize,
        mut grow: impl FnMut(usize) -> Option<usize>,
    ) -> Option<usize> {
        loop {
            if let Some(first) = self.find(count, align) {
                self.set(first..first + count, false);
                return Some(first);
            }
            let end = grow(0)?;
            let missing = end.next_multiple_of(align) - end + count;
            if end + missing > USABLE_PAGES {
                return None;
            }
            let first = grow(missing)?;
            self.set(first..USABLE_PAGES.min(first + missing), true);
        }
    }

    fn find(&self, count: usize, align: usize) -> Option<usize> {
        let is_used = |&page: &usize| self.bits[page / 32] & (1 << (page % 32)) == 0;
        let mut first = 0;
        while first + count <= self.end {
            match (first..first + count).rfind(is_used) {
                Some(used) => first = (used + 1).next_multiple_of(align),
                None => return Some(first),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_PAGES, PageSet};

    #[test]
    fn pages_are_aligned_merged_and_reused_before_the_memory_grows() {
        let mut end = 3;
        let mut grow = |pages| {
            (end + pages <= 20).then(|| {
                end += pages;
                end - pages
            })
        };
        let mut set = PageSet::new();
        assert_eq!(set.take(4, 8, &mut grow), Some(8));
        assert_eq!(set.take(2, 1, &mut grow), Some(3));
        set.set(8..12, true);
        assert_eq!(set.take(7, 1, &mut grow), Some(5));
        assert_eq!(set.take(9, 1, &mut grow), None);
        assert_eq!(set.take(8, 4, &mut grow), Some(12));
    }

    #[test]
    fn the_last_page_is_never_handed_out() {
        // Someone else takes `taken` pages just before the memory is grown.
        let take = |count, taken| {
            let mut end = MOST_PAGES - 4;
            let first = PageSet::new().take(count, 1, |pages| {
                end += if pages == 0 { 0 } else { taken + pages };
                (end <= MOST_PAGES).then(|| end - pages)
            });
            (first, end)
        };
        assert_eq!(take(3, 0), (Some(MOST_PAGES - 4), MOST_PAGES - 1));
        assert_eq!(take(4, 0), (None, MOST_PAGES - 4));
        assert_eq!(take(3, 1), (None, MOST_PAGES));
    }
}
