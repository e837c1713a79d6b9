name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  archive:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # One commit and one compiler give the same bytes.
      - run: rustup toolchain install 1.95.0 --profile minimal --no-self-update && rustup default 1.95.0
      - run: make dist-rust-targets
      - run: make --jobs=4 dist
      # The archive is named after the version, so a tag for another version fails here.
      - name: Attach the archive to the tag's release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          archive=build/dist/ziron-${GITHUB_REF_NAME#v}.tar.gz
          test -f "$archive"
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" "$archive"
