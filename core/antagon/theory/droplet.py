"""A yellow droplet in blue, in the thin-wall limit. Lengths on a sphere are measured along its surface."""

import numpy as np
from numpy.typing import ArrayLike

from antagon.theory.constants import Constants, chosen
from antagon.theory.formula import Values, floats, formula
from antagon.theory.inflation import radius_factor


@formula
def potential(phi: ArrayLike, sigma: ArrayLike, delta: ArrayLike) -> Values:
    """[diffpot] V(φ) = (φ + 1)² [2δ(φ − 2) + 3σ(φ − 1)²] / 24. It has a barrier for σ > |δ|/2."""
    phi, sigma, delta = floats(phi, sigma, delta)
    return (phi + 1) ** 2 * (2 * delta * (phi - 2) + 3 * sigma * (phi - 1) ** 2) / 24


@formula
def profile(z: ArrayLike, sigma: ArrayLike, constants: Constants | None = None) -> Values:
    """[profile] φ = −tanh(z √(σ/4D_s)), at a distance z outside the interface."""
    return -np.tanh(floats(z)[0] / (2 * interface_width(sigma, constants)))


@formula
def interface_width(sigma: ArrayLike, constants: Constants | None = None) -> Values:
    """√(D_s/σ), the scale of [profile]. The wall is thin when the droplet's radius is much larger."""
    return np.sqrt(chosen(constants).ds / floats(sigma)[0])


@formula
def line_tension(sigma: ArrayLike, constants: Constants | None = None) -> Values:
    """γ = (2/3) √(σ/D_s) of [denergyflat]."""
    return 2 / 3 * np.sqrt(floats(sigma)[0] / chosen(constants).ds)


@formula
def condensation_energy(delta: ArrayLike, constants: Constants | None = None) -> Values:
    """c = δ / (3 D_s) of [denergyflat]."""
    return floats(delta)[0] / (3 * chosen(constants).ds)


@formula
def effective_temperature(constants: Constants | None = None) -> Values:
    """[effT] 1/β = D_g / (2 D_s)."""
    return np.divide(1, 2 * chosen(constants).ds_over_dg)


@formula
def droplet_energy(
    radius: ArrayLike,
    sigma: ArrayLike,
    delta: ArrayLike,
    initial_radius: ArrayLike | None = None,
    constants: Constants | None = None,
) -> Values:
    """[freeenergy] of a disc: γ × perimeter − c × area. [denergyflat] on a plane, [curved] on a sphere."""
    constants = chosen(constants, initial_radius)
    [radius] = floats(radius)
    perimeter, area = 2 * np.pi * radius, np.pi * radius**2
    if initial_radius is not None:
        half_turns = radius / (np.pi * floats(initial_radius)[0])
        perimeter, area = perimeter * np.sinc(half_turns), area * np.sinc(half_turns / 2) ** 2
    return line_tension(sigma, constants) * perimeter - condensation_energy(delta, constants) * area


@formula
def front_speed(sigma: ArrayLike, delta: ArrayLike, constants: Constants | None = None) -> Values:
    """v = (δ/2) √(D_s/σ) of [dropletd]: the speed of a straight front. NaN for σ ≤ 0."""
    sigma, delta = floats(sigma, delta)
    return np.where(sigma > 0, delta / 2 * interface_width(sigma, constants), np.nan)


@formula
def droplet_growth_rate(
    radius: ArrayLike, sigma: ArrayLike, delta: ArrayLike, constants: Constants | None = None
) -> Values:
    """[dropletd] dr/dt = −D_s/r + v."""
    return front_speed(sigma, delta, constants) - chosen(constants).ds / floats(radius)[0]


@formula
def shrinking_radius(time: ArrayLike, start_radius: ArrayLike, constants: Constants | None = None) -> Values:
    """r(t) = √(r(0)² − 2 D_s t), the solution of [dropletd] at δ = 0. Zero once the droplet is gone."""
    time, start = floats(time, start_radius)
    return np.sqrt(np.maximum(start**2 - 2 * chosen(constants).ds * time, 0))


@formula
def critical_radius(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None = None, constants: Constants | None = None
) -> Values:
    """Where [dropletd] stands still: r* = γ/c. On a sphere, [curved] of [rcritinf]: R0 arctan(r*(t*)/R0).

    NaN where there is no barrier, and for δ < 0. At δ = 0 it is infinite on a plane, and the equator on a sphere.
    """
    sigma, delta = floats(sigma, delta)
    constants = chosen(constants, initial_radius)
    if initial_radius is None:
        radius = 2 * np.sqrt(constants.ds * sigma) / delta
    else:
        radius = floats(initial_radius)[0] * _critical_angle(sigma, delta, initial_radius, constants)
    return np.where(_nucleates(sigma, delta), radius, np.nan)


@formula
def inflating_critical_radius(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike, constants: Constants | None = None
) -> Values:
    """[rcritinf] r*(t*) = p2(t*δ) r*: inflation alone, without curvature."""
    delta, radius = floats(delta, initial_radius)
    flat = critical_radius(sigma, delta, None, chosen(constants, radius))
    return flat * np.where(delta == 0, 1, radius_factor(radius * delta))


@formula
def critical_energy(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None = None, constants: Constants | None = None
) -> Values:
    """The droplet's energy at the critical radius: E* = 4πσ/(3δ) of [arrhenius], or [curved] on a sphere.

    NaN where there is no barrier, and for δ < 0.
    """
    energy = barrier_energy(sigma, delta, initial_radius, chosen(constants, initial_radius))
    return np.where(_nucleates(*floats(sigma, delta)), energy, np.nan)


@formula
def barrier_energy(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None, constants: Constants
) -> Values:
    """E*, continued down to σ = 0 as the survival formulas continue it."""
    sigma, delta = floats(sigma, delta)
    if initial_radius is None:
        energy = 4 * np.pi * sigma / (3 * delta)
    else:
        # The bracket of [survpinf] is a difference of nearly equal numbers for large R0. This form of it is not.
        [radius] = floats(initial_radius)
        angle = _critical_angle(sigma, delta, radius, constants)
        bulk_share = radius_factor(radius * delta) * np.cos(angle) / (1 + np.cos(angle))
        energy = radius * np.sin(angle) * 2 * np.pi * line_tension(sigma, constants) * (1 - bulk_share)
    return np.where((sigma >= 0) & (delta >= 0), np.where(sigma == 0, 0, energy), np.nan)


def _nucleates(sigma: Values, delta: Values) -> Values:
    return (delta >= 0) & (sigma > delta / 2)


def _critical_angle(sigma: Values, delta: Values, initial_radius: ArrayLike, constants: Constants) -> Values:
    """arctan(r*(t*)/R0), the angle from the critical droplet's centre to its rim."""
    [radius] = floats(initial_radius)
    angle = np.arctan2(2 * np.sqrt(constants.ds * sigma) * radius_factor(radius * delta) / radius, delta)
    return np.where(radius > 0, np.where(delta == 0, np.pi / 2, angle), np.nan)
