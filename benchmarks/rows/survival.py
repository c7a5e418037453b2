"""Survival of a single mutant, on two threads. The warm-up lists each cell's children."""

import antagon
from benchmarks.measuring import repeat, row, seconds


def survival_rates(runs, **options):
    scenario = antagon.Scenario(seed=1, **options)
    antagon.survival(scenario, runs=runs // 10, threads=2)
    return repeat(lambda: runs / seconds(antagon.survival, scenario, runs=runs, threads=2), 3)


@row("Survival, flat, σ = 0.675, δ = 0.045", "runs/s")
def survival_flat():
    return survival_rates(3_000_000, sigma=0.675, delta=0.045)


@row("Survival, R = 40 to 200, σ = 0.2, δ = 0.045", "runs/s")
def survival_sphere():
    return survival_rates(16_000, initial_radius=40, final_radius=200, sigma=0.2, delta=0.045)
