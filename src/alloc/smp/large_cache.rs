//! Freed large blocks that are kept, so that a loop over such blocks does not pay for fresh pages
//! each time.
//!
//! The cache may always hold a little. It *earns* more when a block is asked for after one was
//! evicted, up to a share of the large blocks that are live. What lies unused in it decays.

use super::mappings::Mapping;

const ENTRIES: usize = 16;
/// The bytes that may always be kept.
const BASE: usize = 16 << 20;
/// A larger zeroed block may well be sparse, and to clear a used one would touch every page.
const MOST_CLEARED: usize = 32 << 20;

#[derive(Clone, Copy)]
struct Entry {
    mapping: Mapping,
    /// Whether it was already here when this period of decay began.
    is_stale: bool,
}

pub(super) struct LargeCache {
    count: usize,
    entries: [Entry; ENTRIES],
    /// Bytes that were evicted, and not needed since.
    evicted: usize,
    earned: usize,
}

impl LargeCache {
    pub(super) const EMPTY: Self = Self {
        count: 0,
        entries: [Entry {
            mapping: Mapping::NONE,
            is_stale: false,
        }; ENTRIES],
        evicted: 0,
        earned: 0,
    };

    pub(super) fn bytes(&self) -> usize {
        self.sizes().sum()
    }

    /// Whether the program keeps replacing some of many large blocks. Then it is worth handing out
    /// a mapping with room to spare, which a later block is likely to need.
    pub(super) fn is_churning(&self, live_bytes: usize) -> bool {
        self.earned > BASE && live_bytes > 2 * BASE
    }

    /// Takes the mapping that needs the least change to have between `size` and `most` bytes.
    pub(super) fn take(
        &mut self,
        size: usize,
        most: usize,
        align: usize,
        zeroed: bool,
    ) -> Option<Mapping> {
        let is_usable = |mapping: Mapping| {
            mapping.start.is_multiple_of(align)
                && (!zeroed || size <= mapping.size.min(MOST_CLEARED))
        };
        let change = |have: usize| (have.abs_diff(have.clamp(size, most)), have);
        let best = (0..self.count)
            .filter(|&index| is_usable(self.entries[index].mapping))
            .min_by_key(|&index| change(self.entries[index].mapping.size));
        let taken = best.map(|index| self.remove(index));
        let fresh = size.saturating_sub(taken.map_or(0, |mapping| mapping.size));
        let needed_again = fresh.min(self.evicted);
        self.evicted -= needed_again;
        self.earned = self.earned.saturating_add(needed_again);
        taken
    }

    /// Adds a mapping, and returns one to be unmapped: this one if it is too large beside the live
    /// blocks, or the smallest if there was no entry left.
    pub(super) fn put(&mut self, mapping: Mapping, live_bytes: usize) -> Option<Mapping> {
        if mapping.size > (2 * BASE).max(live_bytes / 8) {
            return Some(mapping);
        }
        let displaced = (self.count == ENTRIES).then(|| self.evict_down_to(0));
        self.entries[self.count] = Entry {
            mapping,
            is_stale: false,
        };
        self.count += 1;
        displaced.flatten()
    }

    /// Takes out a mapping if the cache is over its budget.
    pub(super) fn evict_excess(&mut self, live_bytes: usize) -> Option<Mapping> {
        self.evict_down_to(BASE + self.earned.min(BASE + live_bytes / 2))
    }

    /// Takes out a mapping if the cache holds more than the program has shown it needs.
    pub(super) fn evict_unearned(&mut self, live_bytes: usize) -> Option<Mapping> {
        self.evict_down_to(self.earned.min(live_bytes / 2))
    }

    /// Takes out a mapping that has lain here for a whole period of decay.
    pub(super) fn evict_stale(&mut self) -> Option<Mapping> {
        let mapping = self.remove((0..self.count).find(|&index| self.entries[index].is_stale)?);
        self.earned = self.earned.saturating_sub(mapping.size);
        Some(mapping)
    }

    /// Takes out any mapping, and forgets what was earned.
    pub(super) fn evict_any(&mut self) -> Option<Mapping> {
        (self.evicted, self.earned) = (0, 0);
        Some(self.remove(self.count.checked_sub(1)?))
    }

    pub(super) fn begin_period(&mut self) {
        self.entries
            .iter_mut()
            .for_each(|entry| entry.is_stale = true);
    }

    /// The smallest goes first, since it serves the fewest requests, unless one alone is too large.
    fn evict_down_to(&mut self, bytes: usize) -> Option<Mapping> {
        if self.bytes() <= bytes {
            return None;
        }
        let sizes = self.sizes().enumerate();
        let (index, size) = sizes.min_by_key(|&(_, size)| (size <= bytes, size))?;
        self.evicted = self.evicted.saturating_add(size);
        Some(self.remove(index))
    }

    fn sizes(&self) -> impl Iterator<Item = usize> {
        (self.entries[..self.count].iter()).map(|entry| entry.mapping.size)
    }

    fn remove(&mut self, index: usize) -> Mapping {
        self.count -= 1;
        self.entries.swap(index, self.count);
        self.entries[self.count].mapping
    }
}
