//! The flat table: slots of any size, and the control bytes that find them, in one block.

mod grow;
mod occupied;
mod shape;
pub(crate) mod split;
mod table;
#[cfg(test)]
mod tests;
mod transfer;

pub(crate) use occupied::Occupied;
pub(crate) use shape::{Shape, copy_bytes};
#[cfg(feature = "ffi")]
pub(crate) use table::prefetch_run;
pub(crate) use table::{Place, Slots, Table};
