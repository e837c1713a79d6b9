//! Keeps a program's signals away from a thread that the program does not know of.

use core::ffi::c_ulong;

use linux_raw_sys::general as kernel;

use super::call::call;

const WORD_BITS: usize = c_ulong::BITS as usize;

type SignalSet = [c_ulong; kernel::_NSIG as usize / WORD_BITS];

/// glibc and musl need every thread to answer these, or `setuid` would hang.
const RESERVED_BY_LIBC: [usize; 3] = [32, 33, 34];

/// Runs `work` with signals blocked, as they then are in any thread that it starts.
pub(crate) fn while_blocked<R>(work: impl FnOnce() -> R) -> R {
    let mut blocked: SignalSet = core::array::from_fn(|_| c_ulong::MAX);
    for bit in RESERVED_BY_LIBC.map(|signal| signal - 1) {
        blocked[bit / WORD_BITS] &= !(1 << (bit % WORD_BITS));
    }
    let before = change_mask(kernel::SIG_BLOCK, &blocked);
    let result = work();
    change_mask(kernel::SIG_SETMASK, &before);
    result
}

/// Returns the mask as it was.
fn change_mask(how: u32, signals: &SignalSet) -> SignalSet {
    let mut before = SignalSet::default();
    let arguments = [
        how as usize,
        signals.as_ptr().expose_provenance(),
        before.as_mut_ptr().expose_provenance(),
        size_of::<SignalSet>(),
    ];
    // SAFETY: the call reads one set and writes the other, and both have the size given.
    let _ = unsafe { call(kernel::__NR_rt_sigprocmask, arguments) };
    before
}
