//! Links the objects that `make build-bench-alloc` built: the C library and the Zig side.
//! Their paths are relative to the repository's root.

fn main() {
    println!("cargo::rerun-if-env-changed=ZIRON_BENCH_OBJECTS");
    for object in std::env::var("ZIRON_BENCH_OBJECTS")
        .unwrap_or_default()
        .split_whitespace()
    {
        let object = format!("{}/../../{object}", env!("CARGO_MANIFEST_DIR"));
        println!("cargo::rerun-if-changed={object}");
        println!("cargo::rustc-link-arg={object}");
    }
    // The objects come last, after the linker has dropped what nothing before them needed.
    println!("cargo::rustc-link-arg=-lc");
}
