import json
import subprocess
import sys
from pathlib import Path
from statistics import median

import pytest


def benchmarks(*arguments):
    command = [sys.executable, "-m", "benchmarks", *arguments]
    return subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, encoding="utf-8", check=False)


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
