"""An equal-area map of the tumor's whole frontier."""

from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.frame import Frame, TumorFrame
from antagon.model.strains import MUTANT
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side
from antagon_gui.scene.camera import axes_facing_focus
from antagon_gui.scene.palette import colours_of
from antagon_gui.scene.tints import strain_texels
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.throttle import Throttle, follow_run
from antagon_gui.session.worker import JobHandle
from antagon_gui.widgets.chart.marks import Axis, Chart, Figure, Line, Mark, Raster, Table
from antagon_gui.widgets.theme import Theme

_ROWS = 200
_SHORTEST_REST = 0.3
_TURN = np.linspace(0, 2 * np.pi, 97)
_MARGIN = 1.04
_LONGITUDE = Axis("longitude (°)", -180 * _MARGIN, 180 * _MARGIN)
# Mollweide's parallels crowd towards the poles: that of 45° lies at 0.592 of the way.
_PARALLELS = ((-1, "−90"), (-0.592, "−45"), (0, "0"), (0.592, "45"), (1, "90"))
_LATITUDE = Axis("latitude (°)", -_MARGIN, _MARGIN, named=_PARALLELS)

Mapped = tuple[int, NDArray[np.float32], NDArray[np.uint8]]
"""The generation, each pixel's strain, and its colour."""


class FrontierMap(PlotPanel):
    VIEWS: ClassVar = {
        "map": (
            "The whole frontier",
            "Mollweide's projection keeps areas, so each sector has its true share and none hides at the back. The "
            "middle is the side that the tumor first shows. Longitudes are marked for the equator.",
        )
    }
    STEM = "frontier_map"

    def __init__(self, sides: Sides, theme: Theme) -> None:
        super().__init__(sides, theme)
        self._mapped: dict[Session, Mapped] = {}
        self._throttles = {session: Throttle("The map", _map, _SHORTEST_REST) for session in sides.both}
        for session, throttle in self._throttles.items():
            throttle.measured.connect(partial(self._receive, session))
            self.own(throttle.worker)
            follow_run(sides, session, partial(self._offer, session), partial(self._clear, session))

    def watching_changed(self) -> None:
        for throttle in self._throttles.values():
            throttle.set_wanted(self.watched)
        super().watching_changed()

    def figure_of(self, side: Side) -> Figure:
        outline = 180 * np.cos(_TURN), np.sin(_TURN)
        marks: list[Mark] = [Line(*outline, "muted", 1.0)]
        caption = "Choose a tumor to see its frontier from all sides at once."
        if side.session in self._mapped:
            generation, _, pixels = self._mapped[side.session]
            near_side = Line(outline[0] / 2, outline[1], "#ffffff", 1.0, "dotted")
            marks = [Raster(pixels, (-180, 180), (-1, 1), outline), near_side]
            caption = f"Generation {generation:,}. Areas are true. The far side lies outside the dots."
        elif not geometry_of(side.session.scenario).is_lattice:
            caption = "Waiting for the tumor…"
        return Figure([Chart(_LONGITUDE, _LATITUDE, marks, aspect=2, opaque=True)], caption)

    def table_of(self, session: Session) -> Table:
        mapped = self._mapped.get(session)
        columns = ("generation", "longitude", "latitude", "yellow", "strain_index")[
            : 4 + (len(session.scenario.strains) > 2)
        ]
        return Table(columns, (row[: len(columns)] for row in _rows(*mapped[:2])) if mapped else ())

    def _offer(self, session: Session, frame: Frame) -> None:
        if isinstance(frame, TumorFrame):
            self._throttles[session].offer(frame)

    def _receive(self, session: Session, mapped: Mapped) -> None:
        self._mapped[session] = mapped
        self.redraw(at_once=True)

    def _clear(self, session: Session) -> None:
        self._throttles[session].clear()
        self._mapped.pop(session, None)
        self.redraw()


def _map(frame: TumorFrame, handle: JobHandle) -> Mapped:
    from antagon.analysis.frontier_map import frontier_map

    strains = frontier_map(frame, axes_facing_focus(frame), _ROWS)
    return frame.generation, strains, strain_texels(colours_of(frame), np.nan_to_num(strains).astype(np.uint8))


def _rows(generation: int, strains: NDArray[np.float32]) -> Any:
    from antagon.analysis.frontier_map import map_angles

    inside = np.isfinite(strains)
    longitude, latitude = (np.degrees(angle[inside]).round(3).tolist() for angle in map_angles(len(strains)))
    for *place, strain in zip(longitude, latitude, strains[inside].tolist(), strict=True):
        yield generation, *place, float(strain == MUTANT), int(strain)
