//! Stops a program that has freed a block wrongly.

use crate::alloc::os;

/// An allocator may not unwind, and a panic that reaches the C calling convention aborts.
#[cold]
pub(super) extern "C" fn bad_free() -> ! {
    // A build with no Rust runtime prints nothing when it panics.
    os::report("ziron: a block was freed twice, with the wrong size, or by the wrong allocator\n");
    panic!("invalid free");
}
