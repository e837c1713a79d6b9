# The headers: how they are made, and the checks that keep Rust, C and Zig in step.

GENERATED_HEADERS := include/ziron.h include/ziron_low_level.h

.PHONY: header test-header

# No name is taken off the list of symbols, so the tests notice a function that vanishes.
header: ## Regenerate the headers and the list of exported symbols
	out_dir=$$($(CARGO) rustc --quiet --lib --profile check --features header \
		--message-format json-render-diagnostics -- --cap-lints allow | \
		sed -n '/"build-script-executed","package_id":"path+/s/.*"out_dir":"\([^"]*\)".*/\1/p'); \
	cp $(GENERATED_HEADERS:include/%="$$out_dir"/%) include
	grep -hv '^ *\(/\?\*\|#\)' $(GENERATED_HEADERS) | grep -o '\bziron_[a-z0-9_]*(' | tr -d '(' | \
		LC_ALL=C sort -u -o packaging/symbols.txt - packaging/symbols.txt

# The comparison with Rust is tests/header/main.rs, which test-rust runs.
test-header: $(STATIC_LIBRARY) $(SHARED_LIBRARY) ## Check the headers against C99, C++17, Zig and the libraries
	$(CC) -std=c99 $(C_WARNINGS) -Wstrict-prototypes -fsyntax-only -x c $(HEADERS)
	$(CXX) -std=c++17 $(C_WARNINGS) -fsyntax-only -x c++ $(HEADERS)
	nm -gj --defined-only $(STATIC_LIBRARY) | LC_ALL=C sort | diff packaging/symbols.txt -
	nm -Dj --defined-only $(SHARED_LIBRARY) | LC_ALL=C sort | diff packaging/symbols.txt -
	@if grep -rnE '^[^/]*(extern fn|\bcall\("ziron_)' zig | \
		grep -vE '^zig/c/[a-z_]*.zig:[0-9]*:pub const (\w+) = call\("\1"'; then \
		echo 'these escape the check: in zig/c, write `pub const NAME = call("NAME", ...)`' >&2; exit 1; fi
	@rm -rf $(BUILD)/header && mkdir -p $(BUILD)/header && cp -r zig $(BUILD)/header
	@for area in $(basename $(notdir $(wildcard zig/c/*.zig))); do \
		echo "pub const $$area = @import(\"zig/c/$$area.zig\");"; done >$(BUILD)/header/areas.zig
	$(call zig,0.15.2) test -lc -Iinclude $(STATIC_LIBRARY) --dep areas -Mroot=tests/header/zig_declarations.zig \
		-Mareas=$(BUILD)/header/areas.zig
