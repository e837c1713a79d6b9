//! The allocators that are compared, each called in the quickest way that it offers.

use std::alloc::Layout;
use std::ffi::CStr;
use std::ptr::NonNull;

use libmimalloc_sys as mi;
use ziron::alloc::{Allocator, ForeignAllocator, SmpAllocator, SystemAllocator};

pub trait Subject: Allocator + Sync {
    /// Asks for free memory to go back to the system.
    fn trim(&self);
}

unsafe extern "C" {
    safe fn ziron_smp_allocator() -> &'static ForeignAllocator;
    safe fn ziron_smp_trim();
}

impl Subject for SmpAllocator {
    fn trim(&self) {
        Self::trim();
    }
}

macro_rules! zig_subject {
    ($name:ident, $alloc:ident, $free:ident, $remap:ident, $trim:expr) => {
        pub struct $name;

        unsafe extern "C" {
            fn $alloc(size: usize, align_log2: u8) -> Option<NonNull<u8>>;
            fn $free(block: NonNull<u8>, size: usize, align_log2: u8);
            fn $remap(
                block: NonNull<u8>,
                size: usize,
                align_log2: u8,
                new: usize,
            ) -> Option<NonNull<u8>>;
        }

        impl Allocator for $name {
            unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
                // SAFETY: Zig's contract is the trait's.
                unsafe { $alloc(layout.size(), layout.align().ilog2() as u8) }
            }

            unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
                // SAFETY: Zig's contract is the trait's.
                unsafe { $free(ptr, layout.size(), layout.align().ilog2() as u8) }
            }

            unsafe fn remap(
                &self,
                ptr: NonNull<u8>,
                old: Layout,
                new: usize,
            ) -> Option<NonNull<u8>> {
                // SAFETY: Zig's contract is the trait's.
                unsafe { $remap(ptr, old.size(), old.align().ilog2() as u8, new) }
            }
        }

        impl Subject for $name {
            fn trim(&self) {
                $trim
            }
        }
    };
}

zig_subject!(
    ZironFromZig,
    zig_ziron_alloc,
    zig_ziron_free,
    zig_ziron_remap,
    ziron_smp_trim()
);
zig_subject!(
    MimallocFromZig,
    zig_mimalloc_alloc,
    zig_mimalloc_free,
    zig_mimalloc_remap,
    Mimalloc.trim()
);
// Zig's own has no such call.
zig_subject!(ZigSmp, zig_std_alloc, zig_std_free, zig_std_remap, ());

/// The C library's vtable.
pub struct ZironFromC(ForeignAllocator);

// SAFETY: any thread may use the general allocator.
unsafe impl Sync for ZironFromC {}

impl ZironFromC {
    pub fn new() -> Self {
        Self(*ziron_smp_allocator())
    }
}

macro_rules! forward_to_field {
    ($name:ident) => {
        impl Allocator for $name {
            unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
                // SAFETY: the caller's promise, passed on.
                unsafe { self.0.alloc(layout) }
            }

            unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
                // SAFETY: the caller's promise, passed on.
                unsafe { self.0.dealloc(ptr, layout) }
            }

            unsafe fn remap(
                &self,
                ptr: NonNull<u8>,
                old: Layout,
                new: usize,
            ) -> Option<NonNull<u8>> {
                // SAFETY: the caller's promise, passed on.
                unsafe { self.0.remap(ptr, old, new) }
            }
        }
    };
}

forward_to_field!(ZironFromC);
forward_to_field!(Jemalloc);

impl Subject for ZironFromC {
    fn trim(&self) {
        ziron_smp_trim();
    }
}

impl Subject for SystemAllocator {
    fn trim(&self) {
        // SAFETY: the call has no precondition.
        unsafe { libc::malloc_trim(0) };
    }
}

type Mallctl = unsafe extern "C" fn(*const libc::c_char, usize, usize, usize, usize) -> i32;

/// Debian's jemalloc can only replace `malloc`, so the driver starts its process with it preloaded.
pub struct Jemalloc(SystemAllocator, Mallctl);

impl Jemalloc {
    pub fn new() -> Self {
        // SAFETY: the name is a C string, and jemalloc's function of that name has this signature.
        let mallctl: Option<Mallctl> =
            unsafe { std::mem::transmute(libc::dlsym(libc::RTLD_DEFAULT, c"mallctl".as_ptr())) };
        Self(
            SystemAllocator,
            mallctl.expect("jemalloc is not loaded: install libjemalloc2"),
        )
    }
}

impl Subject for Jemalloc {
    fn trim(&self) {
        // 4096 stands for every arena.
        const COMMANDS: [&CStr; 2] = [c"thread.tcache.flush", c"arena.4096.purge"];
        for command in COMMANDS {
            // SAFETY: these commands take no argument.
            assert_eq!(unsafe { self.1(command.as_ptr(), 0, 0, 0, 0) }, 0);
        }
    }
}

pub struct Mimalloc;

/// Whether the plain calls, which are the quickest, align a block well enough.
fn is_plain(size: usize, align: usize) -> bool {
    align <= 8 || (align == 16 && size.is_multiple_of(16))
}

impl Allocator for Mimalloc {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        let (size, align) = (layout.size(), layout.align());
        // SAFETY: the alignment is a power of two.
        let block = unsafe {
            if is_plain(size, align) {
                mi::mi_malloc(size)
            } else {
                mi::mi_malloc_aligned(size, align)
            }
        };
        NonNull::new(block.cast())
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, _: Layout) {
        // SAFETY: the caller promises a live block.
        unsafe { mi::mi_free(ptr.as_ptr().cast()) }
    }

    unsafe fn remap(&self, ptr: NonNull<u8>, old: Layout, new: usize) -> Option<NonNull<u8>> {
        // SAFETY: the caller promises a live block.
        let realloc = || unsafe { mi::mi_realloc(ptr.as_ptr().cast(), new) };
        NonNull::new(is_plain(new, old.align()).then(realloc)?.cast())
    }
}

impl Subject for Mimalloc {
    fn trim(&self) {
        // SAFETY: the call has no precondition.
        unsafe { mi::mi_collect(true) }
    }
}
