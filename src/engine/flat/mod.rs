//! The flat table: slots of any size, and the control bytes that find them, in one block.

mod grow;
mod layout;
mod notes;
mod occupied;
mod search;
pub(crate) mod split;
mod table;
mod tags;
#[cfg(test)]
mod tests;
mod transfer;

pub(crate) use layout::{SlotLayout, copy_bytes};
pub(crate) use occupied::Occupied;
pub(crate) use search::Candidates;
pub(crate) use table::Table;
// The former name, until its callers have moved.
#[allow(unused_imports)]
pub(crate) use SlotLayout as Shape;
pub(crate) use tags::Vacancy;
