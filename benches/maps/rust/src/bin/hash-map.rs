//! `HashMap` against std's, with the same hasher.

use race::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "std";
    type Peer<K: Key, V: Value> = race::StdHashMap<K, V>;
    type Ziron<K: Key, V: Value> = race::OurHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<Maps>(env!("CARGO_BIN_NAME"))
}
