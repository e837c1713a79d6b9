//! Tags, marks and the search through them.

mod control;
mod halve;
mod marks;
pub(super) mod tag;

pub(crate) use control::{Candidates, Control, Vacancy};
pub(crate) use halve::part_tags;
pub(crate) use tag::Hash;
