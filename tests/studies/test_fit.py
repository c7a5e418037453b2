import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from antagon import InputError, Scenario, fit_survival, survival_sweep, theory

pytestmark = pytest.mark.filterwarnings("error")

TRUE = {
    "flat": theory.Constants(dg_over_a0=1.2, dg=1.2, ds=0.04, delta0=0.12),
    "sphere": theory.Constants(dg_over_a0=0.9, dg=20, ds=0.5),
}


def table(geometry="flat", sigmas=(0, 0.1, 0.2, 0.4), deltas=(0.02, 0.05, 0.1), runs=200_000, seed=0, constants=None):
    random, constants = np.random.default_rng(seed), constants or TRUE[geometry]
    rows = []
    for sigma, delta, radius in product(sigmas, deltas, [None] if geometry == "flat" else [10, 40]):
        plain = sigma == 0 and radius is None
        chance = theory.kimura(delta, constants) if plain else theory.survival(sigma, delta, radius, constants)
        survived = random.binomial(runs, chance)
        rows.append({"sigma": sigma, "delta": delta, "initial_radius": radius, "runs": runs, "survived": survived})
    return rows


@pytest.mark.parametrize(("geometry", "repeats"), [("flat", 80), ("sphere", 40)])
@pytest.mark.slow
def test_errors_match_the_scatter_about_known_constants(geometry, repeats):
    fits = [fit_survival(table(geometry, seed=seed)) for seed in range(repeats)]
    assert len(fits[0].estimates) == 3
    for name in fits[0].estimates:
        truth = getattr(TRUE[geometry], name)
        pulls = np.array([(fit.estimates[name].value - truth) / fit.estimates[name].error for fit in fits])
        assert abs(pulls.mean()) < 3 / math.sqrt(repeats)
        assert pulls.std() == pytest.approx(1, abs=3 / math.sqrt(2 * repeats))
    freedom = fits[0].degrees_of_freedom
    assert np.mean([fit.deviance for fit in fits]) == pytest.approx(freedom, abs=3 * math.sqrt(2 * freedom / repeats))
    assert np.mean([fit.p_value for fit in fits]) == pytest.approx(0.5, abs=3 / math.sqrt(12 * repeats))


def test_drift_comes_from_the_rows_without_antagonism():
    rows = table()
    whole, first = fit_survival(rows), fit_survival(rows[:3])
    assert whole.estimates["dg_over_a0"].value == first.estimates["dg_over_a0"].value
    assert [estimate.held for estimate in first.estimates.values()] == [False, True, True]
    joint = fit_survival(rows[3:])
    assert "fitted with the others" in " ".join(joint.notes)
    assert joint.constants.dg_over_a0 == pytest.approx(1.2, abs=3 * joint.estimates["dg_over_a0"].error)


def test_one_advantage_cannot_fix_delta0():
    fit = fit_survival(table(deltas=[0.05]))
    assert [estimate.held for estimate in fit.estimates.values()] == [False, False, True]
    assert fit.constants.delta0 == 0.054
    assert "cannot fix δ0" in " ".join(fit.notes)


def test_data_with_no_correction_say_so():
    fit = fit_survival(table(constants=replace(TRUE["flat"], delta0=math.inf)))
    assert not fit.poor
    assert "1/δ0 is within" in " ".join(fit.notes)


def test_a_poor_fit_scales_the_errors_it_touches():
    rows = table()
    rows[4]["survived"] *= 2
    fit = fit_survival(rows)
    ratio, drift = fit.estimates["ds_over_dg"], fit.estimates["dg_over_a0"]
    assert fit.poor
    assert ratio.scaled_error == pytest.approx(ratio.error * math.sqrt(fit.deviance / 9))
    assert drift.scaled_error == drift.error
    assert max(fit.points, key=lambda point: point.residual) is fit.points[4]


