//! The Rust maps as subjects.

use ziron::alloc::Allocator;
use ziron::raw::{HashedTable, RawTable};
use ziron::{ArrayHashMap, ExHashMap, HashContext, HashTable, IncrementalMap};

use crate::subject::{Counted, Subject, hash};

pub type Pair = (u64, u64);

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
