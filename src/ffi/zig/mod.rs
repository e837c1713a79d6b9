//! The low-level calls that the Zig package is built on.

/// cbindgen:ignore
#[cfg(any(test, ziron_checked))]
mod checked;
pub mod incremental;
pub mod index;
pub mod table;
#[cfg(test)]
mod tests;
