//! The flat table: slots of any size, and the control bytes that find them, in one block.

mod grow;
mod notes;
mod occupied;
mod search;
mod shape;
pub(crate) mod split;
mod table;
mod tags;
#[cfg(test)]
mod tests;
mod transfer;

pub(crate) use occupied::Occupied;
pub(crate) use search::Slots;
pub(crate) use shape::{Shape, copy_bytes};
pub(crate) use table::Table;
pub(crate) use tags::Vacancy;
