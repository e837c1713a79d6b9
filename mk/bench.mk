# The benchmarks. QUICK=1 shortens them and FILTER narrows them; see benches/README.md.

BENCH_ZIG = $(call zig,$(firstword $(ZIG_VERSIONS)))
BENCH = CARGO='$(CARGO)' python3 benches/bench.py
MATPLOTLIB = $(dir $(call pypi,matplotlib==3.10.7,fonttools))

# A word of FILTER names a file of benches/suites, with - for _, or else it is for the map suites.
SUITE_FILES := $(subst _,-,$(basename $(notdir $(sort $(wildcard benches/suites/[a-z]*.py)))))
OTHER_SUITES := $(filter-out maps,$(SUITE_FILES))
MAP_FILTER := $(filter-out $(OTHER_SUITES),$(FILTER))
CHOSEN_SUITES := $(if $(FILTER),$(filter $(OTHER_SUITES),$(FILTER)),$(filter-out $(if $(QUICK),costs),$(OTHER_SUITES)))

.PHONY: bench bench-build bench-report

bench: ## Run the benchmarks and write build/bench/report.md (QUICK=1, FILTER='words')
	@$(if $(if $(FILTER),$(MAP_FILTER),all),$(MAKE) bench-maps FILTER='$(MAP_FILTER)')
	@for suite in $(CHOSEN_SUITES) report; do $(MAKE) bench-$$suite FILTER=; done

build-bench-%: FORCE
	@$(BENCH) build $* $(FILTER)

bench-%: build-bench-%
	@$(BENCH) run $* $(FILTER) $(if $(QUICK),--quick)

bench-maps: ## Benchmark the Zig and Rust maps against their peers, with no report
bench-jobs: ## Benchmark the Zig maps on whole jobs, and on many key types
bench-scopes: ## Benchmark the Zig maps on real identifiers in short scopes
bench-translate-c: ## Time Zig's translate-c on std's maps and on ours
bench-programs: ## Benchmark whole programs on each allocator
bench-alloc: ## Benchmark the allocator; QUICK=1 is brief, FILTER=text picks cases
bench-incremental: ## Time the incremental map's growth, with no report (QUICK=1)
bench-c: ## Benchmark the C flat map against Boost and Abseil
bench-costs: ## Measure a Zig consumer's build time, Debug speed and binary size
bench-build: build-bench-maps

bench-report: ## Write the report and its plots from the last results
	@PYTHONPATH=$(MATPLOTLIB) $(BENCH) report

# The soak. A part is MAP/churn, MAP/size, MAP/cap or allocators; SOAK names it, or either half.
SOAK_MAPS := raw-table hashed-table hash-table ex-hash-map array-hash-map incremental-map \
	c-flat c-ordered c-incremental zig-ordered zig-flat zig-incremental
SOAK_PARTS := $(foreach map,$(SOAK_MAPS),$(addprefix $(map)/,churn size cap)) allocators
soak-parts = $(filter $1 $(addsuffix /%,$1) $(addprefix %/,$1),$(SOAK_PARTS))
CHOSEN_PARTS := $(if $(SOAK),$(call soak-parts,$(SOAK)),$(SOAK_PARTS))
SOAK_OUTPUT := $(CURDIR)/$(BUILD)/soak

.PHONY: soak test-soak

soak: ## Churn, grow and starve every map, and stress the allocators, for long (SOAK=name)
test-soak: SOAK_FLAGS := --quick
test-soak: ## A few seconds of the soak, judged by counts alone
soak test-soak:
	$(foreach name,$(SOAK),$(if $(call soak-parts,$(name)),,$(error SOAK must be allocators, churn, size, cap or one of: $(SOAK_MAPS))))
	$(if $(filter-out zig-%,$(CHOSEN_PARTS)),$(CARGO) build --quiet --locked --release --manifest-path benches/soak/Cargo.toml --target-dir benches/target)
	$(if $(filter zig-%,$(CHOSEN_PARTS)),cd benches && $(BENCH_ZIG) build zig-soak -Doptimize=ReleaseSafe -Dstrip --prefix $(SOAK_OUTPUT))
	@failed=; for part in $(CHOSEN_PARTS); do \
		case $$part in \
		allocators) benches/target/release/soak-allocators $(SOAK_FLAGS) ;; \
		zig-*) $(SOAK_OUTPUT)/bin/zig-soak $${part%/*} $${part#*/} $(SOAK_FLAGS) ;; \
		*) benches/target/release/soak-maps $${part%/*} $${part#*/} $(SOAK_FLAGS) ;; \
		esac || failed="$$failed $$part"; \
	done; \
	test -z "$$failed" || { echo "The soak failed in:$$failed" >&2; exit 1; }
