//! From an entry's stored hash to its position.
#![allow(unsafe_code)]

use core::ops::Range;

use crate::TryReserveError;
use crate::alloc::Allocator;
use crate::engine::index::{Found, Index, Tiny};
use crate::engine::{FirstProbe, Hash};

/// The largest capacity that needs no index.
pub(super) const TINY: usize = Tiny::CAPACITY;

/// Up to this capacity the index stays in the cache, where the mispredicted branches of a full group
/// are much of a search's time. So it is filled only to three quarters of what it holds.
const ROOMY: usize = 61_440;

/// How many entries the index of a map of this capacity is made for.
#[inline]
fn index_room(capacity: usize) -> usize {
    if capacity <= ROOMY {
        capacity + capacity / 3
    } else {
        capacity
    }
}

/// Knows entries by their positions, which it calls their *numbers*. It has no `Drop`: its owner
/// frees it, with the allocator that it came from.
pub(super) enum Finder {
    /// Most maps stay tiny, and an index would double their allocations.
    Tags(Tiny),
    Index(Index),
}

/// Lays stored bits where the index reads them: the low ones pick the group, the high ones the tag.
#[inline]
fn widen(hash: u32) -> Hash {
    Hash(u64::from(hash) << 32 | u64::from(hash) << 4)
}

impl Finder {
    pub(super) const EMPTY: Self = Self::Tags(Tiny::EMPTY);

    /// The capacity to which a map grows when it must hold `entries`.
    pub(super) fn capacity_for(entries: usize) -> Option<usize> {
        if entries <= TINY {
            return Some(TINY);
        }
        // An index of one group would hold no more than the tags do.
        let room = Index::capacity_for(index_room(entries.max(TINY + 2)))?;
        Some(if entries <= ROOMY {
            entries.max(room / 4 * 3)
        } else {
            room
        })
    }

    /// A finder of the same entries for a map of this capacity, unless this one will do.
    pub(super) fn resized(
        &self,
        capacity: usize,
        hashes: &[u32],
        allocator: &impl Allocator,
    ) -> Result<Option<Self>, TryReserveError> {
        let room = index_room(capacity);
        let mut new = match self {
            Self::Tags(_) if capacity <= TINY => return Ok(None),
            Self::Index(_) if capacity <= TINY => Self::EMPTY,
            Self::Index(index) if Index::capacity_for(room) == Some(index.capacity()) => {
                return Ok(None);
            }
            Self::Index(index) if index.doubles_for(room) => {
                let doubled = index.doubled(allocator, |entry| widen(hashes[entry as usize]))?;
                return Ok(Some(Self::Index(doubled)));
            }
            _ => Self::Index(Index::with_capacity(room, allocator)?),
        };
        new.add(hashes, 0..hashes.len());
        Ok(Some(new))
    }

    pub(super) fn try_clone(&self, allocator: &impl Allocator) -> Result<Self, TryReserveError> {
        match self {
            Self::Tags(tags) => Ok(Self::Tags(*tags)),
            Self::Index(index) => index.try_clone(allocator).map(Self::Index),
        }
    }

    /// Takes the entries of `source` if the two are of one size, and returns whether it did.
    pub(super) fn copy_from(&mut self, source: &Self) -> bool {
        match (self, source) {
            (Self::Tags(tags), Self::Tags(theirs)) => *tags = *theirs,
            (Self::Index(index), Self::Index(theirs)) if index.capacity() == theirs.capacity() => {
                index.copy_from(theirs);
            }
            _ => return false,
        }
        true
    }

    /// # Safety
    ///
    /// The allocator is the finder's, and the finder is not used again.
    #[inline]
    pub(super) unsafe fn free(&mut self, allocator: &impl Allocator) {
        if let Self::Index(index) = self {
            // SAFETY: the caller's promise, and the index has no header.
            unsafe { index.free(allocator) }
        }
    }

    pub(super) fn allocation_size(&self) -> usize {
        match self {
            Self::Tags(_) => 0,
            Self::Index(index) => index.allocation_size(),
        }
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: u32) {
        if let Self::Index(index) = self {
            index.prefetch(widen(hash));
        }
    }

    /// The start of a search. A candidate whose number is not in use is a false one.
    #[inline(always)]
    pub(super) fn glance(&self, hash: u32) -> FirstProbe<Found> {
        match self {
            Self::Tags(tags) => tags.glance(hash),
            Self::Index(index) => index.first_probe(widen(hash)),
        }
    }

    /// The rest of a search: the first entry that `is_match` accepts and a glance does not see.
    #[inline]
    pub(super) fn find_past_glance(
        &self,
        hash: u32,
        mut is_match: impl FnMut(u32) -> bool,
    ) -> Option<u32> {
        let is_match = |&entry: &u32| is_match(entry);
        match self {
            Self::Tags(tags) => tags.candidates(hash).skip(1).find(is_match),
            Self::Index(index) => index.past_first_probe(widen(hash)).find(is_match),
        }
    }

    /// # Safety
    ///
    /// The number is not in use, and is below the capacity that the finder was made for.
    #[inline(always)]
    pub(super) unsafe fn insert(&mut self, hash: u32, number: usize) {
        match self {
            Self::Tags(tags) => tags.insert(hash, number),
            // SAFETY: the caller's promise.
            Self::Index(index) => unsafe { index.insert(widen(hash), number as u32) },
        }
    }

