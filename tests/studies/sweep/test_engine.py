import threading
import time
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antagon
from antagon import InputError, Scenario
from antagon.errors import Cancelled
from antagon.io.locks import locked_folder
from antagon.io.packing import children as tumor_tables
from antagon.progress import silent
from antagon.studies.sweep import Grid, sweep
from tests.support.sweeps import Noise, saved_runs

POINTS = [Scenario(sigma=sigma, seed=1) for sigma in (0, 0.1, 0.2)]


def in_order(scenario, runs):
    tasks = [range(first, min(first + 3, runs)) for first in range(0, runs, 3)]
    return reduce(np.add, [Noise(seconds=0).compute(scenario, task, 1, silent) for task in tasks])


def stop_after(runs):
    def progress(task, done, total):
        if done >= runs:
            raise Cancelled

    return progress


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_sums_are_added_in_the_order_of_the_runs(threads):
    outcome = sweep(Noise(), POINTS, 100, None, threads=threads)
    assert np.array_equal(outcome.results, [in_order(scenario, 100) for scenario in POINTS])


def test_a_stopped_sweep_goes_on_with_its_recorded_seed(tmp_path):
    unseeded = [scenario.replace(seed=None) for scenario in POINTS]
    with pytest.raises(Cancelled):
        sweep(Noise(), unseeded, 100, tmp_path, threads=1, progress=stop_after(140))
    saved = saved_runs(tmp_path)
    assert 140 <= saved < 200
    outcome = sweep(Noise(), unseeded, 100, tmp_path, threads=4, overwrite=True)
    assert outcome.resumed_runs == saved
    assert np.array_equal(outcome.results, [in_order(scenario, 100) for scenario in outcome.points])
    again = sweep(Noise(broken_sigma=0), unseeded, 100, tmp_path)
    assert (again.resumed_runs, again.failures, again.points) == (300, {}, outcome.points)
    assert sweep(Noise(), unseeded, 100, tmp_path, overwrite=True).resumed_runs == 0


def test_a_failed_point_spares_the_others_and_is_tried_again(tmp_path):
    outcome = sweep(Noise(broken_sigma=0.1), POINTS, 20, tmp_path)
    assert outcome.failures == {1: "It broke."}
    assert [result is None for result in outcome.results] == [False, True, False]
    assert np.array_equal(sweep(Noise(), POINTS, 20, tmp_path).results, [in_order(each, 20) for each in POINTS])


@pytest.mark.parametrize(
    ("points", "runs", "named"),
    [
        (POINTS, 7, "--runs 6, not 7"),
        (POINTS[:2], 6, "--sigma 0.0,0.1,0.2, not 0.0,0.1"),
        ([each.replace(seed=2) for each in POINTS], 6, "--seed 1, not 2"),
    ],
)
def test_another_sweep_is_refused_unless_it_may_overwrite(tmp_path, points, runs, named):
    sweep(Noise(), POINTS, 6, tmp_path)
    before = (tmp_path / "sweep.db").read_bytes()
    with pytest.raises(InputError, match=named):
        sweep(Noise(), points, runs, tmp_path)
    assert (tmp_path / "sweep.db").read_bytes() == before
    assert sweep(Noise(), points, runs, tmp_path, overwrite=True).resumed_runs == 0


@pytest.mark.parametrize("name", ["noise.csv", "sweep.db"])
def test_foreign_files_are_kept(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="--overwrite"):
        sweep(Noise(), POINTS, 6, tmp_path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "mine")]
    assert not sweep(Noise(), POINTS, 6, tmp_path, overwrite=True).failures


def test_a_folder_has_one_writer(tmp_path):
    with locked_folder(tmp_path), pytest.raises(InputError, match="Another antagon"):
        sweep(Noise(), POINTS, 6, tmp_path, overwrite=True)


