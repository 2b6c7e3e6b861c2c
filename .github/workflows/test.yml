name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # make compat takes the released notebooks from the history
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test
      - run: make compat

  site:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make reproduce
      - name: The stored figures are those of this commit
        run: git add --intent-to-add figures && git diff --stat --exit-code
      - run: make site
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: site/

  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make lowest
