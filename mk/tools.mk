# Tools, installed on first use.
#
#   $(ZIG)                                    a supported zig from PATH, or else the newest
#   $(call zig,0.16.0)                        that very version
#   $(call pypi,ruff==VERSION,ruff)           a program from a PyPI package, kept in $(TOOLS)
#   scripts/tool debian PACKAGE...            in a recipe: Debian packages, if they are missing
#
# The first three expand to a path. Use them in recipes only, so that nothing is installed early.

export ZIRON_TOOLS ?= $(CURDIR)/.tools
TOOLS := $(ZIRON_TOOLS)
ZIG_VERSIONS := 0.17.1 0.16.0 0.15.2

tool = $(or $(shell ZIRON_TOOLS='$(TOOLS)' scripts/tool $1),$(error could not get $1))
zig = $(call tool,zig $1)
pypi = $(call tool,pypi $1 $2)
ZIG ?= $(call zig,$(ZIG_VERSIONS))

# A new Zig 0.17 spends minutes optimising its own build system, unless this is set.
test demo test-consumers: export ZIG_DEBUG_CMD := 1
test-zig%: export ZIG_DEBUG_CMD := 1