def test_an_endless_sweep_starts_at_once_and_holds_little_behind_a_slow_task():
    started, released = [], threading.Event()

    class Stuck(Noise):
        def compute(self, scenario, replicates, threads, progress):
            started.append(replicates)
            while replicates.start == 0 and not released.wait(0.01):
                progress("Stuck", 0, 1)
            return np.zeros(1)

    deadline = time.monotonic() + 0.5

    def progress(task, done, total):
        if time.monotonic() > deadline and len(started) > 32:
            raise Cancelled

    with pytest.raises(Cancelled):
        sweep(Stuck(), POINTS, 10**15, None, threads=2, progress=progress)
    assert len(started) <= 34


@pytest.mark.parametrize(
    ("runs", "least", "expected"), [(3, 1, [6]), (6, 1, [3, 3]), (18, 1, [1] * 6), (9, 2, [2] * 3)]
)
def test_tasks_side_by_side_use_exactly_the_cores(runs, least, expected):
    used, together = [], threading.Barrier(len(expected), timeout=60)

    class Counting(Noise):
        def threads_per_task(self, scenario, cores):
            return least

        def compute(self, scenario, replicates, threads, progress):
            used.append(threads)
            return together.wait()

    assert not sweep(Counting(), POINTS[:1], runs, None, threads=6).failures
    assert used == expected


def test_ranges_meet_round_values_exactly():
    axes = Grid.spanning({"sigma": "0:0.6:7", "delta": "−0.1:0.2:4,0.5", "size": "8,16x4"}, Scenario).axes
    assert axes == {"sigma": [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6], "delta": [-0.1, 0, 0.1, 0.2, 0.5], "size": [8, "16x4"]}


@given(st.floats(-1, 1), st.floats(-1, 1), st.integers(2, 30))
def test_a_range_is_evenly_spaced_with_its_ends(first, last, count):
    values = Grid.spanning({"sigma": f"{first}:{last}:{count}"}, Scenario).axes["sigma"]
    assert (values[0], values[-1]) == (first, last)
    assert values == pytest.approx(np.linspace(first, last, count), abs=1e-11)


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({"sigma": "0:1"}, "FIRST:LAST:COUNT"),
        ({"sigma": "0:1:0.1"}, "FIRST:LAST:COUNT"),
        ({"sigma": "0:nan:3"}, "FIRST:LAST:COUNT"),
        ({"sigma": "0,,1"}, "a list"),
        ({"sigma": []}, "a list"),
        ({"sigma": 0.2}, "a list"),
        ({"sigma": "0:1:1e12"}, "100,000 points"),
        ({"sigma": range(10**12)}, "100,000 points"),
        ({"sigma": "0:1:1000", "delta": "0:1:1000"}, "1,000,000"),
        ({"sigma": [0, 9]}, "--sigma must be"),
        ({"sigma": [0.1, 0.1]}, "same point twice"),
        ({"sgima": [0]}, "nearest is 'sigma'"),
        ({"seed": [1, 2]}, "cannot be swept"),
        ({"size": [8, 16]}, "--win-fraction"),
        ({"fraction": [0.1, 0.2]}, "no effect"),
        ({"disc_radius": [1, 5000]}, "at most 4,096"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(tmp_path, axes, message):
    with pytest.raises(InputError, match=message):
        antagon.survival_sweep(Scenario(), axes, runs=10, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_survival_sweep_equals_its_points_alone_and_builds_each_table_of_children_once(monkeypatch):
    built, find = [], tumor_tables.find_children
    monkeypatch.setattr(tumor_tables, "find_children", lambda *arguments: built.append(1) or find(*arguments))
    monkeypatch.setattr(tumor_tables, "_children", {})
    grid = {"sigma": np.array([0, 0.5]), "final_radius": [12, 9]}
    results = antagon.survival_sweep(Scenario(initial_radius=5, seed=3), grid, runs=700)
    assert len(built) == 2
    assert [(each.scenario.sigma, each.scenario.final_radius) for each in results] == [
        (0, 12),
        (0, 9),
        (0.5, 12),
        (0.5, 9),
    ]
    for result in results:
        alone = antagon.survival(result.scenario, runs=700)
        assert alone.row() == result.row()
        assert np.array_equal(alone.curve.probability, result.curve.probability)
