"""Sweeps that releases wrote: communities and rough tumors by 0.2.0, and the rest by 0.1.0.

Each has two points, of which only the first is done.
"""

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


def finished(name, folder, sweep, scenario, grid, **settings):
    shutil.copy(FORMAT_1 / f"{name}.db", folder / "sweep.db")
    assert [point for point, *_ in Store(folder).sums()] == [0]
    return sweep(scenario, grid, out=folder, **settings)


def test_a_stored_sweep_of_a_community_is_finished(tmp_path):
    scenario = Scenario(
        size=16,
        generations=3,
        strains=["sensitive", "killer", "resistant"],
        payoffs=[[0, -0.5, 0], [-0.1, -0.1, -0.1], [-0.04, -0.04, -0.04]],
        mutations=[[0, 0, 0.02], [0, 0, 0], [0.01, 0, 0]],
        fractions=[0.5, 0.3, 0.2],
    )
    points = finished("community", tmp_path, coarsening_sweep, scenario, {"payoff_0_1": [-0.9, -0.6]}, runs=2, strain=2)
    assert [(512 * point.fractions.value[-1]).tolist() for point in points] == [[249, 135, 128], [219, 176, 117]]


def test_stored_sweeps_of_rough_tumors_are_finished(tmp_path):
    scenario = Scenario(geometry="rough", initial_radius=4, final_radius=8)
    points = finished("rough_coarsening", tmp_path, coarsening_sweep, scenario, GRID, runs=2)
    assert [point.surface_width.value[-1] for point in points] == pytest.approx([0.73290351, 0.70655298])
    (folder := tmp_path / "survival").mkdir()
    points = finished("rough_survival", folder, survival_sweep, scenario.replace(delta=0.2), GRID, runs=100)
    assert [point.survived for point in points] == [26, 41]
