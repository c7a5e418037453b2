"""The paper's two runs on the monolayer, from start to end."""

import antagon
from benchmarks.checkouts import moved
from benchmarks.measuring import Samples, row, seconds


def whole_run(scenario):
    """A small lattice warms up the kernels of the late generations, and the real one those of its size."""
    antagon.Simulation(scenario.replace(size=256), threads=1).advance(scenario.generations)
    antagon.Simulation(scenario, threads=1).advance(60)
    return Samples([seconds(antagon.Simulation(scenario, threads=1).advance, scenario.generations)])


@row("Coarsening, 2048², σ = 0.675, to t = 16,000, one thread, once", "s")
def paper_coarsening():
    return whole_run(antagon.Scenario(size=2048, sigma=0.675, generations=16_000, seed=0))


@row("The nucleation preset to its end, one thread, once", "s")
def paper_nucleation():
    presets = moved("antagon.io.scenario.presets", "antagon.io.presets").presets()
    return whole_run(presets["nucleation"].scenario.replace(seed=0))
