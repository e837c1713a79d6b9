//! The untyped core: tables that know an entry only by its size. docs/architecture.md draws it.

pub(crate) mod directory;
pub(crate) mod flat;
pub(crate) mod group;
pub(crate) mod index;
pub(crate) mod ordered;
pub(crate) mod probe;
pub(crate) mod secret;
pub(crate) mod sizes;

pub(crate) use probe::{FirstProbe, Hash};
