# A tag such as v0.1.0 builds a package for each system, and the page, and attaches them to a draft of a release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu on offer, since a package needs at least the glibc that it was built with.
          - { os: ubuntu-22.04, format: deb, ending: deb }
          - { os: windows-latest, format: nsis, ending: exe }
          - { os: macos-latest, format: dmg, ending: dmg }
    runs-on: ${{ matrix.os }}
    env:
      ARCWRIGHT_ICON: "1"
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      - run: cargo install --locked cargo-packager --version 0.11.8
      - run: cargo packager --release --formats ${{ matrix.format }}
      - name: Write a program and check it
        run: |
          target/release/arcwright fit "examples/headstock.svg" --kerf 0.15 -o target/veneer.nc
          target/release/arcwright check "examples/headstock.svg" target/veneer.nc --kerf 0.15
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.format }}
          path: target/packages/*.${{ matrix.ending }}
          if-no-files-found: error

  page:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable && rustup target add wasm32-unknown-unknown
      - run: cargo install --locked trunk --version 0.21.14
      - run: trunk build
      - run: cd target/page && zip -r ../arcwright-page.zip .
      - uses: actions/upload-artifact@v4
        with:
          name: page
          path: target/arcwright-page.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [package, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packages
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packages/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
