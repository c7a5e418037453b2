"""What the menus, the toolbar and the keyboard can do."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QFileDialog, QLineEdit, QWidget

from antagon_gui.exporter import Exporter
from antagon_gui.panels.viewport import Viewport
from antagon_gui.session import Session
from antagon_gui.theme import Theme


class Commands(QObject):
    """The window's actions, kept in step with the session."""

    def __init__(self, window: QWidget, session: Session, viewport: Viewport, exporter: Exporter, theme: Theme) -> None:
        super().__init__()
        self._window = window
        self._session = session
        self._viewport = viewport
        self._exporter = exporter
        self._folder = Path()
        self._icons = {name: theme.icon(name) for name in ("step", "reset", "fit", "snapshot")}
        self._icons |= {name: theme.icon(name, theme.on_accent) for name in ("play", "pause")}
        self._icons |= {name: theme.icon(name, theme.error) for name in ("record", "stop")}

        self.play = self._action("Play", "play", "Space", "Run or pause the simulation", self._toggle_playing)
        self.step = self._action("Step", "step", ".", "Advance one generation", session.step)
        self.reset = self._action("Reset", "reset", "R", "Go back to generation 0", session.reset)
        self.fit = self._action("Fit view", "fit", "F", "Bring all the cells into view", viewport.fit)
        self.snapshot = self._action("Snapshot…", "snapshot", "Ctrl+P", "Save the view as a PNG", self._ask_snapshot)
        self.record = self._action("Record…", "record", "Ctrl+R", "Film the run as an MP4", self._toggle_recording)
        self.quit = self._action("Quit", None, "Ctrl+Q", "Close the window", window.close)

        for signal in (session.playing_changed, session.restarted, session.view_changed, session.failed):
            signal.connect(self._follow_session)
        exporter.recording_changed.connect(self._follow_session)
        self._follow_session()

    def _action(self, text: str, icon: str | None, keys: str, tip: str, act: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        if icon is not None:
            action.setIcon(self._icons[icon])
            action.setIconVisibleInMenu(False)
        action.setShortcut(QKeySequence(keys))
        action.setToolTip(f"{tip} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        action.triggered.connect(lambda: self._perform(act))
        return action

    def _perform(self, act: Callable[[], object]) -> None:
        # A toolbar button takes no focus, so a value that is still being typed would be left out.
        if isinstance(self._window.focusWidget(), QLineEdit):
            self._viewport.canvas.native.setFocus()
        act()

    def _follow_session(self) -> None:
        session = self._session
        self._relabel(self.play, *(("Pause", "pause") if session.playing else ("Play", "play")))
        self._relabel(self.record, *(("Stop recording", "stop") if self._exporter.recording else ("Record…", "record")))
        self.step.setEnabled(not session.ended)
        self.snapshot.setEnabled(session.view is not None)

    def _relabel(self, action: QAction, text: str, icon: str) -> None:
        if action.text() != text:
            action.setText(text)
            action.setIcon(self._icons[icon])

    def _toggle_playing(self) -> None:
        self._session.set_playing(not self._session.playing)

    def _ask_snapshot(self) -> None:
        self._ask_for_file("Save a snapshot", "PNG picture", "png", self._exporter.save_snapshot)

    def _toggle_recording(self) -> None:
        if self._exporter.recording is None:
            self._ask_for_file("Record a movie", "MP4 movie", "mp4", self._exporter.start_recording)
        else:
            self._exporter.stop_recording()

    def _ask_for_file(self, title: str, kind: str, suffix: str, save: Callable[[Path], None]) -> None:
        """The run waits while the dialog is open, so that the moment that the user chose is the one saved."""
        was_playing = self._session.playing
        self._session.set_playing(False)
        dialog = QFileDialog(self._window, title, str(self._folder), f"{kind} (*.{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(f"{self._session.preset or 'antagon'}.{suffix}")

        def finish(accepted: int) -> None:
            dialog.deleteLater()
            if accepted:
                path = Path(dialog.selectedFiles()[0])
                self._folder = path.parent
                self._save_as(path, f".{suffix}", save)
            if was_playing and not self._session.ended:
                self._session.set_playing(True)

        dialog.finished.connect(finish)
        dialog.open()

    def _save_as(self, path: Path, suffix: str, save: Callable[[Path], None]) -> None:
        # The dialog takes the end of "sigma0.5" for a suffix, and so has not asked about the completed name.
        if path.suffix.lower() != suffix:
            path = path.with_name(path.name + suffix)
            if path.exists():
                self._exporter.failed.emit(f"{path} already exists. To replace it, choose it by its full name.")
                return
        save(path)
