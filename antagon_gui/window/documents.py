"""Opening and saving scenarios and runs, and asking before unsaved work is lost."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QMessageBox, QWidget

from antagon.errors import InputError
from antagon.io.capacity import free_memory, size_text
from antagon.io.outputs import FileInUse, atomic_write
from antagon.io.scenario.file import scenario_text
from antagon.locations import user_path
from antagon.model.scenario import Scenario, with_changes
from antagon_gui.panels.experiments.file import Experiment, is_experiment, read_experiment
from antagon_gui.session.communities import is_community, steered_changes
from antagon_gui.session.memory import WORTH_ASKING, memory_needed
from antagon_gui.session.sides import Sides
from antagon_gui.session.view import RunView
from antagon_gui.session.worker import JobHandle, Worker
from antagon_gui.widgets.actions import Act
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.question import Button, ask
from antagon_gui.widgets.review_dialog import ReviewDialog
from antagon_gui.window.image_dialog import Classified, ImageDialog, image_to_start_from
from antagon_gui.window.opening import FoundImage, Inferred, Opened, read_file, started_from
from antagon_gui.window.preferences import Preferences

_IMAGES = "*.png *.jpg *.jpeg *.tif *.tiff"


class Documents(QObject):
    told = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])
    experiment_opened = pyqtSignal(object, arguments=["experiment"])

    def __init__(self, window: QWidget, sides: Sides, chooser: FileChooser, preferences: Preferences) -> None:
        super().__init__()
        self._window = window
        self._sides, self._session = sides, sides.first
        self._chooser = chooser
        self._preferences = preferences
        self.question: QMessageBox | None = None
        self.reader = Worker("Opening the file")
        self.reader.result.connect(self._receive)
        self.classifier = Worker("Classifying the image")
        for worker in (self.reader, self.classifier):
            worker.failed.connect(self.failed)

    def confirm(
        self, act: Act, declined: Act = lambda: None, scenario: Scenario | None = None, *, ends_run: bool = True
    ) -> None:
        """Do what builds `scenario` or ends the present run, once the user agrees to its size and to what is lost."""
        needed = 0 if scenario is None else memory_needed(scenario)
        is_larger = needed > memory_needed(self._session.scenario)
        if ends_run:
            act = partial(self.confirm_second_loss, partial(self._confirm_loss, act, declined), declined)
        self.confirm_size(needed * is_larger * len(self._sides.shown), act, declined)

    def confirm_size(self, needed: float, act: Act, declined: Act) -> None:
        if needed < WORTH_ASKING:
            act()
        else:
            details = f"It takes about {size_text(needed)} of memory, and {size_text(free_memory())} is free."
            self._ask_yes_or_no("A large run", "Build something this large?", details, act, declined)

    def confirm_second_loss(self, act: Act, declined: Act) -> None:
        if self._sides.second_is_steered:
            self._ask_yes_or_no(
                "Compare", "End the second run?", "Its changes of the rule would be lost.", act, declined
            )
        else:
            act()

    def _ask_yes_or_no(self, title: str, text: str, details: str, act: Act, declined: Act) -> None:
        def answer(choice: int) -> None:
            self.question = None
            (act if choice == Button.Yes else declined)()

        self.question = ask(self._window, title, text, details, [Button.No, Button.Yes], answer)

    def _confirm_loss(self, act: Act, declined: Act) -> None:
        if not self._session.unsaved:
            act()
            return
        if self.question is not None:
            declined()
            return

        def answer(choice: int) -> None:
            self.question = None
            if choice == Button.Discard:
                act()
                return
            declined()  # also for Save, which may be cancelled or fail
            if choice == Button.Save:
                self.ask_to_save_run(act)

        lost = f"{_edits(self._session.view)} are in no file, and would be lost."
        buttons = [Button.Save, Button.Discard, Button.Cancel]
        self.question = ask(self._window, "Unsaved run", "Save this run first?", lost, buttons, answer)

    def ask_to_open(self) -> None:
        self._chooser.to_open(
            "Open",
            f"Scenarios, runs, images and tables (*.toml *.h5 {_IMAGES} *.csv *.tsv *.xlsx);;All files (*)",
            self.open,
        )

    def ask_for_image(self) -> None:
        self._chooser.to_open("Start from an image", f"Images ({_IMAGES});;All files (*)", self.open)

    def open(self, path: Path) -> None:
        self.reader.submit(partial(_read, user_path(path)))

    def show_run(self, path: Path) -> None:
        self._session.open_run(path)
        self._preferences.note_recent(path)

    def ask_to_save_run(self, then: Act = lambda: None) -> None:
        def saved(path: Path) -> None:
            self._note_saved(path)
            then()

        self._session.set_playing(False)
        name = f"{self._session.preset or 'run'}.h5"
        self._chooser.to_save("Save the run", "Run file", name, lambda path: self._session.save_run(path, saved))

    def ask_to_save_scenario(self) -> None:
        name = f"{self._session.preset or 'scenario'}.toml"
        self._chooser.to_save("Save the scenario", "Scenario file", name, self._save_scenario)

    def _save_scenario(self, path: Path) -> None:
        """With the seed that was drawn and the changes of the rule, so that the file gives this run again."""
        view = self._session.view
        scenario = self._session.initial if view is None else with_changes(view.scenario, view.changes)
        try:
            with atomic_write(path) as temporary:
                temporary.write_text(scenario_text(scenario), encoding="utf-8")
        except OSError as error:
            self.failed.emit(f"{path} could not be written: {error.strerror}. Choose another place.")
        except FileInUse as error:
            self.failed.emit(str(error))
        else:
            self._note_saved(path, ", without the paint. Save run keeps that too" if view and view.strokes else "")

    def _note_saved(self, path: Path, remark: str = "") -> None:
        self._preferences.note_recent(path)
        self.told.emit(f"Saved {path}{remark}")

    def _receive(self, found: Opened | FoundImage | Inferred | Experiment | InputError) -> None:
        if isinstance(found, InputError):
            self.failed.emit(str(found))
        elif isinstance(found, Experiment):
            self.experiment_opened.emit(found)
        elif isinstance(found, FoundImage):
            dialog = ImageDialog(self._window, found.path, self.classifier)
            dialog.chosen.connect(
                lambda classified: self.reader.submit(partial(_start, found.path, classified, self._session.initial))
            )
            dialog.open()
        elif isinstance(found, Inferred):
            self._review(found)
        else:
            self.confirm(partial(self._show, found), scenario=found.scenario)

    def _review(self, inferred: Inferred) -> None:
        dialog = ReviewDialog(self._window, f"Inferred from {inferred.path.name}", "Open as demes")
        dialog.show_picture(inferred.plot)
        dialog.say(inferred.text, ready=inferred.scenario is not None)
        if inferred.scenario is not None:
            note = "These demes match your experiment. Change the start, or put down discs, to try another inoculum"
            dialog.accepted.connect(partial(self._receive, Opened(inferred.path, inferred.scenario, note=note)))
        dialog.open()

    def _show(self, opened: Opened) -> None:
        self._session.set_playing(False)
        if opened.is_run:
            self.show_run(opened.path)
        else:
            self._session.load(opened.scenario)
            self._preferences.note_recent(opened.path)
        self.told.emit(opened.note or f"Opened {opened.path}")


def _edits(view: RunView | None) -> str:
    rule = "the rule" if view and is_community(view.scenario) else "σ and δ"
    made = {
        "painted cells": view and view.strokes,
        f"changes of {rule}": view and steered_changes(view.scenario, view.changes),
    }
    return "Its " + (" and its ".join(name for name, edits in made.items() if edits) or "latest edits")


def _read(path: Path, handle: JobHandle) -> None:
    handle.progress("Opening the file")
    try:
        handle.publish(read_experiment(path) if is_experiment(path) else read_file(path, handle.progress))
    except InputError as error:
        handle.publish(error)


def _start(path: Path, classified: Classified, present: Scenario, handle: JobHandle) -> None:
    handle.publish(started_from(path, image_to_start_from(path, classified), present))
