import time

import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PyQt6.QtWidgets import QApplication, QWidget

from antagon import AntagonError, Simulation
from antagon.io.scenario.presets import presets
from antagon.simulation.run_history import RunHistory

TUMOR = {"initial_radius": 5, "final_radius": 12}


def yellow_share(pixels):
    red, _, blue = np.moveaxis(pixels.astype(int), -1, 0)
    yellow, blue = np.sum(red > blue + 50), np.sum(blue > red + 50)
    assert yellow + blue > 2000, "no cells are on the screen"
    return yellow / (yellow + blue)


def shown_fields(user):
    return {option for option, field in user.window.form.fields.items() if field.isVisible()}


def test_a_tumor_grows_on_screen_to_the_cells_of_a_headless_run(open_window):
    user = open_window(**TUMOR, delta=2.0, fraction=0.2)
    before = yellow_share(user.pixels())
    user.qtbot.keyClick(user.window.speed.slider, Qt.Key.Key_End)
    user.click("play")
    user.wait_for_generation(7)

    headless = Simulation(user.session.scenario)
    headless.advance(7)
    assert np.array_equal(user.session.view.frame.cells, headless.frame.cells)
    assert before < 0.35 < 0.6 < yellow_share(user.pixels())
    readout = {name: label.text() for name, label in user.window.viewport.readout.values.items()}
    assert (readout["Generation"], readout["Radius"]) == ("7 / 7", "12")
    assert readout["Cells"] == f"{len(headless.frame.cells):,}"
    assert float(readout["Yellow fraction"]) == pytest.approx(headless.frame.yellow_fraction, abs=1e-3)
    assert user.window.commands.play.text() == "Play"
    assert not user.window.commands.step.isEnabled()


def test_step_play_pause_and_reset_by_keys(open_window):
    user = open_window(generations=10**6)
    first = user.pixels()
    for _ in range(3):
        user.press(Qt.Key.Key_Period)
    user.wait_for_generation(3)
    assert user.generation == 3
    assert not np.array_equal(user.pixels(), first)

    user.press(Qt.Key.Key_Space)
    user.wait_for_generation(10)
    user.press(Qt.Key.Key_Space)
    user.qtbot.wait(200)
    paused_at = user.generation
    user.qtbot.wait(200)
    assert user.generation == paused_at

    user.press(Qt.Key.Key_R)
    user.wait(lambda: user.session.view)
    assert user.generation == 0
    assert np.array_equal(user.pixels(), first)


def test_the_speed_is_a_ceiling(open_window):
    user = open_window()
    slider = user.window.speed.slider
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Right] * 4):
        user.qtbot.keyClick(slider, key)
    assert user.session.speed == 10
    began = time.monotonic()
    user.click("play")
    user.wait_for_generation(5)
    assert user.generation <= 2 + 10 * (time.monotonic() - began)


def test_sliders_steer_the_run_and_the_recorded_changes_replay_it(open_window):
    user = open_window(generations=10**6)
    form = user.window.form
    user.click("play")
    user.wait_for_generation(4)
    user.qtbot.keyClick(form.fields["sigma"].slider, Qt.Key.Key_PageUp)
    user.wait(lambda: user.session.view.frame.rule.sigma == 0.2)
    user.qtbot.keyClick(form.fields["delta"].slider, Qt.Key.Key_End)
    user.wait(lambda: user.session.view.frame.rule.delta == 0.5)

    view = user.session.view
    assert [(change.sigma, change.delta) for change in view.changes] == [(0.2, 0), (0.2, 0.5)]
    assert form.fields["delta"].line.text() == "0.5"
    assert form.changes.isVisible()
    assert f"t = {view.changes[0].generation}:  σ = 0.2, δ = 0" in form.changes.lines.toPlainText().splitlines()
    headless = Simulation(view.scenario)
    for change in view.changes:
        headless.advance(change.generation - headless.generation)
        headless.set_rule(sigma=change.sigma, delta=change.delta)
    headless.advance(view.frame.generation - headless.generation)
    assert np.array_equal(headless.frame.cells, view.frame.cells)


def test_invalid_values_are_explained_beside_their_fields_and_the_run_goes_on(open_window):
    user = open_window(generations=10**6)
    user.click("play")
    runner = user.session.runner
    for option, text, words in [
        ("size", "64x33", "The height 33 is odd"),
        ("delta", "4", "δ must be from -3 to 3"),
        ("sigma", "nan", "σ must be a number"),
        ("fraction", "<b>half</b>", "not '<b>half</b>'"),
        ("generations", "", "Generations must be a whole number"),
        ("seed", "-1", "Seed must be a whole number"),
    ]:
        user.type(option, text)
        field = user.window.form.fields[option]
        assert field.complaint.isVisible()
        assert words in field.complaint.text()
        assert field.line.text() == text
    user.wait_for_generation(user.generation + 3)
    assert user.session.runner is runner

    user.type("size", "40x20")
    user.wait(lambda: user.session.view)
    assert user.session.view.frame.cells.shape == (20, 40)
    assert not user.window.form.fields["size"].complaint.isVisible()
    assert user.window.form.fields["delta"].complaint.isVisible()


