//! `IndexMap` against indexmap.

use race::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "indexmap";
    type Peer<K: Key, V: Value> = race::TheirIndexMap<K, V>;
    type Ziron<K: Key, V: Value> = race::OurIndexMap<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<Maps>(env!("CARGO_BIN_NAME"))
}
