# The C flat map against Boost and Abseil: the program of benches/suites/c.py.

C_BENCH := $(BUILD)/bench/c-flat
# Boost has had unordered_flat_map since 1.81. Debian 12's default is older; later ones' is not.
BOOST_PACKAGE = $(if $(shell apt-cache show libboost1.81-dev 2>/dev/null || \
	grep -s bookworm /etc/os-release),libboost1.81-dev,libboost-dev)
# The peers get the library's remedy for Intel's slow jumps across 32-byte boundaries.
ALIGNED_JUMPS := -Wa,-mbranches-within-32B-boundaries
PEER_FLAGS = -O3 -DNDEBUG $(if $(filter x86_64,$(shell uname -m)),$(ALIGNED_JUMPS))

.PHONY: build-c-flat

build-c-flat: $(C_BENCH)

$(C_BENCH): $(wildcard benches/c/*) include/ziron.h $(STATIC_LIBRARY)
	scripts/tool debian g++ pkg-config libabsl-dev $(BOOST_PACKAGE)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(PEER_FLAGS) -Wall -Wextra -Werror -Iinclude benches/c/flat.cpp \
		$(STATIC_LIBRARY) $(LIBRARY_LIBS) $$(pkg-config --cflags --libs absl_flat_hash_map) -o $@
