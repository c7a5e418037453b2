"""The strains' shares, interface density and domain size against time, beside the laws that they should follow."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.history import Series, measured_columns, series_of
from antagon.model.rule import mutates
from antagon.model.scenario import Scenario, is_plain_pair, strains_of
from antagon.model.strains import MUTANT, PALETTE, STRAINS, hex_code
from antagon_gui.panels.plots import muller
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side, measured_strain
from antagon_gui.session.founder_tracker import FounderTracker
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Floats, Measurement, Spectra
from antagon_gui.widgets.chart.marks import EDGES, Axis, Chart, Dots, Figure, Line, Mark, Table, decades, guide
from antagon_gui.widgets.chart.ticks import round_up
from antagon_gui.widgets.theme import Theme

_MAX_POINTS, _MAX_EVEN_POINTS = 200, 500
_LATE = 10
"""The laws hold late, so they are drawn over the last decade of time."""


class CoarseningPanel(PlotPanel):
    VIEWS: ClassVar = {
        "all": (
            "All three against time",
            "The strains' shares f, the share ρ of neighbours that differ, and the domain size ξ = 2π / HWHM of S(k). "
            "The dashed laws are those of a large flat box at δ = 0.",
        ),
        "fraction": ("Yellow fraction f", "The share of the dividing cells. Without selection it only drifts."),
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
        "muller": (
            "Muller plot of the founders",
            "Each band's height is a share of the dividing cells. A shade is what descends, within one strain, from "
            "one cell of generation 0 or one stroke of paint. The run is replayed to trace them.",
        ),
        "width": (
            "Surface width w",
            "Of a rough tumor: the standard deviation of the frontier's distances from the centre. It stays near one "
            "diameter without selection, and grows as clones bulge or borders sink.",
        ),
    }
    STEM = "coarsening"
    REDRAW_MS = 200

    def __init__(self, sides: Sides, theme: Theme, spectra: Mapping[Session, Spectra]) -> None:
        super().__init__(sides, theme)
        self._spectra = spectra
        self.trackers = {session: FounderTracker(session) for session in sides.both}
        for session, tracker in self.trackers.items():
            spectra[session].changed.connect(self.redraw)
            session.view_changed.connect(lambda _: self.redraw())
            self.own(tracker.worker)
            tracker.changed.connect(self.redraw)
            session.view_changed.connect(tracker.keep_up)
            session.restarted.connect(tracker.clear)
        self._user_has_chosen = False
        self.choice.activated.connect(self._keep_choice)
        self.sides_changed()

    def sides_changed(self) -> None:
        """Beyond the paper's model the shares matter most, so they come to the front."""
        self.reword("fraction", self.VIEWS["fraction"][0] if self._is_of_yellow() else "Each strain's share")
        self.reword("all", "All four against time" if self._is_rough() else self.VIEWS["all"][0])
        self._offer_width()
        if not self._user_has_chosen:
            self.choice.setCurrentIndex(self.choice.findData("all" if self._is_plain() else "fraction"))
        self._share_out_work()
        super().sides_changed()

    def choice_changed(self) -> None:
        self._share_out_work()
        super().choice_changed()

    def watching_changed(self) -> None:
        self._share_out_work()
        super().watching_changed()

    def figure_of(self, side: Side) -> Figure:
        if self.chosen == "muller":
            in_key = () if side.session is self.sides.first else strains_of(self.sides.first.scenario)
            return muller.figure(self.trackers[side.session].muller, side, _changes(side.session), in_key)
        scenario, series, history = side.session.scenario, _series(side.session), self._spectra[side.session].history
        law_ink = side.ink if side.compared else "muted"
        shown = _thinned(series.generation)
        t, density = series.generation[shown].astype(np.float64), series.interface_density[shown]
        peaks = [(each.generation, each.domain_size) for each in history if each.generation and each.k_hwhm > 0]
        times, sizes = np.reshape(peaks, (-1, 2)).T
        x = Axis("generation t", 1, round_up(t.max(initial=10)), log=True)
        brief = self.chosen == "all"
        charts = {
            "fraction": self._shares_chart(side, x, shown),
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
        if self._is_rough():
            charts["width"] = _width_chart(side, x, shown, "w" if brief else "surface width w (diameters)")
        chosen = list(charts.values()) if brief else [charts.get(self.chosen, charts["fraction"])]
        strain = measured_strain(side.session) if self.chosen in ("all", "size") else ""
        remarks = f"ξ is that of {strain} against the rest." if strain else ""
        return Figure(
            chosen, _describe(scenario, series, history[-1] if history else None), stacked=True, remarks=remarks
        )

    def table_of(self, session: Session) -> Table:
        if self.chosen == "muller":
            return muller.table(self.trackers[session].muller, session)
        series = _series(session)
        sizes = {each.generation: each.domain_size for each in self._spectra[session].history}
        count, changes = len(session.scenario.strains), set(_changes(session))
        shares = [f"fraction_{strain}" for strain in range(count if count > 2 else 0)]
        extras = dict(zip(shares, series.fractions.T, strict=False))
        extras |= {} if series.surface_width is None else {"surface_width": series.surface_width}
        values = np.column_stack([series.yellow_fraction, series.interface_density, *extras.values()]).tolist()
        measured = dict(zip(series.generation.tolist(), values, strict=True))
        rows = []
        for t in sorted(measured.keys() | sizes.keys() | {t for t in changes if t <= session.generation}):
            yellow, density, *each = measured.get(t, [None] * (2 + len(extras)))
            rows.append((t, yellow, density, sizes.get(t), *each, *[int(t in changes)] * bool(changes)))
        columns = ("generation", "yellow_fraction", "interface_density", "domain_size", *extras)
        return Table((*columns, *["rule_changed"] * bool(changes)), rows)

    def _share_out_work(self) -> None:
        for session, tracker in self.trackers.items():
            self._spectra[session].set_wanted(self, self.watched)
            is_traced = self.chosen == "muller" and session in self.sides.shown
            tracker.set_wanted(is_traced and self.watched)
            if not is_traced:
                tracker.clear()

    def _keep_choice(self) -> None:
        self._user_has_chosen = True

    def _is_rough(self) -> bool:
        return any(geometry_of(session.scenario).is_rough for session in self.sides.shown)

    def _offer_width(self) -> None:
        place = self.choice.findData("width")
        if place >= 0 and not self._is_rough():
            self.choice.removeItem(place)
        elif place < 0 and self._is_rough():
            self.offer("width")

    def _is_plain(self) -> bool:
        return all(is_plain_pair(session.initial) for session in self.sides.shown)

    def _is_of_yellow(self) -> bool:
        """Whether one line tells it all."""
        names = tuple(strain.name for strain in STRAINS)
        return all(session.scenario.strains == names for session in self.sides.shown)

    def _shares_chart(self, side: Side, x: Axis, shown: NDArray[np.intp]) -> Chart:
        series, strains, brief = _series(side.session), strains_of(side.session.scenario), self.chosen == "all"
        if not (brief or self._is_plain()):  # logarithmic time would crush cycles and treatments
            x = Axis(x.label, 0, max(series.generation.max(initial=0), 10))
            shown = np.unique(
                np.linspace(0, len(series.generation) - 1, min(len(series.generation), _MAX_EVEN_POINTS)).astype(
                    np.intp
                )
            )
        t, shares = series.generation[shown], series.fractions[shown].T
        if self._is_of_yellow():
            ink = side.ink if side.compared else hex_code(strains[MUTANT].colour)
            label, marks = "yellow fraction f", [Line(t, shares[MUTANT], ink, any_ink=True)]
        else:
            is_first = side.session is self.sides.first
            in_key = () if is_first else strains_of(self.sides.first.scenario)
            label, marks = "share f", [] if is_first else [guide([], [], "text", name="second's shares")]
            for strain, share in zip(strains, shares, strict=True):
                name = "" if strain in in_key else strain.name + " (second)" * (not is_first)
                marks.append(
                    Line(
                        t,
                        share,
                        hex_code(strain.colour),
                        stroke="solid" if is_first else "dashed",
                        name=name,
                        any_ink=True,
                    )
                )
        if changes := [change for change in _changes(side.session) if change <= x.high]:
            ink = side.ink if side.compared else "muted"
            marks.append(guide(np.repeat(changes, 3), [*EDGES, np.nan] * len(changes), ink, "dotted", "rule changes"))
        return Chart(x, Axis("f" if brief else label, 0, 1), marks)


def _width_chart(side: Side, x: Axis, shown: NDArray[np.intp], label: str) -> Chart:
    """Empty for a side that is not rough."""
    series = _series(side.session)
    if series.surface_width is None:
        return Chart(x, Axis(label, 0, 1), [])
    widths = series.surface_width[shown]
    return Chart(x, Axis(label, 0, round_up(widths.max(initial=1))), [Line(series.generation[shown], widths, side.ink)])


def _series(session: Session) -> Series:
    """Empty until the run has a view."""
    count = len(session.scenario.strains)
    return (
        series_of(np.empty(0), np.empty((0, measured_columns(count))), PALETTE[:count])
        if session.view is None
        else session.view.series
    )


def _changes(session: Session) -> list[int]:
    return [change.generation for change in session.view.changes if change.generation] if session.view else []


def _thinned(generations: NDArray[np.int64]) -> NDArray[np.intp]:
    """Indices, evenly spread over logarithmic time."""
    if not generations.any():
        return np.empty(0, np.intp)
    wanted = np.geomspace(1, generations[-1], _MAX_POINTS).round()
    return np.unique(np.searchsorted(generations, wanted))


def _has_laws(scenario: Scenario) -> bool:
    """They are those of two strains without mutation. Mutualists do not coarsen."""
    return len(scenario.strains) == 2 and not mutates(scenario.rule) and scenario.sigma >= 0


def _density_law(scenario: Scenario, t: Floats, density: Floats, ink: str) -> list[Mark]:
    late = (t >= t.max(initial=0) / _LATE) & (t > 1) & (density > 0)
    if late.sum() < 3 or not _has_laws(scenario):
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
    if late.sum() < 2 or not _has_laws(scenario):
        return []
    t = t[late]
    return [guide(t, 1.5 * np.median(sizes[late] / t**0.5) * t**0.5, ink, "dotted", name="ξ ~ √t")]


def _describe(scenario: Scenario, series: Series, now: Measurement | None) -> str:
    if not series.generation.any():
        return "Play the run to see its domains grow and its borders shorten."
    is_pair, shares = len(scenario.strains) == 2, dict(zip(scenario.strains, series.fractions[-1], strict=True))
    values = f"{scenario.strains[MUTANT]} f = {series.yellow_fraction[-1]:.3g}, " * is_pair
    values += f"borders ρ = {series.interface_density[-1]:.3g}"
    if now is not None and math.isfinite(now.domain_size):
        values += f", size ξ = {now.domain_size:,.1f}"
    if now is not None and now.part:
        return f"ξ is that of {now.part} only.\n{values}"
    if not is_pair:
        return ", ".join(f"{name} {share:.1%}" for name, share in shares.items()) + f"\n{values}"
    if mutates(scenario.rule):
        return f"The laws of coarsening do not hold with mutation.\n{values}"
    if series.surface_width is not None:
        return f"Width w = {series.surface_width[-1]:.2f}. The laws are for a flat box.\n{values}"
    return f"The laws are for a flat box at δ = 0.\n{values}"
