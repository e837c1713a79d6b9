//! The programs on ziron.

#[global_allocator]
static HEAP: ziron::alloc::SmpAllocator = ziron::alloc::SmpAllocator;

fn main() {
    bench_programs::main();
}
