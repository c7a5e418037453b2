"""The files in format_1 were written by the first release. Each has two points, of which only the first is done."""

import shutil
from pathlib import Path

import pytest

from antagon import Scenario, coarsening_sweep, survival_sweep, times_sweep
from antagon.studies.sweep.store import Store
from tests.support.cli import read_table

FORMAT_1 = Path(__file__).with_name("format_1")
GRID = {"sigma": [0.9, 0.6]}

STUDIES = {
    "flat": (survival_sweep, {"delta": 0.2}, {"runs": 2000}),
    "sphere": (survival_sweep, {"delta": 0.2, "initial_radius": 6, "final_radius": 14}, {"runs": 500}),
    "demes": (survival_sweep, {"delta": 0.6, "migration": 0.05}, {"runs": 500}),
    "splitting": (survival_sweep, {"delta": 0.2}, {"runs": 100, "method": "splitting"}),
    "coarsening": (coarsening_sweep, {"size": 16, "generations": 10}, {"runs": 2}),
    "times": (times_sweep, {"delta": 0.4, "size": 16}, {"runs": 300, "fixations": 5}),
}


def run_study(name, out):
    sweep, options, settings = STUDIES[name]
    sweep(Scenario(seed=1, **options), GRID, out=out, **settings)
    return read_table(out / f"{sweep.__name__.removesuffix('_sweep')}.csv")


def agree(ours, theirs):
    """Another system's Fourier transforms may round differently."""
    return ours == theirs or float(ours) == pytest.approx(float(theirs), rel=1e-5)


@pytest.mark.parametrize("name", STUDIES)
def test_format_1_is_finished_as_if_unbroken(name, tmp_path):
    (old := tmp_path / "old").mkdir()
    shutil.copy(FORMAT_1 / f"{name}.db", old / "sweep.db")
    assert [point for point, *_ in Store(old).sums()] == [0]
    rows = run_study(name, old)
    assert {row["sigma"] for row in rows} == {"0.9", "0.6"}
    for resumed, fresh in zip(rows, run_study(name, tmp_path / "new"), strict=True):
        assert [column for column in fresh if not agree(resumed[column], fresh[column])] == []
