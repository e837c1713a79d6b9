//! [`ArenaAllocator`] for C and Zig.

use super::handle::{self, Opaque};
use crate::alloc::{ArenaAllocator, ForeignAllocator, ResetMode};
use crate::ffi::status::Status;

/// Cuts blocks from chunks of a parent, and frees them all at once. One thread at a time may use
/// it.
pub struct Arena {
    _opaque: (),
}

impl Opaque for Arena {
    type Allocator = ArenaAllocator<ForeignAllocator>;
}

/// Makes an empty arena over `parent`. The handle comes from `parent` too. `*parent` is copied;
/// null means `ziron_smp_allocator()`,
/// or `malloc` under a memory checker.
///
/// # Safety
///
/// The parent outlives the result. `out` is null or valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_arena_create(
    parent: *const ForeignAllocator,
    out: *mut *mut Arena,
) -> Status {
    // SAFETY: the parent is null or outlives the handle, and `out` is null or valid for a write.
    unsafe { handle::create(parent, out, ArenaAllocator::new) }.into()
}

/// Frees the arena and every block in it. Null does nothing.
///
/// # Safety
///
/// `arena` is null or live, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_arena_destroy(arena: *mut Arena) {
    // SAFETY: the handle is null or live, and is not used again.
    unsafe { handle::destroy(arena) }
}

/// The arena as an allocator, or null if `arena` is null. The result lasts as long as the arena.
///
/// # Safety
///
/// `arena` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_arena_allocator(arena: *mut Arena) -> *const ForeignAllocator {
    // SAFETY: the handle is null or live.
    unsafe { handle::exported(arena) }
}

/// Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
///
/// # Safety
///
/// `arena` is null or live, and none of its blocks is used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_arena_reset(arena: *mut Arena, keep: usize) -> Status {
    // SAFETY: the handle is null or live, and no other thread is using it.
    unsafe { handle::get_mut(arena) }
        .map(|arena| arena.reset(ResetMode::KeepUpTo(keep)))
        .into()
}

/// The bytes of the chunks that the arena holds. Zero for null.
///
/// # Safety
///
/// `arena` is null or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ziron_arena_capacity(arena: *const Arena) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { handle::get(arena) }.map_or(0, |arena| arena.capacity())
}
