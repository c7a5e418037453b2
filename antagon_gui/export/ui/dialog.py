"""The choices for a snapshot or a movie, beside a preview."""

import math
import operator
from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from antagon.errors import InputError
from antagon.model.frame import TumorFrame
from antagon_gui.export.movie_formats import FORMATS
from antagon_gui.export.plan import PICTURE_SUFFIX, check_export
from antagon_gui.export.settings import Settings
from antagon_gui.export.shown_runs import ShownRun
from antagon_gui.export.side_by_side import SMALLEST_PAIR
from antagon_gui.export.ui.preview import Preview
from antagon_gui.session.view import RunView
from antagon_gui.widgets.fields import ChoiceField, Field, TextField, in_plain_words

_USUAL_FRAMES = 300
_BACKGROUNDS = {"window": "As in the window", "white": "White", "black": "Black"}
_SWITCHES = {"scale_bar": "Scale bar", "caption": "Caption", "legend": "Legend"}


class ExportDialog(QDialog):
    chosen = pyqtSignal(arguments=[])
    """The user has asked to save with `settings` and `suffix`."""

    def __init__(
        self, window: QWidget, view: RunView, shown: Settings, runs: tuple[ShownRun, ...], *, movie: bool
    ) -> None:
        """`shown` holds the window's camera, look, background and size. `view` is that of the first of `runs`."""
        super().__init__(window)
        self.setWindowTitle("Movie" if movie else "Snapshot")
        self.settings, self.suffix = shown, PICTURE_SUFFIX
        self._view, self._shown, self._compares = view, shown, len(runs) > 1
        self._values: dict[str, Any] = {}
        self.fields: dict[str, Field] = {}
        self.switches = {name: QCheckBox(title) for name, title in _SWITCHES.items()}
        self.preview = Preview(runs, view.frame.generation)
        self.finished.connect(self.preview.stop)
        self.summary = QLabel()
        self.summary.setProperty("role", "muted")
        self.summary.setWordWrap(True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(self.reject)

        self._form = QVBoxLayout()
        self._form.setSpacing(6)
        self._add_picture_fields(movie)
        if movie:
            self._add_movie_fields()
        switches = QHBoxLayout()
        self._form.addLayout(switches)
        for name, switch in self.switches.items():
            switch.setChecked(name != "legend")
            switch.toggled.connect(self._refresh)
            switches.addWidget(switch)
        self._form.addStretch()
        self._form.addWidget(self.summary)
        layout = QGridLayout(self)
        layout.addWidget(self.preview, 0, 0)
        layout.addLayout(self._form, 0, 1)
        layout.setColumnMinimumWidth(1, 290)
        layout.setHorizontalSpacing(14)
        layout.addWidget(self.buttons, 1, 0, 1, 2)
        self._refresh()

    def _add_picture_fields(self, movie: bool) -> None:
        width, height = self._shown.size or (1, 1)
        tall = 720 if movie else 1600
        size = f"{min(2 * round(tall * width / height / 2), 3 * tall)}x{tall}"
        self._add("size", TextField("Size", "In pixels, as 1600 or 1920x1080."), size)
        backgrounds = _BACKGROUNDS | ({} if movie else {"transparent": "Transparent"})
        self._add("background", ChoiceField("Background", "What lies behind the cells.", backgrounds), "window")

    def _add_movie_fields(self) -> None:
        last = self._view.frame.generation or self._view.scenario.generations
        stride = max(math.ceil(last / _USUAL_FRAMES), 1)
        formats = {suffix: kind.name for suffix, kind in FORMATS.items()}
        self._add("format", ChoiceField("Format", "MP4 suits a talk, and WebM or GIF a web page.", formats), ".mp4")
        self._add("fps", TextField("Frame rate", "Frames a second."), min(max(last // stride // 5, 5), 30))
        self._add("first", TextField("First", "The movie's first generation."), self._view.earliest)
        self._add(
            "last", TextField("Last", "The movie's last generation, which may lie ahead of the one on screen."), last
        )
        self._add("stride", TextField("Stride", "Generations from one frame to the next."), stride)
        if self._view.drawable.is_solid:
            tip = "Degrees that the camera goes round. With a single generation, the movie is that turn alone."
            self._add("orbit", TextField("Orbit", tip), 0)

    def _add(self, name: str, field: Field, value: object) -> None:
        self.fields[name], self._values[name] = field, value
        field.show_value(value)
        field.edited.connect(partial(self._edit, name))
        self._form.addWidget(field)

    def _edit(self, name: str, value: object) -> None:
        self._values[name] = value
        self._refresh()

    def _refresh(self) -> bool:
        """Says whether the choices can be made into a file."""
        for field in self.fields.values():
            field.complain("")
        try:
            self.settings, self.suffix = self._checked()
        except InputError as error:
            at_fault = next((name for name in error.options if name in self.fields), "size")
            self.fields[at_fault].complain(in_plain_words(str(error)))
            return False
        self.preview.draw(self.settings)
        self.summary.setText(self._summary())
        return True

    def _checked(self) -> tuple[Settings, str]:
        values = dict(self._values)
        values.update({name: switch.isChecked() for name, switch in self.switches.items()})
        suffix, background = values.pop("format", PICTURE_SUFFIX), values.pop("background")
        if background == "transparent":
            values["transparent"] = True
        elif background != "window":
            values["background"] = background
        settings, end = replace(self._shown, **values), self._view.scenario.generations
        if settings.first is None or settings.last is None:
            settings = replace(settings, generation=self._view.frame.generation)
        elif settings.last > end:
            raise InputError(f"The run ends at generation {end:,}.", "last")
        elif settings.first > settings.last:
            raise InputError(f"The movie must start by its last generation, {settings.last:,}.", "first")
        elif settings.first == settings.last and settings.orbit:
            settings = replace(settings, generation=settings.first, first=None, last=None, stride=1)
        if self._compares and settings.size and any(map(operator.lt, settings.size, SMALLEST_PAIR)):
            raise InputError("Two labelled sides need a size of at least {}x{}.".format(*SMALLEST_PAIR), "size")
        check_export(settings, suffix, tumor=isinstance(self._view.frame, TumorFrame), interior=True)
        return settings, suffix

    def _summary(self) -> str:
        settings, shown = self.settings, f"generation {self._view.frame.generation:,}"
        if self.suffix == PICTURE_SUFFIX:
            return f"A PNG of {shown}, with the window's view."
        if settings.first is None or settings.last is None:
            return f"A turn round generation {settings.generation:,}. The preview shows {shown}."
        frames = len(range(settings.first, settings.last + 1, settings.stride))
        return f"{frames:,} frames, {frames / (settings.fps or 1):,.1f} seconds. The preview shows {shown}."

    def _save(self) -> None:
        self.preview.setFocus()  # takes a value that is still being typed
        if self._refresh():
            self.chosen.emit()
