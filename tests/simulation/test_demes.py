"""The stepping-stone model against its exact results, and against the paper's continuum theory."""

import math

import numpy as np
import pytest

from antagon import Scenario, Simulation, theory
from antagon.model.lattice import ROW_SPACING
from antagon.model.strains import MUTANT
from antagon.progress import silent
from antagon.simulation import keyframes
from antagon.simulation.run_history import RunHistory


def finished(**options):
    simulation = Simulation(Scenario(seed=1, **options), threads=1)
    simulation.advance(simulation.scenario.generations)
    return simulation


def radii(simulation):
    """Of the disc that has yellow's area, at each generation."""
    return np.sqrt(simulation.series.yellow_fraction * math.prod(simulation.scenario.size) * ROW_SPACING / np.pi)


def test_a_wall_has_the_tanh_profile():
    simulation = finished(size="120x4", deme_size=math.inf, migration=0.6, sigma=0.01, start="stripe", generations=2000)
    frame, constants = simulation.frame, theory.constants_of(simulation.scenario)
    outside = np.abs(frame.positions[..., 0] - 59.75) - 30
    np.testing.assert_allclose(2 * frame.cells - 1, theory.profile(outside, 0.01, constants), atol=0.003)


@pytest.mark.parametrize(("sigma", "delta", "migration"), [(0.01, 0.004, 0.6), (0.02, -0.01, 0.3)])
def test_a_front_moves_at_the_theorys_speed(sigma, delta, migration):
    options = {"sigma": sigma, "delta": delta, "migration": migration}
    simulation = finished(size="300x4", deme_size=math.inf, start="stripe", generations=3000, **options)
    half_width = 150 * simulation.series.yellow_fraction
    expected = theory.front_speed(sigma, delta, theory.constants_of(simulation.scenario))
    assert (half_width[3000] - half_width[1000]) / 2000 == pytest.approx(expected, rel=0.01)


def test_a_disc_grows_only_above_the_critical_radius():
    options = {"deme_size": math.inf, "migration": 0.5, "sigma": 0.05, "delta": 0.008}
    critical = theory.critical_radius(0.05, 0.008, constants=theory.constants_of(Scenario(**options)))
    for factor in (0.97, 1.03):
        radius = radii(finished(size="80x92", disc_radius=factor * critical, generations=1500, **options))
        assert np.sign(radius[1500] - radius[500]) == np.sign(factor - 1)


@pytest.mark.parametrize(("sigma", "migration"), [(0.05, 0.5), (0.02, 0.25)])
def test_a_disc_with_no_advantage_loses_area_at_a_steady_rate(sigma, migration):
    simulation = finished(
        size="100x116", deme_size=math.inf, migration=migration, sigma=sigma, disc_radius=30, generations=2000
    )
    radius, constants = radii(simulation), theory.constants_of(simulation.scenario)
    expected = theory.shrinking_radius(1500, radius[500], constants)
    assert radius[500] ** 2 - radius[2000] ** 2 == pytest.approx(radius[500] ** 2 - expected**2, rel=0.02)


def test_infinite_demes_that_start_mixed_stay_alike():
    cells = finished(size="70x6", deme_size=math.inf, fraction=0.3, delta=0.2, generations=1).frame.cells
    assert np.unique(cells) == pytest.approx([0.3 + 0.3 * 0.7 * 0.1])


def test_the_neutral_fraction_is_a_martingale():
    options = {"size": 4, "deme_size": 3, "migration": 0.5, "start": "single", "generations": 2000}
    ends = []
    for seed in range(2400):
        history = RunHistory.started(Scenario(seed=seed, **options), 1, silent)
        history.paint([0, 1, 2], MUTANT)
        history.seek(2000)
        ends.append(history.frame().yellow_fraction)
    assert set(ends) == {0, 1}
    assert np.mean(ends) == pytest.approx(10 / 48, abs=3 * math.sqrt(10 * 38 / 2400) / 48)


@pytest.mark.parametrize(("size", "migration"), [(10, 0.0), (10, 0.3), (60, 0.1)])
def test_neutral_heterozygosity_follows_its_exact_recursion(size, migration):
    """H(x), the chance that two individuals x apart differ, spreads by migration and loses 1/N at x = 0."""
    simulation = finished(size=400, deme_size=size, migration=migration, generations=25)
    steps = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, -1), (-1, 1)]
    unlike = np.full((64, 64), 0.5)
    unlike[0, 0] *= 1 - 1 / size
    for _ in range(25):
        for _ in range(2):
            unlike += migration * (np.mean([np.roll(unlike, step, (0, 1)) for step in steps], axis=0) - unlike)
        unlike[0, 0] *= 1 - 1 / size
    cells = simulation.frame.cells
    assert np.mean(2 * cells * (1 - cells)) == pytest.approx(unlike[0, 0], abs=0.001)
    assert simulation.series.interface_density[-1] == pytest.approx(unlike[0, 1], abs=0.002)


@pytest.mark.parametrize("size", [7, 10**9, math.inf])
def test_going_back_and_undoing_paint_give_the_same_demes(monkeypatch, size):
    monkeypatch.setattr(keyframes, "_MAX_BYTES", 1)
    history = RunHistory.started(Scenario(size=20, deme_size=size, sigma=-0.1, start="stripe", seed=1), 1, silent)
    seen = {}
    for generation in range(0, 100, 9):
        history.seek(generation)
        seen[generation] = history.frame().cells
        assert history.paint(range(50), MUTANT)
        assert history.frame().cells.flat[:50].min() == 1
        history.replace_edits(history.changes, history.strokes[:-1])
    measured = history.measurements()
    for generation in (54, 0, 27, 99):
        history.seek(generation)
        assert np.array_equal(history.frame().cells, seen[generation])
    assert np.array_equal(history.measurements(), measured)
