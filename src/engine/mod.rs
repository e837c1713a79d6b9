//! The untyped core. No code outside it knows a control byte.

pub(crate) mod directory;
pub(crate) mod flat;
pub(crate) mod group;
pub(crate) mod index;
pub(crate) mod probe;
pub(crate) mod secret;

pub(crate) use probe::Hash;

/// Smaller blocks are not remapped: they take no page faults worth saving.
#[cfg(any(test, feature = "ffi"))]
pub(crate) const LEAST_REMAP_BYTES: usize = 16 * 1024;
