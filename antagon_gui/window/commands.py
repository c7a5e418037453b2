"""What the menus, the toolbar and the keyboard can do."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QAction, QGuiApplication, QIcon
from PyQt6.QtWidgets import QLineEdit, QMainWindow

from antagon.errors import InputError
from antagon_gui.export.ui.manager import ExportManager
from antagon_gui.export.ui.recorder import Recorder
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.session.session import Session
from antagon_gui.widgets.actions import action
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.theme import Theme
from antagon_gui.window.batch_command import batch_command
from antagon_gui.window.docking import Docking
from antagon_gui.window.documents import Documents
from antagon_gui.window.help import show_about, show_guide, show_shortcuts


class Commands(QObject):
    """The window's actions, kept in step with the session."""

    told = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])

    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        *,
        viewport: Viewport,
        documents: Documents,
        chooser: FileChooser,
        exports: ExportManager,
        recorder: Recorder,
        docking: Docking,
    ) -> None:
        super().__init__()
        self._window, self._session, self._viewport = window, session, viewport
        self._chooser, self._recorder = chooser, recorder
        self._icons: dict[str, QIcon] = {}
        command = self._command
        snapshot, movie = (partial(exports.ask, movie=movie) for movie in (False, True))

        self.play = command("Play", "Space", "Run or pause the simulation", self._toggle_playing)
        self.step = command("Step", ".", "Advance one generation", session.step)
        self.reset = command(
            "Reset",
            "R",
            "Start a new run, with a new seed unless one is given",
            partial(documents.confirm, session.reset),
        )
        self.fit = command("Fit view", "F", "Bring all the cells into view", viewport.fit)
        self.snapshot = command("Snapshot…", "Ctrl+P", "Save the view as a PNG of any size", snapshot)
        self.movie = command("Movie…", "Ctrl+Shift+M", "Make a movie of any part of this run", movie)
        self.record = command("Record…", "Ctrl+R", "Film the canvas live, as you steer", self._toggle_recording)
        self.open = command("Open…", "Ctrl+O", "Open a scenario, a run or an image", documents.ask_to_open)
        self.open_image = command(
            "Start from an image…", "Ctrl+I", "Lay a picture's cells out", documents.ask_for_image
        )
        self.save_run = command(
            "Save run…", "Ctrl+S", "Save all that has grown, with its edits", documents.ask_to_save_run
        )
        self.save_scenario = command(
            "Save scenario…",
            "Ctrl+Shift+S",
            "Save the form's values, the seed and the changes of the rule",
            documents.ask_to_save_scenario,
        )
        self.copy_command = command(
            "Copy as command", "Ctrl+Shift+C", "Copy the batch command that gives these cells", self._copy_command
        )
        self.quit = command("Quit", "Ctrl+Q", "Close the window", window.close)
        self.reset_layout = command("Reset layout", "", "Put every panel back in its place", docking.reset)
        self.guide = command("The model", "F1", "The rule, and the critical nucleus", partial(show_guide, window))
        self.shortcuts = command("Keyboard shortcuts", "Ctrl+/", "List the keys", partial(show_shortcuts, window))
        self.about = command("About antagon", "", "The version, and the model's source", partial(show_about, window))

        for signal in (session.playing_changed, session.restarted, session.view_changed, session.failed):
            signal.connect(self._follow_session)
        recorder.recording_changed.connect(self._follow_session)

    def set_theme(self, theme: Theme) -> None:
        for name in ("step", "reset", "fit", "snapshot", "movie"):
            getattr(self, name).setIcon(theme.icon(name))
        self._icons = {"Play": theme.icon("play", theme.on_accent), "Pause": theme.icon("pause", theme.on_accent)}
        self._icons |= {"Record…": theme.icon("record", theme.error), "Stop recording": theme.icon("stop", theme.error)}
        for toggle in (self.play, self.record):
            toggle.setIcon(self._icons[toggle.text()])
        self._follow_session()

    def _command(self, text: str, keys: str, tip: str, act: Callable[[], object]) -> QAction:
        return action(self, text, keys, tip, partial(self._perform, act))

    def _perform(self, act: Callable[[], object]) -> None:
        # A toolbar button takes no focus, so a value that is still being typed would be left out.
        if isinstance(self._window.focusWidget(), QLineEdit):
            self._viewport.canvas.native.setFocus()
        act()

    def _follow_session(self) -> None:
        session = self._session
        self._relabel(self.play, "Pause" if session.playing else "Play")
        self._relabel(self.record, "Stop recording" if self._recorder.recording else "Record…")
        self.step.setEnabled(not session.ended)
        for needs_cells in (self.snapshot, self.movie, self.save_run, self.copy_command):
            needs_cells.setEnabled(session.view is not None)

    def _relabel(self, action: QAction, text: str) -> None:
        if action.text() != text:
            action.setText(text)
            action.setIcon(self._icons[text])

    def _toggle_playing(self) -> None:
        self._session.set_playing(not self._session.playing)

    def _toggle_recording(self) -> None:
        """The run waits while the dialog is open, so that the movie begins at the moment that the user chose."""
        session, recorder = self._session, self._recorder
        if recorder.recording is not None:
            recorder.stop_recording()
            return

        was_playing = session.playing
        session.set_playing(False)
        name = f"{session.preset or 'antagon'}.mp4"
        dialog = self._chooser.to_save("Record a movie", "MP4 movie", name, recorder.start_recording)
        if was_playing:
            dialog.rejected.connect(lambda: session.set_playing(not session.ended))

    def _copy_command(self) -> None:
        if self._session.view is None or (clipboard := QGuiApplication.clipboard()) is None:
            return
        try:
            clipboard.setText(command := batch_command(self._session.view))
        except InputError as error:
            self.failed.emit(str(error))
        else:
            self.told.emit(f"Copied: {command}")
