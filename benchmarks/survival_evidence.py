"""Measures how many clones that were counted early would have died after all: the cases that
docs/results/accuracy.md sums up.

Every run is repeated with the same random numbers at several levels of evidence, and followed far beyond the last.
Usage: python benchmarks/survival_evidence.py flat|sphere|demes [EFFORT]
"""

import math
import sys

import numpy as np

from antagon import Scenario
from antagon.engines.clones.state import DIED, SAFE
from antagon.progress import silent
from antagon.studies.survival.criterion import EVIDENCE, Criterion
from antagon.studies.survival.point import Point, prepare

LEVELS = (2.0, 4.0, 6.0, EVIDENCE)
FAR_BEYOND = {"flat": 3 * EVIDENCE, "sphere": math.inf, "demes": 3 * EVIDENCE}

# σ, δ, disc radius (0 is one cell), runs
FLAT = [
    (0, 0.004, 0, 100_000),
    (0, 0.045, 0, 200_000),
    (0, 1, 0, 10_000),
    (0.2, 0.018, 0, 1_000_000),
    (0.675, 0.045, 5.6, 5_000),
    (0.675, 0.01, 26, 200),
    (2, 0.06, 7, 2_000),
    (4, 0.1, 3, 5_000),
    (-0.1, 0, 0, 50_000),
    (-1, -0.15, 0, 20_000),
    (-1, -0.22, 4, 300),
    (-4.5, -1.7, 0, 3_000),
    (-8, -0.6, 0, 5_000),
]
# The same, after the initial and final radii
SPHERE = [
    (2, 30, 0, 0, 0, 5_000),
    (10, 60, 0, 0, 0, 20_000),
    (20, 200, 0, 0, 0, 10_000),
    (50, 70, 0, 0, 1.5, 2_000),
    (20, 200, 0.05, 0, 0, 4_000),
    (20, 100, 0.675, 0, 2, 2_000),
    (30, 100, 2, 0, 2.5, 1_500),
    (30, 100, 4.5, 0, 4.5, 500),
    (20, 60, 0, 0.1, 0, 20_000),
    (40, 200, 0.2, 0.045, 0, 3_000),
    (100, 200, 0.675, 0.1, 0, 10_000),
    (30, 100, 4, 0.3, 2.5, 500),
    (10, 100, -1, -0.2, 0, 2_000),
    (10, 100, -4.5, -1.5, 0, 500),
]
# The same, after the deme size and the migration
DEMES = [
    (10, 0.2, 0, 0.02, 0, 15_000),
    (10, 0.3, 0.1, 0.1, 0, 500_000),
    (10, 0.4, 0.3, 0.03, 10.5, 60),
    (10, 0.002, 0.1, 0.02, 0, 5_000),
    (1, 0.6, 0.1, 0.1, 0, 20_000),
    (100, 0.6, 0.06, 0.1, 1.8, 200),
    (10, 0.2, -0.1, -0.02, 0, 10_000),
    (100, 0.004, -0.1, -0.07, 0, 2_000),
    (300, 0.0005, -0.02, -0.01, 0, 2_000),
]
TABLES = {
    "flat": ((), FLAT),
    "sphere": (("initial_radius", "final_radius"), SPHERE),
    "demes": (("deme_size", "migration"), DEMES),
}


def fates_at(point: Point, evidence: float, runs: int) -> np.ndarray:
    fates, ends = np.empty(runs, np.int8), np.empty(runs, np.int64)
    engine, goal, done = point.new_engine(), point.goal._replace(evidence=evidence), 0
    while done < runs:
        done += engine.follow(point.key, done, goal, fates[done:], ends[done:])
    return fates


def losses(scenario: Scenario, runs: int) -> list[str]:
    """For each level, "lost / counted"."""
    point = prepare(scenario, Criterion(), None, silent)
    died = fates_at(point, FAR_BEYOND[scenario.geometry], runs) == DIED
    counted = (fates_at(point, level, runs) == SAFE for level in LEVELS)
    return [f"{np.sum(safe & died)} / {np.sum(safe)}" for safe in counted]


def main(geometry: str, effort: str = "1") -> None:
    names, rows = TABLES[geometry]
    for *values, runs in rows:
        options = dict(zip((*names, "sigma", "delta", "disc_radius"), values, strict=True))
        scenario = Scenario(seed=1, start="disc" if options["disc_radius"] else "single", **options)
        row = [*(f"{value:g}".replace("-", "−") for value in values), *losses(scenario, round(runs * float(effort)))]
        print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
