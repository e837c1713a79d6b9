//! `HashTable` against hashbrown's.

use bench_maps::{Key, Map, Suite, Value, hash};

struct Table<T>(T);

macro_rules! adapt {
    ($package:ident) => {
        impl<K: Key, V: Value> Map<K, V> for Table<$package::HashTable<(K, V)>> {
            fn empty() -> Self {
                Self($package::HashTable::new())
            }

            fn entries(&self) -> usize {
                self.0.len()
            }

            #[inline(always)]
            fn put(&mut self, key: K, value: V) {
                let entry = self
                    .0
                    .entry(hash(&key), |pair| pair.0 == key, |pair| hash(&pair.0));
                entry.insert((key, value));
            }

            #[inline(always)]
            fn lookup(&self, key: &K) -> Option<&V> {
                self.0
                    .find(hash(key), |pair| pair.0 == *key)
                    .map(|pair| &pair.1)
            }

            #[inline(always)]
            fn take(&mut self, key: &K) -> Option<V> {
                let entry = self.0.find_entry(hash(key), |pair| pair.0 == *key).ok()?;
                Some(entry.remove().0.1)
            }

            #[inline(always)]
            fn count(&mut self, key: K) -> u64 {
                let entry = self
                    .0
                    .entry(hash(&key), |pair| pair.0 == key, |pair| hash(&pair.0));
                entry.or_insert((key, V::of(0))).into_mut().1.increment()
            }

            #[inline(always)]
            fn each_value(&self, mut visit: impl FnMut(&V)) {
                self.0.iter().for_each(|pair| visit(&pair.1));
            }

            fn make_room(&mut self, entries: usize) {
                self.0.reserve(entries, |pair| hash(&pair.0));
            }

            fn copy(&self) -> Self {
                Self(self.0.clone())
            }
        }
    };
}

adapt!(hashbrown);
adapt!(ziron);

struct Tables;

impl Suite for Tables {
    const PEER: &str = "hashbrown";
    type Peer<K: Key, V: Value> = Table<hashbrown::HashTable<(K, V)>>;
    type Ziron<K: Key, V: Value> = Table<ziron::HashTable<(K, V)>>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Tables>(env!("CARGO_BIN_NAME"))
}
