"""The studies on rough tumors, where each run grows a tumor of its own and the whole matrix matters."""

import csv
import math

import numpy as np
import pytest

from antagon import InputError, Scenario, coarsening, fit_survival, survival, survival_sweep, times
from antagon.engines.clones.state import DIED, SAFE
from antagon.engines.rough import clones
from antagon.errors import Cancelled
from antagon.geometry.rough import tumor_bytes
from antagon.io import capacity
from antagon.progress import FOLLOWING, silent
from antagon.studies.live.budget import Budget
from antagon.studies.live.critical import critical_disc
from antagon.studies.live.questions import question_for
from antagon.studies.survival import Criterion, survival_tally
from antagon.studies.survival.point import point_key, prepare
from antagon.studies.sweep import Grid
from antagon.theory.predictions import doubt_about_survival, expected_survival
from tests.support.reference import ROUGH_SURVIVAL
from tests.support.sweeps import saved_runs

SMALL = Scenario(geometry="rough", initial_radius=3, final_radius=6, sigma=0.2, delta=0.4, seed=1)
LAGGING = SMALL.replace(payoffs=[[0, -0.4], [0, 0]])
"""The same σ and δ, with equally fast pure strains."""
DOOMED = SMALL.replace(payoffs=[[0, 1.3], [-1.5, 0]])


def fates_of(scenario, runs):
    """Also how many calls they took."""
    point = prepare(scenario, Criterion(), 1, silent)
    engine, fates, ends = point.new_engine(), np.empty(runs, np.int8), np.empty(runs, np.int64)
    done = calls = 0
    while done < runs:
        done += engine.follow(point.key, done, point.goal, fates[done:], ends[done:])
        calls += 1
    return fates.tolist(), ends.tolist(), calls


@pytest.mark.slow
def test_survival_matches_the_independent_counts():
    """The row in which rough and smooth differ most: a smooth tumor would miss it by nine standard errors."""
    sigma, delta, runs, survived, _ = ROUGH_SURVIVAL[2]
    result = survival(SMALL.replace(initial_radius=6, final_radius=12, sigma=sigma, delta=delta), runs=1500)
    chance = survived / runs
    assert abs(result.probability - chance) < 3.5 * math.sqrt(chance * (1 - chance) * (1 / runs + 1 / result.runs))


def test_runs_add_up_on_any_threads():
    whole = survival_tally(SMALL, Criterion(), range(60), threads=1)
    parts = [survival_tally(SMALL, Criterion(), part, threads=3) for part in (range(25), range(25, 60))]
    assert parts[0] + parts[1] == whole
    assert 0 < whole.survived < 60
    assert whole.deaths[0] == whole.undecided == 0


def test_pauses_change_no_fate(monkeypatch):
    *whole, calls = fates_of(SMALL, 20)
    monkeypatch.setattr(clones, "_CELLS_PER_CALL", 50)
    *paused, more_calls = fates_of(SMALL, 20)
    assert paused == whole
    assert more_calls > 20 * calls


def test_a_run_ends_once_its_clone_is_lost_or_has_the_whole_frontier():
    far = DOOMED.replace(final_radius=40)
    fates, ends, _ = fates_of(far, 10)
    assert set(fates) == {DIED}
    assert max(ends) < 10
    assert fates_of(far.replace(disc_radius=100), 2)[:2] == ([SAFE] * 2, [0, 0])


def test_a_large_tumor_can_be_stopped_before_its_first_run_ends():
    reports = []

    def stop(task, done, total):
        reports.append((task, done))
        if len(reports) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        survival(SMALL.replace(initial_radius=80, final_radius=81), runs=2, threads=2, progress=stop)
    assert reports == [(FOLLOWING, 0)] * 3


def test_a_stopped_sweep_resumes_to_the_same_tables(tmp_path):
    def stop(task, done, total):
        if done > 100:
            raise Cancelled

    grid, stopped, whole = {"payoff_1_1": [0, 0.5]}, tmp_path / "stopped", tmp_path / "whole"
    with pytest.raises(Cancelled):
        survival_sweep(LAGGING, grid, runs=200, out=stopped, threads=1, progress=stop)
    assert 0 < saved_runs(stopped) < 400
    for folder in (stopped, whole):
        survival_sweep(LAGGING, grid, runs=200, out=folder, threads=2)
    for name in ("survival.csv", "curves.csv"):
        assert (stopped / name).read_bytes() == (whole / name).read_bytes()


