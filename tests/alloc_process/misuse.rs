//! A second free of one block ends the process with a message.

use std::alloc::{GlobalAlloc, Layout};

use ziron::alloc::SmpAllocator;

use crate::block::Block;
use crate::output_alone;

/// Frees a block, runs `between`, and frees it again. Its neighbours stay live.
fn free_twice(size: usize, between: fn()) {
    let layout = Layout::from_size_align(size, 8).unwrap();
    // SAFETY: none; the second free is the mistake under test, and does not return.
    unsafe {
        let [_, other, block, _] = [(); 4].map(|()| SmpAllocator.alloc(layout));
        SmpAllocator.dealloc(block, layout);
        SmpAllocator.dealloc(other, layout);
        between();
        SmpAllocator.dealloc(block, layout);
    }
    // A build without debug assertions finds out when the cache is flushed.
    if !cfg!(debug_assertions) {
        SmpAllocator::trim();
    }
}

fn is_caught(body: fn()) {
    if let Some(output) = output_alone(body) {
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && errors.contains("freed twice"),
            "{errors}"
        );
    }
}

#[test]
fn a_small_block_in_the_cache() {
    is_caught(|| free_twice(48, || drop(Block::filled(1000))));
}

#[test]
fn a_small_block_in_its_slab() {
    is_caught(|| free_twice(48, SmpAllocator::trim));
}

#[test]
fn a_medium_block_that_has_merged_with_its_neighbour() {
    is_caught(|| free_twice(50_000, || ()));
}

#[test]
fn a_large_block() {
    is_caught(|| free_twice(20 << 20, || ()));
}
