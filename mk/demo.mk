# The Zig example.

.PHONY: demo

# The source of Zig's standard library.
ZIG_STD = "$$('$(ZIG)' env | sed -n 's/^ *\.std_dir = "\(.*\)",$$/\1/p')"

demo: ## Count identifiers with ziron's map and std's; ARGS="PATH..." says where
	@echo 'Building the demo. A new Zig first compiles its own build system, which takes half a minute.' >&2
	@cd examples/count-identifiers && '$(ZIG)' build --release=fast
	@examples/count-identifiers/zig-out/bin/count-identifiers $(or $(ARGS),$(ZIG_STD))
