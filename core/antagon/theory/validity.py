"""Where the formulas stop holding."""

from antagon.model.rule import largest_advantage
from antagon.theory.constants import Constants, DemeConstants, chosen
from antagon.theory.droplet import critical_radius, inflating_critical_radius, interface_width
from antagon.theory.fate import survival

_THIN_WALL_WIDTHS = 5
_RESOLVED_WIDTH = 0.5
_LINEAR_UP_TO = 0.2
"""Here 1 − e^(−P) is a tenth below P."""


def barrier_onset(delta: float, *, among_demes: bool) -> float:
    """The σ above which even the fitter strain loses while it is rare.

    Demes follow the continuum equation. A single cell is a whole third of its daughters' parents, and p1 < 1/3 only
    at three times that σ.
    """
    return abs(delta) * (0.5 if among_demes else 1.5)


def caveats(
    sigma: float, delta: float, initial_radius: float | None = None, constants: Constants | None = None
) -> tuple[str, ...]:
    """A sentence for each reason to doubt the formulas at this point. Empty inside their range."""
    notes = []
    if abs(delta) > largest_advantage(sigma) + 1e-9:
        notes.append("The lattice rule cannot take this σ and δ, so no simulation can check these values.")
    if isinstance(constants, DemeConstants):
        notes += _deme_limits(sigma, constants)
    if sigma < 0:
        notes.append("σ < 0 is mutualism. There is no line tension, and the paper has no formula for survival.")
    elif delta < 0:
        outcome = "on a plane it always dies out" if initial_radius is None else "the sphere's formulas are undefined"
        notes.append(f"δ < 0 puts yellow at a disadvantage. It has no critical radius, and {outcome}.")
    else:
        notes += _beyond_the_theory(sigma, delta, initial_radius, chosen(constants, initial_radius))
        if chosen(constants, initial_radius) == chosen(None, initial_radius):
            notes += _flat_misfits(sigma, delta) if initial_radius is None else _sphere_misfits(sigma, delta)
    return tuple(notes)


def survival_doubt(sigma: float, delta: float, initial_radius: float | None, constants: Constants | None) -> str:
    """The gravest of the `caveats` on `survival`, in a few words for a plot. Empty if there is none."""
    if sigma < 0:
        return "no value at σ < 0"
    if delta < 0:
        return "" if initial_radius is None else "no value at δ < 0"
    if chosen(constants, initial_radius) == chosen(None, initial_radius):
        if initial_radius is None and _flat_misfits(sigma, delta):
            return "too low at δ > 0.045"
        if initial_radius is not None and _sphere_misfits(sigma, delta):
            return "too low as δ → 0" if delta < 0.045 else "too high at large σ"
    if survival(sigma, delta, initial_radius, constants) > _LINEAR_UP_TO and (initial_radius is None or sigma > 0):
        return f"too high where P > {_LINEAR_UP_TO}"
    return droplet_doubt(sigma, delta, initial_radius, constants) if sigma else ""


def droplet_doubt(sigma: float, delta: float, initial_radius: float | None, constants: Constants | None) -> str:
    """Likewise for the critical radius, and all that rests on it."""
    constants = chosen(constants, initial_radius)
    if delta < 0:
        return "no critical radius at δ < 0"
    if sigma <= barrier_onset(delta, among_demes=isinstance(constants, DemeConstants)):
        return "unsound without a barrier"
    radius = critical_radius(sigma, delta, initial_radius, constants)
    is_thick = radius < _THIN_WALL_WIDTHS * interface_width(sigma, constants)
    return "rough, as the wall is not thin" if is_thick else ""


def _beyond_the_theory(sigma: float, delta: float, initial_radius: float | None, constants: Constants) -> list[str]:
    notes = []
    if delta == 0 and initial_radius is None:
        notes.append("At δ = 0 yellow has no advantage. On a plane every droplet dies out in the end.")
    if sigma == 0:
        notes.append("At σ = 0 there is no barrier, so no critical droplet.")
    elif sigma <= barrier_onset(delta, among_demes=True):
        notes.append("There is no barrier (σ ≤ δ/2), so no critical droplet. Survival is an extrapolation.")
    elif constants.ds:
        radius, width = critical_radius(sigma, delta, initial_radius, constants), interface_width(sigma, constants)
        if radius < _THIN_WALL_WIDTHS * width:
            notes.append(f"The wall is not thin: the critical radius is only {radius / width:.2g} interface widths.")
        if sigma <= barrier_onset(delta, among_demes=isinstance(constants, DemeConstants)):
            notes.append("The continuum equation has a barrier here, but the lattice rule has none until σ > 1.5 δ.")
        if (
            initial_radius is not None
            and inflating_critical_radius(sigma, delta, initial_radius, constants) > initial_radius
        ):
            notes.append(
                "The critical radius of [rcritinf] is beyond the sphere's radius. The clone's fate is not decided "
                "early, as [survpinf] assumes."
            )
    probability = survival(sigma, delta, initial_radius, constants)
    if probability > 1:
        notes.append("Survival is above 1, so it is no probability: the formula holds only where it is small.")
    elif probability > _LINEAR_UP_TO and (initial_radius is None or sigma > 0):
        notes.append("Survival is not small, and the formula is linearised: it runs high.")
    return notes


def _deme_limits(sigma: float, constants: Constants) -> list[str]:
    notes = []
    if not constants.dg:
        notes.append("Infinite demes have no drift and no single mutant, so survival and nucleation do not apply.")
    if not constants.ds:
        notes.append("Without migration a clone never leaves its deme, so there is no droplet and no front.")
    elif sigma > 0 and (width := interface_width(sigma, constants)) < _RESOLVED_WIDTH:
        notes.append(f"The interface is only {width:.2g} demes wide, so the lattice slows it and can pin it.")
    return notes


def _flat_misfits(sigma: float, delta: float) -> list[str]:
    if sigma > 0 and delta > 0.045:
        return [
            "Above δ = 0.045 the published fit falls below simulations of the rule: by 2 to 6 times at δ = 0.1 "
            "(σ from 0.2 to 1.35), and more beyond."
        ]
    return []


def _sphere_misfits(sigma: float, delta: float) -> list[str]:
    if delta < 0.045:
        return [
            "As δ → 0 the published fit falls below simulations of the rule, where survival is still decaying at "
            "radius 200."
        ]
    if sigma > 0.2:
        return [
            "At large σ the published fit exceeds simulations of the rule: by 1.5 to 2.3 times at σ = 0.675 "
            "(R0 = 20 and 40)."
        ]
    return []
