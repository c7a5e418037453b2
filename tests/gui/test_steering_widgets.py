"""The timeline, the paint tools and the comparison, by mouse and keyboard on real GL."""

import math

import av
import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt6.QtGui import QImage, QMouseEvent
from PyQt6.QtWidgets import QApplication, QGridLayout, QWidget

from antagon import Scenario, Simulation, theory
from antagon.io.scenario.presets import preset_named
from antagon.model.strains import MUTANT
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory
from antagon.studies.live.budget import Budget
from antagon.studies.live.critical import critical_disc
from antagon_gui.panels.painting.tools import PaintTools
from antagon_gui.panels.playback.timeline import Timeline
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.scene.look import Look
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.theme import DARK
from antagon_gui.window.comparison import Comparison
from tests.support.waiting import Waiting

LEFT = Qt.MouseButton.LeftButton
FLAT = Scenario(size=64, fraction=0, sigma=0.675, delta=0.045, generations=200, seed=1)
TUMOR = Scenario(initial_radius=12, final_radius=18, fraction=0, sigma=0.675, delta=0.045, seed=1)
both = pytest.mark.parametrize("scenario", [FLAT, TUMOR], ids=["flat", "sphere"])


class Bench(QWidget, Waiting):
    def __init__(self, qtbot, scenario):
        super().__init__()
        self.qtbot = qtbot
        self.session = session = Session(scenario, threads=1)
        self.problems = []
        session.failed.connect(self.problems.append)
        self.sides = Sides(session)
        self.viewport = Viewport(session)
        self.canvas = self.viewport.canvas.native
        self.tools = PaintTools(self.sides, self.viewport, DARK)
        self.timeline = Timeline(session)
        self.comparison = Comparison(
            self.sides, self.viewport, DARK, lambda needed, act, declined: act(), lambda act, declined: act()
        )
        grid = QGridLayout(self)
        grid.addWidget(self.tools, 0, 0, 1, 2)
        grid.addWidget(self.viewport, 1, 0)
        grid.addWidget(self.comparison.widget, 1, 1)
        grid.addWidget(self.timeline, 2, 0, 1, 2)
        self.resize(900, 600)

    def take(self, tool):
        self.qtbot.mouseClick(self.tools.widgetForAction(tool), LEFT)

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.wait(lambda: self.activateWindow() or self.isActiveWindow())
        self.qtbot.keyClick(self.canvas, key, modifier)

    def drag(self, widget, start, end):
        self.qtbot.mousePress(widget, LEFT, pos=start)
        self.qtbot.mouseMove(widget, end)
        self.qtbot.mouseRelease(widget, LEFT, pos=end)

    def at(self, right):
        """So many diameters to the right of the canvas's middle."""
        return self.canvas.rect().center() + QPoint(round(right * self.viewport.canvas.view.scale), 0)

    def yellow_pixels(self, canvas=None):
        image = (canvas or self.canvas).grabFramebuffer().convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).astype(int)
        pixels = pixels.reshape(image.height(), image.width(), 4)
        return pixels[..., 0] > pixels[..., 2] + 20


@pytest.fixture
def open_bench(themed, qtbot):
    benches = []

    def open_bench(scenario):
        benches.append(bench := Bench(qtbot, scenario))
        with qtbot.waitExposed(bench):
            bench.show()
        bench.session.restart()
        bench.session.set_speed(math.inf)
        bench.settled()
        return bench

    yield open_bench
    for bench in benches:
        bench.tools.put_down()
        assert bench.tools.critical_radius.ensemble.worker.join(120)
        for part in (bench.comparison, bench.session):
            part.stop()
            assert part.join(120)
        bench.close()
        bench.deleteLater()


def test_the_timeline_goes_where_it_is_dragged_or_keyed(open_bench):
    scenario = FLAT.replace(fraction=0.5)
    bench = open_bench(scenario)
    track = bench.timeline.slider
    bench.drag(track, QPoint(round(track.x_of(150)), 17), QPoint(round(track.x_of(60)), 17))
    simulation = Simulation(scenario, threads=1)
    simulation.advance(60)
    assert np.array_equal(bench.settled().frame.cells, simulation.frame.cells)
    bench.qtbot.keyClick(track, Qt.Key.Key_Left)
    bench.press(Qt.Key.Key_Comma)
    assert bench.settled().frame.generation == track.value() == 58
    bench.press(Qt.Key.Key_Home, Qt.KeyboardModifier.ControlModifier)
    assert bench.settled().frame.generation == 0


