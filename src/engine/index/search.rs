//! Finding the entries that may have some hash.

use super::control::Control;
use super::tag::Progress;
use super::{Found, Index};
use crate::engine::group::Lanes;
use crate::engine::probe::OverflowBits;
use crate::engine::{FirstProbe, Hash};
use crate::hint::{prefetch, rare};

/// The entries whose tag suits a hash, nearest first.
pub(crate) struct Search<'a> {
    control: Control,
    home: usize,
    /// Always one of the index's.
    group: usize,
    progress: Progress,
    /// The candidates of `group` that are still to come.
    lanes: Lanes,
    index: core::marker::PhantomData<&'a Index>,
}

impl Index {
    #[inline]
    pub(crate) fn search(&self, hash: Hash) -> Search<'_> {
        let control = self.control();
        let home = control.home(hash);
        Search {
            control,
            home,
            group: home,
            progress: Progress::at_home(hash),
            // SAFETY: `home` masks.
            lanes: unsafe { control.matching(home, hash.home_tag()) },
            index: core::marker::PhantomData,
        }
    }

    /// Takes up a search after a candidate, for callers that cannot keep a [`Search`].
    ///
    /// # Safety
    ///
    /// `position` was found for `hash`, and the index has not changed since.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) unsafe fn search_after(&self, hash: Hash, position: usize) -> Search<'_> {
        let (control, (group, lane)) = (self.control(), super::control::split(position));
        // SAFETY: a candidate's position is in the index.
        let (tag, lanes) = unsafe {
            let tag = *control.tag(group, lane);
            let needle = crate::engine::group::Needle::new(tag);
            (tag, control.matching(group, needle))
        };
        Search {
            control,
            home: control.home(hash),
            group,
            progress: Progress::at_home(hash).further(super::tag::distance(tag)),
            lanes: lanes.from(lane + 1),
            index: core::marker::PhantomData,
        }
    }

    /// The first entry whose tag suits `hash` and that `is_match` accepts.
    #[inline(always)]
    pub(crate) fn find(&self, hash: Hash, mut is_match: impl FnMut(u32) -> bool) -> Option<Found> {
        let mut search = self.search(hash);
        loop {
            while let Some(lane) = search.lanes.lowest() {
                let found = search.read(lane);
                if is_match(found.entry) {
                    return Some(found);
                }
                rare();
                search.lanes.next();
            }
            search.advance()?;
        }
    }

    /// The short part of a search, which settles nearly all and is meant to be inlined.
    ///
    /// It takes the hash bits of a word away by exclusive or. If the candidate's differ from those
    /// that are sought, its number comes out above the capacity, so the caller need not read its key.
    #[inline(always)]
    pub(crate) fn first_probe(&self, hash: Hash) -> FirstProbe<Found> {
        let search = self.search(hash);
        let home = search.home;
        match search.lanes.lowest() {
            Some(lane) => FirstProbe::Candidate(Found {
                // SAFETY: a candidate is an occupied lane. Its home is the rest of the hash's bits.
                entry: unsafe { *search.control.word(home, lane) }
                    ^ (hash.0 as u32 & !15 ^ home as u32),
                position: home + lane,
            }),
            None if search.overflows() => FirstProbe::Inconclusive,
            None => FirstProbe::Absent,
        }
    }

    /// The candidates that [`first_probe`](Self::first_probe) does not see, numbered as it would.
    #[inline]
    pub(crate) fn past_first_probe(&self, hash: Hash) -> impl Iterator<Item = u32> {
        let mut search = self.search(hash);
        search.lanes.next();
        let hash_bits = search.control.hash_bits(hash);
        core::iter::from_fn(move || {
            let lane = search.next_lane()?;
            // SAFETY: a candidate is an occupied lane.
            Some(unsafe { *search.control.word(search.group, lane) } ^ hash_bits)
        })
    }

    /// Starts loading the group that a search for `hash` reads first.
    #[inline]
    pub(crate) fn prefetch(&self, hash: Hash) {
        let control = self.control();
        prefetch(control.tag(control.home(hash), 0));
    }
}

impl Search<'_> {
    /// Whether the search goes on past the current group.
    #[inline]
    pub(crate) fn overflows(&self) -> bool {
        let class = self.progress.class();
        // SAFETY: `group` is in the index.
        unsafe { self.control.has_overflowed(self.group, class) }
    }

    /// The next entry of the current group.
    #[cfg(feature = "ffi")]
    #[inline]
    pub(crate) fn next_near(&mut self) -> Option<Found> {
        self.lanes.next().map(|lane| self.read(lane))
    }

    #[inline]
    fn read(&self, lane: usize) -> Found {
        Found {
            // SAFETY: every caller has the lane from `lanes`, so it is an occupied one of `group`.
            entry: unsafe { *self.control.word(self.group, lane) } & self.control.number_bits(),
            position: self.group + lane,
        }
    }

    /// Moves to the next group, if the search goes on. No group is read twice.
    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        if !self.overflows() {
            return None;
        }
        rare();
        let next = self.control.next(self.group, self.progress.class());
        if next == self.home {
            return None;
        }
        (self.group, self.progress) = (next, self.progress.further(1));
        // SAFETY: `next` masks.
        self.lanes = unsafe { self.control.matching(next, self.progress.displaced_tag()) };
        Some(())
    }

    #[inline]
    fn next_lane(&mut self) -> Option<usize> {
        loop {
            if let Some(lane) = self.lanes.next() {
                return Some(lane);
            }
            self.advance()?;
        }
    }
}

impl Iterator for Search<'_> {
    type Item = Found;

    #[inline]
    fn next(&mut self) -> Option<Found> {
        self.next_lane().map(|lane| self.read(lane))
    }
}
