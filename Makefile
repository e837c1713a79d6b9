# `make help` lists the commands. Each installs the tools it needs; see mk/tools.mk.

SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
MAKEFLAGS += --no-builtin-rules --no-print-directory

CARGO ?= cargo
BUILD := build
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# The other files of mk/ use the variables of these.
FIRST := mk/tools.mk mk/library.mk mk/test.mk mk/dist.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard mk/*.mk)))
$(check-only)

.PHONY: all help clean FORCE

all: library

help: ## List the commands
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' $(MAKEFILE_LIST) | awk -F'|' '{ printf "%-20s %s\n", $$1, $$2 }'

clean: ## Remove what was built; keep the installed tools
	rm -rf $(BUILD) target {benches,fuzz}/target {.,benches,examples/*}/{.zig-cache,zig-out}