@both
def test_a_fast_drag_of_the_brush_leaves_no_gap_and_is_one_undo(open_bench, scenario):
    bench = open_bench(scenario)
    camera = bench.viewport.canvas.camera
    bench.take(bench.tools.brush)
    for _ in range(3):
        bench.press(Qt.Key.Key_BracketLeft)
    assert bench.tools.radius == 2
    start, end = bench.at(-9), bench.at(9)
    bench.drag(bench.canvas, start, end)
    view = bench.settled()
    assert bench.viewport.canvas.camera == camera
    for right in np.linspace(-9, 9, 37):
        assert view.frame.cells.reshape(-1)[bench.viewport.cell_under(QPointF(bench.at(right)))] == 1
    assert bench.yellow_pixels()[start.y(), start.x() : end.x()].mean() > 0.8
    assert view.yellow_fraction < 0.1
    bench.press(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert not bench.settled().frame.cells.any()
    bench.press(Qt.Key.Key_Escape)
    bench.drag(bench.canvas, start, end)
    assert bench.viewport.canvas.camera != camera


def test_a_tool_clears_the_card_of_the_cell_under_the_pointer(open_bench):
    bench = open_bench(FLAT)
    point, none = QPointF(bench.at(0)), Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, point, point, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(bench.canvas, move)
    bench.wait(lambda: bench.viewport.overlay.inspected)
    bench.tools.brush.trigger()
    assert bench.viewport.overlay.inspected is None


def test_the_scale_bar_is_redrawn_with_a_zoom(open_bench, monkeypatch):
    bench, scales = open_bench(FLAT), []
    canvas = bench.viewport.canvas
    bench.qtbot.wait(300)
    monkeypatch.setattr(bench.viewport.overlay, "_draw_scale_bar", lambda painter, view, *_: scales.append(view.scale))
    canvas.events.mouse_wheel(pos=(50, 50), delta=(0, 3))
    bench.qtbot.waitUntil(lambda: scales[-1:] == [canvas.view.scale])


def test_a_disc_is_dragged_out_beside_the_critical_radius(open_bench):
    bench = open_bench(FLAT)
    bench.take(bench.tools.disc)
    bench.drag(bench.canvas, bench.at(0), bench.at(10))
    cells = bench.settled().frame.cells.sum()
    assert cells == pytest.approx(math.pi * 100 / (math.sqrt(3) / 2), rel=0.04)
    assert bench.tools.outline.isVisible()
    bench.wait(lambda: "half survive" in bench.tools.outline.lines[1])
    assert 5 < float(bench.tools.outline.lines[1].split()[2]) < 6.3
    assert bench.tools.outline.lines[2] == f"The paper's formula: {theory.critical_radius(0.675, 0.045):.1f}"
    bench.press(Qt.Key.Key_X)
    assert "Every blue disc shrinks" in bench.tools.outline.lines[1]
    bench.tools.set_radius(1)
    bench.qtbot.mouseClick(bench.canvas, LEFT, pos=bench.at(0))
    assert bench.settled().frame.cells.sum() == cells - 7
    bench.session.edit(sigma=0)
    assert "No barrier" in bench.tools.outline.lines[1]


def test_the_measured_critical_radius_is_smaller_on_a_growing_tumor():
    rule = Scenario(sigma=0.675, delta=0.15, seed=1)
    tumor = rule.replace(geometry="sphere", final_radius=30)
    flat, inflating = (
        next(critical_disc(*place, 0).answers(Budget(600))).value for place in ((rule, None), (tumor, 10))
    )
    assert 0.5 < inflating < flat - 0.3
    assert critical_disc(tumor, 200, 200) is None


def test_a_long_timeline_spans_what_has_grown(open_bench):
    bench = open_bench(FLAT.replace(generations=60_000))
    assert bench.timeline.slider.maximum() == 100
    bench.session.seek(700)
    bench.settled()
    assert bench.timeline.slider.maximum() == 1000


@both
def test_a_comparison_has_the_paint_of_an_opened_run_and_its_slider_can_be_undone(open_bench, scenario, tmp_path):
    bench = open_bench(scenario)
    first, second = bench.sides.both
    first.paint(first.view.frame.cells.size - 1, 9, MUTANT)
    first.seek(4)
    first.save_run(tmp_path / "run.h5")
    bench.settled()
    first.open_run(tmp_path / "run.h5")
    [stroke] = bench.settled().strokes
    bench.comparison.action.trigger()
    bench.wait(lambda: second.view)
    free = RunHistory.started(scenario.replace(sigma=0), 1, silent)
    free.paint(stroke.cells, MUTANT)
    free.seek(4)
    assert np.array_equal(second.view.frame.cells, free.frame().cells)
    second.edit(sigma=1)
    bench.wait(lambda: second.undoable)
    bench.sides.undo()
    bench.wait(lambda: second.scenario.sigma == 0)
    second.load(TUMOR if scenario is FLAT else FLAT)
    bench.wait(lambda: "without the paint" in bench.sides.facts(second)[0])


def test_in_the_preset_a_small_disc_dies_and_a_large_one_grows(open_bench):
    bench = open_bench(preset_named("critical-nucleus").scenario.replace(seed=1))
    bench.take(bench.tools.disc)
    ratios = []
    for radius in (3, 12):
        bench.drag(bench.canvas, bench.at(0), bench.at(radius))
        painted = bench.settled()
        bench.session.seek(painted.frame.generation + 5 * 300)  # five seconds of play
        ratios.append(bench.settled().yellow_fraction / painted.yellow_fraction)
    assert ratios[0] == 0
    assert ratios[1] > 1.2


@both
def test_a_comparison_keeps_both_sides_in_step(open_bench, scenario):
    bench = open_bench(scenario.replace(fraction=0.5))
    first, comparison = bench.session, bench.comparison
    second = comparison.second
    first.seek(2)
    bench.settled()
    comparison.action.trigger()
    bench.wait(lambda: second.view)
    pairs = []
    first.view_changed.connect(lambda view: pairs.append((view.frame.generation, second.generation)))
    first.set_playing(True)
    bench.settled()
    assert pairs[-1][0] == scenario.generations
    assert all(ours == theirs for ours, theirs in pairs)
    free = Simulation(first.scenario.replace(sigma=0), threads=1)
    free.advance(scenario.generations)
    assert np.array_equal(second.view.frame.cells, free.frame.cells)
    assert ["σ = 0.675," in caption.text() for caption in comparison.captions] == [True, False]
    assert comparison.viewport.canvas.native.isVisible()
    assert bench.yellow_pixels(comparison.viewport.canvas.native).any()

    camera, other = bench.viewport.canvas.camera, comparison.viewport.canvas
    bench.drag(other.native, QPoint(100, 200), QPoint(160, 220))
    assert bench.viewport.canvas.camera == other.camera != camera

    first.paint(first.view.frame.cells.size - 1, 100, MUTANT)
    bench.settled()
    assert second.view.yellow_fraction == 1
    first.undo()
    bench.settled()
    assert np.array_equal(second.view.frame.cells, free.frame.cells)

    first.set_look(Look(colouring="founder"))
    bench.wait(lambda: second.view.look.colouring == first.view.look.colouring == "founder")
    second.edit(fraction=0.9)
    first.edit(seed=2)
    bench.settled()
    assert (second.view.scenario.seed, second.view.scenario.fraction, second.view.frame.generation) == (2, 0.9, 0)
    comparison.action.trigger()
    first.step()
    assert bench.settled().frame.generation == 1


def test_a_monolayer_waits_for_the_tumor_beside_it(open_bench):
    bench = open_bench(FLAT)
    second = bench.comparison.second
    bench.comparison.action.trigger()
    bench.wait(lambda: second.view)
    second.load(TUMOR)
    bench.session.set_playing(True)
    assert bench.settled().frame.generation == second.view.frame.generation == TUMOR.generations


def test_a_recording_films_the_scrubbing_and_goes_on(open_window, tmp_path):
    user = open_window(generations=400)
    window, track = user.window, user.window.timeline.slider
    window.comparison.action.trigger()
    window.recorder.start_recording(tmp_path / "run.mp4")
    filmed = []
    user.session.view_changed.connect(lambda view: view.take and filmed.append(view.frame.generation))
    for generation, then in ((200, 202), (100, 102), (390, 400)):
        seen = len(filmed)
        user.qtbot.mouseClick(track, LEFT, pos=QPoint(round(track.x_of(generation)), 17))
        user.wait(lambda seen=seen, then=then: any(0 <= one - then < 10 for one in filmed[seen:]))
    user.wait(lambda: window.recorder.recording is None)
    window.recorder.join()
    assert filmed != sorted(filmed)
    with av.open(tmp_path / "run.mp4") as movie:
        assert sum(1 for _ in movie.decode()) == len(filmed)
