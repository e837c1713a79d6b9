//! Windows. `linux` documents the calls.

use core::ffi::c_void;
use core::ptr::{self, NonNull};
use core::sync::atomic::AtomicU32;

pub(crate) use super::inert::*;

// Declared here because the usual bindings need `dlltool` for the GNU targets.
#[link(name = "kernel32")]
unsafe extern "system" {
    fn VirtualAlloc(at: *const c_void, size: usize, kind: u32, access: u32) -> *mut c_void;
    fn VirtualFree(start: *mut c_void, size: usize, kind: u32) -> i32;
    fn VirtualUnlock(start: *const c_void, size: usize) -> i32;
    fn FlushProcessWriteBuffers();
    fn GetCurrentThreadId() -> u32;
    fn GetTickCount() -> u32;
    fn Sleep(milliseconds: u32);
    fn SwitchToThread() -> i32;
    fn GetStdHandle(which: u32) -> *mut c_void;
    fn WriteFile(
        file: *mut c_void,
        bytes: *const u8,
        size: u32,
        written: *mut u32,
        overlapped: *mut c_void,
    ) -> i32;
}

#[link(name = "bcrypt")]
unsafe extern "system" {
    fn BCryptGenRandom(algorithm: *mut c_void, buffer: *mut u8, size: u32, flags: u32) -> i32;
}

const MEM_COMMIT: u32 = 0x1000;
const MEM_RESERVE: u32 = 0x2000;
const MEM_DECOMMIT: u32 = 0x4000;
const MEM_RELEASE: u32 = 0x8000;
const MEM_RESET: u32 = 0x8_0000;
const PAGE_NOACCESS: u32 = 1;
const PAGE_READWRITE: u32 = 4;
const STD_ERROR_HANDLE: u32 = -12_i32 as u32;
const BCRYPT_USE_SYSTEM_PREFERRED_RNG: u32 = 2;

pub(crate) const MAPS_ZEROES: bool = true;
pub(crate) const FENCES_REMOTELY: bool = true;

/// Every reservation starts at a multiple of this.
const GRANULARITY: usize = 64 << 10;

pub(crate) fn map(size: usize, align: usize) -> Option<NonNull<u8>> {
    let commit_at = |address: usize| {
        let at = ptr::without_provenance(address);
        // SAFETY: reserving fails rather than replace pages that are in use.
        let start = unsafe { VirtualAlloc(at, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE) };
        NonNull::new(start.cast())
    };
    if align <= GRANULARITY {
        return commit_at(0);
    }
    // A reservation cannot be cut, so find a gap, leave it, and take its aligned part. Another
    // thread may get there first.
    let padded = size.checked_add(align)?;
    for _ in 0..64 {
        // SAFETY: the reservation is new, and is released unused.
        let gap = unsafe {
            let gap = NonNull::new(VirtualAlloc(
                ptr::null(),
                padded,
                MEM_RESERVE,
                PAGE_NOACCESS,
            ))?;
            VirtualFree(gap.as_ptr(), 0, MEM_RELEASE);
            gap.addr().get()
        };
        if let Some(block) = commit_at(gap.next_multiple_of(align)) {
            return Some(block);
        }
    }
    None
}

pub(crate) unsafe fn unmap(start: NonNull<u8>, _size: usize) {
    // SAFETY: the caller gives up the whole reservation, which begins at `start`.
    unsafe { VirtualFree(start.as_ptr().cast(), 0, MEM_RELEASE) };
}

pub(crate) unsafe fn purge(start: NonNull<u8>, size: usize) -> bool {
    // SAFETY: the caller no longer needs the contents.
    unsafe {
        VirtualAlloc(start.as_ptr().cast(), size, MEM_RESET, PAGE_READWRITE);
        // Unlocking pages that are not locked takes them out of the working set.
        VirtualUnlock(start.as_ptr().cast(), size);
    }
    false
}

pub(crate) unsafe fn remap(
    start: NonNull<u8>,
    size: usize,
    new_size: usize,
    _move_aligned: Option<usize>,
) -> Option<NonNull<u8>> {
    let spare = size.checked_sub(new_size)?;
    // SAFETY: the tail is part of the caller's block. It stays reserved until `unmap`.
    unsafe { VirtualFree(start.add(new_size).as_ptr().cast(), spare, MEM_DECOMMIT) };
    Some(start)
}

pub(crate) fn milliseconds() -> Option<u32> {
    // SAFETY: the call has no precondition.
    Some(unsafe { GetTickCount() })
}

pub(crate) fn wait(_: &AtomicU32, _: u32) {
    // SAFETY: yielding and sleeping have no precondition.
    unsafe {
        if SwitchToThread() == 0 {
            Sleep(1);
        }
    }
}

pub(crate) fn fence_all_threads() -> bool {
    // SAFETY: the call has no precondition.
    unsafe { FlushProcessWriteBuffers() };
    true
}

pub(crate) fn entropy() -> Option<u64> {
    let mut bytes = [0; 8];
    let source = BCRYPT_USE_SYSTEM_PREFERRED_RNG;
    // SAFETY: the buffer has the length given, and this source needs no handle.
    let status = unsafe { BCryptGenRandom(ptr::null_mut(), bytes.as_mut_ptr(), 8, source) };
    (status >= 0).then(|| u64::from_ne_bytes(bytes))
}

pub(crate) fn report(text: &str) {
    // SAFETY: the text has the length given, and a missing stream only fails the write.
    unsafe {
        let stream = GetStdHandle(STD_ERROR_HANDLE);
        WriteFile(
            stream,
            text.as_ptr(),
            text.len() as u32,
            &mut 0,
            ptr::null_mut(),
        );
    }
}

#[inline]
pub(crate) fn thread_token() -> Option<usize> {
    // SAFETY: the call has no precondition.
    Some((unsafe { GetCurrentThreadId() } as usize) << 1 | 1)
}
