"""Correlations in the kernels' draws, and the exact results at a precision of 10⁻⁴: python -m benchmarks.randomness"""

import math

import numpy as np

from antagon import Scenario, Simulation, survival
from tests.support.randomness import lattice_draws, start_draws, tumor_draws, z_scores

SIDE, REPEATS = 3072, 11
INTERFACE_DENSITIES = {1: 4 / 9, 10: 0.330833, 100: 0.240409, 1000: 0.185764}


def correlations():
    for draws in (lattice_draws, tumor_draws, start_draws):
        repeats = [z_scores(draws, SIDE, 2 * repeat) for repeat in range(REPEATS)]
        scores = np.sum([list(scores.values()) for scores in repeats], axis=0) / math.sqrt(REPEATS)
        print(
            f"{draws.__name__}: {len(scores)} statistics, each to ±{1 / SIDE / math.sqrt(REPEATS):.1e}; "
            f"largest |z| {abs(scores).max():.2f}, root mean square {math.sqrt(np.mean(scores**2)):.2f}"
        )


def compare(name, value, error, exact):
    print(f"{name}: {value:.6f} ± {error:.6f}, exactly {exact:.6f} (z = {(value - exact) / error:.1f})")


def interface_densities(runs=24):
    densities = []
    for seed in range(runs):
        simulation = Simulation(Scenario(size=4096, seed=seed))
        simulation.advance(1000)
        densities.append(simulation.series.interface_density[list(INTERFACE_DENSITIES)])
    for (time, exact), values in zip(INTERFACE_DENSITIES.items(), np.transpose(densities), strict=True):
        compare(f"neutral ρ({time})", values.mean(), values.std(ddof=1) / math.sqrt(runs), exact)


def single_cells(runs=25_000_000):
    def compare_share(name, share, exact):
        compare(name, share, math.sqrt(exact * (1 - exact) / runs), exact)

    compare_share(
        "neutral P(1)", survival(Scenario(seed=1), runs=runs, max_generations=1).curve.probability[1], 19 / 27
    )
    w = 0.9
    p1 = 1 / (1 + w + w * w)
    p2 = (1 + w) * p1
    scenario = Scenario(size=4, sigma=27 * (p2 - p1 - 1 / 3) / 4, delta=9 * (p1 + p2 - 1) / 2, seed=1)
    fixed = survival(scenario, runs=runs, win_fraction=1).probability
    compare_share("fixation on 4 × 4 at w = 0.9", fixed, (1 - w**3) / (1 - w**48))


if __name__ == "__main__":
    correlations()
    interface_densities()
    single_cells()
