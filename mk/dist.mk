# The release archive.

# Each of its targets, and the Rust targets that stand for it. Each of those is a folder of objects in
# the archive, and packaging/zig/Core.zig picks one for a Zig target.
RUST_x86_64-linux := x86_64-unknown-linux-gnu x86_64-unknown-linux-gnu+avx2
RUST_aarch64-linux := aarch64-unknown-linux-gnu
RUST_x86-linux := i686-unknown-linux-gnu
RUST_arm-linux := armv7-unknown-linux-gnueabihf
RUST_riscv64-linux := riscv64gc-unknown-linux-gnu
RUST_loongarch64-linux := loongarch64-unknown-linux-gnu
RUST_powerpc64le-linux := powerpc64le-unknown-linux-gnu
RUST_s390x-linux := s390x-unknown-linux-gnu
RUST_x86_64-macos := x86_64-apple-darwin
RUST_aarch64-macos := aarch64-apple-darwin
RUST_x86_64-windows := x86_64-pc-windows-gnullvm
RUST_aarch64-windows := aarch64-pc-windows-gnullvm
RUST_x86-windows := i686-pc-windows-gnullvm
RUST_x86_64-freebsd := x86_64-unknown-freebsd
RUST_wasm32-wasi := wasm32-wasip1
RUST_wasm32-freestanding := wasm32-unknown-unknown
RUST_x86_64-freestanding := x86_64-unknown-none
RUST_aarch64-freestanding := aarch64-unknown-none-softfloat

ALL_TARGETS := $(addsuffix -linux,x86_64 aarch64 x86 arm riscv64 loongarch64 powerpc64le s390x) \
	x86_64-macos aarch64-macos x86_64-windows aarch64-windows x86-windows x86_64-freebsd \
	wasm32-wasi $(addsuffix -freestanding,wasm32 x86_64 aarch64)
TARGETS := $(ALL_TARGETS)

DIST := $(BUILD)/dist
ARCHIVE := $(DIST)/ziron-$(VERSION).tar.gz
MAKE_OBJECT := $(DIST)/make-object
DIST_FOLDERS := $(sort $(foreach target,$(TARGETS),$(RUST_$(target))))
DIST_OBJECTS := $(addprefix dist-objects-,$(DIST_FOLDERS))
AVX2_FEATURES := +avx2,+bmi1,+bmi2,+lzcnt,+popcnt
# One for each folder, so that `make -j` compiles them side by side.
DIST_CACHE = $(DIST)/cargo/$*

.PHONY: dist dist-name dist-rust-targets $(DIST_OBJECTS)

dist: dist-name $(DIST_OBJECTS) ## Write the release archive to build/dist; TARGETS="x86_64-linux ..." narrows it
	@scripts/pack.py archive '$(ARCHIVE)' "$$(cat $(DIST)/name)" $(DIST)/objects $(DIST_FOLDERS)

dist-rust-targets: ## Have rustup install the Rust targets that `make dist` compiles for
	rustup target add $(sort $(DIST_FOLDERS:+avx2=))

dist-name:
	@test -n '$(TARGETS)' -a -z '$(filter-out $(ALL_TARGETS),$(TARGETS))' || \
		{ echo 'TARGETS="$(TARGETS)": choose from $(ALL_TARGETS)' >&2; exit 1; }
	@mkdir -p $(DIST) && scripts/pack.py release $(DIST_FOLDERS) >$(DIST)/name

$(MAKE_OBJECT): $(shell find packaging/zig -name '*.zig')
	@mkdir -p $(@D)
	@'$(ZIG)' build-exe -fstrip -fsingle-threaded packaging/zig/make_object.zig --cache-dir $(DIST)/zig-cache -femit-bin=$@

$(DIST_OBJECTS): dist-objects-%: dist-name $(MAKE_OBJECT)
	@echo 'Compiling the core for $*'
	@rm -rf $(DIST)/objects/$* && mkdir -p $(DIST)/objects/$*
	@for contents in zig_package c_library; do \
		scripts/cross-rust core $(*:+avx2=) $(MAKE_OBJECT) '$(DIST_CACHE)' \
			$(DIST)/objects/$*/$$contents.$(if $(findstring windows,$*),obj,o) $$contents "$$(cat $(DIST)/name)" \
			'$(if $(filter %+avx2,$*),$(AVX2_FEATURES))' $(*:+avx2=); done
