//! `HashMap` against `ExHashMap`, which is built on the same table.

use bench_maps::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "ExHashMap";
    type Peer<K: Key, V: Value> = bench_maps::OurExHashMap<K, V>;
    type Ziron<K: Key, V: Value> = bench_maps::OurHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Maps>(env!("CARGO_BIN_NAME"))
}
