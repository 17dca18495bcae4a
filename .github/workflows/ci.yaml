name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-24.04
    # The peers are Debian's packages. The cluster test makes network namespaces and builds an image.
    container:
      image: node:20-bookworm
      options: --privileged
    timeout-minutes: 75
    steps:
      - uses: actions/checkout@v4
        with:
          # The upgrade test builds each release from the history.
          fetch-depth: 0
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 21
      - name: Install what the peers are built with
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends maven python3-venv
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/gantry
          key: peers-${{ hashFiles('test/peers/*', 'test/upgrade/releases.txt') }}
          restore-keys: peers-
      - run: .ci/run
