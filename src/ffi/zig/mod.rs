//! The low-level calls that the Zig package is built on.

/// cbindgen:ignore
#[cfg(any(test, ziron_checked))]
mod checked;
pub mod incremental;
pub mod index;
pub mod table;
#[cfg(test)]
mod tests;

use crate::engine::Hash;

/// What the hashes that a table or an index is given need before they are used.
///
/// cbindgen:ignore
#[derive(Clone, Copy)]
enum Hashes {
    Any,
    /// Every bit is as good as random already.
    Mixed,
}

impl Hashes {
    #[inline]
    fn prepare(self, hash: u64) -> Hash {
        match self {
            Self::Any => Hash::mix(hash),
            Self::Mixed => Hash(hash),
        }
    }
}
