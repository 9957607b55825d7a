name: Test
on:
  push: { branches: [main] }
  pull_request:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22, cache: npm }
      # On macOS and Windows this ends with the suite in desktop VS Code.
      - if: runner.os != 'Linux'
        run: npm test
      # The other editor tests need Debian's Chromium, which the next job has.
      - if: runner.os == 'Linux'
        run: xvfb-run --auto-servernum npm run test:desktop
  debian:
    runs-on: ubuntu-latest
    container: node:22-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: npm test
      - run: npm run test:windows
