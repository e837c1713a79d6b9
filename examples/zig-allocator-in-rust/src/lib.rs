//! The user's own Rust code. It has no heap: every byte comes from the allocator that Zig passes.
#![no_std]

use core::ffi::{CStr, c_char};

use ziron::alloc::ForeignAllocator;
use ziron::{DefaultContext, ExHashMap};

/// Counts the different words of `text`, or returns -1 if memory runs out.
///
/// # Safety
///
/// `text` is a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn distinct_words(
    allocator: &ForeignAllocator,
    text: *const c_char,
) -> isize {
    // SAFETY: `text` is a C string, which outlives this call.
    let text = unsafe { CStr::from_ptr(text) }.to_bytes();
    let mut seen = ExHashMap::new(allocator, DefaultContext::new());
    for word in text
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
    {
        if seen.try_insert(word, ()).is_err() {
            return -1;
        }
    }
    seen.len() as isize
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn rust_panicked() -> !;
    }
    rust_panicked()
}
