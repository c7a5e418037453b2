"""A geometry that lives in the tests alone runs, saves, resumes and sweeps."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

import antagon
from antagon import Scenario
from antagon.analysis.interfaces import interface_density
from antagon.analysis.spectrum import spectrum
from antagon.geometry import GEOMETRIES
from antagon.model.brush import cells_near, describe
from antagon.model.frame import Frame
from antagon.plots.survival import save_plots
from tests.support.cli import read_table
from tests.support.runs import assert_same_run
from tests.support.well_mixed import Flask, chance_of_yellow


@pytest.fixture
def flask(monkeypatch):
    monkeypatch.setitem(GEOMETRIES, "flask", Flask())
    return Scenario(geometry="flask", size=128, delta=0.3, fraction=0.2, generations=20, seed=5)


def test_it_runs_by_its_own_rule(flask):
    simulation, expected = antagon.Simulation(flask), [0.2]
    simulation.advance(20)
    for _ in range(20):
        expected.append(chance_of_yellow(expected[-1], flask.rule))
    assert simulation.series.yellow_fraction == pytest.approx(expected, abs=0.04)
    assert expected[-1] > 0.6


def test_it_is_saved_and_resumed(flask, tmp_path):
    whole = antagon.run_scenario(flask, tmp_path / "whole", every=4)
    antagon.run_scenario(flask.replace(generations=8), tmp_path / "parts", every=4)
    assert_same_run(antagon.resume_run(tmp_path / "parts", generations=20), whole)
    assert antagon.open_run(tmp_path / "parts").scenario.geometry == "flask"


def test_its_clones_are_swept_and_plotted_with_no_borrowed_theory(flask, tmp_path):
    grid, small = {"delta": [0, 0.3]}, flask.replace(size=4)
    neutral, fitter = antagon.survival_sweep(small, grid, runs=4000, win_fraction=1, out=tmp_path)
    assert neutral.ci_low < 1 / 16 < neutral.ci_high < fitter.ci_low
    assert [row["geometry"] for row in read_table(tmp_path / "survival.csv")] == ["flask"] * 2
    save_plots(tmp_path, [neutral, fitter], ["delta"])
    assert (tmp_path / "survival.png").stat().st_size > 10_000
    assert math.isnan(antagon.theory.survival(0.2, 0.1, None, antagon.theory.constants_of(flask)))


def test_its_coarsening_is_swept(flask):
    results = antagon.coarsening_sweep(flask.replace(delta=0, fraction=0.5), {"sigma": [0, -0.5]}, runs=2)
    powers = [np.mean(result.spectra[-1].power) for result in results]
    assert powers == pytest.approx([1, 1], abs=0.1)  # a flask has no pattern


def test_an_unknown_geometry_or_kind_of_frame_is_refused(tmp_path):
    with pytest.raises(antagon.InputError, match="--geometry must be"):
        Scenario(geometry="flask")

    @dataclass(frozen=True, eq=False)
    class Cloud(Frame):
        positions = np.zeros((1, 3))
        frontier = slice(None)

    cloud = Cloud(0, Scenario().rule, np.zeros(1, np.uint8))
    uses = [interface_density, spectrum, lambda frame: describe(frame, 0), lambda frame: cells_near(frame, 0, 1)]
    for use in [*uses, lambda frame: antagon.export_cells(frame, tmp_path / "cells.csv")]:
        with pytest.raises(TypeError, match="Cloud"):
            use(cloud)
