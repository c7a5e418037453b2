"""The window under other machines' rules: two screens, a trackpad, and files that other programs hold."""

import errno
import os
from pathlib import Path

import pytest
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QNativeGestureEvent, QPointingDevice
from PyQt6.QtWidgets import QApplication

from antagon.io import outputs
from antagon_gui.window.preferences import Preferences


def pinch(widget, point, amount):
    gesture, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    event = QNativeGestureEvent(gesture, device, 2, point, point, widget.mapToGlobal(point), amount, QPointF())
    QApplication.sendEvent(widget, event)


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path


@pytest.fixture
def held_files(monkeypatch):
    def refuse(*paths):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(outputs, "_RETRY_PAUSES", ())


@pytest.mark.parametrize("former_ratio", [0.5, 2])
def test_the_picture_fills_the_canvas_after_a_move_from_another_screen(open_window, former_ratio):
    user = open_window()
    canvas, before = user.window.viewport.canvas, user.pixels().copy()
    # Qt sends no resize for such a move, so VisPy is left with the former screen's pixels.
    canvas.native._vispy_set_physical_size(*(int(side * former_ratio) for side in canvas.physical_size))
    assert (user.pixels() == before).all()


def test_a_pinch_zooms_the_cells_about_the_pointer(open_window):
    viewport, point = open_window().window.viewport, QPointF(400, 150)
    canvas, scale, cell = viewport.canvas, viewport.canvas.view.scale, viewport.cell_under(point)
    assert cell is not None
    pinch(canvas.native, point, 0.1)
    assert canvas.view.scale == pytest.approx(1.1 * scale, rel=0.01)
    assert viewport.cell_under(point) == cell
    pinch(canvas.native, point, -0.1)
    assert canvas.view.scale == pytest.approx(scale)


def test_a_pinch_zooms_the_phase_diagram(open_panel):
    bench = open_panel("Phase diagram")
    sheet = bench.panel.sheet
    bench.wait(lambda: sheet.figure.charts)
    point = QPointF(bench.pixel(-0.4, -0.8))
    before = sheet.placed()[0].value(point)
    pinch(sheet, point, 2)
    bench.wait(lambda: sheet.figure.charts[0].x.high < 0)
    assert sheet.placed()[0].value(point) == pytest.approx(before, abs=0.02)


def test_a_tilde_is_the_home_folder(open_window, home):
    user = open_window()
    user.window.documents.ask_to_save_scenario()
    user.name_file("~/typed.toml")
    assert (home / "typed.toml").exists()
    saved = []
    user.session.save_run(Path("~/run.h5"), saved.append)
    user.wait(lambda: saved)
    assert saved == [home / "run.h5"]
    with user.qtbot.waitSignal(user.window.documents.told, timeout=10_000) as told:
        user.window.documents.open(Path("~/typed.toml"))
    assert told.args == [f"Opened {home / 'typed.toml'}"]


def test_a_scenario_file_that_another_program_holds_is_explained(open_window, tmp_path, held_files):
    user = open_window()
    user.window.documents.ask_to_save_scenario()
    user.name_file(tmp_path / "held.toml")
    assert "open in another program" in user.window.banner.message.text()


def test_settings_that_another_program_holds_do_not_spoil_the_exit(tmp_path, monkeypatch, held_files, caplog):
    monkeypatch.setenv("ANTAGON_CONFIG_DIR", str(tmp_path))
    Preferences().save()
    assert "open in another program" in caplog.text
