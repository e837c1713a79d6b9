//! Hashes, tags and overflow bits: what the flat table and the index share.

pub(super) mod overflow;
mod reinsert;
pub(super) mod tag;

pub(super) use overflow::OverflowBits;
pub(crate) use reinsert::reinsert_in_batches;
pub(crate) use tag::Hash;

/// What the first probe of a search tells. Callers inline that probe, and leave the rest out of line.
#[derive(Clone, Copy)]
pub(crate) enum FirstProbe<T> {
    /// The first entry that may be the one sought. If it is not, the search goes on.
    Candidate(T),
    /// No entry has this hash.
    Absent,
    /// Only the whole search can tell.
    Inconclusive,
}
