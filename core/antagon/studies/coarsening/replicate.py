"""One run of an ensemble, measured as it grows."""

from collections.abc import Callable

import numpy as np

from antagon.analysis.errors_of_means import Moments
from antagon.analysis.spectrum import Spectrum, spectrum
from antagon.analysis.structure_factor import Floats, ring_average, second_moment, structure_factor
from antagon.analysis.zone import zone_average
from antagon.engines.threads import Team
from antagon.model.frame import Frame, LatticeFrame
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.population import start_population
from antagon.studies.coarsening.tally import GROUPS, INTERFACE_DENSITY, Tally, measured_generations

_NOT_PHYSICAL = {"seed", "generations", "final_radius", "image"}


def measure_replicate(
    scenario: Scenario, replicate: int, team: Team, progress: Progress, reached: Callable[[float], None]
) -> Tally:
    """`reached` is told the share of the run that is done, and `progress` of any packing."""
    population = start_population(scenario, stream_path(scenario, replicate), team, progress)
    spectra, series, zones = [], [], []
    for generation in measured_generations(scenario.generations).tolist():
        while population.generation < generation:
            population.grow(generation - population.generation, scenario.rule, team, progress)
            reached(population.generation / scenario.generations)
        rings, n_s, zone = _spectra(population.frame(scenario.rule), team)
        spectra.append(rings)
        series.append((*population.measurements(generation, team)[-1], n_s))
        zones.append(zone)
    reached(1.0)

    power, by_quantity = np.concatenate([rings.power for rings in spectra]), np.array(series).T
    in_group = np.eye(GROUPS)[replicate % GROUPS]
    return Tally(
        k=np.concatenate([rings.k for rings in spectra]),
        modes=np.concatenate([rings.modes for rings in spectra]),
        ends=np.cumsum([len(rings.k) for rings in spectra]),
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


def _spectra(frame: Frame, team: Team) -> tuple[Spectrum, float, Floats]:
    """S by rings, N_S, and S over the zone, which a sphere does not have."""
    if isinstance(frame, LatticeFrame):
        shape = frame.cells.shape
        power = structure_factor(frame.cells, team.size)
        return ring_average(power, shape), second_moment(power, shape), zone_average(power, shape)
    rings = spectrum(frame)
    return rings, float(np.average(rings.k**2 * rings.power, weights=rings.modes)), np.empty((0, 0))
