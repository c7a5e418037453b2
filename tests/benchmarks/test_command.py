import json
import subprocess
import sys
from statistics import median

import pytest

from benchmarks import table
from benchmarks.checkouts import CHECKOUT, commit_named, require_own_packages
from benchmarks.measuring import Row


def benchmarks(*arguments):
    command = [sys.executable, "-m", "benchmarks", *arguments]
    return subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8", check=False)


def test_a_row_is_printed_with_its_ratio_to_its_baseline(tmp_path):
    done = benchmarks("flat-odd", "--json", tmp_path / "results.json")
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["rows"]["flat-odd"]
    ratio = median(result["samples"]["measured"]) / median(result["samples"]["baseline"])
    work, _, _, printed, target, met, _ = done.stdout.splitlines()[-1].strip("| ").split(" | ")
    assert (work, target, met) == ("Flat, 2001 × 2002", "≤ 1.3", "yes" if ratio <= 1.3 else "no")
    assert float(printed) == pytest.approx(ratio, rel=0.01)
    assert "- numba target: " in done.stdout


def test_an_unknown_row_is_refused_with_the_choices():
    done = benchmarks("flap")
    assert done.returncode == 2
    assert "flat-odd" in done.stderr


@pytest.mark.slow
@pytest.mark.skipif(not commit_named("HEAD"), reason="needs git and a clone")
def test_a_row_is_compared_with_a_commit(tmp_path):
    done = benchmarks("--against", "HEAD", "start-help", "--turns", "1", "--json", tmp_path / "results.json")
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["rows"]["start-help"]
    faster = median(result["against"]["samples"][0]) / median(result["samples"][0])
    assert float(done.stdout.splitlines()[-1].strip("| ").split(" | ")[-1]) == pytest.approx(faster, rel=0.01)


@pytest.mark.parametrize(
    ("theirs", "unit", "ending"),
    [
        ({"measured": 2, "samples": {"measured": [2]}}, "cells/s", "| 2 cells/s | 8 cells/s | 4 |"),
        ({"measured": 2, "samples": {"measured": [2]}}, "ns/cell", "| 2 ns/cell | 8 ns/cell | 0.25 |"),
        ({"outcome": "cannot run it"}, "s", "| cannot run it | 8 s |  |"),
    ],
)
def test_faster_is_a_higher_rate_or_a_lower_cost(theirs, unit, ending):
    row = Row("Work", None, unit)
    ours = [{"measured": value, "samples": {"measured": [value]}} for value in (1, 8, 9)]
    assert table.comparison_line(row, table.compared(row, ours, [theirs])).endswith(ending)


def test_an_unknown_commit_is_refused():
    done = benchmarks("--against", "no-such-commit")
    assert done.returncode == 2
    assert "no commit 'no-such-commit'" in done.stderr


def test_packages_from_elsewhere_are_refused(tmp_path):
    with pytest.raises(RuntimeError, match="would not be imported"):
        require_own_packages(tmp_path)
