import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import eval_legendre

from antagon import Scenario, Simulation
from antagon.analysis.spectrum import spectrum
from antagon.analysis.structure_factor import multiplicity, structure_factor, wave_vectors
from antagon.model import lattice
from tests.support.strategies import seeds


@given(st.integers(4, 17), st.integers(2, 7), seeds)
def test_structure_factor_against_a_direct_sum_over_true_positions(width, half_height, seed):
    cells = np.random.default_rng(seed).integers(0, 2, (2 * half_height, width), dtype=np.uint8)
    k = np.stack(wave_vectors(cells.shape), axis=-1)
    phases = k @ lattice.positions(width, 2 * half_height).reshape(-1, 2).T
    direct = np.abs(np.exp(1j * phases) @ (2.0 * cells.ravel() - 1)) ** 2 / cells.size
    power = structure_factor(cells)
    assert power == pytest.approx(direct, abs=1e-4)
    assert (power * multiplicity(width)).sum() / cells.size == pytest.approx(1, abs=1e-5)


def test_wave_vectors_fill_the_hexagonal_zone():
    k = np.stack(wave_vectors((60, 60)), axis=-1)
    normals = np.array([[np.cos(angle), np.sin(angle)] for angle in np.radians([30, 90, 150])])
    assert np.abs(k @ normals.T).max() == pytest.approx(2 * np.pi / np.sqrt(3))
    assert np.linalg.norm(k, axis=-1).max() == pytest.approx(4 * np.pi / 3)


def test_a_coarsened_pattern_is_isotropic():
    simulation = Simulation(Scenario(size=1024, sigma=0.675, seed=0))
    simulation.advance(40)
    power = structure_factor(simulation.frame.cells)
    kx, ky = wave_vectors((1024, 1024))
    k = np.hypot(kx, ky)
    # Stretching either axis by √3/2 would move these means by tens of percent.
    sector = ((np.arctan2(ky, kx) + np.pi / 8) // (np.pi / 4)).astype(int) % 4
    means = np.array([power[(k > 0.4) & (k < 0.7) & (sector == index)].mean() for index in range(4)])
    assert means / means.mean() == pytest.approx([1] * 4, abs=0.06)


def test_angular_power_against_a_direct_sum():
    simulation = Simulation(Scenario(initial_radius=4, sigma=1, seed=2))
    simulation.advance(3)
    frame = simulation.frame
    directions = frame.positions[frame.frontier].astype(float)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    phi = 2.0 * (frame.cells[frame.frontier] - frame.yellow_fraction)
    found = spectrum(frame)
    degrees = np.arange(1, len(found.k) + 1)
    direct = [phi @ eval_legendre(int(degree), directions @ directions.T) @ phi / len(phi) for degree in degrees]
    assert found.power == pytest.approx(direct, rel=1e-4)
    assert found.k == pytest.approx(np.sqrt(degrees * (degrees + 1)) / 7)


@pytest.mark.parametrize("options", [{"size": "200x120"}, {"initial_radius": 30}])
def test_a_random_colouring_has_power_1(options):
    found = spectrum(Simulation(Scenario(seed=0, **options)).frame)
    assert found.k[0] > 0
    assert np.all(np.diff(found.k) > 0)
    for half in (found.k < 1.5, found.k >= 1.5):
        assert np.average(found.power[half], weights=found.modes[half]) == pytest.approx(1, abs=0.08)
