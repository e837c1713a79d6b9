//! A block that carries a signature, so that every workload checks that it gets its own memory back.

use std::alloc::Layout;
use std::ptr::NonNull;

use ziron::alloc::Allocator;

pub const PAGE: usize = 4096;

/// At least eight bytes. The first eight are a function of the size and the address.
pub struct Block {
    start: NonNull<u8>,
    size: usize,
}

// SAFETY: it owns its bytes, and every subject lets any thread free them.
unsafe impl Send for Block {}

#[inline(always)]
fn layout(size: usize) -> Layout {
    // SAFETY: no workload asks for nearly `isize::MAX` bytes.
    unsafe { Layout::from_size_align_unchecked(size, 8) }
}

impl Block {
    #[inline(always)]
    pub fn new(subject: &impl Allocator, size: usize) -> Self {
        // SAFETY: every workload asks for at least eight bytes.
        let start = unsafe { subject.alloc(layout(size)) }.expect("out of memory");
        let block = Self { start, size };
        block.sign();
        block
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    fn sign(&self) {
        // SAFETY: the block is aligned, and large enough.
        unsafe {
            self.start
                .cast()
                .write_volatile(self.size ^ self.start.addr().get())
        }
    }

    #[inline(always)]
    fn check(&self, at: NonNull<u8>) {
        // SAFETY: `at` is where the block is now, and it was signatureed.
        let signature: usize = unsafe { at.cast().read_volatile() };
        assert!(
            signature == self.size ^ self.start.addr().get(),
            "a block was damaged"
        );
    }

    /// Writes to the last byte and to each page from `from` on.
    #[inline]
    pub fn touch_from(&self, from: usize) {
        for offset in (from..self.size).step_by(PAGE).chain([self.size - 1]) {
            // SAFETY: the offset is in the block, after the signature.
            unsafe { self.start.add(offset.max(8)).write_volatile(1) }
        }
    }

    /// # Safety
    ///
    /// `subject` made the block.
    pub unsafe fn grow(&mut self, subject: &impl Allocator, size: usize) {
        let old = layout(self.size);
        // SAFETY: the caller's promise; the new block is the larger.
        let start = unsafe {
            subject.remap(self.start, old, size).unwrap_or_else(|| {
                let start = subject.alloc(layout(size)).expect("out of memory");
                start.copy_from_nonoverlapping(self.start, self.size);
                subject.dealloc(self.start, old);
                start
            })
        };
        self.check(start);
        *self = Self { start, size };
        self.sign();
        self.touch_from(old.size());
    }

    /// # Safety
    ///
    /// `subject` made the block, which is not used again.
    #[inline(always)]
    pub unsafe fn free(&self, subject: &impl Allocator) {
        self.check(self.start);
        // SAFETY: the caller's promise.
        unsafe { subject.dealloc(self.start, layout(self.size)) }
    }
}
