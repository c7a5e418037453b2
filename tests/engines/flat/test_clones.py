import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon.engines.clones.state import REACHED_SIZE
from antagon.engines.flat import clones as flat
from antagon.engines.runtime.random import stream_key
from antagon.model import lattice
from antagon.model.rule import Rule
from tests.support.clones import follow, outcome
from tests.support.strategies import rules, seeds
from tests.twins import clones as twin
from tests.twins.random import subkey


def flat_twin(rule, radius, box, key, replicate, generations):
    """An unbounded lattice is a box too large to matter, with the start in its middle."""
    start = flat.disc_start(radius, box)
    bits = np.unpackbits(np.ascontiguousarray(start.words.T).view(np.uint8), axis=1, bitorder="little")
    width, height = box or (4096, 4096)
    origin = 8 * ((-(-height // 8) - len(bits) // 8) // 2), 64 * ((-(-width // 64) - len(start.words)) // 2)
    yellow = {(row + origin[0], column + origin[1]) for row, column in np.argwhere(bits).tolist()}
    assert len(yellow) == lattice.disc(min(width, 256), min(height, 256), 0, 0, radius).sum()
    return twin.flat_sizes(yellow, (width, height), origin, rule, subkey(key, replicate), generations)


boxes = st.tuples(st.sampled_from([4, 5, 9, 63, 64, 65, 128, 200]), st.sampled_from([4, 6, 8, 10, 16, 26]))


@given(rules(), st.sampled_from([0, 1, 2.5, 5]), st.none() | boxes, seeds)
def test_flat_clones_match_their_twin(rule, radius, box, seed):
    engine, key = flat.FlatClones(rule, flat.disc_start(radius, box), box), stream_key(seed)
    for replicate in range(2):
        assert follow(engine, key, replicate, 11) == outcome(flat_twin(rule, radius, box, key, replicate, 11))


@pytest.mark.parametrize("box", [(63, 4), (64, 6), (65, 4), (128, 4), (200, 4), (4, 50), (5, 64)])
def test_a_flat_clone_grows_round_the_box(box):
    rule, key = Rule(-3, 3), stream_key(1)
    engine = flat.FlatClones(rule, flat.disc_start(2, box), box)
    generations = 2 * max(box)
    sizes = flat_twin(rule, 2, box, key, 0, generations)
    for generation in (*range(0, generations, 7), generations):
        assert follow(engine, key, 0, generation) == outcome(sizes[: generation + 1])
    assert sizes[-1] == math.prod(box)


def test_a_flat_clone_is_unchanged_by_pauses_and_by_making_room(monkeypatch):
    monkeypatch.setattr("antagon.engines.clones.engine._WORK_PER_CALL", 3)
    rule, key = Rule(0, 3), stream_key(2)
    engine = flat.FlatClones(rule, flat.disc_start(3, None), None)
    height = engine._world.grid.height
    sizes = flat_twin(rule, 3, None, key, 5, 90)
    assert follow(engine, key, 5, 90) == outcome(sizes)
    assert engine._world.grid.height > height
    reached = next(generation for generation, size in enumerate(sizes) if size >= 500)
    assert follow(engine, key, 5, 90, size=500) == (REACHED_SIZE, reached, sizes[reached])
