import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import InputError, Scenario
from antagon.analysis.intervals import wilson_interval
from antagon.errors import Cancelled
from antagon.studies.survival import Criterion, Tally, ensemble, survival, survival_curves, survival_tally
from antagon.studies.survival.point import point_key
from antagon.studies.survival.tally import recorded_generations
from tests.support.strategies import rules

FLAT = Scenario(sigma=0.1, delta=0.1, seed=1)
SPHERE = Scenario(initial_radius=5, final_radius=14, sigma=0.1, delta=0.1, seed=1)


@given(st.sampled_from([FLAT, SPHERE]), st.integers(0, 500), st.integers(1, 4))
def test_a_tally_does_not_depend_on_cuts_or_threads(scenario, cut, threads):
    whole = survival_tally(scenario, Criterion(), range(500), threads=1)
    first, second = (
        survival_tally(scenario, Criterion(), part, threads=threads) for part in (range(cut), range(cut, 500))
    )
    assert Tally(**json.loads(json.dumps(asdict(first)))) + second == whole
    assert whole.runs == 500


def test_tallies_of_different_lengths_are_not_added():
    with pytest.raises(ValueError, match="cannot be added"):
        Tally.empty(3) + Tally.empty(4)


def test_each_point_has_its_own_stream_and_idle_options_leave_it_alone():
    points = [FLAT, FLAT.replace(delta=0.2), FLAT.replace(sigma=0), FLAT.replace(disc_radius=2), FLAT.replace(seed=2)]
    points += [SPHERE, SPHERE.replace(initial_radius=6), SPHERE.replace(final_radius=13)]
    assert len({point_key(point, Criterion()) for point in points}) == len(points)
    assert point_key(FLAT.replace(size=8, start="mixed"), Criterion(max_generations=5)) == point_key(FLAT, Criterion())


@pytest.mark.parametrize("scenario", [FLAT.replace(generations=2000), SPHERE])
def test_live_curves_are_beginnings_of_one_ensemble(scenario, monkeypatch):
    monkeypatch.setattr(ensemble, "_TURN_SECONDS", 0.002)
    curves = list(survival_curves(scenario, runs=30_000, threads=3))
    runs = [curve.runs for curve in curves]
    assert len(runs) > 1
    assert runs == sorted(set(runs))
    assert runs[-1] == 30_000
    for curve in (curves[0], curves[len(curves) // 2], curves[-1]):
        alone = survival(scenario, runs=curve.runs, max_generations=scenario.generations).curve
        assert np.array_equal(curve.probability, alone.probability)
        assert curve.generations[[0, -1]].tolist() == [0, scenario.generations]


@given(rules(), st.sampled_from([FLAT.replace(generations=60), SPHERE]), st.sampled_from([0, 3]))
def test_any_rule_gives_a_curve_that_falls_from_one(rule, scenario, radius):
    start = "disc" if radius else "mixed"
    scenario = scenario.replace(sigma=rule.sigma, delta=rule.delta, start=start, disc_radius=radius)
    *_, curve = survival_curves(scenario, runs=50)
    assert curve.probability[0] == 1
    assert np.all(np.diff(curve.probability) <= 0)
    assert np.all((curve.ci_low <= curve.probability) & (curve.probability <= curve.ci_high))


@pytest.mark.parametrize("scenario", [FLAT, SPHERE])
def test_no_generations(scenario):
    *_, curve = survival_curves(scenario.replace(generations=0), runs=10)
    assert (curve.generations.tolist(), curve.probability.tolist()) == ([0], [1])


@given(st.integers(0, 10**9))
def test_long_curves_are_thinned(horizon):
    generations = recorded_generations(horizon)
    assert len(generations) <= 501
    assert np.all(np.diff(generations) > 0)
    assert generations[-1] == horizon
    assert {0, *(10**power for power in range(10) if 10**power <= horizon)} <= set(generations.tolist())


@pytest.mark.parametrize("scenario", [FLAT, SPHERE])
def test_undecided_runs_raise_only_the_upper_end(scenario):
    result = survival(scenario, runs=1000, max_generations=3)
    assert (result.survived, result.probability, result.ci_low) == (0, 0, 0)
    assert result.undecided == round(1000 * result.curve.probability[-1]) > 300
    assert result.ci_high == wilson_interval(result.undecided, 1000)[1]
    assert "--max-generations" in result.notes[0]


@pytest.mark.parametrize(("sigma", "delta"), [(0, 0), (0.675, 0), (0, -0.05), (0.675, 0.002), (4.5, 0), (-1, -0.5)])
def test_a_large_disc_that_cannot_grow_is_no_winner(sigma, delta):
    result = survival(Scenario(sigma=sigma, delta=delta, disc_radius=40, seed=1), runs=20, max_generations=1000)
    assert result.survived == 0
    assert any("dies in the end" in note for note in result.notes) == (0 <= sigma < 4.5 and delta <= 0)


def test_a_large_disc_that_grows_is_a_winner():
    assert survival(Scenario(sigma=0.675, delta=0.1, disc_radius=40, seed=1), runs=20).survived == 20


def test_mutualists_persist_despite_a_disadvantage():
    result = survival(Scenario(sigma=-1, delta=-0.1, seed=1), runs=2000)
    assert (result.ci_low > 0.05, result.undecided) == (True, 0)
    assert "coexist" in result.notes[0]


def test_a_neutral_clone_reaches_a_share_of_the_box_as_a_martingale_must():
    result = survival(Scenario(size=10, seed=1), runs=100_000, win_fraction=0.25)
    # It overshoots 25 cells by a few.
    assert 1 / 30 < result.ci_low < result.ci_high < 1 / 25
    assert Criterion(0.07).goal(Scenario(size=10)) == (100_000, 7, math.inf)


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(disc_radius=1000, generations=10**9, seed=1),
        Scenario(initial_radius=40, final_radius=60, disc_radius=60, delta=-0.01, seed=1),
    ],
)
def test_endless_work_can_be_cancelled(scenario):
    calls = []

    def progress(task, done, total):
        calls.append(task)
        if calls.count("Following clones") == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        list(survival_curves(scenario, runs=10**9, progress=progress))


def test_a_drawn_seed_is_recorded():
    result = survival(Scenario(delta=0.1), runs=2000)
    assert np.array_equal(survival(result.scenario, runs=2000).curve.probability, result.curve.probability)


@pytest.mark.parametrize(
    ("scenario", "options", "message"),
    [
        (FLAT, {"runs": 0}, "--runs"),
        (FLAT, {"win_fraction": 0}, "--win-fraction must be a number above 0"),
        (FLAT, {"win_fraction": math.nan}, "--win-fraction"),
        (FLAT, {"max_generations": -1}, "--max-generations"),
        (FLAT, {"threads": 0}, "--threads"),
        (FLAT.replace(disc_radius=5000), {}, "--disc-radius"),
        (SPHERE, {"win_fraction": 0.5}, "leave --win-fraction out"),
    ],
)
def test_bad_input_is_named(scenario, options, message):
    with pytest.raises(InputError, match=message):
        survival(scenario, **{"runs": 10, **options})
