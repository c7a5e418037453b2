import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import InputError, Scenario, Simulation
from antagon.analysis.interfaces import interface_density
from antagon.errors import Cancelled
from antagon.model.schedule import RuleChange
from tests.support.strategies import seeds

FLAT = Scenario(size="700x602", generations=45, sigma=0.3, delta=0.05, seed=1)
SPHERE = Scenario(initial_radius=5, final_radius=16.5, sigma=0.3, delta=0.05, seed=1)
both = pytest.mark.parametrize("scenario", [FLAT, SPHERE], ids=["flat", "sphere"])


def finished(scenario, threads=1):
    simulation = Simulation(scenario, threads=threads)
    simulation.advance(scenario.generations)
    return simulation


@both
@given(st.lists(st.integers(0, 40), max_size=5), st.integers(1, 5), st.sampled_from(["mixed", "single", "disc"]), seeds)
def test_neither_threads_nor_pauses_change_the_cells(scenario, pauses, threads, start, seed):
    scenario = scenario.replace(start=start, seed=seed)
    paused = Simulation(scenario, threads=threads)
    for generations in [*pauses, 1000]:
        paused.advance(generations)
        assert len(paused.series.generation) == paused.frame.generation + 1
    straight = finished(scenario)
    assert paused.finished
    assert np.array_equal(paused.frame.cells, straight.frame.cells)
    assert np.array_equal(paused.series.interface_density, straight.series.interface_density)


@both
def test_seeds_differ_and_a_drawn_one_repeats(scenario):
    drawn = finished(scenario.replace(seed=None))
    assert np.array_equal(finished(drawn.scenario).frame.cells, drawn.frame.cells)
    assert not np.array_equal(finished(scenario).frame.cells, finished(scenario.replace(seed=2)).frame.cells)


@both
def test_frames_never_change_and_the_series_describes_them(scenario):
    simulation = Simulation(scenario)
    frames, copies = [], []
    for _ in range(6):
        frames.append(simulation.frame)
        copies.append(simulation.frame.cells.copy())
        simulation.advance()
    assert all(np.array_equal(frame.cells, copy) for frame, copy in zip(frames, copies, strict=True))
    assert simulation.series.yellow_fraction[:6] == pytest.approx([frame.yellow_fraction for frame in frames])
    assert simulation.series.interface_density[:6] == pytest.approx([interface_density(frame) for frame in frames])
    with pytest.raises(ValueError, match="read-only"):
        frames[0].cells[0] = 1


@both
def test_rule_changes_act_at_once_and_are_recorded(scenario):
    simulation = Simulation(scenario)
    simulation.advance(2)
    simulation.set_rule(delta=-1)
    simulation.set_rule(delta=0.05)
    assert simulation.changes == ()
    simulation.set_rule(sigma=0, delta=1)
    simulation.set_rule(delta=3)
    with pytest.raises(InputError):
        simulation.set_rule(sigma=4)
    assert simulation.frame.rule == scenario.rule
    simulation.advance(9)
    assert simulation.changes == (RuleChange(2, 0, 3),)
    assert simulation.frame.rule.delta == 3
    assert simulation.frame.yellow_fraction > 0.99
    assert np.array_equal(simulation.series.yellow_fraction[:3], finished(scenario).series.yellow_fraction[:3])


def test_a_cancelled_run_goes_on_to_the_same_cells():
    def cancel(task, done, total):
        raise Cancelled

    simulation = Simulation(SPHERE)
    with pytest.raises(Cancelled):
        simulation.advance(100, cancel)
    assert not simulation.finished
    simulation.advance(100)
    assert np.array_equal(simulation.frame.cells, finished(SPHERE).frame.cells)


def test_the_frontier_is_the_outermost_diameter():
    frame = finished(SPHERE).frame
    radii = np.linalg.norm(frame.positions, axis=1)
    assert frame.radius == 16.5
    assert np.array_equal(np.flatnonzero(radii >= 15.5), np.arange(len(radii))[frame.frontier])
    assert radii.max() < 16.5
