//! `HashMap` against std's, with the same hasher.

use bench_maps::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "std";
    type Peer<K: Key, V: Value> = bench_maps::StdHashMap<K, V>;
    type Ziron<K: Key, V: Value> = bench_maps::OurHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<Maps>(env!("CARGO_BIN_NAME"))
}
