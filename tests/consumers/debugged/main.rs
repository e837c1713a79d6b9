//! Holds each kind of map at several sizes, for test_debuggers.py, which says what is in them.

use ziron::raw::{HashedTable, RawTable};
use ziron::{
    ArrayHashMap, ExHashMap, HashMap, HashSet, HashTable, IncrementalMap, IndexMap, IndexSet,
};

struct Large {
    _number: u32,
    _padding: [bool; 200],
}

#[derive(Default)]
struct Maps {
    flat: HashMap<u16, u64>,
    flat_strings: HashMap<String, u32>,
    flat_set: HashSet<u32>,
    flat_ex: ExHashMap<'static, u32, u32>,
    flat_table_set: HashTable<u32>,
    flat_raw_set: RawTable<u32>,
    flat_hashed_set: HashedTable<u32>,
    ordered: IndexMap<u16, u128>,
    ordered_strings: ArrayHashMap<'static, String, u16>,
    ordered_set: IndexSet<u32>,
    incremental: IncrementalMap<'static, u16, u64>,
    incremental_large: IncrementalMap<'static, u32, Large>,
}

fn hash(number: &u32) -> u64 {
    u64::from(*number).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Maps {
    fn add(&mut self, key: u32) {
        let (text, value) = (format!("key {key:04}"), key * 3);
        let large = Large {
            _number: value,
            _padding: [false; 200],
        };
        self.flat.insert(key as u16, value.into());
        self.flat_strings.insert(text.clone(), value);
        self.flat_set.insert(key);
        self.flat_ex.insert(key, value);
        self.flat_table_set.insert_unique(hash(&key), key, hash);
        self.flat_raw_set.insert(hash(&key), key, hash);
        self.flat_hashed_set.insert_unique(hash(&key), key);
        self.ordered.insert(key as u16, value.into());
        self.ordered_strings.insert(text, value as u16);
        self.ordered_set.insert(key);
        self.incremental.insert(key as u16, value.into());
        self.incremental_large.insert(key, large);
    }

    fn remove(&mut self, key: u32) {
        let (text, is_key) = (format!("key {key:04}"), |other: &u32| *other == key);
        self.flat.remove(&(key as u16));
        self.flat_strings.remove(&text);
        self.flat_set.remove(&key);
        self.flat_ex.remove(&key);
        if let Ok(entry) = self.flat_table_set.find_entry(hash(&key), is_key) {
            entry.remove();
        }
        self.flat_raw_set.remove_entry(hash(&key), is_key);
        self.flat_hashed_set.remove_entry(hash(&key), is_key);
        self.ordered.shift_remove(&(key as u16));
        self.ordered_strings.shift_remove(&text);
        self.ordered_set.shift_remove(&key);
        self.incremental.remove(&(key as u16));
        self.incremental_large.remove(&key);
    }
}

#[unsafe(no_mangle)]
extern "C" fn checkpoint() {}

fn main() {
    let mut maps = Maps::default();
    let mut start = 0;
    for end in [0, 1, 6, 18, 45, 90, 3000] {
        for number in start..end {
            maps.add(number);
            if number % 3 == 2 {
                maps.remove(number - 1);
            }
        }
        start = end;
        checkpoint();
    }
}
