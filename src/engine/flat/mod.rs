//! The flat table: slots of any size, and the control bytes that find them, in one block.
//!
//! It is a SwissTable: open addressing, with a tag byte for each slot and sixteen tags compared at
//! once. It differs in having overflow bits where that has tombstones, a window that never wraps, and
//! a doubling that seldom probes.

mod cached_hashes;
mod grow;
mod handle;
mod layout;
mod make_room;
mod occupied;
mod search;
mod split;
mod table;
mod tags;
#[cfg(test)]
mod tests;
mod transfer;

pub(crate) use handle::Handle;
pub(crate) use layout::{SlotLayout, copy_bytes};
pub(crate) use make_room::IfCrowded;
pub(crate) use occupied::Occupied;
pub(crate) use search::Candidates;
pub(crate) use table::Table;
pub(crate) use tags::Vacancy;
