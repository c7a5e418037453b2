"""The walk over a run's forks, with levels made by hand."""

import math

import numpy as np
import pytest

from antagon import Scenario
from antagon.engines.clones.splitting import FIRST_GATE, LASTED, SURVIVED, Levels, Tree
from antagon.engines.clones.state import DIED, Goal
from antagon.engines.runtime.random import stream_key
from antagon.progress import silent
from antagon.studies.survival import Criterion
from antagon.studies.survival.point import prepare
from tests.twins.random import subkey

KEY = stream_key(1)
ALWAYS_YELLOW = {"sigma": -2.25, "delta": 4.5}
SPHERE = {"initial_radius": 4, "final_radius": 14}


def engine_for(win_fraction=None, **options):
    return prepare(Scenario(seed=1, **options), Criterion(win_fraction), 1, silent).new_engine()


def levels_of(weights, timed):
    """A level for every size."""
    weights = np.array(weights, np.float64, order="C", ndmin=2)
    sizes = np.append(np.arange(weights.shape[1]), 2**62)
    return Levels(timed, sizes, weights, np.ones(weights.shape, np.int64))


def halving(generations, forks, sizes=8000):
    """The weight halves, and a little more, at each of the generations in `forks`."""
    column = 0.45 ** np.searchsorted(forks, np.arange(generations), side="right")
    return levels_of(np.repeat(column[:, None], sizes, axis=1), timed=True)


def explored(engine, runs, goal, levels, **changes):
    tree = Tree.of(engine.state_words(), KEY, runs, goal, levels)._replace(**changes)
    while tree.finished < len(runs):
        engine.explore(tree)
    return tree


@pytest.mark.parametrize("options", [{}, SPHERE, {"deme_size": 4}], ids=["flat", "sphere", "demes"])
def test_without_forks_a_run_is_a_plain_one(options):
    engine, goal = engine_for(sigma=0.1, delta=0.3, **options), Goal(10, 2**62, math.inf)
    lasted = explored(engine, range(5, 65), goal, levels_of([1], timed=False)).scores[:, LASTED]
    fates, ends = np.empty(1, np.int8), np.empty(1, np.int64)
    for run, score in enumerate(lasted, 5):
        assert engine.follow(tuple(map(np.uint64, subkey(KEY, run))), 1, goal, fates, ends) == 1
        assert score == (fates[0] != DIED)
    assert 0 < lasted.sum() < len(lasted)


@pytest.mark.parametrize(
    ("options", "generations"),
    [({}, 90), ({"size": (65, 10), "win_fraction": 1}, 90), (SPHERE, 10)],
    ids=["a sheet that grows", "periodic", "sphere"],
)
@pytest.mark.parametrize("words", [100_000, 60, 0])
def test_where_nothing_is_left_to_chance_every_copy_repeats_the_original(options, generations, words):
    goal, room = Goal(generations, 2**62, math.inf), np.empty(words, np.uint64)
    alone = explored(engine_for(**ALWAYS_YELLOW, **options), range(1), goal, halving(generations, []))
    levels = halving(generations, [2, 5, 7, 40, 71])
    tree = explored(engine_for(**ALWAYS_YELLOW, **options), range(1), goal, levels, words=room)
    assert np.allclose(tree.arrivals, alone.arrivals)
    assert tree.scores[0] == pytest.approx([0, 1, 1])
    assert (alone.arrivals.sum(axis=1) == 1).all()


def test_growth_before_a_fork_is_no_evidence_of_safety():
    def last_generation(forks):
        tree = explored(engine_for(**ALWAYS_YELLOW), range(1), Goal(90, 2**62, 14.0), halving(90, forks))
        assert tree.scores[0, SURVIVED] == pytest.approx(1)
        return np.flatnonzero(tree.arrivals.any(axis=1))[-1], np.argmax(tree.arrivals, axis=1)

    safe, _ = last_generation([])
    later, sizes = last_generation([safe - 3])
    assert sizes[safe] - 1 >= 280 > sizes[safe - 2] - 1
    assert sizes[later] - sizes[safe - 2] >= 280 > sizes[later - 2] - sizes[safe - 2]


def test_pauses_and_the_cut_between_runs_change_nothing(monkeypatch):
    options, goal = {"sigma": 0.5, "delta": 0.1}, Goal(10_000, 2**62, 14.0)
    levels = levels_of(0.2 / np.arange(1, 100) ** 1.2, timed=False)
    whole = explored(engine_for(**options), range(40), goal, levels).scores
    monkeypatch.setattr("antagon.engines.clones.engine._WORK_PER_CALL", 37)
    parts = [explored(engine_for(**options), runs, goal, levels).scores for runs in (range(13), range(13, 40))]
    assert np.array_equal(np.vstack(parts), whole)
    assert np.count_nonzero(whole[:, SURVIVED]) > 5


def test_levels_that_are_far_wrong_cannot_make_a_run_endless():
    levels = levels_of(1e-3 ** np.arange(100), timed=False)
    tree = explored(engine_for(**ALWAYS_YELLOW), range(2), Goal(20, 2**62, math.inf), levels, max_work=10_000)
    assert tree.scores[:, LASTED] == pytest.approx([1, 1])


@pytest.mark.slow
def test_senseless_levels_leave_no_bias():
    """A neutral cell takes over 16 with probability 1/16. These weights copy and drop at nearly every step."""
    weights = np.random.default_rng(1).choice([1, 0.5, 0.08, 0.03], 16)
    engine = engine_for(size=4, win_fraction=1)
    scores = explored(engine, range(250_000), Goal(10_000, 16, math.inf), levels_of(weights, timed=False)).scores
    won = scores[:, SURVIVED]
    assert abs(won.mean() - 1 / 16) < 3 * won.std() / math.sqrt(len(won)) < 0.05 / 16
    assert np.allclose(scores[:, FIRST_GATE], 1)
