//! `HashMap`, `HashSet`, `IndexMap` and `IndexSet`, and `clone_from` in every collection.

mod copies;
mod peers;
mod promises;
#[allow(dead_code, reason = "the tests of the maps beneath use the rest")]
#[path = "../maps/support.rs"]
mod support;
