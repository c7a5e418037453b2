import numpy as np
import pytest

from antagon import Scenario, Simulation
from antagon.analysis.frontier_map import frontier_map


@pytest.mark.parametrize("seed", range(6))
def test_a_cap_has_its_true_area_wherever_it_lies(seed):
    frame = Simulation(Scenario(initial_radius=16, disc_radius=12, seed=seed)).frame
    assert np.nanmean(frontier_map(frame, np.eye(3), 120)) == pytest.approx((1 - np.cos(12 / 16)) / 2, rel=0.04)


def test_the_map_is_the_tumor_as_seen_from_outside():
    yellow = frontier_map(Simulation(Scenario(initial_radius=12, start="stripe", seed=0)).frame, np.eye(3), 40)
    assert np.isnan(yellow[0, 0])
    assert (yellow[20, 5:35].min(), yellow[20, 45:75].max()) == (1, 0)
