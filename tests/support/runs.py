import numpy as np


def assert_same_run(run, expected):
    assert run.scenario.options() == expected.scenario.options()
    assert run.generations == expected.generations != ()
    assert np.array_equal(run.series.yellow_fraction, expected.series.yellow_fraction)
    assert np.array_equal(run.series.interface_density, expected.series.interface_density)
    for generation in run.generations:
        frame, other = run.frame(generation), expected.frame(generation)
        assert np.array_equal(frame.cells, other.cells)
        assert frame.cells.ndim == 2 or np.array_equal(frame.positions, other.positions)
