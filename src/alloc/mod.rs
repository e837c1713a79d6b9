//! The [`Allocator`] trait and the allocators that implement it.

pub(crate) mod allocator;
#[cfg(feature = "allocator-api2")]
mod api2;
mod arena;
mod bump;
mod counting;
pub(crate) mod export;
mod foreign;
mod global;
mod lock;
mod os;
mod page;
mod pool;
pub(crate) mod smp;
mod sync;
#[cfg(all(feature = "libc", any(unix, windows, target_os = "wasi")))]
mod system;

pub use allocator::Allocator;
#[cfg(feature = "allocator-api2")]
pub use api2::{FromApi2, ToApi2};
pub use arena::{ArenaAllocator, ResetMode};
pub use bump::BumpAllocator;
pub use counting::CountingAllocator;
pub use foreign::{AllocatorVTable, ForeignAllocator};
pub use global::Global;
pub(crate) use os::entropy as os_entropy;
#[cfg(feature = "capi")]
pub(crate) use os::thread_token;
pub use page::PageAllocator;
pub use pool::PoolAllocator;
pub use smp::{SmpAllocator, SmpStats};
#[cfg(all(feature = "libc", any(unix, windows, target_os = "wasi")))]
pub use system::SystemAllocator;
