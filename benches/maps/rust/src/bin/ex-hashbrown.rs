//! `ExHashMap` against hashbrown's `HashMap`, with the same hash.

use bench_maps::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "hashbrown";
    type Peer<K: Key, V: Value> = bench_maps::BrownHashMap<K, V>;
    type Ziron<K: Key, V: Value> = bench_maps::OurExHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Maps>(env!("CARGO_BIN_NAME"))
}
