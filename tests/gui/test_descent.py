import threading
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QApplication

from antagon import Scenario
from antagon.model.history import Stroke
from antagon.progress import silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from antagon_gui.panels.viewport.descent_line import segments_of
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import Look
from antagon_gui.scene.visuals import prepare
from antagon_gui.session.descent import ChosenCell

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
FLAT, TUMOR = {"size": 16, "generations": 30}, {"initial_radius": 5, "generations": 10}


def go_to(user, generation):
    user.session.seek(generation)
    settle(user)


def settle(user):
    user.wait(lambda: user.session.view and user.session.is_current(user.session.view))


def click(user, viewport=None):
    viewport = viewport or user.window.viewport
    canvas = viewport.canvas.native
    user.qtbot.mouseClick(canvas, LEFT, pos=canvas.rect().center() + QPoint(60, -70))
    user.wait(lambda: not viewport.selection.note.startswith("Tracing"))
    return viewport.selection


def ink(user):
    return (abs(user.pixels(user.window.viewport).astype(int) - (255, 79, 163)).max(axis=2) < 12).sum()


@pytest.mark.parametrize("options", [FLAT, TUMOR, TUMOR | {"geometry": "rough"}])
def test_a_line_ends_at_the_founder_whose_colour_the_cell_has(options):
    history = RunHistory.started(Scenario(seed=2, **options), 1, silent)
    history.seek(3)
    history.paint(np.arange(history.frame().cells.size)[-150:], 1)
    history.seek(8)
    history.paint(np.arange(history.frame().cells.size)[-20:], 0)
    founders, frame = Lineage(history).founders_at(8).ravel(), history.frame()
    positions, kinds = frame.positions.reshape(len(founders), -1), set()
    for cell in range(len(founders) - 1, 0, -len(founders) // 120):
        descent = ChosenCell(cell, 8, tuple(history.changes), tuple(history.strokes)).trace(history, silent)
        founder = int(founders[cell])
        assert descent.founder == (founder if founder >= 0 else history.strokes[-1 - founder])
        assert np.allclose(descent.positions[0], positions[cell])
        if options is FLAT:
            assert descent.divisions == 8 - getattr(descent.founder, "generation", 0)
        kinds.add(type(descent.founder))
    assert kinds == {int, Stroke}


def test_a_monolayers_line_breaks_at_the_periodic_edge():
    history = RunHistory.started(Scenario(size=8, seed=1), 1, silent)
    history.seek(300)
    descent, frame = ChosenCell(0, 300, (), ()).trace(history, silent), history.frame()
    view = camera_for(frame).view(frame, (200, 200))
    segments = segments_of(descent, prepare(frame), view) / view.scale
    assert np.allclose(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1), 0.5 / np.sqrt(3))
    assert np.linalg.norm(segments[1:, 0] - segments[:-1, 1], axis=1).max() > 6


def test_a_tumors_line_stays_in_every_view_until_its_cell_is_gone(open_window):
    user = open_window(**TUMOR)
    go_to(user, 6)
    assert not ink(user)
    selection = click(user)
    descent = selection.descent
    assert (
        selection.note == f"Line of descent: {len(descent.positions) - 1} divisions back to founder {descent.founder:,}"
    )
    user.press(Qt.Key.Key_Space)
    user.wait_for_generation(10)
    for view in ("wedge", "slice", "see-through", "surface"):
        user.session.set_look(Look(view))
        user.wait(lambda: user.session.view.look.view == view)  # noqa: B023
        assert selection.descent is descent
        assert ink(user) > 60
    go_to(user, 2)
    assert (selection.descent, selection.note, ink(user)) == (None, "", 0)


@pytest.mark.parametrize("options", [FLAT, TUMOR])
def test_what_clears_a_line(open_window, options):
    user = open_window(**options)
    session, canvas = user.session, user.window.viewport.canvas.native
    for act in (
        lambda: user.press(Qt.Key.Key_Escape),
        lambda: user.qtbot.mouseClick(canvas, LEFT, pos=QPoint(2, 2)),
        lambda: session.paint(0, 30, 1),
        session.undo,
        lambda: session.edit(sigma=0.123),
        session.restart,
        *[session.step] * (options is FLAT),
    ):
        go_to(user, 5)
        selection = click(user)
        assert selection.descent
        act()
        settle(user)
        assert (selection.descent, selection.note) == (None, "")


def test_playing_through_paint_on_the_cell_clears_her_line(open_window):
    user = open_window(**TUMOR)
    go_to(user, 4)
    view = user.session.view
    chosen = ChosenCell(7, 4, (), (Stroke(5, 1, np.array([7]), np.array([0])),))
    go_to(user, 5)
    assert chosen.is_in(replace(view, strokes=chosen.strokes))
    assert not chosen.is_in(replace(user.session.view, strokes=chosen.strokes))


def test_a_drag_and_a_brush_choose_nothing(open_window):
    user = open_window(**FLAT)
    viewport = user.window.viewport
    canvas = viewport.canvas.native
    start, kinds = QPointF(canvas.rect().center()), QEvent.Type
    for kind, shift in (kinds.MouseButtonPress, 0), (kinds.MouseMove, 40), (kinds.MouseButtonRelease, 0):
        point = start + QPointF(shift, 0)
        QApplication.sendEvent(canvas, QMouseEvent(kind, point, point, LEFT, LEFT, PLAIN))
    assert not viewport.selection.note
    user.window.paint_tools.brush.trigger()
    assert not click(user).note


def test_a_slow_trace_gives_way_to_the_controls(open_window, monkeypatch):
    began = threading.Event()

    def endless(chosen, history, progress):
        began.set()
        while not threading.Event().wait(0.005):
            progress("Tracing", 0, 0)

    monkeypatch.setattr(ChosenCell, "trace", endless)
    user = open_window(**FLAT)
    user.window.viewport.selection.choose(3)
    user.wait(began.is_set)
    go_to(user, 4)
    assert not user.window.viewport.selection.note


def test_demes_are_refused_quietly(open_window):
    user = open_window(geometry="demes", size=16)
    assert "only their shares" in click(user).note
    assert not user.window.banner.isVisible()


def test_each_side_of_a_comparison_has_its_own_line(open_window):
    user = open_window(**TUMOR)
    comparison = user.window.comparison
    comparison.action.setChecked(True)
    go_to(user, 6)
    user.wait(lambda: comparison.second.view and comparison.second.view.frame.generation == 6)
    second = click(user, comparison.viewport)
    assert second.descent
    assert not user.window.viewport.selection.descent
    first = click(user)
    go_to(user, 8)
    assert first.descent
    assert second.descent not in (None, first.descent)
