//! Free runs, filed so that the best fit is found in constant time. A *bin* lists those of one length.

use super::segment::{List, State, Tag, UNITS, Unit};

/// The longest run that can be asked for. Longer free runs share its bin.
pub(super) const LONGEST: usize = UNITS / 4;

/// How many runs of each length a search for an aligned block looks at.
const HOLES_TRIED: usize = 8;

/// The free runs of one state, dirty or clean. It owns their tags and descriptors.
pub(super) struct Bins {
    units: usize,
    /// A bit for each list that is not empty.
    filled: [u64; LONGEST / 64],
    lists: [List; LONGEST],
}

fn bin_of(length: usize) -> usize {
    length.min(LONGEST) - 1
}

impl Bins {
    pub(super) const EMPTY: Self = Self {
        units: 0,
        filled: [0; LONGEST / 64],
        lists: [List::EMPTY; LONGEST],
    };

    /// The length of all the runs together.
    pub(super) fn units(&self) -> usize {
        self.units
    }

    /// The shortest run of at least `length` units.
    #[inline]
    pub(super) fn best_fit(&self, length: usize) -> Option<Unit> {
        debug_assert!(length <= LONGEST);
        let bin = bin_of(length);
        let mut word = bin / 64;
        let mut bits = self.filled[word] & (u64::MAX << (bin % 64));
        while bits == 0 {
            word += 1;
            bits = *self.filled.get(word)?;
        }
        self.lists[word * 64 + bits.trailing_zeros() as usize].first()
    }

    /// A short run that has `length` units at a multiple of `align` units.
    #[inline]
    pub(super) fn aligned_fit(&self, length: usize, align: usize) -> Option<Unit> {
        let hole = (align > 1).then(|| self.aligned_hole(length, align));
        hole.flatten().or_else(|| self.best_fit(length + align - 1))
    }

    /// A run that fits only because of where it starts, as the hole that such a block has left does.
    #[inline(never)]
    fn aligned_hole(&self, length: usize, align: usize) -> Option<Unit> {
        let mut shortest = length;
        while shortest < length + align - 1 {
            // SAFETY: a listed run is tagged.
            let found = usize::from(unsafe { (*self.best_fit(shortest)?.tag()).length });
            let mut latest = self.lists[bin_of(found)].iter().take(HOLES_TRIED);
            // SAFETY: a listed run is tagged.
            let fits =
                |run: &Unit| run.units_to(align) + length <= unsafe { (*run.tag()).length }.into();
            if let Some(run) = latest.find(fits) {
                return Some(run);
            }
            shortest = found + 1;
        }
        None
    }

    pub(super) fn longest(&self) -> Option<Unit> {
        let word = self.filled.iter().rposition(|&bits| bits != 0)?;
        self.lists[word * 64 + self.filled[word].ilog2() as usize].first()
    }

    /// # Safety
    ///
    /// The caller owns the run, which is in no list.
    #[inline]
    pub(super) unsafe fn insert(&mut self, run: Unit, length: usize) {
        let bin = bin_of(length);
        self.units += length;
        self.filled[bin / 64] |= 1 << (bin % 64);
        // SAFETY: the run is in no list, and its descriptor is now this one's.
        unsafe { self.lists[bin].push(run) }
    }

    /// # Safety
    ///
    /// The run was inserted here with this length.
    #[inline]
    pub(super) unsafe fn remove(&mut self, run: Unit, length: usize) {
        let bin = bin_of(length);
        self.units -= length;
        // SAFETY: the run is in the list for its length.
        unsafe { self.lists[bin].remove(run) };
        if self.lists[bin].first().is_none() {
            self.filled[bin / 64] &= !(1 << (bin % 64));
        }
    }

    /// Panics unless each run is in `state`, rightly filed, and merged with its like.
    pub(super) fn check(&self, state: State) {
        let mut units = 0;
        for (bin, list) in self.lists.iter().enumerate() {
            assert_eq!(
                self.filled[bin / 64] >> (bin % 64) & 1 == 1,
                list.first().is_some()
            );
            // SAFETY: a listed run is in a segment, after the header, and the runs are locked.
            list.check(|run| unsafe {
                let tag: Tag = *run.tag();
                let length = usize::from(tag.length);
                assert_eq!((tag.state, bin_of(length)), (state, bin));
                assert_eq!(*run.plus(length - 1).tag(), tag);
                assert_ne!((*run.minus(1).tag()).state, state);
                assert!(
                    run.after(length)
                        .is_none_or(|next| (*next.tag()).state != state)
                );
                units += length;
            });
        }
        assert_eq!(units, self.units);
    }
}
