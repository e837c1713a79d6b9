//! `ArrayHashMap` against indexmap.

use bench_maps::{FoldContext, Key, Map, Suite, Value};
use ziron::ArrayHashMap;
use ziron::alloc::Global;

struct Ours<K: Key, V>(ArrayHashMap<'static, K, V, FoldContext>);

impl<K: Key, V: Value> Map<K, V> for Ours<K, V> {
    bench_maps::ordered_calls!(Self(ArrayHashMap::new(&Global, FoldContext)));

    #[inline(always)]
    fn lookup_all(&self, keys: &[K], visit: impl FnMut(Option<&V>)) {
        self.0.get_batch(keys).for_each(visit);
    }
}

struct OrderedMaps;

impl Suite for OrderedMaps {
    const PEER: &str = "indexmap";
    type Peer<K: Key, V: Value> = bench_maps::TheirIndexMap<K, V>;
    type Ziron<K: Key, V: Value> = Ours<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<OrderedMaps>(env!("CARGO_BIN_NAME"))
}
