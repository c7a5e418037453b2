"""Shows how an image is sorted into strains, with the choices to mend that, before a run starts from it."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QWidget

from antagon.errors import InputError
from antagon_gui.session.worker import JobHandle, Worker
from antagon_gui.widgets.fields import TextField, in_plain_words
from antagon_gui.widgets.review_dialog import ReviewDialog
from antagon_gui.window.preferences import settings_file

if TYPE_CHECKING:
    from antagon.studies.analyze import Analysis

_OPTIONS = {
    "channels": ("Channels", "The mutant's and the resident's, by name or by number from 1, such as 2,1."),
    "threshold": ("Threshold", "The mutant's least share of two colours, or its least value in one channel."),
    "background": ("Background", "Pixels no brighter than this are left out. “none” keeps them all."),
    "smooth": ("Smoothing", "The width of a blur, in pixels, for a noisy image."),
    "page": ("Page", "Which plane of a stack, from 1."),
}


@dataclass(frozen=True, eq=False)
class Classified:
    analysis: "Analysis"
    picture: NDArray[np.uint8]
    """The original beside its classes."""
    is_adjusted: bool


class ImageDialog(ReviewDialog):
    chosen = pyqtSignal(object, arguments=["classified"])

    def __init__(self, window: QWidget, path: Path, worker: Worker) -> None:
        super().__init__(window, f"Classes of {path.name}", "Start from these")
        self._path, self._worker = path, worker
        self._options: dict[str, Any] = {}
        self._classified: Classified | None = None
        self.fields = {name: TextField(*words, "real") for name, words in _OPTIONS.items()}
        self.swap = QCheckBox("Swap the strains")
        for name, field in self.fields.items():
            field.line.setPlaceholderText("automatic")
            field.edited.connect(partial(self._adjust, name))
            self.controls.addWidget(field)
        self.fields["channels"].takes_numbers = False
        self.swap.toggled.connect(lambda swapped: self._adjust("swap", swapped or ""))
        self.controls.addWidget(self.swap)
        worker.result.connect(self._show)
        self.finished.connect(worker.cancel)
        self.accepted.connect(lambda: self.chosen.emit(self._classified))
        self._classify()

    def _adjust(self, name: str, value: object) -> None:
        self._options = {key: kept for key, kept in (self._options | {name: value}).items() if kept != ""}
        self._classify()

    def _classify(self) -> None:
        self.say("Classifying…", ready=False)
        self._worker.submit(partial(_classify, self._path, self._options))

    def _show(self, found: Classified | InputError) -> None:
        if isinstance(found, InputError):
            self.say(in_plain_words(str(found)), ready=False)
            return
        self._classified, analysis = found, found.analysis
        self.show_picture(found.picture)
        classes = f"Mutant: {analysis.yellow_is}, {analysis.yellow_fraction:.1%}. Resident: {analysis.blue_is}."
        self.say("\n".join([*map(in_plain_words, analysis.notes), classes]), ready=True)


def image_to_start_from(path: Path, classified: Classified) -> Path:
    """The original, unless it was adjusted: a scenario names a file, so then the classes are kept in one."""
    from antagon.io.images.classes import save_classes

    classes = classified.analysis.classes
    if not classified.is_adjusted or classes is None:
        return path
    kept = (
        settings_file().parent / "classes" / f"{path.stem[:80]}-{hashlib.sha256(classes.tobytes()).hexdigest()[:8]}.png"
    )
    save_classes(kept, classes)
    return kept


def _classify(path: Path, options: dict[str, Any], handle: JobHandle) -> None:
    from antagon.io.images.classes import CLASS_COLOURS
    from antagon.studies.analyze import analyze, preview_of

    try:
        analysis = analyze(path, **options, progress=handle.progress)
    except InputError as error:
        handle.publish(error)
        return
    preview, classes = preview_of(analysis), analysis.classes
    assert preview is not None
    assert classes is not None
    rows, columns = (
        np.arange(shown) * side // shown for shown, side in zip(preview.shape, classes.shape, strict=False)
    )
    gap = np.full((len(rows), max(len(columns) // 50, 1), 3), 128)
    picture = np.hstack([255 * preview, gap, CLASS_COLOURS[classes[np.ix_(rows, columns)]]]).astype(np.uint8)
    handle.publish(Classified(analysis, picture, bool(options)))
