import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy.integrate import quad

from antagon import InputError, Scenario, theory

pytestmark = pytest.mark.filterwarnings("error")
FLAT, SPHERE = theory.PUBLISHED_FLAT, theory.PUBLISHED_SPHERE


def slope(function, x, step=1e-5):
    return (function(x + step) - function(x - step)) / (2 * step)


# From an independent implementation, in 30 digits.
@pytest.mark.parametrize(
    ("sigma", "delta", "radius", "gain", "factor", "survival"),
    [
        (0.675, 0.045, None, None, None, 7.107110e-05),
        (0.2, 0.1, None, None, None, 0.02623881),
        (0, 0.045, 40, 2.620263, 0.8502122, 0.1130361),
        (0, 1e-9, 40, 5.000002e7, 0.004108196, 0.04959276),
        (0.2, 0.045, 20, 3.977641, 0.7759804, 0.1189192),
        (0.675, 0.045, 40, 2.620263, 0.8502122, 0.02710826),
        (0.675, 0.1, 10, 3.713712, 0.7882473, 0.2107816),
        (0.1, 0.001, 30, 70.57557, 0.3493443, 0.01675049),
        (0.3, 0.5, 5000, 1.001599, 0.9998092, 0.4771611),
    ],
)
def test_known_values(sigma, delta, radius, gain, factor, survival):
    found = [theory.survival(sigma, delta, radius)]
    if radius:
        found += [theory.inflation_gain(radius * delta / 2), theory.radius_factor(radius * delta)]
    assert [float(f"{value:.7g}") for value in found] == [survival, gain, factor][: len(found)]
    assert all(type(value) is float for value in found)


@pytest.mark.parametrize("x", [0.1, 3, 49.9, 50.1, 71, 72, 2000])
def test_inflation_functions_equal_their_integrals(x):
    def scaled(order, y):
        return quad(lambda u: math.exp(-u) / (1 + u / y) ** order, 0, math.inf, epsabs=0, epsrel=1e-12)[0]

    assert theory.inflation_gain(x) == approx(1 / scaled(2, x), rel=1e-11)
    assert theory.radius_factor(x) == approx(scaled(1 / 3, 2 * math.pi * x / 9), rel=1e-11)


def test_a_huge_sphere_is_a_plane():
    radii, plane = np.array([1e12, 1e150, 1e300]), replace(FLAT, delta0=math.inf)
    for form in (theory.survival, theory.critical_radius, theory.critical_energy, theory.arrhenius_factor):
        assert form(0.3, 0.1, radii, plane) == approx(form(0.3, 0.1, None, plane), rel=1e-9)
    assert theory.survival(0, 0.1, radii, plane) == approx(theory.kimura(0.1))


def test_a_vanishing_advantage():
    deltas = [0, -0.0, 5e-324, 1e-200, 1e-20]
    assert theory.survival(0.2, deltas, 40) == approx(theory.survival_small_tumor(0.2, 0, 40))
    assert theory.survival(0, deltas, 40) == approx(1 - math.exp(-2 / (40 * 0.983)))
    assert theory.critical_radius(0.2, deltas, 40) == approx(20 * math.pi)
    assert not theory.survival(0.2, deltas).any()


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0, 5), st.floats(0, 5), st.none() | st.floats(1, 1e300))
def test_survival_is_finite_and_falls_with_antagonism(sigma, delta, radius):
    weak, strong = theory.survival([sigma, sigma + 0.1], delta, radius)
    assert 0 <= weak < math.inf
    assert 0 <= strong < math.inf
    assert strong <= weak * (1 + 1e-12) or (sigma == 0 and radius)


def test_the_droplet_follows_from_the_potential():
    sigma, delta = 0.6, 0.05
    tension = quad(lambda z: slope(lambda at: theory.profile(at, sigma), z) ** 2, -8, 8)[0]
    assert theory.line_tension(sigma) == approx(tension)
    assert theory.condensation_energy(delta) == approx(-theory.potential(1, sigma, delta) / FLAT.ds)
    assert slope(lambda phi: theory.potential(phi, sigma, delta), -delta / (2 * sigma)) == approx(0, abs=1e-9)
    radius = theory.critical_radius(sigma, delta)
    assert theory.droplet_growth_rate(radius, sigma, delta) == approx(0)
    assert slope(lambda r: theory.droplet_energy(r, sigma, delta), radius) == approx(0, abs=1e-7)
    shrinking = slope(lambda t: theory.shrinking_radius(t, 5), 100)
    assert shrinking == approx(theory.droplet_growth_rate(theory.shrinking_radius(100, 5), sigma, 0))
    assert theory.shrinking_radius(1e6, 5) == 0


