//! What the Rust benchmarks share: a clock, racing by turns, a byte meter and the row of results.

pub mod meter;
mod race;
mod row;

pub use race::{Race, Tally, repeat_for};
pub use row::Cell;
