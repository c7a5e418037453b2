"""An equal-area map of the tumor's whole frontier."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.frame import TumorFrame
from antagon.model.strains import BLUE, YELLOW
from antagon_gui.panels.plots.plot_panel import PlotPanel
from antagon_gui.scene.camera import axes_facing_focus
from antagon_gui.session.session import Session
from antagon_gui.session.throttle import Throttle
from antagon_gui.session.worker import JobHandle
from antagon_gui.widgets.chart.marks import Axis, Chart, Figure, Line, Mark, Raster, Table
from antagon_gui.widgets.theme import Theme

_ROWS = 200
_SHORTEST_REST = 0.3
_TURN = np.linspace(0, 2 * np.pi, 97)
_MARGIN = 1.04
_LONGITUDE = Axis("longitude at the equator (°)", -180 * _MARGIN, 180 * _MARGIN)
# Mollweide's parallels crowd towards the poles: that of 45° lies at 0.592 of the way.
_PARALLELS = ((-1, "−90"), (-0.592, "−45"), (0, "0"), (0.592, "45"), (1, "90"))
_LATITUDE = Axis("latitude (°)", -_MARGIN, _MARGIN, named=_PARALLELS)

Mapped = tuple[int, NDArray[np.float32], NDArray[np.uint8]]
"""The generation, the yellow share and its colours."""


class FrontierMap(PlotPanel):
    VIEWS: ClassVar = {
        "map": (
            "The whole frontier",
            "Mollweide's projection keeps areas, so each sector has its true share and none hides at the back. The "
            "middle is the side that the tumor first shows.",
        )
    }
    STEM = "frontier_map"

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(theme)
        self._session = session
        self._mapped: Mapped | None = None
        self._throttle = Throttle("The map", _map, _SHORTEST_REST)
        self._throttle.measured.connect(self._receive)
        self.own(self._throttle.worker)
        session.view_changed.connect(self._ask)
        session.restarted.connect(self._clear)

    def watching_changed(self) -> None:
        self._ask()
        self._throttle.set_wanted(self.watched)
        super().watching_changed()

    def figure(self) -> Figure:
        outline = 180 * np.cos(_TURN), np.sin(_TURN)
        marks: list[Mark] = [Line(*outline, "muted", 1.0)]
        caption = "Choose a spherical tumor to see its frontier from all sides at once."
        if self._mapped is not None:
            generation, _, pixels = self._mapped
            near_side = Line(outline[0] / 2, outline[1], "#ffffff", 1.0, "dotted")
            marks = [Raster(pixels, (-180, 180), (-1, 1), outline), near_side]
            caption = f"Generation {generation:,}. Areas are true. The far side lies outside the dots."
        elif not geometry_of(self._session.scenario).is_lattice:
            caption = "Waiting for the tumor…"
        return Figure([Chart(_LONGITUDE, _LATITUDE, marks, aspect=2)], caption)

    def table(self) -> Table:
        return Table(
            ("generation", "longitude", "latitude", "yellow"), _rows(*self._mapped[:2]) if self._mapped else ()
        )

    def _ask(self) -> None:
        frame = self._session.view.frame if self._session.view else None
        if isinstance(frame, TumorFrame):
            self._throttle.offer(frame)

    def _receive(self, mapped: Mapped) -> None:
        self._mapped = mapped
        self.redraw(at_once=True)

    def _clear(self) -> None:
        self._throttle.clear()
        self._mapped = None
        self.redraw()


def _map(frame: TumorFrame, handle: JobHandle) -> Mapped:
    from antagon.analysis.frontier_map import frontier_map

    yellow = frontier_map(frame, axes_facing_focus(frame), _ROWS)
    colours = BLUE + np.nan_to_num(yellow)[..., None] * np.subtract(YELLOW, BLUE)
    pixels = np.rint(255 * np.dstack([colours, np.ones(yellow.shape)])).astype(np.uint8)
    return frame.generation, yellow, pixels


def _rows(generation: int, yellow: NDArray[np.float32]) -> Any:
    from antagon.analysis.frontier_map import map_angles

    inside = np.isfinite(yellow)
    longitude, latitude = (np.degrees(angle[inside]).round(3).tolist() for angle in map_angles(len(yellow)))
    for row in zip(longitude, latitude, yellow[inside].tolist(), strict=True):
        yield generation, *row
