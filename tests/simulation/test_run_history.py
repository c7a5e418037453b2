import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario
from antagon.model.rule import Rule
from antagon.model.strains import MUTANT
from antagon.progress import silent
from antagon.simulation import keyframes
from antagon.simulation.run_history import RunHistory

FLAT = Scenario(size="20x8", generations=12, sigma=-0.5, seed=1)
SPHERE = Scenario(initial_radius=3, generations=12, sigma=-0.5, seed=1)
actions = st.one_of(
    st.tuples(st.just("seek"), st.integers(0, 12)),
    st.tuples(st.just("seek"), st.integers(0, 12)),
    st.tuples(st.just("paint"), st.integers(0, 1000)),
    st.tuples(st.just("rule"), st.integers(-2, 2)),
    st.tuples(st.sampled_from(["undo", "measure"]), st.integers(1, 2)),
)


def straight_through(history):
    """The same record, lived once from the start and measured at every step."""
    plain = RunHistory.started(history.scenario, 1, silent)
    for generation in range(history.generation + 1):
        plain.grow_to(generation)
        for stroke in history.strokes:
            if stroke.generation == generation:
                plain.paint(stroke.cells, stroke.strain)
        plain.set_rule(history.rule_of(generation + 1))
        plain.measurements()
    return plain


@pytest.mark.parametrize("scenario", [FLAT, SPHERE], ids=["flat", "sphere"])
@given(st.lists(actions, min_size=8, max_size=25))
def test_any_steering_ends_as_its_record_says_and_leaves_old_frames_alone(scenario, actions):
    history, seen, versions = RunHistory.started(scenario, 1, silent), [], []
    for action, value in actions:
        versions.append((list(history.changes), list(history.strokes)))
        if action == "seek":
            history.seek(value)
        elif action == "paint":
            history.paint(np.random.default_rng(value).integers(0, history.frame().cells.size, 60), value % 2)
        elif action == "rule":
            history.set_rule(Rule(value, 0.1))
        elif action == "undo":
            history.replace_edits(*versions[-min(1 + 2 * value, len(versions))])
        else:
            history.measurements()
        seen.append((history.frame(), history.frame().cells.copy()))
    plain = straight_through(history)
    assert np.array_equal(history.frame().cells, plain.frame().cells)
    assert np.array_equal(history.measurements(), plain.measurements())
    assert all(np.array_equal(frame.cells, copy) for frame, copy in seen)


def test_going_back_keeps_the_future_until_an_edit_branches_off():
    history = RunHistory.started(FLAT, 1, silent)
    history.seek(5)
    history.paint(range(100), MUTANT)
    history.seek(9)
    future = history.frame().cells
    history.seek(2)
    history.seek(9)
    assert np.array_equal(history.frame().cells, future)
    history.seek(2)
    history.set_rule(Rule(1, 0))
    assert history.strokes == []


def test_keyframes_stay_within_their_memory_and_keep_the_first(monkeypatch):
    monkeypatch.setattr(keyframes, "_MAX_BYTES", 10 * 8)
    saved = keyframes.Keyframes(Scenario(size=8), spacing=1)
    for generation in range(2000):
        if generation == 0 or saved.is_due(generation):
            saved.keep(generation, np.full((8, 8), generation % 2, np.uint8))
    kept = sorted({saved.latest(generation) for generation in range(2000)})
    assert kept[0] == 0
    assert 5 <= len(kept) <= 10
    assert max(np.diff([*kept, 2000])) < 1200
