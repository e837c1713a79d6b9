//! Every system call of the crate, behind one set of functions with a back end per system.
//!
//! Sizes given to the memory calls are non-zero multiples of [`page_size`].
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
#[path = "linux/mod.rs"]
#[cfg_attr(
    loom,
    allow(dead_code, reason = "loom brings its own waits and fences")
)]
mod system;
#[cfg(all(unix, not(target_os = "linux")))]
#[path = "unix.rs"]
mod system;
#[cfg(windows)]
#[path = "windows.rs"]
mod system;
#[cfg(all(target_arch = "wasm32", not(unix)))]
#[path = "wasm.rs"]
mod system;
#[cfg(not(any(unix, windows, target_arch = "wasm32")))]
use inert as system;

#[cfg(unix)]
mod aligned;
#[cfg(not(target_os = "linux"))]
#[allow(dead_code, reason = "a back end replaces the calls that it has")]
mod inert;
#[cfg(all(unix, any(test, not(target_os = "linux"))))]
mod nap;
#[cfg(any(test, all(target_arch = "wasm32", not(unix))))]
mod page_set;

#[cfg(unix)]
pub(crate) use aligned::{map, map_at};
pub(crate) use system::*;

/// The size of a huge page, where [`has_huge_pages`] says that they are used.
pub(crate) const HUGE_PAGE: usize = 2 << 20;
