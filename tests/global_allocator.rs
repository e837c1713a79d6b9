//! A whole program on the general allocator, from before `main`. `make cross` runs it on 32-bit x86.

use ziron::alloc::SmpAllocator;

#[global_allocator]
static HEAP: SmpAllocator = SmpAllocator;

#[test]
fn blocks_of_every_kind_cross_threads() {
    let sizes = [10, 100_000, 20 << 20];
    let blocks = std::thread::spawn(move || sizes.map(|size| vec![1_u8; size]));
    let blocks = blocks.join().unwrap();
    assert_eq!(blocks.each_ref().map(|block| block.len()), sizes);
    assert!(SmpAllocator::check_invariants().large_bytes >= 20 << 20);
}