    /// Adds a run of entries, whose numbers are not in use.
    pub(super) fn add(&mut self, hashes: &[u32], run: Range<usize>) {
        let (first, hashes) = (run.start, &hashes[run]);
        match self {
            Self::Tags(tags) => {
                for (number, &hash) in (first..).zip(hashes) {
                    tags.insert(hash, number);
                }
            }
            Self::Index(index) => {
                index.extend(first as u32, hashes.len(), |nth| widen(hashes[nth]))
            }
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        match self {
            Self::Tags(tags) => *tags = Tiny::EMPTY,
            Self::Index(index) => index.clear(),
        }
    }

    /// Forgets what it had, and adds an entry for each hash.
    pub(super) fn refill(&mut self, hashes: &[u32]) {
        self.clear();
        self.add(hashes, 0..hashes.len());
    }

    /// # Safety
    ///
    /// The entry was found here, and nothing has changed since.
    #[inline]
    pub(super) unsafe fn remove_found(&mut self, found: Found) {
        match self {
            Self::Tags(tags) => tags.remove(found.entry as usize),
            // SAFETY: the caller's promise.
            Self::Index(index) => unsafe { index.remove(found.position) },
        }
    }

    /// Panics, before any change, if `hashes` has no such entry.
    #[inline]
    pub(super) fn remove(&mut self, hashes: &[u32], number: usize) {
        let hash = hashes[number];
        match self {
            Self::Tags(tags) => tags.remove(number),
            Self::Index(index) => {
                let was_there = index.remove_entry(widen(hash), number as u32);
                debug_assert!(was_there);
            }
        }
    }

    /// Gives the entry `from` the number `to`, which is not in use.
    #[inline]
    pub(super) fn renumber(&mut self, hashes: &[u32], from: usize, to: usize) {
        let hash = hashes[from];
        match self {
            Self::Tags(tags) => tags.renumber(hash, from, to),
            Self::Index(index) => {
                let was_there = index.renumber(widen(hash), from as u32, to as u32);
                debug_assert!(was_there);
            }
        }
    }

    /// Gives a run of entries the numbers from `to` on, which no other entry has.
    pub(super) fn renumber_run(&mut self, hashes: &[u32], run: Range<usize>, to: usize) {
        let (start, count) = (run.start as u32, run.len() as u32);
        let step = (to as u32).wrapping_sub(start);
        match self {
            _ if step == 0 => {}
            Self::Index(index) if index.prefers_sweep(run.len()) => {
                if to + 1 == run.start && run.end == hashes.len() {
                    return index.close_gap(to as u32);
                }
                index.sweep(|entry| {
                    entry.wrapping_add(if entry.wrapping_sub(start) < count {
                        step
                    } else {
                        0
                    })
                });
            }
            // In an order in which each new number has just become free.
            _ if to < run.start => {
                for nth in 0..run.len() {
                    self.renumber(hashes, run.start + nth, to + nth);
                }
            }
            _ => {
                for nth in (0..run.len()).rev() {
                    self.renumber(hashes, run.start + nth, to + nth);
                }
            }
        }
    }

    /// Turns the order of its `len` entries round.
    pub(super) fn reverse(&mut self, len: usize) {
        match self {
            _ if len == 0 => {}
            Self::Tags(tags) => tags.reverse(len),
            Self::Index(index) => index.sweep(|entry| (len as u32 - 1).wrapping_sub(entry)),
        }
    }

    /// Whether `count` changes of single entries would cost more than a pass over the whole.
    #[inline]
    pub(super) fn prefers_pass(&self, count: usize) -> bool {
        match self {
            Self::Tags(_) => true,
            Self::Index(index) => index.prefers_sweep(count),
        }
    }

    /// Room for a number for each of its `len` entries, in the index's own memory if there is any.
    ///
    /// # Safety
    ///
    /// `len` is not zero, and the next call is [`refill`](Self::refill).
    pub(super) unsafe fn scratch<'s>(
        &'s mut self,
        len: usize,
        spare: &'s mut [u32; TINY],
    ) -> &'s mut [u32] {
        let Self::Index(index) = self else {
            return &mut spare[..len];
        };
        // SAFETY: the memory is aligned and initialised. Nothing reads the index until it is cleared,
        // which overwrites every tag since its count is not zero.
        unsafe { &mut index.as_scratch()[..len] }
    }

    pub(super) fn check_invariants(&self, hashes: &[u32], capacity: usize) {
        match self {
            Self::Tags(tags) => {
                assert!(capacity <= TINY);
                assert_eq!(tags.len(), hashes.len());
            }
            Self::Index(index) => {
                index.check_invariants();
                assert!(capacity > TINY && capacity <= index.capacity());
                assert_eq!(index.len(), hashes.len());
            }
        }
        for (number, &hash) in (0..).zip(hashes) {
            let is_found = matches!(self.glance(hash), FirstProbe::Candidate(found) if found.entry == number)
                || self
                    .find_past_glance(hash, |entry| entry == number)
                    .is_some();
            assert!(is_found, "an entry cannot be found");
        }
    }
}