@pytest.mark.parametrize("sphere", [None, 10, 40])
def test_the_critical_energy_is_that_of_the_critical_droplet(sphere):
    radius = theory.critical_radius(0.6, 0.05, sphere)
    assert theory.critical_energy(0.6, 0.05, sphere) == approx(theory.droplet_energy(radius, 0.6, 0.05, sphere))
    if sphere:
        assert radius == approx(sphere * math.atan(theory.inflating_critical_radius(0.6, 0.05, sphere) / sphere))


def test_undefined_is_nan():
    assert np.isnan(theory.critical_radius([0, 0.05, -1, 1], [0.1, 0.1, 0.1, -0.1], [[40], [10]])).all()
    assert np.isnan(theory.survival([-0.1, 0.1, 0, 0.1], [0.1, -0.1, -0.1, math.nan], 40)).all()
    assert theory.survival(0.1, -0.1) == theory.kimura(-0.1) == 0


def test_kimura_among_few_cells():
    assert theory.kimura_finite([0.1, 0, -0.1], 10) == approx(
        [math.expm1(-0.1) / math.expm1(-1), 0.1, math.expm1(0.1) / math.expm1(1)]
    )
    assert theory.kimura_finite([0.1, -0.1], 1e9) == approx([theory.kimura(0.1), 0])


def test_the_papers_estimates():
    assert FLAT.sigma0 == approx(0.23, abs=0.005)
    assert theory.nucleation_time(0.675, 0.045) == approx(math.sqrt(0.675 / (0.028 * 0.045)) / 0.045)
    assert theory.fixation_time(0.675, 0.045, 100) == approx(514.34 + (100 - 6.1101) / 0.0045826, rel=1e-4)
    assert theory.nucleation_rate(0.2, 0.1) == approx(0.1 / (3 * math.pi) * math.exp(-16 * math.pi * 0.028 / 3))
    assert theory.neutral_survival(math.e) == approx(1 / (math.pi * math.e))
    assert theory.survival_small_tumor(0.5, 1e-4, 20) == approx(theory.survival(0.5, 1e-4, 20), rel=0.02)


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((0.02, 0.1), "no barrier"),
        ((-0.1, 0.1), "mutualism"),
        ((0.2, -0.1), "disadvantage"),
        ((0.2, 0), "no advantage"),
        ((0, 2), "above 1"),
        ((0.6, 0.01, 10), "beyond the sphere"),
        ((0.04, 0.04), "not thin"),
        ((0.675, 0.1), "below simulations"),
        ((0.675, 0.045, 40), "exceeds simulations"),
        ((9, 0.04), "cannot take"),
    ],
)
def test_caveats(point, words):
    assert words in " ".join(theory.caveats(*point))


def test_no_caveat_inside_the_range():
    assert theory.caveats(0.675, 0.045) == theory.caveats(0.2, 0.045, 40) == ()


@pytest.mark.parametrize("change", [{"dg": 0}, {"ds": math.nan}, {"dg_over_a0": -1}, {"delta0": 0}])
def test_bad_constants_are_refused(change):
    with pytest.raises(InputError, match="must be"):
        replace(SPHERE, **change)


def test_it_needs_no_compiler():
    code = "import antagon, sys; antagon.theory.survival(0.2, 0.1, 40); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_each_scenario_has_its_constants():
    assert theory.constants_of(Scenario()) == theory.PUBLISHED_FLAT
    assert theory.constants_of(Scenario(initial_radius=20)) == theory.PUBLISHED_SPHERE
    demes = theory.constants_of(Scenario(deme_size=10, migration=0.3))
    exponent = 4 * math.pi * 10 * 0.3 * 0.2 / (3 * math.sqrt(3) * 0.15)
    assert theory.survival(0.2, 0.15, None, demes) == approx(0.15 * math.exp(-exponent))
    assert not any("lattice rule" in note or "published" in note for note in theory.caveats(0.2, 0.15, None, demes))


@pytest.mark.parametrize(
    ("options", "factor", "caveat"), [({"migration": 0}, 1, "Without migration"), ({"deme_size": "inf"}, 0, "no drift")]
)
def test_demes_may_lack_diffusion_or_drift(options, factor, caveat):
    constants = theory.constants_of(Scenario(**options))
    assert theory.arrhenius_factor(0.2, 0.05, None, constants) == factor
    assert caveat in theory.caveats(0.2, 0.05, None, constants)[0]
