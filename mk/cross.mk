# Other targets. Each line pairs a Zig target with the Rust target that build.zig picks for it.

RUST_TARGET_aarch64-linux-musl := aarch64-unknown-linux-gnu
RUST_TARGET_x86_64-linux-musl := x86_64-unknown-linux-gnu
RUST_TARGET_x86-linux-musl := i686-unknown-linux-gnu
RUST_TARGET_aarch64-macos := aarch64-apple-darwin
RUST_TARGET_x86_64-windows := x86_64-pc-windows-gnullvm
RUST_TARGET_wasm32-wasi := wasm32-unknown-unknown

CROSS_TESTED := $(addprefix cross-,aarch64-linux-musl x86_64-linux-musl x86-linux-musl)
CROSS_LINKED := $(addprefix cross-,aarch64-macos x86_64-windows wasm32-wasi)
CROSS_BUILD = scripts/cross-rust core $(RUST_TARGET_$*) '$(ZIG)' build -Dtarget=$*

# $(call cross-unit-tests,RUST_TARGET,GNU_TARGET,QEMU)
cross-unit-tests = scripts/cross-rust std $1 $(CARGO) test --quiet --locked --lib --features ffi \
	--target $1 --target-dir target/cross --config 'target.$1.linker="$2-gcc"' \
	--config 'target.$1.runner="qemu-$3 -L /usr/$2"'

.PHONY: cross cross-neon cross-32-bit $(CROSS_TESTED) $(CROSS_LINKED)

cross: cross-neon cross-32-bit $(CROSS_TESTED) $(CROSS_LINKED) ## Test on aarch64, musl and x86; link for macOS, Windows and wasm32

cross-neon:
	@scripts/tool debian qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	$(call cross-unit-tests,aarch64-unknown-linux-gnu,aarch64-linux-gnu,aarch64)

cross-32-bit:
	@scripts/tool debian qemu-user gcc-i686-linux-gnu libc6-dev-i386-cross
	$(call cross-unit-tests,i686-unknown-linux-gnu,i686-linux-gnu,i386)

$(CROSS_TESTED): cross-%:
	@scripts/tool debian qemu-user
	$(CROSS_BUILD) test test-c -fqemu $(ZIG_TEST_FLAGS)

$(CROSS_LINKED): cross-%:
	$(CROSS_BUILD) test-link --prefix $(BUILD)/cross/$* --summary new
