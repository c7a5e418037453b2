"""Snapshots and movies from their dialogs: what is on screen, handed to another process."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QMessageBox, QWidget

from antagon_gui.export.replay import Recipe, version_of_image
from antagon_gui.export.settings import Settings
from antagon_gui.export.ui.dialog import ExportDialog
from antagon_gui.export.ui.render_job import RenderJob
from antagon_gui.export.write import finished_picture
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.session.sides import Sides
from antagon_gui.session.view import RunView
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.question import Button, ask


class ExportManager(QObject):
    started = pyqtSignal(object, arguments=["job"])

    def __init__(
        self, window: QWidget, sides: Sides, canvases: Callable[[], list[CellCanvas]], chooser: FileChooser
    ) -> None:
        super().__init__()
        self._window = window
        self._session = session = sides.first
        self._canvas = canvases()[0]
        self._chooser = chooser
        self._image_version: int | None = None
        self.jobs: list[RenderJob] = []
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
        job = RenderJob(recipe, settings, path)
        self.jobs.append(job)
        job.ended.connect(self._forget)
        self.started.emit(job)
        job.start()

    def confirm(self, act: Callable[[], object]) -> None:
        """Do what ends the exports: at once if none is running, and otherwise if the user agrees."""
        if not self.jobs:
            act()
            return
        if self.question is not None:
            return

        def answer(choice: int) -> None:
            self.question = None
            if choice == Button.Yes:
                act()

        lost = f"{', '.join(job.path.name for job in self.jobs)} would not be saved."
        text = "Close before the export has finished?"
        self.question = ask(self._window, "Unfinished export", text, lost, [Button.No, Button.Yes], answer)

    def stop(self) -> None:
        for job in self.jobs:
            job.cancel()

    def join(self) -> None:
        for job in self.jobs:
            job.join()

    def _forget(self) -> None:
        if isinstance(job := self.sender(), RenderJob):
            job.join()
            self.jobs.remove(job)

    def _note_image(self) -> None:
        self._image_version = version_of_image(self._session.scenario)

    def _preview(self, view: RunView, settings: Settings) -> NDArray[np.uint8]:
        assert settings.size is not None
        assert settings.camera is not None
        background = None if settings.transparent else settings.background
        with OffscreenRenderer(settings.size, self._canvas, background=background) as offscreen:
            return finished_picture(offscreen, view.drawable, settings.camera, settings)
