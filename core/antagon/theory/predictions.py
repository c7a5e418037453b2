"""What the theory expects of a scenario, on its own geometry."""

import math
from enum import Enum

from numpy.typing import ArrayLike

from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario
from antagon.theory.constants import constants_of
from antagon.theory.droplet import critical_radius
from antagon.theory.fate import neutral_survival, survival
from antagon.theory.formula import Values
from antagon.theory.validity import barrier_onset, droplet_doubt, survival_doubt

_ONLY_SMOOTH = "none, as the formulas were fitted to smooth spheres"


class Regime(Enum):
    NEUTRAL = "neutral"
    COEXISTENCE = "coexistence"
    """Each strain gains while it is rare."""
    TAKEOVER = "takeover"
    """The fitter strain gains at every share: there is no barrier."""
    COARSENING = "coarsening"
    """Each strain loses while it is rare, and neither is fitter."""
    NUCLEATION = "nucleation"
    """Each strain loses while it is rare, so the fitter one needs a critical nucleus."""


def regime_of(scenario: Scenario) -> Regime:
    sigma, delta = scenario.sigma, scenario.delta
    onset = barrier_onset(delta, among_demes=geometry_of(scenario).has_demes)
    if sigma == delta == 0:
        return Regime.NEUTRAL
    if sigma > onset:
        return Regime.NUCLEATION if delta else Regime.COARSENING
    return Regime.COEXISTENCE if sigma < -onset else Regime.TAKEOVER


def tumor_radius_of(scenario: Scenario) -> float | None:
    """The `initial_radius` that the formulas take: None on a lattice."""
    return scenario.initial_radius if geometry_of(scenario).grows else None


def source_of(scenario: Scenario) -> str:
    """What to call the formulas' values. The constants of demes follow from N and m, with no fit."""
    return "published fit" if geometry_of(scenario).published_fit else "theory"


def expected_critical_radius(scenario: Scenario) -> float:
    return float(critical_radius(scenario.sigma, scenario.delta, tumor_radius_of(scenario), constants_of(scenario)))


def expected_survival(scenario: Scenario, **varied: ArrayLike) -> Values:
    """Of one mutant. `varied` may give arrays for `sigma`, `delta` and `initial_radius`."""
    given = {"sigma": scenario.sigma, "delta": scenario.delta, "initial_radius": scenario.initial_radius} | varied
    radius = given["initial_radius"] if geometry_of(scenario).grows else None
    return survival(given["sigma"], given["delta"], radius, constants_of(scenario))


def exact_neutral_survival(time: ArrayLike) -> Values:
    """The late P(t) of a monolayer at σ = δ = 0, with the amplitude of this lattice in place of the paper's."""
    return neutral_survival(time, 3 * math.sqrt(3) / (2 * math.pi))


def doubt_about_survival(scenario: Scenario) -> str:
    """In a few words, how `expected_survival` is known to fail here. Empty if it is not."""
    if geometry_of(scenario).is_rough:
        return _ONLY_SMOOTH
    return survival_doubt(scenario.sigma, scenario.delta, tumor_radius_of(scenario), constants_of(scenario))


def doubt_about_droplet(scenario: Scenario) -> str:
    """Likewise for `expected_critical_radius`, and the times that rest on it."""
    if geometry_of(scenario).is_rough:
        return _ONLY_SMOOTH
    return droplet_doubt(scenario.sigma, scenario.delta, tumor_radius_of(scenario), constants_of(scenario))
