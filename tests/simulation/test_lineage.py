import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.engines.runtime.random import stream_key
from antagon.model.brush import describe
from antagon.model.rule import Rule
from antagon.progress import silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from tests.twins.random import random_word, subkey

FLAT = Scenario(size="19x8", generations=80, sigma=-1, seed=3)
SPHERE = Scenario(initial_radius=2, generations=6, sigma=-1, seed=3)
both = pytest.mark.parametrize("scenario", [FLAT, SPHERE], ids=["flat", "sphere"])


@both
def test_matches_a_plain_twin_and_leaves_the_strains_alone(scenario):
    plain, key = Simulation(scenario), stream_key(scenario.seed, "lineage")
    expected = list(range(plain.frame.cells.size))
    for generation in range(1, 6):
        before = plain.frame.cells.ravel()
        plain.advance()
        frame, cells = plain.frame, plain.frame.cells.ravel()
        flat = frame.cells.ndim == 2
        older, strains, expected = (expected, before, []) if flat else (expected, cells, expected)
        for cell in range(len(expected), len(cells)):
            alike = [parent for parent in describe(frame, cell).parents if strains[parent] == cells[cell]]
            chance = random_word(subkey(key, generation) if flat else key, cell) >> 32
            expected.append(older[alike[chance * len(alike) >> 32]])

    history = RunHistory.started(scenario, 1, silent)
    founders = Lineage(history).founders_at(5)
    assert founders.ravel().tolist() == expected
    assert np.array_equal(history.frame().cells, plain.frame.cells)
    assert np.array_equal(Simulation(scenario).frame.cells.ravel()[founders], history.frame().cells)


@both
@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from(["look", "paint", "rule", "undo"])), min_size=3, max_size=8))
def test_after_any_steering_it_equals_a_fresh_tracing(scenario, actions):
    history = RunHistory.started(scenario, 1, silent)
    lineage, seen = Lineage(history), []
    for index, (when, action) in enumerate(actions):
        founders = lineage.founders_at(round(when * scenario.generations))
        seen.append((founders, founders.copy()))
        if action == "paint":
            history.paint(range(founders.size // 2, founders.size), 1 - index % 2)
        elif action == "rule":
            history.set_rule(Rule(index / 4, 0))
        elif action == "undo":
            history.replace_edits(history.changes, history.strokes[:-1])
    founders = lineage.founders_at(scenario.generations)
    assert np.array_equal(founders, Lineage(history).founders_at(scenario.generations))
    assert all(np.array_equal(*pair) for pair in seen)
    assert not set(founders[history.frame().cells == 1].tolist()) & set(founders[history.frame().cells == 0].tolist())


@both
@pytest.mark.parametrize("strains", [2, 3])
def test_a_mutant_descends_from_a_parent_of_the_strain_that_she_drew(scenario, strains):
    """Every daughter mutates to the next strain, so what she drew is known. Each generation is then partly painted."""
    mutations = np.roll(np.eye(strains), 1, axis=1)
    history = RunHistory.started(scenario.replace(payoffs=np.zeros((strains, strains)), mutations=mutations), 1, silent)
    key, expected = stream_key(scenario.seed, "lineage"), list(range(history.frame().cells.size))
    for generation in range(1, 5):
        before = history.frame().cells.ravel()
        history.grow_to(generation)
        frame, cells = history.frame(), history.frame().cells.ravel()
        flat = frame.cells.ndim == 2
        older, parental, expected = (expected, before, []) if flat else (expected, cells, expected)
        for cell in range(len(expected), len(cells)):
            drew = (int(cells[cell]) - 1) % strains
            alike = [parent for parent in describe(frame, cell).parents if parental[parent] == drew]
            chance = random_word(subkey(key, generation) if flat else key, cell) >> 32
            expected.append(older[alike[chance * len(alike) >> 32]])
        history.paint(range(0, len(cells), 3), generation % strains)
        for cell in history.strokes[-1].cells:
            expected[cell] = -generation
    assert Lineage(history).founders_at(4).ravel().tolist() == expected
