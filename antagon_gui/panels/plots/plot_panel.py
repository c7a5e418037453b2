"""What the plotting panels share: a choice of view, a figure above its caption, and a button that exports it."""

import html
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import ClassVar

from PyQt6.QtCore import QRectF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from antagon.geometry import geometry_of
from antagon_gui.panels.plots.panel import Panel
from antagon_gui.scene.annotations import describe_rule
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.worker import JobHandle, Worker
from antagon_gui.widgets.chart.drawing import Placed, chart_font, draw, place
from antagon_gui.widgets.chart.export import KINDS, export
from antagon_gui.widgets.chart.marks import Figure, Table
from antagon_gui.widgets.chart.overlay import Layer, joined_table, overlay
from antagon_gui.widgets.theme import Theme

_INKS = ("curve", "contrast")
_CAPTION_LINES = 2
"""For each side."""
_HEIGHT_BEFORE_CAPTION = 185
"""A low panel gives this to its plot first. The tooltip still has all the words."""


def measured_strain(session: Session) -> str:
    """The name of the strain whose S(k) is taken. Empty for two, which have the same."""
    names = session.scenario.strains
    return names[session.look.strain_among(len(names))] if len(names) > 2 else ""


@dataclass(frozen=True)
class Side:
    """A run to be drawn."""

    session: Session
    ink: str
    compared: bool
    """The other side will be on the same axes, so draw little, and that in `ink`."""


