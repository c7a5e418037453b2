"""The bands of a Muller plot: their shares of the frontier, where they lie, and their colours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from antagon.model.history import Series
from antagon.model.strains import Colour, Strain

LARGEST = 24
"""So many founders or clones get a band of their own, however small they are."""
COLUMNS = ("generation", "band", "inside", "kind", "origin", "strain", "strain_index", "share", "share_with_inner")
OF_DEMES = "Demes have no single cells to trace, so only the strains are shown."
OF_SURFACE = "A run stored with --store surface lacks the ancestors, so only the strains are shown."

_MAX_SAMPLES = 200
_GOLDEN = 0.6180339887


@dataclass(frozen=True)
class Band:
    kind: Literal["strain", "founder", "paint", "mutant", "small mutants"]
    """A strain's own band holds those of its founders that have none."""
    strain: int
    inside: int | None = None
    """The band that it opens in, which is an earlier one."""
    origin: int | None = None
    """The generation in which its clone began."""
    number: int = 0
    """Chooses its shade, which so stays the same as other bands come and go."""


@dataclass(frozen=True, eq=False)
class Muller:
    generations: NDArray[np.int64]
    bands: Sequence[Band]
    """The strains come first."""
    shares: NDArray[np.float64]
    """Indexed [band, generation], without the bands inside. They add up to 1."""
    limitation: str = ""
    """Why there are only strains."""

    @classmethod
    def of_strains(cls, series: Series, limitation: str) -> Self:
        rows = sampled(len(series.generation) - 1)
        bands = strain_bands(series.fractions.shape[1])
        return cls(series.generation[rows], bands, series.fractions[rows].T, limitation)

    def widths(self) -> NDArray[np.float64]:
        """The shares with those of the bands inside."""
        widths = self.shares.copy()
        for index, band in reversed(list(enumerate(self.bands))):
            if band.inside is not None:
                widths[band.inside] += widths[index]
        return widths

    def edges(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Lower and upper, to be filled in order. A band's own share lies in equal gaps round the bands inside it."""
        widths = self.widths()
        inside = [band.inside for band in self.bands if band.inside is not None]
        gaps = self.shares / (1 + np.bincount(np.array(inside, int), minlength=len(widths)))[:, None]
        lower, filled, stacked = np.empty_like(widths), np.empty_like(widths), np.zeros(len(self.generations))
        for index, band in enumerate(self.bands):
            if band.inside is None:
                lower[index], stacked = stacked, stacked + widths[index]
            else:
                lower[index] = filled[band.inside] + gaps[band.inside]
                filled[band.inside] = lower[index] + widths[index]
            filled[index] = lower[index]
        return lower, lower + widths

    def outlines(self) -> Iterator[tuple[Band, NDArray[np.float64], NDArray[np.float64]]]:
        """A polygon for each band that ever has cells, to be filled in order. A lone generation is drawn one wide."""
        for band, lower, upper in zip(self.bands, *self.edges(), strict=True):
            t = self.generations.astype(np.float64)
            if len(t) == 1:
                t, lower, upper = t + np.arange(2), lower.repeat(2), upper.repeat(2)
            if len(alive := np.flatnonzero(upper > lower)):
                life = slice(max(alive[0] - 1, 0), alive[-1] + 2)
                yield band, np.r_[t[life], t[life][::-1]], np.r_[lower[life], upper[life][::-1]]

    def rows(self, strains: Sequence[Strain]) -> Iterator[tuple[Any, ...]]:
        """Of `COLUMNS`."""
        for t, shares, widths in zip(self.generations.tolist(), self.shares.T, self.widths().T, strict=True):
            for index, band in enumerate(self.bands):
                facts = band.inside, band.kind, band.origin, strains[band.strain].name, band.strain
                yield t, index, *facts, float(shares[index]), float(widths[index])


def strain_bands(count: int) -> list[Band]:
    return [Band("strain", strain) for strain in range(count)]


def sampled(last: int) -> list[int]:
    """Evenly spaced generations, and the last. The spacing doubles as a run grows, so earlier ones stay of use."""
    return [*range(0, last, 1 << (max(last - 1, 0) // _MAX_SAMPLES).bit_length()), last]


def shade(band: Band, strains: Sequence[Strain]) -> Colour:
    """A pool has its strain's own colour, and a clone a lighter or darker one."""
    colour = np.array(strains[band.strain].colour)
    if band.origin is not None:
        chance = band.number * _GOLDEN % 1
        lighter = chance > np.interp(colour.mean(), (0.2, 0.85), (0, 1))
        colour += (0.14 + 0.3 * (7 * chance % 1)) * (1 - colour if lighter else -0.8 * colour)
    red, green, blue = colour.tolist()
    return red, green, blue
