import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario
from antagon.engines.runtime.random import stream_key
from antagon.engines.sphere import clones as sphere
from antagon.engines.sphere.children import LAST, find_children
from antagon.io.packing.cache import load_packing
from tests.support.clones import follow, outcome
from tests.support.strategies import rules, seeds
from tests.twins import clones as twin
from tests.twins.random import subkey

RADIUS = 14


@pytest.fixture(scope="module")
def tumor():
    packing = load_packing(RADIUS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("antagon.engines.sphere.children._CELLS_PER_CALL", 1)  # several batches, side by side
        return packing, find_children(np.asarray(packing.parents[: packing.count_inside(RADIUS)]), threads=2)


def test_children_are_the_parents_turned_round(tumor):
    packing, (lists, addresses, reach) = tumor
    expected = [[] for _ in addresses[1:]]
    for cell in range(4, len(expected)):
        for parent in packing.parents[cell]:
            expected[parent].append(int(addresses[cell]))
    for cell, children in enumerate(expected):
        *others, last = lists[addresses[cell] : addresses[cell + 1]].tolist()
        assert sorted([*others, last - int(LAST)]) == (children or [0])
    assert reach == max(children[-1] - addresses[cell] for cell, children in enumerate(expected) if children)


@given(rules(), st.sampled_from([None, 0, 2, 100]), st.sampled_from([2, 4.5, 9]), st.sampled_from([1, 500]), seeds)
def test_sphere_clones_match_their_twin(tumor, rule, disc_radius, initial_radius, cells_per_call, seed):
    scenario = Scenario(
        initial_radius=initial_radius,
        generations=5,
        sigma=rule.sigma,
        delta=rule.delta,
        start="single" if disc_radius is None else "disc",
        disc_radius=disc_radius,
    )
    engine, key = sphere.SphereClones(scenario, *tumor), stream_key(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("antagon.engines.clones.engine._WORK_PER_CALL", cells_per_call)
        for replicate in range(3):
            assert follow(engine, key, replicate, 5) == outcome(
                twin.sphere_sizes(scenario, tumor[0], subkey(key, replicate))
            )


def test_a_last_generation_cut_short_is_judged_by_its_whole_frontier(tumor):
    scenario = Scenario(initial_radius=5, final_radius=7.2, start="single")
    engine, key = sphere.SphereClones(scenario, *tumor), stream_key(3)
    for replicate in range(100):
        sizes = twin.sphere_sizes(scenario, tumor[0], subkey(key, replicate))
        assert follow(engine, key, replicate, 3)[:2] == outcome(sizes)[:2]
