import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.engines.runtime.random import stream_key
from tests.support.strategies import seeds
from tests.twins.growth import scatter


def first_frame(**options):
    return Simulation(Scenario(**({"seed": 0} | options))).frame


@given(st.floats(0, 1), seeds, st.sampled_from(["flat", "sphere"]))
def test_mixed_matches_the_plain_twin(fraction, seed, geometry):
    cells = first_frame(geometry=geometry, size="13x6", initial_radius=3, fraction=fraction, seed=seed).cells
    assert np.array_equal(cells.ravel(), scatter(cells.size, fraction, stream_key(seed, "start")))


@pytest.mark.parametrize(("radius", "cells"), [(0, 1), (1, 7), (4, 61), (5, 91), (6, 127), (7, 187), (8, 241)])
def test_flat_discs_hold_the_known_numbers_of_cells(radius, cells):
    assert first_frame(size="31x30", disc_radius=radius).cells.sum() == cells


def test_flat_single_and_stripe():
    assert first_frame(size=4, start="single").cells.sum() == 1
    assert first_frame(size="8x4", start="stripe").cells.tolist() == [[0, 0, 1, 1, 1, 1, 0, 0]] * 4


@given(seeds)
def test_a_single_mutant_on_a_sphere_is_a_newborn_shown_in_frame_0(seed):
    simulation = Simulation(Scenario(initial_radius=6, start="single", seed=seed))
    frame = simulation.frame
    [mutant] = np.flatnonzero(frame.cells)
    assert 6 - 1e-5 <= np.linalg.norm(frame.positions[mutant]) < 6.5 + 1e-5
    assert mutant == len(frame.cells) - 1
    assert frame.yellow_fraction > 0
    simulation.advance()
    assert simulation.frame.cells[mutant] == 1


def test_a_disc_on_a_sphere_is_measured_along_the_surface():
    frame = first_frame(initial_radius=15, disc_radius=15)
    assert frame.yellow_fraction == pytest.approx((1 - np.cos(1)) / 2, abs=0.01)
    cosines = frame.positions @ frame.focus / np.linalg.norm(frame.positions, axis=1)
    assert cosines[frame.cells == 1].min() > np.cos(1) - 1e-6
    assert cosines[frame.cells == 0].max() < np.cos(1) + 1e-6


def test_the_smallest_and_largest_discs_on_a_sphere():
    frame = first_frame(initial_radius=8, disc_radius=0)
    assert frame.cells.sum() == frame.cells[frame.frontier].sum() == 1
    assert first_frame(initial_radius=8, disc_radius=100).cells.all()


def test_a_stripe_on_a_sphere_is_a_hemisphere():
    frame = first_frame(initial_radius=12, start="stripe")
    assert np.array_equal(frame.cells, frame.positions[:, 0] < 0)
