name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container:
      image: python:3.11-bookworm
      # The tests stop servers, whose children must be reaped, and Chromium wants shared memory.
      options: --init --shm-size=2g
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user than the container's.
      - run: git config --global --add safe.directory '*'
      # With CI empty, the tests of the reference recordings are skipped: a fork has none.
      - run: CI= .ci/run
