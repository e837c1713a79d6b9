//! The few calls that the soak needs of a map, and the hash and equality that every map uses.

use std::cell::Cell;

use ziron::HashContext;

thread_local! {
    /// Comparisons of unequal keys. They grow with the length of the probes.
    pub static WASTED_COMPARISONS: Cell<u64> = const { Cell::new(0) };
}

pub trait Subject {
    fn entries(&self) -> u64;
    /// Inserts a key that is absent. Returns false if memory runs out.
    fn add(&mut self, key: u64, value: u64) -> bool;
    fn lookup(&self, key: u64) -> Option<u64>;
    fn take(&mut self, key: u64) -> Option<u64>;
}

pub struct Counted;

impl HashContext<u64> for Counted {
    fn hash(&self, key: &u64) -> u64 {
        hash(*key)
    }

    fn eq(&self, left: &u64, right: &u64) -> bool {
        if left != right {
            WASTED_COMPARISONS.set(WASTED_COMPARISONS.get() + 1);
        }
        left == right
    }
}

/// Mixes well, so that consecutive keys collide as random ones do.
pub fn hash(key: u64) -> u64 {
    [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb, 1]
        .into_iter()
        .fold(key, |bits, odd| (bits ^ (bits >> 31)).wrapping_mul(odd))
}
