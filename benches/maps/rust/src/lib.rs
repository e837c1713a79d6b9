//! Times one of our maps against its peer. benches/README.md describes the method.

mod familiar;
mod kernels;
mod map;
mod program;
mod turn;
mod workload;

pub use familiar::*;
pub use map::{Fold, FoldContext, Key, Map, Suite, Value, hash};
pub use program::main;

#[global_allocator]
static METER: harness::meter::Meter = harness::meter::Meter;
