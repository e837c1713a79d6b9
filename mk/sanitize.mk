# The slow searches for memory errors and data races.

HOST = $(shell rustc --print host-tuple)
SANITIZE := $(BUILD)/sanitize
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=definite \
	--errors-for-leak-kinds=definite --fair-sched=yes --max-threads=1000
# alloc_process measures the memory of its process, and would measure the tool's.
RUST_SUITES := --features $(FEATURES) --lib $(addprefix --test=,$(filter-out alloc_process header,\
	$(patsubst tests/%/main.rs,%,$(wildcard tests/*/main.rs)) $(basename $(notdir $(wildcard tests/*.rs)))))
FUZZ_SECONDS ?= 600
FUZZ_TARGET ?= $(basename $(notdir $(wildcard fuzz/fuzz_targets/*.rs)))

# Sanitizers are unstable options, which RUSTC_BOOTSTRAP unlocks on a stable toolchain. Naming the
# target keeps them out of build scripts. They see a mapping come and go only if it is made through libc.
# $(call sanitized,SANITIZER,CARGO_COMMAND)
sanitized = RUSTC_BOOTSTRAP=1 RUSTFLAGS='-Zsanitizer=$1 -Cunsafe-allow-abi-mismatch=sanitizer --cfg ziron_sanitized' \
	$(CARGO) $2 --quiet --locked --target $(HOST) --target-dir $(SANITIZE)/$1
# Tests ask for impossible sizes on purpose, and expect null.
export ASAN_OPTIONS ?= allocator_may_return_null=1
WITHOUT_REFUSALS := 2>&1 | sed -u '/^==[0-9]*==WARNING: AddressSanitizer failed to allocate/d'
export TSAN_OPTIONS ?= allocator_may_return_null=1:halt_on_error=1:suppressions=$(CURDIR)/tests/tsan-suppressions.txt

SANITIZE_PARTS := $(addprefix sanitize-,address-rust address-c valgrind-rust valgrind-c thread)
.PHONY: sanitize $(SANITIZE_PARTS) fuzz

sanitize: $(SANITIZE_PARTS) loom ## Run the tests under AddressSanitizer, valgrind, ThreadSanitizer and loom

sanitize-address-rust:
	$(call sanitized,address,test) $(RUST_SUITES) $(WITHOUT_REFUSALS)

$(SANITIZE)/libziron.a: $(CORE_SOURCES)
	$(call sanitized,address,rustc) --lib --crate-type staticlib --features capi --config profile.dev.opt-level=1
	cp $(SANITIZE)/address/$(HOST)/debug/libziron.a $@

$(SANITIZE)/%_test: tests/c/%_test.c $(C_TEST_INPUTS) $(SANITIZE)/libziron.a
	$(CC) $(C_TEST_FLAGS) -fsanitize=address,undefined -fno-sanitize-recover=all \
		$< $(SANITIZE)/libziron.a $(LIBRARY_LIBS) -o $@

sanitize-address-c: $(addprefix $(SANITIZE)/,$(C_TEST_NAMES))
	@$(call run-each,$^)

# Under valgrind the long models and the tests of thousands of equal hashes would take an hour.
sanitize-valgrind-rust:
	@scripts/tool debian valgrind
	$(CARGO) test --quiet --locked $(RUST_SUITES) --config 'target.$(HOST).runner="$(VALGRIND)"' \
		-- $(addprefix --skip=,the_model random_steps:: keys_with_one_hash equal_hashes_stay_bounded)

sanitize-valgrind-c: $(addprefix $(BUILD)/tests/,$(C_TEST_NAMES))
	@scripts/tool debian valgrind
	@$(call run-each,$^,$(VALGRIND))

sanitize-thread:
	for suite in alloc incremental; do test -f tests/$$suite/threads.rs; done
	$(call sanitized,thread,test) --test alloc --test incremental -- threads::

fuzz: ## Fuzz each target, or FUZZ_TARGET, under AddressSanitizer for FUZZ_SECONDS
	$(if $(strip $(FUZZ_TARGET)),,$(error FUZZ_TARGET names no target))
	@scripts/tool debian g++
	for target in $(patsubst incremental,incremental_map,$(FUZZ_TARGET)); do \
		RUSTC_BOOTSTRAP=1 '$(call tool,crate cargo-fuzz 0.13.2)' run --sanitizer address --debug-assertions --no-trace-compares $$target -- \
			-max_total_time=$(FUZZ_SECONDS) -len_control=0 -max_len=2048 -print_final_stats=1 $(WITHOUT_REFUSALS); done
