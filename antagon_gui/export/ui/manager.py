"""Snapshots and movies from their dialogs: what is on screen, handed to another process."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QMessageBox, QWidget

from antagon_gui.export.replay import Recipe, version_of_image
from antagon_gui.export.settings import Settings
from antagon_gui.export.shown_runs import ShownRun
from antagon_gui.export.side_by_side import Label
from antagon_gui.export.ui.dialog import ExportDialog
from antagon_gui.export.ui.render_job import RenderJob
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.question import Button, ask


class ExportManager(QObject):
    started = pyqtSignal(object, arguments=["job"])

    def __init__(
        self, window: QWidget, sides: Sides, canvases: Callable[[], list[CellCanvas]], chooser: FileChooser
    ) -> None:
        super().__init__()
        self._window = window
        self._sides, self._canvases = sides, canvases
        self._chooser = chooser
        self._image_versions: dict[Session, int | None] = {}
        self.jobs: list[RenderJob] = []
        self.question: QMessageBox | None = None
        for session in sides.both:
            session.restarted.connect(self._note_image)

    def ask(self, *, movie: bool) -> None:
        """The run waits while the dialog is open, so that the window goes on showing what is being saved."""
        session, canvases = self._sides.first, self._canvases()
        if (view := session.view) is None:
            return
        runs, canvas = tuple(map(self._shown_run, self._sides.shown, canvases)), canvases[0]
        size = canvas.size[0] * len(runs), canvas.size[1]
        shown = Settings(size=size, look=view.drawable.look, camera=canvas.camera, background=canvas.background)
        dialog = ExportDialog(self._window, view, shown, runs, movie=movie)
        was_playing = session.playing
        session.set_playing(False)

        def save(path: Path) -> None:
            self.render(runs, dialog.settings, path)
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

    def render(self, runs: tuple[ShownRun, ...], settings: Settings, path: Path) -> None:
        job = RenderJob(runs, settings, path)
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
        for dialog in self._window.findChildren(ExportDialog):
            dialog.preview.stop()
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
        if isinstance(session := self.sender(), Session):
            self._image_versions[session] = version_of_image(session.scenario)

    def _shown_run(self, session: Session, canvas: CellCanvas) -> ShownRun:
        view, label = session.view, Label.from_facts(self._sides.name(session), self._sides.facts(session))
        if view is None:
            return ShownRun(Recipe(session.scenario, (), ()), session.look, canvas.camera, label, range(0))
        recipe = Recipe(view.scenario, view.changes, view.strokes, session.path, self._image_versions.get(session))
        # Grown further, a second run that has failed would fail again, and take the first side's movie with it.
        failed = session is self._sides.second and session.runner is None
        last = view.frame.generation if failed else view.scenario.generations
        return ShownRun(recipe, view.drawable.look, canvas.camera, label, range(view.earliest, last + 1))
