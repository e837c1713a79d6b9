//! Hints to the compiler and the processor.
#![allow(unsafe_code)]

/// Keeps the branch that calls it off the straight path.
#[cold]
#[inline]
pub(crate) fn rare() {}

/// Starts loading memory. Any address will do. On a processor that is not named here, it does nothing.
#[inline]
pub(crate) fn prefetch(_address: *const u8) {
    #[cfg(all(
        any(target_arch = "x86", target_arch = "x86_64"),
        target_feature = "sse2",
        not(feature = "portable")
    ))]
    {
        #[cfg(target_arch = "x86")]
        use core::arch::x86::{_MM_HINT_T0, _mm_prefetch};
        #[cfg(target_arch = "x86_64")]
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_address.cast()) }
    }
    #[cfg(all(target_arch = "aarch64", not(feature = "portable")))]
    // SAFETY: a prefetch never faults.
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(readonly, nostack, preserves_flags));
    }
}
