"""One run of an ensemble, measured as it grows."""

from collections.abc import Callable

import numpy as np

from antagon.analysis.errors_of_means import Moments
from antagon.analysis.spectrum import spectra
from antagon.engines.runtime.threads import KernelPool
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.population import start_population
from antagon.studies.coarsening.tally import GROUPS, INTERFACE_DENSITY, Tally, measured_generations

_NOT_PHYSICAL = {"seed", "generations", "final_radius", "image"}


def measure_replicate(
    scenario: Scenario, replicate: int, pool: KernelPool, progress: Progress, reached: Callable[[float], None]
) -> Tally:
    """`reached` is told the share of the run that is done, and `progress` of any packing."""
    population = start_population(scenario, stream_path(scenario, replicate), pool, progress)
    by_rings, series, zones = [], [], []
    for generation in measured_generations(scenario.generations).tolist():
        while population.generation < generation:
            population.grow(generation - population.generation, scenario.rule, pool, progress)
            reached(population.generation / scenario.generations)
        rings, n_s, zone = spectra(population.frame(scenario.rule), pool.size)
        by_rings.append(rings)
        series.append((*population.measurements(generation, pool)[-1], n_s))
        zones.append(zone)
    reached(1.0)

    power, by_quantity = np.concatenate([rings.power for rings in by_rings]), np.array(series).T
    in_group = np.eye(GROUPS)[replicate % GROUPS]
    return Tally(
        k=np.concatenate([rings.k for rings in by_rings]),
        modes=np.concatenate([rings.modes for rings in by_rings]),
        ends=np.cumsum([len(rings.k) for rings in by_rings]),
        power=Moments.of(power),
        series=Moments.of(by_quantity),
        zone=Moments.of(np.array(zones)),
        group_runs=in_group,
        group_power=np.outer(in_group, power),
        group_density=np.outer(in_group, by_quantity[INTERFACE_DENSITY]),
    )


def stream_path(scenario: Scenario, replicate: int) -> tuple[int | str, ...]:
    """Depends on all that defines the population, and not on how long it is watched."""
    physical = [f"{name}={value}" for name, value in sorted(scenario.options().items()) if name not in _NOT_PHYSICAL]
    return ("coarsening", *physical, replicate)
