name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      PYTHON: python
      # Only Linux gets software OpenGL. Elsewhere, the tests that need neither it nor a POSIX shell.
      PORTABLE_TESTS: >-
        tests/model tests/engines tests/analysis tests/theory tests/simulation tests/machines/test_processors.py
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}

      - if: runner.os == 'Linux'
        run: .ci/run

      - if: runner.os == 'macOS'
        run: |
          scripts/run run --preset tumor --final-radius 16 --out "$RUNNER_TEMP/tumor"
          scripts/test --all -q ${{ env.PORTABLE_TESTS }}

      - if: runner.os == 'Windows'
        shell: cmd
        run: |
          call scripts\run.cmd run --preset tumor --final-radius 16 --out "%RUNNER_TEMP%\tumor" || exit /b 1
          .venv\Scripts\python -m pip install --prefer-binary --editable ".[test]" || exit /b 1
          .venv\Scripts\python -m pytest -q --numprocesses auto %PORTABLE_TESTS%