def test_rows_with_no_survivor_count():
    rows = table()
    empty = {"sigma": 0.4, "delta": 0.05, "runs": 200_000, "survived": 0}
    assert fit_survival([*rows, empty]).constants.ds > 1.01 * fit_survival(rows).constants.ds
    assert fit_survival([*rows, empty | {"sigma": 4}]).degrees_of_freedom == 9


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"start": "disc"}, "one cell"),
        ({"disc_radius": 4}, "one cell"),
        ({"delta": 0}, "δ ≤ 0"),
        ({"sigma": -0.1}, "σ < 0"),
        ({"sigma": 0.05}, "no barrier"),
        ({"undecided": 100}, "undecided"),
        ({"survived": ""}, "no count"),
        ({"initial_radius": 20}, "not flat"),
    ],
)
def test_rows_outside_the_theory_are_left_out(change, words):
    fit = fit_survival([*table(), {"sigma": 0.2, "delta": 0.1, "runs": 1000, "survived": 500} | change], "flat")
    assert fit.estimates == fit_survival(table()).estimates
    assert words in fit.notes[0]


def test_only_the_longest_growth_is_used():
    rows = [row | {"final_radius": 200} for row in table("sphere")]
    early = [row | {"final_radius": 60, "survived": 2 * row["survived"]} for row in rows]
    assert fit_survival(early + rows).estimates == fit_survival(rows).estimates


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "no rows"),
        (table() + table("sphere"), "--geometry"),
        (table(deltas=[0]), "No row can be fitted"),
        ([row | {"survived": 0} for row in table()], "too few survivors"),
        ([{"sigma": 0, "delta": 0.1}], "no column runs, survived"),
        ([table()[0] | {"runs": 3}], "row 1: survived and undecided"),
        ([table()[0] | {"sigma": "nan"}], "must each be a number"),
        ([table()[0] | {"delta": "much"}], "delta must be a number"),
        ([table()[0] | {"survived": 0.5}], "whole number"),
        ([table()[0] | {"geometry": "sphere"}], "initial_radius"),
    ],
)
def test_refusals(rows, words):
    with pytest.raises(InputError, match=words):
        fit_survival(rows)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "no rows"), (b"\x89PNG\r\n", "not a CSV"), (b"sigma,delta,runs,survived\n0\n", "line 2: it has 1")],
)
def test_broken_files(tmp_path, content, words):
    (tmp_path / "survival.csv").write_bytes(content)
    with pytest.raises(InputError, match=words):
        fit_survival(tmp_path / "survival.csv")


@pytest.mark.parametrize(
    ("sigma", "size", "win_fraction", "is_kept"),
    [
        (0, 8, 1, False),
        (0, 16.0, 1, True),
        (0.675, 32, 1, False),
        (0.675, 512, 0.001, False),
        (0.675, "4096x8", 1, False),
        (0.675, "1,024", 0.1, True),
        (0.675, 8, None, True),
    ],
)
def test_a_win_counts_only_far_above_the_critical_and_drift_sizes(sigma, size, win_fraction, is_kept):
    row = {"sigma": sigma, "delta": 0.045, "runs": 1000, "survived": 9, "size": size, "win_fraction": win_fraction}
    fit = fit_survival([*table(), row])
    assert (not fit.points[-1].left_out) == is_kept
    assert any("--win-fraction" in note for note in fit.notes) != is_kept


def test_results_and_their_table_give_one_fit(tmp_path):
    scenario = Scenario(delta=0.2, seed=1)
    results = survival_sweep(scenario, {"size": [4, "16x32"]}, runs=500, win_fraction=0.5, out=tmp_path)
    fit = fit_survival(results)
    assert [(point.row.winning_cells, bool(point.left_out)) for point in fit.points] == [(8, True), (256, False)]
    assert fit.constants == fit_survival(tmp_path / "survival.csv").constants == fit_survival(results[1]).constants
    with pytest.raises(InputError, match="needs the lattice's size"):
        fit_survival([results[1].row() | {"size": None}])
