# The benchmarks. QUICK=1 shortens them and FILTER narrows them; see benches/README.md.

BENCH_ZIG = $(call zig,$(firstword $(ZIG_VERSIONS)))
BENCH_MAPS = CARGO='$(CARGO)' python3 benches/driver/maps.py --zig $(BENCH_ZIG) $(if $(QUICK),--quick) $(MAP_FILTER)
MATPLOTLIB = $(dir $(call pypi,matplotlib==3.10.7,fonttools))

# Suites with a target of their own. The other words of FILTER are for the map suites.
OTHER_SUITES := alloc incremental c costs
MAP_FILTER := $(filter-out $(OTHER_SUITES),$(FILTER))
CHOSEN_SUITES := $(if $(FILTER),\
	$(if $(MAP_FILTER),maps) $(filter $(OTHER_SUITES),$(FILTER)),\
	maps $(filter-out $(if $(QUICK),costs),$(OTHER_SUITES)))

.PHONY: bench bench-build bench-maps bench-costs bench-report

bench: ## Run the benchmarks and write build/bench/report.md (QUICK=1, FILTER='words')
	@for suite in $(CHOSEN_SUITES) report; do $(MAKE) bench-$$suite; done

bench-build:
	@$(BENCH_MAPS) --build-only

bench-maps: ## Race the Zig and Rust maps against their peers, with no report
	@$(BENCH_MAPS)

bench-costs: ## Measure a Zig consumer's build time, Debug speed and binary size
	@python3 benches/driver/costs.py --zig $(BENCH_ZIG)

bench-report: ## Write the report and its plots from the last results
	@PYTHONPATH=$(MATPLOTLIB) python3 benches/driver/report.py

# The soak. A part is MAP/churn, MAP/size, MAP/cap or allocators; SOAK names it, or either half.
SOAK_MAPS := raw-table hashed-table hash-table ex-hash-map array-hash-map incremental-map \
	c-flat c-ordered c-incremental zig-ordered zig-flat zig-incremental
SOAK_PARTS := $(foreach map,$(SOAK_MAPS),$(addprefix $(map)/,churn size cap)) allocators
CHOSEN_PARTS := $(if $(SOAK),$(filter $(SOAK) $(addsuffix /%,$(SOAK)) $(addprefix %/,$(SOAK)),$(SOAK_PARTS)),$(SOAK_PARTS))
SOAK_OUTPUT := $(CURDIR)/$(BUILD)/soak

.PHONY: soak test-soak

soak: ## Churn, grow and starve every map, and stress the allocators, for long (SOAK=name)
test-soak: SOAK_FLAGS := --quick
test-soak: ## A few seconds of the soak, judged by counts alone
soak test-soak:
	$(if $(CHOSEN_PARTS),,$(error SOAK must be allocators, churn, size, cap or one of: $(SOAK_MAPS)))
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
