//! Stored hashes and routes, which the typed map cannot steer.

use core::alloc::Layout;

use super::stored_hash::{MAX_TIES, ROUTE_BITS, StoredHash, route_of};
use super::{EntryLayout, RawMap};
use crate::alloc::Global;
use crate::engine::Hash;

const LAYOUT: EntryLayout = EntryLayout(Layout::new::<u8>());

/// A map of unwritten entries whose routes are chosen.
struct Steered(RawMap, fastrand::Rng);

impl Steered {
    /// A map of one entry, and that entry's route.
    fn new() -> (Self, usize) {
        let mut map = Self(RawMap::with_seed(1), fastrand::Rng::with_seed(1));
        map.add(1, |_| true);
        let route = route_of(map.0.seed.mix(fastrand::Rng::with_seed(1).u64(..)));
        (map, route)
    }

    fn add(&mut self, count: usize, is_wanted: impl Fn(usize) -> bool) {
        let end = self.0.len() + count;
        while self.0.len() < end {
            let hash = self.1.u64(..);
            if is_wanted(route_of(self.0.seed.mix(hash))) {
                // SAFETY: the layout and allocator are the map's.
                unsafe { self.0.claim(LAYOUT, hash, &Global) }.unwrap();
            }
        }
    }

    fn keep_and_shrink(&mut self, is_kept: impl Fn(usize) -> bool) {
        let mut iter = self.0.iter();
        // SAFETY: the layout and allocator are the map's, and the iterator allows these removals.
        unsafe {
            while let Some(spot) = iter.next(LAYOUT) {
                if !is_kept(spot.route) {
                    self.0.vacate(LAYOUT, spot);
                }
            }
            self.0.shrink_to(LAYOUT, 0, &Global).unwrap();
            self.0.check_invariants(LAYOUT);
        }
    }
}

impl Drop for Steered {
    fn drop(&mut self) {
        // SAFETY: the layout and allocator are the map's.
        unsafe { self.0.free(LAYOUT, &Global) }
    }
}

fn shares_bits(a: usize, b: usize, count: u32) -> bool {
    (a ^ b) >> (ROUTE_BITS - count) == 0
}

#[test]
fn crowded_routes_get_a_larger_table_and_not_a_deeper_directory() {
    let (mut map, first) = Steered::new();
    map.add(2000, |route| shares_bits(route, first, 9));
    assert_eq!(map.0.directory.depth(), 0);

    map.add(2000, |route| !shares_bits(route, first, 1));
    assert_ne!(map.0.directory.depth(), 0);
    map.keep_and_shrink(|route| shares_bits(route, first, 1));
    assert_eq!((map.0.len(), map.0.directory.depth()), (2001, 0));
}

#[test]
fn a_lopsided_split_makes_a_small_table() {
    for joins_first in [true, false] {
        let ((mut map, first), limit) = (Steered::new(), LAYOUT.table_limit());
        map.add(limit - 4, |route| {
            shares_bits(route, first, 1) == joins_first
        });
        map.add(4, |route| shares_bits(route, first, 1) != joins_first);
        assert_eq!((map.0.directory.depth(), map.0.capacity()), (1, limit + 6));
    }
}

#[test]
fn shrinking_frees_the_smallest_table_too() {
    let (mut map, _) = Steered::new();
    map.keep_and_shrink(|_| false);
    assert_eq!(map.0.allocation_size(LAYOUT), 0);
}

#[cfg(feature = "ffi")]
#[test]
fn stretches_name_the_entries_in_the_order_of_iteration() {
    let (mut map, _) = Steered::new();
    map.add(20_000, |_| true);
    let (mut next, mut entries) = (0, std::vec::Vec::new());
    while let Some(stretch) = map.0.stretch_from(LAYOUT, next) {
        for bit in (0..64).filter(|bit| stretch.occupied >> bit & 1 == 1) {
            let name = stretch.name + bit;
            // SAFETY: the layout is the map's.
            let spot = unsafe { map.0.spot_named(LAYOUT, name) };
            entries.push(spot.unwrap().entry);
            next = name + 1;
        }
    }
    let mut iter = map.0.iter();
    // SAFETY: the layout is the map's, and the map does not change.
    let walked = core::iter::from_fn(|| unsafe { Some(iter.next(LAYOUT)?.entry) });
    assert!(entries.len() == map.0.len() && walked.eq(entries));
}

#[test]
fn a_stored_hash_keeps_every_bit_that_places_its_entry() {
    const UNUSED: u64 = MAX_TIES << 36;
    let mut random = fastrand::Rng::with_seed(1);
    for hash in (0..1000).map(|_| random.u64(..)).chain([0, u64::MAX]) {
        let stored = StoredHash(StoredHash::first_of(Hash(hash)).0 + (MAX_TIES - 1));
        assert_eq!(stored.hash(), Hash(hash & !UNUSED));
        assert_eq!(stored.route(), route_of(Hash(hash)));
        assert_ne!(stored.0, u64::MAX);
    }
}

#[test]
fn the_lowest_free_tie_is_taken() {
    let first = StoredHash::first_of(Hash(0x1234_5678_9abc_def0));
    let neighbours = [StoredHash(first.0 - 1), StoredHash(first.0 + MAX_TIES + 1)];
    for ties in 0u64..1 << 10 {
        let taken = (0..10).filter(move |tie| ties >> tie & 1 == 1);
        let taken = taken.map(|tie| StoredHash(first.0 + tie)).chain(neighbours);
        let lowest = u64::from(ties.trailing_ones());
        assert_eq!(first.first_free(taken), Some(StoredHash(first.0 + lowest)));
    }
}

#[test]
fn ties_run_out_before_they_reach_another_hash() {
    let free_after = |count| StoredHash(0).first_free((0..count).map(StoredHash));
    assert_eq!(free_after(MAX_TIES - 1), Some(StoredHash(MAX_TIES - 1)));
    assert_eq!(free_after(MAX_TIES), None);
}
