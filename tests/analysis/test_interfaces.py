import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from antagon import Scenario, Simulation
from antagon.analysis.interfaces import interface_density
from antagon.model.frame import LatticeFrame
from antagon.model.lattice import ROW_SPACING
from antagon.model.rule import Rule, rule_of_matrices
from tests.support.strategies import seeds


@given(st.integers(4, 20), st.integers(2, 8), st.booleans(), seeds)
def test_on_the_lattice_against_true_distances(width, half_height, whole_cells, seed):
    fractions = np.random.default_rng(seed).random((2 * half_height, width), np.float32)
    frame = LatticeFrame(0, Rule(0, 0), fractions.round().astype(np.uint8) if whole_cells else fractions)
    tree = KDTree(frame.positions.reshape(-1, 2), boxsize=(width, 2 * half_height * ROW_SPACING))
    f, g = frame.cells.ravel()[tree.query_pairs(1.01, output_type="ndarray")].T.astype(float)
    assert len(f) == 3 * frame.cells.size
    assert interface_density(frame) == pytest.approx(np.mean(f * (1 - g) + g * (1 - f)), abs=1e-6)


@given(st.floats(2, 16), st.sampled_from([(0.7, 0.3), (0.1, 0.2, 0.3, 0.4)]), seeds)
def test_on_the_frontier_against_a_tree_search(radius, fractions, seed):
    frame = Simulation(Scenario(initial_radius=radius, fractions=fractions, seed=seed)).frame
    pairs = KDTree(frame.positions[frame.frontier]).query_pairs(1.4, output_type="ndarray")
    first, second = frame.cells[frame.frontier][pairs].T
    assert interface_density(frame) == np.mean(first != second)


@given(st.integers(3, 8), st.booleans(), seeds)
def test_with_more_strains_it_is_the_share_of_pairs_that_differ(strains, whole_cells, seed):
    shares = np.random.default_rng(seed).dirichlet([0.5] * strains, (6, 7))
    cells = shares.argmax(axis=2).astype(np.uint8) if whole_cells else shares
    frame = LatticeFrame(0, rule_of_matrices(np.zeros((strains, strains))), cells)
    pairs = KDTree(frame.positions.reshape(-1, 2), boxsize=(7, 6 * ROW_SPACING)).query_pairs(
        1.01, output_type="ndarray"
    )
    by_pair = (np.eye(strains)[cells] if whole_cells else shares).reshape(-1, strains)[pairs]
    assert interface_density(frame) == pytest.approx(1 - by_pair.prod(axis=1).sum(axis=1).mean())
