"""The outline that each disc leaves, with its radius and its fate."""

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from antagon_gui.panels.painting.cursor import label, stroke
from antagon_gui.panels.painting.surface import Surface
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.session.paint import DiscFate
from antagon_gui.session.session import Session

_CLEAR_CHANGE = 1.1


def fate_in_words(fate: DiscFate) -> list[str]:
    lines = [f"r = {fate.disc.radius:g}"]
    if fate.merged:
        lines.append("merged with another")
    elif fate.gone_by is not None:
        lines.append(f"gone by t = {fate.gone_by:,}")
    elif fate.radius is not None and not 1 / _CLEAR_CHANGE < fate.radius / fate.disc.radius < _CLEAR_CHANGE:
        lines.append(f"{'grown' if fate.radius > fate.disc.radius else 'shrunk'} to {fate.radius:.1f}")
    return lines


class DiscOutlines(QWidget):
    """It lies over the canvas and lets the mouse through."""

    def __init__(self, session: Session, canvas: CellCanvas) -> None:
        super().__init__(canvas.native)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._session, self._canvas = session, canvas
        self.hide()
        for signal in (session.view_changed, session.restarted, canvas.events.camera_changed, canvas.events.resize):
            signal.connect(self._follow)

    def _follow(self, _: object = None) -> None:
        view = self._session.view
        self.setGeometry(self._canvas.native.rect())
        self.setVisible(bool(view and view.discs and view.look.view == "surface"))
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        view, seen = self._session.view, self._canvas.view
        if view is None or seen is None:
            return
        surface = Surface(view.frame, seen)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for fate in view.discs:
                centre = surface.point_of(fate.disc.centre)
                if centre is not None and self.rect().contains(centre.toPoint()):
                    rim = surface.circle(centre, fate.disc.radius)
                    stroke(painter, rim, QPen(QColor("white"), 1.2, Qt.PenStyle.DotLine))
                    label(painter, self, QPointF(centre.x(), rim.boundingRect().top() - 4), fate_in_words(fate))
