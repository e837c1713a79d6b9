//! Every Rust and C map, behind the few calls that the soak needs.

use std::cell::Cell;

use ziron::alloc::Allocator;
use ziron::ffi::maps::{Flat, Incremental, Ordered};
use ziron::raw::{HashedTable, RawTable};
use ziron::{ArrayHashMap, ExHashMap, HashContext, HashTable, IncrementalMap};

use crate::c_maps::CMap;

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

pub fn named<'a>(name: &str, memory: &'a impl Allocator) -> Option<Box<dyn Subject + 'a>> {
    Some(match name {
        "raw-table" => Box::new(RawTable::<Pair, _>::new_in(memory)),
        "hashed-table" => Box::new(HashedTable::<Pair, u32, _>::new_in(memory)),
        "hash-table" => Box::new(HashTable::<Pair, _>::new_in(memory)),
        "ex-hash-map" => Box::new(ExHashMap::new(memory, Counted)),
        "array-hash-map" => Box::new(ArrayHashMap::new(memory, Counted)),
        "incremental-map" => Box::new(IncrementalMap::new(memory, Counted)),
        "c-flat" => Box::new(CMap::<Flat>::new(memory)),
        "c-ordered" => Box::new(CMap::<Ordered>::new(memory)),
        "c-incremental" => Box::new(CMap::<Incremental>::new(memory)),
        _ => return None,
    })
}

type Pair = (u64, u64);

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
fn hash(key: u64) -> u64 {
    [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb, 1]
        .into_iter()
        .fold(key, |bits, odd| (bits ^ (bits >> 31)).wrapping_mul(odd))
}

fn rehash(pair: &Pair) -> u64 {
    hash(pair.0)
}

fn has(key: u64) -> impl Fn(&Pair) -> bool {
    move |pair| Counted.eq(&pair.0, &key)
}

impl<A: Allocator> Subject for RawTable<Pair, A> {
    fn entries(&self) -> u64 {
        self.len() as u64
    }

    fn add(&mut self, key: u64, value: u64) -> bool {
        assert_eq!(self.lookup(key), None);
        self.try_insert(hash(key), (key, value), rehash).is_ok()
    }

    fn lookup(&self, key: u64) -> Option<u64> {
        Some(self.get(hash(key), has(key))?.1)
    }

    fn take(&mut self, key: u64) -> Option<u64> {
        Some(self.remove_entry(hash(key), has(key))?.1)
    }
}

impl<A: Allocator> Subject for HashedTable<Pair, u32, A> {
    fn entries(&self) -> u64 {
        self.len() as u64
    }

    fn add(&mut self, key: u64, value: u64) -> bool {
        assert_eq!(self.lookup(key), None);
        self.try_insert_unique(hash(key), (key, value)).is_ok()
    }

    fn lookup(&self, key: u64) -> Option<u64> {
        Some(self.get(hash(key), has(key))?.1)
    }

    fn take(&mut self, key: u64) -> Option<u64> {
        Some(self.remove_entry(hash(key), has(key))?.1)
    }
}

impl<A: Allocator> Subject for HashTable<Pair, A> {
    fn entries(&self) -> u64 {
        self.len() as u64
    }

    fn add(&mut self, key: u64, value: u64) -> bool {
        assert_eq!(self.lookup(key), None);
        self.try_insert_unique(hash(key), (key, value), rehash)
            .is_ok()
    }

    fn lookup(&self, key: u64) -> Option<u64> {
        Some(self.find(hash(key), has(key))?.1)
    }

    fn take(&mut self, key: u64) -> Option<u64> {
        Some(self.find_entry(hash(key), has(key)).ok()?.remove().0.1)
    }
}

macro_rules! keyed_subject {
    ($map:ident, $remove:ident) => {
        impl Subject for $map<'_, u64, u64, Counted> {
            fn entries(&self) -> u64 {
                self.len() as u64
            }

            fn add(&mut self, key: u64, value: u64) -> bool {
                self.try_insert(key, value)
                    .map(|old| assert_eq!(old, None))
                    .is_ok()
            }

            fn lookup(&self, key: u64) -> Option<u64> {
                self.get(&key).copied()
            }

            fn take(&mut self, key: u64) -> Option<u64> {
                self.$remove(&key)
            }
        }
    };
}

keyed_subject!(ExHashMap, remove);
keyed_subject!(ArrayHashMap, swap_remove);
keyed_subject!(IncrementalMap, remove);
