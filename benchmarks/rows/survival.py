"""Survival of a single mutant, on two threads."""

import time

import antagon
from benchmarks.measuring import Samples, repeat, row, seconds
from benchmarks.rows.tumor import packing_cache


def survival_seconds(runs, repeats, warm_up, **options):
    scenario = antagon.Scenario(seed=1, **options)
    antagon.survival(scenario.replace(**warm_up), runs=100, threads=2)
    return repeat(lambda: seconds(antagon.survival, scenario, runs=runs, threads=2), repeats)


@row("Survival, ten million flat runs at σ = 0.675, δ = 0.045", "s", at_most=5)
def survival_flat():
    return survival_seconds(10_000_000, 3, {}, sigma=0.675, delta=0.045)


@row("Survival, 32,000 runs from R = 40 to 200 at σ = 0.2, δ = 0.045, once", "s", at_most=5)
def survival_sphere():
    """The time includes listing each cell's children, which later points of a sweep would share."""
    packing_cache().load_packing(200)
    options = {"initial_radius": 40, "final_radius": 200, "sigma": 0.2, "delta": 0.045}
    return survival_seconds(32_000, 1, {"final_radius": 45}, **options)


@row("Splitting, a flat probability near 10⁻¹² to within 20%, at σ = 1.3, δ = 0.02", "s", at_most=60)
def survival_rare():
    """The time includes the pilot. It counts only if the whole 95% interval is within 20% of the estimate."""
    antagon.survival(antagon.Scenario(seed=1, sigma=0.2, delta=0.1), runs=100, method="splitting", threads=2)
    scenario = antagon.Scenario(seed=1, sigma=1.3, delta=0.02)
    began = time.perf_counter()
    result = antagon.survival(scenario, runs=10_000, method="splitting", threads=2)
    elapsed = time.perf_counter() - began
    probability, low, high = result.probability, result.ci_low, result.ci_high
    if not (3e-13 < probability < 3e-12 and 0.8 * probability < low and high < 1.2 * probability):
        raise RuntimeError(f"Splitting gave {probability:.3g}, from {low:.3g} to {high:.3g}: not the stated work.")
    return Samples([elapsed])
