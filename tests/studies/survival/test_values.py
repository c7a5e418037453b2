"""Survival against exact results, an independent implementation and the ordinary engines."""

import math

import numpy as np
import pytest

from antagon import Scenario, Simulation
from antagon.engines.clones.state import DIED, SAFE
from antagon.engines.runtime.random import stream_key
from antagon.engines.sphere.replay import replay
from antagon.engines.sphere.start import sphere_start
from antagon.io.packing.cache import load_packing
from antagon.model.scenario import radius_at
from antagon.progress import silent
from antagon.studies.survival import Criterion, survival
from antagon.studies.survival.point import prepare
from tests.support.clones import fates_at
from tests.support.reference import FLAT_SURVIVAL, SPHERE_SURVIVAL


def error(probability, *runs):
    return np.sqrt(probability * (1 - probability) * sum(1 / count for count in runs))


@pytest.mark.parametrize(("sigma", "delta", "radius", "runs", "survived"), FLAT_SURVIVAL)
@pytest.mark.slow
def test_flat_reference(sigma, delta, radius, runs, survived):
    result = survival(Scenario(sigma=sigma, delta=delta, disc_radius=radius, seed=1), runs=min(runs, 4_000_000))
    expected = survived / runs
    assert result.probability == pytest.approx(expected, abs=4 * error(expected, runs, result.runs))
    assert (result.undecided, result.notes) == (0, ())


@pytest.mark.parametrize(("radius", "sigma", "delta", "survived"), SPHERE_SURVIVAL)
def test_sphere_reference(radius, sigma, delta, survived):
    result = survival(Scenario(initial_radius=radius, final_radius=60, sigma=sigma, delta=delta, seed=1), runs=40_000)
    expected = survived / 40_000
    between_packings = 0.03 * expected if radius == 10 else 0
    assert result.probability == pytest.approx(expected, abs=4 * error(expected, 40_000, 40_000) + between_packings)
    assert result.undecided == 0


@pytest.mark.parametrize(
    ("w", "size", "radius", "cells", "runs"),
    [(0.9, (70, 10), 0, 1, 20_000), (0.99, (9, 6), 1, 7, 50_000), (1.02, (5, 4), 0, 1, 300_000)],
)
def test_exact_fixation(w, size, radius, cells, runs):
    p1 = 1 / (1 + w + w**2)
    p2 = (1 + w) * p1
    scenario = Scenario(sigma=27 / 4 * (p2 - p1 - 1 / 3), delta=4.5 * (p1 + p2 - 1), size=size, disc_radius=radius)
    result = survival(scenario.replace(seed=2), runs=runs, win_fraction=1)
    exact = (1 - w ** (3 * cells)) / (1 - w ** (3 * math.prod(size)))
    assert result.probability == pytest.approx(exact, abs=4 * error(exact, runs))
    assert result.undecided == 0


def test_neutral_curve():
    curve = survival(Scenario(seed=3), runs=400_000, max_generations=1000).curve
    alive = dict(zip(curve.generations, curve.probability, strict=True))
    assert alive[0] == 1
    # 19/27 is exact. The others are from an independent implementation, and carry about as much error as ours.
    for generation, expected in {1: 19 / 27, 10: 0.2375, 100: 0.0426, 1000: 0.0062}.items():
        assert alive[generation] == pytest.approx(expected, abs=4 * error(expected, curve.runs, curve.runs))


def full_flat_runs(scenario, runs, times):
    for seed in range(runs):
        simulation = Simulation(scenario.replace(seed=seed), threads=1)
        simulation.advance(scenario.generations)
        yield simulation.series.yellow_fraction[times] > 0


def full_sphere_runs(scenario, runs, times):
    packing = load_packing(scenario.final_radius)
    frontiers = [packing.shell(radius_at(scenario, time) - 1, radius_at(scenario, time)) for time in times]
    for seed in range(runs):
        start, _ = sphere_start(scenario, packing, stream_key(seed, "start"))
        cells = np.pad(start, (0, frontiers[-1].stop - len(start)))
        replay(cells, packing.parents, slice(len(start), len(cells)), scenario.rule, stream_key(seed, "colour"))
        yield [cells[frontier].any() for frontier in frontiers]


@pytest.mark.parametrize(
    "options",
    [
        {"size": 48, "generations": 40, "start": "single", "sigma": -1, "delta": 0.8},
        {"size": 32, "generations": 40, "disc_radius": 2, "sigma": 0.675, "delta": -0.1},
        {"initial_radius": 6, "final_radius": 20, "start": "single", "sigma": 0.3, "delta": 0.3},
        {"initial_radius": 8, "final_radius": 20, "disc_radius": 1.5, "sigma": 1, "delta": -0.3},
    ],
)
def test_full_runs_of_the_ordinary_engines_agree(options):
    scenario, runs = Scenario(**options), 2000
    times = [2, 5, scenario.generations]
    full_runs = full_flat_runs if scenario.geometry == "flat" else full_sphere_runs
    alive = np.sum(list(full_runs(scenario, runs, times)), axis=0)
    curve = survival(scenario.replace(seed=4), runs=20_000, max_generations=scenario.generations).curve
    expected = curve.probability[times]
    assert np.all(np.abs(alive / runs - expected) <= 4 * error(expected, runs, curve.runs) + 1 / runs)


@pytest.mark.parametrize(
    ("options", "runs"),
    [
        ({"delta": 0.045}, 20_000),
        ({"sigma": 0.675, "delta": 0.045, "disc_radius": 5.6}, 1000),
        ({"sigma": -1, "delta": -0.15}, 3000),
        ({"initial_radius": 10, "final_radius": 60}, 4000),
        ({"initial_radius": 20, "final_radius": 60, "sigma": 0.675, "disc_radius": 2}, 2000),
        ({"deme_size": 1, "migration": 0.6, "sigma": 0.1, "delta": 0.1}, 4000),
        ({"deme_size": 10, "sigma": -0.1, "delta": -0.02}, 4000),
    ],
)
@pytest.mark.slow
def test_clones_counted_early_are_lost_no_more_often_than_estimated(options, runs):
    point = prepare(Scenario(**options, seed=5), Criterion(), None, silent)
    died = fates_at(point, 2 * point.goal.evidence, runs) == DIED
    for evidence in (2.0, 4.0, point.goal.evidence):
        counted = fates_at(point, evidence, runs) == SAFE
        allowed = counted.sum() * math.exp(-evidence)
        assert counted.sum() > 100
        assert np.sum(counted & died) <= allowed + 4 * math.sqrt(allowed)
