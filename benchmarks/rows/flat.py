"""The monolayer. Most rows time 60 generations from a fresh start, before the domains have coarsened."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import antagon
from benchmarks.machine import compiled_for
from benchmarks.measuring import alternate, median_of, repeat, row, seconds

SIDE, GENERATIONS = 2048, 60
LONG_GENERATIONS = 600
REPEATS = 25
LATE_YELLOW = 0.01


def rate(simulation, generations=GENERATIONS):
    width, height = simulation.scenario.size
    return width * height * generations / seconds(simulation.advance, generations)


def neutral_rate(size=SIDE, threads=1, **options):
    return rate(antagon.Simulation(antagon.Scenario(size=size, seed=0, **options), threads=threads))


def cost_beside_usual(size, repeats):
    neutral_rate()
    return alternate(lambda: 1e12 / neutral_rate(size), lambda: 1e12 / neutral_rate(), repeats)


@row("Flat, 2048², neutral 50:50, one thread", "cells/s", baseline="plain loop")
def flat():
    from benchmarks.baselines.lattice import plain_lattice_rate

    neutral_rate()
    return alternate(lambda: median_of(neutral_rate, 9), lambda: plain_lattice_rate(SIDE, GENERATIONS), 3)


def long_rate(threads, barrier=None):
    neutral_rate(threads=threads)
    scenario = antagon.Scenario(size=SIDE, generations=LONG_GENERATIONS, seed=0)
    simulation = antagon.Simulation(scenario, threads=threads)
    if barrier:
        barrier.wait()
    return rate(simulation, LONG_GENERATIONS)


@row("The same for 600 generations, two threads", "cells/s", baseline="two processes together", at_least=0.9)
def flat_threads():
    spawning = multiprocessing.get_context("spawn")
    with spawning.Manager() as manager, ProcessPoolExecutor(2, spawning) as processes:
        barrier = manager.Barrier(2, timeout=120)
        return alternate(lambda: long_rate(2), lambda: sum(processes.map(long_rate, [1, 1], [barrier] * 2)), 7)


@row("Flat, 16384²", "ps/cell", baseline="2048²", at_most=1.3)
def flat_large():
    return cost_beside_usual(16384, 5)


@row("Flat, 2001 × 2002", "ps/cell", baseline="2048²", at_most=1.3)
def flat_odd():
    return cost_beside_usual((2001, 2002), REPEATS)


@row("Flat, late nucleation (1% yellow)", "cells/s", baseline="50:50", at_least=5)
def flat_late():
    scenario = antagon.Scenario(size=SIDE, sigma=0.675, delta=0.045, fraction=0.02, generations=20_000, seed=0)
    late = _generation_of_regrowth(scenario)

    def late_rate():
        simulation = antagon.Simulation(scenario, threads=1)
        simulation.advance(late)
        return rate(simulation)

    return alternate(late_rate, neutral_rate, 9)


def _generation_of_regrowth(scenario):
    """Most yellow dies at first. This is when the droplets that are left have grown back to LATE_YELLOW."""
    simulation = antagon.Simulation(scenario, threads=1)
    for too_early in (lambda yellow: yellow >= LATE_YELLOW, lambda yellow: yellow < LATE_YELLOW):
        while too_early(simulation.frame.yellow_fraction):
            if simulation.finished:
                raise RuntimeError("No droplet grew.")
            simulation.advance(20)
    return simulation.generation


@row("Flat, three neutral strains, one thread", "cells/s", baseline="plain loop", at_least=10)
def flat_three():
    from benchmarks.baselines.lattice import plain_lattice_rate

    three = partial(neutral_rate, fractions=[1 / 3] * 3)
    three()
    return alternate(lambda: median_of(three, 5), lambda: plain_lattice_rate(SIDE, GENERATIONS), 3)


@row("Flat, two strains that mutate both ways at 10⁻⁵", "cells/s", baseline="no mutation", at_least=0.5)
def flat_mutating():
    mutating = partial(neutral_rate, mutation=1e-5, back_mutation=1e-5)
    mutating()
    neutral_rate()
    return alternate(mutating, neutral_rate, REPEATS)


def warm_rates():
    neutral_rate()
    return repeat(neutral_rate, REPEATS)


@row("Flat, compiled for AVX-512", "cells/s", environment=compiled_for("skylake-avx512"), cpu_feature="avx512bw")
def flat_avx512():
    return warm_rates()


@row("Flat, compiled for AVX2", "cells/s", environment=compiled_for("haswell"), cpu_feature="avx2")
def flat_avx2():
    return warm_rates()


@row("Flat, compiled for a generic CPU", "cells/s", environment=compiled_for("generic"))
def flat_generic():
    return warm_rates()
