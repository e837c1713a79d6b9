//! `HashedTable` against linear-hashtbl. Both keep 32 bits of each hash.
#![allow(unsafe_code)]

use bench_maps::{Key, Map, Suite, Value, hash};

struct Table<T>(T);

type Peer<T> = linear_hashtbl::raw::RawTable<T, u32>;
type Ours<T> = ziron::raw::HashedTable<T, u32>;

macro_rules! adapt {
    ($table:ident) => {
        impl<K: Key, V: Value> Table<$table<(K, V)>> {
            #[inline(always)]
            fn value_or(&mut self, key: K, value: V) -> &mut V {
                let hash = hash(&key);
                let found = self.0.find_or_find_insert_slot(hash, |pair| pair.0 == key);
                // SAFETY: the table has just named the slot as occupied or free.
                let pair = unsafe {
                    match found {
                        Ok(slot) => self.0.get_at_slot_unchecked_mut(slot),
                        Err(slot) => self.0.insert_in_slot_unchecked(hash, slot, (key, value)),
                    }
                };
                &mut pair.1
            }
        }

        impl<K: Key, V: Value> Map<K, V> for Table<$table<(K, V)>> {
            fn empty() -> Self {
                Self($table::new())
            }

            fn entries(&self) -> usize {
                self.0.len()
            }

            #[inline(always)]
            fn put(&mut self, key: K, value: V) {
                *self.value_or(key, value) = value;
            }

            #[inline(always)]
            fn lookup(&self, key: &K) -> Option<&V> {
                self.0
                    .get(hash(key), |pair| pair.0 == *key)
                    .map(|pair| &pair.1)
            }

            #[inline(always)]
            fn take(&mut self, key: &K) -> Option<V> {
                self.0
                    .remove_entry(hash(key), |pair| pair.0 == *key)
                    .map(|pair| pair.1)
            }

            #[inline(always)]
            fn count(&mut self, key: K) -> u64 {
                self.value_or(key, V::of(0)).increment()
            }

            #[inline(always)]
            fn each_value(&self, mut visit: impl FnMut(&V)) {
                self.0.iter().for_each(|pair| visit(&pair.1));
            }

            fn make_room(&mut self, entries: usize) {
                self.0.reserve(entries);
            }

            fn copy(&self) -> Self {
                Self(self.0.clone())
            }
        }
    };
}

adapt!(Peer);
adapt!(Ours);

struct Tables;

impl Suite for Tables {
    const PEER: &str = "linear-hashtbl";
    type Peer<K: Key, V: Value> = Table<Peer<(K, V)>>;
    type Ziron<K: Key, V: Value> = Table<Ours<(K, V)>>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Tables>(env!("CARGO_BIN_NAME"))
}
