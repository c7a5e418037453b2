import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from antagon.analysis.peak import half_width
from antagon.analysis.structure_factor import Spectrum, ring_average, structure_factor
from antagon.model.lattice import ROW_SPACING
from tests.support.strategies import seeds

RINGS = ring_average(np.ones((512, 257)), (512, 512))
_ORDERS = np.arange(300)
_ARCSINE_SERIES = np.cumprod(np.r_[1, 1 - 0.5 / _ORDERS[1:]]) / (2 * _ORDERS + 1) ** 2
SHAPES = {
    "gaussian": lambda x: np.exp(-(x**2)),
    "lorentzian": lambda x: 1 / (1 + x**2),
    "voter": lambda x: -np.expm1(-(x**2)) / x**2,
    "sharp walls": lambda x: np.exp(-np.multiply.outer(x**2, 1 / (2 * _ORDERS + 1))) @ _ARCSINE_SERIES,
}


def peak_of_width(shape, width):
    half = brentq(lambda x: SHAPES[shape](x) - SHAPES[shape](1e-5) / 2, 0.1, 5)
    return SHAPES[shape](RINGS.k * half / width)


def one_frame(power, generator):
    return Spectrum(RINGS.k, power * generator.gamma(RINGS.modes / 2, 2 / RINGS.modes), RINGS.modes)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("width", [0.04, 0.2, 1.5])
def test_known_widths(shape, width):
    exact = Spectrum(RINGS.k, 7 * peak_of_width(shape, width), 100 * RINGS.modes)
    assert half_width(exact) == pytest.approx(width, rel=0.02)


@pytest.mark.parametrize("shape", ["voter", "sharp walls"])
def test_single_frames_scatter_little_about_the_true_width(shape):
    generator, power = np.random.default_rng(0), peak_of_width(shape, 0.25)
    ratios = np.array([half_width(one_frame(power, generator)) for _ in range(150)]) / 0.25
    assert ratios.mean() == pytest.approx(1, abs=0.04)
    assert ratios.std() < 0.11


def test_noise_is_not_a_peak():
    generator = np.random.default_rng(0)
    assert np.isnan([half_width(one_frame(1, generator)) for _ in range(200)]).all()


@pytest.mark.parametrize(
    "power",
    [
        peak_of_width("gaussian", 0.015) + 1e-9,
        peak_of_width("lorentzian", 3),
        RINGS.k**-3,
        RINGS.k**2,
        0.05 + np.exp(-(((RINGS.k - 0.5) / 0.2) ** 2)),
        0 * RINGS.k,
    ],
    ids=["narrower than the box", "wider than the cells", "all tail", "a dip", "a ring", "nothing"],
)
def test_no_central_peak(power):
    assert math.isnan(half_width(Spectrum(RINGS.k, power, 10 * RINGS.modes)))


@pytest.mark.parametrize("colour", [0, 1])
def test_one_colour_has_no_power_and_no_peak(colour):
    rings = ring_average(structure_factor(np.full((90, 77), colour, np.uint8)), (90, 77))
    assert not rings.power.any()
    assert math.isnan(half_width(rings))


def random_blocks(shape, block_height, block_width, seed):
    blocks = np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)
    return blocks.repeat(block_height, 0).repeat(block_width, 1)[: shape[0], : shape[1]]


@pytest.mark.filterwarnings("error")
def test_any_pattern_gives_a_resolved_width_or_none():
    resolved = []

    @settings(max_examples=100)
    @given(st.integers(2, 20), st.integers(4, 40), st.integers(1, 12), st.integers(1, 12), seeds)
    @example(20, 40, 3, 3, 0)
    @example(2, 4, 12, 12, 0)
    def check(half_height, width, block_height, block_width, seed):
        cells = random_blocks((2 * half_height, width), block_height, block_width, seed)
        rings = ring_average(structure_factor(cells), cells.shape)
        found = half_width(rings)
        resolved.append(not math.isnan(found))
        assert math.isnan(found) or rings.k[1] <= found <= rings.k[-1] / 2

    check()
    assert set(resolved) == {True, False}


@pytest.mark.filterwarnings("error")
@given(st.integers(80, 128), st.integers(160, 256), st.integers(4, 8), seeds)
def test_random_blocks_give_the_width_that_their_size_fixes(half_height, width, block, seed):
    """Squares of side b have S = sinc²(kx b/2) sinc²(ky b/2), which halves near k = 2.8/b. Rows are √3/2 apart."""
    cells = random_blocks((2 * half_height, width), block, block, seed)
    found = half_width(ring_average(structure_factor(cells), cells.shape))
    assert found == pytest.approx(2.8 / (block * math.sqrt(ROW_SPACING)), rel=0.25)
