from collections import Counter

import numpy as np
import pytest

from antagon.model import lattice


@pytest.mark.parametrize("generation", [1, 2])
@pytest.mark.parametrize(("width", "height"), [(4, 4), (7, 6)])
def test_each_cell_sits_amid_its_parents_and_has_three_children(generation, width, height):
    box = np.array([width, height * lattice.ROW_SPACING])
    children, before = (lattice.positions(width, height, when) for when in (generation, generation - 1))
    offspring = Counter()
    for row, column in np.ndindex(height, width):
        parents = lattice.parents(row, column, generation, width, height)
        offspring.update(set(parents))
        offsets = (np.array([before[parent] for parent in parents]) - children[row, column] + box / 2) % box - box / 2
        assert np.linalg.norm(offsets, axis=1) == pytest.approx([3**-0.5] * 3)
    assert list(offspring.values()) == [3] * (width * height)


def test_a_disc_wraps_round_the_box():
    assert lattice.disc(20, 20, 0, 19, 4).sum() == lattice.disc(20, 20, 19, 0, 4).sum() == 61
