//! Aligned mappings, on a system whose `mmap` aligns only to a page.

use core::ptr::NonNull;

use super::system::{commit, map_near, page_size, reserve, unmap};

/// Maps `size` bytes at a multiple of `align`.
pub(crate) fn map(size: usize, align: usize) -> Option<NonNull<u8>> {
    if align <= page_size() {
        map_near(0, size)
    } else if size < align / 8 {
        by_hints(size, align, 4)
            .or_else(|| by_cutting(size, align))
            .or_else(|| by_hints(size, align, 64))
    } else {
        by_cutting(size, align).or_else(|| by_hints(size, align, 64))
    }
}

/// Maps `size` bytes at just this address, if they are unused. They can be unmapped together with
/// the mapping that they follow.
pub(crate) fn map_at(address: usize, size: usize) -> Option<NonNull<u8>> {
    let start = map_near(address, size)?;
    if start.addr().get() == address {
        return Some(start);
    }
    // SAFETY: the mapping is new.
    unsafe { unmap(start, size) };
    None
}

fn by_cutting(size: usize, align: usize) -> Option<NonNull<u8>> {
    let start = reserve_aligned(size, align)?;
    if commit(start, size) {
        return Some(start);
    }
    // SAFETY: the reservation is new.
    unsafe { unmap(start, size) };
    None
}

/// Reserves more than is needed, and cuts both ends off. A limit on addresses may refuse that.
pub(super) fn reserve_aligned(size: usize, align: usize) -> Option<NonNull<u8>> {
    let slack = align - page_size();
    let start = reserve(size.checked_add(slack)?)?;
    let before = start.addr().get().wrapping_neg() & (align - 1);
    // SAFETY: `before <= slack`, so the block and both spare ends lie in the new mapping.
    unsafe {
        let block = start.add(before);
        if before > 0 {
            unmap(start, before);
        }
        if before < slack {
            unmap(block.add(size), slack - before);
        }
        Some(block)
    }
}

/// Asks for aligned addresses ever further below the system's own choice. The first is a whole
/// `align` below, which leaves the mapping room to grow.
fn by_hints(size: usize, align: usize, tries: u32) -> Option<NonNull<u8>> {
    let mut hint = 0;
    for attempt in 0..tries {
        let start = map_near(hint, size)?;
        if start.addr().get() & (align - 1) == 0 {
            return Some(start);
        }
        // SAFETY: the mapping is new.
        unsafe { unmap(start, size) };
        hint = match attempt {
            0 => (start.addr().get() & !(align - 1)).checked_sub(align)?,
            _ => hint.checked_sub(align.checked_mul(attempt as usize)?)?,
        };
    }
    None
}
