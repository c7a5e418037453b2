"""Whether antagonism leaves a mark on what biopsies show: the frequency spectrum, and the differences of regions."""

from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from antagon import ancestry
from antagon.analysis.measured import Measured, mean_of, ratio
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.biopsy.regions import surface_regions
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, Simulations

_SIGMAS = (0.0, 0.2, SIGMA, 1.35)
_INITIAL_RADIUS = 10
_REGIONS, _CELLS = 8, 50
_FEWEST_CARRIERS = np.array([1, 2, 4, 8, 16, 32])
"""Where each class of the spectrum begins, in cells that carry the mutation. The last class has no upper end."""
_FREQUENCIES = _FEWEST_CARRIERS / (_REGIONS * _CELLS)
_EFFORTS = {"quick": (30, 20), "paper": (100, 300)}
"""The final radius, and the tumors at each σ."""


class _Marks(NamedTuple):
    """Means over tumors."""

    spectrum: list[Measured[float]]
    fst: Measured[float]


def draw(simulations: Simulations, stem: Path) -> Findings:
    radius, runs = _EFFORTS[simulations.quality.name]
    marks = {sigma: _measure(simulations, sigma, radius, runs) for sigma in _SIGMAS}
    neutral = marks[0.0]
    with saved_figure(stem, TWO_COLUMNS, 2.5) as figure:
        absolute, relative, regions = figure.subplots(1, 3)
        for (sigma, found), colour, marker in zip(marks.items(), COLOURS, MARKERS, strict=False):
            style: dict[str, Any] = {"color": colour, "marker": marker, "linewidth": 0.7, "label": f"σ = {sigma:g}"}
            absolute.errorbar(_FREQUENCIES, *_columns(found.spectrum), **style)
            if sigma:
                relative.errorbar(_FREQUENCIES, *_columns(list(map(ratio, found.spectrum, neutral.spectrum))), **style)
            regions.errorbar([sigma], *_columns([found.fst]), **style)
        for axes in (absolute, relative):
            axes.set(xscale="log", xlabel="lowest frequency of the class, %")
            axes.set_xticks(_FREQUENCIES, [f"{100 * frequency:g}" for frequency in _FREQUENCIES])
            axes.minorticks_off()
        absolute.set(ylabel="passengers over their rate", ylim=(0, None))
        absolute.legend()
        relative.axhline(1, color="grey", linewidth=0.5)
        relative.set(ylabel="over those at σ = 0")
        regions.set(xlabel="antagonism σ", ylabel=r"$F_\mathrm{ST}$ between regions")
        letter_panels([absolute, relative, regions])

    quantities: dict[str, Callable[[_Marks], Measured[float]]] = {
        "Passengers in one cell alone": lambda one: one.spectrum[0],
        f"Passengers in {_FREQUENCIES[-1]:.0%} of the cells or more": lambda one: one.spectrum[-1],
        "F_ST between regions": lambda one: one.fst,
    }
    return Findings(
        f"Tumors grown from a 50:50 mixture at radius {_INITIAL_RADIUS} to radius {radius}, with δ = {DELTA}, in one "
        f"packing. Each gives {_REGIONS} biopsies of {_CELLS} cells, spread over its surface. A point is the mean of "
        f"{runs} tumors, with its standard error. Passengers are not drawn: these are their expected numbers, from "
        "the trees' branches.",
        [
            {"sigma": sigma, "delta": DELTA, "final_radius": radius, "runs": runs, "lowest_frequency": frequency}
            | {"passengers": count.value, "passengers_error": count.error}
            | {"fst": found.fst.value, "fst_error": found.fst.error}
            for sigma, found in marks.items()
            for frequency, count in zip(_FREQUENCIES.tolist(), found.spectrum, strict=True)
        ],
        [
            Claim(
                "Antagonism leaves a mark on biopsies",
                f"{name}, at σ = {SIGMA} over σ = 0",
                "not asked; 1 if there is none",
                ratio(quantity(marks[SIGMA]), quantity(neutral)),
            )
            for name, quantity in quantities.items()
        ],
    )


def _measure(simulations: Simulations, sigma: float, radius: int, runs: int) -> _Marks:
    options = {"initial_radius": _INITIAL_RADIUS, "final_radius": radius, "sigma": sigma, "delta": DELTA}
    marks, cells = [], None  # The tumors share a packing, so the same cells serve for all.
    for run in range(runs):
        simulations.progress(f"Biopsies at σ = {sigma:g}", run, runs)
        tumor = simulations.simulation("biopsies", sigma, run, **options)
        tumor.advance(tumor.scenario.generations)
        if cells is None:
            cells = surface_regions(tumor.frame, _REGIONS, _CELLS).ravel()
        marks.append(expected_marks(ancestry(tumor, cells)))
    *spectrum, fst = map(mean_of, np.transpose(marks))
    return _Marks(spectrum, fst)


def expected_marks(trees: Any) -> list[float]:
    """Each class of the spectrum at a passenger rate of 1, and then the mean F_ST of two regions."""
    spectrum = trees.allele_frequency_spectrum(mode="branch", polarised=True)
    regions, pairs = trees.samples().reshape(_REGIONS, _CELLS), list(combinations(range(_REGIONS), 2))
    return [*np.add.reduceat(spectrum, _FEWEST_CARRIERS), np.mean(trees.Fst(regions, pairs, mode="branch"))]


def _columns(values: list[Measured[float]]) -> tuple[list[float], list[float]]:
    return [one.value for one in values], [one.error for one in values]
