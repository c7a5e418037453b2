"""A real window on real GL, and a user to drive it."""

import logging
import os
import threading

import numpy as np
import pytest
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QDialogButtonBox, QFileDialog, QLineEdit, QMessageBox

from antagon import Scenario
from antagon_gui.app.display import has_display
from antagon_gui.session.session import Session
from antagon_gui.widgets.theme import DARK
from antagon_gui.window.main_window import Window
from tests.support.panels import Bench

PATIENCE_MS = 60_000  # the first test to need a kernel waits for the compiler


class User:
    def __init__(self, qtbot, window):
        self.qtbot = qtbot
        self.window = window
        self.session = window.session

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait_for_generation(self, generation):
        self.wait(lambda: self.window.banner.isVisible() or (self.session.view and self.generation >= generation))
        assert not self.window.banner.isVisible(), self.window.banner.message.text()

    @property
    def generation(self):
        return self.session.view.frame.generation

    def click(self, command):
        button = self.window.toolbar.widgetForAction(getattr(self.window.commands, command))
        assert button.isVisible()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def focus(self, widget):
        def activated():  # the windows of parallel tests share the screen, and take the keyboard from each other
            self.window.activateWindow()
            return self.window.isActiveWindow()

        self.wait(activated)
        widget.setFocus()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.focus(self.window.viewport.canvas.native)
        self.qtbot.keyClick(self.window.viewport.canvas.native, key, modifier)

    def type(self, option, text):
        line = self.window.form.fields[option].line
        assert line.isVisible()
        line.selectAll()
        self.qtbot.keyClick(line, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(line, text)
        self.qtbot.keyClick(line, Qt.Key.Key_Return)

    def choose(self, box, value):
        self.qtbot.mouseClick(box, Qt.MouseButton.LeftButton)
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Home)
        for _ in range(box.findData(value)):
            self.qtbot.keyClick(box.view(), Qt.Key.Key_Down)
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Return)

    def save(self, command, path):
        self.click(command)
        self.name_file(path)

    def name_file(self, path):
        """Answer the open file dialog."""
        [dialog] = [dialog for dialog in self.window.findChildren(QFileDialog) if dialog.isVisible()]
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))  # typing would open the completer
        [accept, *_] = dialog.findChild(QDialogButtonBox).buttons()
        self.qtbot.mouseClick(accept, Qt.MouseButton.LeftButton)

    def answer(self, button):
        """Press Save, Discard or Cancel in the question about unsaved work."""
        self.wait(lambda: self.window.documents.question)
        pressed = self.window.documents.question.button(QMessageBox.StandardButton[button])
        self.qtbot.mouseClick(pressed, Qt.MouseButton.LeftButton)

    def pixels(self, widget=None):
        """What is on the screen, of the canvas unless another widget is given."""
        image = widget.grab().toImage() if widget else self.window.viewport.canvas.native.grabFramebuffer()
        image = image.convertToFormat(QImage.Format.Format_RGBA8888)
        data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
        return data.reshape(image.height(), image.width(), 4)[..., :3]


@pytest.fixture(scope="session")
def qapp_args():
    if not has_display():
        pytest.fail("The window's tests need a display. ./scripts/test starts one.")
    return ["antagon"]


@pytest.fixture(scope="session")
def themed(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    DARK.apply(qapp)


@pytest.fixture
def open_window(themed, qapp, qtbot, caplog):
    """Opens a paused window. Afterwards, a thread left alive or an error that VisPy swallowed fails the test."""
    threads_before = set(threading.enumerate())
    windows = []

    def open_window(*, plots=False, preferences=None, **options):
        flat = {} if "initial_radius" in options else {"size": 64}
        window = Window(Session(Scenario(**({"seed": 1} | flat | options)), threads=1), DARK, preferences)
        windows.append(window)
        window.resize(1366, 700)
        for title in () if plots or preferences else window.panels:
            window.docks[title].hide()
        with qtbot.waitExposed(window):
            window.show()
        window.session.restart()
        user = User(qtbot, window)
        user.wait_for_generation(0)
        return user

    yield open_window
    for window in windows:
        window.close_without_asking()
        assert window.join(PATIENCE_MS / 1000)
        if window.theme != DARK:
            DARK.apply(qapp)
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= threads_before
    swallowed = [record for record in caplog.get_records("call") if record.name == "vispy"]
    assert not [record.getMessage() for record in swallowed if record.levelno >= logging.WARNING]


@pytest.fixture
def open_panel(themed, qtbot):
    before, benches = set(threading.enumerate()), []

    def open_panel(title, **options):
        benches.append(Bench(qtbot, title, Scenario(**{"seed": 1, "size": 64} | options)))
        return benches[-1]

    yield open_panel
    for bench in benches:
        for stage in (lambda part: part.stop() is None, lambda part: part.join(120)):
            assert all(stage(part) for part in (*bench.sides.both, *bench.panels.values()))
        bench.window.close()
        bench.window.deleteLater()
        assert not bench.failures
    assert set(threading.enumerate()) <= before


@pytest.fixture
def environment(pytestconfig):
    """For a child process that imports the checkout."""
    root = pytestconfig.rootpath
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(root / "core"), str(root)])}
