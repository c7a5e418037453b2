"""Going back, branching, painting and stored runs, checked against runs without a window."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import Scenario, Simulation, open_run, run_scenario
from antagon.model import lattice
from antagon.model.brush import distances
from antagon.model.strains import MUTANT
from antagon.progress import silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from antagon_gui.scene.look import Look
from antagon_gui.session.requests import Dab
from antagon_gui.session.session import Session
from antagon_gui.session.steering import _cells_of as cells_of
from tests.support.waiting import Waiting

FLAT = Scenario(size=32, generations=40, seed=3, sigma=0.2)
TUMOR = Scenario(initial_radius=5, final_radius=14, seed=3, sigma=0.2)
both = pytest.mark.parametrize("scenario", [FLAT, TUMOR], ids=["flat", "sphere"])


class Driver(Waiting):
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.session = Session(FLAT, threads=1)
        self.problems = []
        self.session.failed.connect(self.problems.append)

    def at(self, generation):
        self.session.seek(generation)
        return self.settled()

    def start(self, scenario):
        self.session.load(scenario)
        self.session.set_speed(math.inf)
        self.settled()
        return self.session

    def play(self):
        self.session.set_playing(True)
        return self.settled()


@pytest.fixture
def driver(qtbot):
    driver = Driver(qtbot)
    yield driver
    driver.session.stop()
    assert driver.session.join(120)


def grown(scenario, generations):
    simulation = Simulation(scenario, threads=1)
    simulation.advance(generations)
    return simulation


def same(view, other):
    return np.array_equal(view.frame.cells, other.frame.cells)


@both
def test_going_back_repeats_the_run_until_an_edit_branches(driver, scenario):
    session = driver.start(scenario)
    driver.at(6)
    session.edit(sigma=-0.5)
    end = driver.play()
    assert session.unsaved
    assert same(driver.at(3), grown(scenario, 3))
    assert (session.scenario.sigma, session.view.furthest) == (0.2, scenario.generations)
    assert same(driver.play(), end)
    assert session.scenario.sigma == -0.5

    driver.at(2)
    session.edit(delta=0.4)
    assert driver.settled().furthest == 2
    branch = grown(scenario, 2)
    branch.set_rule(delta=0.4)
    branch.advance(100)
    view = driver.play()
    assert same(view, branch)
    assert view.changes == branch.changes
    assert np.array_equal(view.series.interface_density, branch.series.interface_density)


@both
def test_a_later_end_extends_the_run(driver, scenario):
    session = driver.start(scenario)
    driver.play()
    runner = session.runner
    driver.at(2)
    session.edit(generations=scenario.generations + 5)
    assert same(driver.play(), grown(session.scenario, 100))
    assert session.runner is runner
    assert same(driver.at(4), grown(scenario, 4))


@both
def test_paint_on_a_finished_run_grows_on_and_one_undo_takes_back_the_drag(driver, scenario):
    session = driver.start(scenario)
    before = driver.play()
    last = before.frame.cells.size - 1
    for index, cell in enumerate((last, last - 40, last - 200)):
        session.paint(cell, 3, MUTANT, continues=index > 0)
    assert session.unsaved
    painted = driver.settled()
    assert len(painted.strokes) == 1
    assert painted.series.yellow_fraction[-1] == pytest.approx(painted.yellow_fraction)
    assert painted.yellow_fraction > before.yellow_fraction
    assert driver.play().frame.generation > scenario.generations
    assert same(driver.at(scenario.generations), painted)
    session.undo()
    assert same(driver.settled(), before)
    assert not session.undoable
    assert not session.unsaved


@both
@pytest.mark.parametrize("slip", ["paint", "slider"])
def test_undo_brings_back_all_that_a_branch_dropped_from_an_opened_run(driver, scenario, slip, tmp_path):
    session = driver.start(scenario)
    for generation, sigma in ((2, 0.9), (5, -0.4)):
        session.paint(driver.at(generation).frame.cells.size - 1, 4, MUTANT)
        session.edit(sigma=sigma)
    whole = driver.at(8)
    session.save_run(tmp_path / "run.h5")
    driver.settled()
    session.open_run(tmp_path / "run.h5")
    driver.settled()
    start = driver.at(0)
    if slip == "paint":
        session.paint(start.frame.cells.size - 1, 5, MUTANT)
    else:
        session.edit(delta=0.3)
        session.edit(delta=0.9)  # the same drag
    assert driver.settled().furthest == 0
    branch = driver.at(6)

    session.undo()
    assert same(driver.settled(), start)
    assert (session.furthest, session.undoable, session.unsaved, session.scenario.delta) == (8, 0, False, 0)
    back = driver.at(8)
    assert same(back, whole)
    assert back.changes == whole.changes
    driver.wait(lambda: len(session.view.series.generation) == 9)
    assert session.view.series.yellow_fraction[-1] == pytest.approx(whole.yellow_fraction)
    session.redo()
    assert driver.settled().furthest == 6
    assert same(driver.at(6), branch)


@both
def test_play_on_a_finished_run_repeats_it_and_says_so(driver, scenario):
    session, told = driver.start(scenario.replace(seed=None)), []
    session.told.connect(told.append)
    first = driver.play()
    assert same(driver.play(), first)
    session.reset()
    assert "same run" in told[0]
    assert str(first.scenario.seed) in told[1]


def test_a_monolayer_gives_the_generation_of_the_parents_on_request(driver):
    session = driver.start(FLAT)
    assert driver.at(7).previous is None
    session.ask_for_parents()
    assert np.array_equal(driver.settled().previous.cells, grown(FLAT, 6).frame.cells)
    assert same(session.view, grown(FLAT, 7))


@pytest.mark.parametrize("seed", range(3))
def test_the_fates_of_discs_are_those_of_their_founders(driver, seed):
    session = driver.start(Scenario(size=96, sigma=0.675, delta=0.1, fraction=0, generations=900, seed=seed))
    for cell, radius in ((0, 1), (96 * 28 + 62, 1.5), (96 * 48 + 48, 12)):
        session.place_disc(cell, radius, MUTANT)
    view = driver.at(900)
    history = RunHistory.started(view.scenario, 1, silent)
    for stroke in view.strokes:
        history.paint(stroke.cells, stroke.strain)
    founded = history.frame().cells.copy()
    lineage = Lineage(history)
    assert view.frame.cells[28, 62]  # the large one has covered the place of another
    for fate in view.discs:
        own = np.flatnonzero(
            founded.ravel() & (distances(view.frame, fate.disc.centre, np.arange(96**2)) < fate.disc.radius + 0.1)
        )
        if fate.merged:
            assert np.isin(lineage.founders_at(fate.gone_by // 2), own).any()
        elif fate.gone_by is None:
            area = np.isin(lineage.founders_at(900), own).sum() * lattice.ROW_SPACING
            assert fate.radius == pytest.approx(math.sqrt(area / math.pi), rel=0.15)
        else:
            assert not np.isin(lineage.founders_at(fate.gone_by), own).any()
            assert np.isin(lineage.founders_at(int(0.85 * fate.gone_by) - 1 + (fate.gone_by < 2)), own).any()


def test_discs_among_other_mutants_have_an_outline_and_no_fate(driver):
    driver.start(FLAT).place_disc(5, 3, MUTANT)
    assert [(fate.disc.radius, fate.radius) for fate in driver.at(3).discs] == [(3, None)]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 1023), st.integers(0, 1023), st.floats(0.5, 6), st.integers(0, 1))
def test_a_drag_covers_the_cells_near_its_line(start, end, radius, generation):
    frame = grown(FLAT, generation).frame
    dabs = Dab(1, generation, start, None, radius, MUTANT), Dab(1, generation, end, start, radius, MUTANT)
    covered = np.isin(np.arange(1024), np.concatenate([cells_of(dab, frame) for dab in dabs]))
    points = frame.positions.reshape(-1, 2)
    box = np.array([32, 32 * lattice.ROW_SPACING])
    offsets = (points[:, None] - np.linspace(points[start], points[end], 400) + box / 2) % box - box / 2
    distances = np.linalg.norm(offsets, axis=2).min(axis=1)
    assert covered[distances < radius - 0.01].all()
    assert not covered[distances > radius + 0.06].any()


@both
def test_a_saved_run_opens_with_its_past_and_goes_on(driver, scenario, tmp_path):
    session = driver.start(scenario)
    session.paint(driver.at(3).frame.cells.size - 1, 4, MUTANT)
    middle, end = driver.at(5), driver.at(7)
    driver.at(1)
    saved = []
    session.save_run(tmp_path / "run.h5", saved.append)
    session.load(FLAT.replace(size=8))  # must not cancel the save
    driver.wait(lambda: saved)
    assert np.array_equal(open_run(saved[0]).frame().cells, end.frame.cells)

    session.open_run(saved[0])
    assert same(driver.settled(), end)
    assert session.scenario == scenario
    assert not session.unsaved
    assert same(driver.at(5), middle)
    assert same(driver.at(2), grown(scenario, 2))
    assert same(driver.at(7), end)
    assert driver.play().finished
    assert driver.play().frame.generation > scenario.generations


def test_a_failed_save_keeps_the_run(driver, tmp_path):
    session = driver.start(FLAT)
    session.paint(0, 4, MUTANT)
    session.save_run(tmp_path)
    driver.qtbot.waitUntil(lambda: bool(driver.problems))
    assert str(tmp_path) in driver.problems.pop()
    assert driver.at(3).unsaved
    session.save_run(tmp_path / "run.h5")
    assert not driver.settled().unsaved


def test_a_tumor_stored_as_surfaces_shows_them_and_says_why_they_cannot_be_changed(driver, tmp_path):
    run = run_scenario(TUMOR, tmp_path, every=3, store="surface", threads=1)
    session = driver.session
    session.set_look(Look("wedge", "founder"))
    session.open_run(tmp_path / "run.h5")
    assert driver.settled().look == Look()
    assert np.array_equal(driver.at(4).frame.cells, run.frame(3).cells)
    session.edit(sigma=0.5)
    driver.qtbot.waitUntil(lambda: bool(driver.problems))
    assert "--store all" in driver.problems.pop()
    session.step()
    assert driver.settled().frame.generation == 6
    assert session.scenario.sigma == 0.2
    driver.play()
    view = driver.play()
    frontier = view.frame.frontier
    assert np.array_equal(view.frame.cells[frontier], grown(session.scenario, 100).frame.cells[frontier])


def test_looks_change_while_paused_and_leave_the_cells_alone(driver):
    session = driver.start(FLAT)
    plain = driver.at(30)
    for look in (Look(colouring="founder"), Look("space-time"), Look()):
        session.set_look(look)
        driver.wait(lambda look=look: session.view.drawable.look == look)
        assert same(session.view, plain)


def test_a_long_series_is_thinned_and_ends_at_the_generation_shown(driver):
    scenario = FLAT.replace(generations=9001, sigma=-1)
    driver.start(scenario)
    whole = grown(scenario, 9001).series
    for generation in (9001, 4003):
        series = driver.at(generation).series
        assert 400 < len(series.generation) <= 2001
        assert series.generation[-1] == generation
        assert np.array_equal(series.yellow_fraction, whole.yellow_fraction[series.generation])


def test_a_large_tumor_is_measured_once_it_rests(driver):
    scenario = TUMOR.replace(final_radius=25)
    session = driver.start(scenario)
    driver.at(20)
    driver.wait(lambda: len(session.view.series.generation) == 21)
    assert np.array_equal(session.view.series.interface_density, grown(scenario, 20).series.interface_density)


def test_a_rough_tumor_branches_follows_a_disc_and_is_saved_and_opened(driver, tmp_path):
    session = driver.start(TUMOR.replace(geometry="rough", fraction=0, delta=0.5))
    unpainted = driver.at(9).frame
    session.place_disc(int(driver.at(3).frame.frontier[-1]), 5, MUTANT)
    driver.settled()
    view = driver.at(9)
    assert view.discs[0].radius > 0
    assert view.packed_radius == 0
    assert not np.array_equal(view.frame.positions, unpainted.positions)
    saved = []
    session.save_run(tmp_path / "run.h5", saved.append)
    driver.wait(lambda: saved)
    earlier = driver.at(5).frame
    session.open_run(tmp_path / "run.h5")
    driver.settled()
    assert np.array_equal(driver.at(5).frame.positions, earlier.positions)
    assert not driver.problems
