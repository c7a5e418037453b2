"""The choices for a snapshot or a movie, beside a preview."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QImage, QPixmap
from PyQt6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from antagon.errors import InputError
from antagon.model.frame import TumorFrame
from antagon_gui.export.movie_formats import FORMATS
from antagon_gui.export.plan import PICTURE_SUFFIX, check_export
from antagon_gui.export.settings import Settings
from antagon_gui.scene.camera import Size
from antagon_gui.session.view import RunView
from antagon_gui.widgets.fields import ChoiceField, Field, TextField, in_plain_words

Preview = Callable[[Settings], NDArray[np.uint8]]

_PREVIEW_SIZE = (520, 420)
_USUAL_FRAMES = 300
_BACKGROUNDS = {"window": "As in the window", "white": "White", "black": "Black"}
_SWITCHES = {"scale_bar": "Scale bar", "caption": "Caption", "legend": "Legend"}


class ExportDialog(QDialog):
    chosen = pyqtSignal(arguments=[])
    """The user has asked to save with `settings` and `suffix`."""

    def __init__(self, window: QWidget, view: RunView, shown: Settings, preview: Preview, *, movie: bool) -> None:
        """`shown` holds the window's camera, look, background and size."""
        super().__init__(window)
        self.setWindowTitle("Movie" if movie else "Snapshot")
        self.settings, self.suffix = shown, PICTURE_SUFFIX
        self._view, self._shown, self._preview = view, shown, preview
        self._values: dict[str, Any] = {}
        self.fields: dict[str, Field] = {}
        self.switches = {name: QCheckBox(title) for name, title in _SWITCHES.items()}
        self.picture = QLabel()
        self.picture.setObjectName("preview")
        self.picture.setFixedSize(*_PREVIEW_SIZE)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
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
        for name, switch in self.switches.items():
            switch.setChecked(name != "legend")
            switch.toggled.connect(self._refresh)
            self._form.addWidget(switch)
        self._form.addStretch()
        self._form.addWidget(self.summary)
        layout = QGridLayout(self)
        layout.addWidget(self.picture, 0, 0, Qt.AlignmentFlag.AlignTop)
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
        self._show_preview()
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

    def _show_preview(self) -> None:
        ratio = self.devicePixelRatioF()
        size = _fitted(self.settings.size or _PREVIEW_SIZE, ratio)
        pixels = np.ascontiguousarray(self._preview(replace(self.settings, size=size)))
        kind = QImage.Format.Format_RGBA8888 if self.settings.transparent else QImage.Format.Format_RGB888
        pixmap: QPixmap = QPixmap.fromImage(QImage(pixels.tobytes(), *size, pixels.strides[0], kind).copy())
        pixmap.setDevicePixelRatio(ratio)
        self.picture.setPixmap(pixmap)

    def _save(self) -> None:
        self.picture.setFocus()  # takes a value that is still being typed
        if self._refresh():
            self.chosen.emit()


def _fitted(size: Size, ratio: float) -> Size:
    scale = ratio * min(room / side for room, side in zip(_PREVIEW_SIZE, size, strict=True))
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)
