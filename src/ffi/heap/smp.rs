//! The general allocator's settings and statistics.

use crate::alloc::{self, SmpAllocator};
use crate::ffi::args::{Result, output};
use crate::ffi::status::Status;

/// Where the memory of the general allocator is, in bytes.
#[repr(C)]
pub struct SmpStats {
    /// Set this to `sizeof(ziron_smp_stats)` before the call.
    pub struct_size: usize,
    /// In blocks that are allocated, each at its rounded size.
    pub in_use_bytes: usize,
    /// In the threads' caches: their free blocks, and their own bookkeeping.
    pub cached_bytes: usize,
    /// Free for any thread, and not yet given back to the system.
    pub free_resident_bytes: usize,
    /// The addresses taken from the system, whether or not there is memory behind them.
    pub mapped_bytes: usize,
}

/// Gives the general allocator's free memory back to the system, including what other threads have
/// cached. Any thread may call this.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_smp_trim() {
    SmpAllocator::trim();
}

/// Says whether memory that the general allocator maps from now on may get huge pages, as it may by
/// default. With them, a large block that is touched only here and there becomes resident 2 MiB at
/// a time. Any thread may call this.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_smp_set_huge_pages(allowed: bool) {
    SmpAllocator::set_huge_pages(allowed);
}

/// Starts or stops a thread that gives idle memory back even while the program makes no calls, and
/// returns whether that thread now runs. It is off by default, and only Linux has it. It takes no
/// signals, and ends before its library is unloaded. In the child of a `fork` it starts again once
/// the heap grows. Any thread may call this.
#[unsafe(no_mangle)]
pub extern "C" fn ziron_smp_set_background_thread(enabled: bool) -> bool {
    SmpAllocator::set_background_thread(enabled)
}

/// Says where the general allocator's memory is. It takes each of the heap's locks, and interrupts
/// the other threads for a moment. If `out->struct_size` is too small, the result is
/// `ZIRON_STATUS_INVALID_ARGUMENT`. Any thread may call this.
///
/// # Safety
///
/// `out` is null, or has as many bytes as its `struct_size` says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_smp_get_stats(out: *mut SmpStats) -> Status {
    // SAFETY: `out` is null or has the size that it states.
    unsafe { write_stats(SmpAllocator::stats(), out) }.into()
}

/// # Safety
///
/// As for [`ziron_smp_get_stats`].
pub(super) unsafe fn write_stats(stats: alloc::SmpStats, out: *mut SmpStats) -> Result {
    let out = output(out)?;
    // SAFETY: every version of the struct starts with its size.
    let struct_size = unsafe { out.cast::<usize>().read() };
    if struct_size < size_of::<SmpStats>() {
        return Err(Status::InvalidArgument);
    }
    // SAFETY: the struct is at least as large as this version of it.
    unsafe {
        out.write(SmpStats {
            struct_size,
            in_use_bytes: stats.in_use_bytes,
            cached_bytes: stats.cached_bytes,
            free_resident_bytes: stats.free_resident_bytes,
            mapped_bytes: stats.mapped_bytes,
        });
    }
    Ok(())
}
