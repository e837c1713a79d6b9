//! `IndexMap` against indexmap.

use bench_maps::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "indexmap";
    type Peer<K: Key, V: Value> = bench_maps::TheirIndexMap<K, V>;
    type Ziron<K: Key, V: Value> = bench_maps::OurIndexMap<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Maps>(env!("CARGO_BIN_NAME"))
}
