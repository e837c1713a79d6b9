//! A string key.

/// As it is stored. `bytes` may be null if `size` is zero, and `size` is below `isize::MAX`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Text {
    pub(crate) bytes: *const u8,
    pub(crate) size: usize,
}

impl Text {
    #[inline(always)]
    pub(crate) fn new(bytes: *const core::ffi::c_char, size: usize) -> Self {
        let bytes = bytes.cast();
        Self { bytes, size }
    }

    /// # Safety
    ///
    /// `key` points to a `Text`, which need not be aligned.
    #[inline(always)]
    pub(crate) unsafe fn at(key: *const u8) -> Self {
        // SAFETY: there is a `Text` at `key`.
        unsafe { key.cast::<Self>().read_unaligned() }
    }
}
