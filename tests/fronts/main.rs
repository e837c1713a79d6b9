//! `HashMap`, `HashSet`, `IndexMap` and `IndexSet`, and `clone_from` in every collection.

mod auto_traits;
mod copies;
mod footprint;
mod out_of_bounds;
mod peers;
mod promises;
#[allow(dead_code, reason = "the tests of the maps beneath use the rest")]
#[path = "../maps/support.rs"]
mod support;
mod table_stack;
