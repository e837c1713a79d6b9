//! Maps whose key and value types are known only at run time. The C library exports them.
//!
//! A [`Map`] joins a [`Store`], which places entries, a [`Kind`] of key, which hashes and compares
//! them, and a guard against misuse. Each operation is written once and compiled for every store and
//! kind, so the built-in kinds run with no callback.
//!
//! An operation on one key has a *fast path*, which looks at the first candidate only and gives up
//! on anything unusual, and a full form, which alone allocates, calls back and reports errors.
#![allow(unsafe_code)]

mod batch;
mod by_position;
mod candidates;
mod capacity;
mod copies;
mod destructors;
mod error;
mod guard;
mod hash;
mod insert;
mod keys;
mod layout;
mod lifetime;
mod lookup;
mod map;
mod remove;
mod store;
mod string_arena;
mod text;

pub(crate) use destructors::Destructors;
pub(crate) use error::Error;
pub(crate) use insert::Value;
pub(crate) use keys::{
    ByteKeys, Callbacks, KeyType, Kind, Pair32, Pair64, Route, StringKeys, Strings, U32Keys,
    U64Keys,
};
pub(crate) use layout::{Entry, Outputs};
pub(crate) use map::Map;
pub(crate) use remove::Target;
pub(crate) use store::Store;
pub(crate) use store::flat::FlatStore;
pub(crate) use store::incremental::IncrementalStore;
pub(crate) use store::ordered::OrderedStore;
pub(crate) use text::Text;

pub(crate) use crate::engine::ordered::Removal;
