//! Hashes, tags and overflow marks, and the probing of aligned groups.

mod claim;
mod control;
mod halve;
pub(super) mod marks;
pub(super) mod tag;
#[cfg(test)]
mod tests;

pub(crate) use control::{Candidates, Control};
pub(crate) use halve::part_tags;
pub(super) use marks::Marks;
pub(crate) use tag::Hash;
