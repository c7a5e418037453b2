"""Snapshots and movies from their dialogs: what is on screen, handed to another process."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QMessageBox, QWidget

from antagon_gui.export.replay import Recipe, version_of_image
from antagon_gui.export.settings import Settings
from antagon_gui.export.ui.dialog import ExportDialog
from antagon_gui.export.ui.render_job import Rendering
from antagon_gui.export.write import finished_picture
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.session.runner import View
from antagon_gui.session.session import Session
from antagon_gui.widgets.file_chooser import FileChooser


class Exports(QObject):
    started = pyqtSignal(object, arguments=["rendering"])

    def __init__(self, window: QWidget, session: Session, canvas: CellCanvas, chooser: FileChooser) -> None:
        super().__init__()
        self._window = window
        self._session = session
        self._canvas = canvas
        self._chooser = chooser
        self._image_version: int | None = None
        self.renderings: list[Rendering] = []
        self.question: QMessageBox | None = None
        session.restarted.connect(self._note_image)

    def ask(self, *, movie: bool) -> None:
        """The run waits while the dialog is open, so that the window goes on showing what is being saved."""
        session, canvas, view = self._session, self._canvas, self._session.view
        if view is None:
            return
        recipe = Recipe(view.scenario, view.changes, view.strokes, session.path, self._image_version)
        shown = Settings(size=canvas.size, look=view.drawable.look, camera=canvas.camera, background=canvas.background)
        dialog = ExportDialog(self._window, view, shown, partial(self._preview, view), movie=movie)
        was_playing = session.playing
        session.set_playing(False)

        def save(path: Path) -> None:
            self.render(recipe, dialog.settings, path)
            dialog.accept()

        def choose_file() -> None:
            name = f"{session.preset or 'antagon'}{dialog.suffix}"
            title = f"Save the {dialog.windowTitle().lower()}"
            self._chooser.to_save(title, f"{dialog.suffix[1:].upper()} file", name, save, dialog)

        def finish() -> None:
            dialog.deleteLater()
            if was_playing and not session.ended:
                session.set_playing(True)

        dialog.chosen.connect(choose_file)
        dialog.finished.connect(finish)
        dialog.open()

    def render(self, recipe: Recipe, settings: Settings, path: Path) -> None:
        rendering = Rendering(recipe, settings, path)
        self.renderings.append(rendering)
        rendering.ended.connect(self._forget)
        self.started.emit(rendering)
        rendering.start()

    def confirm(self, act: Callable[[], object]) -> None:
        """Do what ends the exports: at once if none is running, and otherwise if the user agrees."""
        if not self.renderings:
            act()
            return
        if self.question is not None:
            return
        button = QMessageBox.StandardButton
        self.question = box = QMessageBox(self._window)
        box.setWindowTitle("Unfinished export")
        box.setText("Close before the export has finished?")
        names = ", ".join(rendering.path.name for rendering in self.renderings)
        box.setInformativeText(f"{names} would not be saved.")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setStandardButtons(button.Yes | button.No)
        box.setDefaultButton(button.No)

        def answer(choice: int) -> None:
            self.question = None
            box.deleteLater()
            if choice == button.Yes:
                act()

        box.finished.connect(answer)
        box.open()

    def stop(self) -> None:
        for rendering in self.renderings:
            rendering.cancel()

    def join(self) -> None:
        for rendering in self.renderings:
            rendering.join()

    def _forget(self) -> None:
        if isinstance(rendering := self.sender(), Rendering):
            rendering.join()
            self.renderings.remove(rendering)

    def _note_image(self) -> None:
        self._image_version = version_of_image(self._session.scenario)

    def _preview(self, view: View, settings: Settings) -> NDArray[np.uint8]:
        assert settings.size is not None
        assert settings.camera is not None
        background = None if settings.transparent else settings.background
        with OffscreenRenderer(settings.size, self._canvas, background=background) as offscreen:
            return finished_picture(offscreen, view.drawable, settings.camera, settings)