class Sheet(QWidget):
    """Shows a figure."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.figure = Figure([], "")

    def placed(self) -> list[Placed]:
        return place(self.figure, QRectF(self.rect())) if self.figure.charts else []

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self.figure.charts:
            with QPainter(self) as painter:
                draw(painter, self.figure, QRectF(self.rect()), self.theme)


class PlotPanel(Panel):
    """A subclass gives the figure and the table of one side, and calls `redraw` whenever they may have changed."""

    saved = pyqtSignal(str, arguments=["message"])
    file_wanted = pyqtSignal(str, str, str, object, arguments=["title", "kind", "name", "chosen"])
    """For `FileChooser.to_save`."""

    VIEWS: ClassVar[dict[str, tuple[str, str]]]
    """By name: the words to choose it by, and the sentence that explains it."""
    STEM: ClassVar[str]
    """Of the name that is offered for a file."""
    REDRAW_MS: ClassVar[int] = 120

    def __init__(self, sides: Sides, theme: Theme) -> None:
        super().__init__(theme)
        self.sides = sides
        self.header = QHBoxLayout()
        self.sheet = Sheet(theme)
        self.choice = QComboBox()
        self.choice.setAccessibleName("What the panel shows")
        for view in self.VIEWS:
            self.offer(view)
        self.choice.currentIndexChanged.connect(self.choice_changed)
        self.export_button = QPushButton("Export")
        self.export_button.setToolTip("Save this plot as a picture, or its numbers as a table")
        menu = QMenu(self.export_button)
        for suffix, kind in KINDS.items():
            menu.addAction(f"{kind} ({suffix[1:].upper()})…", partial(self._ask_where, suffix))
        self.export_button.setMenu(menu)
        self.caption = QLabel()
        self._writers: list[Worker] = []
        self._pending = QTimer(self)
        self._pending.setSingleShot(True)
        self._pending.timeout.connect(self._show_figure)
        self._lay_out()
        sides.changed.connect(self.sides_changed)

    @property
    def chosen(self) -> str:
        return str(self.choice.currentData())

    @property
    def length_unit(self) -> str:
        """One word for all the sides that are shown."""
        units = {geometry_of(session.scenario).length_unit for session in self.sides.shown}
        return units.pop() if len(units) == 1 else "site"

    def figure_of(self, side: Side) -> Figure:
        """In one view, every side must give the same number of charts."""
        raise NotImplementedError

    def table_of(self, session: Session) -> Table:
        raise NotImplementedError

    def figure(self) -> Figure:
        sides = self.sides
        layers = [
            Layer(self.figure_of(Side(session, ink, sides.comparing)), ink, sides.name(session), self._label(session))
            for session, ink in zip(sides.shown, _INKS, strict=False)
        ]
        figure = overlay(layers) if sides.comparing else layers[0].figure
        return replace(figure, title="\n".join(map(self._title, sides.shown)))

    def table(self) -> Table:
        if not self.sides.comparing:
            return self.table_of(self.sides.first)
        return joined_table("side", {self.sides.name(each).lower(): self.table_of(each) for each in self.sides.both})

    def offer(self, view: str) -> None:
        words, explanation = self.VIEWS[view]
        self.choice.addItem(words, view)
        self.choice.setItemData(self.choice.count() - 1, f"<p>{explanation}</p>", Qt.ItemDataRole.ToolTipRole)

    def reword(self, view: str, words: str) -> None:
        self.choice.setItemText(self.choice.findData(view), words)

    def sides_changed(self) -> None:
        self.redraw()

    def choice_changed(self) -> None:
        self.redraw(at_once=True)

    def watching_changed(self) -> None:
        self.redraw(at_once=True)

    def redraw(self, *, at_once: bool = False) -> None:
        if self.watched and (at_once or not self._pending.isActive()):
            self._pending.start(0 if at_once else self.REDRAW_MS)

    def set_theme(self, theme: Theme) -> None:
        self.sheet.theme = theme
        super().set_theme(theme)

    def join(self, timeout: float) -> bool:
        """A file that is being written is waited for, however long it takes."""
        return all(writer.join(None) for writer in self._writers) and super().join(timeout)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_caption()

    def _label(self, session: Session) -> str:
        """Its name, and what tells it from the other side."""
        named, *facts = self.sides.facts(session)
        shared = set.intersection(*(set(self.sides.facts(each)) for each in self.sides.both))
        return ", ".join([named, *(fact for fact in facts if fact not in shared)])

    def _title(self, session: Session) -> str:
        facts = self.sides.facts(session) if self.sides.comparing else [describe_rule(session.scenario.rule)]
        steered = session.view and any(change.generation for change in session.view.changes)
        run = "a run whose rule changes" if session.initial.change else "a steered run"
        return ", ".join(facts) + (f" (at generation {session.generation:,} of {run})" if steered else "")

    def _lay_out(self) -> None:
        self.caption.setWordWrap(True)
        for small in (self.choice, self.export_button, self.caption):
            small.setFont(chart_font())
        self.caption.setTextFormat(Qt.TextFormat.PlainText)
        self.caption.setProperty("role", "muted")
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.setMinimumWidth(1)
        self.choice.setMinimumWidth(1)
        self.header.setSpacing(4)
        self.header.addWidget(self.choice, 1)
        self.header.addWidget(self.export_button)
        self.rows = layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 2)
        layout.setSpacing(4)
        layout.addLayout(self.header)
        layout.addWidget(self.sheet, 1)
        layout.addWidget(self.caption)
        self.setMinimumSize(270, 170)

    def _fit_caption(self) -> None:
        """Its height ignores its words, so that they never move the plot. An empty plot needs them most."""
        line = self.caption.fontMetrics().lineSpacing()
        least = 0 if any(chart.marks for chart in self.sheet.figure.charts) else _CAPTION_LINES
        lines = max((self.height() - _HEIGHT_BEFORE_CAPTION) // line, least)
        self.caption.setFixedHeight(line * min(lines, _CAPTION_LINES * len(self.sides.shown)))

    def _show_figure(self) -> None:
        self.sheet.figure = figure = self.figure()
        self.sheet.update()
        self.caption.setText(figure.caption)
        self._fit_caption()
        paragraphs = filter(None, (self.VIEWS[self.chosen][1], figure.remarks, figure.caption))
        self.setToolTip("".join(f"<p>{html.escape(words)}</p>" for words in paragraphs).replace("\n", "<br>"))

    def _ask_where(self, suffix: str) -> None:
        """What is saved is what was shown when the user asked, though the run goes on."""
        save = partial(self._save, self.figure(), self.table())
        self.file_wanted.emit("Export the plot", KINDS[suffix], f"{self.STEM}{suffix}", save)

    def _save(self, figure: Figure, table: Table, path: Path) -> None:
        def write(handle: JobHandle) -> None:
            export(path, figure, table)
            handle.publish(f"Saved {path}")

        # A worker drops its job for a newer one, so a busy writer is left alone.
        writer = next((writer for writer in self._writers if writer.join(0)), None)
        if writer is None:
            self._writers.append(writer := Worker("The export"))
            writer.result.connect(lambda message: self.saved.emit(message))
            writer.failed.connect(self.failed)
        writer.submit(write)