def test_memory_is_checked_for_each_thread(monkeypatch):
    scenario = DOOMED.replace(final_radius=100)
    monkeypatch.setattr(capacity, "free_memory", lambda: 1.5 * tumor_bytes(scenario))
    assert survival(scenario, runs=2, threads=1).runs == 2
    with pytest.raises(InputError, match="fewer --threads"):
        survival(scenario, runs=2, threads=2)


def test_the_whole_matrix_reaches_the_keys_and_the_tables(tmp_path):
    assert (LAGGING.sigma, LAGGING.delta) == (SMALL.sigma, SMALL.delta)
    assert point_key(LAGGING, Criterion()) != point_key(SMALL, Criterion())
    community = SMALL.replace(payoffs=[[0, 0, 0], [0, 0.5, 0.1], [0, -0.2, 0.3]])
    survival_sweep(community.pair(2, 1), {"payoff_1_0": [0.1, 0.2]}, runs=4, out=tmp_path)
    for name in ("survival.csv", "curves.csv"):
        last = [*csv.DictReader((tmp_path / name).read_text(encoding="utf-8-sig").splitlines())][-1]
        assert [float(last[f"payoff_{i}_{j}"]) for i in (0, 1) for j in (0, 1)] == [0.3, -0.2, 0.2, 0.5]


def test_the_whole_matrix_reaches_the_engine():
    """Both are neutral, but on the second a pocket on yellow parents fills ten times as fast."""
    start = SMALL.replace(disc_radius=3, final_radius=9)
    goal = Criterion().goal(start)._replace(size=300)
    reached = []
    for payoffs in ([[0, 0], [0, 0]], [[0, 9], [0, 9]]):
        engine, fates, ends = clones.RoughClones(start.replace(payoffs=payoffs)), np.empty(1, np.int8), np.empty(1, int)
        while not engine.follow(point_key(start, Criterion()), 0, goal, fates, ends):
            pass
        reached.append(ends[0])
    assert reached[1] < reached[0]


def test_a_sweep_does_not_drop_the_matrix():
    with pytest.raises(InputError, match="sweep their entries"):
        survival_sweep(LAGGING, {"sigma": [0, 0.2]}, runs=1)
    with pytest.raises(InputError, match="sweep their entries"):
        Grid.spanning({"delta": [0.1, 0.2]}, SMALL.replace).pair(1, 0)


def test_what_needs_a_smooth_tumor_is_refused_with_the_reason():
    with pytest.raises(InputError, match="without its whole tumor"):
        survival(SMALL, runs=10, method="splitting")
    lost = survival(DOOMED, runs=3)
    assert (lost.survived, lost.notes) == (0, ())
    with pytest.raises(InputError, match="smooth frontiers"):
        fit_survival([lost])
    assert math.isnan(expected_survival(SMALL))
    assert "smooth spheres" in doubt_about_survival(SMALL)
    with pytest.raises(InputError, match="too slow"):
        next(critical_disc(SMALL, 3, 0).answers(Budget(1)))


@pytest.mark.slow
def test_times_counts_the_same_clones_and_says_what_it_lacks():
    scenario = SMALL.replace(sigma=1.5, final_radius=5)
    result = times(scenario, runs=100)
    assert result.survived == survival(scenario, runs=100).survived
    assert 0 < result.critical_radius.value < 3
    assert "smooth spheres" in result.missing["paper_critical_radius"]
    assert {"fixation", "front_speed"} <= result.missing.keys()


@pytest.mark.parametrize("count", [2, 3])
def test_coarsening_keeps_the_width_apart_from_the_shares(count):
    result = coarsening(SMALL.replace(payoffs=np.zeros((count, count))), runs=3)
    assert result.fractions.value.shape == (4, count)
    assert np.allclose(result.fractions.value.sum(axis=1), 1)
    last = result._rows()[-1]
    assert 0.2 < last["surface_width"] < 1.5
    assert 0 < last["surface_width_error"] < 0.2


def test_the_windows_sweeps_keep_the_pure_rates_and_stop_where_a_pocket_would():
    points = question_for(LAGGING.replace(final_radius=60), 0, "sigma").scenarios
    assert LAGGING.payoffs in [point.payoffs for point in points]
    assert {(point.payoffs[1][1], point.delta, point.generations) for point in points} == {(0, 0.4, 10)}
    assert question_for(SMALL.replace(sigma=2.1), 0, "sigma").scenarios[-1].sigma < 2.6
