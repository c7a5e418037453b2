"""Splitting against exact results and direct runs, and what it says when it cannot tell."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from antagon import InputError, Scenario, fit_survival, survival, survival_sweep, theory
from antagon.analysis.intervals import Z_95, mean_interval, wilson_interval
from antagon.errors import Cancelled
from antagon.plots.fit import plot_fit
from antagon.progress import silent
from antagon.studies.survival import Criterion
from antagon.studies.survival.splitting import split_runs
from tests.support.cli import antagon, read_table

pytestmark = pytest.mark.filterwarnings("error")


def split(runs, win_fraction=None, max_generations=100_000, **options):
    limits = {"win_fraction": win_fraction, "max_generations": max_generations}
    return survival(Scenario(seed=1, **options), runs=runs, method="splitting", **limits)


def error(result):
    return (result.probability - result.ci_low) / Z_95


def solvable(w, size):
    """The rule under which w^(3n) is a martingale, and the chance that one cell takes over."""
    p1 = 1 / (1 + w + w * w)
    p2 = (1 + w) * p1
    options = {"delta": 4.5 * (p1 + p2 - 1), "sigma": 6.75 * (p2 - p1 - 1 / 3), "size": size}
    return options, lambda cells: (1 - w ** (3 * cells)) / (1 - w ** (3 * size**2))


@pytest.mark.parametrize(("w", "size", "radius", "cells"), [(1.05, 8, 0, 1), (1.2, 8, 0, 1), (1.05, 16, 2, 19)])
def test_fixation_is_exact_down_to_1e_15(w, size, radius, cells):
    options, chance = solvable(w, size)
    start = {"start": "disc", "disc_radius": radius} if radius else {}
    result = split(2000, win_fraction=1, **options, **start)
    assert abs(result.probability - chance(cells)) < 3 * error(result) < 0.25 * chance(cells)
    assert (result.survived, result.undecided, result.notes) == (None, 0, ())


@pytest.mark.parametrize(("runs", "most_warned"), [(5, 1), (20, 0.8), (80, 0.02)])
@pytest.mark.slow
def test_intervals_cover_the_truth_deep_in_the_rare_regime(runs, most_warned):
    options, chance = solvable(1.2, 8)
    scenario, repeats = Scenario(seed=runs, **options), 150
    blocks = (range(index * runs, (index + 1) * runs) for index in range(repeats))
    found = [split_runs(scenario, Criterion(1), block, silent).estimate() for block in blocks]
    assert sum(each.ci_low > chance(1) for each in found) <= 9
    assert sum(each.ci_high < chance(1) for each in found) <= 9
    assert sum(bool(each.notes) for each in found) <= most_warned * repeats
    if runs == 80:  # and they are no wider than the scatter needs
        scatter = np.std([each.probability for each in found])
        assert np.median([each.ci_high - each.ci_low for each in found]) < 1.35 * 2 * Z_95 * scatter


@pytest.mark.parametrize(
    ("options", "runs", "survived"),  # from an independent implementation
    [
        ({"sigma": 0.675, "delta": 0.045}, 8_366_873, 1000),
        ({"sigma": 1.35, "delta": 0.1}, 14_066_328, 1000),
        ({"sigma": 0.1, "delta": 0.1, "deme_size": 10, "migration": 0.3}, 300_000, 76),
    ],
)
def test_rare_survival_matches_counts(options, runs, survived):
    result = split(1000, **options)
    assert abs(result.probability - survived / runs) < 3 * math.hypot(error(result), math.sqrt(survived) / runs)
    assert error(result) < 0.15 * result.probability


@pytest.mark.parametrize(
    "options",
    [
        {"initial_radius": 10, "final_radius": 24, "sigma": 3, "delta": 0},
        {"initial_radius": 6, "final_radius": 24, "delta": -1.2, "start": "disc", "disc_radius": 1.5},
        {"sigma": 2.5, "delta": 0.25, "start": "disc", "disc_radius": 1},
    ],
)
def test_it_matches_direct_runs(options):
    direct, result = survival(Scenario(seed=2, **options), runs=100_000), split(3000, **options)
    assert abs(result.probability - direct.probability) < 3 * math.hypot(error(result), error(direct))
    assert error(result) < 0.1 * result.probability < 0.01


def test_on_a_tumor_the_time_left_counts_as_well_as_the_size():
    """So weak a strain lasts by staying small, and levels of size alone would not help it."""
    result = split(400, delta=-2, initial_radius=6, final_radius=24)
    assert result.ci_high < 3 * result.ci_low < 1e-9
    assert not result.notes


def test_what_is_common_is_counted():
    result, direct = split(500, delta=0.5), survival(Scenario(seed=1, delta=0.5), runs=500)
    assert (result.probability, result.ci_low) == pytest.approx((direct.probability, direct.ci_low))
    assert direct.ci_high <= result.ci_high < 1.01 * direct.ci_high


def test_scores_of_0_and_1_give_wilsons_interval():
    counts = np.array([0, 1, 17, 49, 50])
    assert np.allclose(mean_interval(counts, counts, 50), wilson_interval(counts, 50))


def test_doomed_mutualists_get_an_upper_limit_and_no_false_survivor():
    result = split(300, sigma=-0.5, delta=-0.4)
    assert result.probability == result.ci_low == 0 < result.ci_high < 1e-15
    assert "No run got through" in result.notes[-1]


def test_beyond_the_deepest_level_the_upper_limit_holds():
    options, chance = solvable(1.2, 14)
    result = split(300, win_fraction=1, **options)
    assert result.probability == 0 < chance(1) < result.ci_high < 1e-25


def test_a_few_runs_bring_a_warning():
    options, _ = solvable(1.2, 8)
    result = split(4, win_fraction=1, **options)
    assert "A few runs carry" in result.notes[0]
    assert 0 < result.ci_low == pytest.approx(result.probability / 40, rel=1e-6, abs=0)


@pytest.mark.parametrize("delta", [0, -0.1])
def test_where_every_clone_dies_it_says_so(delta):
    result = split(200, sigma=0.2, delta=delta)
    assert result.probability == 0
    assert ["dies in the end" in note for note in result.notes] == [True]


def test_clones_that_run_out_of_time_raise_the_upper_end():
    result = split(500, max_generations=150, sigma=1.35, delta=0.1)
    assert result.probability < 1e-6 < 7.1e-5 < result.ci_high < 1e-3
    assert f"{result.undecided} of the runs had neither" in result.notes[0]


def test_a_direct_study_with_no_survivor_points_to_splitting():
    assert "--method splitting" in survival(Scenario(seed=1, sigma=2, delta=0.05), runs=100).notes[0]
    assert "splitting" not in survival(Scenario(seed=1, sigma=2, delta=0), runs=100).notes[0]
    with pytest.raises(InputError, match="direct or splitting"):
        survival(Scenario(), runs=1, method="lucky")


def test_a_stopped_sweep_ends_with_the_same_numbers_on_any_threads(tmp_path):
    def stop(task, done, total):
        if done > 1300:
            raise Cancelled

    scenario, grid = Scenario(seed=1, delta=0.2), {"sigma": [2, 3]}
    with pytest.raises(Cancelled):
        survival_sweep(scenario, grid, runs=1000, method="splitting", out=tmp_path, threads=1, progress=stop)
    totals = []
    results = survival_sweep(
        scenario, grid, runs=1000, method="splitting", out=tmp_path, threads=2, progress=lambda *now: totals.append(now)
    )
    assert 0 < totals[-1][2] < 1000
    alone = survival(scenario.replace(sigma=3), runs=1000, method="splitting", threads=3)
    assert results[1].row() == alone.row()
    direct = survival(scenario.replace(sigma=3), runs=1000)
    assert np.array_equal(results[1].curve.probability, direct.curve.probability)
    with pytest.raises(InputError, match="--method splitting"):
        survival_sweep(scenario, grid, runs=1000, out=tmp_path)


def test_the_pilot_can_be_stopped():
    def stop(task, done, total):
        if task == "Choosing levels":
            raise Cancelled

    with pytest.raises(Cancelled):
        survival(Scenario(seed=1, sigma=2, delta=0.004), runs=1000, method="splitting", progress=stop)


def test_the_command_writes_a_table_that_can_be_fitted(tmp_path):
    options = ("--sigma", "1.5,2", "--delta", 0.1, "--runs", 250, "--seed", 1, "--method", "splitting", "--json")
    points = json.loads(antagon("survival", *options, "--out", tmp_path).stdout)["points"]
    rows = read_table(tmp_path / "survival.csv")
    assert [(row["survived"], row["method"]) for row in rows] == [("", "splitting")] * 2
    assert "--method splitting" in (tmp_path / "scenario.toml").read_text(encoding="utf-8")
    fit = fit_survival(tmp_path / "survival.csv")
    assert [(point.left_out, point.row.probability) for point in fit.points] == [("", p["probability"]) for p in points]
    plot_fit(fit, tmp_path / "fit")


def test_a_fit_weighs_an_estimate_like_the_count_that_would_give_it():
    constants = replace(theory.constants_of(Scenario()), delta0=0.1)
    counted, weighed = [], []
    for sigma in (0.5, 1, 1.5):
        for delta in (0.02, 0.04):
            runs = min(round(400 / theory.survival(sigma, delta, None, constants)), 10**15)
            survived = round(runs * theory.survival(sigma, delta, None, constants) * (1 + 0.03 * sigma**2))
            estimate = {"probability": survived / runs, "ci_low": float(wilson_interval(survived, runs)[0])}
            counted.append({"sigma": sigma, "delta": delta, "runs": runs, "survived": survived})
            weighed.append({"sigma": sigma, "delta": delta, "runs": 1000, "survived": None} | estimate)
    estimates = fit_survival(counted).estimates
    assert sum(not estimate.held for estimate in estimates.values()) >= 2
    for name, expected in estimates.items():
        found = fit_survival(weighed).estimates[name]
        assert (found.value, found.error) == pytest.approx((expected.value, expected.error), rel=1e-4)
    with pytest.raises(InputError, match="ci_low must lie"):
        fit_survival([weighed[0] | {"ci_low": 0.5}])
