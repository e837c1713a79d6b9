//! `ArrayHashMap` against indexmap.

use indexmap::IndexMap;
use race::{Fold, FoldContext, Key, Map, Suite, Value};
use ziron::ArrayHashMap;
use ziron::alloc::Global;

struct Peer<K, V>(IndexMap<K, V, Fold>);
struct Ours<K: Key, V>(ArrayHashMap<'static, K, V, FoldContext>);

macro_rules! shared_calls {
    () => {
        fn entries(&self) -> usize {
            self.0.len()
        }

        #[inline(always)]
        fn put(&mut self, key: K, value: V) {
            self.0.insert(key, value);
        }

        #[inline(always)]
        fn lookup(&self, key: &K) -> Option<&V> {
            self.0.get(key)
        }

        #[inline(always)]
        fn take(&mut self, key: &K) -> Option<V> {
            self.0.swap_remove(key)
        }

        #[inline(always)]
        fn count(&mut self, key: K) -> u64 {
            self.0.entry(key).or_insert(V::of(0)).increment()
        }

        #[inline(always)]
        fn each_value(&self, mut visit: impl FnMut(&V)) {
            self.0.iter().for_each(|(_, value)| visit(value));
        }

        fn make_room(&mut self, entries: usize) {
            self.0.reserve(entries);
        }

        fn copy(&self) -> Self {
            Self(self.0.clone())
        }

        fn take_in_order(&mut self, key: &K) -> Option<V> {
            self.0.shift_remove(key)
        }
    };
}

impl<K: Key, V: Value> Map<K, V> for Peer<K, V> {
    fn empty() -> Self {
        Self(IndexMap::default())
    }

    shared_calls!();
}

impl<K: Key, V: Value> Map<K, V> for Ours<K, V> {
    fn empty() -> Self {
        Self(ArrayHashMap::new(&Global, FoldContext))
    }

    shared_calls!();

    #[inline(always)]
    fn lookup_all(&self, keys: &[K], visit: impl FnMut(Option<&V>)) {
        self.0.get_batch(keys).for_each(visit);
    }
}

struct OrderedMaps;

impl Suite for OrderedMaps {
    const PEER: &str = "indexmap";
    type Peer<K: Key, V: Value> = Peer<K, V>;
    type Ziron<K: Key, V: Value> = Ours<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<OrderedMaps>(env!("CARGO_BIN_NAME"))
}
