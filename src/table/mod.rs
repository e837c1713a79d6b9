//! The probing core, the untyped flat table on top of it, and the typed tables on top of that.

mod control;
mod flat;
mod grow;
mod halve;
mod marks;
mod occupied;
mod shape;
pub(crate) mod split;
mod tag;
#[cfg(test)]
mod tests;
mod transfer;
pub(crate) mod typed;

pub(crate) use control::{Candidates, Control, Vacancy};
#[cfg(feature = "ffi")]
pub(crate) use flat::prefetch_run;
pub(crate) use flat::{Place, Slots, Table};
pub(crate) use halve::part_tags;
pub(crate) use occupied::Occupied;
pub(crate) use shape::{Shape, copy_bytes};
pub(crate) use tag::Hash;

/// Smaller blocks are not remapped: they take no page faults worth saving.
#[cfg(any(test, feature = "ffi"))]
pub(crate) const LEAST_REMAP_BYTES: usize = 16 * 1024;

/// Tells the compiler that the branch which calls it is rare.
#[cold]
#[inline]
pub(crate) fn rare() {}
