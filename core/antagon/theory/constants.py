"""The theory's constants: the two sets that the paper fitted, and those of demes, which need no fit."""

import math
from dataclasses import dataclass

from antagon.geometry import geometry_of
from antagon.model.checks import number, refusal
from antagon.model.lattice import ROW_SPACING
from antagon.model.scenario import Scenario
from antagon.theory.pairs import require_plain_pair


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The theory's constants, in cell diameters and generations. Make a variant with `dataclasses.replace`.

    `dg` is the strength of genetic drift D_g, `ds` the spatial diffusion D_s, and `dg_over_a0` D_g over the area of the
    first mutant. `delta0` is the scale δ0 of the correction to flat survival; infinity means none.
    """

    dg_over_a0: float
    """D_g/A0: genetic drift over the area of the first mutant."""
    dg: float
    """D_g: the strength of genetic drift."""
    ds: float
    """D_s: spatial diffusion."""
    delta0: float = math.inf
    """δ0: the scale of the correction in [survp]. Infinite for no correction. The sphere's formulas have none."""

    def __post_init__(self) -> None:
        for name in ("dg_over_a0", "dg", "ds"):
            if number(name, getattr(self, name)) <= 0:
                raise refusal(name, "above 0", getattr(self, name))
        if self.delta0 != math.inf and number("delta0", self.delta0) == 0:
            raise refusal("delta0", "a number other than 0 (inf for no correction)", self.delta0)

    @property
    def ds_over_dg(self) -> float:
        """D_s/D_g."""
        return _ratio(self.ds, self.dg)

    @property
    def sigma0(self) -> float:
        """σ0 = 3 D_g δ0 / (8π D_s), which collapses flat survival: P e^(σ/σ0) / δ depends on σ/δ alone."""
        return _ratio(3 * self.dg * self.delta0, 8 * math.pi * self.ds)


@dataclass(frozen=True, kw_only=True)
class _Unchecked(Constants):
    def __post_init__(self) -> None:
        pass


class DemeConstants(_Unchecked):
    """They follow from a scenario, which has been checked. D_s is 0 without migration, and D_g for infinite demes."""


PUBLISHED_FLAT = Constants(dg_over_a0=1.0, dg=1.0, ds=0.028, delta0=0.054)
"""The paper fits only ratios on the monolayer. A0 = 1 sets the scale."""
PUBLISHED_SPHERE = Constants(dg_over_a0=0.983, dg=33.0, ds=0.43)
_UNKNOWN = _Unchecked(dg_over_a0=math.nan, dg=math.nan, ds=math.nan)

CONSTANT_SYMBOLS = {"dg_over_a0": "D_g/A0", "ds_over_dg": "D_s/D_g", "delta0": "δ0", "dg": "D_g", "ds": "D_s"}
PUBLISHED = {"flat": PUBLISHED_FLAT, "sphere": PUBLISHED_SPHERE}
PUBLISHED_ERRORS = {
    "flat": {"dg_over_a0": 0.01, "ds_over_dg": 0.0002, "delta0": 0.002},
    "sphere": {"dg_over_a0": 0.008, "dg": 4.0, "ds": 0.06},
}


def constants_of(scenario: Scenario) -> Constants:
    """The published fit for the monolayer or the sphere. For demes, D_s = m/4 and D_g = A0 = (√3/2)/N.

    Demes get no δ0, which is a correction fitted to the monolayer. A geometry that the theory does not cover gets
    NaN, which leaves every formula undefined. Of a community, give `scenario.pair(resident, mutant)`.
    """
    geometry = geometry_of(require_plain_pair(scenario))
    if geometry.has_demes:
        return DemeConstants(dg_over_a0=1.0, dg=ROW_SPACING / scenario.deme_size, ds=scenario.migration / 4)
    return PUBLISHED[geometry.published_fit] if geometry.published_fit else _UNKNOWN


def chosen(constants: Constants | None, initial_radius: object = None) -> Constants:
    """The given constants, or else the published ones for this geometry."""
    return constants or (PUBLISHED_FLAT if initial_radius is None else PUBLISHED_SPHERE)


def _ratio(above: float, below: float) -> float:
    return above / below if below else above * math.inf
