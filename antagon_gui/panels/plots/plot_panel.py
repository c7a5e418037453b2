"""What the plotting panels share: a choice of view, a figure above its caption, and a button that exports it."""

from functools import partial
from pathlib import Path
from typing import ClassVar

from PyQt6.QtCore import QRectF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from antagon_gui.panels.plots.panel import Panel
from antagon_gui.session.worker import JobHandle, Worker
from antagon_gui.widgets.chart.drawing import Placed, chart_font, draw, place
from antagon_gui.widgets.chart.export import KINDS, export
from antagon_gui.widgets.chart.marks import Figure, Table
from antagon_gui.widgets.theme import Theme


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
    """A subclass gives `figure` and `table`, and calls `redraw` whenever they may have changed."""

    saved = pyqtSignal(str, arguments=["message"])
    file_wanted = pyqtSignal(str, str, str, object, arguments=["title", "kind", "name", "chosen"])
    """For `FileChooser.to_save`."""

    VIEWS: ClassVar[dict[str, tuple[str, str]]]
    """By name: the words to choose it by, and the sentence that explains it."""
    STEM: ClassVar[str]
    """Of the name that is offered for a file."""
    REDRAW_MS: ClassVar[int] = 120

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme)
        self.sheet = Sheet(theme)
        self.choice = QComboBox()
        self.choice.setAccessibleName("What the panel shows")
        for name, (words, explanation) in self.VIEWS.items():
            self.choice.addItem(words, name)
            self.choice.setItemData(self.choice.count() - 1, f"<p>{explanation}</p>", Qt.ItemDataRole.ToolTipRole)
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

    @property
    def chosen(self) -> str:
        return str(self.choice.currentData())

    def figure(self) -> Figure:
        raise NotImplementedError

    def table(self) -> Table:
        raise NotImplementedError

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

    def _lay_out(self) -> None:
        self.caption.setWordWrap(True)
        self.caption.setFont(chart_font())
        self.caption.setTextFormat(Qt.TextFormat.PlainText)
        self.caption.setProperty("role", "muted")
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        # A fixed size, so that changing words never move the plot.
        self.caption.setMinimumWidth(1)
        self.caption.setFixedHeight(2 * self.caption.fontMetrics().lineSpacing() + 2)
        header = QHBoxLayout()
        header.addWidget(self.choice, 1)
        header.addWidget(self.export_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 2)
        layout.setSpacing(4)
        layout.addLayout(header)
        layout.addWidget(self.sheet, 1)
        layout.addWidget(self.caption)
        self.setMinimumSize(320, 210)

    def _show_figure(self) -> None:
        self.sheet.figure = figure = self.figure()
        self.sheet.update()
        self.caption.setText(figure.caption)
        self.setToolTip(f"<p>{self.VIEWS[self.chosen][1]}</p>")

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
