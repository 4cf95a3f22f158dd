# A tag such as v0.2.0 builds the binaries and the wheels, and attaches them to a draft release.
name: release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # musl, so that the binary also starts on a cluster with an old glibc.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, flags: -C target-feature=+crt-static }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
      NAME: hgamma-${{ matrix.target }}
      RUSTFLAGS: ${{ matrix.flags }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Build
        run: |
          rustup toolchain install 1.95 --profile minimal --target "$TARGET"
          rustup default 1.95
          cargo install --locked --path crates/hgamma --target "$TARGET" --root installed
      - name: Check the version against the tag
        if: github.ref_type == 'tag'
        run: test "$(installed/bin/hgamma --version)" = "hgamma ${GITHUB_REF_NAME#v}"
      - name: Hold the binary to the paper's tables
        run: installed/bin/hgamma run studies/channel.toml
      - name: Pack
        run: |
          mkdir "$NAME" dist
          cp installed/bin/* README.md LICENSE-APACHE LICENSE-MIT "$NAME"
          cargo run --locked --package xtask -- licences --notices "$NAME/THIRD-PARTY.txt"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "dist/$NAME.zip" "$NAME"
          else
            tar -czf "dist/$NAME.tar.gz" "$NAME"
          fi
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Build the wheel, and test it
        run: |
          pip install --constraint .ci/requirements.txt maturin numpy pandas pytest
          cp "$NAME/THIRD-PARTY.txt" python/hgamma
          # A static binary needs no C library, so one wheel serves both kinds of Linux.
          [ "$RUNNER_OS" != Linux ] || set -- --compatibility manylinux2014 musllinux_1_2
          maturin build --release --target "$TARGET" --out dist "$@"
          pip install --no-index dist/*.whl
          pytest
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.NAME }}
          path: dist/*

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum hgamma-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes hgamma-* SHA256SUMS
