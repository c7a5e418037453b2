import numpy as np
import pytest

from antagon.analysis.structure_factor import ring_average, second_moment, structure_factor, wave_vectors
from antagon.analysis.zone import zone_average, zone_axes
from antagon.model import lattice


@pytest.mark.parametrize("shape", [(4, 4), (30, 41), (256, 256), (40, 300)])
def test_the_bins_fill_the_hexagon_and_leave_out_k_0(shape):
    power = np.ones((shape[0], shape[1] // 2 + 1), np.float32)
    power[0, 0] = 1e6
    zone, (kx, ky) = zone_average(power, shape), zone_axes(shape)
    assert zone.shape == (len(ky), len(kx))
    assert max(zone.shape) <= 101
    assert zone[np.isfinite(zone)] == pytest.approx(1)
    normals = np.array([[np.cos(angle), np.sin(angle)] for angle in np.radians([30, 90, 150])])
    beyond_edge = np.abs(np.stack(np.meshgrid(kx, ky), axis=-1) @ normals.T).max(axis=-1) - 2 * np.pi / np.sqrt(3)
    side = kx[1] - kx[0]
    assert np.isnan(zone[beyond_edge > side]).all()
    assert np.isnan(zone[beyond_edge < -side]).sum() <= 1


def test_a_plane_wave_shows_at_its_wave_vector_and_its_mirror_image():
    shape = (128, 128)
    wave = np.array([axis[20, 30] for axis in wave_vectors(shape)])
    power = structure_factor((1 + np.cos(lattice.positions(128, 128) @ wave)) / 2)
    zone, (kx, ky) = np.nan_to_num(zone_average(power, shape)), zone_axes(shape)
    rows, columns = np.nonzero(zone > 1e-3)
    assert np.stack([kx[columns], ky[rows]], axis=1) == pytest.approx(np.array([-wave, wave]), abs=0.043)
    assert second_moment(power, shape) == pytest.approx(wave @ wave / 2, rel=1e-4)


@pytest.mark.parametrize("size", [64, 200, 512])
def test_the_outer_rings_hold_enough_modes_not_to_spike(size):
    rings = ring_average(np.ones((size, size // 2 + 1)), (size, size))
    assert rings.modes[rings.k > 3].min() > rings.modes[rings.k < 3.6].max() / 4
    assert rings.modes.sum() == size**2 - 1
