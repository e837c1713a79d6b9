//! Large entries in the flat tables. Without optimisation each function that passes one on has a copy
//! of it on its stack.

use ziron::raw::{HashedTable, RawTable};
use ziron::{ExHashMap, HashTable};

const SIZE: usize = 100_000;
type Large = [u8; SIZE];

/// Runs each call on a table that the first has filled, with a stack of sixteen entries.
fn check<T: Default + 'static, const N: usize>(calls: [fn(&mut T); N], len: fn(&T) -> usize) {
    let mut lens = Vec::new();
    for call in calls {
        let run = move || {
            let mut table = T::default();
            calls[0](&mut table);
            call(&mut table);
            len(&table)
        };
        let small = std::thread::Builder::new().stack_size(16 * SIZE);
        lens.push(small.spawn(run).unwrap().join().unwrap());
    }
    assert!(lens[0] > 0 && lens[N - 1] == 0, "{lens:?}");
}

#[test]
fn large_entries_fit_a_small_stack() {
    check::<RawTable<Large>, 4>(
        [
            |table| _ = table.insert(1, [1; SIZE], |_| 1),
            |table| _ = table.try_insert(1, [1; SIZE], |_| 1),
            |table| _ = table.clone(),
            |table| _ = table.remove_entry(1, |_| true),
        ],
        RawTable::len,
    );
    check::<HashTable<Large>, 5>(
        [
            |table| _ = table.insert_unique(1, [1; SIZE], |_| 1),
            |table| _ = table.entry(2, |_| false, |_| 1).or_insert([1; SIZE]),
            |table| _ = table.entry(2, |_| false, |_| 1).insert([1; SIZE]),
            |table| _ = table.find_entry(1, |_| true).unwrap().remove(),
            |table| table.retain(|_| false),
        ],
        HashTable::len,
    );
    check::<HashedTable<Large>, 3>(
        [
            |table| _ = table.insert_unique(1, [1; SIZE]),
            |table| _ = table.try_insert_unique(1, [1; SIZE]),
            |table| _ = table.remove_entry(1, |_| true),
        ],
        HashedTable::len,
    );
    check::<ExHashMap<u8, Large>, 6>(
        [
            |map| _ = map.insert(1, [1; SIZE]),
            |map| _ = map.try_insert(2, [1; SIZE]),
            |map| _ = map.entry(2).or_insert([1; SIZE]),
            |map| _ = map.entry(2).or_insert_with(|| [1; SIZE]),
            |map| _ = map.entry(1).insert_entry([1; SIZE]).remove(),
            |map| _ = map.remove(&1),
        ],
        ExHashMap::len,
    );
}
