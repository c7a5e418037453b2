"""The live structure factor: by rings, with its past, or over the hexagonal zone."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.lattice import ROW_SPACING
from antagon.model.scenario import Scenario
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side, measured_strain
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Floats, Measurement, Spectra, Zone
from antagon_gui.widgets.chart.marks import EDGES, Axis, Chart, Figure, Line, Mark, Raster, Table, Text, decades, guide
from antagon_gui.widgets.theme import Theme

_MAX_EARLIER = 5
_EARLIER_APART = 2.5
_TAIL = np.array([0.2, 1.2])
"""Where the guides lie, unless the peak is wider."""
_HEXAGON = 4 * np.pi / 3 * np.exp(1j * np.pi / 3 * np.arange(7))
_ZONE_REACH = 4.4
_HEAT = np.array([(8, 6, 30), (80, 18, 123), (182, 54, 121), (251, 136, 97), (252, 253, 191)])
"""Stops of the colour scale, from dark to light."""
_WAITING = "Waiting for the first measurement…"


class StructureFactorPanel(PlotPanel):
    VIEWS: ClassVar = {
        "rings": (
            "S(k) and its past",
            "How strongly the colours vary over the length 2π/k. A random 50:50 mixture is flat at 1. As domains grow "
            "the peak narrows. Sharp borders give the tail k⁻³, and the voter model's ragged ones k⁻².",
        ),
        "zone": (
            "S(k) in the hexagonal zone",
            "The same power for every wave vector of the triangular lattice. A round peak means that the pattern has "
            "no preferred direction.",
        ),
    }
    STEM = "structure_factor"

    def __init__(self, sides: Sides, theme: Theme, spectra: Mapping[Session, Spectra]) -> None:
        super().__init__(sides, theme)
        self._spectra = spectra
        for each in spectra.values():
            self.own(each.worker)
            each.changed.connect(self.redraw)

    def watching_changed(self) -> None:
        for spectra in self._spectra.values():
            spectra.set_wanted(self, self.watched)
        super().watching_changed()

    def figure_of(self, side: Side) -> Figure:
        shown, scenario = _shown(self._spectra[side.session].history), side.session.scenario
        now = shown[-1] if shown else None
        strain = measured_strain(side.session)
        caption = _describe(now, scenario, strain, side.compared) if now else _WAITING
        remarks = f"S(k) of {strain} against the rest." if strain else ""
        if self.chosen == "rings":
            with_slopes = side.session is self.sides.first
            return Figure([_rings(shown, self.length_unit, side, with_slopes)], caption, remarks=remarks)
        if not geometry_of(scenario).is_lattice:
            caption = "A tumor has no lattice, and so no zone. Choose a flat monolayer to see one."
        elif now and len(now.curve[0]):
            caption = f"Generation {now.generation:,}{f', in {now.part} only' if now.part else ''}."
            caption += "\nThe centre holds the large domains, the rim the finest."
        return Figure(
            _zone(now.zone if now else None, self._zone_scale(), self.length_unit, side), caption, remarks=remarks
        )

    def _zone_scale(self) -> Axis:
        """Both sides share one colour bar."""
        zones = [now.zone for spectra in self._spectra.values() for now in spectra.history[-1:] if now.zone]
        return decades("S(k)", np.concatenate([[], *(zone.power.ravel() for zone in zones)]), 0.1, 10)

    def table_of(self, session: Session) -> Table:
        shown, count = _shown(self._spectra[session].history), len(session.scenario.strains)
        if self.chosen == "zone":
            table = Table(("generation", "kx", "ky", "structure_factor"), _zone_rows(shown))
        else:
            rows = (
                (each.generation, *ring, each.k_hwhm)
                for each in shown
                for ring in zip(each.spectrum.k, each.spectrum.power, each.spectrum.modes, strict=True)
            )
            table = Table(("generation", "k", "structure_factor", "modes", "k_hwhm"), rows)
        return table.with_columns(strain_index=session.look.strain_among(count)) if count > 2 else table


def _shown(history: Sequence[Measurement]) -> list[Measurement]:
    """The newest, and a few before it. These are chosen from the start, so that they stay put as the run goes on."""
    earlier: list[Measurement] = []
    for each in history[:-1]:
        if not earlier or each.generation >= _EARLIER_APART * earlier[-1].generation:
            earlier.append(each)
    return [*earlier[-_MAX_EARLIER:], *history[-1:]]


def _describe(now: Measurement, scenario: Scenario, strain: str, compared: bool) -> str:
    on_sphere, of_demes = not geometry_of(scenario).is_lattice, geometry_of(scenario).has_demes
    if not len(now.curve[0]):
        reason = "all demes are alike" if of_demes else "only one strain is left"
        if strain:
            reason = f"{strain} has the same share everywhere" if of_demes else f"{strain} is everywhere or nowhere"
        return (
            f"Generation {now.generation:,}: {reason}{f' in {now.part}' if now.part else ', so there is no pattern'}."
        )
    subject = f"{'Angular power of the frontier' if on_sphere else 'Power of the pattern'} at each length 2π/k."
    if now.part:
        subject = f"Power in {now.part} only."
    if not math.isfinite(now.k_hwhm):
        return f"{subject}\nNo central peak is resolved."
    size = f"{now.domain_size:,.1f} {'demes' if of_demes else 'cells'}"
    peak = f"ξ = {size} at generation {now.generation:,}" if compared else f"Domain size ξ = 2π / HWHM = {size}"
    return f"{subject}\n{peak}."


def _rings(shown: Sequence[Measurement], unit: str, side: Side, with_slopes: bool) -> Chart:
    shown = shown[-1:] if side.compared else shown
    k = shown[-1].spectrum.k if shown else np.array([0.01])
    x = Axis(f"wave number k (1 / {unit})", min(k[0], 1.0), 4.0, log=True)
    y = decades("S(k)", np.concatenate([[1.0], *(each.curve[1] for each in shown)]), 0.1, 10)
    marks: list[Mark] = []
    for age, each in zip(range(len(shown) - 1, 0, -1), shown, strict=False):
        name = f"earlier, from {shown[0].generation:,}" if age == 1 else ""
        marks.append(Line(*each.curve, side.ink, 1.0, opacity=0.6 * 0.75 ** (age - 1), name=name))
    for now in shown[-1:]:
        marks.append(Line(*now.curve, side.ink, name="" if side.compared else f"generation {now.generation:,}"))
        if with_slopes and len(now.curve[0]):
            marks += _slopes(now)
        if math.isfinite(now.k_hwhm):
            ink = side.ink if side.compared else "contrast"
            marks.append(guide([now.k_hwhm] * 2, [EDGES[0], np.interp(now.k_hwhm, *now.curve)], ink, "solid"))
            marks.append(Text(now.k_hwhm, EDGES[0], "HWHM", ink, (-1, 1)))
    return Chart(x, y, marks)


def _slopes(now: Measurement) -> list[Mark]:
    """Their heights mean nothing: k⁻² is laid above the tail, and k⁻³ below."""
    k = _TAIL * min(max(np.nan_to_num(1.5 * now.k_hwhm / _TAIL[0]), 1), 2.5)
    tail = np.interp(k, *now.curve)
    above, below = 3 * tail[0] * (k / k[0]) ** -2, tail[0] / 3 * (k / k[0]) ** -3
    return [
        guide(k, above),
        Text(k.prod() ** 0.5, above.prod() ** 0.5, "k⁻²", "text", (1, 1)),
        guide(k, below, stroke="dotted"),
        Text(k[0] * 1.4, below[0] / 1.4**3, "k⁻³", "text", (-1, -1)),
    ]


def _zone(zone: Zone | None, scale: Axis, unit: str, side: Side) -> list[Chart]:
    """The map and its colour bar."""
    outline = _HEXAGON.real, _HEXAGON.imag
    marks: list[Mark] = [Line(*outline, "muted", 1.0)]
    if zone is not None:
        # Half a bin beyond the outermost centres. The smallest boxes have one bin or few.
        half = (zone.kx[1] - zone.kx[0]) / 2 if len(zone.kx) > 1 else np.pi / ROW_SPACING
        x, y = ((axis[0] - half, axis[-1] + half) for axis in (zone.kx, zone.ky))
        marks.insert(0, Raster(_heat(scale.share(zone.power[::-1])), x, y, outline))
    per_unit = "" if side.compared else f" (1 / {unit})"  # half a panel has no room for it
    kx, ky = Axis(f"kx{per_unit}", -_ZONE_REACH, _ZONE_REACH), Axis(f"ky (1 / {unit})", -_ZONE_REACH, _ZONE_REACH)
    bar = Raster(_heat(np.linspace(1, 0, 128)[:, None]), (0, 1), (scale.low, scale.high))
    return [Chart(kx, ky, marks, aspect=1, opaque=True), Chart(Axis("", 0, 1), scale, [bar], weight=0.06)]


def _heat(shares: Floats) -> NDArray[np.uint8]:
    """Clear where the share is NaN."""
    stops = np.linspace(0, 1, len(_HEAT))
    channels = [np.interp(np.nan_to_num(shares), stops, channel) for channel in _HEAT.T]
    return np.stack([*channels, 255 * ~np.isnan(shares)], axis=-1).astype(np.uint8)


def _zone_rows(shown: Sequence[Measurement]) -> Iterator[tuple[int, float, float, float]]:
    for now in shown[-1:]:
        if (zone := now.zone) is not None:
            for row, column in np.argwhere(~np.isnan(zone.power)):
                yield now.generation, zone.kx[column], zone.ky[row], zone.power[row, column]
