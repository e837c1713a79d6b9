//! The incremental map: its model, its bounds, and the faults known from maps like it.

mod cursor;
mod growth;
mod model;
mod ownership;
#[allow(dead_code, reason = "shared with the tests of the other maps")]
#[path = "../maps/support.rs"]
mod support;
mod threads;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ziron::{HashContext, IncrementalMap};

use support::{Heap, scramble};

/// Hashes numbers with any function, and counts its calls.
#[derive(Clone)]
struct Counted {
    hash: fn(u64) -> u64,
    hashes: Cell<usize>,
    comparisons: Cell<usize>,
}

impl HashContext<u64> for Counted {
    fn hash(&self, key: &u64) -> u64 {
        self.hashes.set(self.hashes.get() + 1);
        (self.hash)(*key)
    }

    fn eq(&self, a: &u64, b: &u64) -> bool {
        self.comparisons.set(self.comparisons.get() + 1);
        a == b
    }

    /// So that the map's own mixing is all that stands between a weak hash and the tables.
    fn is_well_mixed(&self) -> bool {
        true
    }
}

type Map<V = u64> = IncrementalMap<'static, u64, V, Counted, Heap>;

fn counted(hash: fn(u64) -> u64) -> Counted {
    Counted {
        hash,
        hashes: Cell::new(0),
        comparisons: Cell::new(0),
    }
}

fn empty<V>(seed: u64, hash: fn(u64) -> u64) -> Map<V> {
    Map::with_seed_in(seed, Heap::new(false), counted(hash))
}

/// Inserts one by one, where `extend` would reserve first.
fn fill(map: &mut Map, keys: impl IntoIterator<Item = u64>) {
    for key in keys {
        map.insert(key, key);
    }
}

fn filled(count: u64) -> Map {
    let mut map = empty(1, scramble);
    fill(&mut map, 0..count);
    map
}

fn cursor_order<V>(map: &Map<V>) -> Vec<u64> {
    let mut cursor = map.cursor();
    std::iter::from_fn(|| cursor.next(map).map(|(key, _)| *key)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn agrees_with_the_model(bytes in prop::collection::vec(any::<u8>(), 0..600)) {
        model::run(&bytes);
    }
}
