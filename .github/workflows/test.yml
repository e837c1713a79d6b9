name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # A newer Clippy has new lints, which should not fail a change that has nothing to do with them.
      - run: rustup toolchain install 1.95.0 --profile default --no-self-update && rustup default 1.95.0
      - run: make test

  # `make test` builds ELF libraries and uses Linux's tools, so these run the portable suites directly.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Rust, and the C calls from Rust
        run: |
          cargo test --locked --features capi,allocator-api2,serde
          cargo test --locked --features serde --test fronts --config profile.test.package.ziron.opt-level=0
      - name: Zig and C, on each supported Zig
        env:
          ZIG_DEBUG_CMD: "1"
        run: |
          read -ra versions < <(sed -n 's/^ZIG_VERSIONS := //p' mk/tools.mk)
          for version in "${versions[@]}"; do
            python -m pip install --quiet "ziglang==$version"
            python -m ziglang build test test-c --summary new
          done
