//! `ArrayHashMap` against indexmap.

use race::{FoldContext, Key, Map, Suite, Value};
use ziron::ArrayHashMap;
use ziron::alloc::Global;

struct Ours<K: Key, V>(ArrayHashMap<'static, K, V, FoldContext>);

impl<K: Key, V: Value> Map<K, V> for Ours<K, V> {
    race::ordered_calls!(Self(ArrayHashMap::new(&Global, FoldContext)));

    #[inline(always)]
    fn lookup_all(&self, keys: &[K], visit: impl FnMut(Option<&V>)) {
        self.0.get_batch(keys).for_each(visit);
    }
}

struct OrderedMaps;

impl Suite for OrderedMaps {
    const PEER: &str = "indexmap";
    type Peer<K: Key, V: Value> = race::TheirIndexMap<K, V>;
    type Ziron<K: Key, V: Value> = Ours<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<OrderedMaps>(env!("CARGO_BIN_NAME"))
}
