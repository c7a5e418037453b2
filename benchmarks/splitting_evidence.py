"""For docs/results/accuracy.md: splitting against exact fixation, and how often its intervals cover that."""

import numpy as np

from antagon import Scenario
from antagon.progress import silent
from antagon.studies.survival import Criterion
from antagon.studies.survival.splitting import split_runs

CASES = [(1.05, 8, 100), (1.2, 8, 10), (1.2, 8, 100), (1.045, 16, 100), (2.1, 4, 300)]
SEEDS, REPEATS = 10, 20


def line(w, size, runs):
    """Under this rule w^(3n) is a martingale. Each seed has a pilot of its own."""
    p1 = 1 / (1 + w + w * w)
    p2 = (1 + w) * p1
    exact = (1 - w**3) / (1 - w ** (3 * size**2))
    found = []
    for seed in range(SEEDS):
        scenario = Scenario(delta=4.5 * (p1 + p2 - 1), sigma=6.75 * (p2 - p1 - 1 / 3), size=size, seed=seed)
        for first in range(0, REPEATS * runs, runs):
            found.append(split_runs(scenario, Criterion(1), range(first, first + runs), silent).estimate())
    ratios = np.array([each.probability for each in found]) / exact
    cells = (
        *(w, f"{size} × {size}", f"{exact:.2e}", runs),
        f"{ratios.mean():.3f} ± {ratios.std(ddof=1) / len(found) ** 0.5:.3f}",
        sum(each.ci_low <= exact <= each.ci_high for each in found),
        sum(bool(each.notes) for each in found),
    )
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    for case in CASES:
        print(line(*case), flush=True)
