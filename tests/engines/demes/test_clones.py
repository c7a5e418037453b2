import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.engines.clones.state import OUT_OF_TIME, REACHED_SIZE
from antagon.engines.demes import clones as demes
from antagon.engines.demes.clone_model import counted_individuals, first_fractions
from antagon.engines.runtime.random import stream_key
from antagon.model import lattice
from tests.support.clones import follow, outcome
from tests.support.strategies import rules, seeds
from tests.twins.deme_clones import deme_sizes
from tests.twins.random import subkey


def twin(scenario, box, key, replicate, generations):
    """An unbounded lattice is a box too large to matter."""
    start = np.rint(first_fractions(scenario, box) * scenario.deme_size).astype(int)
    width, height = box or (4096, 4096)
    origin = (height - len(start)) // 4 * 2, (width - start.shape[1]) // 2
    counts = {(row + origin[0], column + origin[1]): start[row, column] for row, column in np.argwhere(start).tolist()}
    if scenario.start == "disc":
        assert len(counts) == lattice.disc(min(width, 64), min(height, 64), 0, 0, scenario.disc_radius).sum()
    return deme_sizes(counts, (width, height), origin, scenario, subkey(key, replicate), generations)


@given(
    rule=rules(),
    deme_size=st.sampled_from([1, 7, 301]),
    migration=st.sampled_from([0, 0.013, 0.61]),
    radius=st.sampled_from([None, 0, 1, 2.7]),
    box=st.none() | st.tuples(st.sampled_from([4, 5, 11]), st.sampled_from([4, 6, 12])),
    seed=seeds,
)
def test_deme_clones_match_their_twin(rule, deme_size, migration, radius, box, seed):
    start = {"start": "single"} if radius is None else {"disc_radius": radius}
    scenario = Scenario(deme_size=deme_size, migration=migration, sigma=rule.sigma, delta=rule.delta, **start)
    engine, key = demes.DemeClones(scenario, box), stream_key(seed)
    for replicate in range(2):
        assert follow(engine, key, replicate, 6) == outcome(twin(scenario, box, key, replicate, 6))


def test_a_clone_is_unchanged_by_pauses_and_by_making_room(monkeypatch):
    monkeypatch.setattr("antagon.engines.clones.engine._WORK_PER_CALL", 50)
    monkeypatch.setattr(demes, "_FIRST_MARGIN", 4)
    scenario, key = Scenario(migration=0.61, delta=1, disc_radius=1), stream_key(2)
    engine = demes.DemeClones(scenario, None)
    sizes = twin(scenario, None, key, 5, 25)
    assert follow(engine, key, 5, 25) == outcome(sizes)
    assert len(engine._world.fractions) > 20
    reached = next(generation for generation, size in enumerate(sizes) if size >= 500)
    assert follow(engine, key, 5, 25, size=500) == (REACHED_SIZE, reached, sizes[reached])


@pytest.mark.parametrize("box", [None, (17, 14)])
def test_infinite_demes_follow_the_ordinary_engine(box):
    scenario = Scenario(size=box or 80, deme_size=math.inf, migration=0.5, sigma=0.1, delta=0.15, disc_radius=4)
    simulation = Simulation(scenario, threads=1)
    simulation.advance(60)
    size = simulation.frame.cells.sum() * counted_individuals(scenario)
    assert follow(demes.DemeClones(scenario, box), stream_key(1), 0, 60) == (
        OUT_OF_TIME,
        60,
        pytest.approx(size, abs=1),
    )
