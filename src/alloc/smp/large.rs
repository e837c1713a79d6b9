//! Large blocks, each a mapping of its own.
//!
//! A large block is aligned as a segment is. No other block is, because a segment starts with its
//! header, so the address alone tells them apart. The sizes are in a table. A few freed mappings
//! are kept, so that a loop over large blocks does not pay for fresh pages each time.

use core::ptr::NonNull;

use super::census::Census;
use super::huge_pages;
use super::mappings::{Mapping, Mappings};
use super::misuse::bad_free;
use super::segment::{SEGMENT, pointer_to};
use crate::alloc::allocator::expose;
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::os;
use crate::alloc::page::mapped_size;
use crate::alloc::sync::const_unless_loom;

const KEPT: usize = 4;
/// The bytes that may be kept. Twice as many, once a block that found no room was needed again.
const KEPT_BYTES: usize = 16 << 20;

/// A smaller block gains too little from huge pages to pay for the unwritten parts that they fill.
const HUGE_PAGES_FROM: usize = SEGMENT / 2;

/// Whether a block is large. So is null.
#[inline(always)]
pub(super) fn is_large(address: usize) -> bool {
    address.is_multiple_of(SEGMENT)
}

pub(super) struct Large(Lock<State>);

struct State {
    live: Mappings,
    kept: [Mapping; KEPT],
    /// Whether a freed block was unmapped for lack of room, though it was small enough to keep.
    turned_away: bool,
    /// Whether such a size was asked for afterwards, which doubles the bytes that may be kept.
    regretted: bool,
}

impl Large {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            let kept = [Mapping::NONE; KEPT];
            Self(Lock::new(State { live: Mappings::EMPTY, kept, turned_away: false, regretted: false }))
        }
    }

    /// Returns a block, and whether it is known to hold zeroes. A block that must hold zeroes may
    /// well be sparse, so it does not ask for huge pages.
    pub(super) fn alloc(
        &self,
        size: usize,
        align: usize,
        zeroed: bool,
    ) -> Option<(NonNull<u8>, bool)> {
        let (size, align) = (mapped_size(size)?, align.max(SEGMENT));
        let reused = self.reuse(size, align, zeroed);
        let block = reused.or_else(|| os::map(size, align).map(expose))?;
        if !huge_pages::are_allowed() {
            os::want_huge_pages(block, size, false);
        } else if size >= HUGE_PAGES_FROM && !zeroed {
            os::want_huge_pages(block, size, true);
        }
        let mapping = Mapping {
            start: block.addr().get(),
            size,
        };
        if !self.0.with(|state| state.live.insert(mapping)) {
            // SAFETY: nobody has seen the block.
            unsafe { unmap(mapping) };
            return None;
        }
        Some((block, reused.is_none() && os::MAPS_ZEROES))
    }

    /// Takes the kept mapping that is nearest in size, and makes it fit.
    fn reuse(&self, size: usize, align: usize, zeroed: bool) -> Option<NonNull<u8>> {
        let kept = self.0.with(|state| {
            state.regretted |= state.turned_away && size <= 2 * KEPT_BYTES;
            let nearest = (state.kept.iter_mut())
                .filter(|kept| kept.size > 0 && kept.start.is_multiple_of(align))
                .min_by_key(|kept| kept.size.abs_diff(size))?;
            Some(core::mem::replace(nearest, Mapping::NONE))
        })?;
        // SAFETY: the mapping is now this call's.
        unsafe {
            let block = pointer_to(kept.start);
            if kept.size == size {
                return Some(block);
            }
            // Clearing the block would touch the pages that it grew by.
            let fitted = (!zeroed || size < kept.size)
                .then(|| os::remap(block, kept.size, size, Some(align)))
                .flatten();
            if fitted.is_none() {
                unmap(kept);
            }
            fitted.map(expose)
        }
    }

    /// # Safety
    ///
    /// The caller gives the block up.
    pub(super) unsafe fn free(&self, block: usize) {
        let unwanted = self.0.with(|state| {
            let mapping = state.live.remove(block).unwrap_or_else(|| bad_free());
            let allowed = KEPT_BYTES << usize::from(state.regretted);
            let bytes: usize = state.kept.iter().map(|kept| kept.size).sum();
            match state.kept.iter_mut().find(|kept| kept.size == 0) {
                Some(place) if bytes + mapping.size <= allowed => {
                    core::mem::replace(place, mapping)
                }
                _ => {
                    state.turned_away |= mapping.size <= 2 * KEPT_BYTES;
                    mapping
                }
            }
        });
        // SAFETY: the caller's promise.
        unsafe { unmap(unwanted) }
    }

    /// The bytes of a live block.
    #[cfg(any(feature = "capi", ziron_preload))]
    pub(super) fn size(&self, block: usize) -> usize {
        let mapping = self.0.with(|state| state.live.get(block));
        mapping.unwrap_or_else(|| bad_free()).size
    }

    /// As [`os::remap`], to any size above zero.
    ///
    /// # Safety
    ///
    /// The block is live and the caller's.
    pub(super) unsafe fn resize(
        &self,
        block: usize,
        new_size: usize,
        move_aligned: Option<usize>,
    ) -> Option<NonNull<u8>> {
        let (size, align) = (
            mapped_size(new_size)?,
            move_aligned.map(|align| align.max(SEGMENT)),
        );
        // The lock is held throughout, because another thread may be given the old address at once.
        self.0.with(|state| {
            let old = state.live.get(block).unwrap_or_else(|| bad_free());
            // SAFETY: the caller's promise.
            let (block_now, remap) = unsafe {
                (pointer_to(block), |size| {
                    os::remap(pointer_to(block), old.size, size, align)
                })
            };
            // A block that grows in small steps is given whole huge pages, and keeps them.
            let step = os::HUGE_PAGE.filter(|&page| (page / 2..old.size + page).contains(&size));
            let roomy = size.next_multiple_of(step.unwrap_or(1));
            if (size..=roomy).contains(&old.size) {
                return Some(block_now);
            }
            let (resized, size) = [roomy, size]
                .into_iter()
                .skip(usize::from(size < old.size || size == roomy))
                .find_map(|size| Some((expose(remap(size)?), size)))?;
            if (old.size + 1..=size).contains(&HUGE_PAGES_FROM) && huge_pages::are_allowed() {
                os::want_huge_pages(resized, size, true);
            }
            state.live.replace(
                block,
                Mapping {
                    start: resized.addr().get(),
                    size,
                },
            );
            Some(resized)
        })
    }

    /// Gives the kept mappings back to the system.
    pub(super) fn release_kept(&self) {
        let kept = self
            .0
            .with(|state| core::mem::replace(&mut state.kept, [Mapping::NONE; KEPT]));
        // SAFETY: they were free, and are now this call's.
        kept.into_iter()
            .for_each(|mapping| unsafe { unmap(mapping) });
    }

    pub(super) fn lock(&self) -> &RawLock {
        self.0.raw()
    }

    pub(super) fn check(&self, census: &mut Census) {
        self.0.with(|state| {
            assert!(
                state
                    .live
                    .all()
                    .is_sorted_by(|a, b| a.start + a.size <= b.start)
            );
            let all = state.live.all().iter().chain(&state.kept);
            census.large_bytes = all.map(|mapping| mapping.size).sum();
        });
    }
}

/// # Safety
///
/// The mapping, if there is one, is not used again.
unsafe fn unmap(mapping: Mapping) {
    if mapping.size > 0 {
        // SAFETY: the caller's promise.
        unsafe { os::unmap(pointer_to(mapping.start), mapping.size) }
    }
}
