//! A block of `SmpAllocator` that notices damage to its contents.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};

use fastrand::Rng;
use ziron::alloc::SmpAllocator;
use ziron::ffi::heap::malloc::{ziron_aligned_alloc, ziron_free, ziron_realloc};

const MIB: usize = 1 << 20;

/// Every page of it, and its last byte, hold `fill`.
pub struct Block {
    start: *mut u8,
    layout: Layout,
    fill: u8,
    /// Whether it goes through `ziron_malloc`'s kin, which are told no size.
    is_from_c: bool,
}

// SAFETY: it owns its bytes, and any thread may free them.
unsafe impl Send for Block {}

pub fn random_size(rng: &mut Rng) -> usize {
    match rng.u32(..1_000_000) {
        0 => rng.usize(8 * MIB..10 * MIB),
        1..2000 => rng.usize(32 << 10..MIB / 2),
        2000..50_000 => rng.usize(1024..32 << 10),
        _ => rng.usize(1..1024),
    }
}

impl Block {
    pub fn new(rng: &mut Rng) -> Self {
        let align = 1
            << if rng.u8(..) == 0 {
                rng.u8(..18)
            } else {
                rng.u8(..5)
            };
        let layout = Layout::from_size_align(random_size(rng), align).unwrap();
        // `realloc` keeps no stricter alignment.
        let is_from_c = align <= 16 && rng.bool();
        let block = Self {
            start: match is_from_c {
                true => ziron_aligned_alloc(align, layout.size()).cast(),
                // SAFETY: the size is not zero.
                false => unsafe { SmpAllocator.alloc(layout) },
            },
            is_from_c,
            layout,
            fill: rng.u8(..),
        };
        block.paint();
        block
    }

    fn offsets(size: usize) -> impl Iterator<Item = usize> {
        (0..size).step_by(4096).chain([size - 1])
    }

    fn paint(&self) {
        assert!(!self.start.is_null() && self.start.addr().is_multiple_of(self.layout.align()));
        // SAFETY: the offsets are in the block.
        Self::offsets(self.layout.size())
            .for_each(|at| unsafe { self.start.add(at).write(self.fill) });
    }

    fn check(&self, painted: usize) {
        let mut offsets = Self::offsets(painted).filter(|&at| at < self.layout.size());
        assert!(
            // SAFETY: the offsets are in the block, and were painted.
            offsets.all(|at| unsafe { self.start.add(at).read() } == self.fill),
            "a block was damaged"
        );
    }

    pub fn resize(&mut self, size: usize) {
        let old = self.layout;
        // SAFETY: the block is live with this layout, and the size is not zero.
        self.start = unsafe {
            match self.is_from_c {
                true => ziron_realloc(self.start.cast(), size).cast(),
                false => SmpAllocator.realloc(self.start, old, size),
            }
        };
        assert!(!self.start.is_null(), "out of memory");
        self.layout = Layout::from_size_align(size, old.align()).unwrap();
        self.check(old.size());
        self.paint();
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        self.check(self.layout.size());
        // SAFETY: the block is live with this layout.
        unsafe {
            match self.is_from_c {
                true => ziron_free(self.start.cast()),
                false => SmpAllocator.dealloc(self.start, self.layout),
            }
        }
    }
}
