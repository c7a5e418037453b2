"""Whether one yellow cell survives, and how long it takes to win."""

import numpy as np
from numpy.typing import ArrayLike

from antagon.theory.constants import Constants, chosen
from antagon.theory.droplet import barrier_energy, critical_radius, effective_temperature, front_speed
from antagon.theory.formula import Values, floats, formula
from antagon.theory.inflation import inflated_advantage


@formula
def survival(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None = None, constants: Constants | None = None
) -> Values:
    """P∞ of one yellow cell. Flat: [survp]. Sphere: [kimurainf] at σ = 0, and [survpinf] for σ > 0.

    [survp] and [survpinf] are linear in their prefactor, so they can pass 1, and the second does not join
    [kimurainf]. NaN for σ < 0. For δ < 0 it is 0 on a plane and NaN on a sphere. See `caveats`.
    """
    sigma, delta = floats(sigma, delta)
    constants = chosen(constants, initial_radius)
    exponent = _barrier_height(sigma, delta, initial_radius, constants)
    if initial_radius is None:
        linear = delta / constants.dg_over_a0 * np.exp(-exponent * (1 + delta / constants.delta0))
        return np.where((delta <= 0) & (sigma >= 0), 0, linear)
    prefactor = inflated_advantage(delta, initial_radius) / constants.dg_over_a0
    return np.where(sigma == 0, -np.expm1(-prefactor), prefactor * np.exp(-exponent))


@formula
def survival_small_tumor(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike, constants: Constants | None = None
) -> Values:
    """[survpinfmain] (2 A0 / t* D_g) exp[−4π t* (2√(D_s σ) − t*δ) / 3 D_g]: [survpinf] for t*δ ≪ 1."""
    sigma, delta, radius = floats(sigma, delta, initial_radius)
    constants = chosen(constants, radius)
    exponent = 4 * np.pi * radius * (2 * np.sqrt(constants.ds * sigma) - radius * delta) / (3 * constants.dg)
    return np.where((delta >= 0) & (radius > 0), 2 / (radius * constants.dg_over_a0) * np.exp(-exponent), np.nan)


@formula
def kimura(delta: ArrayLike, constants: Constants | None = None) -> Values:
    """[kimura] 1 − exp(−δ A0/D_g): survival on a plane at σ = 0. Zero for δ ≤ 0."""
    return -np.expm1(-np.maximum(floats(delta)[0], 0) / chosen(constants).dg_over_a0)


@formula
def kimura_finite(delta: ArrayLike, cells: ArrayLike, constants: Constants | None = None) -> Values:
    """[kimura] among N cells: (1 − e^(−s)) / (1 − e^(−Ns)), with s = δ A0/D_g. It is 1/N at δ = 0.

    The paper prints this line with s = δ/2, which is D_g/A0 = 2. Its own fit, and the rule, give s = δ.
    """
    delta, cells = floats(delta, cells)
    s = delta / chosen(constants).dg_over_a0
    favoured = np.expm1(-abs(s)) / np.expm1(-cells * abs(s))
    return np.where(s == 0, 1 / cells, favoured * np.exp(np.minimum(s, 0) * (cells - 1)))


@formula
def arrhenius_factor(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None = None, constants: Constants | None = None
) -> Values:
    """[arrhenius] e^(−βE*), which on a plane is exp(−8π D_s σ / 3 D_g δ)."""
    return np.exp(-_barrier_height(sigma, delta, initial_radius, chosen(constants, initial_radius)))


@formula
def nucleation_rate(sigma: ArrayLike, delta: ArrayLike, constants: Constants | None = None) -> Values:
    """[nucleation] Γ = (δ / 3π D_g) e^(−βE*), per unit area."""
    return floats(delta)[0] / (3 * np.pi * chosen(constants).dg) * arrhenius_factor(sigma, delta, None, constants)


@formula
def neutral_survival(time: ArrayLike, amplitude: float = 1 / np.pi) -> Values:
    """P(t) ≈ amplitude × ln t / t, late in the voter model (section "Single Cluster Dynamics"). NaN for t ≤ 1.

    The paper quotes the square lattice's amplitude, 1/π. That of the rule is 3√3/(2π).
    """
    [time] = floats(time)
    return np.where(time > 1, amplitude * np.log(time) / time, np.nan)


@formula
def fisher_speed(delta: ArrayLike, constants: Constants | None = None) -> Values:
    """v_F ~ D_s √(δ/D_g), the scale of a noisy Fisher wave (section "Single Cluster Dynamics")."""
    return chosen(constants).ds * np.sqrt(floats(delta)[0] / chosen(constants).dg)


@formula
def nucleation_time(sigma: ArrayLike, delta: ArrayLike, constants: Constants | None = None) -> Values:
    """t_nucl ~ √(D_g σ / D_s δ) / δ, a rough estimate (section "Single Cluster Dynamics"). NaN where r* is."""
    return np.divide(critical_radius(sigma, delta, None, constants), 2 * fisher_speed(delta, constants))


@formula
def fixation_time(sigma: ArrayLike, delta: ArrayLike, length: ArrayLike, constants: Constants | None = None) -> Values:
    """t_f = t_nucl + (L − r*)/v on a plane of extent L (section "Single Cluster Dynamics"). NaN for L < r*."""
    distance = floats(length)[0] - critical_radius(sigma, delta, None, constants)
    spreading = np.divide(distance, front_speed(sigma, delta, constants))
    return np.where(distance >= 0, nucleation_time(sigma, delta, constants) + spreading, np.nan)


def _barrier_height(
    sigma: ArrayLike, delta: ArrayLike, initial_radius: ArrayLike | None, constants: Constants
) -> Values:
    """βE*. Demes can be at zero or infinite temperature."""
    return np.divide(barrier_energy(sigma, delta, initial_radius, constants), effective_temperature(constants))
