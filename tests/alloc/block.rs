//! An owned block of the general allocator, which checks its contents when it is dropped.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::ptr::NonNull;

use ziron::alloc::{Allocator, SmpAllocator};

pub struct Block {
    start: NonNull<usize>,
    layout: Layout,
}

// SAFETY: it owns its bytes, and any thread may free them.
unsafe impl Send for Block {}

impl Block {
    /// Only the first word is written.
    pub fn try_new(size: usize) -> Option<Self> {
        let layout =
            Layout::from_size_align(size.max(size_of::<usize>()), align_of::<usize>()).ok()?;
        // SAFETY: the size is not zero.
        let start = unsafe { SmpAllocator.alloc(layout) }?.cast();
        let block = Self { start, layout };
        // SAFETY: the block is aligned, and has room for a word.
        unsafe { block.start.write(block.signature()) };
        Some(block)
    }

    /// Every byte is written.
    pub fn filled(size: usize) -> Self {
        let block = Self::try_new(size).expect("out of memory");
        let rest = block.layout.size() - size_of::<usize>();
        // SAFETY: these are the block's bytes after the signature.
        unsafe { block.start.add(1).cast::<u8>().write_bytes(0xab, rest) };
        block
    }

    #[allow(dead_code, reason = "not every test that shares this file asks")]
    pub fn address(&self) -> usize {
        self.start.addr().get()
    }

    fn signature(&self) -> usize {
        self.start.addr().get() ^ self.layout.size()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: the block is live and signed.
        unsafe {
            assert_eq!(
                self.start.replace(0),
                self.signature(),
                "a block was damaged"
            );
            SmpAllocator.dealloc(self.start.cast(), self.layout);
        }
    }
}
