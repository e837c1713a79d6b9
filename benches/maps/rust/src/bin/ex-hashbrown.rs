//! `ExHashMap` against hashbrown's `HashMap`, with the same hash.

use race::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "hashbrown";
    type Peer<K: Key, V: Value> = race::BrownHashMap<K, V>;
    type Ziron<K: Key, V: Value> = race::OurExHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<Maps>(env!("CARGO_BIN_NAME"))
}
