//! `HashMap` against the map beneath it, to show what the front costs.

use race::{Key, Suite, Value};

struct Maps;

impl Suite for Maps {
    const PEER: &str = "ExHashMap";
    type Peer<K: Key, V: Value> = race::OurExHashMap<K, V>;
    type Ziron<K: Key, V: Value> = race::OurHashMap<K, V>;
}

fn main() -> std::process::ExitCode {
    race::main::<Maps>(env!("CARGO_BIN_NAME"))
}
