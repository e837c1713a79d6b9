# The allocators: their benchmark, their example and their model check.

ALLOC_SUBJECTS := $(BUILD)/bench/alloc-subjects.o

.PHONY: build-alloc-program test-alloc-example loom

$(ALLOC_SUBJECTS): benches/alloc/subjects.zig $(shell find zig -name '*.zig')
	@mkdir -p $(@D)
	$(ZIG) build-obj -OReleaseFast -fPIE -lc -femit-bin=$@ --dep ziron -Mroot=$< -OReleaseFast -Mziron=zig/root.zig

# The program that benches/suites/alloc.py runs.
build-alloc-program: $(OBJECT) $(ALLOC_SUBJECTS)
	scripts/tool debian libjemalloc2
	ZIRON_BENCH_OBJECTS='$^' \
		$(CARGO) build --quiet --locked --release --manifest-path benches/alloc/Cargo.toml --target-dir benches/target

test-alloc-example: ## Run the example in which Zig lends Rust its allocator
	cd examples/zig-allocator-in-rust && $(ZIG) build run

loom: ## Model-check the allocator's cross-thread protocol
	RUSTFLAGS='--cfg loom' $(CARGO) test --quiet --manifest-path tests/alloc_loom/Cargo.toml
