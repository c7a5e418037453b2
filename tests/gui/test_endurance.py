"""Hundreds of hasty actions in a seeded random order. The fixture fails the test if a thread is left behind."""

import gc
import random

import av
import numpy as np
import psutil
import pytest
from PyQt6.QtCore import QEvent, QPoint, Qt
from PyQt6.QtWidgets import QApplication, QDialogButtonBox

from antagon import Frame, open_run
from antagon_gui.export.ui.dialog import ExportDialog
from tests.support.steering import regenerated

LEFT = Qt.MouseButton.LeftButton
ROUNDS, ACTIONS = 3, 110
TYPED = {
    "sigma": ["0", "0.675", "-9", "x"],
    "delta": ["0", "-0.3", "3", "1e400"],
    "size": ["4", "30x8", "7", "200"],
    "generations": ["0", "1", "500"],
    "initial_radius": ["2", "5.5", "8"],
    "final_radius": ["2", "12.25", "16"],
    "packing_seed": ["0", "11", "12", "13"],
    "fraction": ["0", "0.3", "1"],
    "disc_radius": ["0", "3", "1000"],
    "seed": ["", "7"],
}


class Hasty:
    """Each public method is one action."""

    def __init__(self, user, folder):
        self.user, self.window, self.folder, self.dice = user, user.window, folder, random.Random(1)

    def type_a_value(self):
        fields = self.window.form.fields
        option = self.dice.choice([option for option in TYPED if fields[option].isVisible()])
        self.user.type(option, self.dice.choice(TYPED[option]))

    def choose_a_geometry_or_start(self):
        box = self.window.form.fields[self.dice.choice(["geometry", "start"])].box
        choices = [box.itemData(index) for index in range(box.count())]
        self.user.choose(box, self.dice.choice([choice for choice in choices if choice != "image"]))

    def use_the_transport(self):
        self.user.click(self.dice.choice(["play", "play", "play", "step", "reset", "fit"]))

    def change_the_speed(self):
        self._click_on(self.window.speed.slider)

    def scrub(self):
        self._drag_on(self.window.timeline.slider)

    def drag_on_the_cells(self):
        self.user.press(self.dice.choice([Qt.Key.Key_B, Qt.Key.Key_D, Qt.Key.Key_X]))
        self._drag_on(self.window.viewport.canvas.native)

    def undo(self):
        self.user.press(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)

    def change_the_look(self):
        self.user.press(Qt.Key(ord(self.dice.choice("12345678"))))

    def compare(self):
        if self.dice.random() < 0.4:
            self.user.qtbot.mouseClick(self.window.toolbar.widgetForAction(self.window.comparison.action), LEFT)

    def raise_a_panel(self):
        self.window.docks[self.dice.choice(list(self.window.panels))].raise_()

    def drag_in_the_phase_diagram(self):
        self._drag_on(self.window.panels["Phase diagram"].sheet)

    def record(self):
        if self.window.recorder.recording is not None:
            self.user.click("record")
        elif self.dice.random() < 0.4:
            self.window.recorder.start_recording(self.folder / f"{self.dice.getrandbits(40)}.mp4")

    def _place_on(self, widget):
        return QPoint(*(round(self.dice.uniform(0.1, 0.9) * side) for side in (widget.width(), widget.height())))

    def _click_on(self, widget):
        self.user.qtbot.mouseClick(widget, LEFT, pos=self._place_on(widget))

    def _drag_on(self, widget):
        self.user.qtbot.mousePress(widget, LEFT, pos=self._place_on(widget))
        self.user.qtbot.mouseMove(widget, end := self._place_on(widget))
        self.user.qtbot.mouseRelease(widget, LEFT, pos=end)


def settle(user):
    """Come to the same plain state, and say how many frames and megabytes are held there."""
    window = user.window
    window.recorder.stop_recording()
    window.comparison.action.setChecked(False)
    user.session.set_playing(False)
    user.session.load(user.session.scenario.replace(geometry="flat", size=32, start="mixed"))
    user.wait_for_generation(0)
    window.recorder.join()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    return sum(issubclass(type(thing), Frame) for thing in gc.get_objects()), psutil.Process().memory_info().rss / 1e6


@pytest.mark.slow
def test_hasty_use_breaks_nothing_and_holds_on_to_nothing(open_window, tmp_path):
    user = open_window(plots=True, initial_radius=4, final_radius=12, size=32)
    window, hasty, held = user.window, Hasty(user, tmp_path), []
    actions = [getattr(hasty, name) for name in vars(Hasty) if not name.startswith("_")]
    for turn in range(ROUNDS):
        for _ in range(ACTIONS):
            hasty.dice.choice(actions)()
            user.qtbot.wait(hasty.dice.choice([0, 0, 10]))
            if window.documents.question is not None:
                user.answer("Discard")
            assert not window.banner.message.text()  # a new run hides the banner, but leaves its text

        # Whatever was done, the cells on screen follow from the run's record.
        user.session.set_playing(False)
        user.wait(lambda: user.session.view and user.session.is_current(user.session.view))
        user.session.save_run(path := tmp_path / f"{turn}.h5")
        user.wait(path.exists)
        again = regenerated(open_run(path))
        again.seek(user.generation)
        assert np.array_equal(again.frame().cells, user.session.view.frame.cells)
        del again
        held.append(settle(user))

    (frames_before, memory_before), (frames, memory) = held[0], held[-1]
    assert frames <= frames_before + 3
    assert memory < memory_before + 120  # kernels and shaders that are first met in a later round stay loaded

    # The hasty recordings may all have been stopped before their first frame.
    window.recorder.start_recording(tmp_path / "last.mp4")
    user.wait(lambda: window.recorder.recording is None or window.recorder.recording.frames)
    user.click("movie")
    user.qtbot.mouseClick(window.findChild(ExportDialog).buttons.button(QDialogButtonBox.StandardButton.Save), LEFT)
    user.name_file(tmp_path / "unfinished.mp4")
    assert window.exports.jobs
    window.close_without_asking()
    assert window.join(60)
    movies = list(tmp_path.glob("*.mp4"))
    assert movies
    assert not [path for path in tmp_path.iterdir() if "unfinished" in path.name or "partial" in path.name]
    for path in movies:
        with av.open(str(path)) as movie:
            assert movie.streams.video[0].frames > 0
