import numpy as np
import pytest
from hypothesis import given

from antagon import Scenario, Simulation
from antagon.engines.runtime.random import stream_key
from antagon.engines.sphere.replay import replay
from antagon.io.packing.cache import load_packing
from antagon.model.rule import Rule
from tests.support.strategies import rules, seeds
from tests.twins import growth


@given(rules(), seeds)
def test_matches_the_plain_twin_bit_for_bit(rule, seed):
    packing = load_packing(8)
    born, key = packing.shell(4, 8), stream_key(seed, "colour")
    cells = np.zeros(born.stop, np.uint8)
    cells[: born.start] = np.random.default_rng(seed).integers(0, 2, born.start)
    expected = growth.replay(
        cells[: born.start], packing.parents.tolist()[: born.stop], born.stop, rule.sigma, rule.delta, key
    )
    replay(cells, packing.parents, born, rule, key)
    assert np.array_equal(cells, expected)


def test_daughters_follow_the_rule():
    simulation = Simulation(Scenario(initial_radius=10, final_radius=36, sigma=-0.9, delta=0.09, seed=1))
    simulation.advance(26)
    frame = simulation.frame
    born = frame.packing.shell(10, 36)
    yellow_parents = frame.cells[frame.packing.parents[born]].sum(axis=1)
    rule = Rule(-0.9, 0.09)
    for count, probability in enumerate([0, rule.p1, rule.p2, 1]):
        daughters = frame.cells[born][yellow_parents == count]
        assert len(daughters) > 20_000
        error = np.sqrt(probability * (1 - probability) / len(daughters))
        assert daughters.mean() == pytest.approx(probability, abs=4 * error)
