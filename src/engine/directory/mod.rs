//! The incremental map without types, which Rust, C and Zig share. It is extendible hashing over flat
//! tables, as in Go's map, with a stored hash beside each entry.
//!
//! Entries live in flat tables of bounded size under a *directory*, which some bits of a hash, its
//! *route*, lead through. A full table doubles up to a limit and then splits, so an insert moves at
//! most one table's entries. An entry's stored hash is all that growth and cursors need: only a search
//! calls the user's code.
#![allow(unsafe_code)]

mod check;
mod copy;
mod cursor;
mod grow;
mod iter;
mod layout;
mod map;
mod rebuild;
mod seed;
mod start;
#[cfg(feature = "ffi")]
mod steps;
mod stored_hash;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use copy::Entries;
pub(crate) use cursor::RawCursor;
pub(crate) use iter::RawIter;
pub(crate) use layout::EntryLayout;
pub(crate) use map::{RawMap, Spot};

#[cfg(feature = "ffi")]
pub(crate) use super::sizes::directory::LARGEST_INLINE;
