//! Large blocks, each a mapping of its own.
//!
//! A large block is aligned as a segment is. No other block is, because a segment starts with its
//! header, so the address alone tells them apart. The sizes are in a table, and some freed mappings
//! are cached.

use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::huge_pages;
use super::large_cache::LargeCache;
use super::mappings::{Mapping, Mappings};
use super::misuse::bad_free;
use super::segment::{SEGMENT, pointer_to};
use super::stats::{SmpStats, Totals};
use crate::alloc::allocator::expose;
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::os::{self, HUGE_PAGE};
use crate::alloc::page::mapped_size;
use crate::alloc::sync::const_unless_loom;

/// A smaller block gains too little from huge pages to pay for the unwritten parts that they fill.
const HUGE_PAGES_FROM: usize = SEGMENT / 2;

/// Whether a block is large. So is null.
#[inline(always)]
pub(super) fn is_large(address: usize) -> bool {
    address.is_multiple_of(SEGMENT)
}

pub(super) struct Large {
    state: Lock<State>,
    /// Whether the cache held anything a moment ago.
    has_cached: AtomicBool,
}

struct State {
    live: Mappings,
    cache: LargeCache,
}

impl Large {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                state: Lock::new(State { live: Mappings::EMPTY, cache: LargeCache::EMPTY }),
                has_cached: AtomicBool::new(false),
            }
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
        let (cached, most) = self.state.with(|State { live, cache }| {
            let most = match cache.is_churning(live.bytes()) {
                true => (size + size / 2).next_multiple_of(HUGE_PAGE),
                false => size,
            };
            (cache.take(size, most, align, zeroed), most)
        });
        // SAFETY: the mapping has left the cache, so it is this call's.
        let reused = cached.and_then(|cached| unsafe {
            remap_or_unmap(cached, cached.size.clamp(size, most), align)
        });
        let mapping = reused.or_else(|| {
            let start = expose(os::map(size, align)?).addr().get();
            Some(Mapping { start, size })
        })?;
        // SAFETY: no mapping includes address zero.
        let block = unsafe { pointer_to(mapping.start) };
        if !huge_pages::are_allowed() {
            os::want_huge_pages(block, mapping.size, false);
        } else if (size >= HUGE_PAGES_FROM || most > size) && !zeroed {
            os::want_huge_pages(block, mapping.size, true);
        }
        if !self.state.with(|state| state.live.insert(mapping)) {
            // SAFETY: nobody has seen the block.
            unsafe { unmap(mapping) };
            return None;
        }
        Some((block, reused.is_none() && os::MAPS_ZEROES))
    }

    /// # Safety
    ///
    /// The caller gives the block up.
    pub(super) unsafe fn free(&self, block: usize) {
        let displaced = self.state.with(|state| {
            let mapping = state.live.remove(block).unwrap_or_else(|| bad_free());
            state.cache.put(mapping, state.live.bytes())
        });
        if let Some(mapping) = displaced {
            // SAFETY: the mapping was free, and has left the cache.
            unsafe { unmap(mapping) }
        }
        self.release(LargeCache::evict_excess);
    }

    /// The bytes of a live block.
    #[cfg(any(feature = "capi", ziron_preload))]
    pub(super) fn size(&self, block: usize) -> usize {
        let mapping = self.state.with(|state| state.live.get(block));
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
        self.state.with(|state| {
            let old = state.live.get(block).unwrap_or_else(|| bad_free());
            // SAFETY: no mapping includes address zero.
            let start = unsafe { pointer_to(block) };
            let remap = |size| {
                // SAFETY: the table lists the block as a whole mapping, and the caller owns it.
                let resized = unsafe { os::remap(start, old.size, size, align) }?;
                Some((expose(resized), size))
            };
            // A block that grows in small steps is given whole huge pages, and keeps them.
            let is_small_step = (HUGE_PAGE / 2..old.size + HUGE_PAGE).contains(&size);
            let roomy = match os::has_huge_pages() && is_small_step {
                true => size.next_multiple_of(HUGE_PAGE),
                false => size,
            };
            if (size..=roomy).contains(&old.size) {
                return Some(start);
            }
            let (resized, size) = match old.size < size && size < roomy {
                true => remap(roomy).or_else(|| remap(size)),
                false => remap(size),
            }?;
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

    /// Empties the cache, and says whether it held anything.
    pub(super) fn trim(&self) -> bool {
        self.release(|cache, _| cache.evict_any())
    }

    /// Keeps only the cached mappings that the program has shown it needs.
    pub(super) fn release_unearned(&self) {
        if self.may_decay() {
            self.release(LargeCache::evict_unearned);
        }
    }

    #[inline]
    pub(super) fn may_decay(&self) -> bool {
        self.has_cached.load(Relaxed)
    }

    /// Ends a period of decay.
    pub(super) fn decay(&self) {
        self.release(|cache, _| cache.evict_stale());
        self.state.with(|state| state.cache.begin_period());
    }

    /// Unmaps each mapping that `evict` takes out, and says whether there was one. `evict` is told
    /// the bytes of the live blocks.
    fn release(&self, evict: fn(&mut LargeCache, usize) -> Option<Mapping>) -> bool {
        let next = || {
            self.state.with(|State { live, cache }| {
                self.has_cached.store(cache.bytes() > 0, Relaxed);
                evict(cache, live.bytes())
            })
        };
        // SAFETY: each mapping was free, and has left the cache.
        let unmapped = core::iter::from_fn(next).map(|mapping| unsafe { unmap(mapping) });
        unmapped.count() > 0
    }

    pub(super) fn add_stats(&self, stats: &mut SmpStats) {
        self.state.with(|State { live, cache }| {
            stats.in_use_bytes += live.bytes();
            stats.free_resident_bytes += cache.bytes();
            stats.mapped_bytes += live.bytes() + cache.bytes();
        });
    }

    pub(super) fn lock(&self) -> &RawLock {
        self.state.raw()
    }

    /// # Safety
    ///
    /// As for [`Lock::recover`].
    pub(super) unsafe fn recover(&self) {
        let repair = |state: &mut State, was_held| {
            if was_held {
                state.live.repair();
                state.cache = LargeCache::EMPTY;
            }
        };
        // SAFETY: no thread of this process uses the lock.
        unsafe { self.state.recover(repair) }
    }

    pub(super) fn check(&self, totals: &mut Totals) {
        self.state.with(|State { live, cache }| {
            let bytes = live.all().iter().map(|mapping| mapping.size).sum();
            assert!(live.all().is_sorted_by(|a, b| a.start < b.start));
            assert_eq!(live.bytes(), bytes);
            totals.large_bytes = bytes + cache.bytes();
        });
    }
}

/// Gives a mapping a new size, or else back to the system.
///
/// # Safety
///
/// The caller owns the mapping, and gives it up.
unsafe fn remap_or_unmap(mapping: Mapping, size: usize, align: usize) -> Option<Mapping> {
    if mapping.size == size {
        return Some(mapping);
    }
    // SAFETY: it is a whole mapping, and a failed remap leaves it as it was.
    unsafe {
        let Some(block) = os::remap(pointer_to(mapping.start), mapping.size, size, Some(align))
        else {
            unmap(mapping);
            return None;
        };
        let start = expose(block).addr().get();
        Some(Mapping { start, size })
    }
}

/// # Safety
///
/// The mapping is not used again.
unsafe fn unmap(mapping: Mapping) {
    // SAFETY: it is a whole mapping, which nothing points into any more.
    unsafe { os::unmap(pointer_to(mapping.start), mapping.size) }
}
