# The C flat map against Boost and Abseil: the programs of benches/suites/c.py.

# Boost has had unordered_flat_map since 1.81. Debian 12's default is older; later ones' is not.
BOOST_PACKAGE = $(if $(shell apt-cache show libboost1.81-dev 2>/dev/null || \
	grep -s bookworm /etc/os-release),libboost1.81-dev,libboost-dev)
# The peers get the library's remedy for Intel's slow jumps across 32-byte boundaries.
ALIGNED_JUMPS := -Wa,-mbranches-within-32B-boundaries
PEER_FLAGS = -O3 -DNDEBUG $(if $(filter x86_64,$(shell uname -m)),$(ALIGNED_JUMPS))

.PHONY: build-c-programs

build-c-programs: $(BUILD)/bench/c-flat $(BUILD)/bench/c-stream $(BUILD)/bench/c-custom

$(BUILD)/bench/c-%: benches/c/%.cpp $(wildcard benches/c/*.hpp) $(HEADERS) $(STATIC_LIBRARY)
	scripts/tool debian g++ pkg-config libabsl-dev $(BOOST_PACKAGE)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(PEER_FLAGS) -Wall -Wextra -Werror -Iinclude $< \
		$(STATIC_LIBRARY) $(LIBRARY_LIBS) $$(pkg-config --cflags --libs absl_flat_hash_map) -o $@