def test_play_takes_a_value_that_is_still_being_typed(open_window):
    user = open_window()
    line = user.window.form.fields["size"].line
    user.focus(line)
    line.selectAll()
    user.qtbot.keyClicks(line, "32")
    user.click("play")
    user.wait_for_generation(1)
    assert user.session.view.frame.cells.shape == (32, 32)


def test_a_refused_radius_is_taken_once_the_other_allows_it(open_window):
    user = open_window(initial_radius=5, final_radius=6)
    user.type("initial_radius", "8")
    assert user.window.form.fields["initial_radius"].complaint.isVisible()
    user.type("final_radius", "10")
    user.wait(lambda: user.session.view)
    assert user.session.view.frame.radius == 8
    assert not user.window.form.fields["initial_radius"].complaint.isVisible()


def test_only_the_fields_that_apply_are_shown(open_window):
    user = open_window(**TUMOR)
    fields = user.window.form.fields
    always = {"geometry", "sigma", "delta", "start", "seed"}
    assert shown_fields(user) == always | {"initial_radius", "final_radius", "packing_seed", "fraction"}
    user.choose(fields["geometry"].box, "flat")
    user.choose(fields["start"].box, "disc")
    assert shown_fields(user) == always | {"size", "generations", "disc_radius"}
    user.type("size", "64")
    user.type("disc_radius", "16")
    user.wait(lambda: user.session.view)
    assert yellow_share(user.pixels()) == pytest.approx(user.session.view.frame.yellow_fraction, abs=0.03)


def test_a_preset_plays_until_an_edit_makes_it_custom(open_window):
    user = open_window()
    form, preset = user.window.form, presets()["mutualism"]
    user.type("delta", "9")
    user.choose(form.preset, "mutualism")
    user.wait_for_generation(2)
    assert user.session.scenario == preset.scenario
    assert form.description.text() == preset.description
    assert not form.fields["delta"].complaint.isVisible()
    assert form.fields["delta"].line.text() == "0"
    assert str(user.session.view.scenario.seed) in form.fields["seed"].line.placeholderText()
    user.type("sigma", "0.3")
    assert form.preset.currentIndex() == -1


def test_dragging_turns_the_tumor(open_window):
    user = open_window(**TUMOR, start="stripe")
    canvas, before = user.window.viewport.canvas.native, user.pixels()
    user.qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(300, 200))
    for x in (350, 450):
        user.qtbot.mouseMove(canvas, QPoint(x, 250))
    user.qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(450, 250))
    assert abs(yellow_share(user.pixels()) - yellow_share(before)) > 0.1


def test_an_idle_window_has_no_timer_running_and_paints_nothing(open_window):
    user = open_window()
    user.qtbot.wait(600)
    events = []

    class Spy(QObject):
        def eventFilter(self, watched, event):
            # Qt's caches have rare timers of their own, on plain QObjects.
            if event.type() == QEvent.Type.Timer and isinstance(watched, QTimer | QWidget):
                events.append(watched)
            return False

    spy = Spy()
    user.window.viewport.canvas.events.draw.connect(lambda event: events.append(event))
    QApplication.instance().installEventFilter(spy)
    time.sleep(0.6)
    QApplication.processEvents()
    QApplication.instance().removeEventFilter(spy)
    assert events == []


def test_nothing_is_clipped_on_a_small_laptop(open_window):
    user = open_window(plots=True, **TUMOR)
    window = user.window
    window.form.description.setText(max((preset.description for preset in presets().values()), key=len))
    user.qtbot.wait(50)
    assert (window.width(), window.height()) == (1366, 700)
    controls = window.docks["Scenario"].widget()
    assert not controls.verticalScrollBar().isVisible()
    assert window.form.width() <= controls.viewport().width()
    assert window.toolbar.widgetForAction(window.commands.record).isVisible()


def test_a_workers_error_is_shown_and_play_starts_afresh(open_window, monkeypatch):
    def fail(*arguments):
        raise AntagonError("The disk is full.")

    user = open_window()
    with monkeypatch.context() as patch:
        patch.setattr(RunHistory, "grow_toward", fail)
        user.click("play")
        user.wait(user.window.banner.isVisible)
    assert user.window.banner.message.text() == "The simulation stopped: The disk is full."
    assert user.window.commands.play.text() == "Play"
    user.qtbot.mouseClick(user.window.banner.dismiss, Qt.MouseButton.LeftButton)
    user.click("play")
    user.wait_for_generation(2)


def test_packing_shows_progress_and_is_dropped_for_another_scenario(open_window):
    user = open_window(**TUMOR, packing_seed=41)
    user.type("final_radius", "120")
    user.type("initial_radius", "110")
    user.wait(lambda: user.window.status.activity.isVisible() and "Packing" in user.window.status.activity.task.text())
    user.choose(user.window.form.fields["geometry"].box, "flat")
    user.wait(lambda: user.session.view)
    assert user.session.view.frame.cells.shape == (512, 512)
    user.wait(user.window.status.activity.isHidden)
