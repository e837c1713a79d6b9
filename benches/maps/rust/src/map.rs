//! What a map must offer to be measured.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::{FixedState, FoldHasher};

/// The hash function of every subject: foldhash, hashbrown's default, with a fixed seed.
#[derive(Clone, Copy, Default)]
pub struct Fold;

impl BuildHasher for Fold {
    type Hasher = FoldHasher<'static>;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        FixedState::default().build_hasher()
    }
}

#[inline]
pub fn hash(key: &impl Hash) -> u64 {
    Fold.hash_one(key)
}

pub trait Key: Copy + Hash + Eq {}
impl<K: Copy + Hash + Eq> Key for K {}

/// A number, padded to the size of the values being measured.
pub trait Value: Copy {
    fn of(number: u64) -> Self;
    fn number(&self) -> u64;

    fn increment(&mut self) -> u64;
}

impl<const WORDS: usize> Value for [u64; WORDS] {
    #[inline]
    fn of(number: u64) -> Self {
        [number; WORDS]
    }

    #[inline]
    fn number(&self) -> u64 {
        self[0]
    }

    #[inline]
    fn increment(&mut self) -> u64 {
        self[0] += 1;
        self[0]
    }
}

/// Adapters are always inlined, so that a timed loop calls the map just as a user's would.
/// The calls that panic by default are those that some maps lack.
pub trait Map<K, V>: Sized {
    fn empty() -> Self;
    fn entries(&self) -> usize;
    fn put(&mut self, key: K, value: V);
    fn lookup(&self, key: &K) -> Option<&V>;
    fn take(&mut self, key: &K) -> Option<V>;
    /// Adds one to the key's number, which starts at zero, and returns it.
    fn count(&mut self, key: K) -> u64;
    fn each_value(&self, visit: impl FnMut(&V));

    /// A map without batches looks its keys up one at a time.
    #[inline]
    fn lookup_all(&self, keys: &[K], mut visit: impl FnMut(Option<&V>)) {
        for key in keys {
            visit(self.lookup(key));
        }
    }

    fn make_room(&mut self, _entries: usize) {
        panic!("this map cannot reserve");
    }

    fn copy(&self) -> Self {
        panic!("this map cannot be cloned");
    }

    fn take_in_order(&mut self, _key: &K) -> Option<V> {
        panic!("this map has no order");
    }

    /// Drains the first entries, and returns the sum of their numbers.
    fn take_first(&mut self, _count: usize) -> u64 {
        panic!("this map has no order");
    }
}

/// One of our maps and its peer.
pub trait Suite {
    const PEER: &str;
    type Peer<K: Key, V: Value>: Map<K, V>;
    type Ziron<K: Key, V: Value>: Map<K, V>;
}

/// [`hash`] as a context of ziron's maps. Like their default context, it says that it mixes well.
#[derive(Clone, Copy)]
pub struct FoldContext;

impl<K: Key> ziron::HashContext<K> for FoldContext {
    #[inline(always)]
    fn hash(&self, key: &K) -> u64 {
        hash(key)
    }

    #[inline(always)]
    fn eq(&self, left: &K, right: &K) -> bool {
        left == right
    }

    #[inline(always)]
    fn is_well_mixed(&self) -> bool {
        true
    }
}
