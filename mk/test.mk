# `make test` and its parts. ONLY=name narrows test-zig, test-c and test-consumers to one file.

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# Every feature but `header`, and `portable`, which would replace the SIMD code under test.
FEATURES := capi,allocator-api2,serde
C_TEST_NAMES := $(basename $(notdir $(wildcard tests/c/$(or $(ONLY),*)_test.c)))
C_TEST_FLAGS := -std=c11 -O1 -g $(C_WARNINGS) -Iinclude
C_TEST_INPUTS := $(HEADERS) $(wildcard tests/c/*.h tests/c/*/*.h)
ZIG_TESTS := $(addprefix test-zig-,$(ZIG_VERSIONS))
ZIG_INSTALLS := $(addprefix install-zig-,$(ZIG_VERSIONS))
ZIG_TEST_FLAGS := --summary new $(if $(ONLY),-Donly=$(ONLY))

# Debian's versions of lldb displace each other, so any that is there will do.
CONSUMER_PACKAGES := cmake gdb git $(if $(wildcard /usr/lib/llvm-*/bin/lldb),,lldb) patch pkg-config
TEST_PACKAGES := $(CONSUMER_PACKAGES) g++ libclang-dev valgrind

CONSUMERS := $(wildcard tests/consumers/test_$(or $(ONLY),*).py)
# These share one archive and one cache, so one process runs them. The others run beside it.
ZIG_CONSUMERS = $(shell grep -l zig_project $(CONSUMERS) </dev/null)

# The longest come first, so that the cores finish together.
TEST_PARTS := test-rust-then-lint consumers-with-zig test-zig test-consumers test-soak test-alloc-example test-c test-header

# A run that cannot be narrowed must not look as if it had been.
NARROWED_GOALS = test test-zig $(ZIG_TESTS) test-zig-optimized test-c test-consumers \
	sanitize sanitize-address-c sanitize-valgrind-c cross $(CROSS_TESTED)
check-only = $(if $(and $(ONLY),$(filter command,$(origin ONLY)),$(filter 0,$(MAKELEVEL))),\
	$(if $(filter $(NARROWED_GOALS),$(MAKECMDGOALS)),,$(error ONLY does not narrow `make $(MAKECMDGOALS)`)))

# $(call run-each,PROGRAMS,RUNNER)
run-each = test -n '$1' || { echo 'no test matches' >&2; exit 1; }; \
	for program in $1; do echo $$program; $2 $$program; done

.PHONY: test test-notice test-tools test-packages $(ZIG_INSTALLS) test-rust-then-lint test-rust test-zig $(ZIG_TESTS) \
	test-zig-optimized test-c test-consumers consumers-with-zig consumers-without-zig

# A whole run gains nothing from incremental state or debug information, and both take time.
test: export CARGO_INCREMENTAL := 0
test: export CARGO_PROFILE_DEV_DEBUG := false
# Before the parts, so that no two install or build the same thing. Downloads leave the cores to the library.
test: test-notice ## Run every check and every quick test
	@$(MAKE) --jobs test-tools library
	@$(MAKE) --jobs=$(JOBS) --output-sync=target --keep-going $(TEST_PARTS)
	@echo 'Every part of make test passed.'

test-notice:
	@echo 'make test installs the tools that it lacks in $(TOOLS), and may install system packages'
	@echo 'with apt-get, as root or through sudo: $(strip $(TEST_PACKAGES)).'

test-tools: test-packages $(ZIG_INSTALLS)
	@$(CARGO) fetch --quiet --locked

test-packages:
	@scripts/tool debian $(TEST_PACKAGES)

$(ZIG_INSTALLS): install-zig-%:
	@scripts/tool zig $* >/dev/null

# In turn, because they share a build folder and Clippy reuses the macros that the tests compiled.
test-rust-then-lint:
	@$(MAKE) test-rust
	@$(MAKE) lint

test-rust: ## Run the Rust tests and doctests, and the core's tests on the portable back end
	@scripts/tool debian libclang-dev
	$(CARGO) test --quiet --locked --features $(FEATURES),header
	$(CARGO) test --quiet --locked --features portable --lib
	$(CARGO) test --quiet --locked --features serde --test fronts --config profile.test.package.ziron.opt-level=0

test-zig: $(ZIG_TESTS) test-zig-optimized ## Run the Zig tests on every supported Zig

$(ZIG_TESTS): test-zig-%:
	'$(call zig,$*)' build test $(ZIG_TEST_FLAGS)

# Optimising every test takes minutes, so only these three files run, unless ONLY names another.
test-zig-optimized:
	for name in $(or $(ONLY),map_faults small_maps heap); do \
		'$(ZIG)' build test --release=fast -Dlibc -Dstrip --summary new -Donly=$$name; done

$(BUILD)/tests/%: tests/c/%.c $(C_TEST_INPUTS) $(STATIC_LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(C_TEST_FLAGS) $< $(STATIC_LIBRARY) $(LIBRARY_LIBS) -o $@

test-c: $(addprefix $(BUILD)/tests/,$(C_TEST_NAMES)) ## Run tests/c/*_test.c against the static library
	@$(call run-each,$^)

test-consumers: consumers-with-zig consumers-without-zig ## Build and run programs outside the checkout, the manual's among them
	@test -n '$(CONSUMERS)' || { echo 'no test matches' >&2; exit 1; }

consumers-with-zig: FILES = $(ZIG_CONSUMERS)
consumers-without-zig: FILES = $(filter-out $(ZIG_CONSUMERS),$(CONSUMERS))
consumers-with-zig consumers-without-zig: library
	@$(if $(FILES),scripts/tool debian $(CONSUMER_PACKAGES))
	$(if $(FILES),cd tests/consumers && ZIG_VERSIONS='$(ZIG_VERSIONS)' python3 -B -m unittest -v $(notdir $(FILES)))
