import numpy as np
import pytest

from antagon import Scenario, Simulation
from antagon.model.brush import cells_near, describe


def test_a_tumors_cells_know_their_generation_and_touch_their_parents():
    simulation = Simulation(Scenario(initial_radius=3.3, final_radius=6.5, seed=0))
    births = [0] * len(simulation.frame.cells)
    while not simulation.finished:
        simulation.advance()
        births += [simulation.generation] * (len(simulation.frame.cells) - len(births))
    cells = [describe(simulation.frame, cell) for cell in range(len(births))]
    assert [cell.born for cell in cells] == births
    assert cells[0].parents == ()
    distances = [
        np.linalg.norm(simulation.frame.positions[list(cell.parents)] - cell.position, axis=1) for cell in cells[4:]
    ]
    assert np.array(distances) == pytest.approx(1, abs=1e-5)


def test_a_brush_covers_a_disc_of_the_lattice():
    simulation = Simulation(Scenario(size=32, seed=0))
    simulation.advance()
    frame, cell = simulation.frame, 15 * 32 + 16
    distances = np.linalg.norm(frame.positions - describe(frame, cell).position, axis=2)
    assert np.array_equal(cells_near(frame, cell, 4), np.flatnonzero(distances < 4.001))


def test_a_brush_covers_a_cap_of_the_tumors_outside():
    frame = Simulation(Scenario(initial_radius=15, seed=0)).frame
    outside, cell = frame.outer_shell(2), len(frame.cells) - 1
    assert cells_near(frame, cell, 0).tolist() == [cell]
    assert len(cells_near(frame, cell, 15)) / (outside.stop - outside.start) == pytest.approx(
        (1 - np.cos(1)) / 2, abs=0.01
    )
