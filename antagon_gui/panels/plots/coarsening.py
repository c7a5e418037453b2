"""Yellow fraction, interface density and domain size against time, beside the laws that they are expected to follow."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.model.history import Series, series_of
from antagon.model.scenario import Scenario
from antagon.model.strains import YELLOW, hex_code
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Floats, Measurement, Spectra
from antagon_gui.widgets.chart.marks import Axis, Chart, Dots, Figure, Line, Mark, Table, decades, guide
from antagon_gui.widgets.chart.ticks import round_up
from antagon_gui.widgets.theme import Theme

_MAX_POINTS = 200
_LATE = 10
"""The laws hold late, so they are drawn over the last decade of time."""
_NO_SERIES = series_of(np.empty(0), np.empty((0, 2)))


class CoarseningPanel(PlotPanel):
    VIEWS: ClassVar = {
        "all": (
            "All three against time",
            "Yellow's share f, the share ρ of neighbours that differ, and the domain size ξ = 2π / HWHM of S(k). "
            "The dashed laws are those of a large flat box at δ = 0.",
        ),
        "fraction": ("Yellow fraction f", "Yellow's share of the dividing cells. At σ = δ = 0 it only drifts."),
        "density": (
            "Interface density ρ",
            "The share of neighbours that differ. At δ = 0 in a flat box, line tension makes it fall as 1/√t. "
            "Without antagonism it falls only as 1/ln t.",
        ),
        "size": (
            "Domain size ξ",
            "2π over the half-width of the peak of S(k). At δ = 0 in a flat box it grows as √t. It is measured while "
            "this panel or the structure factor is in view.",
        ),
    }
    STEM = "coarsening"
    REDRAW_MS = 200

    def __init__(self, sides: Sides, theme: Theme, spectra: Mapping[Session, Spectra]) -> None:
        super().__init__(sides, theme)
        self._spectra = spectra
        for session in sides.both:
            spectra[session].changed.connect(self.redraw)
            session.view_changed.connect(lambda _: self.redraw())

    def watching_changed(self) -> None:
        for spectra in self._spectra.values():
            spectra.set_wanted(self, self.watched)
        super().watching_changed()

    def figure_of(self, side: Side) -> Figure:
        scenario, series, history = side.session.scenario, _series(side.session), self._spectra[side.session].history
        share_ink, law_ink = (side.ink, side.ink) if side.compared else (hex_code(YELLOW), "muted")
        shown = _thinned(series.generation)
        t, density = series.generation[shown].astype(np.float64), series.interface_density[shown]
        peaks = [(each.generation, each.domain_size) for each in history if each.generation and each.k_hwhm > 0]
        times, sizes = np.reshape(peaks, (-1, 2)).T
        x = Axis("generation t", 1, round_up(t.max(initial=10)), log=True)
        brief = self.chosen == "all"
        charts = {
            "fraction": Chart(
                x,
                Axis("f" if brief else "yellow fraction f", 0, 1),
                [Line(t, series.yellow_fraction[shown], share_ink)],
            ),
            "density": Chart(
                x,
                decades("ρ" if brief else "interface density ρ", density, 0.1, 1),
                [Line(t, density, side.ink), *_density_law(scenario, t, density, law_ink)],
            ),
            "size": Chart(
                x,
                decades("ξ" if brief else f"domain size ξ ({self.length_unit}s)", sizes, 10, 100),
                [Dots(times, sizes, side.ink, 2), *_size_law(scenario, times, sizes, law_ink)],
            ),
        }
        chosen = list(charts.values()) if brief else [charts[self.chosen]]
        return Figure(chosen, _describe(series, history[-1] if history else None), stacked=True)

    def table_of(self, session: Session) -> Table:
        series = _series(session)
        sizes = {each.generation: each.domain_size for each in self._spectra[session].history}
        pairs = zip(series.yellow_fraction, series.interface_density, strict=True)
        measured = dict(zip(series.generation.tolist(), pairs, strict=True))
        rows = [(t, *measured.get(t, (None, None)), sizes.get(t)) for t in sorted(measured.keys() | sizes.keys())]
        return Table(("generation", "yellow_fraction", "interface_density", "domain_size"), rows)


def _series(session: Session) -> Series:
    return _NO_SERIES if session.view is None else session.view.series


def _thinned(generations: NDArray[np.int64]) -> NDArray[np.intp]:
    """Indices, evenly spread over logarithmic time."""
    if not generations.any():
        return np.empty(0, np.intp)
    wanted = np.geomspace(1, generations[-1], _MAX_POINTS).round()
    return np.unique(np.searchsorted(generations, wanted))


def _density_law(scenario: Scenario, t: Floats, density: Floats, ink: str) -> list[Mark]:
    """Mutualists do not coarsen, so they have none."""
    late = (t >= t.max(initial=0) / _LATE) & (t > 1) & (density > 0)
    if late.sum() < 3 or scenario.sigma < 0:
        return []
    t, density = t[late], density[late]
    if scenario.sigma > 0:
        return [guide(t, 1.4 * np.median(density * t**0.5) / t**0.5, ink, name="ρ ~ 1/√t")]
    inverse = np.polyval(np.polyfit(np.log(t), 1 / density, 1), np.log(t))
    return (
        [guide(t[inverse > 0], 1.3 / inverse[inverse > 0], ink, name="ρ ~ 1/ln(t/t₀)")]
        if inverse[-1] > inverse[0]
        else []
    )


def _size_law(scenario: Scenario, t: Floats, sizes: Floats, ink: str) -> list[Mark]:
    late = t >= t.max(initial=0) / _LATE
    if late.sum() < 2 or scenario.sigma < 0:
        return []
    t = t[late]
    return [guide(t, 1.5 * np.median(sizes[late] / t**0.5) * t**0.5, ink, "dotted", name="ξ ~ √t")]


def _describe(series: Series, now: Measurement | None) -> str:
    if not series.generation.any():
        return "Play the run to see its domains grow and its borders shorten."
    values = f"yellow f = {series.yellow_fraction[-1]:.3g}, borders ρ = {series.interface_density[-1]:.3g}"
    if now is not None and math.isfinite(now.domain_size):
        values += f", size ξ = {now.domain_size:,.1f}"
    if now is not None and now.part:
        return f"ξ is that of {now.part} only.\n{values}"
    return f"The laws are for a flat box at δ = 0.\n{values}"
