//! Models of the maps, which take their operations from bytes so that a fuzzer can drive them too.

pub mod any_map;
pub mod driver;
pub mod flat;
pub mod ordered;
#[path = "../support.rs"]
pub mod support;
